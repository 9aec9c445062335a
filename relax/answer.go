package relax

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

// An Answer is what an oracle knows about the cuts that obey a query's signs.
type Answer struct {
	// Bound is certified: none of those cuts weighs more. It is not rounded.
	Bound float64
	// Interrupted says that the context ended before the work did.
	Interrupted bool

	// Branch is the free vertex to fix next, and Prefer the sign that the
	// relaxation leans to. Branch is −1 if all the cuts weigh Bound, up to
	// rounding.
	Branch int
	Prefer int8
	// Anchor is −1 unless no sign is fixed and Branch is a vertex. Then it is
	// another vertex, to fix at +1 in both branches: that loses nothing, since a
	// cut and its opposite weigh the same.
	Anchor int

	// Warm starts a later query from this one's end. It is nil if nothing was solved.
	Warm *WarmStart

	signs       []int8
	solution    *WarmStart // Warm, safe from the caller
	certificate certificate
	exponent    int
}

// Vectors returns a new matrix with a row for each vertex of the graph, or nil
// if it has none. The rows have unit length, and their inner products are the
// relaxation's solution, to about four digits. The fixed vertices share one row,
// times their signs.
func (a *Answer) Vectors() *mat.Dense {
	if a.solution == nil {
		return expand(nil, a.signs, 1, 1, slices.Repeat([]int16{1}, len(a.signs)))
	}
	return expand(nil, a.signs, a.solution.rank, 1.0/vectorUnit, a.solution.vectors)
}

// Dual returns the evidence for the bound, in new slices.
func (a *Answer) Dual() Dual { return a.certificate.dual(a.exponent) }

// Dual is the evidence for a bound, about the graph in which the fixed vertices
// are merged. Index 0 of that graph is the merged vertex, if any sign is fixed;
// the free vertices follow in order. With W its matrix of weights, where an edge
// to a fixed vertex is multiplied by that vertex's sign,
//
//	W/4 + Diag(Diagonal) − Σ Multiplier·bbᵀ
//
// is positive semidefinite. So no cut weighs more than C + Σ Diagonal − Σ Multiplier,
// where C is the weight of the cut among the fixed vertices plus half the weight
// of all edges with a free end.
type Dual struct {
	// Diagonal is nil if the bound is the trivial one: the cut among the fixed
	// vertices plus the positive weights of all edges with a free end.
	Diagonal     []float64
	Inequalities []Inequality
}

// An Inequality says (bᵀx)² ≥ 1 for all x ∈ {−1, +1}ⁿ.
type Inequality struct {
	Multiplier float64
	// Terms are odd in number and may repeat. Term ±(i+1) adds ±1 to bᵢ.
	Terms []int32
}

func (c *certificate) dual(exponent int) Dual {
	if c.diagonal == nil {
		return Dual{}
	}
	d := Dual{make([]float64, len(c.diagonal)), make([]Inequality, len(c.inequalities))}
	for i, y := range c.diagonal {
		d.Diagonal[i] = scaleUp(y, exponent)
	}
	count := 0
	for i := range c.inequalities {
		count += int(c.inequalities[i].Size)
	}
	terms := make([]int32, 0, count)
	for i := range c.inequalities {
		q, from := &c.inequalities[i], len(terms)
		for _, t := range q.Terms() {
			terms = append(terms, int32(t.Sign()*(t.Index()+1)))
		}
		d.Inequalities[i] = Inequality{math.Ldexp(float64(q.Lambda), exponent), slices.Clip(terms[from:])}
	}
	for _, q := range c.long {
		var terms []int32
		for i, b := range q.B {
			term := int32(i + 1)
			if b < 0 {
				term, b = -term, -b
			}
			terms = append(terms, slices.Repeat([]int32{term}, int(b))...)
		}
		d.Inequalities = append(d.Inequalities, Inequality{math.Ldexp(float64(q.Lambda), exponent), terms})
	}
	return d
}

// A Round is the state of a call of Bound after one round of its method.
type Round struct {
	// Index counts the rounds from 0.
	Index int
	// Estimate is where the bound is heading. It is not certified.
	Estimate float64

	w       *workspace
	certify func() // offers the prover the present dual point
}

// Vectors is like Answer.Vectors, but the matrix is valid only as long as the round.
func (r *Round) Vectors() *mat.Dense {
	w := r.w
	w.shown = buffer.Resize(w.shown, len(w.node.signs)*w.point.rank)
	return expand(w.shown, w.node.signs, w.point.rank, 1, w.point.vectors)
}

// Certify returns the best bound so far and its evidence. It costs a few
// Cholesky factorisations, and stops early if the context of the call ends.
func (r *Round) Certify() (float64, Dual) {
	r.certify()
	best, exponent := &r.w.prover.best, r.w.oracle.exponent
	return scaleUp(best.bound, exponent), best.dual(exponent)
}

// observe shows the workspace's point to the caller.
func (w *workspace) observe(index int, estimate float64, certify func()) {
	if w.query.Observe != nil {
		w.query.Observe(&Round{index, math.Ldexp(estimate, w.oracle.exponent), w, certify})
	}
}

func (w *workspace) answer(ctx context.Context) *Answer {
	a := &Answer{
		Bound:       scaleUp(w.prover.best.bound, w.oracle.exponent),
		Interrupted: ctx.Err() != nil && !w.isConstant() && !w.isCutOff(),
		signs:       slices.Clone(w.node.signs),
		certificate: w.prover.best,
		exponent:    w.oracle.exponent,
	}
	if w.point.rank > 0 {
		a.solution = newWarmStart(a.signs, &w.point, a.certificate.inequalities)
		a.Warm = a.solution
	}
	a.Anchor, a.Branch, a.Prefer = w.advise()
	return a
}

// expand writes the rows of a node over data as rows of the graph's vertices.
func expand[T int16 | float32](data []float64, signs []int8, rank int, unit float64, vectors []T) *mat.Dense {
	if len(signs) == 0 {
		return nil
	}
	index := make([]int32, len(signs))
	indices(index, signs)
	data = buffer.Resize(data, len(signs)*rank)
	for v, i := range index {
		setScaled(data[v*rank:][:rank], unit*float64(signs[v]|1), vectors[int(i)*rank:][:rank])
	}
	return mat.NewDense(len(signs), rank, data)
}
