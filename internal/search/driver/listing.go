package driver

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/primal"
)

const (
	defaultMaxSolutions = 10_000
	// maxMirrors is so many choices between two mirror images that they alone fill the longest list.
	maxMirrors = 31
	// maxLevels keeps the products of spectra quick.
	maxLevels = 1000
	// The pool lists so many cuts for each level, among whose neighbours it looks for a cutoff.
	scoutsPerLevel = 64
	// listGrace is how long a list is still built after a time limit or an
	// interrupt, so that a search that was stopped shows what it has found.
	listGrace = 100 * time.Millisecond
)

// wanted is what each pool must list. One cut more than may be returned shows that a list is cut short.
func (o *Options) wanted() engine.Wanted {
	most := cmp.Or(o.MaxSolutions, defaultMaxSolutions)
	switch {
	case o.Levels > 0:
		return engine.Wanted{Cuts: scoutsPerLevel * o.Levels, Levels: o.Levels}
	case o.AllOptima:
		return engine.Wanted{Cuts: most + 1, Ties: true, Count: o.Count}
	case o.Count:
		return engine.Wanted{Cuts: 1, Ties: true, Count: true}
	}
	return engine.Wanted{Cuts: min(o.Best, most+1)}
}

// goal says what the rounding of the coefficients must preserve.
func (o *Options) goal() model.Goal {
	switch {
	case o.AllOptima || o.Count:
		return model.AllOptima
	case o.Best > 1 || o.Levels > 0:
		return model.Ranking
	}
	return model.OneOptimum
}

func (o *Options) lists() bool { return o.wanted() != engine.Wanted{} }

// checkListing refuses what cannot go with a list or a count.
func (s *search) checkListing(p *graphio.Problem) error {
	switch o := &s.options; {
	case o.Best < 0 || o.MaxSolutions < 0 || o.MaxSolutions > 1<<30:
		return errors.New("a number of solutions must be from 0 to 2³⁰")
	case o.Levels < 0 || o.Levels > maxLevels:
		return fmt.Errorf("the number of levels must be from 0 to %d", maxLevels)
	case !o.lists():
		return nil
	case o.Levels > 0 && (o.AllOptima || o.Count || o.Best > 0 || o.Checkpoint != "" || o.Resume != ""):
		return errors.New("levels cannot go with a list, a count or a checkpoint")
	case o.Best > 0 && (o.AllOptima || o.Count):
		return errors.New("the best K solutions cannot be asked for together with all optima or their number")
	case o.certifies():
		return errors.New("a certificate proves one optimum, and cannot cover a list or a count")
	case s.options.Remote != nil:
		return errors.New("a cluster finds one optimum, and cannot list or count solutions")
	}
	if s.options.Best == 0 || p.NumConstraints() > 0 {
		return nil // the list may well be short
	}
	cuts := int64(s.options.wanted().Cuts)
	if n := p.NumVariables(); n < 30 {
		cuts = min(cuts, 1<<n)
	}
	return checkNeed(fmt.Sprintf("a list of %d solutions", cuts), cuts*solutionBytes(p), s.options.MemoryLimit)
}

// want makes a pool keep a list. The lists of all pools together may fill a
// quarter of the memory, and then end the search.
func (s *search) want(p *primal.Pool) {
	if !s.options.lists() {
		return
	}
	share := max(roomBytes(s.options.MemoryLimit, 0)/4, leastListBytes)
	p.Want(s.options.wanted(), func(bytes int64) {
		if s.listed.Add(bytes) > share {
			s.termination.stop(MemoryLimit)
		}
	})
}

// A lister puts the lists of a search's components together once it has ended.
type lister struct {
	*search
	deadline time.Time // zero until the time limit or an interrupt is seen
	coarse   bool      // only the best level was kept, for want of time
	late     bool      // a list was cut short at the deadline
}

// overdue reports whether the time for lists is up.
func (l *lister) overdue() bool {
	if l.deadline.IsZero() && l.termination.limits.Err() != nil {
		l.deadline = time.Now().Add(listGrace)
	}
	l.late = !l.deadline.IsZero() && time.Now().After(l.deadline)
	return l.late
}

// list adds to a result the solutions and the count that were asked for.
func (s *search) list(r *Result, finished bool) {
	o, p := &s.options, s.problem.Problem
	if !o.lists() {
		return
	}
	// Mirror images are one solution, except in an Ising model without a reference vertex.
	mirrored := p.Kind() == graphio.KindIsing && p.NumVariables() == s.problem.Graph.NumVertices()
	l := &lister{search: s}
	cuts, levels := l.combine(s.problem.free, &s.problem.components, mirrored)
	r.Complete = finished
	if o.Count {
		r.Count = new(big.Int)
		if !o.excludes(p, r.Value) {
			r.Count = levels[0].Count
		}
	}
	if o.Levels > 0 {
		r.Levels, r.Complete = l.valued(levels, r.Value), finished && !l.coarse
	}
	if o.AllOptima || o.Best > 0 {
		l.collect(r, cuts)
	}
	if s.problem.Blurred {
		r.Complete = false
		if o.AllOptima && len(r.Solutions) > 0 {
			best := r.Solutions[0].Value
			r.Solutions = slices.DeleteFunc(r.Solutions, func(x Solution) bool { return x.Value != best })
		}
		s.trace.warn(errors.New("the coefficients are too far apart for float64: rounding may tie solutions of different values, so the list or count is not certain"))
	}
	r.Elapsed = time.Since(s.trace.start)
}

// valued restates levels in the caller's units, given the best value.
func (l *lister) valued(levels model.Spectrum, best float64) []Level {
	d, valued := &l.problem, []Level{}
	for _, level := range levels {
		value := d.Bound(d.offset() + level.Weight)
		if !d.Exact() { // a bound has a margin
			value = best + math.Copysign(d.Step(), d.Worst())*(levels[0].Weight-level.Weight)
		}
		if !l.options.excludes(d.Problem, value) {
			valued = append(valued, Level{value, level.Count})
		}
	}
	return valued
}

// collect makes solutions of as many cuts as the limits allow.
func (l *lister) collect(r *Result, cuts iter.Seq[[]bool]) {
	o, p := &l.options, l.problem.Problem
	held := l.problem.bytes() + l.listed.Load() + l.tree.memory.nodes + l.tree.memory.warm
	fitting := max(roomBytes(o.MemoryLimit, held), leastListBytes) / solutionBytes(p)
	r.Solutions = []Solution{}
	for side := range cuts {
		sides := [][]bool{side[:l.problem.free.NumVertices()]}
		for _, c := range l.problem.constrained {
			side = side[len(sides[len(sides)-1]):]
			sides = append(sides, side[:c.Order()])
		}
		assignment := p.Assignment(l.problem.join(sides))
		value := p.Value(assignment)
		if o.excludes(p, value) {
			continue
		}
		if len(r.Solutions) == cmp.Or(o.MaxSolutions, defaultMaxSolutions) {
			r.Complete = false
			if o.Best > 0 {
				l.trace.warn(fmt.Errorf("the list ends after %d of the %d best solutions; --max-solutions allows more", len(r.Solutions), o.Best))
			}
			break
		}
		if int64(len(r.Solutions)) >= max(fitting, 1) {
			r.Complete = false
			l.trace.warn(fmt.Errorf("the list ends after %d solutions, since no more fit in memory", len(r.Solutions)))
			break
		}
		if p.Feasible(assignment) {
			r.Solutions = append(r.Solutions, Solution{Value: value, Assignment: assignment})
		} else {
			r.Complete = false // a constraint had to be rounded
		}
	}
	if l.late {
		r.Complete = false
		l.trace.warn(fmt.Errorf("the list ends after %d solutions, at the time limit or an interrupt", len(r.Solutions)))
	}
	slices.SortStableFunc(r.Solutions, func(a, b Solution) int {
		if p.Sense() == graphio.Maximize {
			a, b = b, a
		}
		return cmp.Compare(a.Value, b.Value)
	})
}

// combine returns the best cuts of a graph and the counts of its best weights, from
// those of its connected components. Each of these can be mirrored on its own,
// and so can an isolated vertex. The vertices of components with rows come after those of the graph.
// Each cut is valid until the next.
func (l *lister) combine(g *graphio.Graph, c *components, mirrored bool) (cuts iter.Seq[[]bool], levels model.Spectrum) {
	groups, pools := model.ConnectedComponents(g), c.pools
	if len(c.reduction.Steps) == 0 && len(groups) > 0 {
		groups = [][]int32{slices.Sorted(slices.Values(slices.Concat(groups...)))}
	}
	var factors []primal.Factor
	var counts []model.Spectrum
	mirrors := uint(0)
	for i, group := range groups {
		if len(group) > 1 || len(c.reduction.Steps) == 0 {
			counts = append(counts, l.gather(pools[0]))
			factors, pools = append(factors, pools[0].Factor(group)), pools[1:]
		}
		if i > 0 || mirrored {
			mirrors++
			if mirrors <= maxMirrors {
				factors = append(factors, primal.Mirror(group))
			}
		}
	}
	vertices := int32(g.NumVertices())
	for _, p := range pools { // those with rows
		group := make([]int32, p.Order())
		for i := range group {
			group[i] = vertices
			vertices++
		}
		counts, factors = append(counts, l.gather(p)), append(factors, p.Factor(group))
	}
	cuts = func(yield func([]bool) bool) {
		wanted, made := l.options.wanted(), 0
		for side, loss := range primal.Product(int(vertices), factors) {
			if made == wanted.Cuts || wanted.Ties && loss > 0 || made > 0 && l.overdue() || !yield(side) {
				return
			}
			made++
		}
	}
	return cuts, l.product(append(counts, model.Spectrum{{Count: new(big.Int).Lsh(big.NewInt(1), mirrors)}}))
}

// product multiplies by halves, since one factor at a time takes quadratic time.
func (l *lister) product(factors []model.Spectrum) model.Spectrum {
	if len(factors) == 1 {
		return factors[0]
	}
	a, b := l.product(factors[:len(factors)/2]), l.product(factors[len(factors)/2:])
	if len(a)*len(b) > maxLevels && l.overdue() {
		l.coarse = true
	}
	if l.coarse {
		return a.Times(1, b)
	}
	return a.Times(max(l.options.Levels, 1), b)
}

// gather completes the list of a contracted component, and returns the counts
// of a component's best weights: just one unless levels are wanted.
func (l *lister) gather(p *primal.Pool) model.Spectrum {
	f := l.tree.frontiers[p.Index]
	if c := f.contraction; c != nil {
		cuts, levels := l.combine(c.quotient.Graph, &c.components, false)
		p.Improved = nil
		for side := range cuts {
			p.Offer(c.quotient.Lift(side))
		}
		if c.offset()+f.children.value == p.Best().Weight {
			return levels.Times(len(levels), model.OneCut(c.offset()))
		}
	} else if f.count != nil && f.closed == p.Best().Weight {
		return model.Spectrum{{Weight: f.closed, Count: f.count}}
	}
	if l.options.Levels > 0 {
		return p.Levels()
	}
	return model.Spectrum{{Weight: p.Best().Weight, Count: big.NewInt(int64(p.NumListed()))}} // the search was cut short
}
