package cycles

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// A separator finds frustrated cycles around which z adds up to less than 1.
//
// Each edge also pays a length penalty, which keeps the cycles short and the
// searches local, and a full edge pays several. It eases when few cycles are found.
type separator struct {
	g             *graph
	lengthPenalty float64
	// floor is a length penalty so small against the gap that it need not ease further.
	floor float64
	// open is the number of edges from which the last round could have started.
	open  int
	added int64 // cycles, in all rounds

	lengths   []int32 // of the edges, in length penalties
	links     []link
	effort    []float32 // of the last search from each edge
	starts    []int32
	batches   []batch
	searchers []*searcher
}

// A batch holds the cycles that a run of searches found: a length, then the edges.
type batch []int32

const batchSize = 16

func newSeparator(g *graph) *separator {
	m := len(g.edges)
	return &separator{
		g: g, lengthPenalty: firstLengthPenalty, searchers: []*searcher{newSearcher(g)},
		lengths: make([]int32, m), links: make([]link, 2*m), effort: make([]float32, m),
	}
}

// separate adds violated cycles to the pool, with so many goroutines beside
// this one. What it adds does not depend on their number.
//
// Every frustrated cycle has an edge that a given cut goes against, so searches
// start only from those.
func (s *separator) separate(ctx context.Context, p *lagrangian, side []uint8, rng *rand.Rand, helpers int) {
	g, limit := s.g, int32(1/s.lengthPenalty)
	s.starts = s.starts[:0]
	for e := range g.edges {
		s.lengths[e] = 1
		if z := p.z(e); z > 0 {
			s.lengths[e] += int32(z*float64(limit)/max(z, 1) + fullLength + .5)
		} else if z > -room {
			s.lengths[e] += int32(fullLength*(1+z/room) + .5)
		}
		if g.edges[e].against(side) == 1 && s.lengths[e]+2 < limit {
			s.starts = append(s.starts, int32(e))
		}
	}
	for k, a := range g.arcs {
		s.links[k] = link{a.head, s.lengths[a.edge]}
	}
	s.open = len(s.starts)
	s.thin(float32(allowance*float64(len(g.edges)+len(p.edges))), rng)

	before, most := len(p.cycles), min(poolLimit*len(g.edges), 1<<30)
	for _, found := range s.search(ctx, limit, helpers) {
		for ; len(found) > 0 && len(p.edges) < most; found = found[1+found[0]:] {
			p.add(found[1:1+found[0]], 0)
		}
	}
	s.added += int64(len(p.cycles) - before)
	ease := float64(slowEase)
	if float64(len(p.cycles)-before) <= few*float64(len(p.cycles)) {
		ease = fastEase
	}
	s.lengthPenalty = max(s.lengthPenalty*ease, min(s.lengthPenalty, s.floor), leastLengthPenalty)
	p.lengthPenalty = int64(lengthShare * (s.lengthPenalty - leastLengthPenalty) * float64(p.one))
}

// thin leaves out starts at random, the more often the more their last searches
// cost, so that about total arcs are visited. The costly starts lie along long
// walls, where neighbours find much the same.
func (s *separator) thin(total float32, rng *rand.Rand) {
	var sum, count float32
	for _, e := range s.starts {
		sum, count = sum+s.effort[e], count+float32(bit(s.effort[e] > 0))
	}
	usual := sum / max(count, 1)
	effort := func(e int32) float32 {
		if s.effort[e] == 0 {
			return usual
		}
		return s.effort[e]
	}
	// Each start gets the same share, unless it needs less.
	share := total / float32(len(s.starts)+1)
	for range thinPasses {
		spent := float32(1)
		for _, e := range s.starts {
			spent += min(effort(e), share)
		}
		share *= total / spent
	}
	s.starts = slices.DeleteFunc(s.starts, func(e int32) bool { return rng.Float32()*effort(e) > share })
}

// search closes a cycle shorter than limit from each start that has one.
func (s *separator) search(ctx context.Context, limit int32, helpers int) []batch {
	count := (len(s.starts) + batchSize - 1) / batchSize
	for len(s.batches) < count {
		s.batches = append(s.batches, nil)
	}
	helpers = max(min(helpers, count/2-1), 0)
	for len(s.searchers) <= helpers {
		s.searchers = append(s.searchers, newSearcher(s.g))
	}
	var next atomic.Int64
	work := func(searcher *searcher) {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			found := s.batches[i][:0]
			for _, start := range s.starts[i*batchSize : min((i+1)*batchSize, len(s.starts))] {
				if ctx.Err() != nil {
					break
				}
				meet, visits := searcher.connect(s.links, &s.g.edges[start], limit-s.lengths[start])
				searcher.visits += int64(visits)
				s.effort[start] = float32(visits)
				if meet >= 0 {
					cycle := searcher.trace(start, meet)
					found = append(append(found, int32(len(cycle))), cycle...)
					s.effort[start] *= float32(discount)
				}
			}
			s.batches[i] = found
		}
	}
	var group sync.WaitGroup
	for _, searcher := range s.searchers[1 : helpers+1] {
		group.Go(func() { work(searcher) })
	}
	work(s.searchers[0])
	group.Wait()
	return s.batches[:count]
}

// visits counts the arcs that all searches have looked at.
func (s *separator) visits() (sum int64) {
	for _, searcher := range s.searchers {
		sum += searcher.visits
	}
	return sum
}
