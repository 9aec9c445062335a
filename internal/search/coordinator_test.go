package search

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"
)

type remoteFunc func(context.Context, *Coordinator) error

func (f remoteFunc) Run(ctx context.Context, c *Coordinator) error { return f(ctx, c) }

// unreliable is a remote end that loses, damages, repeats and mixes up messages.
func unreliable(t *testing.T, p probes, slice time.Duration) Remote {
	return remoteFunc(func(ctx context.Context, c *Coordinator) error {
		w := must(NewWorker(c.Job()))
		w.job.rules.probes = p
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
	})
}

func TestRemoteWorkers(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	for _, slice := range []time.Duration{0, time.Hour} {
		for _, only := range []bool{true, false} {
			o := withFiles(t, o)
			o.Remote, o.CoordinateOnly, o.NodeLimit = unreliable(t, o.probes, slice), only, 6
			r := solve(t, p, o)
			wantBracket(t, r, NodeLimit, optimum)
			wantProof(t, p, o.Certificate, r)
			o.Resume, o.NodeLimit = o.Checkpoint, 0
			r = solve(t, p, o)
			wantOptimum(t, r, optimum)
			wantProof(t, p, o.Certificate, r)
		}
	}
}

func TestLeasedNodeStaysOpen(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	lossy := o
	lossy.CoordinateOnly, lossy.Remote = true, remoteFunc(func(ctx context.Context, c *Coordinator) error {
		before := c.search.tree.tally()
		for c.Open() > 0 {
			if _, _, err := c.Lease(ctx, 0); err != nil {
				return err
			}
		}
		state, _ := c.search.tree.snapshot()
		if now := c.search.tree.tally(); now != before || int64(len(state.parts[0].open)) != before.open {
			t.Errorf("leasing turns %+v into %+v, with %d nodes in a checkpoint", before, now, len(state.parts[0].open))
		}
		cancel()
		return nil
	})
	wantBracket(t, must(Solve(ctx, p, lossy)), Interrupted, optimum)
	r := solve(t, p, o)
	wantOptimum(t, r, optimum)
	wantProof(t, p, o.Certificate, r)
}
