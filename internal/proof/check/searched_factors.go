package check

import (
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// shiftCost moves cost from a line of a table to its value. No entry of two values that are left may become negative.
func (s *search) shiftCost(message, amount int64) {
	l := s.lines[message]
	s.add(&s.messages[message], amount)
	s.charge(l.value, amount)
	if amount <= 0 || s.gone[l.value] == 1 {
		return
	}
	t := s.Tables[l.table]
	height, width := s.Size(t.X), s.Size(t.Y)
	other, theirs, at, stride := t.Y, t.Message+height, int(l.value-s.First[t.X])*int(width), 1
	if s.Owner[l.value] == t.Y {
		other, theirs, at, stride = t.X, t.Message, int(l.value-s.First[t.Y]), int(width)
	}
	entries, sent := s.entries[l.table], s.messages[message]
	for b, gone := range s.gone[s.First[other]:s.First[other+1]] {
		if gone == 0 && entries[at+b*stride]-s.messages[int(theirs)+b] < sent {
			s.in.Fail(errors.New("it takes more from a table than that holds"))
		}
	}
	s.clock.Ended(int(s.Size(other)))
}

// absorb adds a clause to the constant, to unary costs or to a table, by how many of its conditions are open.
func (s *search) absorb(k int64) {
	clause := s.Clauses[k]
	var open []network.Condition
	for _, c := range clause.Conditions {
		switch left := s.gone[c.Value] == 0; {
		case left && s.sizes[s.Owner[c.Value]] > 1:
			open = append(open, c)
		case left == c.Negated:
			s.in.Fail(errors.New("it absorbs a clause that is not due"))
		}
	}
	s.clock.Ended(len(clause.Conditions))
	if s.absorbed[k] == 1 {
		s.in.Fail(errors.New("it absorbs a clause twice"))
	}
	s.set(&s.absorbed[k], 1)
	holding := func(c network.Condition) (values []int32) {
		for value := s.First[s.Owner[c.Value]]; value < s.First[s.Owner[c.Value]+1]; value++ {
			if (value == c.Value) != c.Negated {
				values = append(values, value)
			}
		}
		s.clock.Ended(int(s.Size(s.Owner[c.Value])))
		return values
	}
	switch len(open) {
	case 0:
		s.add(&s.constant, clause.Cost)
	case 1:
		for _, value := range holding(open[0]) {
			s.charge(value, clause.Cost)
		}
	default:
		x, y := s.Owner[open[0].Value], s.Owner[open[1].Value]
		t, found := s.TableOf(x, y)
		if !found || len(open) > 2 {
			s.in.Fail(errors.New("it absorbs a clause that has no table"))
			return
		}
		for _, a := range holding(open[0]) {
			for _, b := range holding(open[1]) {
				entry := &s.entries[t][int(a-s.First[x])*int(s.Size(y))+int(b-s.First[y])]
				s.set(entry, *entry+clause.Cost)
			}
		}
	}
}

// filter removes the values with which a row cannot be obeyed.
func (s *search) filter(row network.LinearRow) {
	type span struct {
		entries     []network.Entry // of one variable
		least, most int64
	}
	var spans []span
	var least, most int64
	for rest := row.Entries; len(rest) > 0 && s.emptied == 0; {
		x, count, left := s.Owner[rest[0].Value], 0, int64(0)
		p := span{least: math.MaxInt64, most: math.MinInt64}
		for ; count < len(rest) && s.Owner[rest[count].Value] == x; count++ {
			if e := rest[count]; s.gone[e.Value] == 0 {
				p.least, p.most, left = min(p.least, e.Coefficient), max(p.most, e.Coefficient), left+1
			}
		}
		if left < s.sizes[x] {
			p.least, p.most = min(p.least, 0), max(p.most, 0)
		}
		p.entries, rest = rest[:count], rest[count:]
		spans, least, most = append(spans, p), least+p.least, most+p.most
	}
	for _, t := range row.Terms {
		switch {
		case slices.ContainsFunc(t.Literals, func(l network.Literal) bool { return s.gone[s.Value(l)] == 1 }):
		case slices.ContainsFunc(t.Literals, func(l network.Literal) bool { return s.sizes[l.Variable] > 1 }):
			least, most = least+min(t.Coefficient, 0), most+max(t.Coefficient, 0)
		default:
			least, most = least+t.Coefficient, most+t.Coefficient
		}
	}
	s.clock.Ended(len(row.Entries) + len(row.Terms))
	if least > row.High || most < row.Low {
		s.set(&s.emptied, 1)
	}
	for _, p := range spans {
		breaks := func(c int64) bool { return least-p.least+c > row.High || most-p.most+c < row.Low }
		for _, e := range p.entries {
			if breaks(e.Coefficient) {
				s.remove(e.Value)
			}
		}
		x := s.Owner[p.entries[0].Value]
		for value := s.First[x]; breaks(0) && value < s.First[x+1]; value++ {
			if len(p.entries) > 0 && p.entries[0].Value == value {
				p.entries = p.entries[1:]
			} else {
				s.remove(value)
			}
		}
	}
}

// multiply changes the multiplier λ of a row. The costs have λ·(sum − high) if λ > 0, and otherwise λ·(sum − low).
func (s *search) multiply(r, step int64) {
	row, old := s.Sums[r], s.multipliers[r]
	s.add(&s.multipliers[r], step)
	largest := max(row.Low, -row.Low, row.High, -row.High, 1)
	for _, e := range row.Entries {
		largest = max(largest, e.Coefficient, -e.Coefficient)
	}
	if len(row.Terms) > 0 || max(old+step, -old-step) > maxAmount/largest {
		s.in.Fail(errors.New("it multiplies a row that has products, or by too much"))
		return
	}
	price := func(multiplier int64) int64 { return max(multiplier, 0)*row.High + min(multiplier, 0)*row.Low }
	s.add(&s.constant, price(old)-price(old+step))
	for _, e := range row.Entries {
		s.charge(e.Value, step*e.Coefficient)
	}
	s.clock.Ended(len(row.Entries))
}

// exclude removes the values that conflict with the only one that a variable has left.
func (s *search) exclude(value int32) {
	if s.gone[value] == 1 || s.sizes[s.Owner[value]] > 1 {
		s.in.Fail(errors.New("it excludes by a value that is not taken"))
	}
	for _, other := range s.Conflicts[value] {
		s.remove(other)
	}
	s.clock.Ended(len(s.Conflicts[value]))
}

// clique adds amount·(Σ values − 1) to the costs, for values of which no two can be taken.
func (s *search) clique(count, amount int64) {
	var values []int32
	for ; count > 0 && s.in.Err() == nil; count-- {
		value := int32(s.in.UpTo(len(s.Owner) - 1))
		if slices.ContainsFunc(values, func(other int32) bool { return !s.Excludes(value, other) }) {
			s.in.Fail(errors.New("two values of its clique do not conflict"))
		}
		values = append(values, value)
		s.charge(value, amount)
		s.clock.Ended(len(values))
	}
	s.add(&s.constant, -amount)
}
