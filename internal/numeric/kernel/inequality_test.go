package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPairs(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		for k := 3; k <= 7; k += 2 {
			for minus := 0; 2*minus < k; minus++ {
				const count = 37
				x := random[float32](rng, 50)
				p := Pairs{Size: k * (k - 1) / 2, Opposed: minus * (k - minus), Lambda: random[float32](rng, count),
					Mu: make([]float32, count), Active: make([]int32, count)}
				want, m, wantMu := slices.Clone(x), slices.Clone(x), make([]float32, count)
				var wantPenalty float32
				var wantActive []int32
				for c, lambda := range p.Lambda {
					b := make([]float32, len(x))
					for e := range p.Size {
						i := rng.IntN(len(x))
						p.Index = append(p.Index, uint32(i))
						b[i]--
						if e < p.Opposed {
							b[i] += 2
						}
					}
					wantMu[c] = max(0, lambda+0.3*(0.1+plainDot(b, x)))
					if wantMu[c] > 0 {
						wantActive = append(wantActive, int32(c))
					}
					wantPenalty += wantMu[c]*wantMu[c] - lambda*lambda
					want = plainSum(want, wantMu[c], b)
				}
				near(t, "penalty", p.Gather(x, 0.1, 0.3), wantPenalty)
				allNear(t, "mu", p.Mu, wantMu)
				if !slices.Equal(p.Active, wantActive) {
					t.Fatalf("active %v, want %v", p.Active, wantActive)
				}
				p.Scatter(m)
				allNear(t, "Scatter", m, want)
			}
		}
	})
}

func TestTriangles(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		const ld, limit = 48, 1.2
		x := random[float32](rng, ld*ld)
		for i := range ld {
			got := map[[2]int]bool{}
			for _, h := range Triangles(i, x, ld, limit, make([]Hit, ld*ld)) {
				j, first, mask := Unpack(h)
				for bit := range 16 {
					if mask>>bit&1 == 1 {
						got[[2]int{j, first + bit}] = true
					}
				}
			}
			for j := range i {
				for k := range j {
					ij, ik, jk := x[i*ld+j], x[i*ld+k], x[j*ld+k]
					if want := max(abs(ik+jk)-ij, abs(ik-jk)+ij) > limit; got[[2]int{j, k}] != want {
						t.Fatalf("triangle %d %d %d: want %v", i, j, k, want)
					}
				}
			}
		}
	})
}

func TestSwaps(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		for trial := range 100 {
			cols := 16 * (1 + trial%20)
			x := make([]float32, 7*cols)
			var rows [7]int32
			for i := range x {
				x[i] = float32(rng.IntN(200)-100) / 8
			}
			for r, at := range rng.Perm(7) {
				rows[r], x[rng.IntN(len(x))] = int32(at*cols), float32(math.NaN())
			}
			var keys [8]Key
			Swaps(cols, x, &rows, &keys)
			for without, key := range keys {
				want, where := float32(0), 0
				for j := range cols {
					var sum float32
					for r, start := range rows {
						if v := x[int(start)+j]; r != without || math.IsNaN(float64(v)) {
							sum += v
						}
					}
					if abs(sum) >= want {
						want, where = abs(sum), j
					}
				}
				if value, column := Split(key); value != want || column != where {
					t.Fatalf("without row %d: %v at %d, want %v at %d", without, value, column, want, where)
				}
			}
		}
	})
}
