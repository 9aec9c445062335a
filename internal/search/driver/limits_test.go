package driver

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/relax"
)

func TestNodeLimit(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	for _, o.Workers = range []int{1, 4} {
		for _, o.NodeLimit = range []int64{1, 2, 7} {
			r := solve(t, p, o)
			wantBracket(t, r, NodeLimit, optimum)
			if r.Nodes != o.NodeLimit {
				t.Errorf("%d workers bounded %d nodes under a limit of %d", o.Workers, r.Nodes, o.NodeLimit)
			}
		}
	}
}

func TestGapLimit(t *testing.T) {
	p, o := bushy(1)
	full := solve(t, p, o)
	o.Gap = 0.04
	r := solve(t, p, o)
	wantBracket(t, r, GapLimit, full.Value)
	if r.Gap > o.Gap || r.Nodes >= full.Nodes {
		t.Errorf("a gap of %v after %d of %d nodes", r.Gap, r.Nodes, full.Nodes)
	}
}

// No search of this graph ends but by its limit, in whatever phase that falls.
func TestTimeLimit(t *testing.T) {
	p := randomGraph(seeded(1), 450, 1, 0.05, unitWeights).Problem()
	certificate := filepath.Join(t.TempDir(), "proof")
	for _, limit := range []time.Duration{1, time.Millisecond, 200 * time.Millisecond} {
		r := solve(t, p, Setup{Options: Options{Workers: 2, TimeLimit: limit, Certificate: certificate}})
		if r.Status != TimeLimit {
			t.Errorf("a limit of %v gives %s", limit, r.Status)
		}
		wantProof(t, p, certificate, r)
		// Half of the edges can always be cut, however little time there is.
		if 2*r.Value < float64(p.NumTerms()) {
			t.Errorf("a limit of %v gives a cut of only %v of %d edges", limit, r.Value, p.NumTerms())
		}
	}
}

func TestCancelAtEveryPoint(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	o.Workers, o.Certificate = 2, filepath.Join(t.TempDir(), "proof")
	for after := range 4 {
		ctx, cancel := context.WithCancel(t.Context())
		points := 0
		o.Progress = func(Progress) {
			points++
			if points >= after {
				cancel()
			}
		}
		if after == 0 {
			cancel()
		}
		r := must(Solve(ctx, p, o))
		cancel()
		checkResult(t, p, r)
		wantBracket(t, r, Interrupted, optimum)
		wantProof(t, p, o.Certificate, r)
	}
}

func TestTrace(t *testing.T) {
	p := randomGraph(seeded(1), 150, 1, 0.5, unitWeights).Problem()
	var shown []Progress
	r := solve(t, p, Setup{Options: Options{Workers: 1, NodeLimit: 1, Progress: func(p Progress) { shown = append(shown, p) }}})
	if !slices.Equal(shown, r.Trace) {
		t.Error("the callback and the result have different traces")
	}
	if !slices.ContainsFunc(shown, func(p Progress) bool { return p.Nodes == 0 && p.Bound < shown[0].Bound }) {
		t.Errorf("the bound does not fall during the root: %v", shown)
	}
}

func TestTraceIsThinned(t *testing.T) {
	last, points := Progress{Bound: 1e9, Nodes: 1}, 0
	for now := last; now.Elapsed < time.Hour; {
		now.Elapsed, now.Bound, now.Nodes = now.Elapsed+3*time.Millisecond, now.Bound-1, now.Nodes+1
		if due(last, now) {
			last, points = now, points+1
		}
	}
	if points < 100 || points > 1000 {
		t.Errorf("an hour has %d points", points)
	}
	better := last
	better.Value++
	if !due(last, better) {
		t.Error("a better cut has no point")
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	o.Workers, o.Checkpoint = 3, filepath.Join(t.TempDir(), "c")
	inWorker, inCallback := o, o
	watch(&inWorker, func(_ *graphio.Graph, signs []int8, _ float64) {
		if slices.Contains(signs, -1) {
			panic("boom")
		}
	})
	inCallback.Progress = func(Progress) { panic("boom") }
	for _, failing := range []Setup{inWorker, inCallback} {
		r, err := Solve(t.Context(), p, failing)
		if err == nil || !strings.Contains(err.Error(), "boom") {
			t.Fatalf("got %q and %v", r.Status, err)
		}
		wantBracket(t, r, Interrupted, optimum)
		o.Resume = o.Checkpoint // which has the node that failed
		wantOptimum(t, solve(t, p, o), optimum)
	}
}

func TestInitialIsKept(t *testing.T) {
	p, o := bushy(1)
	best := solve(t, p, o)
	r := solve(t, p, Setup{Options: Options{Initial: best.Assignment, TimeLimit: 1}})
	if r.Trace[0].Value != best.Value {
		t.Errorf("the search starts at %v, not %v", r.Trace[0].Value, best.Value)
	}
}

func TestBadOptions(t *testing.T) {
	p, _ := bushy(1)
	dir := t.TempDir()
	file, nowhere := filepath.Join(dir, "c"), filepath.Join(dir, "missing", "c")
	for i, o := range []Setup{
		{Options: Options{Workers: -1}},
		{Options: Options{TimeLimit: -1}},
		{Options: Options{NodeLimit: -1}},
		{Options: Options{MemoryLimit: -1}},
		{Options: Options{CheckpointEvery: -1}},
		{Options: Options{Gap: -1}},
		{Options: Options{Gap: math.NaN()}},
		{Options: Options{Method: relax.Newton + 1}},
		{Options: Options{Initial: []bool{true}}},
		{Options: Options{Tolerance: 1}},
		{Options: Options{Tolerance: math.NaN()}},
		{Options: Options{Checkpoint: nowhere}},
		{Options: Options{Certificate: nowhere}},
		{Options: Options{Resume: nowhere}},
		{Options: Options{Checkpoint: dir}},
		{Options: Options{Resume: dir}},
		{Options: Options{Checkpoint: file, Certificate: file}},
		{Options: Options{Checkpoint: file, Certificate: file + ".journal"}},
	} {
		o.Progress = func(Progress) { t.Errorf("case %d: the search started", i) }
		if _, err := Solve(t.Context(), p, o); !errors.Is(err, ErrInput) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}
