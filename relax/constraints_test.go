package relax_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

func TestConstrainedBoundsAgreeWithEnumeration(t *testing.T) {
	const n = 12
	tighter, infeasible := 0, 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		p, err := generate(graphio.FamilyWeighted, n, seed).Problem().WithSideSize([]int{n / 2, 2, 3}[seed%3])
		if err == nil && seed%2 == 1 {
			row := graphio.Constraint{Relation: graphio.AtMost, Bound: float64(r.IntN(5))}
			for range n {
				u := r.IntN(n)
				row.Terms = append(row.Terms, graphio.Term{I: u, J: max(u, r.IntN(n)*int(seed>>1&1)), Value: float64(r.IntN(9) - 2)})
			}
			p, err = p.WithConstraints(row)
		}
		if err != nil {
			t.Fatal(err)
		}
		signs := randomSigns(r, n+1)
		signs[0], signs[n] = 1, 1
		best := math.Inf(-1)
		for side, weight := range bruteforce.Cuts(p.Graph(), signs) {
			if weight > best && p.Feasible(p.Assignment(side)) {
				best = weight
			}
		}
		form := []relax.Form{relax.FormDense, relax.FormSparse}[seed>>2&1]
		query := relax.Query{Signs: signs, Tolerance: 1e-3}
		a := must(must(relax.NewForProblem(p, relax.Settings{Form: form})).Bound(t.Context(), query))
		if !(a.Bound >= best) {
			t.Fatalf("seed %d: bound %v under %v", seed, a.Bound, best)
		}
		if math.IsInf(a.Bound, -1) {
			infeasible++
		} else if a.Bound < best+1 && must(must(relax.New(p.Graph(), relax.Settings{})).Bound(t.Context(), query)).Bound > best+2 {
			tighter++
		}
	}
	if tighter < 15 || infeasible == 0 {
		t.Errorf("the constraints closed the gap of only %d queries, and ruled out %d", tighter, infeasible)
	}
}
