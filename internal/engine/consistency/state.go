package consistency

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A state is a node of the search: the values that are left, and where the costs have been moved to.
//
// A table's entry stands for itself less the messages to its two values, and is never negative
// where both are left. So no assignment costs less than bound, which counts each variable's least unary cost.
type state struct {
	*layout
	values []int32 // for each variable, counted from 0, those that are left and then the others
	place  []int32 // of each value in that list
	size   []int64 // how many each variable has left

	unary, messages []int64
	least           []int64 // of each variable's unary costs
	multipliers     []int64 // of each row
	absorbed        []int64 // 1 for a clause that is in a table
	bound           int64
	limit           int64 // the greatest cost that is of interest
	spread          int64 // no value costs more than this above its variable's least

	// The variables that are free or have yet to pass on their costs come first in active.
	active, rank []int32
	numActive    int64

	shifts []shift
	cells  []cell

	proving     bool
	log         []byte
	lastMessage int32
	work        int64
}

// A shift is an addition to a message and to a unary cost.
type shift struct {
	message, value int32
	amount         int64
}

// A cell is what any other number was before a change.
type cell struct {
	at  *int64
	old int64
}

// A mark is a state to go back to.
type mark struct {
	shifts, cells int
	bound, spread int64
}

func newState(l *layout) state {
	n := l.variables()
	s := state{
		layout: l, values: make([]int32, len(l.Owner)), size: make([]int64, n), least: make([]int64, n),
		unary: slices.Clone(l.Unary), messages: make([]int64, l.Messages+1), bound: l.Constant, spread: math.MaxInt64,
		multipliers: make([]int64, len(l.Sums)), absorbed: make([]int64, len(l.Clauses)), active: make([]int32, n), numActive: int64(n),
	}
	for a, x := range l.Owner {
		s.values[a] = int32(a) - l.First[x]
	}
	for x := range n {
		s.size[x], s.active[x] = int64(l.Size(x)), x
		s.least[x] = slices.Min(s.unaryOf(x))
		s.bound += s.least[x]
	}
	s.place, s.rank = slices.Clone(s.values), slices.Clone(s.active)
	return s
}

func (s *state) domain(x int32) []int32  { return s.values[s.First[x]:][:s.size[x]] }
func (s *state) unaryOf(x int32) []int64 { return s.unary[s.First[x]:s.First[x+1]] }
func (s *state) isLeft(value int32) bool { return int64(s.place[value]) < s.size[s.Owner[value]] }
func (s *state) isActive(x int32) bool   { return int64(s.rank[x]) < s.numActive }

// slack is by how much the bound may still rise.
func (s *state) slack() int64 { return s.limit - s.bound }

func (s *state) mark() mark { return mark{len(s.shifts), len(s.cells), s.bound, s.spread} }

func (s *state) undo(m mark) {
	for _, t := range s.shifts[m.shifts:] {
		s.messages[t.message] -= t.amount
		s.unary[t.value] -= t.amount
	}
	for k := len(s.cells) - 1; k >= m.cells; k-- {
		*s.cells[k].at = s.cells[k].old
	}
	s.work += int64(len(s.shifts) - m.shifts + len(s.cells) - m.cells)
	s.shifts, s.cells, s.bound, s.spread = s.shifts[:m.shifts], s.cells[:m.cells], m.bound, m.spread
}

func (s *state) set(at *int64, to int64) {
	s.cells = append(s.cells, cell{at, *at})
	*at = to
}

// shift moves cost from a row or column of a table to its value, or back if the amount is negative.
func (s *state) shift(message, value int32, amount int64) {
	s.messages[message] += amount
	s.unary[value] += amount
	s.shifts = append(s.shifts, shift{message, value, amount})
	if s.proving {
		step := message - s.lastMessage
		s.lastMessage = message
		s.note(evidence.Shift, step<<1^step>>31)
		s.log = binary.AppendVarint(s.log, amount)
	}
}

// charge adds to a unary cost, for a reason that the caller notes.
func (s *state) charge(value int32, amount int64) {
	s.unary[value] += amount
	s.shifts = append(s.shifts, shift{int32(s.Messages), value, amount})
}

// drop takes a value, counted from 0, out of its domain, for a reason that the caller notes.
func (s *state) drop(x, a int32) {
	values, place := s.values[s.First[x]:], s.place[s.First[x]:]
	last := int32(s.size[x] - 1)
	b := values[last]
	values[place[a]], values[last] = b, a
	place[b], place[a] = place[a], last
	s.set(&s.size[x], int64(last))
}

func (s *state) retire(x int32) {
	last := int32(s.numActive - 1)
	y := s.active[last]
	s.active[s.rank[x]], s.active[last] = y, x
	s.rank[y], s.rank[x] = s.rank[x], last
	s.set(&s.numActive, int64(last))
}

// note adds a move to the proof.
func (s *state) note(move evidence.Move, operand int32) {
	if s.proving {
		s.log = appendMove(s.log, move, operand)
		if move == evidence.Branch || move == evidence.Close || move == evidence.Assume {
			s.lastMessage = 0
		}
	}
}

func appendMove(log []byte, move evidence.Move, operand int32) []byte {
	return binary.AppendUvarint(log, uint64(operand)<<evidence.MoveBits|uint64(move))
}
