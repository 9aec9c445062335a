package factored

import (
	"math"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// longSide is the number of terms from which a side is held as a dense vector.
	longSide = 12
	// shortPenalty is ρ for a product of any other side. Those of a long side share longPenalty.
	shortPenalty, longPenalty = 0.2, 30
	// A quadratic side spreads its length over many pairs, so its excess is small.
	quadraticPenalty = 1
	// productCurvature is what the preconditioner counts for a product, beside an inequality of the same penalty.
	productCurvature = 4
	productsPerRound = 2 // that a short side gains
	productViolated  = 0.02
)

// A Side is one side of a row: Σ Value·x_Index·x_Other ≥ 0, in signs, with x₀ = 1.
// The values of the terms other than the constant have length 1.
type Side struct {
	Index []int32
	Other []int32 // each at most its Index; nil if the side is linear, so that all are 0
	Value []float32
	// Products are under penalty. The caller may supply some to start with.
	Products []Product

	dense []float32
	rho   float32
}

// A Product says that a side times x₀ ± xᵢ is not negative. With the term +x₀ that
// is the side itself, which is the only product of a quadratic side.
type Product struct {
	Term   inequality.Term
	Lambda float32
	mu     float32
}

// SetSides puts the products of these sides under penalty. Stiffen must follow.
func (c *Constrained) SetSides(sides []Side) {
	c.Sides = sides
	for k := range sides {
		s := &sides[k]
		if s.Other == nil && len(s.Index) >= longSide {
			s.dense = make([]float32, c.ld)
			for p, i := range s.Index {
				s.dense[i] = s.Value[p]
			}
		}
	}
}

// Stiffen multiplies the usual penalties of the equalities, of the products of long sides, and of other products.
func (c *Constrained) Stiffen(equalities, long, others float32) {
	c.sigma = equalities * roundPenalty
	for k := range c.Sides {
		switch s := &c.Sides[k]; {
		case s.dense != nil:
			s.rho = long * longPenalty / float32(c.n)
		case s.Other != nil:
			s.rho = others * quadraticPenalty
		default:
			s.rho = others * shortPenalty
		}
	}
}

// entry returns the place of a pair in a lower triangle.
func entry(i, j int32, ld int) int { return int(max(i, j))*ld + int(min(i, j)) }

// partner returns the index that term p is multiplied by in the side times x₀·xᵢ.
func (s *Side) partner(p int, i int32) int32 {
	if s.Other != nil {
		return s.Other[p]
	}
	return i
}

// times returns the side times x₀·xᵢ. For a long side, spread must have been called.
func (c *Constrained) times(s *Side, i int) (sum float32) {
	if s.dense != nil {
		return c.scratch[i]
	}
	for p, j := range s.Index {
		sum += s.Value[p] * c.x[entry(j, s.partner(p, int32(i)), c.ld)]
	}
	return sum
}

// spread leaves Xa in scratch, for a long side a.
func (c *Constrained) spread(s *Side, v []float32) {
	if s.dense == nil {
		return
	}
	c.scratch = kernel.Resize(c.scratch, c.ld+c.rank)
	sum := c.scratch[c.ld:]
	kernel.Gemm(1, c.rank, c.n, 1, s.dense, c.n, 1, v, c.rank, false, sum, c.rank)
	kernel.Gemm(1, c.ld, c.rank, 1, sum, c.rank, 1, c.transposed, c.ld, false, c.scratch, c.ld)
}

// applyProducts returns their penalty at v and adds its gradient to the lower triangle of M.
func (c *Constrained) applyProducts(v []float32) (penalty float64) {
	for k := range c.Sides {
		s := &c.Sides[k]
		if len(s.Products) == 0 {
			continue
		}
		c.spread(s, v)
		own := c.times(s, 0)
		var sum, squares float32
		for p := range s.Products {
			q := &s.Products[p]
			q.mu = max(0, q.Lambda-s.rho*(own+float32(q.Term.Sign())*c.times(s, q.Term.Index())))
			sum, squares = sum+q.mu, squares+(q.mu-q.Lambda)*(q.mu+q.Lambda)
		}
		penalty += float64(squares / (2 * s.rho))
		if sum > 0 {
			c.scatter(s, sum)
		}
	}
	return penalty
}

// scatter subtracts the side times Σ μ·(x₀ ± xᵢ) from M. sum is Σμ.
func (c *Constrained) scatter(s *Side, sum float32) {
	if s.dense != nil {
		factor := c.scratch[:c.n]
		clear(factor)
		factor[0] = sum
		for _, q := range s.Products {
			factor[q.Term.Index()] += float32(q.Term.Sign()) * q.mu
		}
		kernel.Gemm(c.n, c.ld, 1, -1, factor, 1, 0, s.dense, c.ld, true, c.m, c.ld)
		kernel.Gemm(c.n, c.ld, 1, -1, s.dense, 1, 0, c.scratch, c.ld, true, c.m, c.ld)
		return
	}
	subtract := func(i int, mu float32) {
		for p, j := range s.Index {
			c.m[entry(j, s.partner(p, int32(i)), c.ld)] -= mu * s.Value[p]
		}
	}
	subtract(0, sum)
	for _, q := range s.Products {
		if q.mu > 0 {
			subtract(q.Term.Index(), float32(q.Term.Sign())*q.mu)
		}
	}
}

// productStiffness sets each index to the penalties of the active products of short sides that name it.
func productStiffness(sides []Side, sum []float32) {
	clear(sum)
	for k := range sides {
		s, rho := &sides[k], float32(0)
		for _, q := range s.Products {
			if q.mu > 0 && s.dense == nil {
				rho += productCurvature * s.rho
				sum[q.Term.Index()] += productCurvature * s.rho
			}
		}
		if rho > 0 {
			sum[0] += rho
			for p, i := range s.Index {
				sum[i] += rho * s.Value[p] * s.Value[p]
			}
		}
	}
}

// updateProducts sets λ ← μ, and returns their part of the Lagrangian.
func updateProducts(sides []Side) (total float64) {
	for k := range sides {
		s := &sides[k]
		for p := range s.Products {
			q := &s.Products[p]
			total += float64(q.mu * (q.mu - q.Lambda) / s.rho)
			q.Lambda = q.mu
		}
	}
	return total
}

// SeparateProducts adds all products of the long sides, and the most violated few of the others.
// It returns their number.
func (c *Constrained) SeparateProducts() (added int) {
	if !c.current {
		c.multiply(c.v)
	}
	for k := range c.Sides {
		s := &c.Sides[k]
		c.known = buffer.Zeros(c.known, 2*c.n)
		for _, q := range s.Products {
			c.known[q.Term] = true
		}
		add := func(t inequality.Term) {
			if !c.known[t] {
				s.Products, c.known[t] = append(s.Products, Product{Term: t}), true
				added++
			}
		}
		switch {
		case s.Other != nil:
			add(0)
		case s.dense != nil:
			for t := 2; t < 2*c.n; t++ {
				add(inequality.Term(t))
			}
		case len(s.Index) <= 3: // the product with a value that uses up room says all
			add(inequality.Term(2*s.Index[1]) | inequality.Term(1-math.Float32bits(s.Value[1])>>31))
		default:
			c.separateShort(s, add)
		}
	}
	return added
}

func (c *Constrained) separateShort(s *Side, add func(inequality.Term)) {
	own := c.times(s, 0)
	for range productsPerRound {
		best, least := -1, float32(-productViolated)
		for i := 1; i < c.n; i++ {
			t := c.times(s, i)
			if term := 2*i + int(1-math.Float32bits(t)>>31); own-max(t, -t) < least && !c.known[term] {
				best, least = term, own-max(t, -t)
			}
		}
		if best < 0 {
			return
		}
		add(inequality.Term(best))
	}
}
