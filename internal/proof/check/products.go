package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	// maxProductOrder is the most indices of a leaf whose products may fill its matrix.
	maxProductOrder = 4096
	// Products whose terms are fewer than the entries over sparseShare are listed, which takes less memory.
	sparseShare = 16
	// A factor's values are rounded to integers whose magnitudes add up to less than 2^factorBits.
	factorBits = 62
)

var errBadProducts = errors.New("the products of rows are malformed")

// A monomial is value·s_i·s_j, where s₀ = 1.
type monomial struct {
	i, j  int32
	value int64
}

// A productTerm is a part of an entry of P, in the list of one of its indices.
type productTerm struct {
	other int32
	value int128
}

// An expansion is a product as slack·factor·2^exponent, which no solution makes negative.
type expansion struct {
	slack, factor []monomial // each starts with its constant, and the factor is linear
	exponent      int
	largest       int // the magnitudes of all terms of the product add up to less than 2^largest
}

// readProducts expands the products of a leaf. The signs are those of the node's fixed vertices.
func readProducts(content []byte, g *nodeGraph, rows []row, signs []int8) ([]expansion, error) {
	c := wire.NewReader(content)
	products, seen := make([]evidence.Product, c.UpTo(2*len(rows))), make([]bool, 2*len(rows))
	for k := range products {
		side, next := c.UpTo(2*len(rows)-1), 0
		if seen[side] {
			return nil, errBadProducts
		}
		seen[side] = true
		p := evidence.Product{Row: side >> 1, Upper: side&1 == 1, Index: make([]int32, c.UpTo(min(g.size, len(c.Rest()))))}
		for a := range p.Index {
			next += c.UpTo(g.size-1-next) + 1
			p.Index[a] = int32(next - 1)
		}
		products[k] = p
	}
	expansions := make([]expansion, len(products))
	pairs := 0
	for k, p := range products {
		for range p.Index {
			p.Value = append(p.Value, c.Float())
		}
		if c.Err() != nil {
			return nil, errBadProducts
		}
		if err := expansions[k].set(p, g, rows[p.Row], signs); err != nil {
			return nil, fmt.Errorf("product %d: %w", k+1, err)
		}
		pairs += len(expansions[k].slack) * (len(expansions[k].factor) - 1)
	}
	if c.End() != nil || g.size > maxProductOrder && pairs > evidence.MaxSparseProducts {
		return nil, errBadProducts
	}
	return expansions, nil
}

func (e *expansion) set(p evidence.Product, g *nodeGraph, r row, signs []int8) error {
	quadratic := e.setSlack(p.Upper, g, r, signs)
	largest := -maxExponent
	for _, x := range p.Value {
		if !(math.Abs(x) < 1<<maxValueBits) {
			return fmt.Errorf("the value %g is out of range", x)
		}
		_, exponent := decompose(x)
		largest = max(largest, exponent+mantissaBits)
	}
	// Rounding toward zero gives just another factor of the same form.
	fraction := factorBits - largest - bits.Len(uint(2*len(p.Value)))
	e.factor = append(make([]monomial, 0, len(p.Index)+1), monomial{})
	for k, i := range p.Index {
		switch m := int64(fixed(p.Value[k], fraction).lo); {
		case i == 0 && p.Value[k] < 0 && r.Low != r.High:
			return errors.New("an inequality has a negative factor")
		case i == 0:
			e.factor[0].value += m
		case quadratic:
			return errors.New("a quadratic row has a factor that is not constant")
		default:
			e.factor = append(e.factor, monomial{i: i, value: m})
			if r.Low != r.High {
				e.factor[0].value += magnitude(m)
			}
		}
	}
	var mass int128
	for _, t := range e.slack {
		mass = mass.add(widen(magnitude(t.value)))
	}
	e.exponent = -fraction - 2
	e.largest = mass.bitLen() + factorBits + e.exponent
	return nil
}

// setSlack writes four times the slack in signs, by x = (1 − s)/2. The constant is four times its
// mean, which is below 2^rowBits in magnitude, whatever wraps on the way.
func (e *expansion) setSlack(upper bool, g *nodeGraph, r row, signs []int8) (quadratic bool) {
	direction, constant := int64(1), -4*r.Low
	if upper {
		direction, constant = -1, 4*r.High
	}
	e.slack = append(make([]monomial, 0, len(r.Terms)+1), monomial{})
	for _, t := range r.Terms {
		switch i, j, a := g.index[t.U], g.index[t.V], direction*t.Coefficient; {
		case signs[t.U] == zero || signs[t.V] == zero:
		case i == 0 && j == 0:
			constant += 4 * a
		case i == 0 || j == 0 || i == j:
			constant, e.slack = constant+2*a, append(e.slack, monomial{max(i, j), 0, -2 * a})
		default:
			constant, quadratic = constant+a, true
			e.slack = append(e.slack, monomial{i, 0, -a}, monomial{j, 0, -a}, monomial{i, j, a})
		}
	}
	e.slack[0].value = constant
	return quadratic
}

// addProducts writes the sum of the products as constant + sᵀPs, with no diagonal in P, and keeps
// P in m. It returns the constant in fixed point, raised by all that rounding can lose.
func (m *dualMatrix) addProducts(ctx context.Context) (constant int128, err error) {
	m.products, m.listed = m.products[:0], nil
	if len(m.d.products) == 0 {
		return constant, nil
	}
	terms := 0
	for _, e := range m.d.products {
		terms += len(e.slack) * len(e.factor)
	}
	if n := m.g.size; n > maxProductOrder || terms < n*n/sparseShare {
		m.listed = make([][]productTerm, n)
	} else {
		m.products = buffer.Zeros(m.products, packedAt(0, int32(n)))
	}
	for _, e := range m.d.products {
		if err := ctx.Err(); err != nil {
			return constant, err
		}
		shift := e.exponent + m.scale - 1 // an entry and its mirror image each take half
		for _, a := range e.slack {
			for _, f := range e.factor {
				switch i, j, x := a.i, a.j+f.i, product(a.value, f.value).scaled(shift); { // a.j or f.i is 0
				case i == j:
					constant = constant.add(x.shift(1))
				case m.listed != nil:
					m.listed[i], m.listed[j] = append(m.listed[i], productTerm{j, x}), append(m.listed[j], productTerm{i, x})
				default:
					m.products[packedAt(i, j)] = m.products[packedAt(i, j)].add(x)
				}
			}
		}
		if shift < 0 {
			constant = constant.add(widen(2 * int64(len(e.slack)) * int64(len(e.factor))))
		}
	}
	return constant, nil
}

// packedAt is the place of an entry in a packed symmetric matrix.
func packedAt(i, j int32) int { return int(max(i, j)*(max(i, j)+1)/2 + min(i, j)) }
