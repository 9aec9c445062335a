package symmetry

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

// The signs of a variable's values.
const zero, one = 1, -1

// planted returns a 3-colouring of a torus, with variable 3·site + colour, in which some colouring pleases every edge.
func planted(t *testing.T, seed uint64, size int, more ...graphio.Edge) (c *model.Component, best []bool) {
	r, n := rand.New(rand.NewPCG(seed, 0)), size*size
	c, best = new(model.Component), make([]bool, 3*n+1)
	colours := make([]int, n)
	for a := range n {
		colours[a] = r.IntN(3)
		best[3*a+colours[a]] = true
	}
	for a := range n {
		row := model.Row{Low: 1, High: 1}
		for v := int32(3 * a); v < int32(3*a+3); v++ {
			row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: 1})
		}
		c.Rows = append(c.Rows, row)
		for _, b := range []int{a/size*size + (a+1)%size, (a + size) % n} {
			w := float64(1 + r.IntN(9))
			if colours[a] == colours[b] {
				w = -w
			}
			for k := range 3 {
				more = append(more, graphio.Edge{U: 3*a + k, V: 3*b + k, Weight: w})
			}
		}
	}
	var err error
	c.Graph, err = graphio.NewGraph(3*n+1, more)
	if err != nil {
		t.Fatal(err)
	}
	return c, best
}

// counted returns a component whose n variables are worth 1 each and have a sum from low to high.
func counted(t *testing.T, n int, low, high int64) *model.Component {
	row, edges := model.Row{Low: low, High: high}, make([]graphio.Edge, n)
	for v := range edges {
		edges[v] = graphio.Edge{U: v, V: n, Weight: 1}
		row.Terms = append(row.Terms, model.Term{U: int32(v), V: int32(v), Coefficient: 1})
	}
	g, err := graphio.NewGraph(n+1, edges)
	if err != nil {
		t.Fatal(err)
	}
	return &model.Component{Graph: g, Rows: []model.Row{row}}
}

func TestOrbitsKeepWeightsRowsAndSigns(t *testing.T) {
	for name, c := range map[string]struct {
		edges []graphio.Edge
		row   model.Row
		fixed int // at 1, unless it is 0
		want  []int32
	}{
		"all colours":     {want: []int32{1, 2}},
		"a fixed colour":  {fixed: 31, want: []int32{2}},
		"its own colour":  {fixed: 30},
		"a dearer colour": {edges: []graphio.Edge{{U: 32, V: 48, Weight: 1}}, want: []int32{1}},
		"a further row":   {row: model.Row{Terms: []model.Term{{U: 31, V: 31, Coefficient: 1}}}, want: []int32{2}},
		"a quadratic row": {row: model.Row{Terms: []model.Term{{U: 30, V: 33, Coefficient: 1}}}},
	} {
		component, _ := planted(t, 1, 4, c.edges...)
		component.Rows = append(component.Rows, c.row)
		signs := make([]int8, component.Order())
		signs[component.Reference()] = zero
		if c.fixed > 0 {
			signs[c.fixed] = one
		}
		if got := slices.Sorted(slices.Values(New(t.Context(), component).Orbit(t.Context(), signs, 0))); !slices.Equal(got, c.want) {
			t.Errorf("%s: the orbit has %v, want %v", name, got, c.want)
		}
	}
}

func TestOnlyAutomorphismsPassTheCheck(t *testing.T) {
	c, _ := planted(t, 1, 4)
	s, signs := New(t.Context(), c), make([]int8, c.Order())
	clock := poll.New(t.Context())
	image := s.match(&clock, signs, s.colours, 0, 1)
	if image == nil || image[0] != 1 {
		t.Fatalf("got %v for an exchange of colours", image)
	}
	signs[0] = one
	if s.keeps(signs, image) {
		t.Error("a fixed vertex may move")
	}
	signs[0], image[3], image[4] = 0, image[4], image[3]
	if s.keeps(signs, image) {
		t.Error("one site may have colours of its own")
	}
}

func TestAnOrbitOfTwinsTakesLinearWork(t *testing.T) {
	const n = 30_000
	c, ctx, signs := counted(t, n, n/2, n/2), polltest.After(50*n/poll.Interval), make([]int8, n+1)
	signs[7], signs[n] = one, zero
	if orbit := New(ctx, c).Orbit(ctx, signs, 0); len(orbit) != n-2 || slices.Contains(orbit, 7) {
		t.Errorf("the orbit has %d other vertices, want %d", len(orbit), n-2)
	}
}
