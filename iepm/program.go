package iepm

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// program is a Problem arranged for computing. A block-diagonal matrix is one
// slice with its blocks end to end and both triangles stored, so that sums and
// inner products are those of vectors.
type program struct {
	blocks []programBlock
	size   int // the length of a matrix
	order  int // its number of rows
	widest int // the largest order of a dense block

	c, b     []float64
	rowNorms []float64 // ‖Aᵢ‖, or 1 for an empty constraint
	// maxC and maxB are the largest entries in size. unitX is max |bᵢ|/‖Aᵢ‖,
	// which the norm of a feasible X is at least.
	maxC, maxB, unitX float64
}

type programBlock struct {
	n        int
	diagonal bool
	// Entry (i, j) is at i·stride + j of the block's part of a matrix, which
	// has the given offset and size. A diagonal block has stride 0.
	stride, offset, size int
	// terms holds this block of all the Aᵢ, and runs divides it: in a dense
	// block by constraint, longest first, and in a diagonal one by row.
	terms []matrixTerm
	runs  [][]matrixTerm
}

// matrixTerm stands for value·(e_row e_colᵀ + e_col e_rowᵀ) in a constraint, so
// a diagonal entry is stored halved.
type matrixTerm struct {
	constraint, row, col int
	value                float64
}

// of returns the block's part of a matrix.
func (b *programBlock) of(matrix []float64) []float64 {
	return matrix[b.offset : b.offset+b.size]
}

func newProgram(p *Problem) *program {
	m := len(p.Constraints)
	g := &program{b: make([]float64, m), rowNorms: make([]float64, m)}
	for _, n := range p.Blocks {
		b := programBlock{n: n, stride: n, offset: g.size, size: n * n}
		if n < 0 {
			b = programBlock{n: -n, diagonal: true, offset: g.size, size: -n}
		}
		g.blocks = append(g.blocks, b)
		g.size += b.size
		g.order += b.n
		g.widest = max(g.widest, n)
	}
	g.c = make([]float64, g.size)
	for _, e := range p.Cost {
		b := &g.blocks[e.Block]
		c := b.of(g.c)
		c[e.Row*b.stride+e.Col] += e.Value
		c[e.Col*b.stride+e.Row] = c[e.Row*b.stride+e.Col]
	}
	for k, c := range p.Constraints {
		g.addConstraint(k, c)
	}
	for i := range g.blocks {
		g.blocks[i].divideIntoRuns(m)
	}
	g.maxC, g.maxB = largestEntry(g.c), largestEntry(g.b)
	return g
}

func (g *program) addConstraint(k int, c Constraint) {
	norm := 0.0
	for _, e := range mergeEntries(c.Entries) {
		term := matrixTerm{constraint: k, row: e.Row, col: e.Col, value: e.Value}
		if e.Row == e.Col {
			term.value /= 2
			norm = math.Hypot(norm, e.Value)
		} else {
			norm = math.Hypot(norm, math.Sqrt2*e.Value)
		}
		g.blocks[e.Block].terms = append(g.blocks[e.Block].terms, term)
	}
	norm = cmp.Or(norm, 1)
	g.b[k], g.rowNorms[k] = c.RHS, norm
	g.unitX = max(g.unitX, math.Abs(c.RHS)/norm)
}

// mergeEntries returns the upper triangle in order, without repeats or zeros.
func mergeEntries(entries []Entry) []Entry {
	sorted := make([]Entry, len(entries))
	for i, e := range entries {
		sorted[i] = Entry{Block: e.Block, Row: min(e.Row, e.Col), Col: max(e.Row, e.Col), Value: e.Value}
	}
	compare := func(a, b Entry) int { return cmp.Or(a.Block-b.Block, a.Row-b.Row, a.Col-b.Col) }
	slices.SortStableFunc(sorted, compare)
	merged := sorted[:0]
	for _, e := range sorted {
		if last := len(merged) - 1; last >= 0 && compare(merged[last], e) == 0 {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e Entry) bool { return e.Value == 0 })
}

func (b *programBlock) divideIntoRuns(constraints int) {
	key := func(t matrixTerm) int { return t.row }
	if !b.diagonal {
		lengths := make([]int, constraints)
		for _, t := range b.terms {
			lengths[t.constraint]++
		}
		key = func(t matrixTerm) int { return t.constraint - lengths[t.constraint]*constraints }
	}
	slices.SortStableFunc(b.terms, func(s, t matrixTerm) int { return cmp.Compare(key(s), key(t)) })
	start := 0
	for i, t := range b.terms {
		if i+1 == len(b.terms) || key(b.terms[i+1]) != key(t) {
			b.runs = append(b.runs, b.terms[start:i+1])
			start = i + 1
		}
	}
}

// addApplied computes outᵢ += alpha·Aᵢ•X. X need not be symmetric.
func (g *program) addApplied(out []float64, alpha float64, x []float64) {
	for i := range g.blocks {
		b := &g.blocks[i]
		b.addApplied(out, alpha, b.terms, b.of(x))
	}
}

func (b *programBlock) addApplied(out []float64, alpha float64, terms []matrixTerm, x []float64) {
	for _, t := range terms {
		out[t.constraint] += alpha * t.value * (x[t.row*b.stride+t.col] + x[t.col*b.stride+t.row])
	}
}

// addAdjoint computes out += alpha·Σ yᵢAᵢ.
func (g *program) addAdjoint(out []float64, alpha float64, y []float64) {
	for i := range g.blocks {
		b := &g.blocks[i]
		part := b.of(out)
		for _, t := range b.terms {
			v := alpha * t.value * y[t.constraint]
			if t.row == t.col {
				part[t.row*b.stride+t.row] += 2 * v
			} else {
				part[t.row*b.stride+t.col] += v
				part[t.col*b.stride+t.row] += v
			}
		}
	}
}

// slack computes out ← C − Σ yᵢAᵢ.
func (g *program) slack(out, y []float64) {
	copy(out, g.c)
	g.addAdjoint(out, -1, y)
}

// addIdentity computes X += alpha·I.
func (g *program) addIdentity(x []float64, alpha float64) {
	for _, b := range g.blocks {
		for i := range b.n {
			x[b.offset+i*b.stride+i] += alpha
		}
	}
}

func (g *program) trace(x []float64) float64 {
	sum := 0.0
	for _, b := range g.blocks {
		for i := range b.n {
			sum += x[b.offset+i*b.stride+i]
		}
	}
	return sum
}

// normalisedNorm is the norm that a residual of the equations would have if
// every Aᵢ had norm 1.
func (g *program) normalisedNorm(residual []float64) float64 {
	norm := 0.0
	for i, r := range residual {
		norm = math.Hypot(norm, r/g.rowNorms[i])
	}
	return norm
}

// euclidean returns ‖x‖, also where the squares underflow or overflow.
func euclidean(x []float64) float64 {
	if sum := kernel.Dot(x, x); !(sum < 1e-250 || sum > math.MaxFloat64) {
		return math.Sqrt(sum)
	}
	return floats.Norm(x, 2)
}

func largestEntry(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}
