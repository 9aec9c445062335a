package certificate

import "github.com/maxcut/maxcut/internal/proof/evidence"

// A tree is stored in preorder. A leaf's tag is its Kind; the others are followed by a vertex.
const (
	TagBranch = 3 // then the trees with that vertex at +1 and at −1
	TagAnchor = 4 // then the tree with that vertex at +1; only where nothing is fixed
	TagEnd    = 0xff
)

// Limits of the format.
const (
	// MaxTotalWeight limits the sum of the magnitudes of the weights, in units.
	MaxTotalWeight = 1 << 51
	// MaxBound is above any cut of a graph within that limit.
	MaxBound = 1 << 52
	// MaxDualBytes limits the content of a Dual's block, and maxOrderBytes that of an Eliminated or a Decomposed.
	MaxDualBytes, maxOrderBytes = 1 << 26, 1 << 26
	// A step of a walk takes a byte at least, so the loads of a packing stay below 2^91.
	maxPackingBytes = 1 << 28
)

// A Layout says how a kind of leaf is stored.
type Layout struct {
	Version byte // of the first format that has it
	// MaxBytes limits the content of its block, which Write lays out in sections that compress
	// well apart. Both are zero if it has no block.
	MaxBytes int
	Write    func(*Encoder, *evidence.Record) [][]byte
}

// Layouts has every kind of leaf. A new kind also needs a number and fields in package evidence,
// a rule in package check and a section in the specification.
var Layouts = map[evidence.Kind]Layout{
	evidence.Trivial:    {Version: 1},
	evidence.Enumerated: {Version: 1},
	evidence.Dual:       {1, MaxDualBytes, (*Encoder).dualSections},
	evidence.Packed:     {2, maxPackingBytes, (*Encoder).packingSections},
	evidence.Eliminated: {2, maxOrderBytes, (*Encoder).orderSections},
	evidence.Contracted: {2, maxPackingBytes, (*Encoder).contractionSections},
	evidence.Narrowed:   {2, MaxDualBytes, (*Encoder).dualSections},
	evidence.Decomposed: {3, maxOrderBytes, (*Encoder).clusterSections},
	evidence.Searched:   {3, maxPackingBytes, func(_ *Encoder, r *evidence.Record) [][]byte { return r.Moves }},
}
