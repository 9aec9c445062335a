package node

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// rings returns some of the vertices of three rings of four, which can be turned together.
func rings(t *testing.T, r *rand.Rand) *model.Component {
	const n = 12
	var edges []graphio.Edge
	for range 12 {
		u, v, w := r.IntN(n), r.IntN(n), float64(r.IntN(19)-9)
		for turn := 0; turn < n && u != v; turn += 3 {
			edges = append(edges, graphio.Edge{U: (u + turn) % n, V: (v + turn) % n, Weight: w})
		}
	}
	g, err := graphio.NewGraph(n+1, edges)
	if err != nil {
		t.Fatal(err)
	}
	row := model.Row{High: 2 + r.Int64N(5)}
	for v := range int32(n) {
		row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: 1})
	}
	return &model.Component{Graph: g, Rows: []model.Row{row}}
}

func TestOrbitalBranchingKeepsEveryValue(t *testing.T) {
	orbits := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		c, s := rings(t, r), Solver{}
		values := func(nodes ...Node) map[float64]bool {
			set := map[float64]bool{}
			for _, n := range nodes {
				for side, weight := range bruteforce.Cuts(c.Graph, model.Signs(c.Order(), n.Path)) {
					if c.Feasible(side) {
						set[weight] = true
					}
				}
			}
			return set
		}
		n := Node{Subtree: Subtree{Bound: math.Inf(1)}, Pool: primal.NewPool(0, c)}
		for range 2 {
			children := s.branch(t.Context(), n, engine.Branch{Vertex: r.IntN(c.Order())})
			if kept, all := values(children...), values(n); len(kept) != len(all) {
				t.Fatalf("seed %d: the children have %d of %d values", seed, len(kept), len(all))
			}
			if len(children[0].Path) != len(children[1].Path) {
				orbits++
			}
			n = children[r.IntN(2)]
		}
	}
	if orbits < 60 {
		t.Errorf("only %d branchings used an orbit", orbits)
	}
}
