package cycles

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func component(t *testing.T, n int, edges []graphio.Edge) *model.Component {
	t.Helper()
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return model.NewComponent(g)
}

// small returns a graph of up to 12 vertices, with weights of one of several kinds.
func small(t *testing.T, rng *rand.Rand) *model.Component {
	n, density, kind := 1+rng.IntN(12), .15+.85*rng.Float64(), rng.IntN(5)
	sign := func() float64 { return float64(2*rng.IntN(2) - 1) }
	var edges []graphio.Edge
	for u := range n {
		for v := range u {
			if rng.Float64() < density {
				weight := [...]float64{
					1, sign(), math.Round(100 * rng.NormFloat64()),
					sign() * float64(rng.Int64N(1<<44)), sign() * math.Ldexp(1, rng.IntN(44)),
				}[kind]
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: weight})
			}
		}
	}
	if n >= 3 && rng.IntN(3) == 0 { // halves around a cycle keep every cut an integer
		for v := range 3 {
			edges = append(edges, graphio.Edge{U: v, V: (v + 1) % 3, Weight: sign() / 2})
		}
	}
	return component(t, n, edges)
}

// proved returns the bound that a record proves, and the reduced cost of each edge.
func proved(t *testing.T, q *model.Quotient, record evidence.Record) (*big.Rat, map[[2]int]*big.Rat) {
	t.Helper()
	if record.Kind != evidence.Packed || record.Packing.Shift < 0 || record.Packing.Shift > evidence.MaxShift {
		t.Fatalf("kind %d, shift %d", record.Kind, record.Packing.Shift)
	}
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	bound, reduced, positive := exact(q.Offset), map[[2]int]*big.Rat{}, map[[2]int]bool{}
	for e := range q.Graph.Edges() {
		if e.Weight != 0 {
			reduced[[2]int{e.U, e.V}], positive[[2]int{e.U, e.V}] = exact(math.Abs(e.Weight)), e.Weight > 0
			bound.Add(bound, exact(max(e.Weight, 0)))
		}
	}
	for _, c := range record.Packing.Cycles {
		multiplier, odd := big.NewRat(c.Multiplier, 1<<record.Packing.Shift), false
		for i, u := range c.Vertices {
			v := c.Vertices[(i+1)%len(c.Vertices)]
			pair := [2]int{int(min(u, v)), int(max(u, v))}
			if reduced[pair] == nil {
				t.Fatalf("cycle %v leaves the graph", c.Vertices)
			}
			reduced[pair].Sub(reduced[pair], multiplier)
			odd = odd != positive[pair]
		}
		if !odd || c.Multiplier < 0 {
			t.Fatalf("cycle %v is not frustrated, or has a negative multiplier", c)
		}
		bound.Sub(bound, multiplier)
	}
	for _, r := range reduced {
		if r.Sign() < 0 {
			bound.Sub(bound, r)
		}
	}
	return bound, reduced
}

func above(x *big.Rat, bound float64) bool { return x.Cmp(new(big.Rat).SetFloat64(bound)) > 0 }

// audit holds an outcome against its evidence and against every cut of its node.
func audit(t *testing.T, h *host, path []model.Fix, out engine.Outcome) {
	t.Helper()
	bound, reduced := proved(t, h.c.Restrict(path), out.Evidence())
	if above(bound, out.Bound) {
		t.Fatalf("the evidence proves %s, not %v", bound.FloatString(3), out.Bound)
	}
	next, _ := out.Next.(engine.Contract)
	disobeys := func(side []bool) bool {
		return slices.ContainsFunc(next.Merges, func(m model.Merge) bool { return (side[m.U] != side[m.V]) != m.Opposite })
	}
	if len(next.Merges) > 0 && (len(path) > 0 || next.Excluded >= h.Cutoff() || disobeys(h.side)) {
		t.Fatalf("merges %v at path %v exclude %v, with cutoff %v", next.Merges, path, next.Excluded, h.Cutoff())
	}
	for _, m := range next.Merges {
		r := reduced[[2]int{int(min(m.U, m.V)), int(max(m.U, m.V))}]
		if above(new(big.Rat).Sub(bound, new(big.Rat).Abs(r)), next.Excluded) {
			t.Fatalf("the evidence does not prove merge %v", m)
		}
	}
	for side, weight := range bruteforce.Cuts(h.c.Graph, model.Signs(h.c.Order(), path)) {
		if weight > out.Bound || weight > next.Excluded && disobeys(side) {
			t.Fatalf("a cut weighs %v: bound %v, excluded %v", weight, out.Bound, next.Excluded)
		}
	}
}

// A tree solves a component depth first, and sends each state through its encoding.
type tree struct {
	t                   *testing.T
	worker              engine.Worker
	audited, cold       bool
	nodes, contractions int
	rounds              int
	work                float64
}

func newTree(t *testing.T) *tree { return &tree{t: t, worker: Engine{}.NewWorker(1)} }

// solve returns the weight of the heaviest cut.
func (s *tree) solve(h *host) float64 {
	s.visit(h, engine.Node{Bound: math.Inf(1)})
	s.rounds, s.work = s.rounds+h.rounds, s.work+h.work
	return h.weight
}

func (s *tree) visit(h *host, node engine.Node) {
	t := s.t
	out, err := s.worker.Process(context.Background(), h.c, node, h)
	s.nodes++
	if err != nil || out.Interrupted() {
		t.Fatalf("error %v, interrupted %v", err, out.Interrupted())
	}
	if s.audited {
		audit(t, h, node.Path, out)
	}
	if out.Bound < h.Cutoff() {
		return
	}
	if next, ok := out.Next.(engine.Contract); ok {
		s.contractions++
		q := h.c.Contract(next.Merges)
		inner := &host{c: q.Component, side: q.Project(h.side), weight: h.weight - q.Offset, step: h.step}
		s.solve(inner)
		h.Offer(q.Lift(inner.side))
		return
	}
	advice, path := out.Next.(engine.Branch), slices.Clip(node.Path)
	if len(path) == 0 {
		path = []model.Fix{{Vertex: int32(advice.Anchor), Sign: 1}}
	}
	if model.Signs(h.c.Order(), path)[advice.Vertex] != 0 || advice.Prefer*advice.Prefer != 1 {
		t.Fatalf("advice %d at %d under %v", advice.Vertex, advice.Prefer, path)
	}
	data, err := out.Warm.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	warm, err := Engine{}.DecodeState(data)
	if err != nil {
		t.Fatal(err)
	}
	if s.cold {
		warm = nil
	}
	for _, sign := range []int8{advice.Prefer, -advice.Prefer} {
		s.visit(h, engine.Node{Path: append(path, model.Fix{Vertex: int32(advice.Vertex), Sign: sign}), Bound: out.Bound, Warm: warm})
	}
}

func TestSearchAgreesWithEnumeration(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 2)), newTree(t)
	s.audited = true
	const graphs = 300
	for range graphs {
		c := small(t, rng)
		_, want := bruteforce.Max(c.Graph, nil)
		if got := s.solve(newHost(c)); got != want {
			t.Fatalf("found %v, and the maximum is %v", got, want)
		}
	}
	if s.contractions < 10 || s.nodes < graphs+s.contractions+50 {
		t.Errorf("only %d nodes and %d contractions were tried", s.nodes, s.contractions)
	}
}

// With a cutoff below the maximum the gap stays open, and merges have good cuts to lose.
func TestPoorIncumbentsAndForeignStates(t *testing.T) {
	rng, worker := rand.New(rand.NewPCG(3, 4)), Engine{}.NewWorker(1)
	var warm engine.State
	contractions := 0
	for range 300 {
		c := small(t, rng)
		h := newHost(c)
		_, most := bruteforce.Max(c.Graph, nil)
		for side, weight := range bruteforce.Cuts(c.Graph, nil) {
			if weight < most {
				h.Offer(side)
			}
		}
		h.deaf = true
		h.improve = func(bound float64, why engine.Evidence) {
			if exact, _ := proved(t, c.Restrict(nil), why()); above(exact, bound) || bound < most {
				t.Fatalf("reported %v, proved %s, maximum %v", bound, exact.FloatString(3), most)
			}
		}
		out, err := worker.Process(context.Background(), c, engine.Node{Warm: warm}, h)
		if err != nil {
			t.Fatal(err)
		}
		audit(t, h, nil, out)
		if _, ok := out.Next.(engine.Contract); ok {
			contractions++
		}
		if out.Warm != nil {
			warm = out.Warm
		}
	}
	if contractions < 30 {
		t.Errorf("only %d contractions were tried", contractions)
	}
}

func TestWildMultipliersDoNotOverflow(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 50 {
		h := newHost(small(t, rng))
		r := newRun(h.c, engine.Node{}, h, rng)
		r.step(context.Background(), 0)
		for i := range r.lagrangian.cycles {
			r.lagrangian.cycles[i].multiplier = int64(rng.Uint64()) >> rng.IntN(30)
		}
		r.best.take(r.lagrangian)
		audit(t, h, nil, r.outcome())
	}
}
