package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestMaxPlus(t *testing.T) {
	eachVariant(t, testMaxPlus[float32])
	eachVariant(t, testMaxPlus[float64])
}

func testMaxPlus[T Float](t *testing.T, rng *rand.Rand) {
	forbidden := T(math.Inf(-1))
	table := func(n int) []T {
		x := make([]T, n)
		for i := range x {
			x[i] = T(rng.IntN(9) - 4)
			if rng.IntN(8) == 0 {
				x[i] = forbidden
			}
		}
		return x
	}
	for _, n := range []int{1, 7, 16, 24, 48, 144, 512} {
		x, y, z := table(n), table(n), make([]T, n)
		expect := func(what string, want func(i int) T) {
			for i, got := range z {
				if got != want(i) {
					t.Fatalf("%s of %d: entry %d is %v, not %v", what, n, i, got, want(i))
				}
			}
		}
		Add(z, x, y)
		expect("Add", func(i int) T { return x[i] + y[i] })
		Max(z, y)
		expect("Max", func(i int) T { return max(x[i]+y[i], y[i]) })

		const low = 1<<24 - 4 // where float32 has no halves
		for i := range y {
			y[i] = T(low - 2 + rng.IntN(6))
		}
		Forbid(z, x, y, low, low+1)
		expect("Forbid", func(i int) T {
			if y[i] == low || y[i] == low+1 {
				return x[i]
			}
			return forbidden
		})

		source := table(n + PickSlack)
		for _, place := range []func(int) int{
			func(i int) int { return i }, func(i int) int { return i / 3 },
			func(i int) int { return i/4*2 + i%2 }, func(int) int { return rng.IntN(n) },
		} {
			places := make([]int32, n)
			for i := range places {
				places[i] = int32(place(i))
			}
			NewPicks[T](places).AddPicked(z, x, source)
			expect("AddPicked", func(i int) T { return x[i] + source[places[i]] })
		}
	}
}
