package check

import (
	"bytes"
	"context"
	"errors"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/problem/substitution"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// decompose returns the graphs that need a tree, and the rows that the last of them heed.
// No solution weighs more in g than offset plus their heaviest cuts that obey those rows.
func (in *instance) decompose(ctx context.Context, s *certificate.Statement, g graph) (graphs []graph, rows [][]row, offset int64, err error) {
	heeded, err := in.namedRows(s.Rows)
	if err != nil {
		return nil, nil, 0, err
	}
	g, shift, err := in.penalise(g, s.Conflicts)
	if err != nil {
		return nil, nil, 0, err
	}
	steps, substituted := bytes.CutPrefix(s.Steps, []byte{substitution.Mark})
	switch {
	case len(heeded) == 0:
		graphs, offset, err = replay(ctx, g, s.Steps)
		return graphs, nil, offset - shift, err
	case len(s.Steps) == 0:
		return []graph{g}, [][]row{heeded}, -shift, nil
	case !substituted || s.Version < encodingVersion:
		return nil, nil, 0, errors.New("it presolves a graph whose tree heeds constraints")
	}
	split, err := substitution.New(ctx, g.vertices, g.networkEdges, heeded)
	if err != nil {
		return nil, nil, 0, err
	} else if !split.Changed {
		return nil, nil, 0, errors.New("it substitutes in constraints that leave nothing to substitute")
	}
	graphs, offset, err = replay(ctx, graphOf(split.Components[0]), steps)
	for _, c := range split.Components[1:] {
		graphs, rows = append(graphs, graphOf(c)), append(rows, c.Rows)
	}
	return graphs, rows, offset + split.Offset - shift, err
}

func (g graph) networkEdges(yield func(network.Edge) bool) {
	for _, e := range g.edges {
		if !yield(network.Edge{U: min(e.u, e.v), V: max(e.u, e.v), Twice: e.doubled}) {
			return
		}
	}
}

func graphOf(c substitution.Component) graph {
	edges := make([]edge, len(c.Edges))
	for k, e := range c.Edges {
		edges[k] = edge{e.U, e.V, e.Twice}
	}
	return graph{c.Order, collect(edges)}
}

// withRows gives the last components their rows.
func withRows(components []component, rows [][]row) []component {
	for k := range rows {
		components[len(components)-len(rows)+k].rows = rows[k]
	}
	return components
}
