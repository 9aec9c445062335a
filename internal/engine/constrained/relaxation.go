package constrained

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// relaxation is the factored.Extension of one node, and memory for the next.
// Its matrices are in the units of package relax.
type relaxation struct {
	node
	root       bool
	mayRestart bool // with new tolls
	parent     *state
	started    bool
	kept       bool // the best bound has an amendment

	unit  float64 // the weight that 1 stands for
	scale float64
	basis basis
	// With its diagonal set to lifted, W is rest plus the squares of stiff rows.
	// For stated equalities that holds only on the cuts that obey them.
	rest     []float64
	constant float64 // what the tolls take from sᵀWs beside its entries
	lifted   []float64
	stiff    []float64
	penalty  []float64 // the weight of each square

	form        factored.Constrained
	last, best  []float64 // the factors of an amendment: a row for each equality, then for each side
	z           []float64
	implies     func(context.Context, float64) factored.Implication // nil until there is a dual point
	implication factored.Implication                                // its last answer
}

func (r *relaxation) load(c *model.Component, signs []int8, parent *state, root bool) {
	r.node.load(c, signs)
	r.parent, r.root, r.started, r.kept, r.best = parent, root, false, false, r.best[:0]
	r.implies = nil
}

// IsRoot implements factored.Extension.
func (r *relaxation) IsRoot() bool { return r.root }

// Implies implements factored.Extension.
func (r *relaxation) Implies(f func(context.Context, float64) factored.Implication) { r.implies = f }

// implied is engine.Branch.Implied.
func (r *relaxation) implied(ctx context.Context, cutoff float64) (fixings []model.Fix) {
	if r.implies == nil {
		return nil
	}
	r.implication = r.implies(ctx, cutoff)
	for i, sign := range r.implication.Signs {
		if sign != 0 {
			fixings = append(fixings, model.Fix{Vertex: r.vertex[i], Sign: sign})
		}
	}
	return fixings
}

// whyImplied returns the dual point of the last implication. Its amendment takes the place of the best bound's.
func (r *relaxation) whyImplied() evidence.Record {
	r.Keep()
	record := evidence.Record{Diagonal: r.implication.Diagonal}
	for k, terms := range r.implication.Terms {
		record.Inequalities = append(record.Inequalities, evidence.Inequality{Multiplier: r.implication.Multipliers[k], Terms: terms})
	}
	return record
}

func (r *relaxation) isStated() bool { return len(r.component.Rows) > 0 }

// Start implements factored.Extension.
func (r *relaxation) Start(ctx context.Context, n int, w []float64, exponent int) float64 {
	r.started, r.unit, r.constant = true, math.Ldexp(1, exponent), 0
	r.rest, r.lifted = append(r.rest[:0], w...), buffer.Zeros(r.lifted, n)
	r.basis.span(ctx, r.equalities, n)
	if r.isStated() {
		r.basis.project(r.rest, 0)
		r.stiff, r.penalty = append(r.stiff[:0], r.basis.rows...), slices.Repeat([]float64{math.Inf(1)}, r.basis.count)
	} else {
		r.splitPenalties(ctx)
	}
	r.scale = scaleOf(r.rest, n)
	return r.scale
}

// scaleOf returns the mean norm of the rows of w, other than row 0, off the diagonal.
// The linear terms, in column 0, count half.
func scaleOf(w []float64, n int) float64 {
	var sum float64
	for i := 1; i < n; i++ {
		row := w[i*n:][:n]
		sum += math.Sqrt(kernel.Dot(row[1:i], row[1:i]) + kernel.Dot(row[i+1:], row[i+1:]) + row[0]*row[0]/4)
	}
	if !(sum > 0x1p-50) {
		return 1
	}
	return sum / float64(n-1)
}

// Form implements factored.Extension.
func (r *relaxation) Form(rank int) *factored.Constrained {
	n, f := len(r.vertex), &r.form
	w, ld := f.Reset(n, rank), factored.RoundUp(n)
	f.Offset = -r.constant / (2 * r.scale)
	for i := range n {
		for j, x := range r.rest[i*n:][:i] {
			w[i*ld+j] = float32(x / r.scale)
		}
		f.Offset += (r.rest[i*n+i] - r.lifted[i]) / (2 * r.scale)
	}
	for _, a := range r.stiff {
		f.Rows = append(f.Rows, float32(a))
	}
	for _, p := range r.penalty {
		f.Penalty = append(f.Penalty, float32(p/r.scale))
	}
	sides := make([]factored.Side, len(r.sides))
	for k := range sides {
		s := &r.sides[k]
		sides[k] = factored.Side{Index: s.index, Other: s.other, Value: make([]float32, len(s.value))}
		length := s.length()
		for p, a := range s.value {
			sides[k].Value[p] = float32(a / length)
		}
	}
	f.SetSides(sides)
	f.Exclusive = r.exclusive()
	r.inherit()
	return f
}

// length is the norm of the values other than the constant.
func (s *slack) length() float64 { return math.Sqrt(kernel.Dot(s.value[1:], s.value[1:])) }

// exclusive marks the indices in rows that choose one of several variables. It is nil if there are none.
func (r *relaxation) exclusive() (marks []bool) {
	for _, s := range r.equalities {
		each, terms := s.value[1], float64(len(s.value)-1)
		if terms < 3 || s.value[0]/each > 2-terms || slices.ContainsFunc(s.value[1:], func(a float64) bool { return a != each }) {
			continue
		}
		if marks == nil {
			marks = make([]bool, len(r.vertex))
		}
		for _, i := range s.index[1:] {
			marks[i] = true
		}
	}
	return marks
}
