package check

import (
	"context"
	"errors"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// network reads a recipe, and restates the checker's node by it.
func (c *leafChecker) network(ctx context.Context, in *wire.Reader) (*network.Network, error) {
	recipe := network.ReadRecipe(in)
	if in.Err() != nil {
		return nil, errors.New("the recipe of its network is malformed")
	}
	if len(c.rows) == 0 {
		return nil, errors.New("only a tree that heeds rows has networks")
	}
	return network.Build(ctx, c.graph.networkEdges, c.rows, c.propagator.signs, recipe)
}
