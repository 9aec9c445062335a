package sdp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

// A host keeps one incumbent, whatever it is shown.
type host struct {
	side          []bool
	cutoff, bound float64
}

func (h *host) Cutoff() float64                          { return h.cutoff }
func (h *host) Incumbent() []bool                        { return h.side }
func (h *host) Offer([]bool) bool                        { return false }
func (h *host) Round(*mat.Dense, int)                    {}
func (h *host) Tick(float64)                             {}
func (h *host) Count(string, int64)                      {}
func (h *host) Idle() int                                { return 0 }
func (h *host) Improve(bound float64, _ engine.Evidence) { h.bound = min(h.bound, bound) }

// Weights are multiples of a million, give or take 1, so that many cuts nearly tie.
// The incumbent is the best cut or falls just short of it.
func TestMergesAgainstEnumeration(t *testing.T) {
	const n = 12
	contracted := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		var edges []graphio.Edge
		for range 3 * n {
			edges = append(edges, graphio.Edge{U: r.IntN(n), V: r.IntN(n), Weight: float64(1e6*(r.IntN(5)-2) + r.IntN(3) - 1)})
		}
		g, err := graphio.NewGraph(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		side, best := bruteforce.Max(g, nil)
		h := &host{side, best + 1, 1e12}
		for side, weight := range bruteforce.Cuts(g, nil) {
			if seed%2 == 0 && weight > best-100 && weight+1 < h.cutoff {
				h.side, h.cutoff = slices.Clone(side), weight+1
			}
		}
		out, err := sdp.Engine{Form: relax.FormSparse}.NewWorker(seed).Process(t.Context(), model.NewComponent(g), engine.Node{Bound: 1e12}, h)
		if err != nil || min(out.Bound, h.bound) < best {
			t.Fatalf("seed %d: bounds %v and %v for the optimum %v, and the error %v", seed, out.Bound, h.bound, best, err)
		}
		next, contracts := out.Next.(engine.Contract)
		if !contracts {
			continue
		}
		contracted++
		if r := next.Evidence(); next.Excluded >= h.cutoff || r.Penalty <= 0 || len(r.Diagonal) != n {
			t.Fatalf("seed %d: excluded %v at the cutoff %v, by %+v", seed, next.Excluded, h.cutoff, r)
		}
		for side, weight := range bruteforce.Cuts(g, nil) {
			if weight > next.Excluded && slices.ContainsFunc(next.Merges, func(m model.Merge) bool { return (side[m.U] != side[m.V]) != m.Opposite }) {
				t.Fatalf("seed %d: a cut of %v disobeys a merge, above %v", seed, weight, next.Excluded)
			}
		}
	}
	if contracted < 20 {
		t.Errorf("only %d roots were contracted", contracted)
	}
}

func TestImpliedFixingsAgainstEnumeration(t *testing.T) {
	const n = 13
	fixed := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		var edges []graphio.Edge
		for range 4 * n {
			edges = append(edges, graphio.Edge{U: r.IntN(n), V: r.IntN(n), Weight: float64(r.IntN(9) - 4)})
		}
		g, err := graphio.NewGraph(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		path := []model.Fix{{Vertex: int32(r.IntN(6)), Sign: 1}, {Vertex: int32(6 + r.IntN(7)), Sign: -1}}
		side, best := bruteforce.Max(g, model.Signs(n, path))
		h := &host{side, best - float64(seed%3), 1e12}
		out, err := sdp.Engine{}.NewWorker(seed).Process(t.Context(), model.NewComponent(g), engine.Node{Path: path, Bound: 1e12}, h)
		if err != nil {
			t.Fatal(err)
		}
		fixings := out.Next.(engine.Branch).Implied(h.cutoff)
		fixed += len(fixings)
		for side, weight := range bruteforce.Cuts(g, model.Signs(n, path)) {
			if weight >= h.cutoff && slices.ContainsFunc(fixings, func(f model.Fix) bool { return side[f.Vertex] != (f.Sign > 0) }) {
				t.Fatalf("seed %d: a cut of %v disobeys %v, at the cutoff %v", seed, weight, fixings, h.cutoff)
			}
		}
	}
	if fixed < 100 {
		t.Errorf("only %d vertices were fixed", fixed)
	}
}
