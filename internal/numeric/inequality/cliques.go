package inequality

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// cohesion is the least share of a clique's first weight that joins a further vertex to the others, on average.
const cohesion = 0.8

// Cliques finds violated inequalities of any length, along directions that the
// weights push into the null space of X. The zero value is ready for Reset.
type Cliques struct {
	n, ld    int
	w, x     []float32
	violated float32

	// The sum that is being built, with Wb and Xb.
	b           []int16
	pull, along []float32
	terms       []Term
	norm        float32 // bᵀXb
	best        int     // the length of its most violated start
	excess      float32

	// Found lists what the searches since Reset have found, perhaps more than once.
	Found []Long
}

// Reset takes the symmetric matrices W and X of order n, with rows of ld entries.
func (c *Cliques) Reset(w, x []float32, n, ld int, violated float32) {
	c.w, c.x, c.n, c.ld, c.violated, c.Found = w, x, n, ld, violated, c.Found[:0]
	c.b, c.pull, c.along = buffer.Resize(c.b, n), kernel.Resize(c.pull, ld), kernel.Resize(c.along, ld)
}

// Grow builds a clique from a vertex, and returns its size. Terms are signed so that its weights are positive.
func (c *Cliques) Grow(vertex int, random *rand.PCG) (size int) {
	c.begin()
	var first float32
	for t := Term(2 * vertex); ; {
		c.add(t)
		next, most := -1, cohesion*first*float32(len(c.terms))
		for step, j := 0, int(random.Uint64()>>1)%c.n; step < c.n; step, j = step+1, j+1 {
			if j == c.n {
				j = 0
			}
			if abs(c.pull[j]) > most && c.b[j] == 0 {
				next, most = j, abs(c.pull[j])
			}
		}
		if next < 0 {
			break
		}
		t, first = opposing(next, -c.pull[next]), cmp.Or(first, most)
	}
	c.end()
	return len(c.terms)
}

// Round tries the signs of the largest entries of a vector.
func (c *Cliques) Round(vector []float32) {
	terms := make([]Term, c.n)
	for i := range terms {
		terms[i] = opposing(i, -vector[i])
	}
	slices.SortFunc(terms, func(s, t Term) int { return cmp.Compare(abs(vector[t.Index()]), abs(vector[s.Index()])) })
	c.begin()
	for _, t := range terms {
		c.add(t)
	}
	c.end()
}

func (c *Cliques) begin() {
	clear(c.b)
	clear(c.pull)
	clear(c.along)
	c.terms, c.norm, c.best, c.excess = c.terms[:0], 0, 0, c.violated
}

func (c *Cliques) add(t Term) {
	i, sign := t.Index(), signs[t&1]
	c.norm += 2*sign*c.along[i] + 1
	kernel.Axpy(sign, c.w[i*c.ld:][:c.ld], c.pull)
	kernel.Axpy(sign, c.x[i*c.ld:][:c.ld], c.along)
	c.b[i], c.terms = int16(t.Sign()), append(c.terms, t)
	if k, excess := len(c.terms), (1-c.norm)/2; k > 3 && k%2 == 1 && excess > c.excess {
		c.best, c.excess = k, excess
	}
}

func (c *Cliques) end() {
	if c.best == 0 {
		return
	}
	b := make([]int16, c.n)
	for _, t := range c.terms[:c.best] {
		b[t.Index()] = int16(t.Sign())
	}
	c.Found = append(c.Found, newLong(b, 0))
}
