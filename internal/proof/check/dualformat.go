package check

import (
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	maxInequalities = 1 << 21
	maxExponent     = 1100
	maxOldTerms     = 255 // of an inequality in version 1
)

var errBadDual = errors.New("the dual values are malformed")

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
func (d *dual) parse(c *wire.Reader, n int) error {
	d.products = nil
	if got := c.Count(8); got != n {
		return fmt.Errorf("there are %d dual values for %d vertices", got, n)
	}
	d.diagonal = buffer.Zeros(d.diagonal, n)
	for i := range d.diagonal {
		d.diagonal[i] = c.Float()
	}
	count := c.UpTo(min(len(c.Rest()), maxInequalities))
	width, termWidth := int(c.Byte()), int(c.Byte())
	exponent := int(c.Signed(maxExponent))
	if c.Err() != nil || width != 4 && (width != 8 || exponent != 0) || termWidth < 1 || termWidth > 4 {
		return errBadDual
	}
	d.lengths = buffer.Zeros(d.lengths, count)
	total := 0
	for i := range d.lengths {
		length := c.UpTo(evidence.MaxTerms)
		if length%2 == 0 && c.Err() == nil {
			return fmt.Errorf("inequality %d has an even number of terms (%d), so it is not valid", i+1, length)
		}
		d.lengths[i] = uint16(length)
		total = min(total+length, certificate.MaxDualBytes)
	}
	multipliers, terms := c.Raw(width*count), c.Raw(termWidth*total)
	if c.Err() != nil {
		return errBadDual
	}
	if err := d.parseMultipliers(multipliers, width, exponent); err != nil {
		return err
	}
	return d.parseTerms(terms, termWidth, n)
}

func (d *dual) parseMultipliers(planes []byte, width, exponent int) error {
	count := len(d.lengths)
	d.multipliers = buffer.Zeros(d.multipliers, count)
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
	d.terms = buffer.Zeros(d.terms, total)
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
