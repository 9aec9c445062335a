package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/work"
)

// cluster returns a random graph with a reference vertex, and rows of each kind that has a separator.
func cluster(t *testing.T, n int) (*graphio.Graph, Rows, []int8) {
	r := rand.New(rand.NewPCG(1, 1))
	var edges []graphio.Edge
	oneOf, knapsack := model.Row{Low: 1, High: 1}, model.Row{High: int64(2 * n)}
	for u := range n {
		for v := range u {
			weight := float64(r.IntN(21) - 10)
			if v >= n-11 { // an odd clique
				weight = 30
			}
			edges = append(edges, graphio.Edge{U: u, V: v, Weight: weight})
		}
		knapsack.Terms = append(knapsack.Terms, model.Term{U: int32(u), V: int32(u), Coefficient: 1 + r.Int64N(9)})
		if u < 10 {
			oneOf.Terms = append(oneOf.Terms, model.Term{U: int32(u), V: int32(u), Coefficient: 1})
		}
	}
	g, err := graphio.NewGraph(n+1, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g, Rows{Stated: []model.Row{oneOf, knapsack}}, append(make([]int8, n), 1)
}

func TestEveryPieceCountsItsWork(t *testing.T) {
	g, rows, signs := cluster(t, 50)
	common := []string{"rounds", "steps", "factorisations", "triangles", "pentagonal", "heptagonal"}
	for _, c := range []struct {
		form Form
		rows Rows
		more []string
	}{
		{Dense, Rows{}, []string{"long_inequalities"}},
		{Sparse, Rows{}, nil},
		{Sparse, rows, nil},
		{Dense, rows, []string{"long_inequalities", "rlt_products", "sign_triangles"}},
	} {
		counts := work.Counts{}
		_, err := New(g, c.rows, Settings{Form: c.form}).NewWorkspace().Bound(t.Context(), Query{Signs: signs, Tolerance: 1e-2, Count: counts.Count})
		for _, name := range slices.Concat(common, c.more) {
			if counts["sdp."+name] == 0 {
				t.Errorf("form %d with %d rows: no %s, and the error %v", c.form, len(c.rows.Stated), name, err)
			}
		}
		if len(counts) != len(common)+len(c.more) {
			t.Errorf("form %d with %d rows: counts %v", c.form, len(c.rows.Stated), counts)
		}
	}
}

func TestRowsNeedTheReferenceVertex(t *testing.T) {
	g, rows, _ := cluster(t, 20)
	if _, err := New(g, rows, Settings{}).NewWorkspace().Bound(t.Context(), Query{}); err == nil {
		t.Error("the rows were ignored")
	}
}

// A sum of a few squares is least at 0, and flat in most directions.
func TestConvexObjectiveClosesBeforeAnyRound(t *testing.T) {
	const n = 60
	r := rand.New(rand.NewPCG(1, 1))
	q := graphio.QUBO{Variables: n}
	for range 5 {
		a := make([]float64, n)
		for i := range a {
			a[i] = r.NormFloat64()
			for j := range i {
				q.Terms = append(q.Terms, graphio.Term{I: j, J: i, Value: 2 * a[i] * a[j]})
			}
			q.Terms = append(q.Terms, graphio.Term{I: i, J: i, Value: a[i] * a[i]})
		}
	}
	p, err := q.Problem()
	if err != nil {
		t.Fatal(err)
	}
	cutoff, counts := 1e-7, work.Counts{}
	a, err := New(p.Graph(), Rows{}, Settings{}).NewWorkspace().Bound(t.Context(), Query{Cutoff: &cutoff, Incumbent: make([]bool, n+1), Count: counts.Count})
	if err != nil || a.Bound < 0 || a.Bound >= cutoff || counts["sdp.rounds"] > 0 {
		t.Errorf("bound %v after %v, and the error %v", a.Bound, counts, err)
	}
}

// Quadratic assignment of tasks to machines with capacities, whose multipliers overshoot and crawl at fixed penalties.
func TestPenaltiesAdaptToRows(t *testing.T) {
	const tasks, machines = 20, 8
	r := rand.New(rand.NewPCG(1, 1))
	q, rows := graphio.QUBO{Variables: tasks * machines}, make([]model.Row, tasks+machines)
	for v := range q.Variables {
		task, machine := v/machines, v%machines
		rows[task].Terms, rows[task].Low, rows[task].High = append(rows[task].Terms, model.Term{U: int32(v), V: int32(v), Coefficient: 1}), 1, 1
		load := &rows[tasks+machine]
		load.Terms, load.High = append(load.Terms, model.Term{U: int32(v), V: int32(v), Coefficient: int64(20 + task*37%50)}), 140
	}
	for a := range tasks {
		for b := range a {
			flow := float64(r.IntN(20))
			for k := range machines * machines {
				distance := math.Abs(float64(k/machines - k%machines))
				q.Terms = append(q.Terms, graphio.Term{I: b*machines + k%machines, J: a*machines + k/machines, Value: flow * distance})
			}
		}
	}
	p, err := q.Problem()
	if err != nil {
		t.Fatal(err)
	}
	rounds := 0
	query := Query{Signs: append(make([]int8, q.Variables), 1), Root: true, Tolerance: 1e-3, Observe: func(*Round) { rounds++ }}
	_, err = New(p.Graph(), Rows{Stated: rows}, Settings{}).NewWorkspace().Bound(t.Context(), query)
	if err != nil || rounds > 50 {
		t.Errorf("%d rounds, and the error %v", rounds, err)
	}
}

// With an odd total the basic bound is a quarter above the optimum, which float32 cannot resolve.
func TestNumberPartitioningCloses(t *testing.T) {
	const n = 120
	r, numbers, total := rand.New(rand.NewPCG(1, 1)), make([]int, n), 0
	var edges []graphio.Edge
	for u := range numbers {
		numbers[u] = 2*r.IntN(1000) + 2 - max(0, 1-u)
		total += numbers[u]
		for v := range u {
			edges = append(edges, graphio.Edge{U: u, V: v, Weight: float64(numbers[u] * numbers[v])})
		}
	}
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	exact := float64(total) * float64(total) / 4
	cutoff, counts := math.Ceil(exact), work.Counts{}
	a, err := New(g, Rows{}, Settings{}).NewWorkspace().Bound(t.Context(), Query{Cutoff: &cutoff, Count: counts.Count})
	if err != nil || a.Bound < exact || a.Bound >= cutoff || counts["sdp.rounds"] > 10 {
		t.Errorf("bound %v for %v after %v, and the error %v", a.Bound, exact, counts, err)
	}
}
