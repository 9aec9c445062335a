package driver

import (
	"errors"
	"testing"
	"time"

	"github.com/maxcut/maxcut/internal/model/presolve"
)

func TestAHeuristicSearchEndsAtItsLimitWithAValidBound(t *testing.T) {
	p := randomGraph(seeded(1), 500, 1, 0.1, unitWeights).Problem()
	if _, err := Solve(t.Context(), p, Setup{Options: Options{Heuristic: true}}); !errors.Is(err, ErrInput) {
		t.Errorf("without a limit: %v", err)
	}
	r := solve(t, p, Setup{Options: Options{Heuristic: true, TimeLimit: 300 * time.Millisecond, Workers: 2}})
	if r.Status != TimeLimit || r.Bound <= r.Value {
		t.Errorf("%v from %v to %v", r.Status, r.Value, r.Bound)
	}
}

func TestAProofIsOutOfReachIfAWideGapStandsStill(t *testing.T) {
	const target = 1000
	s := &search{options: Setup{Options: Options{Heuristic: true}}}
	s.problem.reduction = &presolve.Reduction{}
	for _, c := range []struct {
		before, now sums
		want        bool
	}{
		{sums{value: target, bound: 1.1 * target}, sums{value: target, bound: 1.09 * target}, true},
		{sums{value: target, bound: 1.1 * target}, sums{value: target, bound: 1.05 * target}, false},
		{sums{value: target, bound: target + 2}, sums{value: target, bound: target + 2}, false},
	} {
		if got := s.outOfReach(c.before, c.now); got != c.want {
			t.Errorf("from %v to %v: %v", c.before, c.now, got)
		}
	}
}
