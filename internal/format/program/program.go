// Package program reads the formats of mathematical programming, LP, MPS and OPB,
// and writes LP. What they state must come down to integers with finite ranges.
package program

import (
	"bytes"
	"math"
	"math/big"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

const (
	// Absent stands for a factor that a term does not have.
	Absent = -1
	// maxRemembered is how many distinct numbers of a file share their exact values.
	maxRemembered = 4096
)

// The numbers that recur. Like all exact numbers here, they are never changed.
var minusOne, zero, half, one, two = big.NewRat(-1, 1), new(big.Rat), big.NewRat(1, 2), big.NewRat(1, 1), big.NewRat(2, 1)

// A bound of a variable is infinite from this magnitude on.
var infiniteBound = new(big.Rat).SetFloat64(1e20)

var (
	numeral  = text.Pattern(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?0*\d{1,3})?$`)
	infinity = text.Pattern(`(?i)^[-+]?inf(inity)?$`)
)

// A Program is a model being read, whose variables may yet be of any type.
type Program struct {
	*format.Source
	format.Labels
	Sense     string
	Variables []Variable
	Objective []format.Entry // a linear term has V Absent
	Constants []float64      // of the objective
	Rows      []Row

	higher   []problem.Monomial[float64] // the objective's products of more than two bits
	doubtful bool                        // a cost that was multiplied out may have been rounded as it was read
	counted  int                         // terms and rows
	exact    map[string]*big.Rat
}

// A Variable lies between Low and High, of which one that is nil is infinite.
type Variable struct {
	Low, High       *big.Rat
	Integer, Binary bool

	removed bool // no term has it any more
}

// A Row keeps a sum between Low and High, of which one that is nil is infinite.
type Row struct {
	Name      string
	Terms     []problem.Product // a linear one has J Absent
	Low, High *big.Rat

	higher []problem.Monomial[*big.Rat]
}

// New returns an empty program for the file of s.
func New(s *format.Source) *Program {
	return &Program{Source: s, exact: map[string]*big.Rat{}}
}

// variable returns the variable of that name. A new one is continuous and at least 0.
func (p *Program) variable(name []byte) int {
	v := p.Vertex(p.Source, name)
	if v == len(p.Variables) {
		p.Variables = append(p.Variables, Variable{Low: zero})
	}
	return v
}

// Exact returns the number that field spells, with a decimal point if any.
func (p *Program) Exact(field []byte) *big.Rat {
	if x := p.exact[string(field)]; x != nil {
		return x
	}
	if !p.checkNumeral(field) {
		return zero
	}
	x, _ := new(big.Rat).SetString(string(field))
	if len(p.exact) < maxRemembered {
		p.exact[string(field)] = x
	}
	return x
}

func (p *Program) checkNumeral(field []byte) bool {
	if !isNumeral(field) {
		p.Failf("%s is not a finite number", text.Quote(field))
	}
	return p.Err() == nil
}

func isNumeral(field []byte) bool {
	if len(field) > 1100 { // longer than any float64 in full
		return false
	}
	return len(field) > 0 && len(bytes.TrimLeft(field, "0123456789")) == 0 || numeral().Match(field)
}

// Limit parses a lower bound if side is −1 and an upper one if it is 1. It returns nil for
// one that is infinite: the word for that, or a number from the given magnitude on, if that is not nil.
func (p *Program) Limit(field []byte, side int, infinite *big.Rat) *big.Rat {
	x, err := strconv.ParseFloat(string(field), 64)
	switch word := err == nil && math.IsInf(x, 0); {
	case !word && infinite == nil:
		return p.Exact(field)
	case math.IsInf(x, 0) && !isNumeral(field): // the word, or an exponent of over three digits
	case new(big.Rat).Abs(p.Exact(field)).Cmp(infinite) < 0:
		return p.Exact(field)
	}
	if x*float64(side) < 0 {
		p.Failf("nothing can meet the bound %s", text.Quote(field))
	}
	return nil
}

// count counts a term against the limits, and reports whether all is well.
func (p *Program) count() bool {
	p.counted++
	if p.counted > format.MaxEdges {
		p.Failf("the file has more than the limit of %d terms", format.MaxEdges)
	}
	p.Fail(p.CheckEntries(p.counted))
	return p.Err() == nil
}

// addToObjective adds factor·number·x_u·x_v, where the factor is ±1 or ±½. Either v or both variables may be Absent.
func (p *Program) addToObjective(u, v int, number []byte, factor float64) {
	if !p.count() || !p.checkNumeral(number) {
		return
	}
	x := p.Value(number)
	if math.Abs(factor) != 1 {
		x = p.Numbers.Scale(x, math.Abs(factor))
	}
	x *= math.Copysign(1, factor)
	switch {
	case x == 0:
	case u == Absent:
		p.Constants = append(p.Constants, x)
	default:
		p.Objective = append(p.Objective, format.Entry{U: u, V: v, Weight: x})
	}
}

// AddToRow adds factor·number·x_u·x_v, where the factor is ±1 or ±½ and v may be Absent.
func (p *Program) AddToRow(row *Row, u, v int, number []byte, factor float64) {
	if x := p.scaled(number, factor); p.count() && x.Sign() != 0 {
		row.Terms = append(row.Terms, problem.Product{I: u, J: v, Value: x})
	}
}

func (p *Program) scaled(number []byte, factor float64) *big.Rat {
	x := p.Exact(number)
	if math.Abs(factor) != 1 {
		x = new(big.Rat).Mul(x, half)
	}
	if factor < 0 {
		x = new(big.Rat).Neg(x)
	}
	return x
}

// A sum is the objective if it has no row, and otherwise the sum of that row.
type sum struct {
	row      *Row
	constant big.Rat // of the row
}

// add adds factor·number·x_u·x_v to s.
func (p *Program) add(s *sum, u, v int, number []byte, factor float64) {
	switch {
	case s.row == nil:
		p.addToObjective(u, v, number, factor)
	case u == Absent:
		s.constant.Add(&s.constant, p.scaled(number, factor))
	default:
		p.AddToRow(s.row, u, v, number, factor)
	}
}

// limit makes the sum of the row stand in the relation to the number in field.
func (p *Program) limit(row *Row, relation problem.Relation, field []byte) {
	if relation != problem.AtMost {
		row.Low = p.Limit(field, -1, nil)
	}
	if relation != problem.AtLeast {
		row.High = p.Limit(field, 1, nil)
	}
}

// bound makes variable v stand in the relation to the number in field.
func (p *Program) bound(v int, relation problem.Relation, field []byte) {
	if relation != problem.AtMost {
		p.Variables[v].Low = p.Limit(field, -1, infiniteBound)
	}
	if relation != problem.AtLeast {
		p.Variables[v].High = p.Limit(field, 1, infiniteBound)
	}
}

// keep adds the row of s to the program, with its constant moved to the bounds.
func (p *Program) keep(s *sum) {
	s.row.subtract(&s.constant)
	if p.count() {
		p.Rows = append(p.Rows, *s.row)
	}
}

// subtract takes x from both bounds.
func (r *Row) subtract(x *big.Rat) { r.Low, r.High = less(r.Low, x), less(r.High, x) }

// less returns a − b, or nil if either is infinite.
func less(a, b *big.Rat) *big.Rat {
	switch {
	case a == nil || b == nil:
		return nil
	case b.Sign() == 0:
		return a
	}
	return new(big.Rat).Sub(a, b)
}

func equal(a, b *big.Rat) bool { return a != nil && b != nil && a.Cmp(b) == 0 }

// decimal spells x, whose denominator divides a power of ten, in full.
func decimal(x *big.Rat) string {
	digits, _ := x.FloatPrec()
	return x.FloatString(digits)
}
