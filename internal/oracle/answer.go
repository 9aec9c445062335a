package oracle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// An Answer is what an oracle knows about the cuts that obey a query's signs.
type Answer struct {
	Bound          float64
	Interrupted    bool
	Anchor, Branch int
	Prefer         int8
	Warm           *WarmStart

	signs       []int8
	certificate certificate
}

// Vectors returns a new matrix with a unit row for each vertex.
func (a *Answer) Vectors() *mat.Dense {
	if a.Warm == nil {
		return expand(nil, a.signs, 1, 1, slices.Repeat([]int16{1}, len(a.signs)))
	}
	return expand(nil, a.signs, a.Warm.rank, 1.0/vectorUnit, a.Warm.vectors)
}

// Evidence returns the dual point behind the bound.
func (a *Answer) Evidence() evidence.Record { return a.certificate.record() }

// record returns the dual point in units of weight.
func (c certificate) record() evidence.Record {
	d, exponent := evidence.Record{Kind: evidence.Dual}, c.exponent
	if c.diagonal == nil {
		return d
	}
	d.Diagonal, d.Inequalities, d.Products = make([]float64, len(c.diagonal)), make([]evidence.Inequality, len(c.inequalities)), c.products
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
		d.Inequalities[i] = evidence.Inequality{Multiplier: math.Ldexp(float64(q.Lambda), exponent), Terms: slices.Clip(terms[from:])}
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
		d.Inequalities = append(d.Inequalities, evidence.Inequality{Multiplier: math.Ldexp(float64(q.Lambda), exponent), Terms: terms})
	}
	return d
}

// A Round is the state of a call of Bound after one round of its method.
type Round struct {
	Index    int
	Estimate float64

	w       *Workspace
	certify func() // offers the prover the present dual point
}

// Vectors is like Answer.Vectors, but the matrix is valid only as long as the round.
func (r *Round) Vectors() *mat.Dense {
	w := r.w
	w.shown = buffer.Resize(w.shown, len(w.node.signs)*w.point.rank)
	return expand(w.shown, w.node.signs, w.point.rank, 1, w.point.vectors)
}

// Certify returns the best bound so far and its evidence.
func (r *Round) Certify() (float64, func() evidence.Record) {
	r.certify()
	best := r.w.prover.best
	return scaleUp(best.bound, best.exponent), best.record
}

// observe shows the workspace's point to the caller.
func (w *Workspace) observe(index int, estimate float64, certify func()) {
	w.count("sdp.rounds", 1)
	if w.query.Observe != nil {
		w.query.Observe(&Round{index, math.Ldexp(estimate, w.oracle.exponent), w, certify})
	}
}

func (w *Workspace) answer(ctx context.Context) *Answer {
	a := &Answer{
		Bound:       scaleUp(w.prover.best.bound, w.oracle.exponent),
		Interrupted: ctx.Err() != nil && !w.isConstant() && !w.isCutOff(),
		signs:       slices.Clone(w.node.signs),
		certificate: w.prover.best,
	}
	if w.point.rank > 0 {
		a.Warm = w.warmStart(a.signs, a.certificate.inequalities)
	}
	w.count("sdp.factorisations", w.prover.tests)
	a.Anchor, a.Branch, a.Prefer = w.advise()
	return a
}

// expand writes the rows of a node over data as rows of the graph's vertices.
func expand[T int16 | float32](data []float64, signs []int8, rank int, unit float64, vectors []T) *mat.Dense {
	if len(signs) == 0 {
		return nil
	}
	index := make([]int32, len(signs))
	model.Number(index, signs)
	data = buffer.Resize(data, len(signs)*rank)
	for v, i := range index {
		setScaled(data[v*rank:][:rank], unit*float64(signs[v]|1), vectors[int(i)*rank:][:rank])
	}
	return mat.NewDense(len(signs), rank, data)
}
