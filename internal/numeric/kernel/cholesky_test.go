package kernel

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/support/team"
)

func TestCholeskyContext(t *testing.T) {
	// The matrix with entries min(i, j) + 1 has a factor of all ones, and no step rounds.
	const n, ld = tileOrder + choleskyBase + 5, tileOrder + choleskyBase + 8
	a := slices.Repeat([]float64{math.NaN()}, n*ld)
	for i := range n {
		for j := i; j < n; j++ {
			a[i*ld+j] = float64(i + 1)
		}
	}
	u := slices.Clone(a)
	if !CholeskyContext(t.Context(), n, u, ld) {
		t.Fatal("a definite matrix failed")
	}
	for i := range n {
		if row := u[i*ld+i : i*ld+n]; slices.Min(row) != 1 || slices.Max(row) != 1 {
			t.Fatalf("row %d of the factor is not all ones", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	u = slices.Clone(a)
	if CholeskyContext(ctx, n, u, ld) || u[(n-1)*(ld+1)] != n {
		t.Error("it went on after the end of its context")
	}
	a[(n-1)*(ld+1)]--
	if CholeskyContext(t.Context(), n, a, ld) {
		t.Error("a singular matrix passed")
	}
}

func TestCholeskyOnATeam(t *testing.T) {
	var helpers team.Team
	defer helpers.Resize(1)
	for size, n := range map[int]int{2: 2*sharedPanel + 1, 3: 5 * sharedPanel, 4: 301} {
		helpers.Resize(size)
		ld := CholeskyStride(n)
		a := definite[float64](rand.New(rand.NewPCG(1, 2)), n, ld)
		want, got := slices.Clone(a), slices.Clone(a)
		if !Cholesky(n, want, ld) || !CholeskyShared(t.Context(), &helpers, n, got, ld) {
			t.Fatalf("a definite matrix of order %d failed", n)
		}
		for i := range n {
			for j := i*ld + i; j < i*ld+n; j++ {
				if !(math.Abs(got[j]-want[j]) < 1e-10) {
					t.Fatalf("order %d, row %d: %v on a team, and %v alone", n, i, got[j], want[j])
				}
			}
		}
		last := (n - 1) * (ld + 1)
		a[last] -= 1.000001 * want[last] * want[last]
		if CholeskyShared(t.Context(), &helpers, n, a, ld) {
			t.Errorf("an indefinite matrix of order %d passed", n)
		}
	}
}

func BenchmarkCholesky(b *testing.B) {
	const n = 100
	ld := CholeskyStride(n)
	a, u := definite[float64](rand.New(rand.NewPCG(1, 2)), n, ld), Resize[float64](nil, n*ld)
	for b.Loop() {
		copy(u, a)
		Cholesky(n, u, ld)
	}
}
