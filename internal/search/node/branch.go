package node

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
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
