package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListedRows(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		const n = 9
		for cols := 16; cols <= 208; cols += 16 {
			for count := range 11 {
				v, a, weights := random[float32](rng, n*cols), random[float32](rng, cols), random[float32](rng, n)
				rows, places := make([]int32, count), make([]int32, count)
				dots, sum := make([]float32, count+1), slices.Clone(a)
				for k := range rows {
					rows[k], places[k] = rng.Int32N(n), rng.Int32N(n)
					row := v[int(rows[k])*cols:][:cols]
					dots[k] = plainDot(a, row)
					for j, x := range row {
						sum[j] += weights[places[k]] * x
					}
				}
				got := make([]float32, count+1)
				DotRows(got, a, v, rows)
				allNear(t, "DotRows", got, dots)
				AddRows(a, v, rows, places, weights)
				allNear(t, "AddRows", a, sum)
			}
		}
	})
}
