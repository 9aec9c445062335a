package elimination

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// host keeps the best cut, and counts what an engine asks of it.
type host struct {
	c            *model.Component
	side         []bool
	idle, offers int
	tick         func()
}

func newHost(c *model.Component) *host { return &host{c: c, side: make([]bool, c.Order())} }

func (h *host) Cutoff() float64                  { return h.c.Weigh(h.side) + 1 }
func (h *host) Incumbent() []bool                { return h.side }
func (h *host) Round(*mat.Dense, int)            {}
func (h *host) Improve(float64, engine.Evidence) {}
func (h *host) Count(string, int64)              {}
func (h *host) Idle() int                        { return h.idle }

func (h *host) Tick(float64) {
	if h.tick != nil {
		h.tick()
	}
}

func (h *host) Offer(side []bool) bool {
	h.offers++
	better := h.c.Weigh(side) > h.c.Weigh(h.side)
	if better {
		h.side = slices.Clone(side)
	}
	return better
}

func component(n int, edges []graphio.Edge) *model.Component {
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		panic(err)
	}
	return model.NewComponent(g)
}

// randomComponent has weights that are halves, of a magnitude near the limits of some type of entry.
func randomComponent(rng *rand.Rand, n int) *model.Component {
	size := []int64{1, 3, 300, 2000, 9000, 1 << 27, 1 << 29, 1 << 43}[rng.IntN(8)]
	density, unit, signed := math.Pow(rng.Float64(), 2), float64(1+rng.IntN(2))/2, rng.IntN(3) > 0
	var edges []graphio.Edge
	for u := range n {
		for v := range u {
			if w := size - rng.Int64N(size/4+1); rng.Float64() < density {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: unit * float64(w) * sign(!signed || rng.IntN(2) == 0)})
			}
		}
	}
	return component(n, edges)
}

// lattice returns a shuffled grid with weights ±1. It may be closed into a
// cylinder whose rings have so many columns, and have a vertex joined to all.
func lattice(rng *rand.Rand, rows, columns int, cylinder, field bool) *model.Component {
	n := rows * columns
	if field {
		n++
	}
	name := rng.Perm(n)
	var edges []graphio.Edge
	join := func(u, v int) {
		edges = append(edges, graphio.Edge{U: name[u], V: name[v], Weight: sign(rng.IntN(2) == 0)})
	}
	for v := range rows * columns {
		if v >= columns {
			join(v, v-columns)
		}
		if v%columns > 0 {
			join(v, v-1)
		} else if cylinder {
			join(v, v+columns-1)
		}
		if field {
			join(v, n-1)
		}
	}
	return component(n, edges)
}

func TestSweepsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s solver
	types := map[int64]int{}
	for trial := range 1500 {
		c := randomComponent(rng, 1+rng.IntN(14))
		_, want := bruteforce.Max(c.Graph, nil)
		order := make([]int32, c.Order())
		for i, v := range rng.Perm(c.Order()) {
			order[i] = int32(v)
		}
		s.plan.build(c.Adjacency(), order)
		s.blockBytes = int(s.plan.entryBytes()) << (4 + rng.IntN(7))
		types[s.plan.entryBytes()]++
		h := &host{idle: rng.IntN(3)}
		if got := s.start(t.Context(), h).value(); got != want {
			t.Fatalf("trial %d: the value is %v, want %v", trial, got, want)
		}
		side := randomCut(rng, c).Side
		if !s.start(t.Context(), h).trace(side, rng.Int64N(3*s.plan.tableBytes())) || c.Weigh(side) != want {
			t.Fatalf("trial %d: the cut weighs %v, want %v", trial, c.Weigh(side), want)
		}
	}
	if min(types[2], types[4], types[8]) < 100 {
		t.Errorf("the sizes of entries were %v", types)
	}
}

func TestNodesAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	w := Engine{}.NewWorker(0)
	for trial := range 300 {
		c := randomComponent(rng, rng.IntN(15))
		var path []model.Fix
		for _, v := range rng.Perm(c.Order())[:rng.IntN(c.Order()+1)*rng.IntN(2)] {
			path = append(path, model.Fix{Vertex: int32(v), Sign: int8(sign(path == nil || rng.IntN(2) == 0))})
		}
		_, want := bruteforce.Max(c.Graph, model.Signs(c.Order(), path))
		h := newHost(c)
		out, err := w.Process(t.Context(), c, engine.Node{Path: path}, h)
		if err != nil || out.Bound != want || c.Weigh(h.side) != max(want, 0) || out.Evidence().Kind != evidence.Enumerated {
			t.Fatalf("trial %d: bound %v and cut %v, want %v (%v)", trial, out.Bound, c.Weigh(h.side), want, err)
		}
	}
}

// solveTree follows the engine's advice, and returns the bound and the number of leaves.
func solveTree(t *testing.T, e Engine, h *host, n engine.Node) (bound float64, leaves int) {
	t.Helper()
	out, err := e.NewWorker(0).Process(t.Context(), h.c, n, h)
	if err != nil {
		t.Fatal(err)
	}
	if !math.IsInf(out.Bound, 1) {
		return out.Bound, 1
	}
	advice := out.Next.(engine.Branch)
	if len(n.Path) == 0 {
		n.Path = []model.Fix{{Vertex: int32(advice.Anchor), Sign: 1}}
	}
	if model.Signs(h.c.Order(), n.Path)[advice.Vertex] != 0 {
		t.Fatalf("vertex %d is not free under %v", advice.Vertex, n.Path)
	}
	data, _ := out.Warm.MarshalBinary()
	warm, err := e.DecodeState(data)
	if err != nil {
		t.Fatal(err)
	}
	bound = math.Inf(-1)
	for _, s := range []int8{advice.Prefer, -advice.Prefer} {
		path := append(slices.Clone(n.Path), model.Fix{Vertex: int32(advice.Vertex), Sign: s})
		b, l := solveTree(t, e, h, engine.Node{Path: path, Warm: warm})
		bound, leaves = max(bound, b), leaves+l
	}
	return bound, leaves
}

func TestBranchesBeyondTheLimit(t *testing.T) {
	c := complete(20)
	_, want := bruteforce.Max(c.Graph, nil)
	for limit, wantLeaves := range map[int64]int{0: 1, 3 << 18: 2, 1: 8} {
		h := newHost(c)
		if bound, leaves := solveTree(t, Engine{limit}, h, engine.Node{}); bound != want || c.Weigh(h.side) != want || leaves != wantLeaves {
			t.Errorf("limit %d: bound %v, cut %v and %d leaves, want %v and %d", limit, bound, c.Weigh(h.side), leaves, want, wantLeaves)
		}
	}
}

func TestTracesOnlyABetterCut(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(4, 1)), 30, 18, true, false)
	h, w := newHost(c), &worker{}
	h.idle = 1
	for range 2 {
		out, err := w.Process(t.Context(), c, engine.Node{}, h)
		if err != nil || out.Bound != c.Weigh(h.side) || h.offers != 1 {
			t.Fatalf("bound %v, cut %v after %d offers (%v)", out.Bound, c.Weigh(h.side), h.offers, err)
		}
		if r := out.Evidence(); r.Kind != evidence.Eliminated || len(r.Order) != c.Order() {
			t.Fatalf("the evidence is %+v", r)
		}
	}
}

func TestTakesSeveralStepsAPass(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(5, 1)), 30, 20, false, true)
	w := &worker{}
	w.prepare(t.Context(), c.Restrict(nil), nil, math.Inf(1))
	w.start(t.Context(), alone{}).value()
	if w.short.passes == 0 || w.short.passes > c.Order()/7 {
		t.Errorf("%d passes with 16 bits for %d vertices", w.short.passes, c.Order())
	}
}

func TestStopsWithTheContext(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(6, 1)), 40, 20, true, false)
	ctx, cancel := context.WithCancel(t.Context())
	h, ticks := newHost(c), 0
	h.tick = func() { ticks++; cancel() }
	out, err := Engine{}.NewWorker(0).Process(ctx, c, engine.Node{}, h)
	if err != nil || !out.Interrupted() || !math.IsInf(out.Bound, 1) || ticks != 1 || h.offers != 0 {
		t.Errorf("%+v after %d rounds and %d offers (%v)", out, ticks, h.offers, err)
	}
}

func TestRefusesDamagedStates(t *testing.T) {
	for _, data := range []string{"", "\x01\x00\x00\x00\x00", "\x01\x00\x00\x00\x01\x00\x00\x00", "\x02" + string(make([]byte, 11))} {
		if _, err := (Engine{}).DecodeState([]byte(data)); err == nil {
			t.Errorf("%q was accepted", data)
		}
	}
}

func randomCut(rng *rand.Rand, c *model.Component) Cut {
	side := make([]bool, c.Order())
	for v := range side {
		side[v] = rng.IntN(2) == 0
	}
	return Cut{side, c.Weigh(side)}
}
