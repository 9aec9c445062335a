// Package codec encodes what both checkpoints and the messages of a cluster hold,
// and checks it when it comes back.
package codec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// LeastSubtreeBytes is the least size of an encoded subtree.
const LeastSubtreeBytes = 9

// WriteSubtree encodes a subtree.
func WriteSubtree(w *wire.Writer, s node.Subtree) {
	w.Float(s.Bound)
	w.Count(len(s.Path))
	for _, fix := range s.Path {
		w.Uint(uint64(fix.Vertex)<<1 | uint64(1-fix.Sign)/2)
	}
}

// ReadSubtree decodes a subtree, which CheckRemains has yet to accept.
func ReadSubtree(r *wire.Reader) node.Subtree {
	s := node.Subtree{Bound: r.Float()}
	s.Path = make([]model.Fix, r.Count(1))
	for i := range s.Path {
		code := r.Uint(math.MaxUint32)
		s.Path[i] = model.Fix{Vertex: int32(code >> 1), Sign: 1 - 2*int8(code&1)}
	}
	return s
}

// CheckRemains makes sure that some open subtrees and the bound of the closed
// ones can be what is left of s, in a component.
func CheckRemains(c *model.Component, s node.Subtree, open []node.Subtree, closed float64) error {
	if closed != math.Floor(closed) || closed < c.LeastBound() || closed > max(s.Bound, c.LeastBound()) {
		return fmt.Errorf("it has an impossible bound, %v", closed)
	}
	var fixed []int32
	for _, o := range open {
		if o.Bound > s.Bound || math.IsInf(o.Bound, 0) {
			return fmt.Errorf("it has an impossible bound, %v", o.Bound)
		}
		if sharedPrefix(o.Path, s.Path) < len(s.Path) {
			return errors.New("it has a node from elsewhere in the tree")
		}
		if o.IsRoot() {
			continue
		}
		fixed = fixed[:0]
		for _, fix := range o.Path {
			fixed = append(fixed, fix.Vertex)
		}
		slices.Sort(fixed)
		anchored := o.Path[0].Sign > 0 && (len(c.Rows) == 0 || int(o.Path[0].Vertex) == c.Reference())
		if !anchored || int(slices.Max(fixed)) >= c.Order() || len(slices.Compact(fixed)) < len(o.Path) {
			return errors.New("it has a node with an impossible path")
		}
	}
	return checkDisjoint(open)
}

// checkDisjoint makes sure that subtrees are separate branches of one tree.
func checkDisjoint(subtrees []node.Subtree) error {
	sorted := slices.Clone(subtrees)
	slices.SortFunc(sorted, func(a, b node.Subtree) int {
		return slices.CompareFunc(a.Path, b.Path, func(x, y model.Fix) int {
			return cmp.Or(cmp.Compare(x.Vertex, y.Vertex), cmp.Compare(x.Sign, y.Sign))
		})
	})
	for i := 1; i < len(sorted); i++ {
		a, b := sorted[i-1].Path, sorted[i].Path
		k := sharedPrefix(a, b)
		if k == len(a) || k == len(b) || a[k].Vertex != b[k].Vertex {
			return errors.New("its open nodes overlap")
		}
	}
	return nil
}

// sharedPrefix is the number of leading steps on which two paths agree.
func sharedPrefix(a, b []model.Fix) int {
	k := 0
	for k < len(a) && k < len(b) && a[k] == b[k] {
		k++
	}
	return k
}
