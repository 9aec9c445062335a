package constrained

import (
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

func TestLongRowsGetInequalitiesThatACheckerCanAfford(t *testing.T) {
	for _, c := range []struct {
		variables, coefficient int64
		inequalities           int
	}{{30, 8, 1}, {400, 1, 1}, {2400, 20, 1}, {30, 1000, 0}, {2400, 40, 0}} {
		g, err := graphio.NewGraph(int(c.variables)+1, nil)
		if err != nil {
			t.Fatal(err)
		}
		half := c.variables * c.coefficient / 2
		row := model.Row{Low: half, High: half}
		for v := range int32(c.variables) {
			row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: c.coefficient})
		}
		component := &model.Component{Graph: g, Penalties: []model.Penalty{{Row: row, Weight: 10}}}
		r := relaxation{parent: &state{tolls: []float32{1}}}
		r.node.load(component, append(make([]int8, c.variables), 1))
		record := evidence.Record{Diagonal: make([]float64, component.Order())}
		r.addTolls(&record)
		if len(record.Inequalities) != c.inequalities || c.inequalities > 0 && len(record.Inequalities[0].Terms) != int(2*half+1) {
			t.Errorf("%+v: got %d inequalities", c, len(record.Inequalities))
		}
	}
}
