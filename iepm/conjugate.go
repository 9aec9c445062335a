package iepm

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

// Conjugate gradients end after conjugateSteps in all, or conjugatePatience
// without a gain.
const conjugateSteps, conjugatePatience = 80, 20

// conjugateGradients solves equations in y whose matrix is known only by its
// action, with the factorised Schur complement as preconditioner.
type conjugateGradients struct {
	*program
	schur                  *schurSystem
	current, search, image []float64
	// residual is the right-hand side on entry, and is overwritten.
	residual []float64
}

func newConjugateGradients(g *program, schur *schurSystem) *conjugateGradients {
	return &conjugateGradients{
		program: g, schur: schur,
		current: g.newVector(), search: g.newVector(), image: g.newVector(), residual: g.newVector(),
	}
}

// solve iterates until the relative residual is at most enough, or stops falling.
// It leaves in best the iterate with the least residual, and returns that
// residual. apply adds to out the product of the matrix with v, and solve adds
// that of the Schur complement's ridge.
func (c *conjugateGradients) solve(ctx context.Context, best []float64, enough float64, apply func(out, v []float64)) float64 {
	clear(best)
	clear(c.current)
	clear(c.search)
	least, previous := math.Inf(1), 1.0
	for step, limit := 0, conjugatePatience; step < limit && least > enough && ctx.Err() == nil; step++ {
		copy(c.image, c.residual)
		c.schur.solve(c.image)
		product := kernel.Dot(c.residual, c.image)
		linalg.Scale(product/previous, c.search)
		kernel.Axpy(1, c.image, c.search)
		previous = product

		clear(c.image)
		apply(c.image, c.search)
		c.schur.addRidge(c.image, 1, c.search)
		curvature := kernel.Dot(c.search, c.image)
		if !(curvature > 0) {
			break
		}
		kernel.Axpy(product/curvature, c.search, c.current)
		kernel.Axpy(-product/curvature, c.image, c.residual)
		if size := c.relativeResidual(c.residual); size < least {
			least, limit = size, min(step+conjugatePatience, conjugateSteps)
			copy(best, c.current)
		}
	}
	return least
}
