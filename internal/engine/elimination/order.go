package elimination

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// An order is followed up to this width, because one that starts badly often
	// ends well, and its reverse then starts well.
	maxDraftWidth = 60
	// The search for an order may take this share of the work at stake.
	orderingShare = 1.0 / 16
	// It ends after so many tries in a row that have not cut the work to this share.
	patience, realGain = 150, 0.9
	// It gives up on an order that is this much too wide after a few tries, or that much after a few chains.
	fewTries, wideExcess    = 3, 14
	fewChains, narrowExcess = 4, 6
	// visitsPerTry is the work of growing an order, for each vertex and arc.
	visitsPerTry = 8
	// Each ranking starts a chain of orders, in which each guides the next.
	chainLength = 4
)

// An orderer searches for a narrow order. The result depends only on its arguments.
type orderer struct {
	best ordering
	// tries counts the orders grown in the last search.
	tries int

	clock   poll.Clock
	grower  grower
	source  rand.PCG
	ranking []int32
	level   []int32
	queue   []int32
}

// search leaves the best order that it finds in o.best, with infinite entries if
// all were far too wide. A hint is an order to start from, or nil. Rival is the
// work of solving the graph in some other way, and limits what is at stake.
func (o *orderer) search(ctx context.Context, g *model.Adjacency, hint []int32, rival float64) {
	n := g.Order()
	o.best, o.tries = ordering{o.best.order[:0], math.MaxInt, math.Inf(1)}, 0
	if len(g.To) > 2*maxFrontier*n {
		return // each vertex has at most a frontier of later neighbours
	}
	o.clock = poll.New(ctx)
	o.source.Seed(1, 2)
	if hint == nil && n <= maxFrontier {
		o.ranking = o.ranking[:0]
		for v := range int32(n) {
			o.ranking = append(o.ranking, int32(n)-1-v)
		}
		hint = o.ranking
	}
	if hint != nil {
		o.try(g, hint, asRanked)
	}
	for link, gained := 0, 0; ctx.Err() == nil && o.tries < gained+patience; link++ {
		stake := min(o.best.entries/entriesPerVisit, rival)
		if o.tries > 0 && (float64(o.tries)*tryWork(g) >= orderingShare*stake || o.hopeless()) {
			return
		}
		r := rule(1 + o.random(int(rules)-1))
		switch {
		case link%chainLength == 0 || math.IsInf(o.grower.entries, 1):
			o.rankByLayers(g, link%(2*chainLength) == 0)
			if link == 0 {
				r = byRank
			}
		case link%chainLength == chainLength-1:
			o.ranking = append(o.ranking[:0], o.best.order...)
			o.shake()
		default:
			o.ranking = append(o.ranking[:0], o.grower.entered...)
			slices.Reverse(o.ranking)
		}
		before := o.best.entries
		o.try(g, o.ranking, r)
		if o.best.entries < realGain*before {
			gained = o.tries
		}
	}
}

// tryWork is the work of growing one order.
func tryWork(g *model.Adjacency) float64 { return visitsPerTry * float64(g.Order()+len(g.To)) }

// hopeless reports whether the best order is wider than further tries can make up for.
func (o *orderer) hopeless() bool {
	excess := o.best.width - maxFrontier
	return o.tries >= fewTries && excess > wideExcess || o.tries >= fewChains*chainLength && excess > narrowExcess
}

func (o *orderer) try(g *model.Adjacency, ranking []int32, r rule) {
	o.tries++
	if o.clock.Err() != nil {
		return // the ranking may be incomplete
	}
	o.grower.grow(&o.clock, g, ranking, r)
	if found := o.grower.ordering; found.score() < o.best.score() {
		o.best = ordering{append(o.best.order[:0], found.order...), found.width, found.entries}
	}
}

func (o *orderer) random(n int) int { return int(o.source.Uint64() >> 32 * uint64(n) >> 32) }

// shake moves each vertex of the ranking a little.
func (o *orderer) shake() {
	reach := 1 + o.random(o.best.width)
	for i := range o.ranking {
		j := min(i+o.random(reach+1), len(o.ranking)-1)
		o.ranking[i], o.ranking[j] = o.ranking[j], o.ranking[i]
	}
}

// rankByLayers ranks each connected piece breadth first from one of its ends: the
// whole last layer of a search from the other end, or one vertex of it. Vertices
// of very high degree would hide the shape of the rest, and come last.
func (o *orderer) rankByLayers(g *model.Adjacency, wholeLayer bool) {
	n := g.Order()
	o.level, o.ranking = buffer.Zeros(o.level, n), o.ranking[:0]
	hubs := 0
	for v := range int32(n) {
		if len(g.Around(v))*n > 3*len(g.To)+4*n {
			o.level[v], o.ranking = -1, append(o.ranking, v)
			hubs++
		}
	}
	first := o.random(n)
	for i := range n {
		v := int32((first + i) % n)
		if o.level[v] != 0 || o.clock.Err() != nil {
			continue
		}
		o.queue = append(o.queue[:0], v)
		for range 2 {
			last := o.layers(g)
			for _, x := range o.queue {
				o.level[x] = 0
			}
			if !wholeLayer {
				last = last[o.random(len(last)):][:1]
			}
			o.queue = append(o.queue[:0], last...)
		}
		o.layers(g)
		o.ranking = append(o.ranking, o.queue...)
	}
	o.queue = append(o.queue[:0], o.ranking[:hubs]...)
	o.ranking = append(slices.Delete(o.ranking, 0, hubs), o.queue...)
}

// layers extends the queue breadth first over the vertices of level 0, numbers
// the layers from 1, and returns the last.
func (o *orderer) layers(g *model.Adjacency) (last []int32) {
	for _, v := range o.queue {
		o.level[v] = 1
	}
	start := 0
	for i := 0; i < len(o.queue) && !o.clock.Ended(4); i++ {
		u := o.queue[i]
		if o.level[u] > o.level[o.queue[start]] {
			start = i
		}
		for _, v := range g.Around(u) {
			if o.level[v] == 0 {
				o.level[v], o.queue = o.level[u]+1, append(o.queue, v)
			}
		}
	}
	return o.queue[start:]
}
