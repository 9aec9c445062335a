package proof

import (
	"encoding/binary"
	"errors"
	"math"
)

// Encoder turns records into bytes. The zero value is ready to use, by one goroutine at a time.
type Encoder struct {
	packer packer
	dual   dualWriter
	body   []byte
}

// simplify restates r in the terms of version 1 where they say the same.
func simplify(r *Record) {
	switch {
	case r.Kind == Dual && r.Diagonal == nil, r.Kind == Packed && len(r.Packing.Cycles)+len(r.Path) == 0:
		r.Kind = Trivial
	case r.Kind == Eliminated && len(r.Order) <= MaxEnumerated+1:
		r.Kind = Enumerated
	case r.Kind == Contracted && len(r.Merges) == 0:
		r.Bound = math.Inf(-1) // no cut disobeys
	}
}

// kindMask drops the top bit of a record's kind, which older journals may have set.
const kindMask = 0x7f

// Encode returns r as new, compressed, self-contained bytes for Journal.Append.
func (e *Encoder) Encode(r Record) []byte {
	simplify(&r)
	b := append(e.body[:0], byte(r.Kind))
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
	r.Kind = Kind(tag & kindMask)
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
