package elimination

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/model"
)

const (
	// A run of s sweeps spends half on annealing √s / populationDivisor cuts.
	populationDivisor = 5
	// Two parents seldom split a graph into more than two clusters.
	minParents = 3
	// A child may take this share of the work of annealing one cut.
	childShare = 0.3
	// maxTwins cuts of one weight go on to the next generation.
	maxTwins = 4
	// maxChildWidth keeps the tables of a child within keptBytes.
	maxChildWidth = 19
	// visitsPerContraction is the work of making a child's graph, for each vertex and edge.
	visitsPerContraction = 10
)

// A Breeder finds heavy cuts of a sparse component that is too wide to solve. It
// anneals a population, and makes each child from several parents: what they all
// agree on is contracted, and the rest solved exactly, or window by window. It
// serves one goroutine at a time.
type Breeder struct {
	climber
	component *model.Component
	searcher  *heuristics.Searcher
	merges    []model.Merge
	// parents is the number for the next child: as many as leave a graph that can be solved.
	parents int
}

// NewBreeder returns a breeder that anneals with a searcher of the component's graph.
func NewBreeder(c *model.Component, s *heuristics.Searcher, seed uint64) *Breeder {
	return &Breeder{climber: climber{rng: rand.New(rand.NewPCG(seed, 0x6272656564))}, component: c, searcher: s}
}

// Run breeds a new population, for about the work of so many sweeps of annealing,
// and offers its best cut after each generation. The incumbent, which may be nil,
// is a parent only at the end, so that each run is a fresh start.
func (b *Breeder) Run(ctx context.Context, sweeps int, incumbent []bool, offer func(side []bool, weight float64)) {
	size := max(int(math.Sqrt(float64(sweeps))/populationDivisor), minParents)
	length := max(sweeps/2/size, 1)
	annealing := float64(length) * float64(b.component.Size())
	b.work, b.parents = 0, minParents+1
	var population []Cut
	for len(population) < size && ctx.Err() == nil {
		side, weight := b.searcher.Anneal(ctx, nil, length)
		offer(side, weight)
		population, b.work = append(population, Cut{side, weight}), b.work+annealing
	}
	if ctx.Err() != nil {
		return
	}

	var elders []Cut
	for end, varied := 3*b.work, true; varied && b.work < end; {
		elders, population = population, b.generation(ctx, population, childShare*annealing)
		offer(population[0].Side, population[0].Weight)
		if ctx.Err() != nil {
			return
		}
		varied = population[0].Weight > population[len(population)-1].Weight
	}
	best := population[0]
	if incumbent != nil {
		parents := append([]Cut{{incumbent, b.component.Weigh(incumbent)}, best}, elders[max(len(elders)-2, 0):]...)
		best, _ = b.child(ctx, parents, annealing)
	}
	b.climb(ctx, b.component.Adjacency(), best.Side, 2*annealing)
	offer(best.Side, b.component.Weigh(best.Side))
}

// generation gives each cut a child of so much work, and returns those that go on, the heaviest first.
func (b *Breeder) generation(ctx context.Context, population []Cut, work float64) (next []Cut) {
	twins := map[float64]int{}
	for i, first := range population {
		parents := []Cut{first}
		for _, j := range b.rng.Perm(len(population)) {
			if j != i && len(parents) < b.parents {
				parents = append(parents, population[j])
			}
		}
		child, needed := b.child(ctx, parents, work)
		if needed > work {
			b.parents = max(b.parents-1, minParents)
		} else if needed < work/3 {
			b.parents = min(b.parents+1, len(population))
		}
		twins[child.Weight]++
		if twins[child.Weight] <= maxTwins {
			next = append(next, child)
		}
		if ctx.Err() != nil {
			break
		}
	}
	slices.SortStableFunc(next, func(x, y Cut) int { return byWeight(y, x) })
	return next
}

func byWeight(x, y Cut) int { return cmp.Compare(x.Weight, y.Weight) }

// child returns a new cut that keeps each edge as all the parents have it, and is
// no lighter than any of them unless the context ends. It is the heaviest such cut
// if the work that this needs is no more than is given.
func (b *Breeder) child(ctx context.Context, parents []Cut, work float64) (child Cut, needed float64) {
	b.merges = b.merges[:0]
	for e := range b.component.Graph.Edges() {
		opposite := parents[0].Side[e.U] != parents[0].Side[e.V]
		if !slices.ContainsFunc(parents[1:], func(p Cut) bool { return (p.Side[e.U] != p.Side[e.V]) != opposite }) {
			b.merges = append(b.merges, model.Merge{U: int32(e.U), V: int32(e.V), Opposite: opposite})
		}
	}
	q := b.component.Contract(b.merges)
	b.orderer.search(ctx, q.Adjacency(), nil, 4*work)
	b.work += visitsPerContraction*float64(b.component.Size()) + float64(b.orderer.tries)*tryWork(q.Adjacency())
	needed = math.Inf(1)
	if b.orderer.best.width <= maxChildWidth {
		b.plan.build(q.Adjacency(), b.orderer.best.order)
		needed = b.plan.work()
	}
	var side []bool
	if needed <= 2*work {
		side, b.work = q.Project(parents[0].Side), b.work+needed
		b.start(ctx, alone{}).trace(side, keptBytes/2)
	} else {
		side = q.Project(slices.MaxFunc(parents, byWeight).Side)
		b.climb(ctx, q.Adjacency(), side, 2*work)
	}
	return Cut{q.Lift(side), q.Offset + q.Weigh(side)}, needed
}
