package oracle

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// A marshalled warm start of version 3 is that byte and then, as package wire encodes them: the
// exponent, the mass, the bytes of the point, and the multipliers of the rows.
//
// The point is a warm start of version 1 or 2, and little-endian:
//
//	byte     version
//	uint32   vertices, rank, inequalities
//	float32  the penalty and the barrier of the sparse form or zeros, only in version 2
//	int8     the sign of each vertex
//	float32  the dual diagonal at each index of the node
//	int16    rank numbers for each index
//	then for each inequality: float32 multiplier, byte size, and that many uint16 terms
//	uint32   long inequalities, only in version 2
//	then for each of those: float32 multiplier, and an int16 coefficient for each index
//
// The lowest version is written that says the same.
const (
	warmVersion = 3
	pointHeader = 13
	maxWarmRank = 4096
)

var errWarmStart = errors.New("relax: the data is not a whole warm start")

// MarshalBinary encodes s, to send to another process or to store. It never fails.
func (s *WarmStart) MarshalBinary() ([]byte, error) {
	if s.mass == 0 && s.rows.Size() == 0 {
		return s.encodePoint(), nil
	}
	w := wire.Writer{Data: []byte{warmVersion}}
	w.Int(int64(s.exponent))
	w.Float(s.mass)
	w.Bytes(s.encodePoint())
	s.rows.Encode(&w)
	return w.Data, nil
}

func (s *WarmStart) encodePoint() []byte {
	le := binary.LittleEndian
	data := append(make([]byte, 0, s.Size()), 1)
	for _, count := range []int{len(s.signs), s.rank, len(s.inequalities)} {
		data = le.AppendUint32(data, uint32(count))
	}
	if s.penalty > 0 || len(s.long) > 0 {
		data[0] = 2
		data = le.AppendUint32(le.AppendUint32(data, math.Float32bits(s.penalty)), math.Float32bits(s.barrier))
	}
	for _, sign := range s.signs {
		data = append(data, byte(sign))
	}
	for _, y := range s.diagonal {
		data = le.AppendUint32(data, math.Float32bits(y))
	}
	for _, x := range s.vectors {
		data = le.AppendUint16(data, uint16(x))
	}
	for c := range s.inequalities {
		q := &s.inequalities[c]
		data = append(le.AppendUint32(data, math.Float32bits(q.Lambda)), byte(q.Size))
		for _, t := range q.Terms() {
			data = le.AppendUint16(data, uint16(t))
		}
	}
	if data[0] > 1 {
		data = le.AppendUint32(data, uint32(len(s.long)))
	}
	for _, q := range s.long {
		data = le.AppendUint32(data, math.Float32bits(q.Lambda))
		for _, b := range q.B {
			data = le.AppendUint16(data, uint16(b))
		}
	}
	return data
}

// UnmarshalBinary decodes what MarshalBinary wrote. It checks the data, and leaves s alone on an error.
func (s *WarmStart) UnmarshalBinary(data []byte) error {
	switch {
	case len(data) == 0:
		return errWarmStart
	case data[0] < 1 || data[0] > warmVersion:
		return fmt.Errorf("relax: the warm start has format version %d, and this release reads versions 1 to %d", data[0], warmVersion)
	case data[0] < warmVersion:
		return s.decodePoint(data)
	}
	var t WarmStart
	r := wire.NewReader(data[1:])
	exponent, mass := int(r.Int()), r.Float()
	if t.decodePoint(r.Bytes()) != nil {
		return errWarmStart
	}
	t.exponent, t.mass, t.rows = exponent, mass, rlt.DecodeMultipliers(r)
	if r.End() != nil {
		return errWarmStart
	}
	*s = t
	return nil
}

func (s *WarmStart) decodePoint(data []byte) error {
	le := binary.LittleEndian
	if len(data) < pointHeader || data[0] < 1 || data[0] > 2 {
		return errWarmStart
	}
	vertices, rank, count := uint64(le.Uint32(data[1:])), uint64(le.Uint32(data[5:])), le.Uint32(data[9:])
	version := data[0]
	data = data[pointHeader:]
	if vertices+8*uint64(version-1) > uint64(len(data)) || rank == 0 || rank > maxWarmRank {
		return errWarmStart
	}
	t := WarmStart{signs: make([]int8, vertices), rank: int(rank)}
	if version > 1 {
		t.penalty, t.barrier = math.Float32frombits(le.Uint32(data)), math.Float32frombits(le.Uint32(data[4:]))
		data = data[8:]
		if !(t.penalty >= 0 && t.barrier >= 0) {
			return errWarmStart
		}
	}
	for v := range t.signs {
		t.signs[v] = int8(data[v])
		if t.signs[v] < -1 || t.signs[v] > 1 {
			return errWarmStart
		}
	}
	order := model.Number(make([]int32, vertices), t.signs)
	data = data[vertices:]
	if uint64(order)*(4+2*rank)+11*uint64(count) > uint64(len(data)) {
		return errWarmStart
	}
	t.diagonal, t.vectors = make([]float32, order), make([]int16, order*t.rank)
	for i := range t.diagonal {
		t.diagonal[i], data = math.Float32frombits(le.Uint32(data)), data[4:]
	}
	for i := range t.vectors {
		t.vectors[i], data = int16(le.Uint16(data)), data[2:]
	}
	t.inequalities = make([]inequality.Inequality, count)
	for c := range t.inequalities {
		var ok bool
		data, ok = decodeInequality(&t.inequalities[c], data, order)
		if !ok {
			return errWarmStart
		}
	}
	if version > 1 && !t.decodeLong(data, order) || version == 1 && len(data) > 0 {
		return errWarmStart
	}
	*s = t
	return nil
}

// decodeLong reads the end of the data.
func (s *WarmStart) decodeLong(data []byte, order int) bool {
	le, size := binary.LittleEndian, 4+2*order
	if len(data) < 4 || uint64(len(data)-4) != uint64(le.Uint32(data))*uint64(size) {
		return false
	}
	for entry := range slices.Chunk(data[4:], size) {
		q := inequality.Long{B: make([]int16, order), Lambda: math.Float32frombits(le.Uint32(entry))}
		for i := range q.B {
			q.B[i] = int16(le.Uint16(entry[4+2*i:]))
		}
		if terms := q.Size(); terms%2 == 0 || terms > len(s.signs) || terms > factored.MaxDenseOrder || !(q.Lambda >= 0) {
			return false
		}
		s.long = append(s.long, q)
	}
	return true
}

func decodeInequality(q *inequality.Inequality, data []byte, order int) (rest []byte, ok bool) {
	if len(data) < 5 {
		return nil, false
	}
	q.Lambda, q.Size, data = math.Float32frombits(binary.LittleEndian.Uint32(data)), uint16(data[4]), data[5:]
	if q.Size != 3 && q.Size != 5 && q.Size != 7 || len(data) < 2*int(q.Size) || !(q.Lambda >= 0) {
		return nil, false
	}
	for a := range q.Size {
		q.Term[a], data = inequality.Term(binary.LittleEndian.Uint16(data)), data[2:]
		if q.Term[a].Index() >= order {
			return nil, false
		}
	}
	return data, true
}
