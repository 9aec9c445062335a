package relax_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
	"github.com/maxcut/maxcut/relax"
)

// effort is what a query took.
type effort struct {
	*relax.Answer
	rounds, rank int
	sizes        map[int]int // how many inequalities of the evidence have so many terms
}

func measure(ctx context.Context, g *graphio.Graph, s relax.Settings, q relax.Query) effort {
	e := effort{sizes: map[int]int{}}
	q.Observe = func(*relax.Round) { e.rounds++ }
	e.Answer = must(must(relax.New(g, s)).Bound(ctx, q))
	_, e.rank = e.Vectors().Dims()
	for _, q := range e.Dual().Inequalities {
		e.sizes[len(q.Terms)]++
	}
	return e
}

// Each limit leaves room for other kernels' rounding, and is missed by far without
// the barrier, the larger inequalities or the growth of the rank.
func TestDenseEffort(t *testing.T) {
	g := generate(graphio.FamilyRandom, 100, 1)
	e := measure(t.Context(), g, relax.Settings{}, relax.Query{Tolerance: 1e-3})
	if e.Bound > 1444 || e.rounds > 20 || e.rank <= 32 || e.sizes[5] < 500 || e.sizes[7] < 100 {
		t.Errorf("bound %v after %d rounds, at rank %d with inequalities %v", e.Bound, e.rounds, e.rank, e.sizes)
	}
}

// Wherever a large node is interrupted, its answer is valid and at most one more round is shown.
func TestInterruptionAnywhere(t *testing.T) {
	for _, form := range []relax.Form{relax.FormDense, relax.FormSparse} {
		t.Run(form.String(), func(t *testing.T) { interruptAnywhere(t, form) })
	}
}

func interruptAnywhere(t *testing.T, form relax.Form) {
	g := generate(graphio.FamilyTorus2D, 324, 1)
	oracle := must(relax.New(g, relax.Settings{Form: form}))
	whole := polltest.After(2500)
	must(oracle.Bound(whole, relax.Query{}))
	span := min(whole.Looks*9/10, 2500)
	for calls := 0; calls < span; calls += 1 + calls/2 {
		ctx, late := polltest.After(calls), 0
		a := must(oracle.Bound(ctx, relax.Query{Observe: func(*relax.Round) {
			if ctx.Ended() {
				late++
			}
		}}))
		if !a.Interrupted || late > 1 || ctx.Looks > calls+80 {
			t.Errorf("after %d calls: interrupted %v, %d more rounds and %d more calls", calls, a.Interrupted, late, ctx.Looks-calls)
		}
		signs := make([]int8, g.NumVertices())
		checkDual(t, g, signs, a.Bound, a.Dual())
		checkAdvice(t, signs, a, 0)
		if calls > span*3/5 && len(a.Dual().Inequalities) == 0 {
			t.Errorf("after %d calls: no tight bound was kept", calls)
		}
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(relax.Factored, relax.Newton, relax.Method(7), relax.Tight, relax.Basic, relax.Relaxation(-1), relax.FormAuto, relax.FormDense, relax.FormSparse)
	if want := "factored newton Method(7) tight basic Relaxation(-1) auto dense sparse"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The rough start of a large dense node takes long, and an interruption must find a bound before it ends.
func TestRoughStartCertifiesOnTheWay(t *testing.T) {
	oracle, cutoff := must(relax.New(generate(graphio.FamilyRandom, 620, 1), relax.Settings{})), 0.0
	bounds := map[float64]bool{}
	for looks, started := 1, false; !started; looks += 1 + looks/4 {
		a := must(oracle.Bound(polltest.After(looks), relax.Query{Cutoff: &cutoff, Observe: func(*relax.Round) { started = true }}))
		bounds[a.Bound] = true
	}
	if len(bounds) < 3 {
		t.Errorf("before the first round there are only the bounds %v", bounds)
	}
}
