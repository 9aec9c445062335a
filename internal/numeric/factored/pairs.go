package factored

import "github.com/maxcut/maxcut/internal/support/buffer"

// keyStride is the length of a row in the numbering of Key.
const keyStride = 1 << 16

// Key names the pair of indices i and j, which may be equal.
func Key(i, j int) uint32 { return uint32(max(i, j))*keyStride + uint32(min(i, j)) }

// Pairs gives consecutive places to some entries of a symmetric matrix. The zero
// value is ready for Number.
type Pairs struct {
	// Keys has the pair at each place. Pairs of one larger index are together:
	// those of order[k] start at first[k], and partner has their smaller indices.
	Keys           []uint32
	first, partner []int32

	// Row i of the matrix, without its diagonal, has the entries Start[i] up to
	// Start[i+1] of Column and Place.
	Start, Column, Place []int32

	next, slots, seen []int32
}

// Number replaces each key in the lists by its place. order lists all indices.
func (p *Pairs) Number(order []int32, lists ...[]uint32) {
	// Sort the entries by their larger index, and let each point to its slot.
	next, total := buffer.Zeros(p.next, len(order)), int32(0)
	for _, list := range lists {
		for _, key := range list {
			next[key/keyStride]++
		}
	}
	for _, i := range order {
		next[i], total = total, total+next[i]
	}
	slots := buffer.Zeros(p.slots, int(total))
	for _, list := range lists {
		for e, key := range list {
			slot := next[key/keyStride]
			next[key/keyStride], slots[slot], list[e] = slot+1, int32(key%keyStride), uint32(slot)
		}
	}

	// seen is 1 more than the last place with that smaller index.
	seen, from := buffer.Zeros(p.seen, len(order)), int32(0)
	p.Keys, p.partner, p.first = p.Keys[:0], p.partner[:0], append(p.first[:0], 0)
	for k, i := range order {
		for ; from < next[i]; from++ {
			j := slots[from]
			if seen[j] <= p.first[k] {
				p.Keys, p.partner = append(p.Keys, uint32(i)*keyStride+uint32(j)), append(p.partner, j)
				seen[j] = int32(len(p.Keys))
			}
			slots[from] = seen[j] - 1
		}
		p.first = append(p.first, int32(len(p.Keys)))
	}
	for _, list := range lists {
		for e, slot := range list {
			list[e] = uint32(slots[slot])
		}
	}
	p.next, p.slots, p.seen = next, slots, seen
	p.mirror(len(order))
}

// mirror lists each pair of different indices in both of its rows.
func (p *Pairs) mirror(n int) {
	start := buffer.Zeros(p.Start, n+2)
	for _, key := range p.Keys {
		if i, j := key/keyStride, key%keyStride; i != j {
			start[i+2]++
			start[j+2]++
		}
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	p.Column, p.Place = buffer.Zeros(p.Column, int(start[n+1])), buffer.Zeros(p.Place, int(start[n+1]))
	next := start[1:]
	for place, key := range p.Keys {
		if i, j := int32(key/keyStride), int32(key%keyStride); i != j {
			p.Column[next[i]], p.Place[next[i]] = j, int32(place)
			p.Column[next[j]], p.Place[next[j]] = i, int32(place)
			next[i]++
			next[j]++
		}
	}
	p.Start = start[:n+1]
}
