package driver

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// A program is a model of a kind that people square into a QUBO. Its variables are shuffled.
type program struct {
	names     []int
	objective []graphio.Term
	rows      []graphio.Constraint
	penalty   float64 // that is large enough
}

func (m *program) term(i, j int, value float64) graphio.Term {
	return graphio.Term{I: m.names[i], J: m.names[j], Value: value}
}

func (m *program) cost(i, j int, value float64) {
	m.objective = append(m.objective, m.term(i, j, value))
}

func (m *program) oneOf(first, step, count int) {
	row := graphio.Constraint{Relation: graphio.Equal, Bound: 1}
	for k := range count {
		row.Terms = append(row.Terms, m.term(first+k*step, first+k*step, 1))
	}
	m.rows = append(m.rows, row)
}

func (m *program) stated() *graphio.Problem {
	return must(must(graphio.QUBO{Variables: len(m.names), Sense: graphio.Minimize, Terms: m.objective}.Problem()).WithConstraints(m.rows...))
}

// squared has the same values as stated where no row is broken.
func (m *program) squared(penalty float64) *graphio.Problem {
	q := graphio.QUBO{Variables: len(m.names), Sense: graphio.Minimize, Terms: append([]graphio.Term(nil), m.objective...)}
	for _, row := range m.rows {
		terms := append([]graphio.Term(nil), row.Terms...)
		for bit := 0; row.Relation == graphio.AtMost && bit < bits.Len(uint(row.Bound)); bit++ {
			terms = append(terms, graphio.Term{I: q.Variables, Value: min(float64(int(1)<<bit), row.Bound+1-float64(int(1)<<bit))})
			q.Variables++
		}
		for _, a := range terms {
			q.Terms = append(q.Terms, graphio.Term{I: a.I, J: a.I, Value: -2 * penalty * row.Bound * a.Value})
			for _, b := range terms {
				q.Terms = append(q.Terms, graphio.Term{I: a.I, J: b.I, Value: penalty * a.Value * b.Value})
			}
		}
		q.Offset += penalty * row.Bound * row.Bound
	}
	return must(q.Problem())
}

func knapsack(r *rand.Rand, n int) *program {
	m, row := &program{names: r.Perm(n), penalty: float64(50 * n)}, graphio.Constraint{Relation: graphio.AtMost}
	for i := range n {
		row.Terms = append(row.Terms, m.term(i, i, float64(1+r.IntN(50))))
		for j := range i + 1 {
			m.cost(i, j, float64(-r.IntN(2)*(1+r.IntN(100))))
		}
	}
	row.Bound = float64(13 * n)
	m.rows = append(m.rows, row)
	return m
}

// colouring has three colours, and edges that want equal or different ones.
func colouring(r *rand.Rand, n int) *program {
	m := &program{names: r.Perm(3 * n), penalty: 100}
	for a := range n {
		m.oneOf(3*a, 1, 3)
		for b := range a {
			for c, w := 0, float64(r.IntN(14)-4); c < 3 && (a*b+a+b)%n < 8; c++ {
				m.cost(3*a+c, 3*b+c, w)
			}
		}
	}
	return m
}

// assignment puts n things in n places, at a cost of flow times distance.
func assignment(r *rand.Rand, n int, flow, distance func(a, b int) float64) *program {
	m := &program{names: r.Perm(n * n), penalty: 1000}
	for a := range n {
		m.oneOf(a*n, 1, n)
		m.oneOf(a, n, n)
		for b := range a {
			for k, f := 0, flow(a, b); k < n*n && f != 0; k++ {
				m.cost(a*n+k/n, b*n+k%n, f*distance(k/n, k%n))
			}
		}
	}
	return m
}

func gridAssignment(r *rand.Rand, n int) *program {
	return assignment(r, n, func(_, _ int) float64 { return []float64{0, 0, 1, 2, 5}[r.IntN(5)] },
		func(s, t int) float64 { return math.Abs(float64(s/3-t/3)) + math.Abs(float64(s%3-t%3)) })
}

// roundTour has its cities on a circle, so that the shortest tour follows it.
func roundTour(r *rand.Rand, n int) (m *program, shortest float64) {
	angles := make([]float64, n)
	for i := range angles {
		angles[i] = 2 * math.Pi * (float64(i) + 0.8*r.Float64()) / float64(n)
	}
	distance := func(s, t int) float64 { return math.Round(200 * math.Abs(math.Sin((angles[s]-angles[t])/2))) }
	for i := range n {
		shortest += distance(i, (i+1)%n)
	}
	return assignment(r, n, func(a, b int) float64 {
		if a-b == 1 || a-b == n-1 {
			return 1
		}
		return 0
	}, distance), shortest
}

// A search with a certificate uses no symmetry, and its checker trusts nothing.
func TestShortcutsAgreeWithCertificates(t *testing.T) {
	for seed := range trials(18) {
		r := seeded(seed)
		m := []*program{knapsack(r, 22), colouring(r, 10), gridAssignment(r, 6)}[seed%3]
		if seed%4 == 3 { // nearly symmetric
			m.cost(0, 0, -1)
		}
		weak := m.squared(math.Ceil(m.penalty / []float64{300, 8, 40}[seed%3]))
		var optimum float64
		for _, p := range []*graphio.Problem{weak, m.squared(m.penalty)} {
			o := withFiles(t, Setup{Options: Options{Workers: 1}})
			proved := solve(t, p, o)
			wantProof(t, p, o.Certificate, proved)
			optimum = proved.Value
			wantOptimum(t, solve(t, p, Setup{Options: Options{Workers: 1 + seed%2}, noHeuristics: true}), optimum)
		}
		wantOptimum(t, solve(t, m.stated(), Setup{Options: Options{Workers: 1 + seed%2}, noHeuristics: true}), optimum)
	}
}

func TestRowsKeepTreesSmall(t *testing.T) {
	tour, _ := roundTour(seeded(1), 8)
	for _, c := range []struct {
		*program
		found string
		nodes int64
	}{
		{knapsack(seeded(1), 50), "1 weighted row, 10 slack bits", 80},
		{colouring(seeded(1), 30), "30 one-of rows", 20},
		{gridAssignment(seeded(1), 9), "18 one-of rows", 30},
		{tour, "16 one-of rows", 20},
	} {
		var notes string
		o := Setup{Options: Options{Workers: 1, NodeLimit: c.nodes, Note: func(s string) { notes += s }}}
		stated, hidden := solve(t, c.stated(), o), solve(t, c.squared(c.penalty), o)
		if stated.Status != Optimal || hidden.Status != Optimal || stated.Value != hidden.Value || !strings.HasSuffix(notes, c.found) {
			t.Errorf("%s: stated %s at %v, hidden %s at %v, with the notes %q", c.found, stated.Status, stated.Value, hidden.Status, hidden.Value, notes)
		}
	}
}

func TestHiddenRowsGiveGoodSolutionsAtTheRoot(t *testing.T) {
	for seed := range trials(2) {
		tour, shortest := roundTour(seeded(seed), 13)
		sack := knapsack(seeded(seed), 100)
		for m, best := range map[*program]float64{tour: shortest, sack: solve(t, sack.stated(), Setup{Options: Options{Workers: 1}}).Value} {
			if r := solve(t, m.squared(m.penalty), Setup{Options: Options{Workers: 1, NodeLimit: 1}}); r.Value > best+0.01*math.Abs(best) {
				t.Errorf("seed %d: %v, where the optimum is %v", seed, r.Value, best)
			}
		}
	}
}

// These models branch, so their nodes inherit the multipliers of the hidden rows.
func TestLargePenaltiesKeepTreesSmall(t *testing.T) {
	for i, m := range []*program{gridAssignment(seeded(3), 9), gridAssignment(seeded(6), 9), colouring(seeded(1), 40)} {
		want := solve(t, m.stated(), Setup{Options: Options{Workers: 1}}).Value
		for _, times := range []float64{1, 1e4} {
			if got := solve(t, m.squared(times*m.penalty), Setup{Options: Options{Workers: 1, NodeLimit: 40}}); got.Status != Optimal || got.Value != want {
				t.Errorf("model %d, with %v times the penalty: %v at %v after %d nodes, want %v", i, times, got.Status, got.Value, got.Nodes, want)
			}
		}
	}
}

// A cost on every variable draws the relaxation off the rows, until the root starts again with integrality multipliers.
func TestCostsNearThePenaltyKeepTreesSmall(t *testing.T) {
	m := colouring(seeded(2), 30)
	for v := range m.names {
		m.cost(v, v, 1e5)
	}
	want := solve(t, m.stated(), Setup{Options: Options{Workers: 1}}).Value
	if got := solve(t, m.squared(3e5), Setup{Options: Options{Workers: 1, NodeLimit: 10}}); got.Status != Optimal || got.Value != want {
		t.Errorf("%v at %v after %d nodes, want %v", got.Status, got.Value, got.Nodes, want)
	}
}
