package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/proof"
	"github.com/maxcut/maxcut/relax"
)

// subtree is the set of a part's cuts that agree with a path, and a certified
// bound on them. The path is empty at the root, starts with the anchor at +1
// below it, and never changes.
type subtree struct {
	path  []proof.Fix
	bound float64
}

// node is an open subtree.
type node struct {
	subtree
	part   *part
	warm   *warmStart // may be nil
	serial uint64     // breaks ties between bounds
	slot   int        // position in frontier.queued
}

// warmStart is shared by siblings; users counts them so that its size counts once.
type warmStart struct {
	start *relax.WarmStart
	users int
}

func newWarmStart(start *relax.WarmStart) *warmStart {
	if start == nil {
		return nil
	}
	return &warmStart{start: start}
}

// outcome is what became of a node: each of its cuts either lies in one of the
// open nodes or weighs at most closed.
type outcome struct {
	open    []*node // the most promising last
	closed  float64
	nodes   int64    // how many were bounded
	records [][]byte // their proof
}

func (n *node) isRoot() bool { return len(n.path) == 0 }

// prunable reports whether the node cannot hold a cut worth finding.
func (n *node) prunable() bool { return n.bound < n.part.level() }

// wholeBound is the bound rounded down, which is valid as cuts weigh whole numbers.
func (s subtree) wholeBound() float64 { return math.Floor(s.bound) }

// signs spells out the path with an entry for each vertex.
func (n *node) signs() []int8 {
	signs := make([]int8, n.part.graph.NumVertices())
	for _, fix := range n.path {
		signs[fix.Vertex] = fix.Sign
	}
	return signs
}

// sooner orders nodes as they are searched: highest bound first, then the newest.
func sooner(a, b *node) int {
	return cmp.Or(cmp.Compare(b.bound, a.bound), cmp.Compare(b.serial, a.serial))
}

// checkDisjoint makes sure that subtrees are separate branches of one tree.
func checkDisjoint(subtrees []subtree) error {
	sorted := slices.Clone(subtrees)
	slices.SortFunc(sorted, func(a, b subtree) int {
		return slices.CompareFunc(a.path, b.path, func(x, y proof.Fix) int {
			return cmp.Or(cmp.Compare(x.Vertex, y.Vertex), cmp.Compare(x.Sign, y.Sign))
		})
	})
	for i := 1; i < len(sorted); i++ {
		a, b := sorted[i-1].path, sorted[i].path
		k := sharedPrefix(a, b)
		if k == len(a) || k == len(b) || a[k].Vertex != b[k].Vertex {
			return errors.New("its open nodes overlap")
		}
	}
	return nil
}

// sharedPrefix is the number of leading steps on which two paths agree.
func sharedPrefix(a, b []proof.Fix) int {
	k := 0
	for k < len(a) && k < len(b) && a[k] == b[k] {
		k++
	}
	return k
}
