package factored

import (
	"math"

	"github.com/maxcut/maxcut/internal/kernel"
)

// overRelaxation speeds up the coordinate descent of a Polisher.
const overRelaxation = 1.7

// A Polisher looks for the y that maximises Σy with M − Diag(y) ⪰ 0, where M is
// the matrix of a Dense after a round. It minimises ⟨M, UUᵀ⟩ by coordinate
// descent from U = V, which frees the dual point of the barrier.
type Polisher struct {
	of      *Dense
	u, h, y []float32
}

// Start begins from the present point of d.
func (p *Polisher) Start(d *Dense) {
	p.of = d
	p.u, p.h, p.y = kernel.Resize(p.u, len(d.v)), kernel.Resize(p.h, len(d.v)), kernel.Resize(p.y, d.n)
	copy(p.u, d.v)
}

// Sweep goes through the rows that many times, and returns y until the next call.
func (p *Polisher) Sweep(times int) []float32 {
	n, rank, ld, m := p.of.n, p.of.rank, p.of.ld, p.of.m
	const block = 6 // rows whose products with U are formed together
	for range times {
		for first := 0; first < n; first += block {
			rows := min(block, n-first)
			kernel.Gemm(rows, rank, n, 1, m[first*ld:], ld, 1, p.u, rank, false, p.h, rank)
			for r := range rows {
				i, g := first+r, p.h[r*rank:][:rank]
				u, later := p.u[i*rank:][:rank], p.h[(r+1)*rank:]
				norm := float32(math.Sqrt(float64(kernel.Dot(g, g))))
				if !(norm > 1e-10) {
					continue
				}
				// u ← unit((1−ω)·u − ω·g/‖g‖), and g ← the old u minus the new.
				kernel.Retract(rank, g, u, overRelaxation/(overRelaxation-1)/norm, g)
				kernel.Axpy(1, u, g)
				kernel.Axpy(-1, g, u)
				kernel.Gemm(rows-r-1, rank, 1, -1, m[i*ld+i+1:], 1, 0, g, rank, true, later, rank)
			}
		}
	}
	kernel.Gemm(n, rank, n, 1, m, ld, 1, p.u, rank, false, p.h, rank)
	kernel.Project(rank, p.h, p.u, p.y)
	return p.y
}
