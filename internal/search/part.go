package search

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/maxcut/maxcut/graphio"
)

// cut is a partition of a part with its weight. It never changes.
type cut struct {
	side   []bool
	weight float64
}

// part is a graph whose cuts weigh whole numbers, with what all workers share
// about it. Its methods are safe from many goroutines.
type part struct {
	index int
	graph *graphio.Graph
	best  atomic.Pointer[cut]
	// tolerance is the gap that may be left unproved: 0 in an exact search.
	tolerance atomic.Int64
	effort    effort

	massOnce sync.Once
	mass     []float64
}

// newPart returns a part whose best cut is the empty one.
func newPart(index int, g *graphio.Graph) *part {
	p := &part{index: index, graph: g}
	p.best.Store(&cut{side: make([]bool, g.NumVertices())})
	return p
}

// size is a measure of the work of one pass over the part.
func (p *part) size() int { return p.graph.NumVertices() + p.graph.NumEdges() }

// level is the whole number below which a bound closes its node.
func (p *part) level() float64 {
	return p.best.Load().weight + 1 + float64(p.tolerance.Load())
}

// weigh returns the weight of a cut, which is exact.
func (p *part) weigh(side []bool) (weight float64) {
	for e := range p.graph.Edges() {
		if side[e.U] != side[e.V] {
			weight += e.Weight
		}
	}
	return weight
}

// offer weighs a cut and keeps a copy if it is the best so far.
func (p *part) offer(side []bool) (better bool) {
	weight := p.weigh(side)
	for {
		best := p.best.Load()
		if weight <= best.weight {
			return false
		}
		if p.best.CompareAndSwap(best, &cut{slices.Clone(side), weight}) {
			return true
		}
	}
}

// masses returns Σ|w| at each vertex. Do not change it.
func (p *part) masses() []float64 {
	p.massOnce.Do(func() {
		p.mass = make([]float64, p.graph.NumVertices())
		for e := range p.graph.Edges() {
			p.mass[e.U] += math.Abs(e.Weight)
			p.mass[e.V] += math.Abs(e.Weight)
		}
	})
	return p.mass
}

// trivialBound is the sum of the positive weights, rounded down.
func (p *part) trivialBound() float64 {
	sum := 0.0
	for e := range p.graph.Edges() {
		sum += max(e.Weight, 0)
	}
	return math.Floor(sum)
}
