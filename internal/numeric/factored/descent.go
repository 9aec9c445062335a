// Package factored is the low-rank (Burer–Monteiro) form of the interior-exterior point method.
// It minimises ½⟨W, X⟩ over X = VVᵀ with rows of unit length, by L-BFGS.
//
// A Form adds a barrier and a penalty for inequalities, and works in float32.
// Basic has neither, and works in float64. What they compute only steers: a
// bound needs a dual point that has been checked elsewhere.
package factored

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	memory     = 3 // pairs that L-BFGS keeps
	firstGain  = 0.5
	lineTries  = 6
	sufficient = 1e-4 // Armijo's constant
)

// objective returns its value at v and leaves its Euclidean gradient in g.
type objective[T kernel.Float] func(v, g []T) float64

// descent is preconditioned L-BFGS on a product of n spheres.
type descent[T kernel.Float] struct {
	passes[T]
	v, g   []T         // the point and its Riemannian gradient
	value  float64     // at v
	radial []T         // the part of the gradient that was projected away
	factor []T         // the preconditioner, one number a row
	metric metricOf[T] // if not nil, it refines the preconditioner

	direction []T
	s, y      [memory][]T
	curvature [memory]T // 1/⟨s, y⟩
	gain      T
	stored    int
	head      int // the pair to overwrite next
}

// resize forgets everything. Matrices get rows of zeros up to a multiple of 16.
func (d *descent[T]) resize(n, rank int) {
	d.n, d.rank = n, rank
	matrix := func(m []T) []T {
		size := RoundUp(n) * rank
		if size > cap(m) { // with room to widen, if that is little
			m = kernel.Resize(m, size+min(2*size, 1<<14))
		}
		m = m[:size]
		clear(m[n*rank:])
		return m[:n*rank]
	}
	d.v, d.g, d.direction = matrix(d.v), matrix(d.g), matrix(d.direction)
	for h := range memory {
		d.s[h], d.y[h] = matrix(d.s[h]), matrix(d.y[h])
	}
	d.radial, d.factor = kernel.Resize(d.radial, n), kernel.Resize(d.factor, n)
	d.stored, d.gain = 0, firstGain
}

// RoundUp rounds up to a multiple of 16, the length of a row that the kernels want.
func RoundUp(n int) int { return (n + 15) &^ 15 }

// Rank returns the number of columns of V.
func (d *descent[T]) Rank() int { return d.rank }

// Vectors returns V, row by row. It may be written before the first descent.
func (d *descent[T]) Vectors() []T { return d.v }

// Radial returns ⟨∇ᵢF, vᵢ⟩ for each row: estimates of the multipliers of diag X = 1.
func (d *descent[T]) Radial() []T { return d.radial }

// widen adds columns of noise of about that size.
func (d *descent[T]) widen(columns int, size T, random *rand.PCG) {
	old, rank := append([]T(nil), d.v...), d.rank
	d.resize(d.n, rank+columns)
	for i := range d.n {
		row := d.v[i*d.rank:][:d.rank]
		copy(row, old[i*rank:][:rank])
		Noise(row[rank:], size, random)
	}
	d.retract(d.v, d.v, 0, d.v)
}

// Noise fills x with numbers drawn evenly between −size and size, none of them zero.
func Noise[T kernel.Float](x []T, size T, random *rand.PCG) {
	for i := range x {
		x[i] = T(int32(random.Uint64())|1) * (size / (1 << 31))
	}
}

func (d *descent[T]) evaluate(f objective[T]) {
	d.value = f(d.v, d.g)
	d.project(d.g, d.v, d.radial)
}

// run takes steps from an evaluated point, and reports false if it found no way
// down. noise is the error in the objective's values. The last evaluation is
// always at the point where it stops, even if that is because ctx ended.
func (d *descent[T]) run(ctx context.Context, f objective[T], steps int, noise float64) bool {
	var sg T
	if d.stored > 0 {
		sg = kernel.Dot(d.s[d.older(1)], d.g)
	}
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		slope := float64(d.aim(sg))
		if !(slope > noise/200) {
			if d.stored == 0 {
				return false
			}
			d.stored = 0
			continue
		}
		if !d.search(ctx, f, slope, noise) {
			return false
		}
		var sy, yy T
		sy, yy, sg = d.secant(d.s[d.head], d.y[d.head], d.v, d.g, d.factor)
		if d.metric != nil {
			yy = d.metric.square(d.y[d.head], yy)
		}
		if sy > 0 && float64(yy) > 1e-30 {
			d.curvature[d.head], d.gain = 1/sy, sy/yy
			d.head, d.stored = (d.head+1)%memory, min(d.stored+1, memory)
		} else {
			// The way curves downwards, as it does near a saddle, which short steps would never leave.
			d.stored, d.gain = 0, max(d.gain, firstGain)
		}
	}
	return true
}

// older returns the place of the j-th newest pair.
func (d *descent[T]) older(j int) int { return (d.head - j + 2*memory) % memory }

// aim sets the direction by the two-loop recursion and returns its inner product
// with the gradient. Each pass also forms the inner product that the next one
// needs, starting from that of the newest step with the gradient.
func (d *descent[T]) aim(product T) T {
	var alpha [memory]T
	from := d.g
	for j := 1; j <= d.stored; j++ {
		h, next := d.older(j), d.direction
		if j < d.stored {
			next = d.s[d.older(j+1)]
		}
		alpha[h] = d.curvature[h] * product
		product, from = d.combine(d.direction, from, -alpha[h], d.y[h], next), d.direction
	}
	against := func(j int) []T {
		if j == 0 {
			return d.g
		}
		return d.y[d.older(j)]
	}
	if d.metric == nil {
		product = d.scaleRows(d.direction, from, d.factor, d.gain, against(d.stored))
	} else {
		d.metric.solve(d.direction, from, d.v, d.gain)
		product = kernel.Dot(d.direction, against(d.stored))
	}
	for j := d.stored; j > 0; j-- {
		h := d.older(j)
		product = d.combine(d.direction, d.direction, alpha[h]-d.curvature[h]*product, d.s[h], against(j-1))
	}
	return product
}

// search backtracks along the direction. On success the pair at head holds the
// point and the gradient that it left.
func (d *descent[T]) search(ctx context.Context, f objective[T], slope, noise float64) bool {
	swap := func() {
		d.v, d.s[d.head] = d.s[d.head], d.v
		d.g, d.y[d.head] = d.y[d.head], d.g
	}
	swap()
	start, t := d.value, 1.0
	for range lineTries {
		d.retract(d.v, d.s[d.head], T(-t), d.direction)
		d.evaluate(f)
		if d.value <= start-sufficient*t*slope+noise {
			return true
		}
		if ctx.Err() != nil {
			return true // no more evaluations: a worse point costs nothing but progress
		}
		if shrink := t * slope / (2 * (d.value - start + t*slope)); shrink > 0.1 {
			t *= min(shrink, 0.5)
		} else {
			t *= 0.1
		}
	}
	swap()
	d.stored, d.gain = 0, firstGain
	d.evaluate(f)
	return false
}
