package driver

import "testing"

func TestBoundFindsTheCutWithAnyNumberOfWorkers(t *testing.T) {
	p := randomGraph(seeded(1), 50, 1, 0.5, integerWeights).Problem()
	want := solve(t, p, Setup{Options: Options{Workers: 1}}).Value
	for _, workers := range []int{1, 3, 100} {
		r := must(Bound(t.Context(), p, BoundOptions{Workers: workers}))
		if r.Status != Bounded || r.Value != want || p.Value(r.Assignment) != want || r.Bound < want {
			t.Errorf("%d workers: %v at %v with the bound %v, want %v", workers, r.Status, r.Value, r.Bound, want)
		}
	}
}
