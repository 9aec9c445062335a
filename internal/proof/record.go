package proof

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
)

// Kind says how a node was bounded. The numbers are the leaf tags of a certificate.
type Kind uint8

// The kinds of Record.
const (
	// Dual bounds the node by a positive semidefinite matrix.
	Dual Kind = 0
	// Enumerated bounds a node of at most MaxEnumerated free vertices by trying every cut.
	Enumerated Kind = 1
	// Trivial bounds the node by the cut among its fixed vertices plus the positive weights
	// of the edges that have a free end.
	Trivial Kind = 2
	// Packed bounds the node by a packing of frustrated cycles.
	Packed Kind = 5
	// Eliminated bounds the node by dynamic programming along an order of its indices.
	Eliminated Kind = 6
	// Contracted, which only a root may be, bounds just the cuts that disobey one
	// of its merges. A Contraction of the Claim covers the others.
	Contracted Kind = 7
	// Narrowed, which a root may not be, is a Dual that bounds just the cuts that disobey one of
	// its Implied fixings. Records whose paths go on with all of them cover the others.
	Narrowed Kind = 8
)

// MaxEnumerated is the most free vertices that an Enumerated node may have. A root may have one
// more, which symmetry fixes.
const MaxEnumerated = 16

// Fix puts a vertex of a component on one side: Sign is +1 or −1.
type Fix = model.Fix

// Inequality says (bᵀx)² ≥ 1. Term ±(i+1) adds ±1 to b_i, where i is an index of the node's
// graph. There is an odd number of terms, below 2¹⁶, and they may repeat.
type Inequality struct {
	Multiplier float64
	Terms      []int32
}

// Cycle is a closed walk through indices of the node's graph: the last is joined to the first.
// Its edges have nonzero merged weights, and an odd number of them are positive.
type Cycle struct {
	Multiplier int64 // not negative
	Vertices   []int32
}

// Packing is a list of cycles whose multipliers are in units of 2^−Shift.
type Packing struct {
	Shift  int // from 0 to MaxShift
	Cycles []Cycle
}

// MaxShift is the largest Shift of a Packing.
const MaxShift = 62

// Contraction says what became of a component after its last Contracted record.
type Contraction struct {
	Component int
	// Steps presolve the contracted graph. As in a Claim, none leave it as the one component.
	Steps []byte
	// The components that are left have the numbers First to First+Count−1.
	First, Count int
}

// Record says that no cut of a component that obeys Path weighs more than Bound.
type Record struct {
	// Part is the number of the component.
	Part int
	// Path is empty at the root. Its first Fix is the anchor, at +1 by symmetry, and the
	// paths of siblings differ in the last sign.
	Path []Fix
	// Bound is an integer.
	Bound float64
	Kind  Kind
	// Diagonal and Inequalities belong to a Dual. One without a Diagonal counts as Trivial.
	Diagonal     []float64
	Inequalities []Inequality
	// Products belong to a Dual of a component with rows.
	Products []Product
	// Implied belongs to a Narrowed, and has only vertices that are free at the node.
	Implied []Fix
	// Packing belongs to a Packed or a Contracted.
	Packing Packing
	// Order belongs to an Eliminated, and lists each index of the node's graph once.
	Order []int32
	// Merges belong to a Contracted, and are edges of the component.
	Merges []model.Merge
	// Penalty, if positive, says that a Contracted has the fields of a Dual instead of a
	// Packing. They bound the graph in which a cut gains that for each merge that it disobeys.
	Penalty int64
	// Lattice says that Bound was rounded down further than to an integer, by the lattice of
	// the node's cut values.
	Lattice bool
}

// Encoder turns records into bytes. The zero value is ready to use, by one goroutine at a time.
type Encoder struct {
	packer packer
	dual   dualWriter
	body   []byte
}

// simplify restates r in the terms of version 1 where they say the same.
func (r *Record) simplify() {
	switch {
	case r.Kind == Dual && r.Diagonal == nil, r.Kind == Packed && len(r.Packing.Cycles)+len(r.Path) == 0:
		r.Kind = Trivial
	case r.Kind == Eliminated && len(r.Order) <= MaxEnumerated+1:
		r.Kind = Enumerated
	case r.Kind == Contracted && len(r.Merges) == 0:
		r.Bound = math.Inf(-1) // no cut disobeys
	}
	r.Lattice = r.Lattice && r.Kind != Enumerated // the weight of a cut is on the lattice
}

// needsNewer reports whether r needs version 2 whatever its kind.
func (r *Record) needsNewer() bool {
	return r.Lattice || slices.ContainsFunc(r.Inequalities, func(q Inequality) bool { return len(q.Terms) > maxOldTerms })
}

// newerFlag is added to the kind of an encoded record that needsNewer.
const newerFlag = 0x80

// Encode returns r as new, compressed, self-contained bytes for Journal.Append.
func (e *Encoder) Encode(r Record) []byte {
	r.simplify()
	b := append(e.body[:0], byte(r.Kind))
	if r.needsNewer() {
		b[0] |= newerFlag
	}
	b = binary.AppendUvarint(b, uint64(r.Part))
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(r.Bound))
	b = appendFixes(b, r.Path)
	if r.Kind == Narrowed {
		b = appendFixes(b, r.Implied)
	}
	if write := leafKinds[r.Kind].write; write != nil {
		b = e.packer.appendBlock(b, write(e, &r)...)
	}
	e.body = b
	out := make([]byte, 0, binary.MaxVarintLen64+len(b))
	return append(binary.AppendUvarint(out, uint64(len(b))), b...)
}

func appendFix(b []byte, f Fix) []byte {
	code := uint64(f.Vertex) << 1
	if f.Sign < 0 {
		code |= 1
	}
	return binary.AppendUvarint(b, code)
}

func appendFixes(b []byte, fixes []Fix) []byte {
	b = binary.AppendUvarint(b, uint64(len(fixes)))
	for _, f := range fixes {
		b = appendFix(b, f)
	}
	return b
}

func readFixes(c *cursor, fixes []Fix) []Fix {
	for range c.count(len(c.data)) {
		fixes = append(fixes, fixOf(c.unsigned(math.MaxInt32)))
	}
	return fixes
}

func fixOf(code int64) Fix { return Fix{Vertex: int32(code >> 1), Sign: int8(1 - 2*(code&1))} }

var errBadRecord = errors.New("malformed proof record")

// CheckRecords reports whether data has the outline of encoded records laid end to end, as
// Journal.Append demands. Only Verify can tell whether they are true.
func CheckRecords(data []byte) error {
	c := cursor{data: data}
	var r Record
	for len(c.data) > 0 {
		if _, err := parseRecord(c.field(), &r); err != nil {
			return err
		}
	}
	return nil
}

// parseRecord reads a record that has lost its length prefix into r, and returns what follows
// its tag in a certificate.
func parseRecord(body []byte, r *Record) (block []byte, err error) {
	c := cursor{data: body}
	tag := c.byte()
	r.Kind = Kind(tag &^ newerFlag)
	r.Part = c.count(math.MaxInt32)
	r.Bound = c.float()
	r.Path, r.Implied = readFixes(&c, r.Path[:0]), r.Implied[:0]
	block = c.data
	if r.Kind == Narrowed {
		r.Implied = readFixes(&c, r.Implied)
	}
	kind, known := leafKinds[r.Kind]
	if kind.maxBytes > 0 {
		c.skipBlock()
	}
	if !c.done() || !known || r.Kind == Contracted && len(r.Path) > 0 || r.Kind == Narrowed && min(len(r.Path), len(r.Implied)) == 0 {
		return nil, errBadRecord
	}
	return block, nil
}
