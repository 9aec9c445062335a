package proof

import (
	"context"
	"fmt"
	"math/big"

	"golang.org/x/sync/semaphore"
)

// maxEntries limits the factor of one dual matrix, and the tables of all the large leaves being
// checked at one time. An entry takes about 8 bytes.
const maxEntries = 1 << 27

// A leafKind is all that the journal, the assembler and the checker know of a Kind. A new kind
// needs a number, its fields in Record, an entry in leafKinds and a section in the specification.
type leafKind struct {
	version byte // of the first format that has it
	// maxBytes limits the content of its block, which write lays out in sections that compress
	// well apart. Both are zero if it has no block.
	maxBytes int
	write    func(*Encoder, *Record) [][]byte
	// bound returns an integer that no cut of the checker's node exceeds.
	bound func(c *leafChecker, ctx context.Context, content []byte) (int64, error)
	says  string // introduces that integer in an error
}

var leafKinds = map[Kind]leafKind{
	Trivial:    {version: 1, bound: (*leafChecker).trivial, says: "the trivial bound is"},
	Enumerated: {version: 1, bound: (*leafChecker).enumerated, says: "a cut there weighs"},
	Dual:       {1, maxDualBytes, (*Encoder).dualSections, (*leafChecker).dualBound, "the dual values prove a bound of"},
	Packed:     {2, maxPackingBytes, (*Encoder).packingSections, (*leafChecker).packed, "the cycles prove a bound of"},
	Eliminated: {2, maxOrderBytes, (*Encoder).orderSections, (*leafChecker).eliminated, "a cut there weighs"},
	Contracted: {2, maxPackingBytes, (*Encoder).contractionSections, (*leafChecker).contracted, "a cut that disobeys a merge may weigh"},
	Narrowed:   {2, maxDualBytes, (*Encoder).dualSections, (*leafChecker).narrowed, "a cut that disobeys a fixing may weigh"},
}

// A component is a graph that has a tree of its own, and the bound that the tree must prove.
type component struct {
	graph
	rows   []row // the tree is about only the cuts that obey them
	number int
	bound  int64
	depth  int // the number of contractions above it
}

// leaf is one leaf of a component's tree, ready to be checked.
type leaf struct {
	component
	path    []Fix
	kind    Kind
	block   block
	implied []Fix // of a Narrowed
}

// leafChecker checks leaves on one goroutine.
type leafChecker struct {
	version byte
	memory  *semaphore.Weighted // of maxEntries

	node       nodeGraph
	rows       []row // of its component
	implied    []Fix // of its leaf
	propagator propagator
	lister     lister
	enumerator enumerator
	unpacker   unpacker
	dual       dual
	matrices   dualChecker
}

// check proves that no cut under l weighs more than the bound of its component.
func (c *leafChecker) check(ctx context.Context, l leaf) error {
	if feasible, err := c.enter(ctx, l.component, l.path); !feasible {
		return err
	}
	content, err := c.unpacker.open(l.block)
	if err != nil {
		return err
	}
	kind := leafKinds[l.kind]
	c.implied = l.implied
	proven, err := kind.bound(c, ctx, content)
	if err != nil {
		return err
	}
	if proven > l.bound && (c.version < latticeVersion || c.node.lattice().floor(proven) > l.bound) {
		return fmt.Errorf("%s %d, above the claimed %d", kind.says, proven, l.bound)
	}
	return nil
}

// enter builds the node at a path, unless the rows leave no solution there.
func (c *leafChecker) enter(ctx context.Context, of component, path []Fix) (feasible bool, err error) {
	c.rows = of.rows
	if len(c.rows) > 0 {
		path, err = c.propagator.close(ctx, of, path)
		if path == nil {
			return false, err
		}
	}
	c.node.build(of.graph, path)
	return true, nil
}

// beyond is so far from any cut or claimed bound that a step of the lattice does not matter.
const beyond = 1 << 62

// floorShifted returns ⌊x/2^shift⌋, kept within ±beyond.
func floorShifted(x *big.Int, shift uint) int64 {
	x = new(big.Int).Rsh(x, shift)
	if x.CmpAbs(big.NewInt(beyond)) > 0 {
		return int64(x.Sign()) * beyond
	}
	return x.Int64()
}
