package node

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
)

// mayShortcut reports whether a node may lose cuts for reasons that neither a certificate nor a list can follow.
func (s *Solver) mayShortcut(n Node) bool {
	return !s.Prove && n.Pool.Wanted() == engine.Wanted{} && len(n.Pool.Rows)+len(n.Pool.Penalties) > 0
}

// branch is Branch with orbital branching. A cut in which any vertex of the branching
// vertex's orbit is at −1 has an equal in the child that puts that vertex there. So
// the other child may put the whole orbit at +1.
func (s *Solver) branch(ctx context.Context, n Node, advice engine.Branch) []Node {
	children := Branch(ctx, n, advice)
	if !s.mayShortcut(n) || ctx.Err() != nil {
		return children
	}
	if s.symmetric != n.Pool.Component {
		s.symmetric, s.symmetry = n.Pool.Component, rows.NewSymmetry(ctx, n.Pool.Component)
	}
	child := &children[slices.IndexFunc(children, func(c Node) bool { return c.Path[len(c.Path)-1].Sign > 0 })]
	last := len(child.Path) - 1
	n.Path = child.Path[:last]
	signs, _, err := n.signs(ctx)
	if err != nil {
		return children
	}
	for _, v := range s.symmetry.Orbit(ctx, signs, child.Path[last].Vertex) {
		child.Path = append(child.Path, model.Fix{Vertex: v, Sign: 1})
	}
	return children
}
