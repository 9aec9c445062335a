package program

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// Record returns the program over its binary variables, which come in the given
// order unless that is nil. The only others that it takes are those that modelling
// tools add, for a constant, for the objective or for the range of a row.
func (p *Program) Record(order []int) (*format.Record, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if err := p.removeAuxiliaries(); err != nil {
		return nil, err
	}
	r := &format.Record{Kind: format.KindQUBO, Sense: p.Sense, Pairs: p.Objective, Offset: p.Total(p.Constants)}
	place := make([]int, len(p.Variables))
	for v := range p.Variables {
		if order != nil {
			v = order[v]
		}
		if x := p.Variables[v]; x.isBinary() {
			place[v], r.N, r.Names = r.N, r.N+1, append(r.Names, p.name(v))
			p.restateBounds(v)
		}
	}
	for k, e := range r.Pairs {
		r.Pairs[k].U, r.Pairs[k].V = place[e.U], place[e.V]
	}
	for _, row := range p.Rows {
		for k, t := range row.Terms {
			row.Terms[k].I, row.Terms[k].J = place[t.I], place[t.J]
		}
		r.Constraints = row.appendTo(r.Constraints)
	}
	return r, nil
}

// appendTo appends the constraints that r stands for: two for a range, and none for a free row.
func (r Row) appendTo(all []problem.Constraint) []problem.Constraint {
	if equal(r.Low, r.High) {
		return append(all, problem.Constraint{Name: r.Name, Terms: r.Terms, Bound: r.Low})
	}
	if r.Low != nil {
		all = append(all, problem.Constraint{Name: r.Name, Terms: r.Terms, Relation: problem.AtLeast, Bound: r.Low})
	}
	if r.High != nil {
		all = append(all, problem.Constraint{Name: r.Name, Terms: r.Terms, Relation: problem.AtMost, Bound: r.High})
	}
	return all
}

func (x Variable) isBinary() bool {
	return x.Binary || x.Integer && x.Low != nil && x.High != nil && x.Low.Cmp(big.NewRat(-1, 1)) > 0 && x.High.Cmp(big.NewRat(2, 1)) < 0
}

// restateBounds adds a row if the bounds of the binary variable v rule out a value.
func (p *Program) restateBounds(v int) {
	x, row := p.Variables[v], Row{}
	if x.Low != nil && x.Low.Sign() > 0 {
		row.Low = x.Low
	}
	if x.High != nil && x.High.Cmp(one) < 0 {
		row.High = x.High
	}
	if row.Low != nil || row.High != nil {
		row.Terms = []problem.Product{{I: v, J: v, Value: one}}
		p.Rows = append(p.Rows, row)
	}
}

// A use says where a variable that is not binary occurs.
type use struct {
	inRows, inObjective int // the numbers of terms
	row                 int // of the last of those
	inRow               *big.Rat
	cost                float64
	multiplied          bool // it is a factor of a product
	fixedAt             *big.Rat
}

// uses returns those of the variables that are not binary.
func (p *Program) uses() map[int]*use {
	uses := map[int]*use{}
	for v, x := range p.Variables {
		if !x.isBinary() {
			uses[v] = (&use{multiplied: p.squared[v]})
			if equal(x.Low, x.High) {
				uses[v].fixedAt = x.Low
			}
		}
	}
	if len(uses) == 0 {
		return nil
	}
	for _, e := range p.Objective {
		for _, v := range slices.Compact([]int{e.U, e.V}) {
			if u := uses[v]; u != nil {
				u.inObjective, u.cost, u.multiplied = u.inObjective+1, e.Weight, u.multiplied || e.U != e.V
			}
		}
	}
	for k, row := range p.Rows {
		for _, t := range row.Terms {
			for _, v := range slices.Compact([]int{t.I, t.J}) {
				if u := uses[v]; u != nil {
					u.inRows, u.row, u.inRow, u.multiplied = u.inRows+1, k, t.Value, u.multiplied || t.I != t.J
					if p.Variables[v].isSetToOneBy(row) {
						u.fixedAt = one
					}
				}
			}
		}
	}
	return uses
}

// isSetToOneBy reports whether the row, which has x among its terms, is x = 1.
func (x Variable) isSetToOneBy(row Row) bool {
	t := row.Terms[0]
	return len(row.Terms) == 1 && t.I == t.J && equal(t.Value, one) && equal(row.Low, one) && equal(row.High, one) &&
		equal(x.Low, zero) && (x.High == nil || x.High.Cmp(one) >= 0)
}

// removeAuxiliaries leaves no term with a variable that is not binary, or names the first that must stay.
func (p *Program) removeAuxiliaries() error {
	uses, taken := p.uses(), map[int]bool{}
	var removed []string
	for v, x := range p.Variables {
		u := uses[v]
		if u == nil {
			continue
		}
		removed = append(removed, text.Quote(p.name(v)))
		if equal(u.fixedAt, zero) || equal(u.fixedAt, one) {
			continue
		}
		alone := !x.Integer && !u.multiplied && u.inRows == 1 && !taken[u.row] && equal(new(big.Rat).Abs(u.inRow), one)
		switch {
		case alone && u.inObjective == 0 && strings.HasPrefix(strings.TrimPrefix(p.name(v), "MPS_"), "Rg") && p.widen(x, u):
		case alone && u.inObjective == 1 && math.Abs(u.cost) == 1 && x.Low == nil && x.High == nil && p.moveToObjective(v, u):
		default:
			return fmt.Errorf("variable %s is not binary, but %s; only variables that are 0 or 1 can be solved for", text.Quote(p.name(v)), x.describe())
		}
		u.fixedAt, taken[u.row] = zero, true
	}
	if len(removed) > 3 {
		removed = append(removed[:3], "...")
	}
	if removed != nil {
		p.Note("without the auxiliary %s", strings.Join(removed, ", "))
		p.substitute(uses)
	}
	return nil
}

func (p *Program) name(v int) string {
	if p.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return p.Names[v]
}

func (x Variable) describe() string {
	spell := func(bound *big.Rat, infinite string) string {
		if bound == nil {
			return infinite
		}
		nearest, _ := bound.Float64()
		return format.FormatNumber(nearest)
	}
	kind := "continuous"
	if x.Integer {
		kind = "an integer"
	}
	return fmt.Sprintf("%s from %s to %s", kind, spell(x.Low, "-infinity"), spell(x.High, "infinity"))
}

// widen turns the row that has x as its slack into a range, if x can take any value.
func (p *Program) widen(x Variable, u *use) bool {
	row := &p.Rows[u.row]
	if x.Low != nil && x.High != nil && x.Low.Cmp(x.High) > 0 || !equal(row.Low, row.High) {
		return false
	}
	if u.inRow.Sign() < 0 {
		x.Low, x.High = less(zero, x.High), less(zero, x.Low)
	}
	row.Low, row.High = less(row.Low, x.High), less(row.High, x.Low)
	return true
}

// moveToObjective replaces the free variable v by what its row makes it, if the objective presses it against that row.
func (p *Program) moveToObjective(v int, u *use) bool {
	row, factor := &p.Rows[u.row], u.cost*float64(u.inRow.Sign())
	bound := row.Low
	if (factor > 0) == (p.Sense == format.Maximize) {
		bound = row.High
	}
	if bound == nil || row.Low != nil && row.High != nil && row.Low.Cmp(row.High) > 0 {
		return false
	}
	p.addToObjective(Absent, Absent, []byte(decimal(bound)), factor)
	for _, t := range row.Terms {
		if t.I != v {
			p.addToObjective(t.I, t.J, []byte(decimal(t.Value)), -factor)
		}
	}
	*row = Row{}
	return true
}

// substitute puts 0 or 1 for each variable that has a use, and drops the rows that this settles.
func (p *Program) substitute(uses map[int]*use) {
	// rest returns what is left of x_i·x_j, which is Absent for 1.
	rest := func(i, j int) (u, v int, vanishes bool) {
		switch a, b := uses[i], uses[j]; {
		case a != nil && a.fixedAt.Sign() == 0 || b != nil && b.fixedAt.Sign() == 0:
			return 0, 0, true
		case a != nil && b != nil:
			return Absent, Absent, false
		case a != nil:
			return j, j, false
		case b != nil:
			return i, i, false
		}
		return i, j, false
	}
	objective := p.Objective[:0]
	for _, e := range p.Objective {
		if u, v, vanishes := rest(e.U, e.V); u == Absent {
			p.Constants = append(p.Constants, e.Weight)
		} else if !vanishes {
			objective = append(objective, format.Entry{U: u, V: v, Weight: e.Weight})
		}
	}
	rows := p.Rows[:0]
	for _, row := range p.Rows {
		terms := row.Terms[:0]
		for _, t := range row.Terms {
			if u, v, vanishes := rest(t.I, t.J); u == Absent {
				row.subtract(t.Value)
			} else if !vanishes {
				terms = append(terms, problem.Product{I: u, J: v, Value: t.Value})
			}
		}
		row.Terms = terms
		if len(terms) > 0 || cmp.Or(row.Low, zero).Sign() > 0 || cmp.Or(row.High, zero).Sign() < 0 {
			rows = append(rows, row)
		}
	}
	p.Objective, p.Rows = objective, rows
}
