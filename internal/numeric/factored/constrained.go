package factored

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	signViolated = 0.002 // the least excess that counts for SeparateSigns
	polishSweeps = 3     // under equalities, that stand for one without
)

// Constrained is the dense form with further exterior penalties, for the rows of
// a problem. Index 0 is the anchor. The caller sets the exported fields after Reset.
type Constrained struct {
	Dense
	Equalities
	Sides []Side
	// Offset is added to F.
	Offset float64
	// Hint, if not empty, is about what Radial will be. It gives the equalities their first multipliers.
	Hint []float32
	// Exclusive marks the indices, if any, whose variables are nearly all 0. That
	// the product of two of them is not negative comes before other inequalities.
	Exclusive []bool

	sigma   float32 // of a round
	metric  metric
	plain   []float32 // W without the equalities
	mild    []float32 // M without them, or with them for Polish
	lift    []float32 // the diagonal of the form that stands for them
	dual    []float32 // what Radial would be with that diagonal
	started bool
	scratch []float32
	known   []bool
}

// Reset is that of Dense, and also drops all rows.
func (c *Constrained) Reset(n, rank int) (w []float32) {
	c.Rows, c.Penalty = c.Rows[:0], c.Penalty[:0]
	c.Sides, c.Offset, c.Hint, c.Exclusive, c.started = nil, 0, nil, nil, false
	return c.Dense.Reset(n, rank)
}

// Radial implements Form.
func (c *Constrained) Radial() []float32 { return c.dual }

// Extrapolated returns a copy of V whose residual along each stiff row has shrunk in proportion to
// its P. A round leaves the residual that the curvature σ allows, however large P is.
func (c *Constrained) Extrapolated() []float32 {
	v, residual := slices.Clone(c.v), make([]float32, c.rank)
	for k, p := range c.Penalty {
		if row := c.Rows[k*c.n:][:c.n]; p > stiffPenalty {
			kernel.Gemm(1, c.rank, c.n, 1, row, 0, 1, v, c.rank, false, residual, c.rank)
			kernel.Gemm(c.n-1, c.rank, 1, stiffPenalty/p-1, row[1:], 1, 0, residual, c.rank, true, v[c.rank:], c.rank)
		}
	}
	return v
}

// SeparateSigns adds the triangles (v₀ − vᵢ)·(v₀ − vⱼ) ≥ 0 that are violated at
// all, and appends them to those that the request knows. It returns their number.
func (c *Constrained) SeparateSigns(r *inequality.Request) (added int) {
	if c.Exclusive == nil {
		return 0
	}
	n, ld, x, known := c.n, c.ld, c.x, r.Known
	c.known = buffer.Zeros(c.known, n*n)
	for k := range known {
		if q := &known[k]; q.Size == 3 {
			for a, t := range q.Terms() {
				if u, v := q.Term[(a+1)%3], q.Term[(a+2)%3]; t.Index() == 0 && (t^u)&(t^v)&1 == 1 {
					c.known[max(u, v).Index()*n+min(u, v).Index()] = true
				}
			}
		}
	}
	for i := 2; i < n; i++ {
		for j := 1; j < i && c.Exclusive[i]; j++ {
			if x[i*ld]+x[j*ld]-x[i*ld+j]-1 > signViolated && c.Exclusive[j] && !c.known[i*n+j] {
				known = append(known, inequality.Inequality{Term: [inequality.MaxSize]inequality.Term{1, inequality.Term(2 * i), inequality.Term(2 * j)}, Size: 3})
				c.add(&known[len(known)-1])
			}
		}
	}
	added, r.Known = len(known)-len(r.Known), known
	return added
}

// Round implements Form.
func (c *Constrained) Round(ctx context.Context, steps int) Outcome {
	if !c.started {
		c.start()
	}
	offset := c.Offset + c.takeEqualities()
	c.evaluate(c.objective)
	productStiffness(c.Sides, c.factor)
	c.precondition()
	c.descent.metric = c.stiffen()
	out := c.round(ctx, c.objective, steps)
	c.updateLong(&out)
	c.aimEqualities()
	out.Lagrangian += updateProducts(c.Sides) + offset
	for k := range c.Sides {
		s := &c.Sides[k]
		s.Products = slices.DeleteFunc(s.Products, func(q Product) bool { return !(q.Lambda > 0) })
	}
	out.Penalised += offset
	out.Work = 2 * float64(steps+1) * float64(c.n) * float64(c.n) * float64(c.rank)
	return out
}

// start gives the equalities the multipliers that suit the hint.
func (c *Constrained) start() {
	c.started = true
	c.lift, c.dual = buffer.Zeros(c.lift, c.n), buffer.Zeros(c.dual, c.n)
	copy(c.dual, c.Hint)
	c.SeparateProducts()
	if len(c.Penalty) > 0 {
		c.plain = append(c.plain[:0], c.w...)
		c.layOut(c.n)
		c.objective(c.v, c.g)
		c.aim(c.m, c.dual)
	}
}

// takeEqualities puts the form that stands for the equalities into W, and returns what its diagonal adds to F.
func (c *Constrained) takeEqualities() (offset float64) {
	if len(c.Penalty) == 0 {
		return 0
	}
	copy(c.w, c.plain)
	c.absorb(c.w, c.lift, c.sigma)
	for i, d := range c.lift {
		clear(c.w[i*c.ld+i : (i+1)*c.ld])
		offset += float64(d) / 2
	}
	c.current = false
	return offset
}

// aimEqualities updates their multipliers, after a round.
func (c *Constrained) aimEqualities() {
	for i, y := range c.radial {
		c.dual[i] = y + c.lift[i]
	}
	if len(c.Penalty) > 0 {
		c.bare()
		c.aim(c.mild, c.dual)
	}
}

// bare sets mild to M without the equalities.
func (c *Constrained) bare() {
	c.mild = append(c.mild[:0], c.m...)
	kernel.Axpy(-1, c.w, c.mild)
	kernel.Axpy(1, c.plain, c.mild)
	kernel.Mirror((c.n+7)&^7, c.mild, c.ld)
}

func (c *Constrained) objective(v, g []float32) float64 {
	c.gather(v)
	c.penalty += c.applyProducts(v)
	c.differentiate(v, g)
	return c.total()
}

// stiffen returns the metric that knows the long sides, or nil if there are none.
func (c *Constrained) stiffen() metricOf[float32] {
	m := &c.metric
	m.reset(c.n, c.rank)
	for k := range c.Sides {
		if s := &c.Sides[k]; s.dense != nil && len(s.Products) > 0 {
			m.add(s.dense[:c.n], s.rho*float32(len(s.Products)))
		}
	}
	if !m.prepare(c.factor) {
		return nil
	}
	return m
}

// Polish implements Form. Coordinate descent would crawl along the equalities
// at the stiffness of a round.
func (c *Constrained) Polish(ctx context.Context, sweeps int, restart bool) []float32 {
	if len(c.Penalty) == 0 {
		return c.Dense.Polish(ctx, sweeps, restart)
	}
	if restart {
		c.bare()
		c.absorb(c.mild, c.lift, polishPenalty)
	}
	c.m, c.mild = c.mild, c.m
	y := c.Dense.Polish(ctx, sweeps*polishSweeps, restart)
	c.m, c.mild = c.mild, c.m
	if ctx.Err() != nil {
		return c.dual
	}
	kernel.Axpy(1, c.lift, y)
	return y
}
