package cycles

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
)

func TestHelpersFindTheSameCycles(t *testing.T) {
	g, err := graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyTorus2D, Vertices: 900, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	after := func(helpers int) *relaxation {
		r := newRelaxation(model.NewComponent(g), rand.New(rand.NewPCG(1, 0)))
		for range 4 {
			r.step(t.Context(), helpers)
		}
		return r
	}
	alone, helped := after(0), after(3)
	if n := len(helped.separator.searchers); n != 4 {
		t.Errorf("%d goroutines searched, want 4", n)
	}
	if a, b := alone.lagrangian, helped.lagrangian; len(a.cycles) == 0 || !slices.Equal(a.cycles, b.cycles) || !slices.Equal(a.edges, b.edges) {
		t.Errorf("the %d cycles found alone differ from the %d found with helpers", len(a.cycles), len(b.cycles))
	}
}
