// Package oracle bounds the cuts of a graph by semidefinite relaxations, which docs/method.md
// describes. Package relax is its public face, and documents the names that they share.
package oracle

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
)

// Form is relax.Form.
type Form int

// The forms, in the order of package relax.
const (
	Auto Form = iota
	Dense
	Sparse
)

// Settings configure an Oracle.
type Settings struct {
	Newton bool // for nodes without rows that fit in dense matrices
	Form   Form
	Seed   uint64
}

// IsSparse reports whether a node of that many indices, and of edges and pairs in rows, is held in sparse matrices.
func (s Settings) IsSparse(order, edges int) bool {
	if order <= factored.MaxDenseOrder && (s.Newton || s.Form != Auto) {
		return !s.Newton && s.Form == Sparse
	}
	return factored.PrefersSparse(order, edges)
}

// Rows are constraints on the cuts, read against the last vertex.
type Rows = rlt.Rows

// A Query asks for a bound on the cuts that obey some signs. Its slices have an entry for each vertex, or none.
type Query struct {
	// Signs must put the last vertex at +1 if there are stated rows. Otherwise hidden rows are used only if they do.
	Signs []int8
	// Root says that no search has led to the node, although it has fixed signs.
	Root      bool
	Basic     bool
	Cutoff    *float64
	Tolerance float64
	Warm      *WarmStart // is passed over if its graph had another size
	Incumbent []bool
	Observe   func(*Round)
	Workers   func() int
	// Count, if not nil, is told the work of the descent, the prover and each separator.
	Count func(name string, n int64)
}

// An Oracle bounds the cuts of one graph. It never changes.
type Oracle struct {
	rows     Rows
	rowPairs int
	settings Settings
	// The edges from vertex u to later ones are start[u] up to start[u+1].
	start, end []int32
	// weight is in the oracle's own units, 2^exponent, so that none exceeds 1.
	weight   []float64
	exponent int
	mass     float64 // Σ|weight|
	// slack covers the difference between a sum of weights and the sum of the
	// decimals or fractions that they stand for, which CutWeight returns.
	slack float64
}

// New sets up an oracle, in time and memory linear in the size of g.
func New(g *graphio.Graph, rows Rows, s Settings) *Oracle {
	o := &Oracle{
		rows:     rows,
		rowPairs: rows.Pairs(),
		settings: s,
		start:    make([]int32, g.NumVertices()+1),
		end:      make([]int32, 0, g.NumEdges()),
		weight:   make([]float64, 0, g.NumEdges()),
	}
	largest, halves := 0.0, true
	for e := range g.Edges() {
		if e.Weight != 0 {
			o.start[e.U+1]++
			o.end, o.weight = append(o.end, int32(e.V)), append(o.weight, e.Weight)
			largest, halves = max(largest, math.Abs(e.Weight)), halves && 2*e.Weight == math.Floor(2*e.Weight)
		}
	}
	for u := range g.NumVertices() {
		o.start[u+1] += o.start[u]
	}
	_, o.exponent = math.Frexp(largest)
	for p, w := range o.weight {
		o.weight[p] = scaleUp(w, -o.exponent)
		o.mass += math.Abs(o.weight[p])
	}
	if !halves || math.Ldexp(o.mass, o.exponent) > 0x1p51 {
		o.slack = 0x1p-49 * o.mass
	}
	return o
}

// scaleUp returns x·2^exponent, rounded up should it underflow.
func scaleUp(x float64, exponent int) float64 {
	y := math.Ldexp(x, exponent)
	if math.Abs(y) < 0x1p-1000 && math.Ldexp(y, -exponent) < x {
		return math.Nextafter(y, 1)
	}
	return y
}

func (o *Oracle) vertices() int { return len(o.start) - 1 }

// NewWorkspace returns a workspace for queries about the oracle's graph.
func (o *Oracle) NewWorkspace() *Workspace { return &Workspace{oracle: o} }

// Bound answers a query.
func (w *Workspace) Bound(ctx context.Context, q Query) (*Answer, error) {
	err := w.begin(q)
	switch {
	case err != nil || w.isConstant() || ctx.Err() != nil:
	case w.hasRows:
		w.solveWithRows(ctx)
	case w.oracle.settings.Newton && w.node.order <= factored.MaxDenseOrder:
		err = w.solveNewton(ctx)
	case !w.isTight():
		w.solveBasic(ctx)
	default:
		w.solveTight(ctx)
	}
	if err != nil {
		return nil, err
	}
	answer := w.answer(ctx)
	w.query = Query{} // which would keep the caller's memory alive
	return answer, nil
}
