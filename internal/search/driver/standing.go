package driver

import (
	"math"
	"slices"
	"sync"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// leastNodePasses is the least work that a node is taken to cost, in passes over its component.
const leastNodePasses = 16

// standing follows a tree in the caller's units. It keeps the best assignment,
// sets the tolerances, stops the search at the gap limit, and tells the trace.
type standing struct {
	*search
	tolerance *tolerance
	target    float64 // the least sum that can reach StopAt

	mu         sync.Mutex
	assignment []bool  // nil while none is known that obeys the constraints
	weight     float64 // of assignment, comparable with the tree's sums
	value      float64 // of assignment, from the problem itself
	bound      float64
	seen       sums // behind value and bound
	credit     int  // work done since the last postsolve
	infeasible bool // some component has no solution
}

// begin takes the assignments that are known, which may be nil, and shows the first point.
func (s *standing) begin(known ...[]bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seen = sums{math.NaN(), math.NaN()}
	s.weight, s.value = math.Inf(-1), s.problem.Worst()
	for _, assignment := range known {
		if assignment != nil && len(assignment) == s.problem.Problem.NumVariables() && s.problem.Feasible(assignment) {
			s.consider(slices.Clone(assignment))
		}
	}
	s.inspect(s.problem.pools...)
	s.trace.add(s.measure(true), true)
}

// inspect notes whether the bound of one of these components leaves it no solution.
func (s *standing) inspect(pools ...*primal.Pool) {
	for _, p := range pools {
		s.infeasible = s.infeasible || len(p.Rows) > 0 && p.Best().Side == nil && s.tree.boundOf(p) <= p.LeastBound()
	}
}

// update notes that some work has been done on a component.
func (s *standing) update(p *primal.Pool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// Postsolve takes a pass over the whole problem. With many components it
	// waits until that is no more than the work since the last time.
	s.credit += leastNodePasses * p.Size()
	s.inspect(p)
	g := s.problem.Graph
	s.trace.add(s.measure(s.credit >= g.NumVertices()+g.NumEdges()), false)
	if s.tolerance.grant(p) {
		s.tree.reconsider(p)
	}
}

// share gives the children of a contraction their tolerances as insert puts them in the tree.
func (s *standing) share(c *contraction, insert func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tolerance.inherit(c)
	insert()
}

// finish shows the last point. It reports whether the assignment, weighed
// afresh in units, meets the bound: exactly, or else to the tolerance.
func (s *standing) finish() (last Progress, optimal bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.inspect(s.problem.pools...)
	last = s.trace.end(s.measure(true))
	return last, s.assignment != nil && s.problem.Proves(s.problem.offset()+s.seen.bound, s.assignment, s.options.Tolerance)
}

func (s *standing) best() []bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.assignment
}

// measure returns the present point, and acts on it.
func (s *standing) measure(postsolve bool) Progress {
	t := s.tree.tally()
	if (postsolve || t.value >= s.target) && t.value != s.seen.value {
		s.seen.value, s.credit = t.value, 0
		if side := s.problem.best(s.tree); side != nil {
			s.consider(s.problem.Problem.Assignment(side))
		}
	}
	if t.bound != s.seen.bound {
		s.seen.bound, s.bound = t.bound, s.problem.Bound(s.problem.offset()+t.bound)
	}
	if s.infeasible {
		s.bound = s.problem.Worst()
		s.termination.stop(Infeasible)
	}
	// Value and bound are rounded apart, and may cross by the last digit.
	crossed := (s.value < s.bound) == (s.problem.Problem.Sense() == graphio.Minimize)
	if crossed || s.problem.Exact() && s.weight == t.bound {
		s.bound = s.value
	}
	gap := model.RelativeGap(s.value, s.bound)
	if s.options.Gap > 0 && gap <= s.options.Gap {
		s.termination.stop(GapLimit)
	}
	if status := s.options.settled(s.problem.Problem, s.value, s.bound); status != 0 {
		s.termination.stop(status)
	}
	if changed := s.tolerance.adjust(s.value, s.bound); changed != nil {
		s.tree.reconsider(changed...)
	}
	return Progress{Value: s.value, Bound: s.bound, Gap: gap, Nodes: t.nodes, Open: t.open}
}

// adopt takes an assignment from outside the search.
func (s *standing) adopt(assignment []bool) {
	s.problem.suggest(s.termination.ctx, assignment)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.consider(slices.Clone(assignment))
	s.trace.add(s.measure(true), false)
}

// revise takes a better assignment after finish, and shows a new last point.
func (s *standing) revise(assignment []bool) Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.consider(slices.Clone(assignment))
	return s.trace.end(s.measure(false))
}

// consider keeps an assignment if it is the best so far. Objectives cannot tell:
// beside a large offset, a better one may round to the same float64.
func (s *standing) consider(assignment []bool) {
	s.problem.Repair(assignment)
	if s.assignment == nil || s.problem.Better(assignment, s.assignment) {
		s.assignment, s.weight, s.value = assignment, s.problem.weigh(assignment), s.problem.Problem.Value(assignment)
		s.trace.found(Solution{Value: s.value, Assignment: assignment})
	}
}
