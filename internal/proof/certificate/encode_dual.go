package certificate

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// dualWriter lays out the content of a Dual's block. Multipliers and terms are stored in byte
// planes (every first byte, then every second, and so on), which compress well apart.
type dualWriter struct {
	head, lengths, multipliers, terms []byte
	list                              [][]byte
}

func (e *Encoder) dualSections(r *evidence.Record) [][]byte {
	sections := e.dual.sections(r.Diagonal, r.Inequalities)
	if len(r.Products) > 0 {
		return append(sections, productSections(r.Products)...)
	}
	return sections
}

// sections returns the content in pieces, valid until the next call.
func (w *dualWriter) sections(diagonal []float64, inequalities []evidence.Inequality) [][]byte {
	exponent, width := multiplierFormat(inequalities)
	count, total := len(inequalities), 0
	w.lengths = slices.Grow(w.lengths[:0], count)
	w.multipliers = buffer.Zeros(w.multipliers, width*count)
	var codes uint32
	scale := math.Ldexp(1, -exponent)
	for i, q := range inequalities {
		w.lengths = binary.AppendUvarint(w.lengths, uint64(len(q.Terms)))
		total += len(q.Terms)
		for _, t := range q.Terms {
			codes |= termCode(t)
		}
		value := math.Float64bits(q.Multiplier)
		if width == 4 {
			value = uint64(math.Float32bits(float32(q.Multiplier * scale)))
		}
		for p := range width {
			w.multipliers[p*count+i] = byte(value >> (8 * p))
		}
	}
	termWidth := (bits.Len32(codes|1) + 7) / 8
	w.terms = slices.Grow(w.terms[:0], termWidth*total)
	for p := range termWidth {
		for _, q := range inequalities {
			for _, t := range q.Terms {
				w.terms = append(w.terms, byte(termCode(t)>>(8*p)))
			}
		}
	}

	w.head = binary.AppendUvarint(w.head[:0], uint64(len(diagonal)))
	for _, y := range diagonal {
		w.head = binary.LittleEndian.AppendUint64(w.head, math.Float64bits(y))
	}
	w.head = binary.AppendUvarint(w.head, uint64(count))
	w.head = binary.AppendVarint(append(w.head, byte(width), byte(termWidth)), int64(exponent))

	top := (width - 1) * count // only the plane of exponents has much order in it
	w.list = append(w.list[:0], w.head, w.lengths, w.multipliers[:top], w.multipliers[top:])
	for p := range termWidth {
		w.list = append(w.list, w.terms[p*total:(p+1)*total])
	}
	return w.list
}

// termCode is twice the index of a term, plus one if the term is negative.
func termCode(t int32) uint32 {
	negative := t >> 31
	return uint32((t^negative)-negative-1)<<1 | uint32(negative&1)
}

// multiplierFormat returns a width of 4 if every multiplier is a float32 times 2^exponent, and
// otherwise 8.
func multiplierFormat(inequalities []evidence.Inequality) (exponent, width int) {
	largest := 0.0
	for _, q := range inequalities {
		if q.Multiplier > largest {
			largest = q.Multiplier
		}
	}
	_, exponent = math.Frexp(largest)
	down, up := math.Ldexp(1, -exponent), math.Ldexp(1, exponent)
	for _, q := range inequalities {
		if float64(float32(q.Multiplier*down))*up != q.Multiplier {
			return 0, 8
		}
	}
	return exponent, 4
}

// productSections lays out what follows the terms of a dual leaf that has products.
func productSections(products []evidence.Product) [][]byte {
	head, values := binary.AppendUvarint(nil, uint64(len(products))), []byte(nil)
	for _, p := range products {
		next := int32(0)
		head = binary.AppendUvarint(appendCode(head, int32(p.Row), p.Upper), uint64(len(p.Index)))
		for k, i := range p.Index {
			head, next = binary.AppendUvarint(head, uint64(i-next)), i+1
			values = binary.LittleEndian.AppendUint64(values, math.Float64bits(p.Value[k]))
		}
	}
	return [][]byte{head, values}
}
