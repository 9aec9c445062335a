package iepm

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

// newtonWorkspace is the memory that the two phases share.
type newtonWorkspace struct {
	*program
	tolerance float64
	schur     *schurSystem
	conjugate *conjugateGradients
	eigen     *linalg.Eigen

	// The residuals of the iterate that was measured last.
	primalResidual, dualResidual []float64
	// Any call may overwrite these three matrices and this vector of length m.
	work1, work2, work3, vector []float64
	// Each phase has its own use for these while it runs.
	lent [3][]float64
}

func newNewtonWorkspace(g *program, tolerance float64) *newtonWorkspace {
	schur := newSchurSystem(g)
	return &newtonWorkspace{
		program: g, tolerance: tolerance, schur: schur, conjugate: newConjugateGradients(g, schur),
		eigen:          linalg.NewEigen(g.widest),
		primalResidual: g.newVector(), dualResidual: g.newMatrix(),
		work1: g.newMatrix(), work2: g.newMatrix(), work3: g.newMatrix(), vector: g.newVector(),
		lent: [3][]float64{g.newMatrix(), g.newMatrix(), g.newMatrix()},
	}
}

func (g *program) newMatrix() []float64 { return make([]float64, g.size) }
func (g *program) newVector() []float64 { return make([]float64, len(g.b)) }

// addProduct computes C += AB, and is quick where A is sparse.
func (g *program) addProduct(ctx context.Context, c, a, b []float64) {
	for i := range g.blocks {
		k := &g.blocks[i]
		left, right, out := k.of(a), k.of(b), k.of(c)
		if !k.diagonal {
			linalg.MultiplySparse(ctx, k.n, k.n, 1, left, right, 1, out)
			continue
		}
		for j := range out {
			out[j] += left[j] * right[j]
		}
	}
}

// mirror restores the exact symmetry that a vector operation loses by rounding
// some entries differently from others.
func (g *program) mirror(a []float64) {
	for i := range g.blocks {
		if b := &g.blocks[i]; !b.diagonal {
			linalg.Mirror(b.n, b.of(a))
		}
	}
}

// factorise reports whether a is positive definite, and if so leaves in u its
// Cholesky factor, or for a diagonal block a itself.
func (b *programBlock) factorise(ctx context.Context, u, a []float64) bool {
	copy(u, a)
	if b.diagonal {
		return slices.Min(u) > 0
	}
	return kernel.CholeskyContext(ctx, b.n, u, b.n)
}

// factorise does so for every block. u and a may be the same.
func (g *program) factorise(ctx context.Context, u, a []float64) bool {
	for i := range g.blocks {
		if b := &g.blocks[i]; ctx.Err() != nil || !b.factorise(ctx, b.of(u), b.of(a)) {
			return false
		}
	}
	return true
}
