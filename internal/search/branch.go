package search

import (
	"slices"

	"github.com/maxcut/maxcut/internal/proof"
	"github.com/maxcut/maxcut/relax"
)

// dwarfs is the ratio at which one weight is lost in the oracle's error on another.
const dwarfs = 100

// branch splits a node on the vertex that the oracle advises. Should that not
// be free, any free vertex does, so the depth of the tree is always bounded.
func branch(n *node, advice *relax.Answer) []*node {
	signs := n.signs()
	fix := func(v int) int32 {
		if v < 0 || v >= len(signs) || signs[v] != 0 {
			v = slices.Index(signs, 0)
		}
		signs[v] = 1
		return int32(v)
	}
	stem := n.path
	if n.isRoot() {
		stem = []proof.Fix{{Vertex: fix(advice.Anchor), Sign: 1}}
	}
	vertex, likelier := fix(overrule(n, signs, advice.Branch)), int8(1)
	if advice.Prefer < 0 {
		likelier = -1
	}
	child := func(sign int8) *node {
		path := slices.Concat(stem, []proof.Fix{{Vertex: vertex, Sign: sign}})
		return &node{subtree: subtree{path, n.bound}, part: n.part, warm: n.warm}
	}
	return []*node{child(-likelier), child(likelier)}
}

// overrule returns the advised vertex, unless a free one dwarfs both it and the
// gap. The gap is then the oracle's error on that vertex's edges. It stays,
// however sure the relaxation is of the vertex's side, until the vertex is fixed.
func overrule(n *node, signs []int8, advised int) int {
	if advised < 0 || advised >= len(signs) {
		return advised
	}
	mass := n.part.masses()
	choice, heaviest := advised, dwarfs*max(mass[advised], n.bound-n.part.level())
	for v, m := range mass {
		if signs[v] == 0 && m > heaviest {
			choice, heaviest = v, m
		}
	}
	return choice
}
