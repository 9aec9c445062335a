// Package rows propagates the constraints of a component.
package rows

import (
	"context"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// The signs of a variable's values, with the reference vertex at +1.
const (
	zero int8 = 1
	one  int8 = -1
)

// Propagate adds to signs, in which 0 is free, all that the rows of c imply by
// their activity bounds. It puts the reference vertex at +1, where it must be
// if any vertex is fixed. If it returns false, no cut with these signs obeys the rows.
//
// A term is 0 if one of its variables is 0, its coefficient if both are 1, and
// otherwise anything between the two. A row is broken if the sum of these ranges
// misses its own, and a free variable takes one value if the other would break
// a row. More fixings never repair a row, so the result is the same in any order.
//
// If ctx ends first, Propagate returns its error, and the signs are incomplete.
func Propagate(ctx context.Context, c *model.Component, signs []int8) (feasible bool, err error) {
	clock := poll.New(ctx)
	signs[c.Reference()] = zero
	losses := make([]loss, len(signs))
	for i, quiet := 0, 0; quiet < len(c.Rows); i = (i + 1) % len(c.Rows) {
		if clock.Ended(len(c.Rows[i].Terms)) {
			return true, clock.Err()
		}
		fixed, feasible := propagateRow(c.Rows[i], signs, losses)
		if !feasible {
			return false, nil
		}
		quiet++
		if fixed {
			quiet = 0
		}
	}
	return true, nil
}

// A span is how far a row's least activity rises and its greatest falls.
type span struct{ rise, fall int64 }

// A loss is what fixing a variable at 0 or at 1 does to a row.
type loss [2]span

// propagateRow takes losses that are all zero, and leaves them so.
func propagateRow(row model.Row, signs []int8, losses []loss) (fixed, feasible bool) {
	room := span{row.High, -row.Low}
	for _, t := range row.Terms {
		if signs[t.U] == zero || signs[t.V] == zero {
			continue
		}
		if signs[t.U] == one && signs[t.V] == one {
			room = span{room.rise - t.Coefficient, room.fall + t.Coefficient}
			continue
		}
		gain, cost := max(t.Coefficient, 0), max(-t.Coefficient, 0)
		room = span{room.rise + cost, room.fall + gain}
		charge := func(v int32, decides bool) {
			l := &losses[v]
			l[0] = (span{l[0].rise + cost, l[0].fall + gain})
			if decides {
				l[1] = span{l[1].rise + gain, l[1].fall + cost}
			}
		}
		charge(t.U, t.U == t.V || signs[t.V] == one)
		if t.U != t.V {
			charge(t.V, signs[t.U] == one)
		}
	}
	breaks := func(s span) bool { return s.rise > room.rise || s.fall > room.fall }
	for _, t := range row.Terms {
		for _, v := range [2]int32{t.U, t.V} {
			switch l := losses[v]; {
			case signs[v] != 0:
			case breaks(l[0]):
				signs[v], fixed = one, true
			case breaks(l[1]):
				signs[v], fixed = zero, true
			}
			losses[v] = loss{}
		}
	}
	return fixed, !breaks(span{})
}
