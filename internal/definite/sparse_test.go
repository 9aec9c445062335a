package definite

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/kernel"
)

func TestAgainstTheLeastEigenvalue(t *testing.T) {
	r, eliminated := rand.New(rand.NewPCG(1, 1)), 0
	for _, n := range []int{1, 2, 20, 90, 250} {
		for _, degree := range []int{1, 3, 6} {
			dense := mat.NewSymDense(n, nil)
			for range n * degree / 2 {
				if i, j := r.IntN(n), r.IntN(1+r.IntN(n)); i != j {
					dense.SetSym(i, j, r.NormFloat64())
				}
			}
			a := &kernel.Sparse[float64]{Start: []int32{0}}
			for i := range n {
				for j := range n {
					if w := dense.At(i, j); w != 0 {
						a.Column, a.Value = append(a.Column, int32(j)), append(a.Value, 4*w)
					}
				}
				a.Start = append(a.Start, int32(len(a.Column)))
				dense.SetSym(i, i, r.Float64())
			}
			var eigen mat.EigenSym
			eigen.Factorize(dense, false)
			least := slices.Min(eigen.Values(nil))

			s := New(t.Context(), a)
			eliminated += s.rows()
			for _, beyond := range []float64{1e-9, -1e-9} {
				diagonal := make([]float64, n)
				for i := range diagonal {
					diagonal[i] = dense.At(i, i) - least + beyond
				}
				if got := s.Test(0.25, diagonal); got != (beyond > 0) {
					t.Errorf("n = %d, degree %d: got %v with a least eigenvalue of %v", n, degree, got, beyond)
				}
			}
		}
	}
	if eliminated < 500 {
		t.Errorf("only %d rows were sparse", eliminated)
	}
}
