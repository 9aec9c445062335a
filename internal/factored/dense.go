package factored

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/inequality"
	"github.com/maxcut/maxcut/internal/kernel"
)

const ridge = 0.001 // δ

// Dense minimises, for a W whose rows have a norm of about 1,
//
//	F(V) = ½⟨W, VVᵀ⟩ + Σ (μ² − λ²)/2ρ − (ν/2)·log det(VᵀV + δI),   μ = max(0, λ + ρ·excess)
//
// where the sum is over the inequalities, and excess = (1 − bᵀVVᵀb)/2.
// The zero value is ready for Reset.
type Dense struct {
	descent[float32]
	pool
	Barrier float32 // ν

	w, x       []float32 // lower triangles of W and VVᵀ
	m          []float32 // W − Σ μbbᵀ, with a zero diagonal
	transposed []float32 // Vᵀ
	inverse    []float32 // −(VᵀV + δI)⁻¹
	work       []float32
	logDet     float64
	cost       float64 // ½⟨W, VVᵀ⟩
	penalty    float64
	current    bool // x, inverse, logDet and cost belong to V
	kept       []inequality.Inequality
}

// Reset starts a problem of order n with no inequalities. It returns the zero
// matrix, with rows of RoundUp(n) entries, for the caller to fill with the part
// of W below the diagonal. The caller also fills Vectors. rank is a multiple of 16.
func (d *Dense) Reset(n, rank int) (w []float32) {
	ld := RoundUp(n)
	d.resize(n, rank)
	d.reset(ld)
	d.w, d.x, d.m = kernel.Resize(d.w, ld*ld), kernel.Resize(d.x, ld*ld), kernel.Resize(d.m, ld*ld)
	clear(d.w)
	clear(d.x)
	d.current = false
	return d.w
}

// SetPenalty sets ρ for triangles. Inequalities of k terms get 3/k of it.
func (d *Dense) SetPenalty(rho float32) { d.rho = rho }

// Add puts inequalities under penalty, with the multipliers that they carry.
func (d *Dense) Add(list []inequality.Inequality) {
	for i := range list {
		d.add(&list[i])
	}
}

// Widen adds 16 columns of noise to V.
func (d *Dense) Widen(random *rand.PCG) {
	d.widen(16, 0.03, random)
	d.current = false
}

// Shake moves V a little, at random. It frees V from a saddle, such as Vᵀb = 0,
// where the penalty of b has no gradient however large its multiplier grows.
func (d *Dense) Shake(random *rand.PCG) {
	Noise(d.direction, 0.002, random)
	kernel.Retract(d.rank, d.v, d.v, 1, d.direction)
	d.current, d.stored = false, 0
}

// Gram returns the lower triangle of VVᵀ as of the last round, and the length of its rows.
func (d *Dense) Gram() (x []float32, ld int) { return d.x, d.ld }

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
}

// Round takes that many steps, or fewer if ctx ends. Then it sets λ ← μ and
// drops the inequalities whose multiplier is zero.
func (d *Dense) Round(ctx context.Context, steps int) Outcome {
	d.evaluate(d.objective)
	clear(d.factor)
	d.stiffness(d.factor)
	for i, y := range d.radial {
		d.factor[i] = 1 / (max(y, -y) + 0.04*d.factor[i] + 0.05) // about 1 over the row's curvature
	}
	before, noise := d.value, 2e-7*float64(d.n)
	d.run(ctx, d.moved, steps, noise)

	out := Outcome{Penalised: d.cost + d.penalty, Stuck: !(before-d.value > noise)}
	for r := range d.rank {
		out.Spare -= float64(d.inverse[r*d.rank+r]) / float64(d.rank)
	}
	d.kept, out.Lagrangian = d.update(d.kept[:0])
	out.Active, out.Lagrangian = d.kept, out.Lagrangian+d.cost
	return out
}

func (d *Dense) moved(v, g []float32) float64 {
	d.current = false
	return d.objective(v, g)
}

// objective returns F and leaves ∇F = MV − νV(VᵀV + δI)⁻¹ in g.
func (d *Dense) objective(v, g []float32) float64 {
	n, rank, ld := d.n, d.rank, d.ld
	if !d.current {
		d.multiply(v)
	}
	copy(d.m, d.w)
	d.penalty = d.apply(d.x, d.m)
	for i := range n {
		d.m[i*ld+i] = 0
	}
	kernel.Mirror((n+7)&^7, d.m, ld)
	kernel.Gemm(n, rank, n, 1, d.m, ld, 1, v, rank, false, g, rank)
	kernel.Gemm(n, rank, rank, d.Barrier, v, rank, 1, d.inverse, rank, true, g, rank)
	return d.cost + d.penalty - float64(d.Barrier)/2*d.logDet
}

// multiply computes what depends on V alone.
func (d *Dense) multiply(v []float32) {
	n, rank, ld := d.n, d.rank, d.ld
	d.transposed = kernel.Resize(d.transposed, rank*ld)
	kernel.Transpose(ld, rank, v[:ld*rank], rank, d.transposed, ld)
	kernel.GemmLower(n, rank, v, rank, 1, d.transposed, ld, d.x, ld)
	d.cost = 0
	for i := 0; i < n; i += 16 {
		d.cost += float64(kernel.Dot(d.w[i*ld:min(i+16, n)*ld], d.x[i*ld:]))
	}

	d.inverse, d.work = kernel.Resize(d.inverse, rank*rank), kernel.Resize(d.work, kernel.InvertWork(rank))
	kernel.GemmLower(rank, n, d.transposed, ld, 1, v, rank, d.inverse, rank)
	kernel.Mirror(rank, d.inverse, rank)
	delta := max(ridge, 2e-6*float32(n)) // above the rounding errors of an eigenvalue as large as n
	for r := range rank {
		d.inverse[r*rank+r] += delta
	}
	if d.logDet = kernel.NegativeInverse(rank, d.inverse, d.work); math.IsNaN(d.logDet) {
		d.logDet = math.Inf(-1)
		clear(d.inverse)
	}
	d.current = true
}
