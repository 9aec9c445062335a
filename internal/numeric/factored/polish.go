package factored

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// overRelaxation speeds up the coordinate descent of Polish.
const overRelaxation = 1.7

func (p *penalised) startPolish() {
	p.u, p.h = kernel.Resize(p.u, len(p.v)), kernel.Resize(p.h, len(p.v))
	p.polished = kernel.Resize(p.polished, p.n)
	copy(p.u, p.v)
}

// relaxRow moves a row u of U against its gradient g, and leaves the old u minus
// the new in g. It does nothing and reports false if g is next to zero.
func relaxRow(u, g []float32) bool {
	norm := float32(math.Sqrt(float64(kernel.Dot(g, g))))
	if !(norm > 1e-10) {
		return false
	}
	// u ← unit((1−ω)·u − ω·g/‖g‖)
	kernel.Retract(len(u), g, u, overRelaxation/(overRelaxation-1)/norm, g)
	kernel.Axpy(1, u, g)
	kernel.Axpy(-1, g, u)
	return true
}

// Polish implements Form.
func (d *Dense) Polish(ctx context.Context, sweeps int, restart bool) []float32 {
	if restart {
		d.startPolish()
	}
	n, rank, ld, m := d.n, d.rank, d.ld, d.m
	const task = 6 // rows whose products with U are formed together
	workers := d.workers()
	block := task * (3*workers - 2)
	var first, rows int
	product := func(_, k int) {
		kernel.Gemm(min(task, rows-k*task), rank, n, 1, m[(first+k*task)*ld:], ld, 1, d.u, rank, false, d.h[k*task*rank:], rank)
	}
	for range sweeps {
		for first = 0; first < n; first += block {
			if first%(64*block) == 0 && ctx.Err() != nil {
				return d.radial
			}
			rows = min(block, n-first)
			d.team.Run(workers, (rows+task-1)/task, product)
			for r := range rows {
				if i, g := first+r, d.h[r*rank:][:rank]; relaxRow(d.u[i*rank:][:rank], g) {
					kernel.Gemm(rows-r-1, rank, 1, -1, m[i*ld+i+1:], 1, 0, g, rank, true, d.h[(r+1)*rank:], rank)
				}
			}
		}
	}
	first, rows = 0, n
	d.team.Run(workers, (n+task-1)/task, product)
	kernel.Project(rank, d.h, d.u, d.polished)
	return d.polished
}

// Polish implements Form.
func (s *Sparse) Polish(ctx context.Context, sweeps int, restart bool) []float32 {
	if restart {
		s.startPolish()
	}
	rank := s.rank
	for range sweeps {
		if ctx.Err() != nil {
			return s.radial
		}
		for _, i := range s.local.Order() {
			g := s.h[:rank]
			clear(g)
			s.addProduct(g, i, s.u)
			relaxRow(s.u[int(i)*rank:][:rank], g)
		}
	}
	clear(s.h)
	for _, i := range s.local.Order() {
		s.addProduct(s.h[int(i)*rank:][:rank], i, s.u)
	}
	kernel.Project(rank, s.h, s.u, s.polished)
	return s.polished
}
