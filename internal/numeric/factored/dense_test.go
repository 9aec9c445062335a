package factored

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/team"
)

type testProblem struct {
	Dense
	n    int
	list []inequality.Inequality
}

func newTestProblem(n, rank int) *testProblem {
	source := rand.NewPCG(uint64(n), 1)
	r, p := rand.New(source), &testProblem{n: n}
	w := p.Reset(n, rank)
	for i := range n {
		Noise(w[i*RoundUp(n):][:i], 0.3, source)
	}
	Noise(p.v, 1, source)
	kernel.Retract(rank, p.v, p.v, 0, p.v)
	for range 10 * n {
		q := inequality.Inequality{Size: uint16(3 + 2*r.IntN(3)), Lambda: r.Float32() / 5}
		for a, i := range r.Perm(n)[:q.Size] {
			q.Term[a] = inequality.Term(2*i + r.IntN(2))
		}
		p.list = append(p.list, q)
	}
	p.SetBarrier(0.01)
	p.SetPenalty(0.1)
	p.Add(p.list)
	return p
}

// mu returns an inequality's updated multiplier and its penalty parameter.
func mu(q inequality.Inequality, x mat.Matrix) (mu, rho float64) {
	form := 0.0
	for _, s := range q.Terms() {
		for _, t := range q.Terms() {
			form++
			if s != t {
				form += float64(s.Sign()*t.Sign())*x.At(s.Index(), t.Index()) - 1
			}
		}
	}
	rho = 0.3 / float64(q.Size)
	return max(0, float64(q.Lambda)+rho*(1-form)/2), rho
}

// definition is F as the documentation of Form gives it, in float64.
func (p *testProblem) definition(data []float64) (f float64, x *mat.Dense) {
	v, x, s := mat.NewDense(p.n, p.rank, data), new(mat.Dense), new(mat.Dense)
	x.Mul(v, v.T())
	s.Mul(v.T(), v)
	for r := range p.rank {
		s.Set(r, r, s.At(r, r)+ridge)
	}
	logDet, _ := mat.LogDet(s)
	f = -float64(p.barrier) / 2 * logDet
	for i := range p.n {
		for j := range i {
			f += float64(p.w[i*p.ld+j]) * x.At(i, j)
		}
	}
	for _, q := range p.list {
		m, rho := mu(q, x)
		f += (m*m - float64(q.Lambda*q.Lambda)) / (2 * rho)
	}
	return f, x
}

func widened(v []float32) []float64 {
	wide := make([]float64, len(v))
	for i, x := range v {
		wide[i] = float64(x)
	}
	return wide
}

func TestGradientAgainstDifferences(t *testing.T) {
	for _, size := range [][2]int{{17, 16}, {33, 16}, {50, 32}, {71, 48}} {
		p := newTestProblem(size[0], size[1])
		got, v := p.objective(p.v, p.g), widened(p.v)
		want, _ := p.definition(v)
		if math.Abs(got-want) > 1e-3 {
			t.Errorf("size %v: value %v, want %v", size, got, want)
		}
		for e := 0; e < len(v); e += len(v)/10 + 1 {
			moved := slices.Clone(v)
			moved[e] += 1e-6
			next, _ := p.definition(moved)
			if slope := (next - want) / 1e-6; math.Abs(slope-float64(p.g[e])) > 2e-3 {
				t.Errorf("size %v: derivative %d is %v, want %v", size, e, p.g[e], slope)
			}
		}
	}
}

func teamOf(t *testing.T, size int) *team.Team {
	helpers := new(team.Team)
	helpers.Resize(size)
	t.Cleanup(func() { helpers.Resize(1) })
	return helpers
}

func TestATeamGetsTheSameGradient(t *testing.T) {
	alone, shared := newTestProblem(205, 64), newTestProblem(205, 64)
	want := alone.objective(alone.v, alone.g)
	polished := alone.Polish(t.Context(), 2, true)
	for size := range 12 {
		shared.SetTeam(teamOf(t, 4-size%4))
		shared.current = false
		if got := shared.objective(shared.v, shared.g); shared.workers() != 4-size%4 || math.Abs(got-want) > 1e-3 {
			t.Fatalf("%d workers: value %v, want %v", shared.workers(), got, want)
		}
		near := func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }
		if !slices.EqualFunc(shared.g, alone.g, near) || !slices.EqualFunc(shared.Polish(t.Context(), 2, true), polished, near) {
			t.Fatalf("%d workers get another gradient or polish", shared.workers())
		}
	}
}

func TestRoundDescendsAndUpdatesMultipliers(t *testing.T) {
	p := newTestProblem(40, 32)
	for round := range 3 {
		before, _ := p.definition(widened(p.v))
		active := p.Round(t.Context(), 10).Active
		after, x := p.definition(widened(p.v))
		if !(after < before) {
			t.Errorf("round %d: F went from %v to %v", round, before, after)
		}
		got := map[[inequality.MaxSize]inequality.Term]float64{}
		for _, q := range active {
			got[q.Term] = float64(q.Lambda)
		}
		for _, q := range p.list {
			if want, _ := mu(q, x); math.Abs(got[q.Term]-want) > 1e-5 {
				t.Fatalf("round %d: %v has the multiplier %v, want %v", round, q, got[q.Term], want)
			}
		}
		p.list = slices.Clone(active)
	}
}
