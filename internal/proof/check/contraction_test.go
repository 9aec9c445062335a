package check

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// contractedRecord merges the edges whose reduced costs are at least least in magnitude.
func contractedRecord(rng *rand.Rand, g *graphio.Graph, least float64) evidence.Record {
	r := evidence.Record{Kind: evidence.Contracted, Packing: randomPacking(rng, g, 100), Bound: math.Inf(-1)}
	loads, bound := loadsOf(g, r.Packing)
	for e := range g.Edges() {
		if reduced := math.Abs(e.Weight) - loads[[2]int{e.U, e.V}]; e.Weight != 0 && math.Abs(reduced) >= least {
			r.Merges = append(r.Merges, model.Merge{U: int32(e.U), V: int32(e.V), Opposite: (e.Weight > 0) == (reduced > 0)})
			r.Bound = max(r.Bound, math.Floor(bound-math.Abs(reduced)))
		}
	}
	return r
}

// bareDraft claims the best cut of a graph with integer weights, and has no tree yet.
func bareDraft(g *graphio.Graph) *draft {
	best, side := bestCut(g, nil)
	return &draft{problem: g.Problem(), weight: int64(best), version: 2, claim: evidence.Claim{
		Problem: g.Problem(), Unit: big.NewRat(1, 1), Rounding: evidence.RoundedNearest, Side: side, Bounds: []float64{0},
	}}
}

// contractedDraft proves a bound by nested contractions, with enumerated leaves below them.
func contractedDraft(t testing.TB, rng *rand.Rand, g *graphio.Graph, depth int) *draft {
	d := bareDraft(g)
	d.contract(t, rng, 0, g, depth)
	return d
}

func (d *draft) contract(t testing.TB, rng *rand.Rand, number int, g *graphio.Graph, depth int) {
	if depth == 0 {
		d.grow(rng, number, g, nil, plan{depth: 2, enumerate: true})
		return
	}
	r := contractedRecord(rng, g, 1+8*rng.Float64())
	r.Part = number
	q := model.NewComponent(g).Contract(r.Merges)
	reduced := presolve.Identity(q.Graph)
	if rng.IntN(3) > 0 {
		reduced = presolve.Reduce(t.Context(), q.Graph)
	}
	k := evidence.Contraction{Component: number, Steps: presolve.EncodeSteps(reduced.Steps), First: len(d.claim.Bounds), Count: len(reduced.Components)}
	d.claim.Contractions, d.claim.Bounds = append(d.claim.Contractions, k), append(d.claim.Bounds, make([]float64, k.Count)...)
	at, s, total := len(d.nodes), certificate.Sequel{Steps: k.Steps}, q.Offset+reduced.Offset
	d.nodes = append(d.nodes, draftNode{tag: byte(evidence.Contracted), Record: r})
	for i, child := range reduced.Components {
		d.contract(t, rng, k.First+i, child, depth-1)
		s.Bounds, total = append(s.Bounds, int64(d.claim.Bounds[k.First+i])), total+d.claim.Bounds[k.First+i]
	}
	d.nodes[at].sequel, d.claim.Bounds[number] = s, max(total, r.Bound)
}

func TestDisobeyingCutsAgainstEnumeration(t *testing.T) {
	tight := 0
	for seed := range 600 {
		rng := seeded(seed)
		g, _ := randomNode(t, rng)
		r := contractedRecord(rng, g, 0.25+3*rng.Float64()*rng.Float64())
		if len(r.Merges) == 0 {
			continue
		}
		least, best := wantLeastBound(t, g, r), math.Inf(-1)
		if seed%2 == 0 { // A merge against its reduced cost gains nothing.
			m := &r.Merges[rng.IntN(len(r.Merges))]
			_, bound := loadsOf(g, r.Packing)
			m.Opposite, r.Bound = !m.Opposite, math.Floor(bound)
			least = wantLeastBound(t, g, r)
		}
		for side, weight := range bruteforce.Cuts(g, nil) {
			if slices.ContainsFunc(r.Merges, func(m model.Merge) bool { return (side[m.U] != side[m.V]) != m.Opposite }) {
				best = max(best, weight)
			}
		}
		if least < best {
			t.Fatalf("seed %d: accepted %v, but a cut that disobeys weighs %v", seed, least, best)
		}
		if least == best {
			tight++
		}
	}
	if tight < 100 {
		t.Errorf("only %d bounds were tight", tight)
	}
}

func TestTiltedDualsAgainstEnumeration(t *testing.T) {
	tight := 0
	for seed := range 300 {
		rng := seeded(seed)
		g, _ := randomNode(t, rng)
		_, side := bestCut(g, nil)
		var merges []model.Merge
		edges, penalty, offset := slices.Collect(g.Edges()), float64(1+rng.IntN(3)), 0.0
		for e := range g.Edges() {
			for copies := rng.IntN(5) - 2; copies > 0 && e.Weight != 0 && len(merges) < g.NumEdges()/2; copies-- {
				m, gain := model.Merge{U: int32(e.V), V: int32(e.U), Opposite: side[e.U] != side[e.V]}, penalty
				if m.Opposite {
					gain, offset = -penalty, offset+penalty
				}
				merges, edges = append(merges, m), append(edges, graphio.Edge{U: e.U, V: e.V, Weight: gain})
			}
		}
		if len(merges) == 0 {
			continue
		}
		r := dualRecord(rng, mustGraph(t, g.NumVertices(), edges...), nil, rng.IntN(2))
		r.Kind, r.Merges, r.Penalty, r.Bound = evidence.Contracted, merges, int64(penalty), r.Bound+offset-penalty
		least, best := wantLeastBound(t, g, r), math.Inf(-1)
		for side, weight := range bruteforce.Cuts(g, nil) {
			if slices.ContainsFunc(merges, func(m model.Merge) bool { return (side[m.U] != side[m.V]) != m.Opposite }) {
				best = max(best, weight)
			}
		}
		if least < best {
			t.Fatalf("seed %d: accepted %v, but a cut that disobeys weighs %v", seed, least, best)
		}
		if least == best {
			tight++
		}
		r.Penalty = certificate.MaxTotalWeight + 1
		wantError(t, checkRecord(t, g, r, least), "malformed")
		r.Penalty, r.Merges[0].U = 1, r.Merges[0].V
		wantError(t, checkRecord(t, g, r, least), "no edge joins")
	}
	if tight < 30 {
		t.Errorf("only %d bounds were tight", tight)
	}
}

func TestContractAgreesWithTheSolver(t *testing.T) {
	for seed := range 1000 {
		rng := seeded(seed)
		g, _ := randomNode(t, rng)
		var theirs []model.Merge
		var ours []merge
		for range rng.IntN(g.NumVertices() + 2) {
			m := merge{rng.Int32N(int32(g.NumVertices())), rng.Int32N(int32(g.NumVertices())), 1 - 2*rng.Int64N(2)}
			ours, theirs = append(ours, m), append(theirs, model.Merge{U: m.u, V: m.v, Opposite: m.sign < 0})
		}
		q := model.NewComponent(g).Contract(theirs)
		got, offset := contract(doubled(g), ours)
		slices.SortFunc(got.edges, func(a, b edge) int { return cmp.Compare(pair(a.u, a.v), pair(b.u, b.v)) })
		if want := doubled(q.Graph); got.vertices != want.vertices || !slices.Equal(got.edges, want.edges) || float64(offset) != q.Offset {
			t.Fatalf("seed %d: got %v and %d, want %v and %v", seed, got, offset, want, q.Offset)
		}
	}
}

func TestNestedContractionsAssembleAndHold(t *testing.T) {
	optimal, nested := 0, 0
	for seed := range 120 {
		rng := seeded(seed)
		d := contractedDraft(t, rng, randomGraph(t, rng, 5+rng.IntN(7), 0.8, upTo(rng, 6)), 1+rng.IntN(3))
		v, err := Verify(t.Context(), d.problem, bytes.NewReader(assemble(t, d.claim, d.leaves())))
		if err != nil || v.Bound != d.claim.Bounds[0] || v.Bound < float64(d.weight) {
			t.Fatalf("seed %d: got %+v, %v; the optimum is %d", seed, v, err, d.weight)
		}
		if v.Optimal {
			optimal++
		}
		if v.Leaves > 2 {
			nested++
		}
		d.claim.Bounds[0] = float64(d.weight - 1)
		if d.weight > 0 {
			_, err = d.verify(t)
			wantError(t, err, "above the claimed")
		}
	}
	if min(optimal, nested) < 10 {
		t.Errorf("too few cases of a kind: %d optimal, %d nested", optimal, nested)
	}
}

// bowTieDraft merges 0 opposite 2, which leaves an offset of 12 and one component.
func bowTieDraft(t testing.TB) *draft {
	d := bareDraft(bowTie(t))
	d.claim.Bounds, d.claim.Contractions = []float64{12, 0}, []evidence.Contraction{{First: 1, Count: 1}}
	d.nodes = []draftNode{
		{tag: byte(evidence.Contracted), sequel: certificate.Sequel{Bounds: []int64{0}}, Record: evidence.Record{
			Kind: evidence.Contracted, Bound: 9, Merges: []model.Merge{{U: 0, V: 2, Opposite: true}}, Packing: evidence.Packing{Cycles: []evidence.Cycle{{Multiplier: 3, Vertices: []int32{0, 1, 2}}}},
		}},
		{tag: byte(evidence.Enumerated), Record: evidence.Record{Part: 1, Kind: evidence.Enumerated}},
	}
	return d
}

func TestForgedContractions(t *testing.T) {
	steps := func(steps ...byte) func(*draft) { return func(d *draft) { d.nodes[0].sequel.Steps = steps } }
	bounds := func(bounds ...int64) func(*draft) { return func(d *draft) { d.nodes[0].sequel.Bounds = bounds } }
	if v, err := bowTieDraft(t).verify(t); err != nil || !v.Optimal || v.Leaves != 2 {
		t.Fatalf("got %+v, %v; want 12, optimal", v, err)
	}
	for _, c := range []struct {
		name  string
		forge func(*draft)
		cause string
	}{
		{"in version 1", func(d *draft) { d.version = 1 }, "no node of kind 7 in version 1"},
		{"below the root", func(d *draft) { d.nodes = slices.Insert(d.nodes, 0, draftNode{tag: certificate.TagAnchor}) }, "below the root"},
		{"child left out", func(d *draft) { d.nodes = d.nodes[:1] }, "component 1, root: a leaf is missing"},
		{"child's bound left out", bounds(), "0 bounds for 1 components"},
		{"child's bound too high", bounds(1), "proves a bound of 13"},
		{"child's bound negative", bounds(-1), "malformed"},
		{"false step", steps(stepsVersion, stepDominated, 1, 2, stepSeparate), "presolve step 1"},
		{"too many steps", steps(make([]byte, 1<<17)...), "over the limit"},
		{"no edge", func(d *draft) {
			d.nodes[0].Merges[0], d.nodes[0].sequel.Bounds[0] = model.Merge{U: 0, V: 3}, 12
		}, "no edge joins"},
		{"no vertex", func(d *draft) { d.nodes[0].Merges[0].V = 5 }, "malformed"},
		{"wrong way", func(d *draft) {
			d.nodes[0].Merges[0].Opposite, d.nodes[0].sequel.Bounds[0], d.claim.Bounds[0] = false, 9, 9
		}, "disobeys a merge may weigh 12"},
		{"false child", func(d *draft) {
			d.nodes[0].Merges, d.nodes[0].sequel.Bounds[0], d.claim.Bounds[0] = nil, 11, 11
		}, "component 1, root: a cut there weighs 12"},
		{"without end", func(d *draft) {
			d.nodes[0].Merges, d.nodes[0].sequel.Bounds[0] = nil, 12
			d.nodes = slices.Repeat(d.nodes[:1], maxDepth+1)
		}, "nested more than"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := bowTieDraft(t)
			c.forge(d)
			_, err := d.verify(t)
			wantError(t, err, c.cause)
		})
	}
}

func TestAssembleTakesTheContractionThatCounts(t *testing.T) {
	d := bowTieDraft(t)
	contracted, child := d.leaves()[0], d.leaves()[1]
	older := &evidence.Record{Kind: evidence.Contracted, Bound: 11, Merges: []model.Merge{{U: 3, V: 4}}}
	stale := &evidence.Record{Part: 1, Kind: evidence.Dual, Diagonal: []float64{0}}
	j, _ := fill(t, []*evidence.Record{older, stale, contracted})
	wantLeaves(t, j, d, 2)

	weak := *contracted
	weak.Bound = 13
	for _, records := range [][]*evidence.Record{{child}, {contracted, child, &weak, child}} {
		j, _ = fill(t, records)
		wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "lacks a record")
	}
	// At a limit the children's bounds may be too weak, and the packing alone serves.
	j, _ = fill(t, d.leaves())
	d.claim.Bounds[1] = 3
	wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "proves a bound of 15")
	add(t, j, []*evidence.Record{{Kind: evidence.Packed, Bound: 12, Packing: contracted.Packing}})
	wantLeaves(t, j, d, 1)

	for _, first := range []int{0, 2} {
		d.claim.Contractions[0].First = first
		wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "out of range")
	}
}
