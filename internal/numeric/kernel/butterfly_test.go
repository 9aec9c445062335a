package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestButterfly(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		testButterfly[int16](t, rng, 2000)
		testButterfly[int32](t, rng, 1<<26)
		testButterfly[float64](t, rng, 1<<47)
	})
}

func testButterfly[T Entry](t *testing.T, rng *rand.Rand, limit int64) {
	draw := func(n int) []T {
		x := make([]T, n)
		for i := range x {
			x[i] = T(rng.Int64N(2*limit) - limit)
		}
		return x
	}
	for width := 1; width <= 11; width++ {
		for bit := range width {
			got, gain, s := draw(1<<width+1), draw(width), draw(3)
			want := slices.Clone(got)
			for i := range 1 << width {
				j := i | 1<<bit
				if i == j {
					continue
				}
				var g T
				for k := range gain {
					g += gain[k] * T(i>>k&1)
				}
				a, b := want[i]+s[0]+g, want[j]+s[1]-g
				want[i], want[j] = max(a, b+s[2]), max(a+s[2], b)
			}
			Butterfly(got, bit, gain, s[0], s[1], s[2])
			if !slices.Equal(got, want) {
				t.Fatalf("%T, bit %d of %d: the tables differ", s[0], bit, width)
			}
		}
	}
}
