package rlt

import (
	"testing"

	"github.com/maxcut/maxcut/internal/model"
)

func TestLongRowsGetInequalitiesThatACheckerCanAfford(t *testing.T) {
	for _, c := range []struct {
		variables, coefficient int64
		inequalities           int
	}{{30, 8, 1}, {400, 1, 1}, {2400, 20, 1}, {30, 1000, 0}, {2400, 40, 0}} {
		half := c.variables * c.coefficient / 2
		row := model.Row{Low: half, High: half}
		for v := range int32(c.variables) {
			row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: c.coefficient})
		}
		signs, index := append(make([]int8, c.variables), 1), make([]int32, c.variables+1)
		model.Number(index, signs)
		r := Relaxation{parent: Multipliers{integrality: []float32{1}}, unit: 1}
		r.Load(Rows{Hidden: []model.Penalty{{Row: row, Weight: 10}}}, signs, index, false)
		r.Weights()
		r.takeIntegrality()
		if len(r.Integrality) != c.inequalities || c.inequalities > 0 && r.Integrality[0].Size() != int(2*half+1) {
			t.Errorf("%+v: got %d inequalities", c, len(r.Integrality))
		}
	}
}
