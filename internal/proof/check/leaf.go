package check

import (
	"context"
	"fmt"
	"math/big"

	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// maxEntries limits the factor of one dual matrix, and the tables of all the large leaves being
// checked at one time. An entry takes about 8 bytes.
const maxEntries = 1 << 27

// A leafRule says how a kind of leaf is checked.
type leafRule struct {
	// bound returns an integer that no cut of the checker's node exceeds.
	bound func(c *leafChecker, ctx context.Context, content []byte) (int64, error)
	says  string // introduces that integer in an error
}

var leafRules = map[evidence.Kind]leafRule{
	evidence.Trivial:    {(*leafChecker).trivial, "the trivial bound is"},
	evidence.Enumerated: {(*leafChecker).enumerated, "a cut there weighs"},
	evidence.Dual:       {(*leafChecker).dualBound, "the dual values prove a bound of"},
	evidence.Packed:     {(*leafChecker).packed, "the cycles prove a bound of"},
	evidence.Eliminated: {(*leafChecker).eliminated, "a cut there weighs"},
	evidence.Contracted: {(*leafChecker).contracted, "a cut that disobeys a merge may weigh"},
	evidence.Narrowed:   {(*leafChecker).narrowed, "a cut that disobeys a fixing may weigh"},
	evidence.Decomposed: {(*leafChecker).decomposed, "a cut there weighs"},
	evidence.Searched:   {(*leafChecker).searched, "the moves prove a bound of"},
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
	path    []evidence.Fix
	kind    evidence.Kind
	block   certificate.Block
	implied []evidence.Fix // of a Narrowed
}

// leafChecker checks leaves on one goroutine.
type leafChecker struct {
	version byte
	memory  *semaphore.Weighted // of maxEntries

	node       nodeGraph
	graph      graph // of its component
	rows       []row // of its component
	leaf       leaf
	restated   *restatement // for the last searched leaf
	propagator propagator
	lister     lister
	unpacker   certificate.Unpacker
	dual       dual
	matrices   dualChecker
}

// check proves that no cut under l weighs more than the bound of its component.
func (c *leafChecker) check(ctx context.Context, l leaf) error {
	if feasible, err := c.enter(ctx, l.component, l.path); !feasible {
		return err
	}
	content, err := c.unpacker.Open(l.block)
	if err != nil {
		return err
	}
	rule := leafRules[l.kind]
	c.leaf = l
	proven, err := rule.bound(c, ctx, content)
	if err != nil {
		return err
	}
	if proven > l.bound && (c.version < latticeVersion || c.node.lattice().floor(proven) > l.bound) {
		return fmt.Errorf("%s %d, above the claimed %d", rule.says, proven, l.bound)
	}
	return nil
}

// enter builds the node at a path, unless the rows leave no solution there.
func (c *leafChecker) enter(ctx context.Context, of component, path []evidence.Fix) (feasible bool, err error) {
	c.graph, c.rows = of.graph, of.rows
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
