package driver

import (
	"context"
	"strings"
	"testing"
)

// Only a search that lists nothing moves conflicts into the weights, so the checkpoints of the two differ in shape.
func TestCheckpointWithConflictsBelongsToItsRequest(t *testing.T) {
	p, want := constrainedCase(4, 15)
	for _, count := range []bool{false, true} {
		o := withFiles(t, Setup{Options: Options{Workers: 1, Count: count, NodeLimit: 1}, noHeuristics: true})
		o.Certificate = ""
		solve(t, p, o)
		_, err := Solve(t.Context(), p, Setup{Options: Options{Resume: o.Checkpoint, Count: !count}})
		if err == nil || !strings.Contains(err.Error(), "another list or count") {
			t.Errorf("written with Count %v: got %v", count, err)
		}
	}

	// One that was stopped during presolve suits any request.
	stopped, stop := context.WithCancel(t.Context())
	stop()
	o := withFiles(t, Setup{Options: Options{Workers: 1}})
	o.Certificate = ""
	must(Solve(stopped, p, o))
	wantConstrainedOptimum(t, p, solve(t, p, Setup{Options: Options{Resume: o.Checkpoint, Count: true}}), want)
}
