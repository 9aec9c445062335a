package inequality

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A term's mark is random, and the negative of the opposite term's. It is a
// product of two, since one table of all marks would take long to fill.
var marks, factors = func() (m [1024]int32, f [2 * MaxIndices / 1024]int32) {
	random := rand.NewPCG(1, 1)
	for t := 0; t < len(m); t += 2 {
		m[t] = int32(random.Uint64() >> 32)
		m[t+1] = -m[t]
	}
	for i := range f {
		f[i] = int32(random.Uint64()>>32) | 1
	}
	f[0] = 1
	return m, f
}()

// hash is positive, and depends on neither the order of the terms nor the sign of b.
func (q *Inequality) hash() uint32 {
	var sum int32
	for _, t := range q.Terms() {
		sum += marks[t%1024] * factors[t/1024]
	}
	return uint32(max(sum, -sum)) + 1
}

// set knows inequalities by a 31-bit hash. To mistake one for another costs a
// little progress and never the validity of a bound.
type set struct {
	slots []uint32
	count int
}

// reset empties the set and makes room for about that many members.
func (s *set) reset(members int) {
	size := 1 << bits.Len(uint(2*members+16))
	s.slots, s.count = buffer.Resize(s.slots, size), 0
	clear(s.slots)
}

// add returns the slot of a hash, and whether it is new. A full set takes no more.
func (s *set) add(hash uint32) (slot int, isNew bool) {
	mask := len(s.slots) - 1
	for slot = int(hash) & mask; s.slots[slot] != 0; slot = (slot + 1) & mask {
		if s.slots[slot] == hash {
			return slot, false
		}
	}
	if 4*s.count > 3*mask {
		return slot, false
	}
	s.slots[slot] = hash
	s.count++
	return slot, true
}

func (s *set) has(hash uint32) bool {
	mask := len(s.slots) - 1
	for slot := int(hash) & mask; s.slots[slot] != 0; slot = (slot + 1) & mask {
		if s.slots[slot] == hash {
			return true
		}
	}
	return false
}

// filter is a set that keeps one bit for a hash, so that it needs no probing. It mistakes
// about one inequality in a hundred for a member, and other ones after each reset.
type filter struct {
	words []uint64
	salt  uint32
	shift int
}

// reset empties the filter and makes room for about that many members.
func (f *filter) reset(members int, random *rand.PCG) {
	width := min(bits.Len(uint(members+16))+6, 32)
	f.words = buffer.Resize(f.words, 1<<(width-6))
	f.salt, f.shift = uint32(random.Uint64())|1, 32-width
	clear(f.words)
}

func (f *filter) place(q *Inequality) (word *uint64, bit uint64) {
	at := q.hash() * f.salt >> (f.shift & 31)
	return &f.words[at/64], 1 << (at % 64)
}

// add reports whether q is new.
func (f *filter) add(q *Inequality) bool {
	word, bit := f.place(q)
	old := *word
	*word |= bit
	return old&bit == 0
}

func (f *filter) has(q *Inequality) bool {
	word, bit := f.place(q)
	return *word&bit != 0
}

// A Merger carries inequalities over to other indices. The zero value is ready to use.
type Merger struct {
	seen  set
	owner []int32
}

// Merge substitutes to into each inequality, as Substitute does, and writes the
// useful ones over dst. Those that become equal are joined and their multipliers added.
func (m *Merger) Merge(dst, src []Inequality, to []Term) []Inequality {
	m.seen.reset(len(src))
	m.owner = buffer.Resize(m.owner, len(m.seen.slots))
	dst = dst[:0]
	if len(src) > cap(dst) {
		dst = slices.Grow(dst, 2*len(src))
	}
	for _, q := range src {
		if !q.Substitute(to) {
			continue
		}
		if slot, isNew := m.seen.add(q.hash()); isNew {
			m.owner[slot] = int32(len(dst))
			dst = append(dst, q)
		} else {
			dst[m.owner[slot]].Lambda += q.Lambda
		}
	}
	return dst
}
