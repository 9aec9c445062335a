package search

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/proof"
)

// writer encodes the values that checkpoints and messages are made of.
type writer struct{ data []byte }

func (w *writer) uint(x uint64) { w.data = binary.AppendUvarint(w.data, x) }
func (w *writer) int(x int64)   { w.data = binary.AppendVarint(w.data, x) }
func (w *writer) count(n int)   { w.uint(uint64(n)) }

func (w *writer) flag(b bool) {
	w.data = append(w.data, 0)
	if b {
		w.data[len(w.data)-1] = 1
	}
}

func (w *writer) float(x float64) {
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(x))
}

func (w *writer) bytes(b []byte) {
	w.count(len(b))
	w.data = append(w.data, b...)
}

func (w *writer) bits(side []bool) {
	w.count(len(side))
	packed := make([]byte, (len(side)+7)/8)
	for i, b := range side {
		if b {
			packed[i/8] |= 1 << (i % 8)
		}
	}
	w.data = append(w.data, packed...)
}

func (w *writer) subtree(s subtree) {
	w.float(s.bound)
	w.count(len(s.path))
	for _, fix := range s.path {
		code := uint64(fix.Vertex) << 1
		if fix.Sign < 0 {
			code++
		}
		w.uint(code)
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// sealed returns the data followed by its checksum.
func (w *writer) sealed() []byte {
	return binary.LittleEndian.AppendUint32(w.data, crc32.Checksum(w.data, castagnoli))
}

// unseal checks and removes the checksum.
func unseal(data []byte) (body []byte, ok bool) {
	end := len(data) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(data[end:]) != crc32.Checksum(data[:end], castagnoli) {
		return nil, false
	}
	return data[:end], true
}

// reader decodes what writer encodes. After the first error it yields zeros,
// and it never allocates more than a small multiple of the data's size.
type reader struct {
	data []byte
	err  error
}

var errShort = errors.New("it ends too soon")

func (r *reader) fail(err error) {
	if r.err == nil {
		r.data, r.err = nil, err
	}
}

// end returns the first error, or an error if data is left.
func (r *reader) end() error {
	if len(r.data) > 0 {
		r.fail(errors.New("it has data after its end"))
	}
	return r.err
}

func (r *reader) raw(n int) []byte {
	if n > len(r.data) {
		r.fail(errShort)
		return nil
	}
	b := r.data[:n:n]
	r.data = r.data[n:]
	return b
}

// uint reads a number of at most limit.
func (r *reader) uint(limit uint64) uint64 {
	x, n := binary.Uvarint(r.data)
	switch {
	case n <= 0:
		r.fail(errShort)
	case x > limit:
		r.fail(fmt.Errorf("it has the number %d where %d is the most there can be", x, limit))
	default:
		r.data = r.data[n:]
		return x
	}
	return 0
}

func (r *reader) int() int64 {
	x, n := binary.Varint(r.data)
	if n <= 0 {
		r.fail(errShort)
		return 0
	}
	r.data = r.data[n:]
	return x
}

// size reads a counter, a duration or the like, with room left to add to it.
func (r *reader) size() int64 { return int64(r.uint(math.MaxInt64 / 2)) }

func (r *reader) index() int { return int(r.uint(math.MaxInt32)) }

// count reads the length of a list whose items take at least so many bytes each.
func (r *reader) count(itemBytes int) int { return int(r.uint(uint64(len(r.data) / itemBytes))) }

func (r *reader) flag() bool { return r.uint(1) == 1 }

func (r *reader) bytes() []byte { return r.raw(r.count(1)) }

func (r *reader) float() float64 {
	b := r.raw(8)
	if b == nil {
		return 0
	}
	x := math.Float64frombits(binary.LittleEndian.Uint64(b))
	if math.IsNaN(x) {
		r.fail(errors.New("it has a NaN"))
		return 0
	}
	return x
}

func (r *reader) bits() []bool {
	n := r.index()
	packed := r.raw((n + 7) / 8)
	if r.err != nil {
		return nil
	}
	side := make([]bool, n)
	for i := range side {
		side[i] = packed[i/8]>>(i%8)&1 == 1
	}
	return side
}

// subtreeBytes is the least size of a subtree.
const subtreeBytes = 9

func (r *reader) subtree() subtree {
	s := subtree{bound: r.float()}
	s.path = make([]proof.Fix, r.count(1))
	for i := range s.path {
		code := r.uint(math.MaxUint32)
		s.path[i] = proof.Fix{Vertex: int32(code >> 1), Sign: 1 - 2*int8(code&1)}
	}
	return s
}

// checkRemains makes sure that some open subtrees and the bound of the closed
// ones can be what is left of a subtree of a part with that many vertices.
func checkRemains(of subtree, vertices int, open []subtree, closed float64) error {
	if closed != math.Floor(closed) || closed < 0 || closed > max(of.bound, 0) {
		return fmt.Errorf("it has an impossible bound, %v", closed)
	}
	var fixed []int32
	for _, s := range open {
		if s.bound > of.bound || math.IsInf(s.bound, 0) {
			return fmt.Errorf("it has an impossible bound, %v", s.bound)
		}
		if sharedPrefix(s.path, of.path) < len(of.path) {
			return errors.New("it has a node from elsewhere in the tree")
		}
		if len(s.path) == 0 {
			continue
		}
		fixed = fixed[:0]
		for _, fix := range s.path {
			fixed = append(fixed, fix.Vertex)
		}
		slices.Sort(fixed)
		if s.path[0].Sign < 0 || int(slices.Max(fixed)) >= vertices || len(slices.Compact(fixed)) < len(s.path) {
			return errors.New("it has a node with an impossible path")
		}
	}
	return checkDisjoint(open)
}
