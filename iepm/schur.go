package iepm

import (
	"context"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// gemmFlopsPerPair is about how much of a matrix product can be done in
	// the time that the entrywise formula spends on one pair of terms.
	gemmFlopsPerPair = 100
	// The relative shifts of the diagonal that are tried, in turn, when the
	// Schur complement does not factorise.
	firstSchurShift, schurShiftGrowth, lastSchurShift = 1e-15, 10, 1e-6
	// emptyPivot stands in for the zero of a constraint without entries, so
	// that y runs off along it unless its right-hand side is zero too.
	emptyPivot = 1e-40
)

// schurSystem is the matrix M with M_kl = tr(A_k P A_l R), for symmetric P and R,
// and its Cholesky factor. The interior phase has P = X and R = Z⁻¹.
type schurSystem struct {
	m int
	// Until factorise, a pair of constraints is summed in either triangle.
	matrix, factor []float64
	slots, rows    []int
	rowNorms       []float64
	ridge          float64
}

func newSchurSystem(g *program) *schurSystem {
	m := len(g.b)
	return &schurSystem{
		m: m, rowNorms: g.rowNorms, matrix: make([]float64, m*m), factor: make([]float64, m*m),
		slots: make([]int, g.widest), rows: make([]int, 0, g.widest),
	}
}

func (s *schurSystem) reset() { clear(s.matrix) }

func (s *schurSystem) row(k int) []float64 { return s.matrix[k*s.m : (k+1)*s.m] }

// add adds the part of one block. For each constraint it takes the cheaper of
// two formulas. The work matrices are as large as the block.
func (s *schurSystem) add(ctx context.Context, b *programBlock, p, r, work1, work2, work3 []float64) {
	if b.diagonal {
		s.addDiagonal(ctx, b, p, r)
		return
	}
	rest, clock := b.terms, poll.New(ctx)
	for _, run := range b.runs {
		if ctx.Err() != nil {
			return
		}
		out := s.row(run[0].constraint)
		rows := min(2*len(run), b.n)
		if product := (2*rows + 16) * b.size / gemmFlopsPerPair; (len(run)-1)*len(rest) <= product {
			addEntrywise(&clock, out, b.n, run, rest, p, r)
		} else {
			s.sandwich(ctx, b.n, run, p, r, work1, work2, work3)
			if ctx.Err() != nil {
				return
			}
			b.addApplied(out, 1, rest[len(run):], work3)
			out[run[0].constraint] += s.ownEntry(ctx, b.n, run, p, work1, work2)
		}
		rest = rest[len(run):]
	}
}

// addEntrywise sums over pairs of terms. For the constraints X_kk = 1 of
// Max-cut that is the entrywise product of P and R.
func addEntrywise(clock *poll.Clock, out []float64, n int, run, rest []matrixTerm, p, r []float64) {
	for _, e := range run {
		if clock.Ended(len(rest)) {
			return
		}
		pi, pj := p[e.row*n:][:n], p[e.col*n:][:n]
		ri, rj := r[e.row*n:][:n], r[e.col*n:][:n]
		if e.row == e.col {
			for _, f := range rest {
				out[f.constraint] += 2 * e.value * f.value * (pi[f.row]*ri[f.col] + pi[f.col]*ri[f.row])
			}
			continue
		}
		for _, f := range rest {
			k, l := f.row, f.col
			out[f.constraint] += e.value * f.value * (pi[k]*rj[l] + pi[l]*rj[k] + pj[k]*ri[l] + pj[l]*ri[k])
		}
	}
}

// sandwich computes out ← P A R from the non-zero rows of A alone.
func (s *schurSystem) sandwich(ctx context.Context, n int, a []matrixTerm, p, r, left, right, out []float64) {
	s.rows = s.rows[:0]
	rowOfAR := func(i int) []float64 {
		if at := s.slots[i]; at >= len(s.rows) || s.rows[at] != i {
			at = len(s.rows)
			s.slots[i], s.rows = at, append(s.rows, i)
			copy(left[at*n:][:n], p[i*n:])
			clear(right[at*n:][:n])
		}
		return right[s.slots[i]*n:][:n]
	}
	clock := poll.New(ctx)
	for _, t := range a {
		if clock.Ended(n) {
			return
		}
		kernel.Axpy(t.value, r[t.col*n:][:n], rowOfAR(t.row))
		kernel.Axpy(t.value, r[t.row*n:][:n], rowOfAR(t.col))
	}
	linalg.Product(ctx, true, false, n, n, len(s.rows), 1, left, n, right, n, 0, out, n)
}

// ownEntry returns tr(AP·AR) from the rows of AR that sandwich has left. Taking
// it from P A R would lose it to cancellation when A nearly annihilates P.
func (s *schurSystem) ownEntry(ctx context.Context, n int, a []matrixTerm, p, ap, ar []float64) float64 {
	clear(ap[:len(s.rows)*n])
	clock := poll.New(ctx)
	for _, t := range a {
		if clock.Ended(n) {
			return 0
		}
		kernel.Axpy(t.value, p[t.col*n:][:n], ap[s.slots[t.row]*n:][:n])
		kernel.Axpy(t.value, p[t.row*n:][:n], ap[s.slots[t.col]*n:][:n])
	}
	sum := 0.0
	for at, i := range s.rows {
		for other, j := range s.rows {
			sum += ap[at*n+j] * ar[other*n+i]
		}
	}
	return sum
}

func (s *schurSystem) addDiagonal(ctx context.Context, b *programBlock, p, r []float64) {
	for _, run := range b.runs {
		if ctx.Err() != nil {
			return
		}
		weight := 4 * p[run[0].row] * r[run[0].row]
		for i, e := range run {
			out, scale := s.row(e.constraint), weight*e.value
			for _, f := range run[i:] {
				out[f.constraint] += scale * f.value
			}
		}
	}
}

// addRidge adds to out alpha times the product of v with the ridge alone.
func (s *schurSystem) addRidge(out []float64, alpha float64, v []float64) {
	for k, norm := range s.rowNorms {
		out[k] += alpha * s.ridge * norm * norm * v[k]
	}
}

// factorise completes M, adds ridge·‖Aₖ‖² to its diagonal and factorises it, with
// the least further shift that rounding errors or dependent constraints call for.
func (s *schurSystem) factorise(ctx context.Context, ridge float64) bool {
	if ctx.Err() != nil {
		return false
	}
	s.ridge = ridge
	linalg.AddTranspose(s.m, 1, s.matrix)
	for shift := 0.0; shift <= lastSchurShift && ctx.Err() == nil; shift = max(firstSchurShift, shift*schurShiftGrowth) {
		copy(s.factor, s.matrix)
		for k, norm := range s.rowNorms {
			at := k * (s.m + 1) // where AddTranspose has doubled the entry
			s.factor[at] = (1+shift)*s.factor[at]/2 + ridge*norm*norm
			if s.factor[at] == 0 {
				s.factor[at] = emptyPivot
			}
		}
		if kernel.CholeskyContext(ctx, s.m, s.factor, max(1, s.m)) {
			return true
		}
	}
	return false
}

// solve computes x ← M⁻¹x.
func (s *schurSystem) solve(x []float64) { linalg.Solve(s.factor, x) }
