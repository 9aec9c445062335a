// Package node processes one node of a search: an engine bounds it, heuristics
// look for cuts, and it is closed or split. Local and remote workers share this
// step, which knows nothing of where nodes come from.
package node

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"runtime/debug"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// A Subtree is the set of a component's cuts that agree with a path, and a
// certified bound on them. The path is empty at the root, starts with the
// anchor at +1 below it, and never changes.
type Subtree struct {
	Path  []model.Fix
	Bound float64
}

// IsRoot reports whether no vertex is fixed.
func (s Subtree) IsRoot() bool { return len(s.Path) == 0 }

// IntegerBound is the bound rounded down, which is valid as cuts weigh integers.
func (s Subtree) IntegerBound() float64 { return math.Floor(s.Bound) }

// A Node is an open subtree.
type Node struct {
	Subtree
	Pool *primal.Pool
	Warm engine.State // may be nil; siblings share one
}

// Prunable reports whether the node cannot hold a cut worth finding.
func (n *Node) Prunable() bool { return n.Pool.Prunes(n.Bound) }

// signs spells out the path and all that the rows then imply. If they cannot be obeyed, feasible is false.
// The only error is that of ctx.
func (n *Node) signs(ctx context.Context) (signs []int8, feasible bool, err error) {
	signs = model.Signs(n.Pool.Order(), n.Path)
	if len(n.Pool.Rows) == 0 {
		return signs, true, nil
	}
	feasible, err = rows.Propagate(ctx, n.Pool.Component, signs)
	return signs, feasible && n.Pool.Admits(signs), err
}

// An Outcome is what became of a node: each of its cuts either lies in one of
// the open nodes or weighs at most Closed, or breaks a row, or is
// the image under a symmetry of one that lies in an open node.
type Outcome struct {
	Open    []Node // the most promising last
	Closed  float64
	Nodes   int64    // how many were bounded
	Records [][]byte // their proof
	// Count is the number of closed cuts that weigh Closed, if they were counted.
	Count *big.Int

	// Merges, which only a root that is left open may have, are obeyed by every
	// cut that weighs more than Excluded. The tree may contract them instead of
	// taking the open nodes.
	Merges   []model.Merge
	Excluded float64
}

// Untouched is the outcome of leaving a node as it is.
func Untouched(n Node) Outcome { return Outcome{Open: []Node{n}, Closed: n.Pool.LeastBound()} }

// Catch turns a panic in f into an error.
func Catch(f func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic in the search: %v\n%s", r, debug.Stack())
		}
	}()
	return f()
}
