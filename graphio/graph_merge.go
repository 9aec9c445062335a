package graphio

import (
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// sumRepeatedEdges merges the sorted edges of a new graph that share both ends.
func (g *Graph) sumRepeatedEdges() {
	repeats := false
	for i := 1; i < len(g.edges) && !repeats; i++ {
		repeats = format.CompareByEnds(g.edges[i-1], g.edges[i]) == 0
	}
	if !repeats {
		return
	}
	if hasSmallWholeWeights(g.edges) {
		g.edges = mergeEdgesUp(g.edges)
		return
	}
	g.listed, g.edges, g.derived = g.edges, slices.Clone(g.edges), true
	if l := integer.NewGrid(weightsOfEdges(g.edges)); l.Fits {
		for i, k := range l.Multiples {
			g.edges[i].Weight = k
		}
		g.edges = mergeEdgesUp(g.edges)
		var faithful bool
		g.lost, faithful = leaveGrid(g.edges, l)
		if faithful {
			return
		}
	}
	g.edges, g.rounded = mergeEdgesUp(append(g.edges[:0], g.listed...)), true
}

// mergeEdgesUp merges, in place, the sorted edges that share both ends. Each
// sum is rounded once, upward.
func mergeEdgesUp(edges []Edge) []Edge {
	merged := edges[:0]
	var sum integer.Sum
	for i, e := range edges {
		sum.Add(e.Weight)
		if i+1 == len(edges) || format.CompareByEnds(e, edges[i+1]) != 0 {
			merged = append(merged, Edge{e.U, e.V, sum.Up()})
			sum.Reset()
		}
	}
	return merged
}

// leaveGrid multiplies weights that are sums of the multiples of l by its unit.
// It returns the notations of l's numbers in which the new weights are not their
// sums, and whether they still stand for the same multiples.
func leaveGrid(edges []Edge, l integer.Grid) (lost integer.Notation, faithful bool) {
	weights, faithful, exact := integer.Weights(weightsOfEdges(edges), l.Unit)
	for i, w := range weights {
		edges[i].Weight = w
	}
	if !exact {
		return integer.Both, faithful
	}
	return integer.Both &^ l.Holds, faithful
}
