package factored

import (
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// A metricOf takes the place of the diagonal preconditioner of L-BFGS.
type metricOf[T kernel.Float] interface {
	// solve sets dst, which may be src, to gain times the preconditioned src, at the point v.
	solve(dst, src, v []T, gain T)
	// square returns about ⟨y, preconditioned y⟩, given that of the diagonal.
	square(y []T, diagonal T) T
}

// metric inverts D + AᵀA, for a diagonal D and a few stiff rows A. By Woodbury's
// identity that is D⁻¹ − CᵀC. A direction is then projected on the spheres.
type metric struct {
	n, rank int
	a       []float64
	factor  []float32 // D⁻¹
	c       []float32

	gram, scaled  []float64
	along, radial []float32
}

func (m *metric) reset(n, rank int) { m.n, m.rank, m.a = n, rank, m.a[:0] }

// add appends a row whose square has that weight.
func (m *metric) add(row []float32, stiffness float32) {
	root := math.Sqrt(float64(stiffness))
	for _, x := range row {
		m.a = append(m.a, root*float64(x))
	}
}

// prepare takes D⁻¹. It reports false if there is no
// row, or the numbers are not finite.
func (m *metric) prepare(factor []float32) bool {
	n, count, ld := m.n, len(m.a)/m.n, RoundUp(m.n)
	if count == 0 {
		return false
	}
	m.factor, m.gram, m.scaled = factor, kernel.Resize(m.gram, count*count), kernel.Resize(m.scaled, count*n)
	for k := range count {
		for i, f := range factor {
			m.scaled[k*n+i] = m.a[k*n+i] * float64(f)
		}
	}
	kernel.Dgemm(false, true, count, count, n, 1, m.a, n, m.scaled, n, 0, m.gram, count)
	for k := range count {
		m.gram[k*count+k]++
	}
	if !kernel.Cholesky(count, m.gram, count) {
		return false
	}
	kernel.SolveUpperTrans(count, n, m.gram, count, m.scaled, n)
	m.c = kernel.Resize(m.c, count*ld)
	clear(m.c)
	for k := range count {
		for i, c := range m.scaled[k*n:][:n] {
			m.c[k*ld+i] = float32(c)
		}
	}
	m.along, m.radial = kernel.Resize(m.along, count*m.rank), kernel.Resize(m.radial, n)
	return true
}

func (m *metric) solve(dst, src, v []float32, gain float32) {
	n, rank, count, ld := m.n, m.rank, len(m.a)/m.n, RoundUp(m.n)
	kernel.Gemm(count, rank, n, 1, m.c, ld, 1, src, rank, false, m.along, rank)
	kernel.ScaleRows(rank, dst, src, m.factor, gain, src)
	kernel.Gemm(n, rank, count, -gain, m.c, 1, ld, m.along, rank, true, dst, rank)
	kernel.Project(rank, dst, v, m.radial)
}

func (m *metric) square(y []float32, diagonal float32) float32 {
	kernel.Gemm(len(m.a)/m.n, m.rank, m.n, 1, m.c, RoundUp(m.n), 1, y, m.rank, false, m.along, m.rank)
	return max(diagonal-kernel.Dot(m.along, m.along), 1e-4*diagonal)
}
