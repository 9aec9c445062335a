package driver

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
)

// beats reports whether value a is strictly better than b.
func beats(p *graphio.Problem, a, b float64) bool {
	if p.Sense() == graphio.Minimize {
		return a < b
	}
	return a > b
}

// excludes reports whether the cutoff leaves no room for a value.
func (o *Options) excludes(p *graphio.Problem, value float64) bool {
	return o.Cutoff != nil && !beats(p, value, *o.Cutoff)
}

// settled returns the status with which a value and a bound answer Cutoff or StopAt, and otherwise 0.
func (o *Options) settled(p *graphio.Problem, value, bound float64) Status {
	switch {
	case o.excludes(p, bound):
		return Cutoff
	case o.StopAt != nil && !beats(p, *o.StopAt, value):
		return Target
	}
	return 0
}

// leastSum returns the least sum of the components' cuts whose bound on the objective is good enough.
func (d *decomposition) leastSum(enough func(bound float64) bool) float64 {
	low, high := float64(-2*integer.MaxTotal), float64(2*integer.MaxTotal)
	for low < high {
		middle := low + math.Floor((high-low)/2)
		if enough(d.Bound(middle)) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low - d.offset()
}

// thresholds returns the least sums that can beat Cutoff and reach StopAt. Without those they are −∞ and +∞.
func (s *search) thresholds() (floor, target float64) {
	o, p := &s.options, s.problem.Problem
	floor, target = math.Inf(-1), math.Inf(1)
	if o.Cutoff != nil {
		floor = s.problem.leastSum(func(bound float64) bool { return !o.excludes(p, bound) })
	}
	if o.StopAt != nil {
		target = s.problem.leastSum(func(bound float64) bool { return !beats(p, *o.StopAt, bound) })
	}
	return floor, target
}

// floorOf is the least that a cut of a component can weigh if the sum is to reach
// the tree's floor, with all the other components at their bounds.
func (t *tree) floorOf(f *frontier) float64 {
	if f.parent == nil {
		return t.floor - (t.bound - f.bound)
	}
	return t.floorOf(f.parent) - f.parent.contraction.offset() - (f.parent.children.bound - f.bound)
}

// cutoffMark puts the cutoff behind the unit of a checkpoint. A release that knows
// no cutoff takes that for another unit, and starts again from the best solution.
const cutoffMark = "; cutoff "

// unit names what the bounds and the closed nodes of a checkpoint are good for.
func (s *search) unit() string {
	if s.options.Cutoff == nil {
		return s.problem.Scaling()
	}
	return s.problem.Scaling() + cutoffMark + strconv.FormatFloat(*s.options.Cutoff, 'g', -1, 64)
}

// restoreCutoff takes the cutoff out of a snapshot's unit, and gives up the tree if
// that closed nodes which this run needs. It reports whether the cutoff still applies.
func (s *search) restoreCutoff(saved *checkpoint.Snapshot) (applies bool, err error) {
	unit, text, found := strings.Cut(saved.Unit, cutoffMark)
	saved.Unit = unit
	if !found || !saved.Presolved {
		return false, nil
	}
	cutoff, err := strconv.ParseFloat(text, 64)
	p, best := s.problem.Problem, saved.History.Assignment
	switch {
	case err != nil:
		return false, checkpoint.Malformed(err)
	case s.options.Best <= 1 && len(best) == p.NumVariables() && beats(p, p.Value(best), cutoff):
		return false, nil // the solution would have closed the same nodes
	case s.options.excludes(p, cutoff):
		return true, nil
	}
	s.trace.warn(errors.New("the checkpoint was written under the cutoff " + text + ", so the search starts again from its best solution"))
	saved.Presolved, saved.History.Points, s.discards = false, nil, true
	return false, nil
}
