package problem

import (
	"errors"
	"math"
	"math/big"

	"github.com/maxcut/maxcut/internal/problem/integer"
)

// The most that the coefficients of the bits add up to, in units. What is exact leaves room for the
// reduction to a graph, and what is rounded also for that of rounded terms.
const maxExactMass, maxRoundedMass = integer.MaxTotal / 4, integer.MaxTotal / 8

// encodeObjective writes the coefficients as multiples of one unit before it multiplies out their
// terms, so that solutions whose values tie still do.
func (e *Encoding) encodeObjective() {
	var (
		stated               = e.Program.Precision
		coefficients, masses []float64
		reaches              []float64 // the most that the factors of each term come to
		constants            []float64
		sums                 [][]product
	)
	for _, t := range e.Program.Objective {
		if t.isConstant() {
			constants = append(constants, t.Value)
		} else if t.Value != 0 {
			sum, mass := e.expand(t.Variables, t.When), 0.0
			for _, p := range sum {
				mass += math.Abs(float64(p.times))
			}
			coefficients, masses, sums = append(coefficients, t.Value), append(masses, mass), append(sums, sum)
			reaches = append(reaches, min(mass, e.Program.reach(t.Variables)))
		}
	}
	if weighted(coefficients, masses) > math.MaxFloat64/4 && e.err == nil {
		e.err = errors.New("the coefficients are too large: the sum of the magnitudes of the terms overflows float64")
	}
	if e.err != nil {
		return
	}
	l := commonUnit(coefficients, masses)
	e.Notation, e.Precision = stated.Notation(), Precision{Vanished: stated.Vanished}
	if holds := l.Holds &^ stated.Lost; holds == 0 {
		e.chargeRounding(coefficients, reaches, l)
	} else if holds&integer.Decimal != 0 {
		e.Notation = integer.Decimal
	}
	var all []product
	for k, sum := range sums {
		for _, p := range sum {
			all = append(all, product{p.i, p.j, p.times * int64(l.Multiples[k])})
		}
	}
	all = collect(all)
	offset := new(big.Rat)
	if len(all) > 0 && all[0].i == none {
		offset.Mul(big.NewRat(all[0].times, 1), l.Unit.Rat())
		all = all[1:]
	}
	e.setTerms(all, l.Unit)
	total := integer.Total{Notation: e.Notation}
	for _, c := range constants {
		total.Add(c)
	}
	e.setOffset(offset.Add(offset, total.Rat()))
}

// reach bounds the magnitude of a product of variables.
func (p *Program) reach(variables []int) float64 {
	reach := 1.0
	for _, v := range variables {
		reach *= float64(max(-p.Variables[v].Low, p.Variables[v].High, 1))
	}
	return reach
}

func weighted(values, masses []float64) (total float64) {
	for k, x := range values {
		total += math.Abs(x) * masses[k]
	}
	return total
}

// commonUnit returns the grid of the coefficients if it is coarse enough, and otherwise rounds them
// to a power of two.
func commonUnit(coefficients, masses []float64) integer.Grid {
	l := integer.NewGrid(coefficients)
	if l.Fits && weighted(l.Multiples, masses) <= maxExactMass {
		return l
	}
	l = integer.Grid{Multiples: l.Multiples, Unit: integer.PowerAbove(weighted(coefficients, masses) / maxRoundedMass)}
	for k, c := range coefficients {
		l.Multiples[k] = math.RoundToEven(c / l.Unit.Times(1))
		if masses[k] == 0 {
			l.Multiples[k] = 0
		}
	}
	integer.KeepProportions(coefficients, l.Multiples, math.Inf(1))
	return l
}

// doubt records that the QUBO may be so far from the program, in any notation.
func (e *Encoding) doubt(amount float64) {
	e.Precision.Charge(amount)
	e.Precision.Lost = integer.Both
}

// chargeRounding records all that the multiples can miss of the numbers as written.
func (e *Encoding) chargeRounding(coefficients, reaches []float64, l integer.Grid) {
	heaviest := 1.0
	for k, c := range coefficients {
		miss := math.Abs(c-l.Unit.Times(l.Multiples[k])) + 2*integer.Spacing(c)
		e.doubt(math.Nextafter(miss*reaches[k], math.Inf(1)))
		e.Precision.Vanished = e.Precision.Vanished || l.Multiples[k] == 0
		heaviest = max(heaviest, reaches[k])
	}
	e.doubt(math.Nextafter(e.Program.Precision.Doubt*heaviest, math.Inf(1)))
}

// setTerms turns multiples of a unit into the terms of the QUBO.
func (e *Encoding) setTerms(sum []product, unit integer.Unit) {
	multiples := make([]float64, len(sum))
	for k, p := range sum {
		multiples[k] = float64(p.times)
	}
	values, _, exact := integer.Weights(multiples, unit)
	var holds integer.Notation
	if exact {
		holds = integer.NewGrid(values).Holds
	}
	e.Precision.Lost |= integer.Both &^ holds
	e.Terms = make([]Term, len(sum))
	for k, p := range sum {
		e.Terms[k] = Term{p.i, p.j, values[k]}
		if holds&integer.Decimal == 0 {
			e.Precision.Charge(integer.Spacing(values[k]))
		}
	}
}

// setOffset rounds the offset, and records the notations in which that loses something.
func (e *Encoding) setOffset(offset *big.Rat) {
	e.Offset, _ = offset.Float64()
	if math.IsInf(e.Offset, 0) {
		e.err = errors.New("the constants of the objective overflow float64")
		return
	}
	if new(big.Rat).SetFloat64(e.Offset).Cmp(offset) != 0 {
		e.Precision.Lost |= integer.Binary
	}
	if DecimalOf(e.Offset).Cmp(offset) != 0 {
		e.Precision.Charge(integer.Spacing(e.Offset))
	}
}

// DecimalOf returns the value of the shortest decimal form of the finite x.
func DecimalOf(x float64) *big.Rat {
	total := integer.Total{Notation: integer.Decimal}
	total.Add(x)
	return total.Rat()
}
