package buckets

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/problem/network"
)

// randomNetwork has terms and rows on variables that are at most span apart, under a shuffled numbering.
func randomNetwork(r *rand.Rand, domains []int, span, rows int, weight int64) *network.Network {
	n, name := &network.Network{Vertices: make([][]int32, len(domains))}, r.Perm(len(domains))
	for v, size := range domains {
		n.Vertices[name[v]] = make([]int32, size)
	}
	sum := func(terms, first, order int, weight int64) (sum []network.Term) {
		for range terms {
			t := network.Term{Coefficient: (1 + r.Int64N(weight)) * (2*r.Int64N(2) - 1)}
			for _, k := range r.Perm(span)[:1+r.IntN(min(order, span))] {
				t.Literals = append(t.Literals, network.Literal{Variable: int32(name[first+k]), Value: r.Int32N(int32(domains[first+k]))})
			}
			slices.SortFunc(t.Literals, func(a, b network.Literal) int { return int(a.Variable - b.Variable) })
			sum = append(sum, t)
		}
		return sum
	}
	for first := range len(domains) - span + 1 {
		n.Terms = append(n.Terms, sum(r.IntN(2*span), first, 4, weight)...)
	}
	for range rows {
		low := r.Int64N(5) - 3
		n.Rows = append(n.Rows, network.Row{Terms: sum(2+r.IntN(8), r.IntN(len(domains)-span+1), 1+r.IntN(2), 3), Low: low, High: low + r.Int64N(6)})
	}
	return n
}

// allSums returns the sums of the assignments that obey the rows, the greatest first.
func allSums(n *network.Network) (sums []float64) {
	values := make([]int32, len(n.Vertices))
	for v := 0; v < len(values); {
		if obeys(n, values) {
			sums = append(sums, float64(network.Sum(n.Terms, values)))
		}
		for v = 0; v < len(values); v++ {
			values[v] = (values[v] + 1) % int32(len(n.Vertices[v]))
			if values[v] > 0 {
				break
			}
		}
	}
	slices.Sort(sums)
	slices.Reverse(sums)
	return sums
}

func obeys(n *network.Network, values []int32) bool {
	return !slices.ContainsFunc(n.Rows, func(r network.Row) bool { return !r.Holds(values) })
}

// sweepEveryRun returns the k best sums of a plan, and the number of assignments that have the best.
func sweepEveryRun[T kernel.Float](t *testing.T, p *Plan, k int) (sums []float64, optima *big.Int) {
	s, best := newSweeper[T](p, func(int) bool { return false }), math.Inf(-1)
	p.maxBytes = max(p.maxBytes, 1<<20) // for the lists
	for run := range int(p.size(p.cutset)) {
		optimum := s.forward(run, true)
		if math.IsInf(optimum, -1) {
			continue
		}
		listed, _ := s.best(k, math.Inf(1))
		for _, a := range listed {
			if sum := float64(network.Sum(p.network.Terms, a.values)); sum != optimum-a.loss || !obeys(p.network, a.values) {
				t.Fatalf("%v is worth %v, not %v, or breaks a row", a.values, sum, optimum-a.loss)
			}
			sums = append(sums, optimum-a.loss)
		}
		if optimum > best {
			best, optima = optimum, new(big.Int)
		}
		if s.forward(run, true) == best {
			optima.Add(optima, s.count(1, 0)[0].Count)
		}
	}
	slices.Sort(sums)
	slices.Reverse(sums)
	return sums[:min(k, len(sums))], optima
}

func TestSweepsAgreeWithEnumeration(t *testing.T) {
	reached := map[string]int{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		var domains []int
		for size := 1; size < 3000; size *= domains[len(domains)-1] {
			domains = append(domains, []int{2, 2, 2, 2, 2, 1, 3, 5}[r.IntN(1+int(seed%8))])
		}
		n := randomNetwork(r, domains, 1+r.IntN(len(domains)), r.IntN(4), []int64{1, 9, 1 << 40}[seed%3])
		p, k := newPlan(t.Context(), n, []int64{1, 1 << 10, 1 << 28}[seed/3%3], math.Inf(1)), 1+r.IntN(30)
		sweep := sweepEveryRun[float32]
		if p.entryBytes == 8 {
			sweep = sweepEveryRun[float64]
		}
		got, optima := sweep(t, p, k)
		want := allSums(n)
		if !slices.Equal(got, want[:min(k, len(want))]) {
			t.Fatalf("seed %d: the best sums are %v, not %v", seed, got, want[:min(k, len(want))])
		}
		if len(want) > 0 {
			if ties := len(want) - len(slices.DeleteFunc(want, func(x float64) bool { return x == got[0] })); optima.Int64() != int64(ties) {
				t.Fatalf("seed %d: %v optima, not %d", seed, optima, ties)
			}
		}
		for what, so := range map[string]bool{
			"no solution": len(got) == 0, "a cutset": len(p.cutset) > 0, "segments": p.clusters[len(p.clusters)-1].segment > 0,
			"a fork": slices.ContainsFunc(p.clusters, func(c cluster) bool { return len(c.inputs) > 1 }),
		} {
			if so {
				reached[what]++
			}
		}
	}
	if len(reached) < 4 {
		t.Errorf("the models reached only %v", reached)
	}
}

// spinNetwork has a product of spins, written in bits, for each list of variables.
func spinNetwork(variables int, products ...[]int32) *network.Network {
	n := &network.Network{Vertices: slices.Repeat([][]int32{{network.None, 0}}, variables)}
	for _, product := range products {
		for subset := 1; subset < 1<<len(product); subset++ {
			t := network.Term{Coefficient: 1}
			for k, v := range product {
				if subset>>k&1 == 1 {
					t.Coefficient, t.Literals = -2*t.Coefficient, append(t.Literals, network.Literal{Variable: v, Value: 1})
				}
			}
			n.Terms = append(n.Terms, t)
		}
	}
	return n
}

func TestOnlyEvenPolynomialsAreSymmetric(t *testing.T) {
	even := [][]int32{{0, 1}, {1, 2, 3, 4}, {0, 1, 2, 3, 4, 5}}
	if !isSymmetric(t.Context(), spinNetwork(6, even...)) {
		t.Error("the symmetry was missed")
	}
	for _, odd := range [][]int32{{0}, {5}, {1, 2, 4}, {0, 1, 2, 3, 4}} {
		if isSymmetric(t.Context(), spinNetwork(6, append(even, odd)...)) {
			t.Errorf("the product %v was overlooked", odd)
		}
	}
}

func TestOrdersAreNarrowWhateverTheNumbering(t *testing.T) {
	const side = 14
	name := rand.New(rand.NewPCG(1, 2)).Perm(4000)
	var grid, tree [][]int32
	for v := range side * side {
		grid = append(grid, []int32{int32(name[v]), int32(name[v+side])})
		if v%side > 0 {
			grid = append(grid, []int32{int32(name[v]), int32(name[v-1])})
		}
	}
	for v := 3; v < len(name); v++ {
		tree = append(tree, []int32{int32(name[v]), int32(name[v/3]), int32(name[v/9])})
	}
	for width, products := range map[int][][]int32{side + 1: grid, 2: tree} {
		p := newPlan(t.Context(), spinNetwork(len(name), products...), greatestBytes, math.Inf(1))
		for _, c := range p.clusters {
			if len(c.separator)+len(p.cutset) > width {
				t.Fatalf("a separator has %d variables, and %d suffice", len(c.separator), width)
			}
		}
	}
}

func TestLongSweepsFitTheirRoomAndStop(t *testing.T) {
	const limit = 1 << 20
	n := randomNetwork(rand.New(rand.NewPCG(1, 2)), slices.Repeat([]int{2}, 400), 14, 0, 9)
	p := newPlan(t.Context(), n, limit, math.Inf(1))
	var s *sweeper[float32]
	pauses, stopAt := 0, -1
	s = newSweeper[float32](p, func(int) bool {
		if 4*s.owned > limit {
			t.Fatalf("the tables take %d bytes", 4*s.owned)
		}
		pauses++
		return pauses == stopAt
	})
	optimum := s.forward(0, true)
	if best, _ := s.best(1, 1); float64(network.Sum(n.Terms, best[0].values)) != optimum || p.clusters[len(p.clusters)-1].segment < 2 {
		t.Fatalf("%v is not worth %v, or all tables were kept", best, optimum)
	}
	stopAt = pauses + 2
	s.forward(0, true)
	if _, ok := s.best(1, 1); ok || pauses != stopAt {
		t.Errorf("the sweep went on for %d pauses", pauses-stopAt)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if p := newPlan(ended, n, limit, math.Inf(1)); p.tree != nil {
		t.Error("planning went on after its context had ended")
	}
}
