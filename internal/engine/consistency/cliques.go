package consistency

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Conflicts are merged into cliques if a value that has some has them with this many others, and with this share
// of them. Sparser ones form few cliques, and the share keeps the matrix of bits in proportion to the model.
const leastConflictDegree, leastConflictShare = 8, 0.02

func hasDenseConflicts(n *network.Network) bool {
	values, count := map[network.Literal]bool{}, 0.0
	for _, row := range n.Rows {
		if a, b, found := n.Conflict(row); found {
			values[a], values[b] = true, true
			count += 2
		}
	}
	size := float64(len(values))
	return count > 0 && count >= size*max(leastConflictDegree, leastConflictShare*size)
}

// A cover bounds a node by cliques of conflicts, which is the colouring bound of clique solvers. The
// cheaper value of each variable saves something, but of a clique only one value is taken.
type cover struct {
	members   []int32    // the values that have conflicts, those with the fewest first
	position  []int32    // of each value among them, or −1
	neighbors [][]uint64 // of each member
	savings   []int64    // what the cliques so far leave to each member
	uncovered []uint64
	fitting   []uint64
	clique    []int32
}

func newCover(l *layout) cover {
	c := cover{position: slices.Repeat([]int32{-1}, len(l.Owner))}
	degrees := make([]int, len(l.Owner))
	for a, others := range l.Conflicts {
		degrees[a] = len(others)
		if len(others) > 0 {
			c.members = append(c.members, int32(a))
		}
	}
	// The value with the most conflicts among those before it comes last.
	for end := len(c.members) - 1; end >= 0; end-- {
		last := slices.MaxFunc(c.members[:end+1], func(a, b int32) int { return cmp.Compare(degrees[a], degrees[b]) })
		k := slices.Index(c.members, last)
		c.members[k], c.members[end], c.position[last] = c.members[end], last, int32(end)
		for _, b := range l.Conflicts[last] {
			degrees[b]--
		}
	}
	words := (len(c.members) + 63) / 64
	c.savings, c.uncovered, c.fitting = make([]int64, len(c.members)), make([]uint64, words), make([]uint64, words)
	for _, a := range c.members {
		set := make([]uint64, words)
		for _, b := range l.Conflicts[a] {
			set[c.position[b]>>6] |= 1 << (c.position[b] & 63)
		}
		c.neighbors = append(c.neighbors, set)
	}
	return c
}

// coverGain returns what greedy cliques add to the bound, and the value that they cover last, or −1.
// It changes no cost, so the cliques are noted only on request, when a Close comes next.
func (s *searcher) coverGain(noted bool) (gain int64, last int32) {
	c := &s.cover
	last = -1
	if len(c.members) == 0 {
		return 0, last
	}
	for _, x := range s.active[:s.numActive] {
		if s.size[x] != 2 || s.Size(x) != 2 {
			continue
		}
		value, saving := s.First[x], s.unary[s.First[x]+1]-s.unary[s.First[x]]
		if saving < 0 {
			value, saving = value+1, -saving
		}
		if k := c.position[value]; k >= 0 && saving > 0 {
			c.savings[k] = saving
			c.uncovered[k>>6] |= 1 << (k & 63)
		}
	}
	s.work += 4 * s.numActive
	for start := 0; start < len(c.uncovered); {
		if c.uncovered[start] == 0 {
			start++
			continue
		}
		clique, amount := c.clique[:0], int64(math.MaxInt64)
		copy(c.fitting, c.uncovered)
		for word := start; word < len(c.fitting); word++ {
			for c.fitting[word] != 0 {
				k := int32(word<<6 + bits.TrailingZeros64(c.fitting[word]))
				clique, amount = append(clique, k), min(amount, c.savings[k])
				for i, set := range c.neighbors[k] {
					c.fitting[i] &= set
				}
			}
		}
		for _, k := range clique {
			c.savings[k] -= amount
			if c.savings[k] == 0 {
				c.uncovered[k>>6] &^= 1 << (k & 63)
				last = c.members[k]
			}
		}
		c.clique = clique
		gain += amount * int64(len(clique)-1)
		s.work += int64(len(clique) * (callWork + len(c.fitting)))
		if noted && len(clique) > 1 {
			s.note(evidence.Clique, int32(len(clique)))
			s.log = binary.AppendUvarint(s.log, uint64(amount))
			for _, k := range clique {
				s.log = binary.AppendUvarint(s.log, uint64(c.members[k]))
			}
		}
	}
	return gain, last
}
