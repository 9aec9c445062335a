package elimination

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A cut is traced backwards, a segment of the order at a time: given the later
// vertices and the table before the segment, its few vertices are enumerated.
// The tables that there is no room to keep are computed again from checkpoints.

// A checkpoint is the table before a segment. It is saved[from:to] of its sweeper.
type checkpoint struct{ segment, from, to int }

// segment is the number of steps whose enumeration costs much less than their tables.
func (p *plan) segment() int { return min(max(p.bits-10, 3), 12) }

// savedEntries is the room for the tables before all segments of some length.
func (p *plan) savedEntries(length int) (entries int64) {
	for i := 0; i < len(p.steps); i += length {
		entries += 1 << p.steps[i].before
	}
	return entries
}

// trace turns side into a heaviest cut, with so many bytes for checkpoints, and
// reports whether the context let it. Of equal choices in a segment, it keeps what side has.
func (s *sweeper[T]) trace(side []bool, bytes int64) bool {
	return s.backward(s.plan.segment(), bytes, func(from, to int) bool {
		s.choose(side, from, to)
		return true
	})
}

// backward visits the segments of some length from the last to the first, with the
// table before each at hand. It reports whether the context and the visits let it finish.
func (s *sweeper[T]) backward(length int, bytes int64, visit func(from, to int) bool) bool {
	p, all := s.plan, s.plan.savedEntries(length)
	s.saved = aligned(s.saved, int(min(all, 1+bytes/int64(unsafe.Sizeof(T(0))))))
	roomy := int64(len(s.saved)) == all
	s.checkpoints = s.checkpoints[:0]
	for goal := (len(p.steps)+length-1)/length - 1; goal >= 0; goal-- {
		if len(s.checkpoints) == 0 {
			s.saved[0], s.checkpoints = 0, append(s.checkpoints, checkpoint{0, 0, 1})
		}
		last := s.checkpoints[len(s.checkpoints)-1]
		table := s.saved[last.from:last.to]
		if last.segment == goal {
			s.checkpoints = s.checkpoints[:len(s.checkpoints)-1]
		} else {
			s.copyTable(s.table, table)
			table = s.table
		}
		for at := last.segment; at < goal; {
			next := at + 1
			if !roomy {
				next = at + stride(goal-at, (len(s.saved)-last.to)>>p.bits)
			}
			if !s.advance(at*length, next*length) {
				return false
			}
			at = next
			if at < goal {
				last = checkpoint{at, last.to, last.to + 1<<p.steps[at*length].before}
				s.checkpoints = append(s.checkpoints, last)
				s.copyTable(s.saved[last.from:last.to], s.table[:last.to-last.from])
			}
		}
		s.atHand = table
		if s.ctx.Err() != nil || !visit(goal*length, min((goal+1)*length, len(p.steps))) {
			return false
		}
	}
	return s.ctx.Err() == nil
}

// stride says how far to go before the next checkpoint, with the goal so far
// away and room for so many. With c checkpoints beside the present one, and no
// step taken more than r times, (c+1+r choose r) segments can be traced.
func stride(distance, room int) int {
	if room == 0 {
		return distance
	}
	reach, beyond := 1, 1 // with room checkpoints, and with one less
	for r := 1; reach <= distance; r++ {
		reach, beyond = reach*(room+1+r)/r, beyond*(room+r)/r
	}
	return max(distance+1-beyond, 1)
}

// choose gives the segment at hand its best sides, given those of the later vertices.
func (s *sweeper[T]) choose(side []bool, from, to int) {
	best := slices.IndexFunc(s.choices(side, from, to), func(c choice) bool { return c.loss == 0 })
	flip(side, s.plan.order[from:to], best)
}

// flip moves the vertices whose bits are set in a code.
func flip(side []bool, vertices []int32, code int) {
	for k, v := range vertices {
		side[v] = side[v] != (code>>k&1 != 0)
	}
}

// A choice is one way to place the vertices of a segment.
type choice struct {
	// index is that of the frontier before the segment, in its table.
	index int
	// loss is how much lighter the best cut is with this choice than with the best one.
	loss float64
}

// choices weighs the ways to place the segment at hand, given the sides of the
// frontier after it. A choice's number is the code that flips side to it.
func (s *sweeper[T]) choices(side []bool, from, to int) []choice {
	p := s.plan
	first, vertices := &p.steps[from], p.order[from:to]
	// Flipping vertex k of the segment changes the index by flips[k].
	var flips [16]int
	index := 0
	enter := func(v int32, change int) {
		if side[v] {
			index ^= change
		}
		if k := int(p.position[v]) - from; k < len(vertices) {
			flips[k] = change
		}
	}
	for slot, v := range p.holders[first.holders.from:first.holders.to] {
		enter(v, 1<<slot)
	}
	if first.pin != none {
		enter(first.pin, 1<<first.before-1)
	}

	s.choice = buffer.Zeros(s.choice, 1<<len(vertices))
	best, gained, unit := math.Inf(-1), 0.0, 1/p.scale
	for count := range s.choice {
		value := unit*float64(s.atHand[index]) + gained
		s.choice[count^count>>1], best = choice{index, -value}, max(best, value)
		k := min(bits.TrailingZeros(uint(count+1)), len(vertices)-1) // a Gray code, which ends where it began
		u := vertices[k]
		around, weights := p.graph.Neighbours(int(u))
		for i, v := range around {
			if int(p.position[v]) >= from {
				gained += weights[i] * sign(side[u] == side[v])
			}
		}
		side[u], index = !side[u], index^flips[k]
	}
	for i := range s.choice {
		s.choice[i].loss += best
	}
	return s.choice
}

// place gives the frontier before a step the sides that an index of its table
// stands for, with the pin on a given side.
func (p *plan) place(side []bool, step, index int, pin bool) {
	if step == len(p.steps) {
		return
	}
	st := &p.steps[step]
	for slot, v := range p.holders[st.holders.from:st.holders.to] {
		side[v] = pin != (index>>slot&1 != 0)
	}
	if st.pin != none {
		side[st.pin] = pin
	}
}

func sign(positive bool) float64 {
	i := -1
	if positive {
		i = 1
	}
	return float64(i)
}
