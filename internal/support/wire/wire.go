// Package wire encodes the values that checkpoints, certificates and the messages
// of a distributed search are made of. docs/checkpoints.md has the encodings.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
)

// A Writer appends values to Data.
type Writer struct{ Data []byte }

func (w *Writer) Uint(x uint64) { w.Data = binary.AppendUvarint(w.Data, x) }
func (w *Writer) Int(x int64)   { w.Data = binary.AppendVarint(w.Data, x) }
func (w *Writer) Count(n int)   { w.Uint(uint64(n)) }

func (w *Writer) Flag(b bool) {
	w.Data = append(w.Data, 0)
	if b {
		w.Data[len(w.Data)-1] = 1
	}
}

func (w *Writer) Float(x float64) {
	w.Data = binary.LittleEndian.AppendUint64(w.Data, math.Float64bits(x))
}

func (w *Writer) Bytes(b []byte) {
	w.Count(len(b))
	w.Data = append(w.Data, b...)
}

func (w *Writer) Bits(side []bool) {
	w.Count(len(side))
	w.RawBits(side)
}

// RawBits is Bits without the count.
func (w *Writer) RawBits(side []bool) {
	packed := make([]byte, (len(side)+7)/8)
	for i, b := range side {
		if b {
			packed[i/8] |= 1 << (i % 8)
		}
	}
	w.Data = append(w.Data, packed...)
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Sealed returns the data followed by its checksum.
func (w *Writer) Sealed() []byte {
	return binary.LittleEndian.AppendUint32(w.Data, crc32.Checksum(w.Data, castagnoli))
}

// Unseal checks and removes the checksum.
func Unseal(data []byte) (body []byte, ok bool) {
	end := len(data) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(data[end:]) != crc32.Checksum(data[:end], castagnoli) {
		return nil, false
	}
	return data[:end], true
}

// A Reader decodes what a Writer encodes. After the first error it yields zeros,
// and it never allocates more than a small multiple of the data's size.
type Reader struct {
	data []byte
	err  error
}

// NewReader returns a reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Err returns the first error so far.
func (r *Reader) Err() error { return r.err }

// Rest returns what has not been read yet.
func (r *Reader) Rest() []byte { return r.data }

var errRange = errors.New("it has a number that is out of range")

var errShort = errors.New("it ends too soon")

func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.data, r.err = nil, err
	}
}

// End returns the first error, or an error if data is left.
func (r *Reader) End() error {
	if len(r.data) > 0 {
		r.Fail(errors.New("it has data after its end"))
	}
	return r.err
}

func (r *Reader) Raw(n int) []byte {
	if n < 0 || n > len(r.data) {
		r.Fail(errShort)
		return nil
	}
	b := r.data[:n:n]
	r.data = r.data[n:]
	return b
}

func (r *Reader) Byte() byte {
	if b := r.Raw(1); b != nil {
		return b[0]
	}
	return 0
}

// Uint reads a number of at most limit.
func (r *Reader) Uint(limit uint64) uint64 {
	x, n := binary.Uvarint(r.data)
	switch {
	case n <= 0:
		r.Fail(errShort)
	case x > limit:
		r.Fail(fmt.Errorf("it has the number %d where %d is the most there can be", x, limit))
	default:
		r.data = r.data[n:]
		return x
	}
	return 0
}

func (r *Reader) Int() int64 {
	x, n := binary.Varint(r.data)
	if n <= 0 {
		r.Fail(errShort)
		return 0
	}
	r.data = r.data[n:]
	return x
}

// Natural reads a number from 0 to limit. It fails if the limit is negative.
func (r *Reader) Natural(limit int64) int64 {
	if limit < 0 {
		r.Fail(errRange)
	}
	return int64(r.Uint(uint64(limit)))
}

// UpTo is Natural for an int.
func (r *Reader) UpTo(limit int) int { return int(r.Natural(int64(limit))) }

// Signed is Int for a magnitude of at most limit.
func (r *Reader) Signed(limit int64) int64 {
	x := r.Int()
	if x < -limit || x > limit {
		r.Fail(errRange)
		return 0
	}
	return x
}

// Size reads a counter, a duration or the like, with room left to add to it.
func (r *Reader) Size() int64 { return int64(r.Uint(math.MaxInt64 / 2)) }

func (r *Reader) Index() int { return int(r.Uint(math.MaxInt32)) }

// Count reads the length of a list whose items take at least so many bytes each.
func (r *Reader) Count(itemBytes int) int { return int(r.Uint(uint64(len(r.data) / itemBytes))) }

func (r *Reader) Flag() bool { return r.Uint(1) == 1 }

func (r *Reader) Bytes() []byte { return r.Raw(r.Count(1)) }

func (r *Reader) Float() float64 {
	b := r.Raw(8)
	if b == nil {
		return 0
	}
	x := math.Float64frombits(binary.LittleEndian.Uint64(b))
	if math.IsNaN(x) {
		r.Fail(errors.New("it has a NaN"))
		return 0
	}
	return x
}

func (r *Reader) Bits() []bool { return r.RawBits(r.Index()) }

// RawBits is Bits for a known count.
func (r *Reader) RawBits(n int) []bool {
	packed := r.Raw((n + 7) / 8)
	if r.err != nil {
		return nil
	}
	side := make([]bool, n)
	for i := range side {
		side[i] = packed[i/8]>>(i%8)&1 == 1
	}
	return side
}
