package linalg

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// orders straddle the tile, the panels and the strip.
var orders = []int{1, 2, 3, 7, 17, 33, 65, 98, 230}

func symmetric(n int, entry func(i, j int) float64) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		for j := i; j < n; j++ {
			a[i*n+j] = entry(i, j)
			a[j*n+i] = a[i*n+j]
		}
	}
	return a
}

func gaussian(random *rand.Rand, n int) []float64 {
	return symmetric(n, func(int, int) float64 { return random.NormFloat64() })
}

// dirty returns a work matrix that spoils any result that depends on it.
func dirty(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n*n) }

func product(n int, transposeA bool, a, b []float64) []float64 {
	c := make([]float64, n*n)
	kernel.Dgemm(transposeA, false, n, n, n, 1, a, n, b, n, 0, c, n)
	return c
}

func identity(n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		a[i*n+i] = 1
	}
	return a
}

func wantClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if distance := floats.Distance(got, want, math.Inf(1)); floats.HasNaN(got) || distance > tolerance {
		t.Errorf("%s is off by %g, more than %g, or has NaN", what, distance, tolerance)
	}
}

func definite(t *testing.T, random *rand.Rand, n int) (a, factor []float64) {
	t.Helper()
	g := gaussian(random, n)
	a = product(n, false, g, g)
	floats.AddScaled(a, 0.1, identity(n))
	factor = slices.Clone(a)
	if !kernel.Cholesky(n, factor, n) {
		t.Fatal("the test matrix is not definite")
	}
	for i := range n {
		copy(factor[i*n:], slices.Repeat([]float64{math.NaN()}, i))
	}
	return a, factor
}

func eigenCases(random *rand.Rand, n int) map[string][]float64 {
	tridiagonal := func(diagonal, off func(i int) float64) []float64 {
		return symmetric(n, func(i, j int) float64 {
			switch j - i {
			case 0:
				return diagonal(i)
			case 1:
				return off(i)
			}
			return 0
		})
	}
	constant := func(v float64) func(int) float64 { return func(int) float64 { return v } }
	scaled := func(scale float64) []float64 {
		return symmetric(n, func(int, int) float64 { return scale * random.NormFloat64() })
	}
	return map[string][]float64{
		"gaussian": scaled(1), "huge": scaled(1e250), "tiny": scaled(1e-250), "zero": scaled(0),
		"identity":  identity(n),
		"ones":      symmetric(n, func(int, int) float64 { return 1 }),
		"hilbert":   symmetric(n, func(i, j int) float64 { return 1 / float64(i+j+1) }),
		"graded":    symmetric(n, func(i, j int) float64 { return random.NormFloat64() * math.Pow(0.3, float64(i+j)) }),
		"sparse":    symmetric(n, func(int, int) float64 { return float64(random.IntN(n+1) / n) }),
		"path":      tridiagonal(constant(2), constant(-1)),
		"wilkinson": tridiagonal(func(i int) float64 { return math.Abs(float64(i - n/2)) }, constant(1)),
		"cluster":   tridiagonal(constant(1), func(int) float64 { return 1e-13 * random.NormFloat64() }),
		"glued": tridiagonal(func(i int) float64 { return math.Abs(float64(i%21 - 10)) },
			func(i int) float64 { return math.Pow(1e-9, float64(i%21/20)) }),
	}
}

func TestDecomposeGivesAnOrthonormalBasisThatRebuildsTheMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range orders {
		eigen := NewEigen(n)
		for name, a := range eigenCases(random, n) {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				values, q := make([]float64, n), dirty(n)
				if !eigen.Decompose(t.Context(), n, slices.Clone(a), values, q, dirty(n), dirty(n)) {
					t.Fatal("no decomposition")
				}
				if !slices.IsSorted(values) {
					t.Error("the eigenvalues do not ascend")
				}
				size := floats.Norm(values, math.Inf(1))
				wantClose(t, "QᵀQ", product(n, true, q, q), identity(n), 2e-14)
				rebuilt := dirty(n)
				Expand(t.Context(), n, values, q, rebuilt, dirty(n))
				wantClose(t, "QᵀΛQ", rebuilt, a, 2e-14*size)

				alone := make([]float64, n)
				if !eigen.Values(t.Context(), n, a, alone) {
					t.Fatal("no eigenvalues")
				}
				wantClose(t, "the eigenvalues alone", alone, values, 2e-14*size)
			})
		}
	}
}

func TestDecomposeRefusesWhatIsNotFiniteAndObeysItsContext(t *testing.T) {
	decompose := func(ctx context.Context, v float64) bool {
		return NewEigen(2).Decompose(ctx, 2, []float64{1, v, v, 1}, dirty(2), dirty(2), dirty(2), dirty(2))
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if decompose(t.Context(), math.NaN()) || decompose(t.Context(), math.Inf(-1)) || decompose(cancelled, 1) {
		t.Error("Decompose reported success")
	}
}

func TestInvertAndSolve(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range orders {
		a, factor := definite(t, random, n)
		inverse := dirty(n)
		Invert(t.Context(), n, factor, inverse, dirty(n))
		wantClose(t, "A·A⁻¹", product(n, false, a, inverse), identity(n), 1e-10)
		solved := slices.Clone(a)
		SolveMatrix(t.Context(), n, factor, solved)
		wantClose(t, "A⁻¹A", solved, identity(n), 1e-10)
		column := slices.Clone(a[:n])
		Solve(factor, column)
		wantClose(t, "A⁻¹·Ae₁", column, identity(n)[:n], 1e-10)
	}
}

func TestMultiplySparseAtEveryDensity(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, n := range orders {
		for _, density := range []float64{0, 0.03, 1} {
			a, b, c := make([]float64, n*n), gaussian(random, n), gaussian(random, n)
			for i := range a {
				if random.Float64() < density {
					a[i] = random.NormFloat64()
				}
			}
			want := product(n, false, a, b)
			got := dirty(n)
			MultiplySparse(t.Context(), n, n, 1, a, b, 0, got)
			wantClose(t, "AB", got, want, 1e-12)
			floats.AddScaledTo(want, c, -2, want)
			MultiplySparse(t.Context(), n, n, -2, a, b, 1, c)
			wantClose(t, "C − 2AB", c, want, 1e-12)

			want = symmetric(n, func(i, j int) float64 { return 3 * (a[i*n+j] + a[j*n+i]) })
			AddTranspose(n, 3, a)
			wantClose(t, "3(A + Aᵀ)", a, want, 0)
		}
	}
}

func TestMaxStepReachesTheBoundary(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, n := range orders {
		a, factor := definite(t, random, n)
		lanczos := NewLanczos(n)
		if step := lanczos.MaxStep(t.Context(), n, factor, a); !math.IsInf(step, 1) {
			t.Errorf("order %d: a step along A itself is limited to %g", n, step)
		}
		d := gaussian(random, n)
		d[0] = -2 * a[0] // so that the step is under 1
		step := lanczos.MaxStep(t.Context(), n, factor, d)
		inside := func(share float64) bool {
			moved := floats.AddScaledTo(dirty(n), a, share*step, d)
			return new(mat.Cholesky).Factorize(mat.NewSymDense(n, moved))
		}
		if !inside(0.99) || inside(1.01) {
			t.Errorf("order %d: the step %g is not within 1%% of the boundary", n, step)
		}
	}
}

func BenchmarkDecompose(b *testing.B) {
	for _, n := range []int{50, 800, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a, eigen := gaussian(rand.New(rand.NewPCG(1, 1)), n), NewEigen(n)
			values, spent, q, work1, work2 := make([]float64, n), dirty(n), dirty(n), dirty(n), dirty(n)
			for b.Loop() {
				copy(spent, a)
				eigen.Decompose(b.Context(), n, spent, values, q, work1, work2)
			}
		})
	}
}

func TestTridiagonalValuesAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-300, 1e-130, 1, 1e160, 1e300} {
		// The last two rows are a part of their own, far smaller than the first.
		d, off := []float64{2 * scale, 2 * scale, 1e-150 * scale, 1e-150 * scale}, []float64{scale, 0, 1e-150 * scale}
		if !tridiagonalValues(d, off) {
			t.Fatalf("no eigenvalues at scale %g", scale)
		}
		for i, want := range []float64{0, 0, 1, 3} {
			if !(math.Abs(d[i]/scale-want) < 1e-14) {
				t.Errorf("the eigenvalues at scale %g are %v", scale, d)
			}
		}
	}
}
