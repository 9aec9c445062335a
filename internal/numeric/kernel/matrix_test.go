package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// product returns beta·C + alpha·A·B by the plain loop, with steps for rows and columns.
func product[T Float](m, n, k int, alpha T, a []T, ar, ac int, b []T, br, bc int, beta T, c []T, ldc int) []T {
	c = slices.Clone(c)
	for i := range m {
		for j := range n {
			var sum T
			for p := range k {
				sum += a[i*ar+p*ac] * b[p*br+j*bc]
			}
			c[i*ldc+j] = beta*c[i*ldc+j] + alpha*sum
		}
	}
	return c
}

func TestGemm(t *testing.T) {
	eachVariant(t, testGemm[float32])
	eachVariant(t, testGemm[float64])
}

func testGemm[T Float](t *testing.T, rng *rand.Rand) {
	for range 400 {
		m, n, k, beta := 1+rng.IntN(27), 1+rng.IntN(100), rng.IntN(12), rng.IntN(2)
		ar, ac := k+1, 1
		if rng.IntN(2) == 0 {
			ar, ac = 1, m+2
		}
		a, b, c := random[T](rng, m*ar+k*ac), random[T](rng, k*(n+3)), random[T](rng, m*(n+1))
		want := product(m, n, k, -1.5, a, ar, ac, b, n+3, 1, T(beta), c, n+1)
		Gemm(m, n, k, -1.5, a, ar, ac, b, n+3, beta == 1, c, n+1)
		allNear(t, fmt.Sprint("Gemm ", m, n, k), c, want)
	}
}

func TestDgemm(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		const ld = 410
		for _, s := range [][3]int{{1, 1, 1}, {3, 5, 0}, {7, 9, 4}, {29, 403, 201}, {50, 67, 390}} {
			for mode := range 4 {
				a, b, c := random[float64](rng, ld*ld), random[float64](rng, ld*ld), random[float64](rng, s[0]*ld)
				steps, beta := [][2]int{{ld, 1}, {1, ld}}, float64(rng.IntN(3))
				as, bs := steps[mode%2], steps[mode/2]
				want := product(s[0], s[1], s[2], 0.7, a, as[0], as[1], b, bs[0], bs[1], beta, c, ld)
				if beta == 0 {
					c[0] = math.NaN()
				}
				Dgemm(mode%2 == 1, mode/2 == 1, s[0], s[1], s[2], 0.7, a, ld, b, ld, beta, c, ld)
				allNear(t, fmt.Sprint("Dgemm ", s, mode), c, want)
			}
		}
	})
}

// definite returns BᵀB + I for a random B.
func definite[T Float](rng *rand.Rand, n, ld int) []T {
	const k = 9
	b := random[T](rng, k*n)
	a := product(n, n, k, 1, b, 1, n, b, n, 1, 0, make([]T, n*ld), ld)
	for i := range n {
		a[i*ld+i]++
	}
	return a
}

func TestCholesky(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 2, 5, 7, 8, 13, 31, 100, 193, 411} {
			ld := n + 1
			a := definite[float64](rng, n, ld)
			u := slices.Clone(a)
			fillLower := func(v float64) {
				for i := range n {
					for j := range i {
						u[i*ld+j] = v
					}
				}
			}
			fillLower(math.NaN())
			if !Cholesky(n, u, ld) {
				t.Fatalf("order %d: a definite matrix failed", n)
			}
			fillLower(0)
			allNear(t, "UᵀU", product(n, n, n, 1, u, 1, ld, u, ld, 1, 0, a, ld), a)
			b := random[float64](rng, n*11)
			x := slices.Clone(b)
			SolveUpperTrans(n, 11, u, ld, x, 11)
			allNear(t, "UᵀX", product(n, 11, n, 1, u, 1, ld, x, 11, 1, 0, b, 11), b)

			last := (n-1)*ld + n - 1
			for _, bad := range []float64{a[last] - u[last]*u[last] - 1e-9, math.NaN(), math.Inf(1)} {
				c := slices.Clone(a)
				c[last] = bad
				if Cholesky(n, c, ld) {
					t.Fatalf("order %d: passed with %v in the corner", n, bad)
				}
			}
		}
	})
}

func TestSymmetric(t *testing.T) {
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{16, 48, 112} {
			const k = 24
			v, vt, got := random[float32](rng, n*k), make([]float32, n*k), make([]float32, n*n)
			Transpose(n, k, v, k, vt, n)
			GemmLower(n, k, v, k, 1, vt, n, got, n)
			Mirror(n, got, n)
			allNear(t, "VVᵀ", got, product(n, n, k, 1, v, k, 1, v, 1, k, 0, got, n))

			s := definite[float32](rng, n, n)
			inverse, u, identity := slices.Clone(s), make([]float64, n*n), make([]float32, n*n)
			logDet, want := NegativeInverse(n, inverse, make([]float32, InvertWork(n))), 0.0
			for i, x := range s {
				u[i] = float64(x)
			}
			Cholesky(n, u, n)
			for i := range n {
				identity[i*n+i], want = 1, want+2*math.Log(u[i*n+i])
			}
			near(t, "log det", float32(logDet), float32(want))
			allNear(t, "S·S⁻¹", product(n, n, n, -1, s, n, 1, inverse, n, 1, 0, s, n), identity)
			s[n*n-1] = -1
			if !math.IsNaN(NegativeInverse(n, s, make([]float32, InvertWork(n)))) {
				t.Fatal("an indefinite matrix passed")
			}
		}
	})
}

func BenchmarkDgemm(b *testing.B) {
	const n = 1000
	x, c := random[float64](rand.New(rand.NewPCG(1, 2)), n*n), make([]float64, n*n)
	for _, trans := range []bool{false, true} {
		b.Run(fmt.Sprint("transA=", trans), func(b *testing.B) {
			for b.Loop() {
				Dgemm(trans, false, n, n, n, 1, x, n, x, n, 0, c, n)
			}
			b.ReportMetric(2*n*n*n*float64(b.N)/float64(b.Elapsed()), "GFlop/s")
		})
	}
}

func BenchmarkGemm32(b *testing.B) {
	const n, r = 150, 96
	x, c := Resize[float32](nil, n*160), Resize[float32](nil, n*r)
	for b.Loop() {
		Gemm(n, r, n, 1, x, 160, 1, x, r, false, c, r)
	}
	b.ReportMetric(2*n*n*r*float64(b.N)/float64(b.Elapsed()), "GFlop/s")
}
