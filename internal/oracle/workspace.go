package oracle

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/team"
)

const (
	// The default tolerances, which relax.Query documents.
	basicTolerance, tightTolerance = 1e-6, 1e-4
	// A tolerance is relative to at least leastValue times Σ|w|, so that it can be met at a value of zero.
	leastValue = 1e-3
	// The work between interim bounds, in factorisations. A bound takes about four.
	firstWait, longestWait = 3, 40
)

// A Workspace answers queries on one goroutine, and keeps its memory from one to the next.
// Weights and bounds in it are in the oracle's own units.
type Workspace struct {
	oracle *Oracle
	query  Query
	random rand.PCG
	node   node
	point  point
	start  point // memory for inherit
	prover prover
	// spent is the work of the rounds so far, and certified what it was at the last interim bound.
	spent, certified float64

	hasRows bool // the query is bounded with them
	rows    rlt.Relaxation
	pass    int // of solveWithRows

	team      team.Team
	dense     factored.Dense
	sparse    factored.Sparse
	separator inequality.Separator // for the Newton form
	merger    inequality.Merger
	tight     []inequality.Inequality // those of the point that are tight at the incumbent
	residual  []float32               // memory for against
	shown     []float64               // the vectors of a Round
}

// point is where a method stands, in terms that all methods share. Its vectors
// and inequalities may be the method's own memory.
type point struct {
	rank    int       // 0 before any method has run
	vectors []float32 // a row for each index of the node
	// diagonal is about that of the dual matrix, and says how firmly each row is held.
	diagonal     []float32
	inequalities []inequality.Inequality
	long         []inequality.Long // only the dense form has any
	// penalty and barrier are the ρ and ν that the sparse form has come to, or zero. Rows keep their ρ too.
	penalty, barrier float32
}

func (w *Workspace) begin(q Query) error {
	if q.Warm != nil && q.Warm.Vertices() != w.oracle.vertices() {
		q.Warm = nil
	}
	w.query, w.spent, w.certified = q, 0, 0
	w.node.load(w.oracle, q.Signs)
	w.prover.reset(&w.node, &w.team)
	w.point.rank, w.point.vectors, w.point.inequalities, w.point.long = 0, nil, nil, nil
	w.point.penalty, w.point.barrier = 0, 0

	var hash uint64
	for _, s := range w.node.signs {
		hash = (hash + uint64(s+2)) * 0x9e3779b97f4a7c15
	}
	w.random.Seed(w.oracle.settings.Seed, hash)
	return w.admitRows()
}

func (w *Workspace) count(name string, n int) {
	if w.query.Count != nil && n > 0 {
		w.query.Count(name, int64(n))
	}
}

// cutoff returns the present cutoff, or −∞.
func (w *Workspace) cutoff() float64 {
	if w.query.Cutoff == nil || math.IsNaN(*w.query.Cutoff) {
		return math.Inf(-1)
	}
	return math.Ldexp(*w.query.Cutoff, -w.oracle.exponent)
}

// isRoot reports whether no search has led to the node.
func (w *Workspace) isRoot() bool { return !w.node.anchored || w.query.Root }

// isConstant reports whether there is nothing to bound. Without weights, constraints may still rule out every cut.
func (w *Workspace) isConstant() bool {
	return w.node.isConstant() && (!w.hasRows || w.node.order <= 1)
}

// isCutOff reports whether a bound below the cutoff has been certified.
func (w *Workspace) isCutOff() bool { return w.prover.best.bound < w.cutoff() }

// isTight reports whether the query gets inequalities.
func (w *Workspace) isTight() bool {
	return !w.query.Basic && w.node.order <= inequality.MaxIndices
}

// finishing returns the context in which to certify. A small node does so even
// after ctx has ended, since that takes a few milliseconds.
func (w *Workspace) finishing(ctx context.Context) context.Context {
	if w.node.order <= smallOrder && ctx.Err() != nil {
		return context.WithoutCancel(ctx)
	}
	return ctx
}

// isBoundDue counts the work of a round, and reports whether to certify a bound
// for the case of an interruption, after which a large node has no time for one.
// The intervals grow until that costs about a tenth of the work.
func (w *Workspace) isBoundDue(work float64) bool {
	w.spent += work
	wait := min(2*w.certified+firstWait*w.prover.cost, longestWait*w.prover.cost)
	if w.node.order <= smallOrder || w.query.Cutoff != nil || w.spent < w.certified+wait {
		return false
	}
	w.certified = w.spent
	return true
}

// allowance returns the absolute error that the tolerance allows in a value.
func (w *Workspace) allowance(value float64) float64 {
	tolerance := w.query.Tolerance
	switch {
	case tolerance > 0:
	case !w.isTight():
		tolerance = basicTolerance
	case math.IsInf(w.cutoff(), -1):
		tolerance = tightTolerance
	}
	return tolerance * max(math.Abs(value), leastValue*w.oracle.mass)
}

// setScaled sets dst to by·src.
func setScaled[D float32 | float64, S int8 | int16 | float32 | float64](dst []D, by float64, src []S) []D {
	dst = buffer.Resize(dst, len(src))
	for i, x := range src {
		dst[i] = D(by * float64(x))
	}
	return dst
}

// scaleMultipliers multiplies that of each inequality by a factor.
func (p *point) scaleMultipliers(by float64) {
	for c := range p.inequalities {
		p.inequalities[c].Lambda = float32(by * float64(p.inequalities[c].Lambda))
	}
	for c := range p.long {
		p.long[c].Lambda = float32(by * float64(p.long[c].Lambda))
	}
}
