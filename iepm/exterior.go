package iepm

import (
	"cmp"
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// Z is favoured in deciding to which of X and Z an eigenvector belongs, since
	// its small eigenvalues tend to be the smaller, and more so in a large block:
	// by the factor leastBias, or biasPerRow times the order if that is more.
	leastBias, biasPerRow = 10, 0.2
	// The penalty grows by this factor, beyond what the fall of the merit
	// brings, after a step that lowers the merit, and shrinks after any other.
	penaltyGrowth = 4
	// maxPenalty bounds the penalty, relative to the balance.
	maxPenalty = 1e10
	// exteriorForcing is the largest relative residual of a Newton system.
	exteriorForcing = 0.01
)

// exteriorPhase works on the augmented Lagrangian of the dual problem,
//
//	L(y; X) = −bᵀy + ‖Π(X − σ(C − Σ yᵢAᵢ))‖² / 2σ,
//
// the quadratic exterior penalty on C − Σ yᵢAᵢ ⪰ 0 with the multiplier X. A step
// is a semismooth Newton step on ∇L = 0 together with the multiplier update
// X ← Π(X − σ(C − Σ yᵢAᵢ)), both linearised at X − σZ:
//
//	(σAΠ′Aᵀ + ρ)Δy = r + σA(Π′[R]),   ΔX = σΠ′[Σ ΔyᵢAᵢ − R]
//
// The penalty σ and 1/ρ grow as the inverse of the residuals, which makes the
// convergence quadratic near a regular solution. The new point is projected so
// that X ⪰ 0, Z ⪰ 0 and XZ = 0, and only the equations are ever violated.
type exteriorPhase struct {
	coneProjection
	point *iterate
	// balance is the ratio of the units of X and Z, and merit is the norm of
	// both residuals in the units of X, relative to X.
	balance, merit float64
	// The penalty is balance·boldness/merit.
	boldness      float64
	dx, dy, spare []float64
}

func newExteriorPhase(w *newtonWorkspace) *exteriorPhase {
	return &exteriorPhase{
		coneProjection: newConeProjection(w, w.lent[0]), point: newIterate(w.program),
		dx: w.lent[1], spare: w.lent[2], dy: w.newVector(),
	}
}

// enter prepares for steps from a point, which may be e.point itself.
func (e *exteriorPhase) enter(ctx context.Context, from *iterate) bool {
	sizeX := max(euclidean(from.x), cmp.Or(e.unitX, 1))
	sizeZ := max(euclidean(from.z), cmp.Or(e.maxC, 1))
	e.balance, e.boldness = max(leastBias, biasPerRow*float64(e.widest))*sizeX/sizeZ, 1
	copy(e.point.x, from.x)
	copy(e.point.y, from.y)
	return e.project(ctx)
}

// project makes a complementary pair of X and C − Σ yᵢAᵢ, and measures it. It uses
// the balance in place of the penalty, which would magnify second-order errors.
func (e *exteriorPhase) project(ctx context.Context) bool {
	p := e.point
	e.slack(p.z, p.y)
	for i, z := range p.z {
		p.z[i] = p.x[i] - e.balance*z
	}
	if !e.split(ctx, p.x, p.z, e.balance) {
		return false
	}
	e.measure(p)
	e.merit = math.Hypot(e.normalisedNorm(e.primalResidual), e.balance*euclidean(e.dualResidual)) /
		max(euclidean(p.x), cmp.Or(e.unitX, 1))
	return true
}

// step moves e.point and measures it. It reports false, and the point is lost,
// if the numbers break down or the context ends.
func (e *exteriorPhase) step(ctx context.Context) bool {
	growth := min(max(e.boldness/e.merit, 1), maxPenalty)
	penalty, ridge := e.balance*growth, e.balance/growth
	e.schur.reset()
	e.approximate(ctx, penalty, e.dx, e.spare)
	if !e.schur.factorise(ctx, ridge) {
		return false
	}
	e.solveNewtonSystem(ctx, penalty)
	if ctx.Err() != nil {
		return false
	}

	copy(e.dx, e.dualResidual)
	e.addAdjoint(e.dx, -1, e.dy)
	e.differentiate(ctx, e.dx, penalty)
	if ctx.Err() != nil {
		return false
	}
	kernel.Axpy(-penalty, e.dx, e.point.x)
	e.mirror(e.point.x)
	kernel.Axpy(1, e.dy, e.point.y)
	before := e.merit
	if !e.project(ctx) {
		return false
	}
	if e.merit < before {
		e.boldness *= penaltyGrowth
	} else {
		e.boldness /= penaltyGrowth
	}
	return true
}

func (e *exteriorPhase) solveNewtonSystem(ctx context.Context, penalty float64) {
	right := e.conjugate.residual
	copy(e.dx, e.dualResidual)
	e.differentiate(ctx, e.dx, penalty)
	copy(right, e.primalResidual)
	e.addApplied(right, penalty, e.dx)
	// What is left of the right-hand side becomes the next primal residual.
	enough := max(min(exteriorForcing, e.merit)*e.point.violation, exteriorForcing*e.tolerance)
	e.conjugate.solve(ctx, e.dy, enough, func(out, v []float64) {
		clear(e.dx)
		e.addAdjoint(e.dx, 1, v)
		e.differentiate(ctx, e.dx, penalty)
		e.addApplied(out, penalty, e.dx)
	})
}
