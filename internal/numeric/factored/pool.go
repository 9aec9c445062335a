package factored

import (
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// A shape holds the inequalities with one number of terms and one number of
// negative terms, so that a kernel can run through them without branching.
type shape struct {
	kernel.Pairs
	size    int
	members []inequality.Inequality // their multipliers are in Pairs
}

// grow makes room for that many members. Long strides leave little garbage.
func (s *shape) grow(count int) {
	s.members = append(make([]inequality.Inequality, 0, count), s.members...)
	s.Index = append(make([]uint32, 0, count*s.Size), s.Index...)
	s.Lambda = append(make([]float32, 0, count), s.Lambda...)
	s.Mu, s.Active = make([]float32, count), make([]int32, 0, count)
}

// expected is a little more than the usual number of members in a matrix of that order.
func (s *shape) expected(order int) int {
	if s.size == inequality.MaxSize || s.Opposed == 0 && s.size > 3 {
		return 2 * order
	}
	return 8 * order
}

// pool holds the inequalities under penalty.
type pool struct {
	shapes [9]shape
	order  int     // says how many members to expect
	ld     int     // the length of a row in the numbering of entries
	rho    float32 // the penalty of a triangle
}

// firstShape is the place of the shape with so many terms, none of them negative.
var firstShape = [inequality.MaxSize + 1]int{3: 0, 5: 2, 7: 5}

// pairOrder lists the pairs of so many terms, of which so many at the start have a minus. Opposed pairs come first.
var pairOrder = func() (order [inequality.MaxSize + 1][inequality.MaxSize + 1][][2]uint8) {
	for k := uint8(3); k <= inequality.MaxSize; k += 2 {
		for minus := range k + 1 {
			var opposed, like [][2]uint8
			for a := range k {
				for b := range a {
					if a < minus == (b < minus) {
						like = append(like, [2]uint8{a, b})
					} else {
						opposed = append(opposed, [2]uint8{a, b})
					}
				}
			}
			order[k][minus] = append(opposed, like...)
		}
	}
	return order
}()

func (p *pool) reset(order, ld int) {
	p.order, p.ld = order, ld
	for k := 3; k <= inequality.MaxSize; k += 2 {
		for negative := 0; negative <= k/2; negative++ {
			s := &p.shapes[firstShape[k]+negative]
			s.size, s.Size, s.Opposed = k, k*(k-1)/2, negative*(k-negative)
			s.members, s.Index, s.Lambda, s.Active = s.members[:0], s.Index[:0], s.Lambda[:0], s.Active[:0]
		}
	}
}

func (p *pool) penaltyOf(s *shape) float32 { return p.rho * 3 / float32(s.size) }

// add lists the entries of the lower triangle that q touches.
func (p *pool) add(q *inequality.Inequality) {
	// The terms with a minus fill the array from its start, and the others from the end of their places.
	var at [inequality.MaxSize + 1]uint32
	low, high := 0, int(q.Size)-1
	for _, t := range q.Terms() {
		at[low&7], at[high&7] = uint32(t.Index()), uint32(t.Index())
		low, high = low+int(t&1), high-int(^t&1)
	}
	s := &p.shapes[firstShape[q.Size]+min(low, int(q.Size)-low)]
	if len(s.members) == cap(s.members) {
		s.grow(max(2*len(s.members), s.expected(p.order)))
	}
	index, ld := s.Index[:len(s.Index)+s.Size], uint32(p.ld)
	for k, pair := range pairOrder[q.Size][low] {
		i, j := at[pair[0]&7], at[pair[1]&7]
		index[len(s.Index)+k] = max(i, j)*ld + min(i, j)
	}
	s.Index, s.Lambda, s.members = index, append(s.Lambda, q.Lambda), append(s.members, *q)
}

// gather sets the μ of one shape at x, and returns its penalty.
func (p *pool) gather(s *shape, x []float32) float64 {
	s.Mu = s.Mu[:len(s.Lambda)]
	rho := p.penaltyOf(s)
	return float64(s.Gather(x, float32(1-s.size)/2, rho) / (2 * rho))
}

// stiffness adds to each index the penalties of the active inequalities that name it.
func (p *pool) stiffness(sum []float32) {
	for i := range p.shapes {
		s := &p.shapes[i]
		rho := p.penaltyOf(s)
		for _, c := range s.Active {
			for _, t := range s.members[c].Terms() {
				sum[t.Index()] += rho
			}
		}
	}
}

func (p *pool) active() (count int) {
	for i := range p.shapes {
		count += len(p.shapes[i].Active)
	}
	return count
}

// update sets λ ← μ, drops the inequalities with μ = 0 and appends the others
// to the empty slice kept. It also returns Σ μ·excess.
func (p *pool) update(kept []inequality.Inequality) ([]inequality.Inequality, float64) {
	var total float64
	if count := p.active(); count > cap(kept) {
		kept = slices.Grow(kept, max(2*count, min(32*p.order, 4096)))
	}
	for i := range p.shapes {
		s := &p.shapes[i]
		var sum float32
		for _, c := range s.Active {
			sum += s.Mu[c] * (s.Mu[c] - s.Lambda[c])
		}
		total += float64(sum / p.penaltyOf(s))

		// The last active ones fill the gaps among the first.
		count, last := len(s.Active), len(s.Active)-1
		for c := range count {
			mu := s.Mu[c]
			if !(mu > 0) {
				from := int(s.Active[last])
				last--
				mu, s.members[c] = s.Mu[from], s.members[from]
				copy(s.Index[c*s.Size:][:s.Size], s.Index[from*s.Size:])
			}
			s.Lambda[c], s.members[c].Lambda = mu, mu
		}
		s.members, s.Lambda, s.Index, s.Active = s.members[:count], s.Lambda[:count], s.Index[:count*s.Size], s.Active[:0]
		kept = append(kept, s.members...)
	}
	return kept, total
}
