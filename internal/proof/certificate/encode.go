package certificate

import (
	"encoding/binary"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// packingSections writes each step of a walk as its place among the steps that have been taken
// from that index before, which is a small number however the vertices are numbered.
func (*Encoder) packingSections(r *evidence.Record) [][]byte {
	var multipliers, lengths, indices, moves []byte
	places, exits := make(map[[2]int32]uint64), make(map[int32]uint64)
	for _, cycle := range r.Packing.Cycles {
		if cycle.Multiplier == 0 || len(cycle.Vertices) == 0 {
			continue
		}
		multipliers = binary.AppendUvarint(multipliers, uint64(cycle.Multiplier))
		lengths = binary.AppendUvarint(lengths, uint64(len(cycle.Vertices)))
		from := cycle.Vertices[len(cycle.Vertices)-1]
		indices = binary.AppendUvarint(indices, uint64(from))
		for _, to := range cycle.Vertices {
			place := places[[2]int32{from, to}]
			moves = binary.AppendUvarint(moves, place)
			if place == 0 {
				exits[from]++
				places[[2]int32{from, to}] = exits[from]
				indices = binary.AppendUvarint(indices, uint64(to))
			}
			from = to
		}
	}
	head, streams := binary.AppendUvarint(nil, uint64(r.Packing.Shift)), [][]byte{multipliers, lengths, indices, moves}
	for _, s := range streams {
		head = binary.AppendUvarint(head, uint64(len(s)))
	}
	return append([][]byte{head}, streams...)
}

func (e *Encoder) contractionSections(r *evidence.Record) [][]byte {
	b := binary.AppendUvarint(nil, uint64(len(r.Merges)))
	if len(r.Merges) == 0 {
		return [][]byte{b}
	}
	for _, m := range r.Merges {
		b = appendCode(binary.AppendUvarint(b, uint64(m.U)), m.V, m.Opposite)
	}
	b = binary.AppendUvarint(b, uint64(r.Penalty))
	if r.Penalty > 0 {
		return append([][]byte{b}, e.dualSections(r)...)
	}
	return append([][]byte{b}, e.packingSections(r)...)
}

// A Sequel follows a Contracted's block in a certificate, and says what becomes of the
// contracted graph.
type Sequel struct {
	Steps  []byte
	Bounds []int64
}

// Content returns what the sequel's block holds.
func (s Sequel) Content() []byte { return appendList(appendField(nil, s.Steps), s.Bounds) }

func (*Encoder) orderSections(r *evidence.Record) [][]byte { return [][]byte{appendList(nil, r.Order)} }

func (*Encoder) clusterSections(r *evidence.Record) [][]byte {
	var recipe wire.Writer
	r.Recipe.Write(&recipe)
	lists := appendList(nil, r.Cutset)
	for _, cluster := range r.Clusters {
		lists = appendList(lists, cluster)
	}
	return [][]byte{recipe.Data, lists}
}

// appendList appends a count and as many numbers, which are not negative.
func appendList[T int | int32 | int64](b []byte, list []T) []byte {
	b = binary.AppendUvarint(b, uint64(len(list)))
	for _, x := range list {
		b = binary.AppendUvarint(b, uint64(x))
	}
	return b
}

// appendCode appends twice a number, plus 1 if the bit is set.
func appendCode(b []byte, number int32, bit bool) []byte {
	code := uint64(number) << 1
	if bit {
		code |= 1
	}
	return binary.AppendUvarint(b, code)
}

func appendField(b, field []byte) []byte {
	return append(binary.AppendUvarint(b, uint64(len(field))), field...)
}
