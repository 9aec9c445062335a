package factored

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/team"
)

const (
	ridge = 0.001 // δ
	// WidenNoise is the size of the entries of new columns: enough to leave a saddle, and too little to spoil X.
	WidenNoise = 0.03
	shakeNoise = 0.002
	// A row's curvature is taken to be its multiplier, this share of its penalties, and a floor.
	penaltyCurvature, leastCurvature = 0.04, 0.05
	valueNoise                       = 2e-7 // the rounding error of F in float32, for each row
)

// A Form minimises, for a W whose rows have a norm of about 1,
//
//	F(V) = ½⟨W, VVᵀ⟩ + Σ (μ² − λ²)/2ρ − (ν/2)·log det(VᵀV + δI),   μ = max(0, λ + ρ·excess)
//
// where the sum is over the inequalities, and excess = (1 − bᵀVVᵀb)/2. Forms differ
// in which entries they hold of X = VVᵀ and of M = W − Σ μbbᵀ.
type Form interface {
	Rank() int
	Vectors() []float32
	Radial() []float32
	SetPenalty(rho float32)
	SetBarrier(nu float32)
	Widen(*rand.PCG)
	Shake(*rand.PCG)
	// SetTeam lends it goroutines. Without any, its course is deterministic.
	SetTeam(*team.Team)

	// Add puts inequalities under penalty, with the multipliers that they carry.
	Add([]inequality.Inequality)
	// Separate adds inequalities that V violates, and returns them. It must follow a round.
	Separate(context.Context, inequality.Request, *rand.PCG) []inequality.Inequality
	// Round takes that many steps, or fewer if ctx ends. Then it sets λ ← μ and
	// drops the inequalities whose multiplier is zero.
	Round(ctx context.Context, steps int) Outcome
	// Polish looks for the y that maximises Σy with M − Diag(y) ⪰ 0, which is free
	// of the barrier. It minimises ⟨M, UUᵀ⟩ by sweeps of coordinate descent, from
	// U = V or from where the last call ended. It must follow a round, and y is
	// valid until the next call.
	Polish(ctx context.Context, sweeps int, restart bool) (y []float32)
}

// Outcome describes the end of a round.
type Outcome struct {
	// Penalised is F without the barrier, and Lagrangian is ½⟨W, X⟩ + Σ μ·excess.
	Penalised, Lagrangian float64
	// Spare is the mean eigenvalue of (VᵀV + δI)⁻¹, which is large while V has rank to spare.
	Spare float64
	// Stuck says that the steps gained nothing. V may be at a saddle.
	Stuck bool
	// Active lists the inequalities that remain. It is the caller's until the next round.
	Active []inequality.Inequality
	Long   []inequality.Long
	// Work is about the number of floating-point operations of a dense matrix
	// product that would take as long as the round.
	Work float64
}

// penalised is what all forms share. A form adds the objective, which sets cost,
// penalty and the barrier's inverse.
type penalised struct {
	descent[float32]
	pool

	barrier float32   // ν
	inverse []float32 // −(VᵀV + δI)⁻¹
	work    []float32
	logDet  float64

	cost    float64 // ½⟨W, VVᵀ⟩
	penalty float64
	current bool // X, inverse, logDet and cost belong to V
	kept    []inequality.Inequality

	u, h, polished []float32 // U, MU and y of Polish

	parts []part // for each goroutine
}

// part is a goroutine's share of a sum.
type part struct {
	m, gram []float32
	value   float64
	used    bool // m has been started
}

// SetTeam implements Form.
func (p *penalised) SetTeam(t *team.Team) { p.team = t }

// hire returns the parts of as many goroutines as the work is worth, or as there are.
func (p *penalised) hire(worth int) []part {
	workers := max(1, min(p.team.Size(), worth))
	for len(p.parts) < workers {
		p.parts = append(p.parts, part{})
	}
	return p.parts[:workers]
}

// SetPenalty sets ρ for triangles. Inequalities of k terms get 3/k of it.
func (p *penalised) SetPenalty(rho float32) { p.rho = rho }

// SetBarrier sets ν.
func (p *penalised) SetBarrier(nu float32) { p.barrier = nu }

// Widen adds 16 columns of noise to V.
func (p *penalised) Widen(random *rand.PCG) {
	p.widen(16, WidenNoise, random)
	p.current = false
}

// Shake moves V a little, at random. It frees V from a saddle, such as Vᵀb = 0,
// where the penalty of b has no gradient however large its multiplier grows.
func (p *penalised) Shake(random *rand.PCG) {
	Noise(p.direction, shakeNoise, random)
	kernel.Retract(p.rank, p.v, p.v, 1, p.direction)
	p.current, p.stored = false, 0
}

// precondition sets each row's factor to about 1 over its curvature at an evaluated point.
// The factors come with the penalties of anything but the pool.
func (p *penalised) precondition() {
	p.stiffness(p.factor)
	for i, y := range p.radial {
		p.factor[i] = 1 / (max(y, -y) + penaltyCurvature*p.factor[i] + leastCurvature)
	}
}

// round descends from an evaluated point and updates the multipliers.
func (p *penalised) round(ctx context.Context, f objective[float32], steps int) Outcome {
	before, noise := p.value, valueNoise*float64(p.n)
	p.run(ctx, func(v, g []float32) float64 {
		p.current = false
		return f(v, g)
	}, steps, noise)

	out := Outcome{Penalised: p.cost + p.penalty, Stuck: !(before-p.value > noise)}
	for r := range p.rank {
		out.Spare -= float64(p.inverse[r*p.rank+r]) / float64(p.rank)
	}
	p.kept, out.Lagrangian = p.update(p.kept[:0])
	out.Active, out.Lagrangian = p.kept, out.Lagrangian+p.cost
	return out
}

// invert turns the lower triangle of VᵀV, in inverse, into the barrier's terms.
func (p *penalised) invert() {
	rank := p.rank
	p.work = kernel.Resize(p.work, kernel.InvertWork(rank))
	kernel.Mirror(rank, p.inverse, rank)
	delta := max(ridge, 2e-6*float32(p.n)) // above the rounding errors of an eigenvalue as large as n
	for r := range rank {
		p.inverse[r*rank+r] += delta
	}
	p.logDet = kernel.NegativeInverse(rank, p.inverse, p.work)
	if math.IsNaN(p.logDet) {
		p.logDet = math.Inf(-1)
		clear(p.inverse)
	}
}

// total returns F from its parts.
func (p *penalised) total() float64 { return p.cost + p.penalty - float64(p.barrier)/2*p.logDet }
