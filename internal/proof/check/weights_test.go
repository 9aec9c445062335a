package check

import (
	"math"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// The checker must take the solver's unit, and find the same multiples, near every limit too.
func TestUnitsAgreeWithTheSolver(t *testing.T) {
	for seed := range 20_000 {
		rng := seeded(seed)
		factor := []float64{
			1, 1.0 / 3, rng.Float64(), math.Pow10(rng.IntN(580) - 300), math.Ldexp(1, rng.IntN(2000)-1074),
			math.Pow10(-rng.IntN(17)), float64(rng.IntN(1000)+1) / 1000,
		}[seed%7]
		size := int64(1) << rng.IntN(55)
		draw, near := upTo(rng, size), rng.IntN(3) == 0
		weights := make([]float64, 1+rng.IntN(4))
		var edges []graphio.Edge
		for i := range weights {
			weights[i] = draw() * factor
			if near {
				weights[i] = float64(size+rng.Int64N(3)) * factor
			}
			edges = append(edges, graphio.Edge{U: i, V: i + 1, Weight: weights[i]})
		}
		multiples, unit, exact := integer.Scale(weights)
		g, err := integerGraph(newInstance(mustGraph(t, 5, edges...).Problem()), &certificate.Statement{Rounding: rounding(exact), Unit: unit.Rat()})
		var got []float64
		for _, e := range g.edges {
			got = append(got, float64(e.doubled)/2)
		}
		if want := slices.DeleteFunc(multiples, func(k float64) bool { return k == 0 }); err != nil || !slices.Equal(got, want) {
			t.Fatalf("weights %v in units of %v: got %v, %v; want %v", weights, unit.Times(1), got, err, want)
		}
	}
}
