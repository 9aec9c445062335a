package check

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// loadsOf returns the load on each pair, with the lesser index first, and the bound of p.
func loadsOf(g *graphio.Graph, p evidence.Packing) (loads map[[2]int]float64, bound float64) {
	loads = make(map[[2]int]float64)
	for _, c := range p.Cycles {
		multiplier := math.Ldexp(float64(c.Multiplier), -p.Shift)
		bound -= multiplier
		for i, u := range c.Vertices {
			v := c.Vertices[(i+1)%len(c.Vertices)]
			loads[[2]int{int(min(u, v)), int(max(u, v))}] += multiplier
		}
	}
	for e := range g.Edges() {
		bound += max(e.Weight, 0) + max(loads[[2]int{e.U, e.V}]-math.Abs(e.Weight), 0)
	}
	return loads, bound
}

// randomPacking takes random walks until they close, and gives the frustrated ones about as
// much as their edges have left.
func randomPacking(rng *rand.Rand, g *graphio.Graph, tries int) evidence.Packing {
	p, weights, left := evidence.Packing{Shift: rng.IntN(3)}, map[[2]int32]float64{}, map[uint64]float64{}
	around := make([][]int32, g.NumVertices())
	for e := range g.Edges() {
		if u, v := int32(e.U), int32(e.V); e.Weight != 0 {
			weights[[2]int32{u, v}], weights[[2]int32{v, u}], left[pair(u, v)] = e.Weight, e.Weight, math.Abs(e.Weight)
			around[u], around[v] = append(around[u], v), append(around[v], u)
		}
	}
	for range tries {
		walk, frustrated, room := []int32{int32(rng.IntN(len(around)))}, false, math.Inf(1)
		for len(around[walk[0]]) > 0 && len(walk) < 8 {
			u := walk[len(walk)-1]
			v := around[u][rng.IntN(len(around[u]))]
			frustrated, room = frustrated != (weights[[2]int32{u, v}] > 0), min(room, left[pair(u, v)])
			if v == walk[0] && frustrated && room > 0 {
				c := evidence.Cycle{Multiplier: int64(math.Ldexp(min(room, 1e6), p.Shift)) + int64(rng.IntN(4)/3), Vertices: walk}
				for i, u := range walk {
					left[pair(u, walk[(i+1)%len(walk)])] -= math.Ldexp(float64(c.Multiplier), -p.Shift)
				}
				p.Cycles = append(p.Cycles, c)
				break
			}
			walk = append(walk, v)
		}
	}
	return p
}

// packedRecord bounds a node as the solver numbers it.
func packedRecord(rng *rand.Rand, g *graphio.Graph, path []evidence.Fix, tries int) evidence.Record {
	q := model.NewComponent(g).Restrict(path)
	r := evidence.Record{Path: path, Kind: evidence.Packed, Packing: randomPacking(rng, q.Graph, tries)}
	_, bound := loadsOf(q.Graph, r.Packing)
	r.Bound = math.Floor(q.Offset + bound)
	return r
}

// randomNode draws a graph, which may have halves as presolve leaves them, and a path.
func randomNode(t testing.TB, rng *rand.Rand) (*graphio.Graph, []evidence.Fix) {
	n, factor, small := 3+rng.IntN(7), float64(1+rng.IntN(2)), upTo(rng, 1+rng.Int64N(4))
	edges := slices.Collect(randomGraph(t, rng, n, 0.3+rng.Float64(), func() float64 { return factor * small() }).Edges())
	if rng.IntN(3) == 0 {
		edges = append(edges, graphio.Edge{U: 0, V: 1, Weight: 0.5}, graphio.Edge{U: 1, V: 2, Weight: -0.5}, graphio.Edge{U: 0, V: 2, Weight: 0.5})
	}
	var path []evidence.Fix
	for _, v := range rng.Perm(n)[:rng.IntN(2)*rng.IntN(n+1)] {
		path = append(path, evidence.Fix{Vertex: int32(v), Sign: int8(1 - 2*rng.IntN(2))})
	}
	return mustGraph(t, n, edges...), path
}

// latticeOf finds the coarsest lattice that holds the cuts of a node by trying them all.
func latticeOf(g *graphio.Graph, path []evidence.Fix) (l lattice) {
	best, _ := bestCut(g, path)
	l.origin = int64(best)
	for _, weight := range bruteforce.Cuts(g, model.Signs(g.NumVertices(), path)) {
		l.step = gcd(l.step, l.origin-int64(weight))
	}
	return l
}

// wantLeastBound checks that r proves what it says, rounded down to the lattice, and no less.
func wantLeastBound(t *testing.T, g *graphio.Graph, r evidence.Record) (least float64) {
	t.Helper()
	l := latticeOf(g, r.Path)
	least = float64(l.origin)
	if l.step > 0 {
		least += float64(l.step) * math.Floor((r.Bound-least)/float64(l.step))
	}
	c, leaf := newLeaf(g, r, least, latticeVersion)
	must(t, c.check(t.Context(), leaf))
	leaf.bound--
	wantError(t, c.check(t.Context(), leaf), "above the claimed")
	return least
}

func TestPackingsAndLatticesAgainstEnumeration(t *testing.T) {
	tight, rounded := 0, 0
	for seed := range 1500 {
		rng := seeded(seed)
		g, path := randomNode(t, rng)
		r := packedRecord(rng, g, path, 100)
		if seed%3 == 0 {
			r = dualRecord(rng, g, path, 0)
		}
		least := wantLeastBound(t, g, r)
		best, _ := bestCut(g, path)
		if least < best {
			t.Fatalf("seed %d: accepted %v, but a cut weighs %v", seed, least, best)
		}
		if least == best && len(r.Packing.Cycles) > 0 {
			tight++
		}
		if least < r.Bound && r.Kind == evidence.Dual {
			rounded++
			wantError(t, checkRecord(t, g, r, least), "above the claimed") // version 1 has no lattice
		}
	}
	if tight < 100 || rounded < 10 {
		t.Errorf("too few cases of a kind: %d tight packings, %d rounded duals", tight, rounded)
	}
}

// bowTie has a frustrated triangle 0, 1, 2, a balanced one 2, 3, 4, and a maximum cut of 12.
func bowTie(t testing.TB) *graphio.Graph {
	return mustGraph(t, 5, []graphio.Edge{
		{U: 0, V: 1, Weight: 3}, {U: 1, V: 2, Weight: 4}, {U: 0, V: 2, Weight: 6},
		{U: 2, V: 3, Weight: 1}, {U: 2, V: 4, Weight: 1}, {U: 3, V: 4, Weight: -1},
	}...)
}

func TestForgedPackings(t *testing.T) {
	g, triangle := bowTie(t), []int32{0, 1, 2}
	packed := func(shift int, cycles ...evidence.Cycle) evidence.Record {
		return evidence.Record{Kind: evidence.Packed, Packing: evidence.Packing{Shift: shift, Cycles: cycles}}
	}
	must(t, checkRecord(t, g, packed(1, evidence.Cycle{Multiplier: 6, Vertices: triangle}), 12))
	must(t, checkRecord(t, g, packed(evidence.MaxShift, slices.Repeat([]evidence.Cycle{{Multiplier: 1 << 62, Vertices: triangle}}, 3)...), 12))
	cancelled := packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0, 3}})
	cancelled.Path = []evidence.Fix{{Vertex: 3, Sign: 1}, {Vertex: 4, Sign: -1}}
	for _, c := range []struct {
		name  string
		r     evidence.Record
		cause string
	}{
		{"overload", packed(0, evidence.Cycle{Multiplier: 4, Vertices: triangle}), "prove a bound of 12"},
		{"overload by halves", packed(0, evidence.Cycle{Multiplier: 2, Vertices: triangle}, evidence.Cycle{Multiplier: 2, Vertices: []int32{2, 1, 0}}), "prove a bound of 12"},
		{"three times round", packed(0, evidence.Cycle{Multiplier: 3, Vertices: slices.Repeat(triangle, 3)}), "prove a bound of 26"},
		{"loads that wrap to zero", packed(0, slices.Repeat([]evidence.Cycle{{Multiplier: 1 << 62, Vertices: triangle}}, 4)...), "above the claimed"},
		{"balanced cycle", packed(0, evidence.Cycle{Multiplier: 3, Vertices: triangle}, evidence.Cycle{Multiplier: 1, Vertices: []int32{2, 3, 4}}), "cycle 2: it has an even number"},
		{"there and back", packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0, 1}}), "not frustrated"},
		{"loop", packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0}}), "no edge between indices 0 and 0"},
		{"absent edge", packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0, 2, 3}}), "no edge between indices 3 and 0"},
		{"weights that cancel", cancelled, "no edge between indices 3 and 0"},
		{"index out of range", packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0, 5, 2}}), "malformed"},
		{"negative index", packed(0, evidence.Cycle{Multiplier: 1, Vertices: []int32{0, 1, -1}}), "malformed"},
		{"negative multiplier", packed(0, evidence.Cycle{Multiplier: -1, Vertices: triangle}), "malformed"},
		{"shift too large", packed(evidence.MaxShift+1, evidence.Cycle{Multiplier: 1, Vertices: triangle}), "malformed"},
	} {
		t.Run(c.name, func(t *testing.T) { wantError(t, checkRecord(t, g, c.r, 11), c.cause) })
	}
	// The encoder cannot write these: shift, four sizes, multipliers, lengths, indices and moves.
	for cause, content := range map[string][]byte{
		"does not end where it starts": {0, 1, 1, 2, 1, 4, 1, 0, 1, 0},
		"not frustrated":               {0, 1, 1, 1, 0, 4, 0, 0},
		"cycle 1: the packing":         {0, 1, 1, 1, 1, 4, 1, 0, 1},
		"cycles is malformed":          {0, 0, 1, 0, 0, 3},
	} {
		c, l := newLeaf(g, packed(0), 11, 2)
		l.block = plain(content)
		wantError(t, c.check(t.Context(), l), cause)
	}
}

func TestLargePackingIsCompactAndStopsWithItsContext(t *testing.T) {
	const side, cycles = 40, 20_000
	rng := seeded(1)
	number := rng.Perm(side * side)
	at := func(x, y int) int { return number[x%side*side+y%side] }
	var edges []graphio.Edge
	for x := range side {
		for y := range side { // every square is frustrated
			edges = append(edges, graphio.Edge{U: at(x, y), V: at(x+1, y), Weight: 1}, graphio.Edge{U: at(x, y), V: at(x, y+1), Weight: float64(1 - x%2*2)})
		}
	}
	g, r, steps := mustGraph(t, side*side, edges...), evidence.Record{Kind: evidence.Packed, Packing: evidence.Packing{Shift: 24}}, 0
	for range cycles {
		x, y, width := rng.IntN(side), rng.IntN(side), 1+2*rng.IntN(8)
		c := evidence.Cycle{Multiplier: rng.Int64N(1 << 20)}
		for i := range width + 1 {
			c.Vertices = append(slices.Insert(c.Vertices, 0, int32(at(x+i, y))), int32(at(x+i, y+1)))
		}
		r.Packing.Cycles, steps = append(r.Packing.Cycles, c), steps+len(c.Vertices)
	}
	if size := len(new(certificate.Encoder).Encode(r)); size > 6*cycles+steps/2 {
		t.Errorf("%d cycles of %d steps take %d bytes", cycles, steps, size)
	}
	_, bound := loadsOf(g, r.Packing)
	c, l := newLeaf(g, r, bound, 2)
	must(t, c.check(t.Context(), l))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := c.check(ctx, l); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
}
