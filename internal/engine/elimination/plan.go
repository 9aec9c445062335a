package elimination

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// The table holds, for each way to place the frontier, the best weight of the
// edges that have an eliminated end. Mirror images weigh the same, so one vertex
// of the frontier, the pin, needs no bit of the index. Each other has a slot: a
// bit that is set when the vertex is opposite the pin.

const none = -1

// A step eliminates one vertex. Its weights are multiplied by the plan's scale.
type step struct {
	// repin is none, or a slot whose vertex first changes places with the pin.
	repin int8
	// The table has so many bits before the step. It is repeated to fill bits,
	// loses the vertex in slot, and then has after bits. If that is one less, the
	// top slot moves into the empty one; otherwise a new neighbour has taken it.
	before, bits, after, slot int8
	// link is the weight of the edge to that new neighbour, and total that of the
	// other edges to later vertices. Terms are those of them that end at a slot.
	link, total float64
	terms       span
	// No two entries differ by more than spread, and the step moves none by more than mass.
	spread, mass float64
	// Before the step, these are the pin, or none, and the vertices in the slots.
	pin     int32
	holders span
}

type span struct{ from, to int32 }

type term struct {
	slot   int
	weight float64
}

// A plan spells out an order as operations on the table.
type plan struct {
	graph    *model.Adjacency
	order    []int32
	position []int32 // in order
	steps    []step
	terms    []term
	holders  []int32
	// scale makes the weights integers.
	scale float64
	// bits and reach are the greatest bits and spread + mass of a step.
	bits    int
	reach   float64
	entries float64

	pin      int32
	slots    []int32
	slotOf   []int8
	crossing []float64 // Σ|w| over the edges from a vertex to eliminated ones
	newcomer []int32
}

// build makes the plan of an order whose width is at most maxDraftWidth.
func (p *plan) build(g *model.Adjacency, order []int32) {
	n := len(order)
	p.graph, p.order, p.position = g, order, buffer.Zeros(p.position, n)
	p.steps, p.terms, p.holders = buffer.Zeros(p.steps, n), p.terms[:0], p.holders[:0]
	p.scale, p.bits, p.reach, p.entries = 1, 0, 0, 0
	p.pin, p.slots, p.slotOf, p.crossing = none, p.slots[:0], buffer.Zeros(p.slotOf, n), buffer.Zeros(p.crossing, n)
	if slices.ContainsFunc(g.Weight, func(w float64) bool { return w != math.Floor(w) }) {
		p.scale = 2
	}
	for i, v := range order {
		p.position[v], p.slotOf[v] = int32(i), none
	}
	for i, u := range order {
		s := &p.steps[i]
		s.pin, s.holders.from, s.before = p.pin, int32(len(p.holders)), int8(len(p.slots))
		p.holders = append(p.holders, p.slots...)
		s.holders.to = int32(len(p.holders))
		s.repin = p.unpin(u)
		for _, v := range p.slots {
			s.spread += p.crossing[v]
		}
		heir := p.admit(u)
		s.bits, s.slot = int8(len(p.slots)), p.slotOf[u]
		p.weigh(s, u, heir)
		if heir == none {
			heir, p.slots = p.slots[s.bits-1], p.slots[:s.bits-1]
		}
		if heir != u {
			p.slots[s.slot], p.slotOf[heir] = heir, s.slot
		}
		s.after = int8(len(p.slots))
		p.bits, p.reach = max(p.bits, int(s.bits)), max(p.reach, s.spread+s.mass)
		p.entries += float64(uint64(1) << s.bits)
	}
}

// unpin sees to it that u is not the pin, and returns the slot that it got, or none.
func (p *plan) unpin(u int32) (slot int8) {
	if u != p.pin {
		return none
	}
	if len(p.slots) == 0 {
		p.pin = none // a table of one entry does not depend on it
		return none
	}
	p.pin = slices.MinFunc(p.slots, p.lastFirst)
	slot = p.slotOf[p.pin]
	p.slots[slot], p.slotOf[u], p.slotOf[p.pin] = u, slot, none
	return slot
}

func (p *plan) lastFirst(u, v int32) int { return int(p.position[v] - p.position[u]) }

// admit finds places for u and its new neighbours, but for the one that it
// returns, which is to inherit the slot of u. Those that leave first get the top slots.
func (p *plan) admit(u int32) (heir int32) {
	p.newcomer = p.newcomer[:0]
	for _, v := range p.graph.Around(u) {
		if p.position[v] > p.position[u] && p.slotOf[v] == none && v != p.pin {
			p.newcomer = append(p.newcomer, v)
		}
	}
	slices.SortFunc(p.newcomer, p.lastFirst)
	rest := p.newcomer
	if p.pin == none && len(rest) > 0 {
		p.pin, rest = rest[0], rest[1:]
	}
	heir = none
	if len(rest) > 0 {
		heir, rest = rest[len(rest)-1], rest[:len(rest)-1]
	}
	if p.slotOf[u] == none {
		rest = append(rest, u)
	}
	for _, v := range rest {
		p.slotOf[v], p.slots = int8(len(p.slots)), append(p.slots, v)
	}
	return heir
}

// weigh enters the edges from u to later vertices in its step.
func (p *plan) weigh(s *step, u, heir int32) {
	s.terms.from = int32(len(p.terms))
	to, weights := p.graph.Neighbours(int(u))
	for i, v := range to {
		if p.position[v] < p.position[u] {
			continue
		}
		w := p.scale * weights[i]
		s.mass += math.Abs(w)
		p.crossing[v] += math.Abs(w)
		if v == heir {
			s.link = w
			continue
		}
		s.total += w
		if v != p.pin {
			p.terms = append(p.terms, term{int(p.slotOf[v]), w})
		}
	}
	s.terms.to = int32(len(p.terms))
}

// entryBytes is the size of the narrowest type of entry that holds every step.
func (p *plan) entryBytes() int64 {
	switch {
	case p.reach <= math.MaxInt16:
		return 2
	case p.reach <= math.MaxInt32:
		return 4
	}
	return 8
}

// tableBytes is the size of the largest table.
func (p *plan) tableBytes() int64 { return p.entryBytes() << p.bits }
