package iepm

import (
	"math"
	"testing"

	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

// One dense constraint takes n³ operations outside any matrix product.
func TestDenseConstraintLooksAtTheContext(t *testing.T) {
	const n = 150
	p := &Problem{Blocks: []int{n}, Constraints: make([]Constraint, 1)}
	for i := range n {
		for j := range i {
			p.Constraints[0].Entries = append(p.Constraints[0].Entries, Entry{Row: i, Col: j, Value: 1})
		}
	}
	w, ctx := newNewtonWorkspace(newProgram(p), 0), polltest.After(math.MaxInt)
	w.schur.add(ctx, &w.blocks[0], w.lent[0], w.lent[1], w.work1, w.work2, w.work3)
	if want := n * n * (n - 1) / poll.Interval; ctx.Looks < want {
		t.Errorf("%d looks, want at least %d", ctx.Looks, want)
	}
}
