package check

import (
	"testing"

	"github.com/maxcut/maxcut/internal/model/presolve"
)

func TestTriangleHasTheDocumentedCondition(t *testing.T) {
	steps := presolve.EncodeSteps([]presolve.Step{{Rule: presolve.Triangle, Into: 1, Third: 2}, {}})
	for _, c := range []struct {
		uv, ut, vt, restU, restV int64
		holds                    bool
	}{
		{-2, 1, 1, 3, 3, true},
		{-2, -1, -1, -3, 3, true},
		{-2, 1, 1, 4, 3, false},
		{-2, 1, 1, 3, 4, false},
		{-9, 1, -1, 1, 1, false}, // the edge dominates, which is another rule
		{-9, 0, 1, 1, 1, false},
	} {
		g := graph{vertices: 4, edges: []edge{{0, 1, 2 * c.uv}, {0, 2, 2 * c.ut}, {1, 2, 2 * c.vt}, {0, 3, 2 * c.restU}, {1, 3, 2 * c.restV}}}
		if _, _, err := replay(t.Context(), g, steps); (err == nil) != c.holds {
			t.Errorf("%+v: error %v", c, err)
		}
	}
}
