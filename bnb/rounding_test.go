package bnb_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

func bitsOf(assignment []bool) (x int) {
	for i, set := range assignment {
		if set {
			x |= 1 << i
		}
	}
	return x
}

// spectrum returns the value of every solution, the best first.
func (m written) spectrum() []*big.Rat {
	solutions := 1 << m.n
	if m.kind == graphio.KindCut {
		solutions /= 2
	}
	values := make([]*big.Rat, solutions)
	for x := range values {
		values[x] = m.at(x)
	}
	slices.SortFunc(values, func(a, b *big.Rat) int { return m.direction() * b.Cmp(a) })
	return values
}

func TestCountsAndListsOfRoundedNumbersAgreeWithRationalEnumeration(t *testing.T) {
	palettes := [][]string{
		{"1", "0.7071067811865476"},
		{"0.1", "0.2", "0.3", "0.7071067811865476"},
		{"0.3535533905932738", "0.7071067811865476", "1.7320508075688772"},
		{"3.141592653589793e-30", "1e-30"},
		{"1", "0.7071067811865476", "1", "0.7071067811865476", "1", "1e17"},
	}
	degenerate := 0
	for seed := range 300 {
		r := rand.New(rand.NewPCG(uint64(seed), 19))
		palette := palettes[seed%len(palettes)]
		m := drawWritten(r, func(r *rand.Rand) string { return []string{"", "-"}[r.IntN(2)] + palette[r.IntN(len(palette))] }, 4+r.IntN(5))
		if m.offset != "" {
			continue
		}
		values, p := m.spectrum(), m.read(t)
		optima := slices.IndexFunc(values, func(v *big.Rat) bool { return v.Cmp(values[0]) != 0 })
		if optima < 0 {
			continue
		}
		for _, o := range []bnb.Options{{AllOptima: true, Count: true}, {Count: true}, {Best: 5}} {
			warned := false
			o.Workers, o.Warn = 1, func(error) { warned = true }
			got, err := bnb.SolveProblem(t.Context(), p, o)
			if err != nil || !got.Complete && (!warned || len(palette) < 5) {
				t.Fatalf("seed %d: complete %v, warned %v, error %v", seed, got.Complete, warned, err)
			}
			if len(got.Solutions) > 0 && float64(m.direction())*(got.Value-got.Solutions[0].Value) < 0 {
				t.Errorf("seed %d: the value %v is behind the list's %v", seed, got.Value, got.Solutions[0].Value)
			}
			if !got.Complete {
				continue
			}
			if o.Count && got.Count.Int64() != int64(optima) || o.AllOptima && len(got.Solutions) != optima {
				t.Fatalf("seed %d: counted %v and listed %d of %d optima", seed, got.Count, len(got.Solutions), optima)
			}
			for i, s := range got.Solutions {
				if m.at(bitsOf(s.Assignment)).Cmp(values[i]) != 0 {
					t.Fatalf("seed %d: solution %d has the value %v, want %s", seed, i, s.Value, values[i].FloatString(20))
				}
			}
			if optima > 2 && !got.Exact {
				degenerate++
			}
		}
	}
	if degenerate < 15 {
		t.Errorf("only %d searches had ties to lose", degenerate)
	}
}

func TestAListSaysWhenRoundingSwallowsCoefficients(t *testing.T) {
	m := written{sense: graphio.Maximize, n: 4, terms: []writtenTerm{{0, 1, "-1e19"}, {1, 2, "16384"}, {2, 3, "-3000"}}}
	var warnings []error
	r, err := bnb.SolveProblem(t.Context(), m.read(t), bnb.Options{Best: 2, Warn: func(w error) { warnings = append(warnings, w) }})
	if err != nil || r.Value != 16384 || r.Trace[len(r.Trace)-1].Value != 16384 || r.Complete || len(warnings) == 0 {
		t.Errorf("got the value %v, complete %v, warnings %v, error %v", r.Value, r.Complete, warnings, err)
	}
	if gap := fmt.Sprintf("a gap of %.3g:", r.Bound-r.Value); !strings.Contains(fmt.Sprint(warnings), gap) {
		t.Errorf("the warnings %v do not speak of %s", warnings, gap)
	}
}

// glass is a Gaussian spin glass on a torus, with some spins pinned by fields of that strength.
func glass(side int, pin, offset float64) *graphio.Problem {
	r := rand.New(rand.NewPCG(3, 19))
	m := graphio.Ising{Spins: side * side, Fields: make([]float64, side*side), Offset: offset}
	for v := range m.Spins {
		for _, u := range []int{(v + side) % m.Spins, v - v%side + (v+1)%side} {
			m.Couplings = append(m.Couplings, graphio.Term{I: v, J: u, Value: r.NormFloat64()})
		}
	}
	for _, v := range r.Perm(m.Spins)[:side] {
		m.Fields[v] = pin * float64(2*r.IntN(2)-1)
	}
	p, _ := m.Problem()
	return p
}

func TestNeitherHugeFieldsNorAnOffsetLoosenTheTolerance(t *testing.T) {
	want, err := bnb.SolveProblem(t.Context(), glass(24, 100, 0), bnb.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][2]float64{{1e9, 0}, {1e30, 0}, {100, 1e15}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			r, err := bnb.SolveProblem(t.Context(), glass(24, c[0], c[1]), bnb.Options{Workers: 1})
			if err != nil || r.Status != bnb.Optimal || !slices.Equal(r.Assignment, want.Assignment) {
				t.Errorf("got %v, error %v, and a state of %v for %v", r.Status, err, glass(24, 100, 0).Value(r.Assignment), want.Value)
			}
		})
	}
}

func TestAGivenToleranceIsNeverExceeded(t *testing.T) {
	for tolerance, want := range map[float64]bnb.Status{1e-6: bnb.Optimal, 1e-10: bnb.Optimal, 1e-17: bnb.GapLimit} {
		r, err := bnb.SolveProblem(t.Context(), glass(8, 1, 0), bnb.Options{Workers: 1, Tolerance: tolerance})
		if err != nil || r.Status != want || r.Status == bnb.Optimal && r.Gap > tolerance {
			t.Errorf("at %v: %v with a gap of %v, error %v", tolerance, r.Status, r.Gap, err)
		}
	}
}

// Huge weights that no cut satisfies together cannot be clipped, and leave no digits to the others.
func TestCoarseRoundingIsNotOptimal(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 19))
	m := written{sense: graphio.Maximize, n: 12}
	for i := range m.n {
		for j := range i {
			m.terms = append(m.terms, writtenTerm{i, j, shortest(r.NormFloat64())})
		}
	}
	m.terms = append(m.terms, writtenTerm{0, 1, "1e15"}, writtenTerm{1, 2, "1e15"}, writtenTerm{0, 2, "1e15"})
	if got, err := bnb.SolveProblem(t.Context(), m.read(t), bnb.Options{}); err != nil || got.Status != bnb.GapLimit {
		t.Errorf("got %v in [%v, %v], error %v", got.Status, got.Value, got.Bound, err)
	}
}
