package graphio

import (
	"fmt"

	"github.com/maxcut/maxcut/internal/text"
)

// A declaredGraph collects a graph whose file declares the vertices, before or
// after the edges that refer to them.
type declaredGraph struct {
	entries
	ids      labels
	weights  attributeWeights
	firstUse []int // by vertex, the line of its first edge, or 0 once it is declared
}

func newDeclaredGraph(s *source) *declaredGraph {
	return &declaredGraph{entries: entries{s: s}, weights: attributeWeights{s: s}}
}

func (g *declaredGraph) declare(id []byte) (int, error) {
	v, err := g.ids.vertex(g.s, id)
	switch {
	case err != nil:
		return 0, err
	case v == len(g.firstUse):
		g.firstUse = append(g.firstUse, 0)
	case g.firstUse[v] == 0:
		return 0, g.s.Errorf("two nodes have the id %s", text.Quote(id))
	}
	g.firstUse[v] = 0
	return v, nil
}

// edge adds an edge, whose attributes have been shown to g.weights.
func (g *declaredGraph) edge(source, target []byte) (err error) {
	var ends [2]int
	for k, id := range [2][]byte{source, target} {
		if len(id) == 0 {
			return g.s.Errorf("the edge has no source or no target")
		}
		if ends[k], err = g.ids.vertex(g.s, id); err != nil {
			return err
		}
		if ends[k] == len(g.firstUse) {
			g.firstUse = append(g.firstUse, g.s.Number())
		}
	}
	weight, err := g.weights.weight()
	if err != nil {
		return err
	}
	return g.add(Edge{ends[0], ends[1], weight})
}

// problem returns the graph, with the names given or else its ids.
func (g *declaredGraph) problem(names []string) (*Problem, error) {
	for v, line := range g.firstUse {
		if line != 0 {
			return nil, g.s.At(line, fmt.Errorf("the edge ends at %s, which is the id of no node", text.Quote(g.ids.names[v])))
		}
	}
	if err := g.weights.finish(&g.entries); err != nil {
		return nil, err
	}
	if names == nil {
		names = g.ids.names
	}
	g.n, g.names = len(names), nilIfDefault(names)
	return g.graph()
}
