package driver

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// The optima in this file are known without the solver.

// graphOf returns the graph with an edge wherever weight is not 0, for u < v.
func graphOf(n int, weight func(u, v int) float64) *graphio.Graph {
	var edges []graphio.Edge
	for v := range n {
		for u := range v {
			if w := weight(u, v); w != 0 {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: w})
			}
		}
	}
	return must(graphio.NewGraph(n, edges))
}

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// torus joins the neighbours of a square lattice that wraps around.
func torus(side int, weight func() float64) *graphio.Graph {
	var edges []graphio.Edge
	for v := range side * side {
		edges = append(edges,
			graphio.Edge{U: v, V: v - v%side + (v+1)%side, Weight: weight()},
			graphio.Edge{U: v, V: (v + side) % (side * side), Weight: weight()})
	}
	return must(graphio.NewGraph(side*side, edges))
}

func TestClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		graph *graphio.Graph
		want  float64
	}{
		"complete":   {graphOf(31, func(int, int) float64 { return 1 }), 15 * 16},
		"tripartite": {graphOf(30, func(u, v int) float64 { return oneIf(u%3 != v%3) }), 2 * 10 * 10},
		"odd cycle":  {graphOf(101, func(u, v int) float64 { return oneIf(v-u == 1 || v-u == 100) }), 100},
		"odd wheel":  {graphOf(42, func(u, v int) float64 { return oneIf(u == 0 || v-u == 1 || v-u == 40) }), 40 + 21},
		"odd torus":  {torus(7, func() float64 { return 1 }), 2 * 7 * 6}, // one edge of each row and column stays
	} {
		t.Run(name, func(t *testing.T) {
			for _, plain := range []bool{false, true} {
				wantOptimum(t, solve(t, c.graph.Problem(), Setup{Options: Options{NoPresolve: plain}}), c.want)
			}
		})
	}
}

// Each row and each column of a rook's graph gives at most what a clique does.
func TestOddCliquesEndNearTheRoot(t *testing.T) {
	rook := graphOf(81, func(u, v int) float64 { return oneIf(u/9 == v/9 || u%9 == v%9) })
	r := solve(t, rook.Problem(), Setup{Options: Options{Workers: 1}})
	wantOptimum(t, r, 18*20)
	if r.Nodes > 1 {
		t.Errorf("%d nodes for the rook's graph", r.Nodes)
	}
	random := seeded(1)
	uniform := graphOf(61, func(int, int) float64 { return float64(99 + random.IntN(3)) })
	r = solve(t, uniform.Problem(), Setup{Options: Options{Workers: 1}})
	if r.Status != Optimal || r.Nodes > 9 {
		t.Errorf("%s after %d nodes for a clique of nearly equal weights", r.Status, r.Nodes)
	}
}

// In a sum of frustrated triangles each costs any cut at least one edge, and costs the planted cut just one.
func TestPlantedCuts(t *testing.T) {
	for seed := range trials(8) {
		r, n := seeded(seed), 30+5*seed
		planted, edges := make([]bool, n), []graphio.Edge(nil)
		for v := range planted {
			planted[v] = r.IntN(2) == 0
		}
		for range 4 * n {
			corners, size := r.Perm(n)[:3], float64(1+r.IntN(9))
			for i, u := range corners {
				v := corners[(i+1)%3]
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: size * (2*oneIf((planted[u] != planted[v]) == (i > 0)) - 1)})
			}
		}
		g := must(graphio.NewGraph(n, edges))
		wantOptimum(t, solve(t, g.Problem(), Setup{noHeuristics: seed%2 == 0}), g.CutWeight(planted))
	}
}

func TestPublishedOptima(t *testing.T) {
	const folder = "../../../../shared/instances"
	table, err := os.ReadFile(filepath.Join(folder, "optima.tsv"))
	if err != nil {
		t.Skip("the public instances are not here")
	}
	solved := 0
	for line := range strings.Lines(string(table)) {
		row := strings.Split(strings.TrimSpace(line), "\t")
		if !strings.Contains(row[0], "_60.") && !strings.Contains(row[0], "pm1s_80.") && !strings.Contains(row[0], "t2g10_") {
			continue
		}
		p, _, err := graphio.ReadFile(filepath.Join(folder, row[0]), graphio.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		wantOptimum(t, solve(t, p, Setup{}), must(strconv.ParseFloat(row[3], 64)))
		solved++
	}
	if solved == 0 {
		t.Error("no row of optima.tsv was tried")
	}
}

// The improvement is far below the spacing of floats at the offset.
func TestALargeOffsetHidesNoSolution(t *testing.T) {
	for _, n := range []int{5, 20} {
		q := graphio.QUBO{Variables: n, Linear: make([]float64, n), Offset: 1e18}
		for i := range n {
			q.Linear[i], q.Terms = -3, append(q.Terms, graphio.Term{I: i, J: (i + 1) % n, Value: 1})
		}
		r := solve(t, must(q.Problem()), Setup{Options: Options{NoPresolve: true}})
		for i, x := range r.Assignment {
			if r.Status != Optimal || !x {
				t.Fatalf("%s with variable %d at 0", r.Status, i)
			}
		}
	}
}
