package factored

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// Basic minimises ½⟨W, VVᵀ⟩ for a sparse symmetric W with a zero diagonal.
// The zero value is ready for Reset.
type Basic struct {
	descent[float64]
	w *kernel.Sparse[float64]
}

// Reset starts a problem. The caller then fills Vectors. rank is a multiple of 8.
func (s *Basic) Reset(w *kernel.Sparse[float64], rank int) {
	s.w = w
	s.resize(len(w.Start)-1, rank)
}

// Widen adds 8 columns of noise to V.
func (s *Basic) Widen(random *rand.PCG) { s.widen(8, 0.01, random) }

// Round takes that many steps, or fewer if ctx ends. It returns the value, the
// squared norm of the preconditioned gradient, and whether more steps may help.
func (s *Basic) Round(ctx context.Context, steps int) (value, residual float64, moving bool) {
	s.evaluate(s.objective)
	for i, y := range s.radial {
		var squares float64
		for _, w := range s.w.Value[s.w.Start[i]:s.w.Start[i+1]] {
			squares += w * w
		}
		s.factor[i] = 0
		if squares > 0 {
			s.factor[i] = 1 / (math.Abs(y) + 0.1*math.Sqrt(squares))
		}
	}
	moving = s.run(ctx, s.objective, steps, 4e-15*math.Abs(s.value))
	return s.value, kernel.ScaleRows(s.rank, s.direction, s.g, s.factor, 1, s.g), moving
}

func (s *Basic) objective(v, g []float64) float64 {
	s.w.Multiply(s.rank, v, g)
	return kernel.Dot(v, g) / 2
}

// FullRank reports whether V has no column to spare.
func (s *Basic) FullRank() bool {
	r := s.rank
	gram := make([]float64, r*r)
	kernel.Dgemm(true, false, r, r, s.n, 1, s.v, r, s.v, r, 0, gram, r)
	for i := range r {
		gram[i*r+i] -= 1e-3 * float64(s.n) / float64(r)
	}
	return kernel.Cholesky(r, gram, r)
}
