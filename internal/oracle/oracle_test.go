package oracle

import (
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
