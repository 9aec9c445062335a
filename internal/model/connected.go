package model

import (
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// ConnectedComponents returns the sorted vertices of each, in order of their
// least. An isolated vertex is one, and edges of weight 0 do not count.
func ConnectedComponents(g *graphio.Graph) [][]int32 {
	f, index := forest.New(g.NumVertices()), make([]int32, g.NumVertices())
	for e := range g.Edges() {
		if e.Weight != 0 {
			f.Union(int32(e.U), int32(e.V), false)
		}
	}
	groups := make([][]int32, f.Number(index))
	for v, k := range index {
		groups[k] = append(groups[k], int32(v))
	}
	return groups
}
