package check

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// checkTrees reads a tree for each component and the end tag, checks the leaves on every core as
// they arrive, and returns their number. Whatever parses as a tree covers every cut.
func checkTrees(ctx context.Context, r *bufio.Reader, version byte, components []component) (int64, error) {
	workers := runtime.GOMAXPROCS(0)
	queue, memory := make(chan leaf, 2*workers), semaphore.NewWeighted(maxEntries)
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error {
			c := leafChecker{version: version, memory: memory}
			for l := range queue {
				if err := c.check(ctx, l); err != nil {
					return fmt.Errorf("%s: %w", place(l.number, l.path), err)
				}
			}
			return nil
		})
	}
	t := treeReader{Reader: r, version: version, queue: queue, components: len(components)}
	group.Go(func() error {
		defer close(queue)
		for t.postpone(components); len(t.pending) > 0; {
			last := len(t.pending) - 1
			c := t.pending[last]
			t.pending = slices.Delete(t.pending, last, last+1)
			if err := t.readTree(ctx, c); err != nil {
				return fmt.Errorf("%s: %w", place(c.number, t.path), err)
			}
		}
		tag, err := r.ReadByte()
		if err == nil && tag != certificate.TagEnd {
			return errors.New("it has more trees than components")
		}
		return err
	})
	err := group.Wait()
	return t.leaves, err
}

// place describes a node for an error message.
func place(component int, path []evidence.Fix) string {
	const shown = 20
	if len(path) == 0 {
		return fmt.Sprintf("component %d, root", component)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "component %d, node", component)
	for _, f := range path[:min(len(path), shown)] {
		sign := '+'
		if f.Sign < 0 {
			sign = '-'
		}
		fmt.Fprintf(&b, " %c%d", sign, f.Vertex)
	}
	if len(path) > shown {
		b.WriteString(" ...")
	}
	return b.String()
}

type treeReader struct {
	*bufio.Reader
	version    byte
	queue      chan<- leaf
	leaves     int64
	components int         // how many have been given a number
	pending    []component // whose trees are still to come, the next one last
	unpacker   certificate.Unpacker

	path    []evidence.Fix
	fixed   []bool
	waiting []bool // for each fix of path, whether its sibling is still to come
}

// postpone makes the trees of some components, in their order, the next to be read.
func (t *treeReader) postpone(components []component) {
	for _, c := range slices.Backward(components) {
		t.pending = append(t.pending, c)
	}
}

func (t *treeReader) readTree(ctx context.Context, c component) error {
	t.path, t.fixed, t.waiting = t.path[:0], buffer.Zeros(t.fixed, c.vertices), t.waiting[:0]
	for {
		tag, err := t.ReadByte()
		kind, isLeaf := certificate.Layouts[evidence.Kind(tag)]
		switch {
		case err != nil:
		case tag == certificate.TagBranch, tag == certificate.TagAnchor:
			err = t.descend(c, tag)
		case isLeaf && kind.Version <= t.version:
			err = t.sendLeaf(ctx, c, evidence.Kind(tag))
			if err == nil && evidence.Kind(tag) != evidence.Narrowed && !t.advance() {
				return nil
			}
		case tag == certificate.TagEnd:
			err = errors.New("a leaf is missing, so the tree does not cover every cut")
		default:
			err = fmt.Errorf("there is no node of kind %d in version %d", tag, t.version)
		}
		if err != nil {
			return err
		}
	}
}

func (t *treeReader) descend(c component, tag byte) error {
	v, err := binary.ReadUvarint(t)
	switch {
	case err != nil:
		return err
	case v >= uint64(len(t.fixed)) || t.fixed[v]:
		return fmt.Errorf("it branches on %d, which is not a free vertex", v)
	case tag == certificate.TagAnchor && len(t.path) > 0:
		return errors.New("it appeals to symmetry below the root, so the tree does not cover every cut")
	case len(c.rows) > 0 && (tag == certificate.TagAnchor) != (v == uint64(c.vertices-1)):
		return errors.New("under constraints the last vertex, and no other, is fixed by symmetry")
	}
	t.push(evidence.Fix{Vertex: int32(v), Sign: 1}, tag == certificate.TagBranch)
	return nil
}

func (t *treeReader) push(f evidence.Fix, hasSibling bool) {
	t.fixed[f.Vertex], t.path, t.waiting = true, append(t.path, f), append(t.waiting, hasSibling)
}

// narrow reads the fixings of a Narrowed, and moves to the node that obeys them.
func (t *treeReader) narrow(c component) (implied []evidence.Fix, err error) {
	count, err := binary.ReadUvarint(t)
	if err == nil && (count == 0 || len(t.path) == 0) {
		return nil, errors.New("it narrows a root, or by no fixing")
	}
	for ; count > 0 && err == nil; count-- {
		var code uint64
		code, err = binary.ReadUvarint(t)
		if err != nil {
			break
		}
		if v := code >> 1; v >= uint64(c.vertices) || t.fixed[v] || len(c.rows) > 0 && v == uint64(c.vertices-1) {
			return nil, fmt.Errorf("it fixes %d, which is not a free vertex", v)
		}
		f := certificate.FixOf(int64(code))
		implied = append(implied, f)
		t.push(f, false)
	}
	return implied, err
}

// advance moves from a leaf to the next node, and reports whether there is one.
func (t *treeReader) advance() bool {
	for last := len(t.path) - 1; last >= 0; last-- {
		if t.waiting[last] {
			t.path[last].Sign, t.waiting[last] = -1, false
			return true
		}
		t.fixed[t.path[last].Vertex], t.path, t.waiting = false, t.path[:last], t.waiting[:last]
	}
	return false
}

func (t *treeReader) sendLeaf(ctx context.Context, c component, kind evidence.Kind) (err error) {
	l := leaf{component: c, path: slices.Clone(t.path), kind: kind}
	if kind == evidence.Narrowed {
		l.implied, err = t.narrow(c)
		if err != nil {
			return err
		}
	}
	if limit := certificate.Layouts[kind].MaxBytes; limit > 0 {
		l.block, err = certificate.ReadBlock(t.Reader, limit)
		if err != nil {
			return err
		}
	}
	if kind == evidence.Contracted {
		if err := t.contract(ctx, l); err != nil {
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

// contract covers the cuts that a Contracted leaf leaves out, by asking for more trees.
func (t *treeReader) contract(ctx context.Context, l leaf) error {
	if len(l.path) > 0 || len(l.rows) > 0 {
		return errors.New("it has a contraction below the root, or under constraints")
	}
	b, err := certificate.ReadBlock(t.Reader, maxSequelBytes(l.graph))
	if err != nil {
		return err
	}
	content, err := t.unpacker.Open(b)
	if err != nil {
		return err
	}
	s, err := parseSequel(slices.Clone(content), l.graph)
	if err != nil {
		return err
	}
	content, err = t.unpacker.Open(l.block)
	if err != nil {
		return err
	}
	children, err := l.children(ctx, content, s, t.components)
	t.components += len(children)
	t.postpone(children)
	return err
}
