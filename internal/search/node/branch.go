package node

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/symmetry"
)

// Branch splits a node on the vertex that an engine advises. Should that not be
// free, any free vertex does, so the depth of the tree is always bounded. Rows
// are read against their reference vertex, so that is the anchor if there are any.
// If ctx ends before the rows are propagated, the node comes back whole.
func Branch(ctx context.Context, n Node, advice engine.Branch) []Node {
	signs, _, err := n.signs(ctx)
	if err != nil {
		return []Node{n}
	}
	fix := func(v int) int32 {
		if v < 0 || v >= len(signs) || signs[v] != 0 {
			v = slices.Index(signs, 0)
		}
		signs[v] = 1
		return int32(v)
	}
	stem := n.Path
	if n.IsRoot() && len(n.Pool.Rows) > 0 {
		stem = []model.Fix{{Vertex: int32(n.Pool.Reference()), Sign: 1}}
	} else if n.IsRoot() {
		stem = []model.Fix{{Vertex: fix(advice.Anchor), Sign: 1}}
	}
	vertex, likelier := fix(advice.Vertex), int8(1)
	if advice.Prefer < 0 {
		likelier = -1
	}
	child := func(sign int8) Node {
		path := slices.Concat(stem, []model.Fix{{Vertex: vertex, Sign: sign}})
		return Node{Subtree{path, n.Bound}, n.Pool, n.Warm}
	}
	return []Node{child(-likelier), child(likelier)}
}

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
		s.symmetric, s.symmetry = n.Pool.Component, symmetry.New(ctx, n.Pool.Component)
	}
	child := &children[slices.IndexFunc(children, func(c Node) bool { return c.Path[len(c.Path)-1].Sign > 0 })]
	last := len(child.Path) - 1
	n.Path = child.Path[:last]
	signs, _, err := n.signs(ctx)
	if err != nil {
		return children
	}
	for _, v := range s.symmetry.Orbit(ctx, signs, child.Path[last].Vertex) {
		s.Count("symmetry.fixings", 1)
		child.Path = append(child.Path, model.Fix{Vertex: v, Sign: 1})
	}
	return children
}
