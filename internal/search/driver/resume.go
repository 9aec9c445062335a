package driver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/problem/substitution"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/codec"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// resume reads the checkpoint to go on from, and splits the problem as it was split then.
func (s *search) resume() (*checkpoint.Snapshot, error) {
	path := s.options.Resume
	if path == "" {
		return new(checkpoint.Snapshot), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, inputErrorf("cannot resume: %w", err)
	}
	defer file.Close()
	saved, err := checkpoint.Read(file)
	if err == nil {
		err = s.restore(saved)
	}
	if err != nil {
		return nil, inputErrorf("cannot resume from %s: %w", path, err)
	}
	return saved, nil
}

// restore checks that a snapshot can be a state of this search, and takes its cuts.
func (s *search) restore(saved *checkpoint.Snapshot) error {
	d := &s.problem
	if saved.Presolved && d.DenseConflicts && !strings.HasSuffix(saved.Unit, model.DenseConflictsMark) {
		s.options.penalisesAll = true
		if err := s.scale(d.Scaled, nil); err != nil {
			return err
		}
	}
	solved := len(saved.History.Assignment) > 0 || len(d.Rows) == 0
	switch {
	case saved.Fingerprint != s.checkpointer.fingerprint():
		return errors.New("it was written for another problem: the weights, the order of the vertices, the sense, the offset, the constraints or their feasibility tolerance differ")
	case saved.Presolved && saved.Wanted != s.options.wanted(): // which decides what shape the rest has
		return errors.New("it was written for another list or count of solutions, and needs the same request")
	case solved && len(saved.History.Assignment) != d.Problem.NumVariables():
		return checkpoint.Malformed(errors.New("its best solution has the wrong size"))
	case solved && !d.Feasible(saved.History.Assignment), len(saved.Steps) > 0 && (len(d.Rows) > 0) != (saved.Steps[0] == substitution.Mark):
		return checkpoint.Malformed(errors.New("it does not heed the constraints"))
	}
	underCutoff, err := s.restoreCutoff(saved)
	if err != nil {
		return err
	}
	if saved.Presolved && saved.Unit != d.Scaling() && !d.Exact() && !s.options.lists() {
		if err := s.scale(model.ScaleEdges(d.Problem)); err != nil {
			return err
		}
	}
	if saved.Presolved && saved.Unit != d.Scaling() {
		if err := s.scale(model.Scale(d.Problem, s.options.goal())); err != nil {
			return err
		}
		s.trace.warn(errors.New("the checkpoint's bounds are for weights that were rounded another way, so the search starts again from its best solution"))
		saved.Presolved, saved.History.Points, s.discards = false, nil, true
	}
	if !saved.Presolved {
		if saved.Wanted != s.options.wanted() {
			saved.History.Points = nil // their bounds are those of another presolve
		}
		return nil
	}
	ctx := s.unlessFiles(s.options.Checkpoint)
	if err := s.replay(ctx, saved); err != nil && errors.Is(err, ctx.Err()) {
		s.trace.warn(errors.New("the search ended before the checkpoint was replayed, so the result has its solution but not its bound"))
		saved.Presolved, saved.History.Points = false, nil
		return nil
	} else if err != nil {
		return checkpoint.Malformed(err)
	}
	s.findPenalties()
	if !underCutoff {
		s.reopen(saved)
	}
	return nil
}

// replay rebuilds the components of a snapshot.
func (s *search) replay(ctx context.Context, saved *checkpoint.Snapshot) error {
	d := &s.problem
	steps, substituted := bytes.CutPrefix(saved.Steps, []byte{substitution.Mark})
	if err := d.separate(ctx, substituted); err != nil {
		return err
	}
	reduction, err := replaySteps(ctx, d.free, steps)
	if err != nil {
		return err
	}
	d.split(reduction)
	pools := slices.Clip(d.pools)
	states, contracted := saved.Tree.Components, map[int]float64{}
	for _, stored := range saved.Tree.Contractions {
		i := stored.Component
		if _, twice := contracted[i]; twice || i >= min(len(pools), len(states)) || len(states[i].Open) > 0 ||
			pools[i].Order() <= tinyOrder || len(pools[i].Rows) > 0 || codec.CheckMerges(stored.Merges, pools[i].Order()) != nil {
			return errors.New("it has an impossible contraction")
		}
		c := &contraction{Contraction: stored, quotient: pools[i].Contract(stored.Merges)}
		reduction, err := replaySteps(ctx, c.quotient.Graph, stored.Steps)
		if err != nil {
			return err
		}
		c.components = newComponents(reduction, len(pools))
		pools = append(pools, c.pools...)
		s.restored, contracted[i] = append(s.restored, c), stored.Bound
	}
	if len(states) != len(pools) {
		return fmt.Errorf("it has %d components where its presolve leaves %d", len(states), len(pools))
	}
	for i, state := range states {
		if bound, ok := contracted[i]; ok {
			state.Open = []node.Subtree{{Bound: bound}}
		}
		if err := state.Check(pools[i].Component); err != nil {
			return err
		}
		s.want(pools[i])
		for _, side := range append(state.List, state.Side) {
			pools[i].Offer(side)
		}
	}
	return nil
}

func replaySteps(ctx context.Context, g *graphio.Graph, encoded []byte) (*presolve.Reduction, error) {
	steps, err := presolve.DecodeSteps(encoded)
	if err != nil {
		return nil, err
	}
	return presolve.Replay(ctx, g, steps)
}

// reopen gives a new root to the components whose nodes an earlier run closed
// at a looser tolerance than this one's.
func (s *search) reopen(saved *checkpoint.Snapshot) {
	d, states := &s.problem, saved.Tree.Components
	excess := make([]float64, len(states)) // what the closed nodes leave unproved
	measure := func(pools []*primal.Pool) (total float64) {
		for _, p := range pools {
			excess[p.Index] = max(excess[p.Index], states[p.Index].Closed-p.Best().Weight)
			total += excess[p.Index]
		}
		return total
	}
	for _, c := range slices.Backward(s.restored) {
		excess[c.Component] = measure(c.pools)
	}
	gap, value := measure(d.pools), d.Worst()
	if len(saved.History.Assignment) == d.Problem.NumVariables() {
		value = d.Problem.Value(saved.History.Assignment)
	}
	if gap <= d.Slack(value, value, s.options.Tolerance)/model.SlackShare {
		return
	}
	for _, c := range s.restored {
		states[c.Component].Closed, excess[c.Component] = c.Bound, 1
	}
	for i, p := range d.pools {
		if excess[i] > 0 {
			states[i].Closed, states[i].Open = p.LeastBound(), []node.Subtree{{Bound: states[i].Bound()}}
		}
	}
	s.restored, s.discards = nil, true
	d.suggest(s.termination.ctx, saved.History.Assignment)
	s.trace.warn(fmt.Errorf("the checkpoint's closed nodes leave a gap of %.3g, which is over this run's tolerance, so they are searched again", gap*d.Step()))
}
