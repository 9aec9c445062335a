package check

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

// thickGrid is a shuffled grid with an edge between any two vertices within four steps, which
// is the pattern that local inequalities make.
func thickGrid(t *testing.T, side int) (*leafChecker, leaf) {
	g, r, best := balanced(t, side*side, func(v int) (near []int) {
		for u := max(v-4*side, 0); u < v; u++ {
			if magnitude(int64(u%side-v%side))+int64(v/side-u/side) <= 4 {
				near = append(near, u)
			}
		}
		return near
	})
	return newLeaf(g, r, best, 1)
}

func TestWorkOfALargeLeaf(t *testing.T) {
	c, l := thickGrid(t, 50)
	c.node.build(l.graph, nil)
	must(t, c.readDual(l.block.Data))
	m := &c.matrices
	must(t, m.prepare(t.Context(), &c.node, &c.dual))
	bound, err := m.bound(t.Context())
	if err != nil || bound != l.bound {
		t.Fatalf("got %d, %v; want %d", bound, err, l.bound)
	}
	// Row by row, the grid would take 50 million products.
	if f := m.factor; f.products > 29e6 || f.shared < f.products*3/4 || len(m.supernodes) > len(m.index)/4 {
		t.Errorf("%d products, of which %d on all cores, in %d supernodes", f.products, f.shared, len(m.supernodes))
	}
}

// fuse is a context that ends when it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryPhaseOfADualStops(t *testing.T) {
	const side, plenty = 18, 1 << 30
	c, l := thickGrid(t, side)
	ctx := &fuse{Context: t.Context()}
	ctx.left.Store(plenty)
	must(t, c.check(ctx, l))
	// Listing neighbours, planning and measuring ask at each row, and the factor at each step.
	asked := plenty - ctx.left.Load()
	if want := 3*side*side + 3*len(c.matrices.supernodes); asked < int64(want) {
		t.Errorf("the context was asked %d times, want %d", asked, want)
	}
	for left := asked - 1; left >= 0; left -= 1 + (asked-left)/2 {
		ctx.left.Store(left)
		if err := c.check(ctx, l); !errors.Is(err, context.Canceled) || ctx.left.Load() < -side*side/chunkRows {
			t.Errorf("after %d questions: got %v, and %d more", left, err, -ctx.left.Load())
		}
	}
}
