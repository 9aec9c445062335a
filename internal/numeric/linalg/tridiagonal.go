package linalg

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const epsilon = 0x1p-53

// support says in which half of a merged range an eigenvector is non-zero.
type support uint8

const (
	firstHalf support = iota
	bothHalves
	secondHalf
)

// merger diagonalises a tridiagonal matrix by Cuppen's divide and conquer, with
// Gu and Eisenstat's recomputed weights to keep the vectors orthogonal.
type merger struct {
	stride           int
	vectors          []float64 // an eigenvector in each row
	gathered, mixing []float64

	z, poles, weights, values, row []float64
	order, kept, deflated, slot    []int
	support                        []support
}

func newMerger(n int) merger {
	floats := func() []float64 { return make([]float64, n) }
	ints := func() []int { return make([]int, n) }
	return merger{
		z: floats(), poles: floats(), weights: floats(), values: floats(), row: floats(),
		order: ints(), kept: ints(), deflated: ints(), slot: ints(),
		support: make([]support, n),
	}
}

// decompose replaces the diagonal d by the eigenvalues, ascending.
func (m *merger) decompose(ctx context.Context, d, off, vectors, work1, work2 []float64) {
	n := len(d)
	m.stride, m.vectors, m.gathered, m.mixing = n, vectors, work1, work2
	clear(vectors[:n*n])
	m.divide(ctx, d, off, 0)
	if ctx.Err() != nil {
		return
	}
	copy(work1, vectors[:n*n])
	for i, from := range m.ascending(d) {
		m.values[i] = d[from]
		copy(vectors[i*n:(i+1)*n], work1[from*n:])
	}
	copy(d, m.values)
}

func (m *merger) ascending(d []float64) []int {
	order := m.order[:len(d)]
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(d[i], d[j]) })
	return order
}

// divide diagonalises the part that starts at row first, in no special order.
func (m *merger) divide(ctx context.Context, d, off []float64, first int) {
	q := m.vectors[first*(m.stride+1):]
	if len(d) == 1 {
		q[0] = 1
		return
	}
	half := len(d) / 2
	link := off[first+half-1]
	d[half-1] -= math.Abs(link)
	d[half] -= math.Abs(link)
	m.divide(ctx, d[:half], off, first)
	m.divide(ctx, d[half:], off, first+half)
	if ctx.Err() != nil {
		return
	}
	// In the halves' eigenvectors the matrix is Diag(d) + ρzzᵀ with ‖z‖ = 1.
	for i := range d {
		if i < half {
			m.z[i], m.support[i] = q[i*m.stride+half-1]/math.Sqrt2, firstHalf
		} else {
			m.z[i], m.support[i] = q[i*m.stride+half]/math.Copysign(math.Sqrt2, link), secondHalf
		}
	}
	rho := 2 * math.Abs(link)
	m.deflate(d, q, rho)
	m.merge(ctx, d, q, rho)
}

// deflate parts the eigenpairs that the rank-one term leaves alone from those
// it moves, which are left in m.kept with strictly ascending d.
func (m *merger) deflate(d, q []float64, rho float64) {
	// The whole matrix has been scaled to entries of about 1.
	tolerance := 8 * epsilon * max(0.5, rho, slices.Max(d), -slices.Min(d))
	z := m.z
	m.kept, m.deflated = m.kept[:0], m.deflated[:0]
	for _, j := range m.ascending(d) {
		if rho*math.Abs(z[j]) <= tolerance {
			m.deflated = append(m.deflated, j)
			continue
		}
		if last := len(m.kept) - 1; last >= 0 {
			// A rotation of two close eigenpairs puts all of z on one.
			i := m.kept[last]
			length := math.Sqrt(z[i]*z[i] + z[j]*z[j])
			c, s := z[j]/length, -z[i]/length
			if math.Abs((d[j]-d[i])*c*s) <= tolerance {
				rotate(q[i*m.stride:][:len(d)], q[j*m.stride:][:len(d)], c, s)
				z[j] = length
				shift := (d[j] - d[i]) * s * s
				d[i], d[j] = d[i]+shift, d[j]-shift
				if m.support[i] != m.support[j] {
					m.support[j] = bothHalves
				}
				m.kept, m.deflated = m.kept[:last], append(m.deflated, i)
			}
		}
		m.kept = append(m.kept, j)
	}
}

func rotate(x, y []float64, c, s float64) {
	for i := range x {
		x[i], y[i] = c*x[i]+s*y[i], c*y[i]-s*x[i]
	}
}

// merge replaces the eigenpairs of the two halves by those of the whole.
func (m *merger) merge(ctx context.Context, d, q []float64, rho float64) {
	n, k, half := len(d), len(m.kept), len(d)/2
	if k == 0 {
		return
	}
	// Gathering the vectors by support lets the products skip the zero blocks.
	var ends [secondHalf + 1]int
	count := 0
	for kind := range ends {
		for at, i := range m.kept {
			if m.support[i] == support(kind) {
				m.slot[at] = count
				copy(m.gathered[count*n:(count+1)*n], q[i*m.stride:])
				count++
			}
		}
		ends[kind] = count
	}
	for at, i := range m.deflated {
		m.values[k+at] = d[i]
		copy(m.gathered[(k+at)*n:(k+at+1)*n], q[i*m.stride:])
	}
	for at, i := range m.kept {
		m.poles[at], m.weights[at] = d[i], rho*m.z[i]*m.z[i]
	}
	m.solveRankOne(ctx, k)
	if ctx.Err() != nil {
		return
	}

	copy(d, m.values)
	m.mix(ctx, q, n, 0, ends[bothHalves], 0, half)
	m.mix(ctx, q, n, ends[firstHalf], k, half, n)
	for i := k; i < n; i++ {
		copy(q[i*m.stride:][:n], m.gathered[i*n:])
	}
}

// mix fills the columns [left, right) of the new vectors from the gathered
// rows [top, bottom).
func (m *merger) mix(ctx context.Context, q []float64, n, top, bottom, left, right int) {
	k := len(m.kept)
	if top == bottom {
		for i := range k {
			clear(q[i*m.stride+left : i*m.stride+right])
		}
		return
	}
	Product(ctx, false, false, k, right-left, bottom-top, 1, m.mixing[top:], k, m.gathered[top*n+left:], n, 0, q[left:], m.stride)
}

// solveRankOne puts the eigenvalues of Diag(poles) + ρzzᵀ in m.values and its
// eigenvectors, with entry i at m.slot[i], in the rows of m.mixing.
func (m *merger) solveRankOne(ctx context.Context, k int) {
	poles, weights, row := m.poles[:k], m.weights[:k], m.row[:k]
	for j := 0; j < k && ctx.Err() == nil; j++ {
		m.values[j] = secularRoot(j, poles, weights, m.mixing[j*k:(j+1)*k])
	}
	// Löwner's formula gives the z for which the computed roots are exact.
	for i := range k {
		weights[i] = m.mixing[i*k+i]
	}
	for j := 0; j < k && ctx.Err() == nil; j++ {
		for i, gap := range m.mixing[j*k : (j+1)*k] {
			if i != j {
				weights[i] *= gap / (poles[i] - poles[j])
			}
		}
	}
	for i, w := range weights {
		weights[i] = math.Copysign(math.Sqrt(math.Abs(w)), m.z[m.kept[i]])
	}
	for j := 0; j < k && ctx.Err() == nil; j++ {
		out := m.mixing[j*k : (j+1)*k]
		for i, gap := range out {
			row[i] = weights[i] / gap
		}
		scale := 1 / math.Sqrt(kernel.Dot(row, row))
		for i, v := range row {
			out[m.slot[i]] = scale * v
		}
	}
}
