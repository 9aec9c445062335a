package iepm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

// Evidence of infeasibility with accuracy ε shows that a feasible point would be
// 1/ε times as large as the data suggest. Firm evidence ends a run, and fair
// evidence is accepted only from one that has stopped making progress.
const firmEvidence, fairEvidence = 1e-13, 1e-8

// The objective of a ray must be over this share of the size that its factors
// allow, or its sign could be a rounding error.
const objectiveNoise = 1e-14

// iterate is a point with X ⪰ 0 and Z ⪰ 0, and its measures.
type iterate struct {
	x, y, z []float64
	view    Point // the same memory, as callers see it
	kktMeasures
}

// kktMeasures says how far an iterate is from the optimality conditions.
type kktMeasures struct {
	primalObjective, dualObjective, complementarity float64
	// primalError and dualError are the DIMACS residuals. primal and dual are
	// at least as large, and do not vanish when the data are scaled down.
	primalError, dualError, primal, dual float64
	// gap is the largest of the gap between the objectives and its three
	// parts, X•Z + R•X − rᵀy, which could otherwise cancel. gapScale makes it
	// relative.
	gap, gapScale float64
	// violation is t, the largest of primal, dual and the relative gap.
	violation float64
}

func newIterate(g *program) *iterate {
	p := &iterate{x: make([]float64, g.size), y: make([]float64, len(g.b)), z: make([]float64, g.size)}
	p.view = Point{X: g.view(p.x), Y: p.y, Z: g.view(p.z)}
	p.violation = math.Inf(1)
	return p
}

func (g *program) view(matrix []float64) []Block {
	blocks := make([]Block, len(g.blocks))
	for i, b := range g.blocks {
		blocks[i] = Block{Order: b.n, Diagonal: b.diagonal, Data: slices.Clip(b.of(matrix))}
	}
	return blocks
}

func (p *iterate) set(from *iterate) {
	copy(p.x, from.x)
	copy(p.y, from.y)
	copy(p.z, from.z)
	p.kktMeasures = from.kktMeasures
}

// measure fills the measures of p, and leaves its residuals r = b − A(X) and
// R = C − Σ yᵢAᵢ − Z in the workspace.
func (w *newtonWorkspace) measure(p *iterate) {
	copy(w.primalResidual, w.b)
	w.addApplied(w.primalResidual, -1, p.x)
	w.slack(w.dualResidual, p.y)
	kernel.Axpy(-1, p.z, w.dualResidual)

	p.primalObjective, p.dualObjective = kernel.Dot(w.c, p.x), kernel.Dot(w.b, p.y)
	p.complementarity = kernel.Dot(p.x, p.z)
	unitX, unitC := cmp.Or(w.unitX, 1), cmp.Or(w.maxC, 1)
	dualNorm := euclidean(w.dualResidual)
	p.primalError, p.dualError = euclidean(w.primalResidual)/(1+w.maxB), dualNorm/(1+w.maxC)
	p.primal = w.relativeResidual(w.primalResidual)
	p.dual = max(p.dualError, dualNorm/(2*unitC))
	p.gap = max(math.Abs(p.primalObjective-p.dualObjective), math.Abs(p.complementarity),
		math.Abs(kernel.Dot(w.dualResidual, p.x)), math.Abs(kernel.Dot(w.primalResidual, p.y)))
	p.gapScale = min(1, unitX*unitC) + math.Abs(p.primalObjective) + math.Abs(p.dualObjective)
	p.violation = max(p.primal, p.dual, p.gap/p.gapScale)
	if math.IsNaN(p.violation) {
		p.violation = math.Inf(1)
	}
}

// relativeResidual is the part of the violation that a residual of the primal
// equations makes up.
func (g *program) relativeResidual(r []float64) float64 {
	return max(euclidean(r)/(1+g.maxB), g.normalisedNorm(r)/(2*cmp.Or(g.unitX, 1)))
}

// infeasibility reports whether p has run so far along a ray that it shows one
// of the two problems to be infeasible, and returns "" if not.
func (w *newtonWorkspace) infeasibility(p *iterate, accuracy float64) Status {
	// A feasible X has bᵀy ≤ (Z + Σ yᵢAᵢ)•X ≤ ‖Z + Σ yᵢAᵢ‖·‖X‖.
	if p.dualObjective > 0 {
		copy(w.work1, p.z)
		w.addAdjoint(w.work1, 1, p.y)
		size := 0.0
		for i, y := range p.y {
			size += math.Abs(y) * w.rowNorms[i] * w.unitX
		}
		if euclidean(w.work1)*w.unitX < accuracy*p.dualObjective && p.dualObjective > objectiveNoise*size {
			return PrimalInfeasible
		}
	}
	// A feasible y has −C•X ≤ −yᵀA(X).
	if p.primalObjective < 0 {
		clear(w.vector)
		w.addApplied(w.vector, 1, p.x)
		if w.normalisedNorm(w.vector)*w.maxC < accuracy*-p.primalObjective &&
			-p.primalObjective > objectiveNoise*euclidean(w.c)*euclidean(p.x) {
			return DualInfeasible
		}
	}
	return ""
}

// dimacsErrors returns the six errors of a point that has been measured.
func (w *newtonWorkspace) dimacsErrors(ctx context.Context, p *iterate) [6]float64 {
	scale := 1 + math.Abs(p.primalObjective) + math.Abs(p.dualObjective)
	return [6]float64{
		p.primalError, w.coneDistance(ctx, p.x) / (1 + w.maxB),
		p.dualError, w.coneDistance(ctx, p.z) / (1 + w.maxC),
		(p.primalObjective - p.dualObjective) / scale, p.complementarity / scale,
	}
}

// coneDistance returns max(0, −λ_min). Every iterate is semidefinite by
// construction, so this is rounding error, which goes unmeasured once the
// context has ended.
func (w *newtonWorkspace) coneDistance(ctx context.Context, matrix []float64) float64 {
	distance := 0.0
	for i := range w.blocks {
		b := &w.blocks[i]
		switch {
		case b.diagonal:
			distance = max(distance, -slices.Min(b.of(matrix)))
		case ctx.Err() == nil && !b.factorise(ctx, b.of(w.work1), b.of(matrix)) && ctx.Err() == nil:
			copy(w.work1, b.of(matrix))
			if w.eigen.Values(ctx, b.n, w.work1, w.work2) {
				distance = max(distance, -w.work2[0])
			}
		}
	}
	return distance
}

// scale multiplies the variables by one factor.
func (p *iterate) scale(factor float64) {
	linalg.Scale(factor, p.x)
	linalg.Scale(factor, p.y)
	linalg.Scale(factor, p.z)
}
