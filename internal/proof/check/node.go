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

// enumerator weighs every cut of small nodes.
type enumerator struct{ values, gains []int64 }

// enumerated tabulates the cuts in constant time each. The last index stays at +1, by symmetry, and
// bit i of a position in the table says that index i is at −1.
func (c *leafChecker) enumerated(context.Context, []byte) (int64, error) {
	t, g := &c.enumerator, &c.node
	free := max(g.size-1, 0)
	if free > evidence.MaxEnumerated {
		return 0, fmt.Errorf("%d free vertices are too many to enumerate; the limit is %d", free, evidence.MaxEnumerated)
	}
	if len(c.rows) > 0 {
		return c.lister.heaviest(g, c.rows, c.propagator.signs), nil
	}
	var w [evidence.MaxEnumerated + 1][evidence.MaxEnumerated + 1]int64
	t.values, t.gains = buffer.Zeros(t.values, 1<<free), buffer.Zeros(t.gains, 1<<free/2)
	t.values[0] = g.constant
	for _, e := range g.edges {
		w[e.u][e.v] += e.doubled
		w[e.v][e.u] += e.doubled
		t.values[0] -= e.doubled
	}
	for i := range free {
		gains := t.gains[:1<<i] // of moving i, for each way to place the indices below it
		gains[0] = 0
		for _, weight := range w[i] {
			gains[0] += 2 * weight
		}
		for j, weight := range w[i][:i] {
			for k, gain := range gains[:1<<j] {
				gains[1<<j+k] = gain - 4*weight
			}
		}
		for k, gain := range gains {
			t.values[1<<i+k] = t.values[k] + gain
		}
	}
	return slices.Max(t.values) / 4, nil
}
