package choices

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

func literal(x, value int) network.Literal {
	return network.Literal{Variable: int32(x), Value: int32(value)}
}

func term(c int, literals ...network.Literal) network.Term {
	return network.Term{Coefficient: int64(c), Literals: literals}
}

// mixed has three choices, four bits and a slack of two digits, with terms of
// up to four variables, a conflict, a row with products, and an equality.
func mixed(seed uint64) *network.Network {
	const free = 7
	r, n := rand.New(rand.NewPCG(seed, 0)), new(network.Network)
	for x := range free + 2 {
		n.Vertices = append(n.Vertices, []int32{network.None, 0})
		if x < 3 {
			n.Vertices[x] = make([]int32, 3)
		}
	}
	terms := func(count int) (sum []network.Term) {
		for range count {
			t := term((1 + r.IntN(9)) * (1 - 2*r.IntN(2)))
			for _, x := range slices.Sorted(slices.Values(r.Perm(free)[:1+r.IntN(4)])) {
				t.Literals = append(t.Literals, literal(x, 1+r.IntN(len(n.Vertices[x])-1)))
			}
			sum = append(sum, t)
		}
		return sum
	}
	rate, sign := r.IntN(7)-3, 1-2*r.IntN(2)
	n.Terms = append(terms(40), term(rate, literal(free, 1)), term(2*sign*rate, literal(free+1, 1)))
	equality := network.Row{Low: 2, High: 2, Terms: []network.Term{term(1, literal(free, 1)), term(2*sign, literal(free+1, 1))}}
	for x := range free {
		equality.Terms = append(equality.Terms, term(2-r.IntN(2)*3, literal(x, 1)))
	}
	conflict := network.Row{High: 1, Terms: []network.Term{term(1, literal(3, 1)), term(1, literal(4, 1))}}
	n.Rows = []network.Row{equality, conflict, {Terms: terms(8), Low: -3, High: 5}}
	return n
}

func obeys(n *network.Network, values []int32) bool {
	return values != nil && !slices.ContainsFunc(n.Rows, func(r network.Row) bool { return !r.Holds(values) })
}

// extremes enumerates, and returns the worst assignment that obeys the rows and the weight of the best.
func extremes(n *network.Network) (worst []int32, most int64) {
	values, most := make([]int32, len(n.Vertices)), int64(math.MinInt64)
	for x := 0; x < len(values); {
		if weight := network.Sum(n.Terms, values); obeys(n, values) {
			most = max(most, weight)
			if worst == nil || weight < network.Sum(n.Terms, worst) {
				worst = slices.Clone(values)
			}
		}
		for x = 0; x < len(values); x++ {
			values[x] = (values[x] + 1) % int32(len(n.Vertices[x]))
			if values[x] > 0 {
				break
			}
		}
	}
	return worst, most
}

func TestRunsAndWindowsKeepRowsAndReachTheOptimum(t *testing.T) {
	for seed := range uint64(40) {
		n := mixed(seed)
		worst, most := extremes(n)
		s := New(t.Context(), n, seed)
		if len(s.slacks) != 1 || len(s.sums) != firstRow+2 {
			t.Fatalf("seed %d: %d slacks and %d sums", seed, len(s.slacks), len(s.sums))
		}
		for k, values := range [][]int32{s.Run(t.Context(), nil, 3e5), s.Improve(t.Context(), worst, 3e5)} {
			if (values == nil) != (worst == nil) || worst != nil && (!obeys(n, values) || network.Sum(n.Terms, values) != most) {
				t.Errorf("seed %d, method %d: %v is no optimum, which weighs %d", seed, k, values, most)
			}
		}
	}
}

func TestNoAssignmentThatBreaksARowIsReturned(t *testing.T) {
	n := mixed(1)
	n.Rows = append(n.Rows, network.Row{Terms: n.Rows[1].Terms, Low: 2, High: 2})
	if values := New(t.Context(), n, 1).Run(t.Context(), nil, 1e5); values != nil {
		t.Errorf("got %v for rows that contradict each other", values)
	}
}

func TestWindowsFindAPlantedColouringOfALargeTorus(t *testing.T) {
	const size = 30
	r, n := rand.New(rand.NewPCG(1, 0)), &network.Network{Vertices: slices.Repeat([][]int32{{0, 0, 0}}, size*size)}
	colours := make([]int32, size*size)
	for x := range colours {
		colours[x] = r.Int32N(3)
		n.Terms = append(n.Terms, term(1, literal(x, int(colours[x]))))
	}
	for a := range colours {
		for _, b := range []int{a/size*size + (a+1)%size, (a + size) % len(colours)} {
			for k := range 3 {
				n.Terms = append(n.Terms, term(3, literal(a, (int(colours[a])+k)%3), literal(b, (int(colours[b])+k)%3)))
			}
		}
	}
	if values := New(t.Context(), n, 1).Improve(t.Context(), make([]int32, len(colours)), 3e7); !slices.Equal(values, colours) {
		t.Errorf("weight %d, want %d", network.Sum(n.Terms, values), network.Sum(n.Terms, colours))
	}
}

func TestEndlessWorkStopsWithTheContext(t *testing.T) {
	n := mixed(1)
	worst, _ := extremes(n)
	s := New(t.Context(), n, 1)
	for _, search := range []func(context.Context, []int32, float64) []int32{s.Run, s.Improve} {
		before := s.Moves
		if values := search(polltest.After(3), worst, 1e18); !obeys(n, values) || s.Moves == before {
			t.Errorf("got %v after %d moves", values, s.Moves-before)
		}
	}
}
