// Package sdp is the engine that bounds nodes by the semidefinite relaxations of package oracle.
//
// On dense graphs of 130 vertices none of these gains as much as 3%: keeping inactive inequalities, a general
// search for 9 or 11 terms, averaging the multipliers, dropping small ones, lowering the rank in deep nodes,
// branching on any pair, fixing vertices from the dual, one separation for both children, profile-guided
// builds and huge pages.
package sdp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/oracle"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/relax"
)

const (
	// largeVertices is the size above which a round is long, and rounding it costly.
	largeVertices = 400
	// maxDenseBlock is the order of the largest dense block of a sparse Cholesky factor.
	maxDenseBlock = 6000
	// sparseBytes is what the sparse form holds for each vertex, at some 70
	// inequalities and 130 pairs, and basicBytes what the basic relaxation does.
	sparseBytes, basicBytes = 48 << 10, 4 << 10
	// newtonInequalities is the most that the Newton form has in its Schur complement.
	newtonInequalities = 2300
	// dwarfs is the ratio at which one weight is lost in the oracle's error on another.
	dwarfs = 100
	// termWork is what a rounding is charged for each term of a row, in the units of roundWork. It
	// anneals under the rows, which would take most of the time where they are many or quadratic.
	termWork = 2000
)

// An Engine bounds nodes with one relaxation and method.
type Engine struct {
	Method     relax.Method
	Relaxation relax.Relaxation
	Form       relax.Form
	// Hidden says to use the rows that were found in a component's penalties. Stated rows are always used.
	Hidden bool
}

func (e Engine) settings(seed uint64) oracle.Settings {
	return oracle.Settings{Newton: e.Method == relax.Newton, Form: oracle.Form(e.Form), Seed: seed}
}

func (e Engine) rows(c *model.Component) oracle.Rows {
	if e.Hidden {
		return oracle.Rows{Stated: c.Rows, Hidden: c.Penalties}
	}
	return oracle.Rows{Stated: c.Rows}
}

// IsSparse reports whether the oracle holds the root of c in sparse matrices.
func (e Engine) IsSparse(c *model.Component) bool {
	return e.settings(0).IsSparse(c.Order(), c.Graph.NumEdges()+e.rows(c).Pairs())
}

func (e Engine) Bytes(c *model.Component) int64 {
	n, m := int64(c.Order()), int64(c.Graph.NumEdges())
	switch {
	case e.IsSparse(c) && (e.Relaxation == relax.Basic || n > inequality.MaxIndices):
		block := min(n, m/4, maxDenseBlock) // what fills in of a sparse Cholesky factor
		return basicBytes*n + 8*block*block
	case e.IsSparse(c):
		block := min(n, maxDenseBlock)
		return sparseBytes*n + 128*m + 8*block*block
	case e.Method == relax.Newton:
		return 200*n*n + 16*(n+newtonInequalities)*(n+newtonInequalities)
	}
	return 60 * n * n
}

func (e Engine) NewWorker(seed uint64) engine.Worker { return NewWorker(e, seed) }

// NewWorker is Engine.NewWorker, for an engine that builds on this one.
func NewWorker(e Engine, seed uint64) *Worker { return &Worker{Engine: e, seed: seed} }

func (Engine) DecodeState(data []byte) (engine.State, error) {
	start := new(oracle.WarmStart)
	return start, start.UnmarshalBinary(data)
}

// A Worker keeps only the last component's oracle, so that memory does not grow with their number.
type Worker struct {
	Engine
	seed      uint64
	component *model.Component
	oracle    *oracle.Workspace
	mass      []float64 // Σ|w| at each vertex
	sparse    bool
	// roundingWork is the charge for a rounding, and debt what the rounds have yet to pay of the last.
	roundingWork, debt float64
}

func (w *Worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	return w.Bound(ctx, c, n, model.Signs(c.Order(), n.Path), host)
}

// Bound is Process for the cuts that obey these signs, which may fix more than the path does.
func (w *Worker) Bound(ctx context.Context, c *model.Component, n engine.Node, signs []int8, host engine.Host) (engine.Outcome, error) {
	if w.component != c {
		w.component, w.oracle, w.mass = c, oracle.New(c.Graph, w.rows(c), w.settings(w.seed)).NewWorkspace(), nil
		w.sparse, w.roundingWork, w.debt = w.IsSparse(c), 0, 0
		for _, row := range c.Rows {
			w.roundingWork += termWork * float64(len(row.Terms))
		}
	}
	cutoff, root, rounded := host.Cutoff(), len(n.Path) == 0, false
	query := oracle.Query{
		Signs: signs, Root: root, Basic: w.Relaxation == relax.Basic, Count: host.Count,
		Cutoff: &cutoff, Incumbent: slices.Clone(host.Incumbent()),
	}
	query.Warm, _ = n.Warm.(*oracle.WarmStart)
	query.Workers = func() int { return 1 + host.Idle() }
	sparse, estimate := w.sparse, math.Inf(1)
	sparseTight := sparse && w.Relaxation == relax.Tight && c.Order() <= inequality.MaxIndices
	if sparseTight {
		query.Tolerance = toleranceFor(sparseError(meanWeight(c)), cutoff)
	}
	anchored := root && signs[c.Reference()] != 0
	numbered := func(why engine.Evidence) engine.Evidence {
		if anchored && len(c.Rows) == 0 {
			return func() evidence.Record { return freeReference(why()) }
		}
		return why
	}
	query.Observe = func(r *oracle.Round) {
		w.debt -= roundWork(c, sparse)
		if tries := hyperplanes(c.Order(), r.Index, root); tries > 0 {
			w.round(host, r.Vectors, tries)
			rounded = true
		}
		if root && ctx.Err() == nil && certifies(c.Order(), r.Index, sparse) {
			bound, why := r.Certify()
			host.Improve(bound, numbered(why))
		}
		host.Tick(roundWork(c, sparse))
		copy(query.Incumbent, host.Incumbent())
		cutoff, estimate = host.Cutoff(), r.Estimate
	}
	answer, err := w.oracle.Bound(ctx, query)
	if err != nil {
		return engine.Outcome{}, err
	}
	if !rounded && !answer.Interrupted && answer.Bound >= host.Cutoff() {
		w.round(host, answer.Vectors, hyperplanes(c.Order(), 1, root))
	}
	advice := engine.Branch{Anchor: answer.Anchor, Prefer: answer.Prefer}
	if gap := min(answer.Bound, n.Bound) - host.Cutoff(); gap >= 0 && answer.Branch >= 0 {
		advice.Vertex = w.overrule(query.Signs, answer, gap)
	}
	if anchored {
		advice.Anchor = c.Reference()
	}
	var whyImplied engine.Evidence
	advice.Implied = func(cutoff float64) (fixings []model.Fix) {
		fixings, whyImplied = w.oracle.Implied(ctx, cutoff)
		return fixings
	}
	if w.Hidden || len(c.Rows) > 0 { // elsewhere fixing costs more than it saves, but for lists
		advice.WhyImplied = func() evidence.Record { return whyImplied() }
	}
	out := engine.Outcome{Bound: answer.Bound, Evidence: numbered(answer.Evidence), Next: advice}
	if answer.Warm != nil {
		out.Warm = answer.Warm
	}
	if answer.Interrupted {
		out.Next = engine.Interrupted{}
	} else if sparseTight && root && !anchored {
		err = w.contract(ctx, answer, estimate, host, &out)
	}
	return out, err
}

// freeReference renumbers the dual point of a root without stated rows. In a
// certificate that has no anchor, so the reference vertex is its last index.
func freeReference(record evidence.Record) evidence.Record {
	if len(record.Diagonal) == 0 {
		return record
	}
	record.Diagonal = slices.Concat(record.Diagonal[1:], record.Diagonal[:1])
	last := int32(len(record.Diagonal))
	for k := range record.Inequalities {
		terms := record.Inequalities[k].Terms
		for a, t := range terms {
			sign := max(-1, min(t, 1))
			terms[a] = t - sign
			if t == sign {
				terms[a] = sign * last
			}
		}
	}
	return record
}

// round has the host round the vectors, if the last rounding is paid for or no cut is known.
func (w *Worker) round(host engine.Host, vectors func() *mat.Dense, tries int) {
	if w.debt <= 0 || host.Incumbent() == nil {
		host.Round(vectors(), tries)
		w.debt = w.roundingWork
	}
}

// overrule returns the advised vertex, unless a free one dwarfs both it and the
// gap. The gap is then the oracle's error on that vertex's edges. It stays,
// however sure the relaxation is of the vertex's side, until the vertex is fixed.
func (w *Worker) overrule(signs []int8, advice *oracle.Answer, gap float64) int {
	if w.mass == nil {
		w.mass = make([]float64, len(signs))
		for v := range w.mass {
			w.mass[v] = w.component.Adjacency().Mass(v)
		}
	}
	choice, heaviest := advice.Branch, dwarfs*max(w.mass[advice.Branch], gap)
	for v, m := range w.mass {
		if signs[v] == 0 && v != advice.Anchor && m > heaviest {
			choice, heaviest = v, m
		}
	}
	return choice
}

// hyperplanes is the number of roundings to try after a round of the oracle.
func hyperplanes(vertices, round int, root bool) int {
	switch {
	case vertices > largeVertices:
		return 2
	case root && round == 0:
		return 16
	case root || round == 1:
		return 6
	}
	return 0
}

// roundWork is about what a round of the oracle costs, in visits to a vertex or an edge.
func roundWork(c *model.Component, sparse bool) float64 {
	switch n := float64(c.Order()); {
	case !sparse:
		return 60 * n * n
	case n <= inequality.MaxIndices:
		return 30_000 * n
	}
	return 1000 * float64(c.Size())
}

// certifies reports whether to pay for a bound after that round of a root, so
// that the trace shows it fall.
func certifies(vertices, round int, sparse bool) bool {
	switch {
	case sparse: // a bound costs as much as several rounds
		return round == 0 || round == 4 || round == 12 || round%24 == 0
	case vertices > 2*largeVertices:
		return round&(round-1) == 0 || round%6 == 0
	case vertices > 200:
		return round == 1 || round%8 == 4
	}
	return round%16 == 4
}
