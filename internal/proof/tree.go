package proof

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// A tree is stored in preorder. A leaf's tag is its Kind; the others are followed by a vertex.
const (
	tagBranch = 3 // then the trees with that vertex at +1 and at −1
	tagAnchor = 4 // then the tree with that vertex at +1; only where nothing is fixed
	tagEnd    = 0xff
)

// checkTrees reads a tree for each part and the end tag, checks the leaves on every core as they
// arrive, and returns their number. Whatever parses as a tree covers every cut.
func checkTrees(ctx context.Context, r *bufio.Reader, parts []graph, bounds []int64) (int64, error) {
	workers := runtime.GOMAXPROCS(0)
	queue, memory := make(chan leaf, 2*workers), semaphore.NewWeighted(maxEntries)
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error {
			c := leafChecker{memory: memory}
			for l := range queue {
				if err := c.check(ctx, parts[l.part], l, bounds[l.part]); err != nil {
					return fmt.Errorf("%s: %w", place(l.part, l.path), err)
				}
			}
			return nil
		})
	}
	t := treeReader{Reader: r, queue: queue}
	group.Go(func() error {
		defer close(queue)
		for i, part := range parts {
			if err := t.readTree(ctx, i, part.vertices); err != nil {
				return fmt.Errorf("%s: %w", place(i, t.path), err)
			}
		}
		tag, err := r.ReadByte()
		if err == nil && tag != tagEnd {
			return errors.New("it has more trees than parts")
		}
		return err
	})
	err := group.Wait()
	return t.leaves, err
}

type treeReader struct {
	*bufio.Reader
	queue    chan<- leaf
	leaves   int64
	path     []Fix
	fixed    []bool
	anchored int // how many fixes at the start of path have no sibling: 0 or 1
}

func (t *treeReader) readTree(ctx context.Context, part, vertices int) error {
	t.path, t.fixed, t.anchored = t.path[:0], resize(t.fixed, vertices), 0
	for {
		tag, err := t.ReadByte()
		switch {
		case err != nil:
		case tag == tagBranch, tag == tagAnchor:
			err = t.descend(tag)
		case tag <= byte(Trivial):
			if err = t.sendLeaf(ctx, part, Kind(tag)); err == nil && !t.advance() {
				return nil
			}
		case tag == tagEnd:
			err = errors.New("a leaf is missing, so the tree does not cover every cut")
		default:
			err = fmt.Errorf("there is no node of kind %d", tag)
		}
		if err != nil {
			return err
		}
	}
}

func (t *treeReader) descend(tag byte) error {
	v, err := binary.ReadUvarint(t)
	switch {
	case err != nil:
		return err
	case v >= uint64(len(t.fixed)) || t.fixed[v]:
		return fmt.Errorf("it branches on %d, which is not a free vertex", v)
	case tag == tagAnchor && len(t.path) > 0:
		return errors.New("it appeals to symmetry below the root, so the tree does not cover every cut")
	case tag == tagAnchor:
		t.anchored = 1
	}
	t.fixed[v], t.path = true, append(t.path, Fix{Vertex: int32(v), Sign: 1})
	return nil
}

// advance moves from a leaf to the next node, and reports whether there is one.
func (t *treeReader) advance() bool {
	for ; len(t.path) > t.anchored; t.path = t.path[:len(t.path)-1] {
		last := &t.path[len(t.path)-1]
		if last.Sign > 0 {
			last.Sign = -1
			return true
		}
		t.fixed[last.Vertex] = false
	}
	return false
}

func (t *treeReader) sendLeaf(ctx context.Context, part int, kind Kind) (err error) {
	l := leaf{part: part, path: slices.Clone(t.path), kind: kind}
	if kind == Dual {
		if l.block, err = readBlock(t.Reader, maxDualBytes); err != nil {
			return err
		}
	}
	t.leaves++
	select {
	case t.queue <- l:
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}
