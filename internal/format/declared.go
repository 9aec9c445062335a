package format

import (
	"fmt"

	"github.com/maxcut/maxcut/internal/format/text"
)

// A DeclaredGraph collects a graph whose file declares the vertices, before or
// after the edges that refer to them.
type DeclaredGraph struct {
	Entries
	IDs      Labels
	Weights  AttributeWeights
	firstUse []int // by vertex, the line of its first edge, or 0 once it is declared
}

// NewDeclaredGraph returns an empty graph for the nodes and edges of s.
func NewDeclaredGraph(s *Source) *DeclaredGraph {
	return &DeclaredGraph{Entries: Entries{Source: s}, Weights: AttributeWeights{Source: s}}
}

// Declare returns the vertex of a node.
func (g *DeclaredGraph) Declare(id []byte) int {
	v := g.IDs.Vertex(g.Source, id)
	if len(id) == 0 {
		g.Source.Failf("the node has no id")
	}
	if v == len(g.firstUse) {
		g.firstUse = append(g.firstUse, 0)
	} else if g.firstUse[v] == 0 {
		g.Source.Failf("two nodes have the id %s", text.Quote(id))
	}
	g.firstUse[v] = 0
	return v
}

// Join adds an edge, whose attributes have been shown to g.Weights.
func (g *DeclaredGraph) Join(source, target []byte) {
	var ends [2]int
	for k, id := range [2][]byte{source, target} {
		if len(id) == 0 {
			g.Source.Failf("the edge has no source or no target")
		}
		ends[k] = g.IDs.Vertex(g.Source, id)
		if ends[k] == len(g.firstUse) {
			g.firstUse = append(g.firstUse, g.Source.Number())
		}
	}
	g.Add(ends[0], ends[1], g.Weights.Weight())
}

// Finish returns the graph, with the names given or else its ids.
func (g *DeclaredGraph) Finish(names []string) (*Record, error) {
	for v, line := range g.firstUse {
		if line != 0 {
			return nil, g.Source.At(line, fmt.Errorf("the edge ends at %s, which is the id of no node", text.Quote(g.IDs.Names[v])))
		}
	}
	g.Weights.Finish(&g.Entries)
	if names == nil {
		names = g.IDs.Names
	}
	g.N, g.Names = len(names), nilIfDefault(names)
	return g.Graph()
}
