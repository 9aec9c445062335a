// Package memetic is a genetic algorithm with optimal recombination and large-neighbourhood
// search, both of which solve narrow graphs by elimination. docs/elimination.md describes it.
package memetic

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/primal"
)

const (
	// A run of s sweeps spends half on annealing √s / populationDivisor cuts.
	populationDivisor = 5
	// Two parents seldom split a graph into more than two clusters.
	minParents = 3
	// A child may take this share of the work of annealing one cut.
	childShare = 0.3
	// At most maxTwins cuts of one weight go on to the next generation, which keeps it varied.
	maxTwins = 4
	// maxChildWidth keeps the tables of a child within what elimination keeps from one graph to the next.
	maxChildWidth = 19
	// visitsPerContraction is the work of making a child's graph, for each vertex and edge.
	visitsPerContraction = 10
	// A child may overrun its work by this factor, since solving it exactly is worth more than windows.
	overrun = 2
	// The search for a child's order counts on this many times its work being at stake.
	orderingRival = 4
	// A child that takes under this share of its work leaves room for one more parent.
	cheapShare = 1.0 / 3
	// The generations end when the run has taken this many times the work of annealing the population.
	runLength = 3
)

// A Search finds heavy cuts of a sparse component that is too wide to solve. It
// anneals a population, and makes each child from several parents: what they all
// agree on is contracted, and the rest solved exactly, or window by window. It
// serves one goroutine at a time.
type Search struct {
	windowSearch
	component *model.Component
	searcher  *heuristics.Searcher
	merges    []model.Merge
	// parents is the number for the next child: as many as leave a graph that can be solved.
	parents int
}

// New returns a search that anneals with a searcher of the component's graph.
func New(c *model.Component, s *heuristics.Searcher, seed uint64) *Search {
	return &Search{windowSearch: windowSearch{rng: rand.New(rand.NewPCG(seed, 0x6272656564))}, component: c, searcher: s}
}

// Run evolves a new population, for about the work of so many sweeps of annealing,
// and offers its best cut after each generation. The incumbent, which may be nil,
// is a parent only at the end, so that each run is a fresh start.
func (m *Search) Run(ctx context.Context, sweeps int, incumbent []bool, offer func(side []bool, weight float64)) {
	size := max(int(math.Sqrt(float64(sweeps))/populationDivisor), minParents)
	length := max(sweeps/2/size, 1)
	annealing := float64(length) * float64(m.component.Size())
	m.work, m.parents = 0, minParents+1
	var population []primal.Cut
	for len(population) < size && ctx.Err() == nil {
		side, weight := m.searcher.Anneal(ctx, nil, length)
		offer(side, weight)
		population, m.work = append(population, primal.Cut{Side: side, Weight: weight}), m.work+annealing
	}
	if ctx.Err() != nil {
		return
	}

	var elders []primal.Cut
	for end, varied := runLength*m.work, true; varied && m.work < end; {
		elders, population = population, m.generation(ctx, population, childShare*annealing)
		offer(population[0].Side, population[0].Weight)
		if ctx.Err() != nil {
			return
		}
		varied = population[0].Weight > population[len(population)-1].Weight
	}
	best := population[0]
	if incumbent != nil {
		parents := append([]primal.Cut{{Side: incumbent, Weight: m.component.Weigh(incumbent)}, best}, elders[max(len(elders)-2, 0):]...)
		best, _ = m.child(ctx, parents, annealing)
	}
	m.improve(ctx, m.component.Adjacency(), best.Side, overrun*annealing)
	offer(best.Side, m.component.Weigh(best.Side))
}

// generation gives each cut a child of so much work, and returns those that go on, the heaviest first.
func (m *Search) generation(ctx context.Context, population []primal.Cut, work float64) (next []primal.Cut) {
	twins := map[float64]int{}
	for i, first := range population {
		parents := []primal.Cut{first}
		for _, j := range m.rng.Perm(len(population)) {
			if j != i && len(parents) < m.parents {
				parents = append(parents, population[j])
			}
		}
		child, needed := m.child(ctx, parents, work)
		if needed > work {
			m.parents = max(m.parents-1, minParents)
		} else if needed < cheapShare*work {
			m.parents = min(m.parents+1, len(population))
		}
		twins[child.Weight]++
		if twins[child.Weight] <= maxTwins {
			next = append(next, child)
		}
		if ctx.Err() != nil {
			break
		}
	}
	slices.SortStableFunc(next, func(x, y primal.Cut) int { return byWeight(y, x) })
	return next
}

func byWeight(x, y primal.Cut) int { return cmp.Compare(x.Weight, y.Weight) }

// child returns a new cut that keeps each edge as all the parents have it, and is
// no lighter than any of them unless the context ends. It is the heaviest such cut
// if the work that this needs is no more than is given.
func (m *Search) child(ctx context.Context, parents []primal.Cut, work float64) (child primal.Cut, needed float64) {
	m.merges = m.merges[:0]
	for e := range m.component.Graph.Edges() {
		opposite := parents[0].Side[e.U] != parents[0].Side[e.V]
		if !slices.ContainsFunc(parents[1:], func(p primal.Cut) bool { return (p.Side[e.U] != p.Side[e.V]) != opposite }) {
			m.merges = append(m.merges, model.Merge{U: int32(e.U), V: int32(e.V), Opposite: opposite})
		}
	}
	q := m.component.Contract(m.merges)
	needed, spent := m.exact.Search(ctx, q.Adjacency(), orderingRival*work, maxChildWidth)
	m.work += visitsPerContraction*float64(m.component.Size()) + spent
	var side []bool
	if needed <= overrun*work {
		side, m.work = q.Project(parents[0].Side), m.work+needed
		m.exact.Trace(ctx, side)
	} else {
		side = q.Project(slices.MaxFunc(parents, byWeight).Side)
		m.improve(ctx, q.Adjacency(), side, overrun*work)
	}
	return primal.Cut{Side: q.Lift(side), Weight: q.Offset + q.Weigh(side)}, needed
}
