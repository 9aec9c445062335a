package proof

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

const (
	maxDualBytes    = 1 << 26
	maxInequalities = 1 << 21
	maxExponent     = 1100
	maxOldTerms     = 255 // of an inequality in version 1
)

var errBadDual = errors.New("the dual values are malformed")

// dualWriter lays out the content of a Dual's block. Multipliers and terms are stored in byte
// planes (every first byte, then every second, and so on), which compress well apart.
type dualWriter struct {
	head, lengths, multipliers, terms []byte
	list                              [][]byte
}

func (e *Encoder) dualSections(r *Record) [][]byte {
	sections := e.dual.sections(r.Diagonal, r.Inequalities)
	if len(r.Products) > 0 {
		return append(sections, productSections(r.Products)...)
	}
	return sections
}

// sections returns the content in pieces, valid until the next call.
func (w *dualWriter) sections(diagonal []float64, inequalities []Inequality) [][]byte {
	exponent, width := multiplierFormat(inequalities)
	count, total := len(inequalities), 0
	w.lengths = slices.Grow(w.lengths[:0], count)
	w.multipliers = resize(w.multipliers, width*count)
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
func multiplierFormat(inequalities []Inequality) (exponent, width int) {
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

// dual is the content of a Dual's block.
type dual struct {
	diagonal    []float64
	multipliers []float64
	lengths     []uint16
	terms       []uint32 // codes, one inequality after another
	products    []expansion
}

// parse reads the dual values for a node graph of n vertices, and checks that each inequality
// is valid and each multiplier non-negative. It leaves any products unread.
func (d *dual) parse(c *cursor, n int) error {
	d.products = nil
	if got := c.count(len(c.data) / 8); got != n {
		return fmt.Errorf("there are %d dual values for %d vertices", got, n)
	}
	d.diagonal = resize(d.diagonal, n)
	for i := range d.diagonal {
		d.diagonal[i] = c.float()
	}
	count := c.count(min(len(c.data), maxInequalities))
	width, termWidth := int(c.byte()), int(c.byte())
	exponent := int(c.signed(maxExponent))
	if c.failed || width != 4 && (width != 8 || exponent != 0) || termWidth < 1 || termWidth > 4 {
		return errBadDual
	}
	d.lengths = resize(d.lengths, count)
	total := 0
	for i := range d.lengths {
		length := c.count(MaxTerms)
		if length%2 == 0 && !c.failed {
			return fmt.Errorf("inequality %d has an even number of terms (%d), so it is not valid", i+1, length)
		}
		d.lengths[i] = uint16(length)
		total = min(total+length, maxDualBytes)
	}
	multipliers, terms := c.bytes(width*count), c.bytes(termWidth*total)
	if c.failed {
		return errBadDual
	}
	if err := d.parseMultipliers(multipliers, width, exponent); err != nil {
		return err
	}
	return d.parseTerms(terms, termWidth, n)
}

func (d *dual) parseMultipliers(planes []byte, width, exponent int) error {
	count := len(d.lengths)
	d.multipliers = resize(d.multipliers, count)
	for i := range d.multipliers {
		var value uint64
		for p := range width {
			value |= uint64(planes[p*count+i]) << (8 * p)
		}
		multiplier := math.Float64frombits(value)
		if width == 4 {
			multiplier = math.Ldexp(float64(math.Float32frombits(uint32(value))), exponent)
		}
		if multiplier < 0 {
			return fmt.Errorf("inequality %d has a negative multiplier (%g)", i+1, multiplier)
		}
		d.multipliers[i] = multiplier
	}
	return nil
}

func (d *dual) parseTerms(planes []byte, width, n int) error {
	total := len(planes) / width
	d.terms = resize(d.terms, total)
	for p := range width {
		for i, b := range planes[p*total : (p+1)*total] {
			d.terms[i] |= uint32(b) << (8 * p)
		}
	}
	for _, code := range d.terms {
		if int(code>>1) >= n {
			return fmt.Errorf("an inequality names index %d of a node that has %d", code>>1, n)
		}
	}
	return nil
}
