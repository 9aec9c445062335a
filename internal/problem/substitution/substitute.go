// Package substitution presolves rows. It substitutes the bits that they fix or tie, drops the rows
// that this settles, and splits what is left into components. The result depends only on the rows and
// their order, and the checker replays it, so docs/certificate-format.md specifies it.
package substitution

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/support/forest"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// maxPasses over the rows keep the work linear. They go forwards and backwards in turn.
	maxPasses = 32
	// maxMass is the largest sum of magnitudes in a row that is substituted into, which may make it four times as large.
	maxMass = 1 << 58
	// termSteps is what a term or an edge counts for on the clock.
	termSteps = 4
)

// A substituter keeps the bits in groups that are equal or opposite. That of the reference vertex is fixed.
type substituter struct {
	clock     poll.Clock
	groups    forest.Forest
	reference int32
	kept      []bool // bits in a row that was rounded or is too large, which are left as they are
	joined    int
	broken    bool // no cut obeys the rows
}

// each yields rows until the clock ends.
func (s *substituter) each(rows iter.Seq2[int, problem.Row]) iter.Seq2[int, problem.Row] {
	return func(yield func(int, problem.Row) bool) {
		for k, row := range rows {
			if s.clock.Ended(termSteps*len(row.Terms)) || !yield(k, row) {
				return
			}
		}
	}
}

// substitute returns the rows that are left, on the roots of the groups. They mean nothing if the clock has ended.
func (s *substituter) substitute(stated []problem.Row) (rows []problem.Row) {
	for _, row := range s.each(slices.All(stated)) {
		if least, most := row.Extremes(); row.Exact != nil || most-least > maxMass {
			for _, v := range bitsOf(row) {
				s.kept[v] = true
			}
		}
	}
	for pass, before := 0, -1; pass < maxPasses && s.joined > before && !s.broken; pass++ {
		before = s.joined
		order := slices.All(stated)
		if pass%2 == 1 {
			order = slices.Backward(stated)
		}
		for _, row := range s.each(order) {
			s.deduce(s.restate(row))
		}
	}
	for _, row := range s.each(slices.All(stated)) {
		row = s.restate(row)
		s.broken = s.broken || row.Low > row.High
		if !settled(row) {
			rows = append(rows, row)
		}
	}
	return rows
}

// bitsOf lists the bits of a row and of its exact rows, with repeats.
func bitsOf(row problem.Row) []int32 {
	bits := make([]int32, 0, 2*len(row.Terms))
	for _, t := range row.Terms {
		bits = append(bits, t.U, t.V)
	}
	for _, exact := range row.Exact {
		for _, t := range exact.Terms {
			bits = append(bits, t.U, t.V)
		}
	}
	return bits
}

// settled reports whether every value of the bits obeys a row.
func settled(row problem.Row) bool {
	least, most := row.Extremes()
	_, allowed, short := allowedPairs(row)
	return row.Exact == nil && (row.Low == least && row.High == most || short && allowed == 0b1111)
}

// bit returns x = constant + slope·root, with a slope of 0 if x is fixed.
func (s *substituter) bit(v int32) (root int32, constant, slope int64) {
	root, opposite := s.groups.Find(v)
	fixed, flipped := s.groups.Find(s.reference)
	switch {
	case root == fixed && opposite != flipped:
		return root, 1, 0
	case root == fixed:
		return root, 0, 0
	case opposite:
		return root, 1, -1
	}
	return root, 0, 1
}

// restate writes a row in the roots of the groups. Low exceeds High if it cannot hold.
func (s *substituter) restate(row problem.Row) problem.Row {
	alone := func(v int32) bool { return s.groups[v] == -1 }
	if !slices.ContainsFunc(row.Terms, func(t problem.RowTerm) bool { return !alone(t.U) || !alone(t.V) }) {
		if len(row.Terms) == 0 && row.Exact == nil && (row.Low > 0 || row.High < 0) {
			return problem.Row{Low: 1}
		}
		return row
	}
	return rewrite(row, s.bit)
}

// rewrite returns a row, without its exact ones, in which each bit is constant + slope·another.
func rewrite(row problem.Row, bit func(int32) (other int32, constant, slope int64)) problem.Row {
	var constant int64
	terms := make([]problem.RowTerm, 0, len(row.Terms))
	add := func(u, v int32, coefficient int64) {
		if coefficient != 0 {
			terms = append(terms, problem.RowTerm{U: min(u, v), V: max(u, v), Coefficient: coefficient})
		}
	}
	for _, t := range row.Terms {
		u, a, b := bit(t.U)
		v, c, d := bit(t.V)
		constant += t.Coefficient * a * c
		add(u, u, t.Coefficient*b*c)
		add(v, v, t.Coefficient*a*d)
		add(u, v, t.Coefficient*b*d)
	}
	restated := problem.Row{Terms: collect(terms)}
	least, most := restated.Extremes()
	restated.Low, restated.High = max(row.Low-constant, least), min(row.High-constant, most)
	return restated.Oriented()
}

// collect sorts terms in place, adds up like ones and drops zeros.
func collect(terms []problem.RowTerm) []problem.RowTerm {
	slices.SortFunc(terms, func(a, b problem.RowTerm) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && kept[last].U == t.U && kept[last].V == t.V {
			kept[last].Coefficient += t.Coefficient
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t problem.RowTerm) bool { return t.Coefficient == 0 })
}

// allowedPairs has bit a + 2b set if a row of one or two bits holds where they are a and b.
func allowedPairs(row problem.Row) (bits [2]int32, allowed int, short bool) {
	if len(row.Terms) == 0 || len(row.Terms) > 3 {
		return bits, 0, false
	}
	bits = [2]int32{row.Terms[0].U, math.MinInt32}
	for _, t := range row.Terms {
		bits[1] = max(bits[1], t.V)
	}
	var sums [4]int64
	for _, t := range row.Terms {
		if !slices.Contains(bits[:], t.U) || !slices.Contains(bits[:], t.V) {
			return bits, 0, false
		}
		needed := 1<<slices.Index(bits[:], t.U) | 1<<slices.Index(bits[:], t.V)
		for values := range sums {
			if values&needed == needed {
				sums[values] += t.Coefficient
			}
		}
	}
	for values, sum := range sums {
		if row.Low <= sum && sum <= row.High {
			allowed |= 1 << values
		}
	}
	return bits, allowed, true
}

// deduce joins what a restated row fixes or ties.
func (s *substituter) deduce(row problem.Row) {
	bits, allowed, short := allowedPairs(row)
	switch {
	case row.Low > row.High || short && allowed == 0:
		s.broken = true
	case short:
		s.deduceFromPair(bits, allowed)
	default:
		s.deduceFromRange(row)
	}
}

func (s *substituter) deduceFromPair(bits [2]int32, allowed int) {
	for k, ones := range [2]int{0b1010, 0b1100} {
		if allowed&ones == 0 || allowed&^ones == 0 {
			s.join(bits[k], s.reference, allowed&ones != 0)
		}
	}
	if allowed == 0b1001 || allowed == 0b0110 {
		s.join(bits[0], bits[1], allowed == 0b0110)
	}
}

// deduceFromRange fixes the terms that must count, and the linear ones that cannot.
func (s *substituter) deduceFromRange(row problem.Row) {
	least, most := row.Extremes()
	for _, t := range row.Terms {
		gain, cost := max(t.Coefficient, 0), max(-t.Coefficient, 0)
		switch {
		case most-gain < row.Low || least+cost > row.High:
			s.join(t.U, s.reference, true)
			s.join(t.V, s.reference, true)
		case t.U == t.V && (least+gain > row.High || most-cost < row.Low):
			s.join(t.U, s.reference, false)
		}
	}
}

// join makes two bits equal or opposite. A contradiction shows when the row is next restated.
func (s *substituter) join(u, v int32, opposite bool) {
	if !s.kept[u] && !s.kept[v] && s.groups.Union(u, v, opposite) {
		s.joined++
	}
}
