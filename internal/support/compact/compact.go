// Package compact leaves out the isolated vertices of a graph that has little
// else, so that the work on it follows its edges and not its header.
package compact

import (
	"slices"
	"sort"

	"github.com/maxcut/maxcut/graphio"
)

// A Graph stands for a larger one, with the same edges in the same order. Either
// it is that graph itself, or it has the ends of the edges in their order and
// then one isolated vertex for all the rest.
type Graph struct {
	*graphio.Graph
	full int     // the number of vertices of the larger graph
	ends []int32 // the vertex there of each vertex here but the last
}

// New returns g itself unless it is large and most of its vertices are isolated.
func New(g *graphio.Graph) Graph {
	c := Graph{Graph: g, full: g.NumVertices()}
	if c.full <= 4*g.NumEdges()+1024 {
		return c
	}
	edges := slices.Collect(g.Edges())
	for _, e := range edges {
		c.ends = append(c.ends, int32(e.U), int32(e.V))
	}
	slices.Sort(c.ends)
	c.ends = slices.Compact(c.ends)
	for i, e := range edges {
		edges[i].U, _ = slices.BinarySearch(c.ends, int32(e.U))
		edges[i].V, _ = slices.BinarySearch(c.ends, int32(e.V))
	}
	c.Graph, _ = graphio.NewGraph(len(c.ends)+1, edges) // which are those of a valid graph
	return c
}

// IsFull reports whether no vertex is left out.
func (c Graph) IsFull() bool { return c.NumVertices() == c.full }

// Outer returns the number that a vertex has in the larger graph. Numbers after
// the last vertex stand for those after the last vertex there. The vertex that
// stands for the isolated ones gives the first of them.
func (c Graph) Outer(v int32) int32 {
	switch {
	case c.IsFull() || int(v) > len(c.ends):
		return v + int32(c.full-c.NumVertices())
	case int(v) < len(c.ends):
		return c.ends[v]
	}
	return int32(sort.Search(len(c.ends), func(i int) bool { return int(c.ends[i]) > i }))
}

// Inner is the inverse of Outer. It gives −1 for an isolated vertex that is left out.
func (c Graph) Inner(v int32) int32 {
	if c.IsFull() || int(v) >= c.full {
		return v - int32(c.full-c.NumVertices())
	}
	if at, found := slices.BinarySearch(c.ends, v); found {
		return int32(at)
	}
	return -1
}

// Shrink returns the cut that a cut of the larger graph gives. It may be that slice itself.
func (c Graph) Shrink(side []bool) []bool {
	if c.IsFull() {
		return side
	}
	inner := make([]bool, c.NumVertices())
	for i, v := range c.ends {
		inner[i] = side[v]
	}
	return inner
}

// Expand returns the cut of the larger graph in which the vertices that are left
// out are on the side false. It may be that slice itself.
func (c Graph) Expand(side []bool) []bool {
	if c.IsFull() {
		return side
	}
	outer := make([]bool, c.full)
	for i, v := range c.ends {
		outer[v] = side[i]
	}
	return outer
}
