package iepm

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// elliptopeProblem minimises a random ±1 cost over the matrices with unit diagonal.
func elliptopeProblem(seed uint64, n int) *Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := &Problem{Blocks: []int{n}}
	for i := range n {
		p.Constraints = append(p.Constraints, Constraint{Entries: []Entry{{Row: i, Col: i, Value: 1}}, RHS: 1})
		for j := range i {
			p.Cost = append(p.Cost, Entry{Row: i, Col: j, Value: float64(2*random.IntN(2) - 1)})
		}
	}
	return p
}

// withInequalities adds rows bᵀXb ≥ 1 on 3, 5 and 7 indices, with a block of slacks.
func withInequalities(p *Problem, seed uint64, count int) *Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	n := p.Blocks[0]
	p.Blocks = append(p.Blocks, -count)
	for c := range count {
		indices := random.Perm(n)[:3+2*random.IntN(3)]
		entries := []Entry{{Block: 1, Row: c, Col: c, Value: -1}}
		signs := make([]float64, len(indices))
		for a, i := range indices {
			signs[a] = float64(2*random.IntN(2) - 1)
			for b, j := range indices[:a] {
				entries = append(entries, Entry{Row: i, Col: j, Value: signs[a] * signs[b]})
			}
		}
		p.Constraints = append(p.Constraints, Constraint{Entries: entries, RHS: float64(1 - len(indices))})
	}
	return p
}

// plantedProblem builds a program around a complementary pair, with constraints
// of every density, and returns it with its optimal value.
func plantedProblem(seed uint64) (*Problem, float64) {
	random := rand.New(rand.NewPCG(seed, 3))
	p := &Problem{}
	var x []*mat.SymDense
	for k := range 1 + random.IntN(3) {
		n := 1 + random.IntN(12)
		diagonal := random.IntN(3) == 0
		basis := mat.NewDense(n, n, nil)
		basis.Apply(func(i, j int, _ float64) float64 {
			if diagonal && i != j {
				return 0
			}
			return random.NormFloat64()
		}, basis)
		var qr mat.QR
		qr.Factorize(basis)
		qr.QTo(basis)
		xk, zk := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
		for j := range n {
			part := []*mat.SymDense{xk, zk}[random.IntN(2)]
			part.SymRankOne(part, 0.1+random.Float64(), basis.ColView(j))
		}
		for i := range n {
			for j := i; j < n && (j == i || !diagonal); j++ {
				p.Cost = append(p.Cost, Entry{Block: k, Row: i, Col: j, Value: zk.At(i, j)})
			}
		}
		if diagonal {
			n = -n
		}
		p.Blocks, x = append(p.Blocks, n), append(x, xk)
	}
	positions, optimum := p.Cost[:len(p.Cost):len(p.Cost)], 0.0
	for range 1 + random.IntN(len(positions)) {
		var c Constraint
		y, density := random.NormFloat64(), math.Pow(random.Float64(), 2)
		for _, e := range positions {
			if random.Float64() < density {
				e.Value = random.NormFloat64()
				c.Entries = append(c.Entries, e)
				c.RHS += timesCounted(e) * e.Value * x[e.Block].At(e.Row, e.Col)
				e.Value *= y
				p.Cost = append(p.Cost, e)
			}
		}
		p.Constraints = append(p.Constraints, c)
		optimum += y * c.RHS
	}
	return p, optimum
}

func timesCounted(e Entry) float64 {
	if e.Row == e.Col {
		return 1
	}
	return 2
}

// linearProblem minimises cost·x over x ≥ 0. Each row ends with its right-hand side.
func linearProblem(cost []float64, rows ...[]float64) *Problem {
	entries := func(values []float64) (list []Entry) {
		for i, v := range values {
			list = append(list, Entry{Row: i, Col: i, Value: v})
		}
		return list
	}
	p := &Problem{Blocks: []int{-len(cost)}, Cost: entries(cost)}
	for _, row := range rows {
		p.Constraints = append(p.Constraints, Constraint{Entries: entries(row[:len(cost)]), RHS: row[len(cost)]})
	}
	return p
}

// kktAudit holds what a point gives when it is put into the problem as the
// caller wrote it, with none of the solver's code.
type kktAudit struct {
	primalObjective, dualObjective float64
	applied                        []float64 // A(X)
	adjointPlusZ                   float64   // ‖Z + Σ yᵢAᵢ‖
	errors                         [6]float64
}

func auditPoint(t *testing.T, p *Problem, point Point) kktAudit {
	t.Helper()
	inner := func(entries []Entry) (sum float64) {
		for _, e := range entries {
			sum += timesCounted(e) * e.Value * point.X[e.Block].At(e.Row, e.Col)
		}
		return sum
	}
	add := func(to *mat.SymDense, block int, scale float64, entries []Entry) {
		for _, e := range entries {
			if e.Block == block {
				to.SetSym(e.Row, e.Col, to.At(e.Row, e.Col)+scale*e.Value)
			}
		}
	}
	a := kktAudit{primalObjective: inner(p.Cost)}
	maxB, maxC := 0.0, 0.0
	for i, c := range p.Constraints {
		a.applied = append(a.applied, inner(c.Entries))
		a.errors[0] = math.Hypot(a.errors[0], a.applied[i]-c.RHS)
		a.dualObjective += c.RHS * point.Y[i]
		maxB = max(maxB, math.Abs(c.RHS))
	}
	for k := range p.Blocks {
		x, z := denseBlock(t, point.X[k]), denseBlock(t, point.Z[k])
		a.errors[1] = max(a.errors[1], -leastEigenvalue(t, x))
		a.errors[3] = max(a.errors[3], -leastEigenvalue(t, z))
		a.errors[5] += floats.Dot(point.X[k].Data, point.Z[k].Data)
		for i, c := range p.Constraints {
			add(z, k, point.Y[i], c.Entries)
		}
		a.adjointPlusZ = math.Hypot(a.adjointPlusZ, mat.Norm(z, 2))
		add(z, k, -1, p.Cost)
		a.errors[2] = math.Hypot(a.errors[2], mat.Norm(z, 2))
		x.Zero()
		add(x, k, 1, p.Cost)
		maxC = max(maxC, mat.Max(x), -mat.Min(x))
	}
	a.errors[4] = a.primalObjective - a.dualObjective
	scale := math.Abs(a.primalObjective) + math.Abs(a.dualObjective)
	for i, size := range [6]float64{maxB, maxB, maxC, maxC, scale, scale} {
		a.errors[i] /= 1 + size
	}
	return a
}

func denseBlock(t *testing.T, b Block) *mat.SymDense {
	t.Helper()
	m := mat.NewSymDense(b.Order, nil)
	for i := range b.Order {
		for j := range i + 1 {
			if b.At(i, j) != b.At(j, i) {
				t.Fatalf("entries (%d, %d) and (%d, %d) differ", i, j, j, i)
			}
			m.SetSym(i, j, b.At(i, j))
		}
	}
	return m
}

func leastEigenvalue(t *testing.T, m *mat.SymDense) float64 {
	t.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(m, false) {
		t.Fatal("no eigenvalues")
	}
	return eigen.Values(nil)[0]
}

func mustSolve(t *testing.T, p *Problem, s Settings) *Result {
	t.Helper()
	r, err := Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// wantOptimal checks the status, and that the point and its errors bear it out.
func wantOptimal(t *testing.T, p *Problem, r *Result, tolerance float64) {
	t.Helper()
	if r.Status != Optimal {
		t.Fatalf("status %s with violation %g after %d + %d steps", r.Status, r.Violation, r.InteriorIterations, r.ExteriorIterations)
	}
	for i, e := range auditPoint(t, p, r.Point).errors {
		if !(math.Abs(e) <= 1.1*tolerance && math.Abs(e-r.Errors[i]) <= 0.1*tolerance) {
			t.Errorf("DIMACS error %d is %g and is reported as %g; the tolerance is %g", i+1, e, r.Errors[i], tolerance)
		}
	}
}

func wantObjective(t *testing.T, r *Result, want, tolerance float64) {
	t.Helper()
	if !(max(math.Abs(r.PrimalObjective-want), math.Abs(r.DualObjective-want)) <= tolerance) {
		t.Errorf("objectives %.12g and %.12g, want %.12g ± %g", r.PrimalObjective, r.DualObjective, want, tolerance)
	}
}

// seeds returns how many seeds a test tries: a quarter of the full number with -short.
func seeds(full uint64) uint64 {
	if testing.Short() {
		return full / 4
	}
	return full
}
