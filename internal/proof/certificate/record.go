package certificate

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// Encoder turns records into bytes. The zero value is ready to use, by one goroutine at a time.
type Encoder struct {
	packer Packer
	dual   dualWriter
	body   []byte
}

// simplify restates r in the terms of version 1 where they say the same.
func simplify(r *evidence.Record) {
	switch {
	case r.Kind == evidence.Dual && r.Diagonal == nil, r.Kind == evidence.Packed && len(r.Packing.Cycles)+len(r.Path) == 0:
		r.Kind = evidence.Trivial
	case r.Kind == evidence.Eliminated && len(r.Order) <= evidence.MaxEnumerated+1:
		r.Kind = evidence.Enumerated
	case r.Kind == evidence.Contracted && len(r.Merges) == 0:
		r.Bound = math.Inf(-1) // no cut disobeys
	}
}

// kindMask drops the top bit of a record's kind, which older journals may have set.
const kindMask = 0x7f

// Encode returns r as new, compressed, self-contained bytes for Journal.Append.
func (e *Encoder) Encode(r evidence.Record) []byte {
	simplify(&r)
	b := append(e.body[:0], byte(r.Kind))
	b = binary.AppendUvarint(b, uint64(r.Part))
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(r.Bound))
	b = AppendFixes(b, r.Path)
	if r.Kind == evidence.Narrowed {
		b = AppendFixes(b, r.Implied)
	}
	if write := Layouts[r.Kind].Write; write != nil {
		b = e.packer.AppendBlock(b, write(e, &r)...)
	}
	e.body = b
	out := make([]byte, 0, binary.MaxVarintLen64+len(b))
	return append(binary.AppendUvarint(out, uint64(len(b))), b...)
}

// AppendFixes appends a count and as many fixings.
func AppendFixes(b []byte, fixes []evidence.Fix) []byte {
	b = binary.AppendUvarint(b, uint64(len(fixes)))
	for _, f := range fixes {
		b = appendCode(b, f.Vertex, f.Sign < 0)
	}
	return b
}

func readFixes(c *wire.Reader, fixes []evidence.Fix) []evidence.Fix {
	for range c.Count(1) {
		fixes = append(fixes, FixOf(c.Natural(math.MaxInt32)))
	}
	return fixes
}

// FixOf decodes a fixing: twice its vertex, plus 1 if its sign is −1.
func FixOf(code int64) evidence.Fix {
	return evidence.Fix{Vertex: int32(code >> 1), Sign: int8(1 - 2*(code&1))}
}

var errBadRecord = errors.New("malformed proof record")

// CheckRecords reports whether data has the outline of encoded records laid end to end, as
// Journal.Append demands. Only Verify can tell whether they are true.
func CheckRecords(data []byte) error {
	c := wire.NewReader(data)
	var r evidence.Record
	for len(c.Rest()) > 0 {
		if _, err := parseRecord(c.Bytes(), &r); err != nil {
			return err
		}
	}
	return nil
}

// parseRecord reads a record that has lost its length prefix into r, and returns what follows
// its tag in a certificate.
func parseRecord(body []byte, r *evidence.Record) (block []byte, err error) {
	c := wire.NewReader(body)
	tag := c.Byte()
	r.Kind = evidence.Kind(tag & kindMask)
	r.Part = c.UpTo(math.MaxInt32)
	r.Bound = c.Float()
	r.Path, r.Implied = readFixes(c, r.Path[:0]), r.Implied[:0]
	block = c.Rest()
	if r.Kind == evidence.Narrowed {
		r.Implied = readFixes(c, r.Implied)
	}
	kind, known := Layouts[r.Kind]
	if kind.MaxBytes > 0 {
		skipBlock(c)
	}
	if c.End() != nil || !known || r.Kind == evidence.Contracted && len(r.Path) > 0 || r.Kind == evidence.Narrowed && min(len(r.Path), len(r.Implied)) == 0 {
		return nil, errBadRecord
	}
	return block, nil
}
