package definite

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/ordering"
	"github.com/maxcut/maxcut/internal/support/memory"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

func analyse(t *testing.T, a *kernel.Sparse[float64]) *Sparse {
	t.Helper()
	s, err := New(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// orders analyses a by minimum degree, by nested dissection and in a random order.
func orders(t *testing.T, a *kernel.Sparse[float64]) (all []*Sparse) {
	g := patternOf(a)
	stage := ordering.HubsLast(g.Graph)
	dissect(t.Context(), g, stage)
	dissected, err := minimumDegree(t.Context(), g, stage)
	if err != nil {
		t.Fatal(err)
	}
	shuffled := slices.Clone(dissected)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	for _, order := range [][]int32{dissected, shuffled} {
		s, err := NewOrdered(t.Context(), a, order)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	return append(all, analyse(t, a))
}

func smallMatrices() []*kernel.Sparse[float64] {
	all := []*kernel.Sparse[float64]{matrix(torus(18, 2)), matrix(torus(6, 3)), matrix(cells(6)), matrix(expander(260, 900, false))}
	for _, n := range []int{1, 2, 3, 20, 90, 250} {
		for _, degree := range []int{0, 1, 3, 8} {
			all = append(all, matrix(expander(n, degree, degree > 3)))
		}
	}
	return all
}

func TestAgainstTheLeastEigenvalue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for k, a := range smallMatrices() {
		n, tests := len(a.Start)-1, orders(t, a)
		dense := mat.NewSymDense(n, nil)
		for i := range n {
			dense.SetSym(i, i, r.Float64())
			for p := a.Start[i]; p < a.Start[i+1]; p++ {
				dense.SetSym(i, int(a.Column[p]), a.Value[p])
				a.Value[p] *= 4 // after the analysis
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(dense, false)
		least := slices.Min(eigen.Values(nil))
		for _, beyond := range []float64{1e-10, -1e-10, math.NaN(), math.Inf(1), 1e-10} {
			diagonal := make([]float64, n)
			for i := range diagonal {
				diagonal[i] = dense.At(i, i) - least + beyond
			}
			for order, s := range tests {
				if got := s.Test(t.Context(), 0.25, diagonal); got != (beyond == 1e-10) {
					t.Errorf("matrix %d, order %d: got %v with a least eigenvalue of %v", k, order, got, beyond)
				}
			}
		}
	}
}

// The error bound rests on UᵀU = A in every entry, which the least eigenvalue
// alone would not show when its eigenvector is local.
func TestFactorReproducesTheMatrix(t *testing.T) {
	for k, a := range smallMatrices() {
		n := len(a.Start) - 1
		for order, s := range orders(t, a) {
			if !s.Test(t.Context(), 1, slices.Repeat([]float64{float64(n)}, n)) {
				t.Fatalf("matrix %d, order %d: a dominant diagonal failed", k, order)
			}
			u, residual, flops := make([]float64, n*n), make([]float64, n*n), 0.0
			for _, node := range s.nodes {
				for r, i := range node.columns[:node.rows] {
					entries := 0.0
					for c := r; c < len(node.columns); c++ {
						if x := s.factor[node.at+r*len(node.columns)+c]; x != 0 {
							u[int(i)*n+int(s.order[node.columns[c]])] = x
							entries++
						}
					}
					flops += entries * entries
				}
			}
			kernel.Dgemm(true, false, n, n, n, 1, u, n, u, n, 0, residual, n)
			for i := range n {
				residual[i*n+i] -= float64(n)
				for p := a.Start[i]; p < a.Start[i+1]; p++ {
					residual[i*n+int(a.Column[p])] -= a.Value[p]
				}
			}
			if worst := max(slices.Max(residual), -slices.Min(residual)); !(worst <= 0x1p-52*float64(n*(n+2))) || flops != s.Flops() {
				t.Errorf("matrix %d, order %d: off by %g, with %g flops for %g", k, order, worst, flops, s.Flops())
			}
		}
	}
}

func TestWorkOfTheOrders(t *testing.T) {
	for _, c := range []struct {
		name           string
		a              *kernel.Sparse[float64]
		flops, entries float64
		nodes          int
	}{
		// The limits are about 15% above what is reached.
		{"torus", matrix(torus(142, 2)), 1.6e8, 1.15e6, 9000},
		{"cube", matrix(torus(16, 3)), 1.7e8, 6.3e5, 1750}, // minimum degree alone takes 4.3e8 flops
		{"cells", matrix(cells(16)), 1.4e8, 6.5e5, 150},
		{"expander", matrix(expander(5000, 4, false)), 5.2e8, 9e5, 2400}, // dissection alone takes 6.1e8
		{"hub", matrix(expander(5000, 3, true)), 6e6, 1e5, 2800},
	} {
		s := analyse(t, c.a)
		if s.Flops() > c.flops || float64(s.Entries()) > c.entries || len(s.nodes) > c.nodes {
			t.Errorf("%s: %.3g flops and %d entries in %d supernodes", c.name, s.Flops(), s.Entries(), len(s.nodes))
		}
	}
}

func TestExpanderIsNotDissected(t *testing.T) {
	a := matrix(expander(12_000, 4, false))
	if g := (patternOf(a)); dissect(t.Context(), g, ordering.HubsLast(g.Graph)) {
		t.Error("the dissection went on")
	}
}

func TestRefusesAFactorThatCannotFit(t *testing.T) {
	if bytes, _ := memory.Available(); bytes > 300<<30 {
		t.Skip("the memory is unknown or very large")
	}
	// With its hub first, a star fills in completely.
	const n = 300_000
	a, order := &kernel.Sparse[float64]{Start: []int32{0}}, []int32{0}
	for v := int32(1); v < n; v++ {
		a.Start, a.Column, order = append(a.Start, n-2+v), append(a.Column, v), append(order, v)
	}
	a.Start, a.Column = append(a.Start, 2*n-2), append(a.Column, make([]int32, n-1)...)
	if _, err := NewOrdered(t.Context(), a, order); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got %v from the analysis", err)
	}
	stage := fill(make([]int32, n), 1)
	stage[0] = 0
	if _, err := minimumDegree(t.Context(), patternOf(a), stage); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("got %v from the ordering", err)
	}
}

func TestStopsAtAnyLook(t *testing.T) {
	a := matrix(torus(12, 3))
	looks := 0
	for ; ; looks += 3 {
		ctx := polltest.After(looks)
		s, err := New(ctx, a)
		if !ctx.Ended() {
			break
		}
		if s != nil || !errors.Is(err, context.Canceled) || ctx.Looks > looks+3 {
			t.Fatalf("after %d looks: got %v, after %d in all", looks, err, ctx.Looks)
		}
	}
	if looks < 10 {
		t.Errorf("the analysis looked %d times", looks)
	}

	const n = 6000
	s, diagonal := analyse(t, matrix(expander(n, 4, false))), slices.Repeat([]float64{n}, n)
	ctx := polltest.After(math.MaxInt)
	if !s.Test(ctx, 1, diagonal) || s.Flops()/float64(ctx.Looks) > 1e8 {
		t.Errorf("%d looks in %g flops", ctx.Looks, s.Flops())
	}
	if s.Test(polltest.After(3), 1, diagonal) || !s.Test(t.Context(), 1, diagonal) {
		t.Error("a test that was stopped passed, or spoiled the next")
	}
}
