package proof

import (
	"context"
	"fmt"
	"strings"

	"golang.org/x/sync/semaphore"
)

const (
	// maxEntries limits the factor of one dual matrix, and of all the large ones being checked
	// at one time. An entry takes 8 to 12 bytes.
	maxEntries = 1 << 27
	// A worker keeps its memory for matrices of up to this many entries.
	keptEntries = 1 << 18
)

// leaf is one leaf of a part's tree, ready to be checked.
type leaf struct {
	part  int
	path  []Fix
	kind  Kind
	block block
}

// place describes a node for an error message.
func place(part int, path []Fix) string {
	const shown = 20
	if len(path) == 0 {
		return fmt.Sprintf("part %d, root", part)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "part %d, node", part)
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

// leafChecker checks leaves on one goroutine.
type leafChecker struct {
	memory *semaphore.Weighted // of maxEntries

	node       nodeGraph
	enumerator enumerator
	unpacker   unpacker
	dual       dual
	matrices   dualChecker
}

// check proves that no cut of part under l weighs more than bound.
func (c *leafChecker) check(ctx context.Context, part graph, l leaf, bound int64) error {
	c.node.build(part, l.path)
	switch l.kind {
	case Dual:
		return c.checkDual(ctx, l.block, bound)
	case Enumerated:
		return c.enumerator.check(&c.node, bound)
	default:
		return c.node.checkTrivial(bound)
	}
}

func (c *leafChecker) checkDual(ctx context.Context, b block, bound int64) error {
	content, err := c.unpacker.open(b)
	if err != nil {
		return err
	}
	if err := c.dual.parse(content, c.node.size); err != nil {
		return err
	}
	if err := c.matrices.prepare(ctx, &c.node, &c.dual); err != nil {
		return err
	}
	entries := int64(c.matrices.entries)
	if entries > keptEntries {
		if err := c.memory.Acquire(ctx, entries); err != nil {
			return err
		}
		defer func() {
			c.matrices = dualChecker{}
			c.memory.Release(entries)
		}()
	}
	return c.matrices.check(ctx, bound)
}
