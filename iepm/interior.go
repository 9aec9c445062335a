package iepm

import (
	"cmp"
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

const (
	// A step goes between these shares of the way to the boundary, the
	// further the longer the predictor's steps were.
	leastBoundaryShare, mostBoundaryShare = 0.9, 0.98
	// A step that the Cholesky factorisation rejects is shortened by this
	// factor, this many times at most.
	stepRetreat, stepRetreats = 0.8, 20
	// schurRefinements bounds the rounds of iterative refinement.
	schurRefinements = 2
	// interiorRidge is added to the Schur complement, in the units of the data,
	// once a direction needs refining. Where no X is strictly feasible y runs
	// off to infinity, and without it takes the last digits of Z along.
	interiorRidge = 1e-14
	// denseProductShare is the inverse of the share of a product's entries
	// above which computing all of them is quicker.
	denseProductShare = 64
)

// interiorPhase follows the central path XZ = μI with the HRVW/KSH/M direction
//
//	A(ΔX) = r,   ΔZ = R − Σ ΔyᵢAᵢ,   ΔX = σμZ⁻¹ − X − sym(Z⁻¹(ΔZ·X + K))
//
// twice a step: the predictor has σ = 0 and K = 0, and Mehrotra's corrector has
// K = ΔZ·ΔX from the predictor.
type interiorPhase struct {
	*newtonWorkspace
	point            *iterate
	factorX, factorZ []float64
	lanczos          *linalg.Lanczos

	dx, dy, dz, inverseZ []float64
	// known is RX + K, the part of ΔZ·X + K that does not depend on Δy.
	known                []float64
	primalStep, dualStep float64
	// ridge is zero until rounding errors show in a direction.
	ridge float64
}

func newInteriorPhase(w *newtonWorkspace) *interiorPhase {
	return &interiorPhase{
		newtonWorkspace: w, point: newIterate(w.program),
		factorX: w.newMatrix(), factorZ: w.newMatrix(), lanczos: linalg.NewLanczos(w.widest),
		dx: w.lent[0], dy: w.newVector(), dz: w.lent[1], inverseZ: w.lent[2], known: w.work3,
	}
}

// enter prepares for steps from s.point, and reports whether it is interior.
func (s *interiorPhase) enter(ctx context.Context) bool {
	s.ridge = 0
	s.measure(s.point)
	return s.factorise(ctx, s.factorX, s.point.x) && s.factorise(ctx, s.factorZ, s.point.z)
}

// step moves s.point and measures it. It reports false, and leaves the point
// where it was, if a factorisation fails or the context ends.
func (s *interiorPhase) step(ctx context.Context) bool {
	p := s.point
	if !s.formSchur(ctx) {
		return false
	}
	clear(s.known)
	s.addProduct(ctx, s.known, s.dualResidual, p.x)
	if !s.direction(ctx, 0) {
		return false
	}
	primal, dual := min(1, s.maxStep(ctx, s.factorX, s.dx)), min(1, s.maxStep(ctx, s.factorZ, s.dz))

	predicted := p.complementarity + primal*kernel.Dot(s.dx, p.z) + dual*kernel.Dot(p.x, s.dz) +
		primal*dual*kernel.Dot(s.dx, s.dz)
	shorter := min(primal, dual)
	centring := math.Pow(min(1, max(0, predicted/p.complementarity)), max(1, 3*shorter*shorter))
	s.addProduct(ctx, s.known, s.dz, s.dx)
	if !s.direction(ctx, centring*p.complementarity/float64(s.order)) {
		return false
	}
	s.refine(ctx)

	return s.advance(ctx, leastBoundaryShare+(mostBoundaryShare-leastBoundaryShare)*shorter)
}

func (s *interiorPhase) formSchur(ctx context.Context) bool {
	s.schur.reset()
	for i := 0; i < len(s.blocks) && ctx.Err() == nil; i++ {
		b := &s.blocks[i]
		inverse := b.of(s.inverseZ)
		if b.diagonal {
			for j, z := range b.of(s.point.z) {
				inverse[j] = 1 / z
			}
		} else {
			linalg.Invert(ctx, b.n, b.of(s.factorZ), inverse, s.work1)
		}
		s.schur.add(ctx, b, b.of(s.point.x), inverse, s.work1, s.work2, s.work3)
	}
	return s.schur.factorise(ctx, s.ridge)
}

// direction solves for the Newton direction towards XZ = target·I. It reports
// false if the context ends.
func (s *interiorPhase) direction(ctx context.Context, target float64) bool {
	copy(s.dy, s.b)
	s.addApplied(s.dy, -target, s.inverseZ)
	for i := range s.blocks {
		s.addAppliedProduct(ctx, &s.blocks[i])
	}
	if ctx.Err() != nil {
		return false
	}
	s.schur.solve(s.dy)

	clear(s.dz)
	s.addAdjoint(s.dz, -1, s.dy)
	copy(s.work1, s.known)
	s.addProduct(ctx, s.work1, s.dz, s.point.x)
	kernel.Axpy(1, s.dualResidual, s.dz)

	s.addIdentity(s.work1, -target)
	s.divideByZ(ctx, s.work1)
	if ctx.Err() != nil {
		return false
	}
	for i, x := range s.point.x {
		s.dx[i] = -s.work1[i] - x
	}
	return true
}

// divideByZ computes A ← sym(Z⁻¹A).
func (s *interiorPhase) divideByZ(ctx context.Context, a []float64) {
	for i := range s.blocks {
		b := &s.blocks[i]
		part := b.of(a)
		if b.diagonal {
			for j, z := range b.of(s.point.z) {
				part[j] /= z
			}
		} else {
			linalg.SolveMatrix(ctx, b.n, b.of(s.factorZ), part)
			if ctx.Err() == nil {
				linalg.AddTranspose(b.n, 0.5, part)
			}
		}
	}
}

// addAppliedProduct adds one block of A(Z⁻¹·known) to s.dy. Where the
// constraints read few entries of the product, only those are computed.
func (s *interiorPhase) addAppliedProduct(ctx context.Context, b *programBlock) {
	n, inverse, known := b.n, b.of(s.inverseZ), b.of(s.known)
	switch {
	case b.diagonal:
		for _, t := range b.terms {
			s.dy[t.constraint] += 2 * t.value * inverse[t.row] * known[t.row]
		}
	case denseProductShare*len(b.terms) > b.size:
		linalg.Multiply(ctx, n, n, 1, inverse, known, 0, s.work1)
		b.addApplied(s.dy, 1, b.terms, s.work1)
	default:
		entry := func(i, j int) (sum float64) {
			for k, v := range inverse[i*n:][:n] {
				sum += v * known[k*n+j]
			}
			return sum
		}
		for _, t := range b.terms {
			if ctx.Err() != nil {
				return
			}
			upper := entry(t.row, t.col)
			lower := upper
			if t.row != t.col {
				lower = entry(t.col, t.row)
			}
			s.dy[t.constraint] += t.value * (upper + lower)
		}
	}
}

// refine restores A(ΔX) = r where the Schur complement was too ill-conditioned
// to give it at once.
func (s *interiorPhase) refine(ctx context.Context) {
	enough := 0.01 * max(s.point.primal, s.tolerance)
	residual, correction := s.conjugate.residual, s.vector
	for range schurRefinements {
		copy(residual, s.primalResidual)
		s.addApplied(residual, -1, s.dx)
		s.schur.addRidge(residual, -1, s.dy)
		before := s.relativeResidual(residual)
		if before <= enough {
			return
		}
		s.ridge = interiorRidge * cmp.Or(s.unitX, 1) / cmp.Or(s.maxC, 1)
		after := s.conjugate.solve(ctx, correction, enough, func(out, v []float64) {
			s.respond(ctx, v)
			s.addApplied(out, 1, s.work2)
		})
		if !(after < before/2) || ctx.Err() != nil {
			return
		}
		s.respond(ctx, correction)
		kernel.Axpy(1, correction, s.dy)
		kernel.Axpy(-1, s.work1, s.dz)
		kernel.Axpy(1, s.work2, s.dx)
	}
}

// respond leaves in work1 and work2 the changes of −ΔZ and ΔX for a change v of Δy.
func (s *interiorPhase) respond(ctx context.Context, v []float64) {
	clear(s.work1)
	clear(s.work2)
	s.addAdjoint(s.work1, 1, v)
	s.addProduct(ctx, s.work2, s.work1, s.point.x)
	s.divideByZ(ctx, s.work2)
}

// maxStep estimates how far the matrix with the given factor can move along d.
func (s *interiorPhase) maxStep(ctx context.Context, factor, d []float64) float64 {
	step := math.Inf(1)
	for i := range s.blocks {
		b := &s.blocks[i]
		u, move := b.of(factor), b.of(d)
		if !b.diagonal {
			step = min(step, s.lanczos.MaxStep(ctx, b.n, u, move))
			continue
		}
		for j, v := range move {
			if v < 0 {
				step = min(step, -u[j]/v)
			}
		}
	}
	return step
}

// advance takes the primal and the dual step, each at most the given share of
// the way to the boundary. The factors are lost if it fails.
func (s *interiorPhase) advance(ctx context.Context, share float64) bool {
	p, x, y, z := s.point, s.work1, s.vector, s.work2
	s.primalStep = s.confirmStep(ctx, share, s.factorX, s.dx, x, func(step float64) {
		copy(x, p.x)
		kernel.Axpy(step, s.dx, x)
	})
	s.dualStep = s.confirmStep(ctx, share, s.factorZ, s.dz, z, func(step float64) {
		copy(y, p.y)
		kernel.Axpy(step, s.dy, y)
		// Z is rebuilt from y, so that R stays exactly zero after a full
		// step, and ΔZ is then as sparse as the constraints.
		s.slack(z, y)
		kernel.Axpy(step-1, s.dualResidual, z)
	})
	if s.primalStep == 0 || s.dualStep == 0 || ctx.Err() != nil {
		return false
	}
	copy(p.x, x)
	copy(p.y, y)
	copy(p.z, z)
	s.mirror(p.x)
	s.mirror(p.z)
	s.measure(p)
	return true
}

// confirmStep returns a step along d for which move leaves a positive definite
// matrix in trial, and replaces the factor by that of trial. It returns 0 if it
// finds none.
func (s *interiorPhase) confirmStep(ctx context.Context, share float64, factor, d, trial []float64, move func(float64)) float64 {
	step := min(1, share*s.maxStep(ctx, factor, d))
	for try := 0; try < stepRetreats && step > 0 && ctx.Err() == nil; try++ {
		move(step)
		if s.factorise(ctx, factor, trial) {
			return step
		}
		step *= stepRetreat
	}
	return 0
}
