package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/presolve"
	"github.com/maxcut/maxcut/relax"
)

// Solve searches for an optimum of p. Limits and cancellation are statuses, not
// errors. If only the certificate could not be written, the Result is valid
// beside the error; after any other error it is zero.
func Solve(ctx context.Context, p *graphio.Problem, o Options) (result Result, err error) {
	start := time.Now()
	if o, err = o.checked(p); err != nil {
		return Result{}, err
	}
	if err := checkPaths(o); err != nil {
		return Result{}, err
	}
	e, release := newEnding(ctx, o.TimeLimit)
	defer release()
	s := &search{options: o, ending: e}
	err = catch(func() error {
		defer s.keeper.close()
		if err := s.prepare(p, start); err != nil {
			return err
		}
		s.run()
		result, err = s.conclude()
		return err
	})
	return result, err
}

// search is one call of Solve.
type search struct {
	options Options
	rules   rules
	ending  *ending
	model   *model
	tree    *tree
	series  *series
	keeper  keeper

	open    []*part // those with nodes left when the run began
	workers int     // local ones that bound nodes

	opening     []chore
	openingDone atomic.Int64
	cutChanged  signal
}

// prepare sets the search up from the problem alone or from a checkpoint, and shows the first point.
func (s *search) prepare(p *graphio.Problem, start time.Time) (err error) {
	o := &s.options
	if s.model, err = newModel(p); err != nil {
		return err
	}
	saved := new(checkpoint)
	if o.Resume != "" {
		if saved, err = resume(o.Resume, s.model); err != nil {
			return err
		}
	}
	warning, err := s.keeper.open(s, saved)
	if err != nil {
		return err
	}
	s.rules = rules{relax.Settings{Method: o.Method, Seed: o.Seed}, s.keeper.journal != nil, o.probes}
	var records [][]byte
	if !saved.presolved {
		saved.tree, records = s.plant()
		if o.Resume != "" {
			s.model.suggest(saved.history.assignment)
		}
	}
	if o.Initial != nil {
		s.model.suggest(o.Initial)
	}
	s.tree = newTree(s.ending, s.model.parts, saved.tree, o.NodeLimit, s.plan(saved.tree))
	s.tree.keep(records)
	s.series = &series{
		options: o, ending: s.ending, model: s.model, tree: s.tree,
		tolerance: newTolerance(s.model, s.open), start: start,
	}
	s.series.begin(saved.history, o.Initial)
	s.series.warn(warning)
	return nil
}

// plant presolves, enumerates the tiny parts and gives each of the others a root.
func (s *search) plant() (state treeState, records [][]byte) {
	if s.options.NoPresolve {
		s.model.split(presolve.Identity(s.model.scaled))
	} else {
		s.model.split(presolve.Reduce(s.ending.ctx, s.model.scaled))
	}
	solver := newSolver(s.rules, 0, func(*part) {})
	state.parts = make([]partState, len(s.model.parts))
	state.nodes = 1 // if nothing is left to search, all this was the root
	for i, p := range s.model.parts {
		root := &node{subtree: subtree{bound: p.trivialBound()}, part: p}
		switch {
		case root.prunable():
		case s.rules.probes.enumerable(p.graph, 0) && s.ending.ctx.Err() == nil:
			out := solver.exhaust(root)
			state.parts[i].closed = out.closed
			records = append(records, out.records...)
		default:
			state.parts[i].open = []subtree{root.subtree}
			state.nodes = 0
		}
		state.parts[i].side = p.best.Load().side
	}
	return state, records
}

// plan decides on the opening heuristics, the number of workers and the tree's memory.
func (s *search) plan(state treeState) (memory ledger) {
	var (
		unbranched []*part
		workspace  int64
	)
	for i, p := range s.model.parts {
		open := state.parts[i].open
		if len(open) == 0 {
			continue
		}
		s.open = append(s.open, p)
		workspace = max(workspace, workspaceBytes(p.graph, s.options.Method))
		if len(open[0].path) == 0 {
			unbranched = append(unbranched, p)
		}
	}
	s.opening = openingChores(unbranched)
	wanted := s.options.Workers
	if s.options.CoordinateOnly {
		wanted = 0
	}
	fixed := s.model.bytes()
	if s.rules.prove {
		fixed += stallBytes + syncBytes
	}
	s.workers, memory = planMemory(s.options.MemoryLimit, fixed, workspace, wanted)
	memory.budget = cmp.Or(s.options.probes.treeBytes, memory.budget)
	return memory
}

// run returns when the search has ended and all its goroutines with it.
func (s *search) run() {
	if s.ending.ctx.Err() != nil {
		return
	}
	var group errgroup.Group
	spawn := func(f func() error) {
		group.Go(func() error { return s.ending.guard(f) })
	}
	if s.keeper.needed() {
		spawn(s.keeper.run)
	}
	for id := range max(s.workers, 1) {
		spawn(func() error { return s.work(id) })
	}
	if s.options.Remote != nil {
		spawn(s.coordinate)
	}
	_ = group.Wait() // the ending has the first error
}

// work is the loop of one local worker.
func (s *search) work(id int) error {
	ctx := s.ending.ctx
	solver := newSolver(s.rules, uint64(id), s.improved)
	solver.rootRound = func(root *node, bound float64, records [][]byte) {
		s.tree.tighten(root, bound, records)
		s.series.update(root.part)
	}
	for i := s.openingDone.Add(1); i <= int64(len(s.opening)) && ctx.Err() == nil; i = s.openingDone.Add(1) {
		solver.run(ctx, s.opening[i-1])
	}
	if s.workers == 0 {
		s.cannotWork()
		return nil
	}
	for ctx.Err() == nil {
		k, idle := s.tree.take(false)
		if idle != nil {
			s.help(idle, id, solver)
			continue
		}
		out, err := solver.process(ctx, k.node)
		if err != nil {
			return err
		}
		s.tree.settle(k, out)
		s.series.update(k.node.part)
		s.keeper.keepUp()
	}
	return nil
}

// help runs a heuristic beside another worker's root, or else waits until idle ends.
func (s *search) help(idle context.Context, id int, solver *solver) {
	if p := s.tree.rootInFlight(); p != nil && id <= maxHelpers && !solver.off {
		if c, ok := p.effort.help(p); ok {
			solver.run(idle, c)
			return
		}
	}
	<-idle.Done()
}

// cannotWork ends a search that has neither room for a worker nor remote ones.
func (s *search) cannotWork() {
	if s.options.Remote == nil && s.ending.ctx.Err() == nil {
		s.ending.stop(MemoryLimit)
	}
}

// improved is told of each better cut of a part.
func (s *search) improved(p *part) {
	s.tree.reconsider(p)
	s.series.update(p)
	s.cutChanged.raise()
}

// lastResort gives a cut to the parts that the search ended too soon for. It takes one pass over each.
func (s *search) lastResort() {
	for _, p := range s.open {
		if !s.rules.probes.noHeuristics && p.best.Load().weight == 0 && p.offer(greedyCut(p.graph)) {
			s.tree.reconsider(p)
		}
	}
}

// conclude shows the last point, writes the files and gives the verdict.
func (s *search) conclude() (Result, error) {
	if err := s.ending.failure(); err != nil {
		s.keeper.checkpoint()
		return Result{}, err
	}
	s.lastResort()
	last := s.series.finish()
	status := s.ending.status()
	switch {
	case last.Open > 0:
	case s.model.exact() || last.Gap <= inexactGap:
		status = Optimal
	default:
		status = GapLimit
		s.series.warn(fmt.Errorf("the search is complete but leaves a relative gap of %.3g: "+
			"the weights are too large beside the optimum for float64 to resolve it", last.Gap))
	}
	if status == MemoryLimit && s.workers == 0 && !s.options.CoordinateOnly {
		s.series.warn(errors.New("the memory limit leaves no room to bound a node of this problem"))
	}
	s.keeper.checkpoint()
	if err := s.ending.failure(); err != nil {
		return Result{}, err
	}
	shown := s.series.history()
	return Result{
		Status: status, Exact: s.model.exact(),
		Value: last.Value, Bound: last.Bound, Gap: last.Gap, Assignment: shown.assignment,
		Nodes: last.Nodes, Elapsed: last.Elapsed, Trace: shown.points,
	}, s.keeper.certificate(shown.assignment)
}
