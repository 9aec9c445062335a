package driver

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/problem/substitution"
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

// lift puts the best cuts of the components together. It returns nil if one has none.
func (c *components) lift(t *tree) []bool {
	sides := c.sides(t)
	if sides == nil {
		return nil
	}
	return c.reduction.Lift(sides)
}

// sides returns the best cut of each component, or nil if one has none.
func (c *components) sides(t *tree) [][]bool {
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
	return sides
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
	// The pools of free, which presolve takes, come before those of constrained.
	components
	free         *graphio.Graph
	constrained  []*model.Component
	substitution *substitution.Split // nil unless it changed something
}

// separate sets the components with rows apart, after substitution if that is asked for.
// If ctx ends first, it returns that error and leaves them as one.
func (d *decomposition) separate(ctx context.Context, substitute bool) error {
	d.free, d.constrained, d.substitution = d.Graph, nil, nil
	if len(d.Rows) == 0 {
		return nil
	}
	d.free, _ = graphio.NewGraph(1, nil)
	d.constrained = []*model.Component{d.Component()}
	if !substitute {
		return nil
	}
	split, err := substitution.New(ctx, d.Graph.NumVertices(), d.constrained[0].Edges(), d.Rows)
	if err != nil || !split.Changed {
		return err
	}
	all := make([]*model.Component, len(split.Components))
	for k, c := range split.Components {
		edges := make([]graphio.Edge, len(c.Edges))
		for i, e := range c.Edges {
			edges[i] = graphio.Edge{U: int(e.U), V: int(e.V), Weight: float64(e.Twice) / 2}
		}
		g, _ := graphio.NewGraph(c.Order, edges) // no larger than the graph that it comes from
		all[k], split.Components[k].Edges = &model.Component{Graph: g, Rows: c.Rows}, nil
	}
	d.free, d.constrained, d.substitution = all[0].Graph, all[1:], split
	return nil
}

// split gives a pool to each component of a reduction of the free graph, and to each with rows.
func (d *decomposition) split(r *presolve.Reduction) {
	if d.whole() {
		interrupted := r.Interrupted
		r = presolve.Components(context.Background(), d.free) // of which there are none
		r.Interrupted = interrupted
	}
	d.components = newComponents(r, 0)
	for _, c := range d.constrained {
		d.pools = append(d.pools, primal.NewPool(len(d.pools), c))
	}
}

// whole reports whether the graph and its rows are searched as they are.
func (d *decomposition) whole() bool { return len(d.Rows) > 0 && d.substitution == nil }

// steps returns what a checkpoint or a certificate needs to replay the decomposition.
func (d *decomposition) steps() []byte {
	switch steps := presolve.EncodeSteps(d.reduction.Steps); {
	case d.whole():
		return nil
	case d.substitution != nil:
		return append([]byte{substitution.Mark}, steps...)
	default:
		return steps
	}
}

// offset is what a cut weighs beyond those of the components.
func (d *decomposition) offset() float64 {
	if d.substitution != nil {
		return d.reduction.Offset + float64(d.substitution.Offset)
	}
	return d.reduction.Offset
}

// best returns the best cuts of all components as one of the graph, or nil if one has none.
func (d *decomposition) best(t *tree) []bool {
	sides, free := d.sides(t), len(d.reduction.Components)
	if sides == nil {
		return nil
	}
	return d.join(append([][]bool{d.reduction.Lift(sides[:free])}, sides[free:]...))
}

// join puts together a cut of the free graph and one of each component with rows.
func (d *decomposition) join(sides [][]bool) []bool {
	if d.substitution != nil {
		return d.substitution.Lift(sides)
	}
	return sides[len(sides)-1]
}

// weigh returns the weight of an assignment's cut, less the offset.
func (d *decomposition) weigh(assignment []bool) float64 {
	return model.NewComponent(d.Graph).Weigh(d.Problem.Side(assignment)) - d.offset()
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
	if len(assignment) == 0 {
		return
	}
	sides := [][]bool{d.Problem.Side(assignment)}
	if d.substitution != nil {
		sides = d.substitution.Project(sides[0])
	}
	for k := range d.constrained {
		d.pools[len(d.pools)-1-k].Offer(sides[len(sides)-1-k])
	}
	if !d.whole() {
		d.project(ctx, sides[0])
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
