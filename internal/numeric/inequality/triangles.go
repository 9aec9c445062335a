package inequality

import (
	"math"
	"math/bits"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// triangles goes through the triangle inequalities whose last index is i, and keeps the most violated.
func (s *Separator) triangles(x []float32, i int) {
	for _, hit := range kernel.Triangles(i, x, s.ld, 1+s.floor, s.hits) {
		j, first, mask := kernel.Unpack(hit)
		if j-first < 16 {
			mask &= 1<<max(j-first, 0) - 1
		}
		for ; mask != 0; mask &= mask - 1 {
			s.offerTriangle(x, i, j, first+bits.TrailingZeros16(mask), s.floor)
		}
		if len(s.found) > 3*s.Most {
			s.keepMost()
			s.floor = s.leastViolation()
		}
	}
}

// offerTriangle takes the one inequality on k < j < i that can be violated.
func (s *Separator) offerTriangle(x []float32, i, j, k int, floor float32) {
	ij, ik, jk := x[i*s.ld+j], x[i*s.ld+k], x[j*s.ld+k]
	second := Term(2 * j)
	if abs(ik-jk)+ij > abs(ik+jk)-ij {
		second, ij, jk = second+1, -ij, -jk
	}
	violation := abs(ik+jk) - ij - 1
	if !(violation > floor) {
		return
	}
	q := Inequality{Size: 3, Lambda: violation}
	q.Term[0], q.Term[1], q.Term[2] = Term(2*i), second, opposing(k, ik+jk)
	if !s.seen.has(&q) && !s.excludes(q) {
		s.found = append(s.found, q)
	}
}

func (s *Separator) leastViolation() float32 {
	least := float32(math.MaxFloat32)
	for i := range s.found {
		if v := s.found[i].Lambda; v < least {
			least = v
		}
	}
	return least
}

// opposing returns the term of index i that points away from a vector whose
// inner product with that index is given.
func opposing(i int, product float32) Term {
	return Term(2*i) + Term(^math.Float32bits(product)>>31)
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
