package driver

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/remote"
	"github.com/maxcut/maxcut/relax"
)

type serveFunc = func(context.Context, *remote.Coordinator) error

func solveRemotely(ctx context.Context, p *graphio.Problem, o Setup, alone bool, serve serveFunc) (Result, error) {
	o.Remote = &remote.End{Run: serve, Alone: alone}
	return Solve(ctx, p, o)
}

// unreliable is a remote end that loses, damages, repeats and mixes up messages.
func unreliable(t *testing.T, e engine.Engine, slice time.Duration) serveFunc {
	return func(ctx context.Context, c *remote.Coordinator) error {
		w := must(remote.NewWorker(c.Job()))
		if e != nil {
			w.Engine = e
		}
		for turn := 0; ; turn++ {
			id, task, err := c.Lease(ctx, slice)
			if err != nil {
				return err
			}
			result := must(w.Run(ctx, task, nil, 1<<20))
			if turn%3 == 1 {
				c.Release(id)
			} else {
				damaged := slices.Clone(result)
				damaged[len(damaged)/2]++
				if c.Complete(id, damaged) == nil || c.Complete(id, task) == nil {
					t.Error("a bad result is accepted")
				}
			}
			ours, _ := c.Incumbent()
			theirs, _ := w.Incumbent()
			if err := errors.Join(c.Complete(id, result), c.Complete(id, result), w.Offer(ours), c.Offer(theirs)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestRemoteWorkers(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	for _, slice := range []time.Duration{0, time.Hour} {
		for _, only := range []bool{true, false} {
			o := withFiles(t, o)
			o.NodeLimit = 6
			r := must(solveRemotely(t.Context(), p, o, only, unreliable(t, o.engine, slice)))
			wantBracket(t, r, NodeLimit, optimum)
			wantProof(t, p, o.Certificate, r)
			o.Resume, o.NodeLimit = o.Checkpoint, 0
			r = must(solveRemotely(t.Context(), p, o, only, unreliable(t, o.engine, slice)))
			checkResult(t, p, r)
			wantOptimum(t, r, optimum)
			wantProof(t, p, o.Certificate, r)
		}
	}
}

func TestLeasedNodeStaysOpen(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	before := must(checkpoint.Read(bytes.NewReader(must(os.ReadFile(o.Checkpoint))))).Tree
	o.CheckpointEvery = time.Millisecond
	lost := must(solveRemotely(ctx, p, o, true, func(ctx context.Context, c *remote.Coordinator) error {
		for c.Open() > 0 {
			if _, _, err := c.Lease(ctx, 0); err != nil {
				return err
			}
		}
		for range 3 { // the last checkpoint of these was begun after the leases
			for _ = os.Remove(o.Checkpoint); !exists(o.Checkpoint); {
				time.Sleep(time.Millisecond)
			}
		}
		now := must(checkpoint.Read(bytes.NewReader(must(os.ReadFile(o.Checkpoint))))).Tree
		if a, b := before.Components[0], now.Components[0]; len(a.Open) != len(b.Open) || a.Bound() != b.Bound() {
			t.Errorf("leasing turns %+v into %+v", a, b)
		}
		cancel()
		return nil
	}))
	wantBracket(t, lost, Interrupted, optimum)
	r := solve(t, p, o)
	wantOptimum(t, r, optimum)
	wantProof(t, p, o.Certificate, r)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestAFailedRemoteEndLosesNothing(t *testing.T) {
	p, o := bushy(1)
	optimum, full := solve(t, p, o).Value, errors.New("the store is full")
	o = withFiles(t, o)
	failed, warned := make(chan struct{}), false
	o.Warn = func(err error) { warned = errors.Is(err, full); close(failed) }
	local := o
	watch(&local, func(*graphio.Graph, []int8, float64) { <-failed })
	fail := func(context.Context, *remote.Coordinator) error { return full }
	wantOptimum(t, must(solveRemotely(t.Context(), p, local, false, fail)), optimum)
	if !warned {
		t.Error("the failure goes unreported")
	}
	r, err := solveRemotely(t.Context(), p, o, true, fail)
	wantBracket(t, r, Interrupted, optimum)
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	wantProof(t, p, o.Certificate, r)
}

func TestALimitKeepsTheBoundOfARemoteRoot(t *testing.T) {
	p := randomGraph(seeded(1), 80, 1, 0.5, unitWeights).Problem()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o, proved := withFiles(t, Setup{engine: using(relax.Tight)}), math.Inf(1)
	watch(&o, func(_ *graphio.Graph, _ []int8, bound float64) { proved = min(proved, bound); cancel() })
	r := must(solveRemotely(ctx, p, o, true, func(ctx context.Context, c *remote.Coordinator) error {
		w := must(remote.NewWorker(c.Job()))
		w.Engine = o.engine
		id, task, err := c.Lease(ctx, time.Hour)
		return errors.Join(err, c.Complete(id, must(w.Run(ctx, task, nil, 0))))
	}))
	if r.Status != Interrupted || r.Nodes != 0 || r.Bound != math.Floor(proved) {
		t.Errorf("%s after %d nodes with the bound %v, where the root had proved %v", r.Status, r.Nodes, r.Bound, proved)
	}
	wantProof(t, p, o.Certificate, r)
}
