// Package rlt brings rows into the semidefinite relaxation of a node: equalities by facial
// reduction, and inequalities by the reformulation-linearisation technique (RLT).
// docs/constraints-method.md describes both.
package rlt

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// shortRow is the most terms of a row that the sparse form multiplies, at a cost of their square.
const shortRow = 33

// A Relaxation holds the rows of one node, and memory for the next. Its methods
// are called in the order Load, Weights, Start and Form, or for the sparse form Load and Sides.
// Its matrices are in the oracle's units.
type Relaxation struct {
	node
	// Integrality has the inequalities of hidden rows, which are part of the form's weights. They belong in Z.
	Integrality []inequality.Long

	parent  Multipliers
	started bool

	unit  float64 // the weight that 1 stands for
	scale float64
	basis basis
	// With its diagonal set to lifted, W is rest plus the squares of stiff rows.
	// For stated equalities that holds only on the cuts that obey them.
	rest     []float64
	constant float64 // what Integrality takes from sᵀWs beside its entries
	lifted   []float64
	stiff    []float64
	penalty  []float64 // the weight of each square

	form       factored.Constrained
	held       []factored.Side // the sides as the form holds them
	factors, z []float64       // scratch
}

// Load takes the signs of a node, with the last vertex at +1, and the index of each vertex.
func (r *Relaxation) Load(rows Rows, signs []int8, index []int32, sparse bool) {
	r.started, r.sparse = false, sparse
	r.load(rows, signs, index)
}

// Weights returns a square of zeros, for the caller to fill with the node's W.
func (r *Relaxation) Weights() []float64 {
	r.rest = buffer.Zeros(r.rest, len(r.vertex)*len(r.vertex))
	return r.rest
}

// Start takes the multipliers of an earlier node, and returns what the form will
// divide W by. An entry of W times 2^exponent is a weight.
func (r *Relaxation) Start(ctx context.Context, exponent int, parent Multipliers) (scale float64) {
	n := len(r.vertex)
	r.started, r.unit, r.constant, r.parent = true, math.Ldexp(1, exponent), 0, parent
	r.lifted, r.Integrality = buffer.Zeros(r.lifted, n), nil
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

// Form returns the dense form, with vectors of that rank for the caller to fill.
func (r *Relaxation) Form(rank int) *factored.Constrained {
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
	f.SetSides(r.hold())
	f.Exclusive, f.Hint = r.exclusive(), r.hint()
	return f
}

// Sides is Start and Form for the sparse form, whose W is divided by scale. Each row enters as
// itself. A short one is also multiplied by its own variables, which fills in little.
func (r *Relaxation) Sides(exponent int, scale float64, parent Multipliers) []factored.Side {
	r.started, r.unit, r.scale, r.parent, r.Integrality = true, math.Ldexp(1, exponent), scale, parent, nil
	sides, room := r.hold(), evidence.MaxSparseProducts
	for k := range sides {
		s, terms := &sides[k], []inequality.Term{0}
		if size := (len(r.Stated[r.sides[k].row].Terms) + 1) * len(s.Index); s.Other == nil && len(s.Index) <= shortRow && size <= room {
			room -= size
			for _, i := range s.Index[1:] {
				terms = append(terms, inequality.Term(2*i+1)) // xᵢ
				if !r.isEquality(&r.sides[k]) {
					terms = append(terms, inequality.Term(2*i)) // 1 − xᵢ
				}
			}
		}
		products := make([]factored.Product, len(terms))
		for p, t := range terms {
			products[p].Term = t
			if at := slices.IndexFunc(s.Products, func(q factored.Product) bool { return q.Term == t }); at >= 0 {
				products[p] = s.Products[at]
			}
		}
		s.Products = products
	}
	return sides
}

func (r *Relaxation) isEquality(s *slack) bool { return r.Stated[s.row].Low == r.Stated[s.row].High }

// hold returns the sides for a form, with the products of the parent.
func (r *Relaxation) hold() []factored.Side {
	sides := make([]factored.Side, len(r.sides))
	for k := range sides {
		s := &r.sides[k]
		sides[k] = factored.Side{Index: s.index, Other: s.other, Value: make([]float32, len(s.value))}
		length := s.length()
		for p, a := range s.value {
			sides[k].Value[p] = float32(a / length)
		}
	}
	r.held = sides
	r.inherit()
	return sides
}

// length is the norm of the values other than the constant.
func (s *slack) length() float64 { return math.Sqrt(kernel.Dot(s.value[1:], s.value[1:])) }

// exclusive marks the indices in rows that choose one of several variables. It is nil if there are none.
func (r *Relaxation) exclusive() (marks []bool) {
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
