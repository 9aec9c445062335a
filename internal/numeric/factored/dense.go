package factored

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	strip          = 48      // rows of a matrix in one task
	panel          = 32      // columns of X in one task
	workerProducts = 600_000 // the least n²·rank for each goroutine
)

// Dense is the Form that holds whole matrices. The zero value is ready for Reset.
type Dense struct {
	penalised
	separator inequality.Separator
	long      []long
	cliques   inequality.Cliques

	w, x       []float32 // lower triangles of W and VVᵀ
	m          []float32 // W − Σ μbbᵀ, with a zero diagonal
	transposed []float32 // Vᵀ
	symmetric  []float32 // all of W, for SeparateLong
}

// Reset starts a problem of order n with no inequalities. It returns the zero
// matrix, with rows of RoundUp(n) entries, for the caller to fill with the part
// of W below the diagonal. The caller also fills Vectors. rank is a multiple of 16.
func (d *Dense) Reset(n, rank int) (w []float32) {
	ld := RoundUp(n)
	d.resize(n, rank)
	d.reset(ld, ld)
	d.w, d.x, d.m = kernel.Resize(d.w, ld*ld), kernel.Resize(d.x, ld*ld), kernel.Resize(d.m, ld*ld)
	clear(d.w)
	clear(d.x)
	d.current, d.long = false, nil
	return d.w
}

// Add implements Form.
func (d *Dense) Add(list []inequality.Inequality) {
	for i := range list {
		d.add(&list[i])
	}
}

// Separate implements Form. It tries all triangles.
func (d *Dense) Separate(ctx context.Context, r inequality.Request, random *rand.PCG) []inequality.Inequality {
	r.Team, r.Workers = d.team, d.workers()
	found := d.separator.Separate(ctx, d.x, d.n, d.ld, r, random)
	d.Add(found)
	return found
}

// Round implements Form.
func (d *Dense) Round(ctx context.Context, steps int) Outcome {
	d.evaluate(d.objective)
	clear(d.factor)
	d.precondition()
	out := d.round(ctx, d.objective, steps)
	d.updateLong(&out)
	out.Work = 2 * float64(steps+1) * float64(d.n) * float64(d.n) * float64(d.rank)
	return out
}

// workers returns the number of goroutines that a product is worth.
func (d *Dense) workers() int { return len(d.hire(d.n * d.n * d.rank / workerProducts)) }

// strips returns the number of strips of rows.
func (d *Dense) strips() int { return (d.n + strip - 1) / strip }

// objective returns F and leaves ∇F = MV − νV(VᵀV + δI)⁻¹ in g.
func (d *Dense) objective(v, g []float32) float64 {
	d.gather(v)
	d.differentiate(v, g)
	return d.total()
}

// gather sets the cost and the penalty at v, and the lower triangle of M. Helpers
// leave their shares of that in their parts.
func (d *Dense) gather(v []float32) {
	if !d.current {
		d.multiply(v)
	}
	team := d.hire(min(d.workers(), maxScatterers))
	d.team.Run(len(team), len(d.shapes)+1, func(worker, task int) {
		if task == 0 {
			d.cost = 0
			for i := 0; i < d.n; i += 16 {
				d.cost += float64(kernel.Dot(d.w[i*d.ld:min(i+16, d.n)*d.ld], d.x[i*d.ld:]))
			}
			return
		}
		shape := &d.shapes[task-1]
		team[worker].value += d.pool.gather(shape, d.x)
		shape.Scatter(d.share(worker))
	})
	d.share(0) // in case the helpers took every shape
	team[0].used = false
	d.penalty = d.applyLong()
	for k := range team {
		d.penalty, team[k].value = d.penalty+team[k].value, 0
	}
}

// share returns a worker's share of M. That of worker 0 is M itself and starts as W, and the others start as zero.
func (d *Dense) share(worker int) []float32 {
	p := &d.parts[worker]
	if worker == 0 {
		if !p.used {
			copy(d.m, d.w)
		}
		p.used = true
		return d.m
	}
	if !p.used {
		p.m, p.used = kernel.Resize(p.m, len(d.m)), true
		for i := range d.n {
			clear(p.m[i*d.ld:][:RoundUp(i+1)])
		}
	}
	return p.m
}

// differentiate completes M, and sets g from it.
func (d *Dense) differentiate(v, g []float32) {
	n, rank, ld, workers := d.n, d.rank, d.ld, d.workers()
	d.team.Run(workers, d.strips(), func(_, task int) {
		first, end := task*strip, min((task+1)*strip, n)
		for i := first; i < end; i++ {
			for k := range d.parts {
				if p := &d.parts[k]; p.used {
					kernel.Axpy(1, p.m[i*ld:][:RoundUp(i)], d.m[i*ld:])
				}
			}
			d.m[i*ld+i] = 0
		}
		rows := (end - first + 7) &^ 7
		kernel.Transpose(rows, first, d.m[first*ld:], ld, d.m[first:], ld)
		kernel.Mirror(rows, d.m[first*ld+first:], ld)
	})
	for k := range d.parts {
		d.parts[k].used = false
	}
	d.team.Run(workers, d.strips(), func(_, task int) {
		first, rows := task*strip, min(strip, n-task*strip)
		kernel.Gemm(rows, rank, n, 1, d.m[first*ld:], ld, 1, v, rank, false, g[first*rank:], rank)
		kernel.Gemm(rows, rank, rank, d.barrier, v[first*rank:], rank, 1, d.inverse, rank, true, g[first*rank:], rank)
	})
}

// multiply computes what depends on V alone.
func (d *Dense) multiply(v []float32) {
	n, rank, ld := d.n, d.rank, d.ld
	d.transposed, d.inverse = kernel.Resize(d.transposed, rank*ld), kernel.Resize(d.inverse, rank*rank)
	d.team.Run(d.workers(), d.strips(), func(_, task int) {
		first := task * strip
		kernel.Transpose(min(strip, ld-first), rank, v[first*rank:ld*rank], rank, d.transposed[first:], ld)
	})
	d.team.Run(d.workers(), (n+panel-1)/panel+1, func(_, task int) {
		if task == 0 {
			kernel.GemmLower(rank, n, d.transposed, ld, 1, v, rank, d.inverse, rank)
			d.invert()
			return
		}
		j := (task - 1) * panel
		columns := min(panel, n-j)
		kernel.GemmLower(columns, rank, v[j*rank:], rank, 1, d.transposed[j:], ld, d.x[j*ld+j:], ld)
		if below := j + panel; below < n {
			kernel.Gemm(n-below, panel, rank, 1, v[below*rank:], rank, 1, d.transposed[j:], ld, false, d.x[below*ld+j:], ld)
		}
	})
	d.current = true
}
