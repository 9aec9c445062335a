package program

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// A use says where a continuous variable occurs.
type use struct {
	inRows     int      // the number of terms
	row        int      // of the last of those
	inRow      *big.Rat // its coefficient
	cost       big.Rat
	multiplied bool // it is a factor of a product
}

// removeAuxiliaries leaves no term with a continuous variable, or names one that must stay.
func (p *Program) removeAuxiliaries() error {
	if !slices.ContainsFunc(p.Variables, func(x Variable) bool { return !x.isBinary() }) {
		return nil
	}
	p.substitute(p.constants())
	uses, gone := p.uses(), map[int]*big.Rat{}
	for _, costly := range []bool{false, true} { // the slacks first, as they widen the rows of the others
		for v, x := range p.Variables {
			u := uses[v]
			if u == nil || costly != (u.cost.Sign() != 0) {
				continue
			}
			if u.multiplied || u.inRows > 1 || x.values().isEmpty() || !p.eliminate(v, uses) {
				return fmt.Errorf("variable %s is %s; only integers can be solved for, beside a slack or a variable that just carries the objective", text.Quote(p.name(v)), x.describe())
			}
			// Its terms are 0 from here on.
			gone[v], p.Variables[v] = zero, Variable{Low: zero, High: zero, removed: true}
			delete(uses, v)
		}
	}
	p.substitute(gone)
	var removed []string
	for v, x := range p.Variables {
		if x.removed {
			removed = append(removed, text.Quote(p.name(v)))
		}
	}
	if len(removed) > 3 {
		removed = append(removed[:3], "...")
	}
	if removed != nil {
		p.Note("without the auxiliary %s", strings.Join(removed, ", "))
	}
	return nil
}

// constants returns the values of the continuous variables that their bounds or a row of their own fix. Integers
// that rows set to 1 count too if all others are binary, as a writer has then put them there for a constant.
func (p *Program) constants() map[int]*big.Rat {
	fixed := map[int]*big.Rat{}
	for _, row := range p.Rows {
		if len(row.Terms) == 1 && row.Terms[0].J == Absent && equal(row.Low, row.High) {
			v, value := row.Terms[0].I, new(big.Rat).Quo(row.Low, row.Terms[0].Value)
			if x := p.Variables[v]; !x.isBinary() && x.values().has(value) && isDecimal(value) && (!x.Integer || equal(value, one)) {
				fixed[v] = value
			}
		}
	}
	integers := false
	for v, x := range p.Variables {
		integers = integers || x.Integer && !x.isBinary() && fixed[v] == nil
	}
	for v, x := range p.Variables {
		if x.Integer && integers {
			delete(fixed, v)
		} else if !x.Integer && !x.Binary && equal(x.Low, x.High) {
			fixed[v] = x.Low
		}
	}
	return fixed
}

// uses returns those of the continuous variables.
func (p *Program) uses() map[int]*use {
	uses := map[int]*use{}
	for v, x := range p.Variables {
		if !x.Integer && !x.Binary && !x.removed {
			uses[v] = &use{}
		}
	}
	for _, e := range p.Objective {
		for _, v := range [2]int{e.U, e.V} {
			if u := uses[v]; u != nil {
				u.cost.Add(&u.cost, p.exactly(e.Weight))
				u.multiplied = u.multiplied || e.V != Absent
			}
		}
	}
	for k, row := range p.Rows {
		for _, t := range row.Terms {
			for _, v := range [2]int{t.I, t.J} {
				if u := uses[v]; u != nil {
					u.inRows, u.row, u.inRow, u.multiplied = u.inRows+1, k, t.Value, u.multiplied || t.J != Absent
				}
			}
		}
	}
	return uses
}

// exactly returns the decimal that a coefficient of the objective stands for.
func (p *Program) exactly(x float64) *big.Rat {
	p.doubtful = p.doubtful || p.Numbers.Doubt > 0 && x != math.Trunc(x)
	return p.Exact([]byte(format.FormatNumber(x)))
}

// eliminate makes the program do without variable v, which is linear and in at most one row, and reports whether it can.
func (p *Program) eliminate(v int, uses map[int]*use) bool {
	u, values := uses[v], p.Variables[v].values()
	if u.inRows == 0 {
		return u.cost.Sign() == 0 || p.addExact(Absent, Absent, product(p.best(values, &u.cost), &u.cost))
	}
	row := &p.Rows[u.row]
	allowed, share := interval{row.Low, row.High}, values.times(u.inRow)
	if allowed.isEmpty() || u.cost.Sign() != 0 && !p.moveToObjective(v, uses) {
		return false
	}
	allowed = allowed.minus(share)
	row.Low, row.High = allowed.low, allowed.high
	return true
}

// best returns the end of an interval at which a cost is best.
func (p *Program) best(a interval, cost *big.Rat) *big.Rat {
	if (cost.Sign() > 0) == (p.Sense == format.Maximize) {
		return a.high
	}
	return a.low
}

// moveToObjective replaces v there by what its row makes it, if the objective presses it against that row and never against its own bound.
func (p *Program) moveToObjective(v int, uses map[int]*use) bool {
	u := uses[v]
	row, factor := p.Rows[u.row], new(big.Rat).Quo(&u.cost, u.inRow)
	bound := p.best(interval{row.Low, row.High}, factor)
	if bound == nil || slices.ContainsFunc(row.Terms, func(t problem.Product) bool { return t.I != v && uses[t.I] != nil }) {
		return false
	}
	at := slices.IndexFunc(row.Terms, func(t problem.Product) bool { return t.I == v })
	if own := p.best(p.span(row.Terms[at]), factor); own != nil && !equal(row.Low, row.High) {
		reach := p.best(p.rooms(row)[at], factor)
		if reach == nil || !equal(reach, own) && p.best(interval{minusOne, one}, factor).Sign() == reach.Cmp(own) {
			return false
		}
	}
	ok := p.addExact(Absent, Absent, product(bound, factor))
	for _, t := range row.Terms {
		if t.I != v && !p.Variables[t.I].removed {
			ok = ok && p.addExact(t.I, t.J, less(zero, product(t.Value, factor)))
		}
	}
	return ok
}

// addExact adds x·x_u·x_v to the objective, unless x is infinite or no decimal.
func (p *Program) addExact(u, v int, x *big.Rat) bool {
	if x == nil || !isDecimal(x) {
		return false
	}
	if nearest, _ := x.Float64(); p.doubtful && nearest != 0 {
		p.Numbers.Charge(2 * integer.Spacing(nearest))
	}
	p.addToObjective(u, v, []byte(decimal(x)), 1)
	return true
}

func isDecimal(x *big.Rat) bool {
	_, exact := x.FloatPrec()
	return exact
}

// substitute puts decimals for some variables, and drops the rows that this settles.
func (p *Program) substitute(values map[int]*big.Rat) {
	if len(values) == 0 {
		return
	}
	for v := range values {
		p.Variables[v].removed = true
	}
	// rest returns what is left of x_u·x_v, which is Absent for 1, and the factor before it.
	rest := func(u, v int) (int, int, *big.Rat) {
		switch a, b := values[u], values[v]; {
		case a != nil && b != nil:
			return Absent, Absent, product(a, b)
		case a != nil:
			return v, Absent, a
		case b != nil:
			return u, Absent, b
		}
		return u, v, one
	}
	terms := p.Objective
	p.Objective = terms[:0]
	for _, e := range terms {
		if u, v, factor := rest(e.U, e.V); !equal(factor, one) {
			p.addExact(u, v, product(p.exactly(e.Weight), factor))
		} else if u == Absent {
			p.Constants = append(p.Constants, e.Weight)
		} else {
			p.Objective = append(p.Objective, format.Entry{U: u, V: v, Weight: e.Weight})
		}
	}
	rows := p.Rows[:0]
	for _, row := range p.Rows {
		terms := row.Terms[:0]
		for _, t := range row.Terms {
			u, v, factor := rest(t.I, t.J)
			if factor != one {
				t.Value = product(t.Value, factor)
			}
			if u == Absent {
				row.subtract(t.Value)
			} else if factor.Sign() != 0 {
				terms = append(terms, problem.Product{I: u, J: v, Value: t.Value})
			}
		}
		row.Terms = terms
		if len(terms) > 0 || cmp.Or(row.Low, zero).Sign() > 0 || cmp.Or(row.High, zero).Sign() < 0 {
			rows = append(rows, row)
		}
	}
	p.Rows = rows
}
