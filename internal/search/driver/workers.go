package driver

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/remote"
	"github.com/maxcut/maxcut/internal/support/work"
)

// maxHelpers limits the idle workers that run heuristics during a root.
const maxHelpers = 8

// run returns when the search has ended and all its goroutines with it.
func (s *search) run() {
	if s.termination.ctx.Err() != nil {
		return
	}
	var group errgroup.Group
	spawn := func(f func() error) {
		group.Go(func() error { return s.termination.guard(f) })
	}
	if s.checkpointer.needed() {
		spawn(s.checkpointer.run)
	}
	bounding, shift := context.WithCancel(s.termination.ctx)
	defer shift()
	if s.options.mayShift() {
		spawn(func() error {
			s.watchGap(shift)
			return nil
		})
	}
	for id := range max(s.workers, 1) {
		spawn((&worker{search: s, id: id, bounding: bounding}).work)
	}
	if s.options.Remote != nil {
		spawn(s.coordinate)
	}
	if s.options.Offers != nil {
		spawn(s.takeOffers)
	}
	_ = group.Wait() // the termination has the first error
}

// takeOffers receives the caller's solutions until the search ends.
func (s *search) takeOffers() error {
	for {
		select {
		case <-s.termination.ctx.Done():
			return nil
		case offer, open := <-s.options.Offers:
			if !open {
				return nil
			}
			if offer.Values != nil {
				offer.Assignment = nil
			}
			bits, err := initialBits(s.trace.stated, offer.Assignment, offer.Values)
			if err == nil {
				bits, err = s.problem.admit(bits)
			}
			if err != nil {
				s.trace.warn(fmt.Errorf("an offer is passed over, since it would not do as a start: %w", err))
			} else if bits != nil {
				s.standing.adopt(bits)
			}
		}
	}
}

// apply is how the outcome of every node, local or remote, enters the tree.
func (s *search) apply(n *entry, out node.Outcome) {
	contracted, err := s.contract(n, out)
	if err != nil {
		s.termination.fail(err)
	}
	if !contracted {
		s.tree.replace(n, out, nil, nil)
	}
	s.standing.update(n.Pool)
	s.checkpointer.keepUp()
}

// worker is a local worker, and the node.Observer of its nodes.
type worker struct {
	*search
	id       int
	current  *entry
	bounding context.Context // ends with the search, or when that turns to the solution
}

func (w *worker) work() error {
	ctx, o := w.bounding, &w.options
	solver := &node.Solver{Worker: o.warm.around(w.engine().NewWorker(o.Seed)), Prove: w.checkpointer.journal != nil, Observer: w}
	if o.Statistics {
		solver.Counts = work.Counts{}
		defer w.addStatistics(solver.Counts)
	}
	if !o.noHeuristics {
		solver.Improver = improve.New(o.Seed, uint64(w.id))
		solver.Improver.Counts = solver.Counts
	}
	for i := w.openingDone.Add(1); i <= int64(len(w.opening)) && ctx.Err() == nil; i = w.openingDone.Add(1) {
		solver.Improver.Do(ctx, w.opening[i-1])
	}
	if w.workers == 0 && !o.Heuristic {
		if w.options.Remote == nil {
			w.searchWithoutBounds(solver.Improver)
		}
		return nil
	}
	for w.workers > 0 && ctx.Err() == nil {
		var idle context.Context
		w.current, idle = w.tree.take(false)
		if idle != nil {
			w.help(idle, solver.Improver)
			continue
		}
		out, err := solver.Process(ctx, w.current.Node)
		if err != nil {
			return err
		}
		w.apply(w.current, out)
	}
	w.improveUntilTheEnd(w.termination.ctx, solver.Improver)
	return nil
}

func (s *search) addStatistics(counts work.Counts) {
	s.statisticsLock.Lock()
	defer s.statisticsLock.Unlock()
	for name, n := range counts {
		s.statistics.Count(name, n)
	}
}

func (s *search) countPresolve(c components) {
	s.addStatistics(work.Counts{"presolve.steps": int64(len(c.reduction.Steps)), "presolve.components": int64(len(c.pools))})
}

// searchWithoutBounds runs the heuristics while they pay, when no engine fits in memory.
func (w *worker) searchWithoutBounds(improver *improve.Improver) {
	ctx := w.termination.ctx
	for _, p := range w.open {
		for run, ok := improve.SpareRun(p); ok && improver != nil && ctx.Err() == nil; run, ok = improve.SpareRun(p) {
			improver.Do(ctx, run)
		}
	}
	w.termination.stop(MemoryLimit)
}

// help runs a heuristic beside another worker's root, or else waits until idle ends.
func (w *worker) help(idle context.Context, improver *improve.Improver) {
	idle, wake := context.WithCancel(idle)
	defer wake()
	defer context.AfterFunc(w.bounding, wake)()
	if p := w.tree.rootInFlight(); p != nil && w.id <= maxHelpers && improver != nil {
		if run, ok := improve.SpareRun(p); ok {
			improver.Do(idle, run)
			return
		}
	}
	w.parked.Add(1)
	<-idle.Done()
	w.parked.Add(-1)
}

func (w *worker) Tighten(bound float64, records [][]byte) { w.tree.tighten(w.current, bound, records) }
func (w *worker) Tick()                                   { w.standing.update(w.current.Pool) }

// Idle shares the parked workers evenly among the others.
func (w *worker) Idle() int {
	parked := int(w.parked.Load())
	return parked / max(w.workers-parked, 1)
}

// coordinate runs the remote end. Local workers carry on if that fails.
func (s *search) coordinate() error {
	job := remote.Job{Engine: s.automatic(), Seed: s.options.Seed, Prove: s.checkpointer.journal != nil, Pools: s.open}
	err := s.options.Remote.Serve(s.termination.ctx, lender{s}, job, &s.cutChanged)
	switch {
	case s.termination.ctx.Err() != nil:
	case s.workers == 0 && err == nil:
		return errors.New("the remote workers are gone and there are no local ones")
	case s.workers == 0:
		return err
	case err != nil:
		s.trace.warn(fmt.Errorf("the search goes on without remote workers: %w", err))
	}
	return nil
}

// lender is the remote.Tree of a search.
type lender struct{ *search }

func (l lender) Lend() (node.Node, int64, func(node.Outcome), context.Context) {
	n, idle := l.tree.take(true)
	if idle != nil {
		return node.Node{}, 0, nil, idle
	}
	return n.Node, n.allowance, func(out node.Outcome) { l.apply(n, out) }, nil
}

func (l lender) Waiting() int { return l.tree.numWaiting() }

func (l lender) Guard(f func()) error {
	return l.termination.guard(func() error { f(); return nil })
}
