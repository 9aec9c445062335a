package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// nodeGraph is a component with its fixed vertices merged into index 0, if it has any, and the free
// ones after them. Four times the weight of a cut x is constant − Σ doubled·x_u·x_v.
type nodeGraph struct {
	size     int
	edges    []edge // of nonzero weight, and no pair twice
	constant int64
	trivial  int64 // the trivial bound

	index []int32 // of each vertex of the component
	sign  []int8
	field []int64 // twice the weight between each index and index 0
}

func (g *nodeGraph) build(c graph, path []evidence.Fix) {
	g.index, g.sign = buffer.Zeros(g.index, c.vertices), buffer.Zeros(g.sign, c.vertices)
	for _, f := range path {
		g.sign[f.Vertex] = f.Sign
	}
	g.size = min(len(path), 1)
	for v, sign := range g.sign {
		if sign == 0 {
			g.index[v], g.sign[v] = int32(g.size), 1
			g.size++
		}
	}
	g.edges, g.constant, g.trivial = slices.Grow(g.edges[:0], len(c.edges)), 0, 0
	g.field = buffer.Zeros(g.field, g.size)
	for _, e := range c.edges {
		u, v := g.index[e.u], g.index[e.v]
		signed := e.doubled * int64(g.sign[e.u]*g.sign[e.v])
		g.constant += e.doubled
		if u == v {
			g.constant -= signed
			g.trivial += (e.doubled - signed) / 2
			continue
		}
		g.trivial += max(e.doubled, 0)
		if u == 0 || v == 0 {
			g.field[u+v] += signed
		} else {
			g.edges = append(g.edges, edge{u, v, signed})
		}
	}
	g.trivial /= 2
	for v, doubled := range g.field {
		if doubled != 0 {
			g.edges = append(g.edges, edge{0, int32(v), doubled})
		}
	}
}

// base returns the weight of the cut that has every index at +1.
func (g *nodeGraph) base() int64 {
	quadrupled := g.constant
	for _, e := range g.edges {
		quadrupled -= e.doubled
	}
	return quadrupled / 4
}

func (c *leafChecker) trivial(context.Context, []byte) (int64, error) { return c.node.trivial, nil }

// enumerated finds the heaviest cut of a small node, for which any order of elimination will do.
func (c *leafChecker) enumerated(ctx context.Context, _ []byte) (int64, error) {
	g := &c.node
	if free := g.size - 1; free > evidence.MaxEnumerated {
		return 0, fmt.Errorf("%d free vertices are too many to enumerate; the limit is %d", free, evidence.MaxEnumerated)
	}
	if len(c.rows) > 0 {
		return c.lister.heaviest(g, c.rows, c.propagator.signs), nil
	}
	order := make([]int32, g.size)
	for i := range order {
		order[i] = int32(i)
	}
	return maxByElimination(ctx, g, order, c.memory)
}
