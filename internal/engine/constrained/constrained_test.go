package constrained

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

// variables is just too many to enumerate.
const variables = maxEnumerated + 2

// A fixedHost has a cutoff and nothing else.
type fixedHost struct {
	cutoff float64
	lowest float64 // of the interim bounds
}

func (h *fixedHost) Cutoff() float64                          { return h.cutoff }
func (h *fixedHost) Incumbent() []bool                        { return nil }
func (h *fixedHost) Offer([]bool) bool                        { return false }
func (h *fixedHost) Round(*mat.Dense, int)                    {}
func (h *fixedHost) Tick(float64)                             {}
func (h *fixedHost) Count(string, int64)                      {}
func (h *fixedHost) Idle() int                                { return 0 }
func (h *fixedHost) Improve(bound float64, _ engine.Evidence) { h.lowest = min(h.lowest, bound) }

// randomRow returns a row of some kind that holds at a hidden assignment.
func randomRow(r *rand.Rand, hidden uint64, linear bool) (row model.Row) {
	kind := r.IntN(4)
	for _, v := range r.Perm(variables)[:5+r.IntN(variables-5)] {
		u := v
		if kind == 3 && !linear {
			u = r.IntN(variables)
		}
		t := model.Term{U: int32(min(u, v)), V: int32(max(u, v)), Coefficient: []int64{1, 1 + r.Int64N(9), 2*r.Int64N(4) - 3}[min(kind, 2)]}
		row.Terms, row.High = append(row.Terms, t), row.High+t.Coefficient*int64(hidden>>u&(hidden>>v)&1)
	}
	row.Low = row.High
	if !linear && r.IntN(2) == 0 {
		row.Low = -3 * variables
	}
	return row
}

// randomComponent has stated rows or, for every third seed, penalties that may be too weak.
func randomComponent(t *testing.T, seed int) *model.Component {
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	c, hidden, size := new(model.Component), r.Uint64(), []int{3, 100, 1e6}[r.IntN(3)]
	var edges []graphio.Edge
	for v := range variables + 1 {
		for u := range v {
			if v == variables || r.IntN(3) == 0 {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: float64(r.IntN(2*size+1) - size)})
			}
		}
	}
	for range 1 + r.IntN(3) {
		row := randomRow(r, hidden, seed%3 == 0)
		if seed%3 != 0 {
			c.Rows = append(c.Rows, row)
			continue
		}
		weight, constant := float64(1+r.IntN(size<<r.IntN(4))), 2*row.Low
		for _, a := range row.Terms {
			constant -= a.Coefficient
		}
		for i, a := range row.Terms {
			edges = append(edges, graphio.Edge{U: int(a.U), V: variables, Weight: weight * float64(constant*a.Coefficient)})
			for _, b := range row.Terms[:i] {
				edges = append(edges, graphio.Edge{U: int(a.U), V: int(b.U), Weight: weight * float64(a.Coefficient*b.Coefficient)})
			}
		}
		c.Penalties = append(c.Penalties, model.Penalty{Row: row, Weight: weight})
	}
	var err error
	c.Graph, err = graphio.NewGraph(variables+1, edges)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// bestCuts returns the few best feasible cuts of a path, the best first.
func bestCuts(c *model.Component, path []model.Fix, count int) (best [][]bool) {
	least := math.Inf(-1)
	for side, weight := range bruteforce.Cuts(c.Graph, model.Signs(c.Order(), path)) {
		if weight >= least && c.Feasible(side) {
			at := 0
			for at < len(best) && c.Weigh(best[at]) >= weight {
				at++
			}
			best = slices.Insert(best, at, slices.Clone(side))
			if len(best) >= count {
				best, least = best[:count], c.Weigh(best[count-1])
			}
		}
	}
	return best
}

func TestBoundsAndFixingsAgreeWithEnumeration(t *testing.T) {
	const seeds = 45
	fixed, tight := 0, 0
	for seed := range seeds {
		form := relax.FormDense
		if seed%7 == 1 {
			form = relax.FormSparse
		}
		c, w := randomComponent(t, seed), Engine{Form: form}.NewWorker(uint64(seed))
		n := engine.Node{Bound: math.Inf(1)}
		for _, path := range [][]model.Fix{{{Vertex: variables, Sign: 1}}, {{Vertex: variables, Sign: 1}, {Vertex: 0, Sign: int8(seed&2 - 1)}}} {
			best := bestCuts(c, path, 1+seed%4)
			if len(best) == 0 {
				continue
			}
			optimum, host := c.Weigh(best[0]), &fixedHost{c.Weigh(best[len(best)-1]), math.Inf(1)}
			if len(path) > 1 {
				n.Path = path
			}
			out, err := w.Process(t.Context(), c, n, host)
			if err != nil || min(out.Bound, host.lowest) < optimum {
				t.Fatalf("seed %d: bounds %v and %v on %v, error %v", seed, out.Bound, host.lowest, optimum, err)
			}
			n.Warm = out.Warm
			if out.Bound < optimum+1+0.02*math.Abs(optimum) {
				tight++
			}
			advice, _ := out.Next.(engine.Branch)
			if advice.Implied == nil {
				continue
			}
			for _, f := range advice.Implied(host.cutoff) {
				fixed++
				if slices.ContainsFunc(best, func(side []bool) bool { return (side[f.Vertex] == side[variables]) != (f.Sign > 0) }) {
					t.Fatalf("seed %d: a cut that reaches the cutoff disobeys %v", seed, f)
				}
			}
		}
	}
	if fixed < 4*seeds || tight < seeds {
		t.Errorf("only %d fixings and %d tight bounds", fixed, tight)
	}
}
