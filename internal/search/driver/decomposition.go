package driver

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// components is a graph as presolve leaves it. Its best cut weighs the
// reduction's offset plus the best cuts of the pools.
type components struct {
	reduction *presolve.Reduction
	pools     []*primal.Pool
}

// newComponents gives each component of a reduction its pool, numbered from first.
func newComponents(r *presolve.Reduction, first int) components {
	c := components{r, make([]*primal.Pool, len(r.Components))}
	for i, g := range r.Components {
		c.pools[i] = primal.NewPool(first+i, model.NewComponent(g))
	}
	return c
}

// split returns the components of the whole problem.
func (d *decomposition) split(r *presolve.Reduction) components {
	if len(d.Rows) > 0 {
		return components{r, []*primal.Pool{primal.NewPool(0, d.Component())}}
	}
	return newComponents(r, 0)
}

// lift puts the best cuts of the components together. It returns nil if one has none.
func (c *components) lift(t *tree) []bool {
	sides := make([][]bool, len(c.pools))
	for i, p := range c.pools {
		best := p.Best()
		if best.Side == nil {
			return nil
		}
		sides[i] = best.Side
		if p.Order() <= tinyOrder {
			continue
		}
		if k := t.contractionOf(p); k != nil {
			if side := k.quotient.Lift(k.lift(t)); p.Weigh(side) > best.Weight {
				sides[i] = side
			}
		}
	}
	return c.reduction.Lift(sides)
}

// project offers the components their shares of a cut, unless ctx ends first.
func (c *components) project(ctx context.Context, side []bool) {
	for i, share := range c.reduction.Project(ctx, side) {
		c.pools[i].Offer(share)
	}
}

// decomposition links the caller's problem to the components of its scaled graph.
type decomposition struct {
	*model.Scaled
	components
}

// objective turns a bound on the sum of the components' cuts into one on the objective.
func (d *decomposition) objective(sum float64) float64 {
	if len(d.Rows) > 0 && sum <= d.pools[0].LeastBound() {
		return d.Worst()
	}
	return d.Bound(d.reduction.Offset + sum)
}

// weigh returns the weight of an assignment's cut, less the offset.
func (d *decomposition) weigh(assignment []bool) float64 {
	return model.NewComponent(d.Graph).Weigh(d.Problem.Side(assignment)) - d.reduction.Offset
}

// admit refuses an initial solution, which may be nil, if it breaks a constraint.
// A graph's cut may have to be mirrored.
func (d *decomposition) admit(initial []bool) ([]bool, error) {
	if initial == nil || d.Feasible(initial) {
		return initial, nil
	}
	mirror := make([]bool, len(initial))
	for i, x := range initial {
		mirror[i] = !x
	}
	if d.Problem.Kind() != graphio.KindCut || !d.Feasible(mirror) {
		return nil, inputErrorf("the initial solution breaks a constraint")
	}
	return mirror, nil
}

// suggest offers the components their shares of an assignment, which may be empty.
func (d *decomposition) suggest(ctx context.Context, assignment []bool) {
	if len(assignment) > 0 {
		d.project(ctx, d.Problem.Side(assignment))
	}
}

// bytes estimates the memory of the problem, its scaled copy, the presolve's steps and the components.
func (d *decomposition) bytes() int64 {
	total := 2*graphBytes(d.Problem.Graph()) + 128*int64(len(d.reduction.Steps))
	if d.Graph != d.Problem.Graph() {
		total += graphBytes(d.Graph)
	}
	for _, p := range d.pools {
		total += 512 + 2*graphBytes(p.Graph)
	}
	return total
}
