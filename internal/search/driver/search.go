package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/search/remote"
	"github.com/maxcut/maxcut/internal/support/work"
)

// tinyOrder is the size up to which a component is solved as soon as presolve leaves it.
const tinyOrder = 13

// search is one call of Solve.
type search struct {
	options      Setup
	termination  *termination
	problem      decomposition
	restored     []*contraction // from a checkpoint
	discards     bool           // some of the checkpoint's work is of no use to this run
	numbering    sync.Mutex     // held while new components take their numbers
	tree         *tree
	standing     standing
	trace        trace
	checkpointer checkpointer

	open        []*primal.Pool // those with nodes left when the run began
	workers     int            // local ones that bound nodes
	engineBytes int64          // what each may use, once that is planned
	parked      atomic.Int64   // those that wait for a node
	listed      atomic.Int64   // the bytes in the lists of all pools

	statistics     work.Counts // nil unless they are wanted
	statisticsLock sync.Mutex

	opening     []improve.Run
	openingDone atomic.Int64
	cutChanged  remote.Signal
}

func (s *search) automatic() auto.Engine {
	return auto.Engine{Choice: s.options.Engine, Method: s.options.Method, MaxBytes: s.engineBytes}
}

func (s *search) engine() engine.Engine {
	return cmp.Or[engine.Engine](s.options.engine, s.automatic())
}

// foresee returns the memory of one worker's engine, and whether that needs no opening heuristics.
func (s *search) foresee(c *model.Component, room int64) (bytes int64, quick bool) {
	if s.options.engine != nil {
		return s.options.engine.Bytes(c), false
	}
	e := s.automatic()
	e.MaxBytes = max(room, 1)
	return e.Foresee(s.termination.ctx, c)
}

// prepare sets the search up from the problem alone or from a checkpoint, and shows the first point.
func (s *search) prepare(p *graphio.Problem, start time.Time) (err error) {
	o := &s.options
	s.trace.options, s.trace.termination, s.trace.start = &o.Options, s.termination, start
	if o.Statistics {
		s.statistics = work.Counts{}
	}
	if err := s.checkListing(p); err != nil {
		return inputError{err}
	}
	if err := checkRoom(p.Graph(), !o.NoPresolve, o.MemoryLimit); err != nil {
		return inputError{err}
	}
	if err := s.scale(model.Scale(p, o.goal())); err != nil {
		return err
	}
	o.Initial, err = s.problem.admit(o.Initial)
	if err != nil {
		return err
	}
	if err := s.checkpointer.lock(s); err != nil {
		return err
	}
	saved, err := s.resume()
	if err != nil {
		return err
	}
	if err := s.checkpointer.open(saved); err != nil {
		return err
	}
	var records [][]byte
	if !saved.Presolved {
		s.decompose()
		s.restored = nil
		saved.Tree = checkpoint.Tree{}
		saved.Tree.Components, records, err = s.plant(s.problem.pools)
		if err != nil {
			return err
		}
		if saved.Tree.Finished() {
			saved.Tree.Nodes = 1 // all this was the root
		}
		s.problem.suggest(s.termination.ctx, saved.History.Assignment)
	}
	s.countPresolve(s.problem.components)
	s.notePenalties()
	s.problem.suggest(s.termination.ctx, o.Initial)
	o.warm.begin(s.termination.ctx, &s.problem)
	s.standing.search = s
	if !o.lists() {
		s.standing.tolerance = newTolerance(&s.problem, o.Tolerance)
	}
	pools := slices.Clip(s.problem.pools)
	for _, c := range s.restored {
		c.project(s.termination.ctx, c.quotient.Project(pools[c.Component].Best().Side))
		s.standing.tolerance.inherit(c)
		pools = append(pools, c.pools...)
	}
	s.tree = newTree(s.termination, s.problem.pools, s.restored, saved.Tree, o.NodeLimit, s.plan(pools, saved.Tree))
	s.tree.keep(records)
	s.tree.floor, s.standing.target = s.thresholds()
	s.tree.rootsOnly = o.rootsOnly
	for _, pool := range s.open {
		pool.Improved = s.improved
	}
	s.trace.replay(saved.History)
	s.standing.begin(saved.History.Assignment, o.Initial)
	return nil
}

// scale takes the problem in integers, unless there is an error.
func (s *search) scale(scaled *model.Scaled, err error) error {
	if err != nil {
		return err
	}
	s.problem.Scaled = scaled
	if !s.options.lists() { // a list would fill with solutions that pay the penalties
		scaled.PenaliseConflicts(s.unlessFiles(s.options.Resume, s.options.Checkpoint), s.options.penalisesAll)
	}
	return nil
}

// unlessFiles returns the context of a step that the files, if any is named or a certificate is wanted, cannot do without.
func (s *search) unlessFiles(paths ...string) context.Context {
	if cmp.Or(paths...) != "" || s.options.certifies() {
		return context.WithoutCancel(s.termination.ctx)
	}
	return s.termination.ctx
}

func (s *search) presolve(g *graphio.Graph) *presolve.Reduction {
	if s.options.NoPresolve {
		return presolve.Identity(g)
	}
	if s.options.lists() { // every other rule keeps only some of the optima
		return presolve.Components(s.termination.ctx, g)
	}
	return presolve.Reduce(s.termination.ctx, g)
}

// plant solves the tiny components and gives each of the others a root.
func (s *search) plant(pools []*primal.Pool) (states []checkpoint.Component, records [][]byte, err error) {
	ctx := s.termination.ctx
	solver := node.Solver{Worker: s.engine().NewWorker(s.options.Seed), Prove: s.checkpointer.journal != nil}
	if s.options.Statistics {
		solver.Counts = work.Counts{}
		defer s.addStatistics(solver.Counts)
	}
	for _, p := range pools {
		s.want(p)
		root := node.Node{Subtree: node.Subtree{Bound: p.TrivialBound()}, Pool: p}
		out := node.Untouched(root)
		if root.Prunable() || p.Order() <= tinyOrder && ctx.Err() == nil {
			out, err = solver.Process(ctx, root)
			if err != nil {
				return nil, nil, err
			}
		}
		c := checkpoint.Component{Closed: out.Closed, Count: out.Count}
		for _, n := range out.Open {
			c.Open = append(c.Open, n.Subtree)
		}
		states, records = append(states, c), append(records, out.Records...)
	}
	return states, records, nil
}

// plan decides on the opening heuristics, the number of workers and the tree's memory.
func (s *search) plan(pools []*primal.Pool, state checkpoint.Tree) (memory memoryBudget) {
	var (
		unbranched []*primal.Pool
		workspace  int64
	)
	fixed := s.problem.bytes()
	if s.checkpointer.journal != nil {
		fixed += stallBytes + checkpoint.SyncBytes
	}
	room := roomBytes(s.options.MemoryLimit, fixed)
	for i, p := range pools {
		open := state.Components[i].Open
		if len(open) == 0 {
			continue
		}
		s.open = append(s.open, p)
		lists := listBytes(p.Order(), p.Graph.NumEdges())
		bytes, quick := s.foresee(p.Component, room-lists)
		workspace = max(workspace, lists+bytes)
		if open[0].IsRoot() && !quick {
			unbranched = append(unbranched, p)
		}
	}
	s.opening = improve.OpeningRuns(unbranched)
	wanted := s.options.Workers
	if s.options.Remote != nil && s.options.Remote.Alone {
		wanted = 0
	}
	s.workers, memory = planMemory(s.options.MemoryLimit, fixed, workspace, wanted)
	// Engines that come later may use what the tree can spare.
	spare := max(memory.limit-treeBytes, 0) / 2
	s.engineBytes, memory.limit = workspace+spare/int64(max(s.workers, 1)), memory.limit-spare
	return memory
}

// improved is told of each better cut of a component.
func (s *search) improved(p *primal.Pool) {
	s.tree.reconsider(p)
	if c := s.tree.contractionOf(p); c != nil {
		c.project(s.termination.ctx, c.quotient.Project(p.Best().Side))
	}
	s.standing.update(p)
	s.cutChanged.Raise()
}

// lastResort gives a cut to the components that the search ended too soon for. It takes one pass over each.
func (s *search) lastResort() {
	for _, p := range s.open {
		p.Improved = nil
		if !s.options.noHeuristics && p.Best().Weight <= 0 && p.Offer(improve.GreedyCut(p.Graph)) {
			s.tree.reconsider(p)
		}
	}
}

// conclude shows the last point, writes the files and gives the verdict.
func (s *search) conclude() (Result, error) {
	s.lastResort()
	last, optimal := s.standing.finish()
	status, coarse := s.termination.status(), false
	switch settled := s.options.settled(s.problem.Problem, last.Value, last.Bound); {
	case last.Bound == s.problem.Worst():
		status = Infeasible
	case settled != 0:
		status = settled
	case last.Open > 0 && status != Optimal:
	case optimal:
		status = Optimal
	case s.problem.Exact():
		s.termination.fail(fmt.Errorf("%w, or the best cut falls short of a finished search", errUnsound))
	default:
		status, coarse = GapLimit, true
	}
	if status == MemoryLimit && s.workers == 0 && s.options.Remote == nil {
		s.trace.warn(errors.New("there is not enough memory to bound a node of this problem"))
	}
	r := Result{
		Status: status, Exact: s.problem.Exact(), Assignment: s.standing.best(),
		Value: last.Value, Bound: last.Bound, Gap: last.Gap,
		Nodes: last.Nodes, Elapsed: last.Elapsed, Trace: slices.Clip(s.trace.points), Statistics: s.statistics,
	}
	if r.Assignment != nil && !s.problem.Problem.Feasible(r.Assignment) {
		return Result{}, errors.New("the best solution misses a constraint by less than the search can resolve; round the constraint's numbers to fewer digits")
	}
	if err := s.termination.failure(); errors.Is(err, errUnsound) {
		r.Status, r.Bound = Interrupted, s.problem.Bound(model.NewComponent(s.problem.Graph).TrivialBound())
		r.Gap = model.RelativeGap(r.Value, r.Bound)
		return r, err
	}
	err := errors.Join(s.checkpointer.save(), s.checkpointer.certify(r.Assignment), s.termination.failure())
	s.list(&r, last.Open == 0 || s.standing.infeasible || status == Cutoff)
	s.options.warm.end(r.Assignment)
	if len(r.Solutions) > 0 && s.problem.Better(r.Solutions[0].Assignment, r.Assignment) { // rounding put it behind
		last = s.standing.revise(r.Solutions[0].Assignment)
		r.Assignment, r.Value, r.Bound, r.Gap, r.Trace = s.standing.best(), last.Value, last.Bound, last.Gap, slices.Clip(s.trace.points)
	}
	if coarse {
		s.trace.warn(fmt.Errorf("the search is complete but leaves a gap of %.3g: "+
			"the coefficients had to be rounded too coarsely for the tolerance", math.Abs(r.Bound-r.Value)))
	}
	return r, err
}
