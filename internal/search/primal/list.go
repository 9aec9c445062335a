package primal

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/emirpasic/gods/queues/priorityqueue"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// neighbourWork limits one search around the incumbent, in visits to a vertex or an edge.
const neighbourWork = 1 << 26

// entryBytes is the memory of a cut in a list, beside its packed side.
const entryBytes = 128

// list holds the best distinct cuts of a component, when more than one is wanted.
type list struct {
	engine.Wanted
	least  float64 // no cut weighs less
	charge func(bytes int64)

	mu       sync.Mutex
	weights  map[string]float64   // by packed side
	lightest *priorityqueue.Queue // of the keys of weights
	top      float64
	levels   model.Spectrum // if they are wanted: the weights that have been seen, and the cuts that have been counted
	explored *Cut           // the last incumbent whose neighbours were tried
}

// Want makes the pool keep a list. Call it before the pool is shared. It tells
// charge, from any goroutine, by how many bytes the list grows or shrinks.
func (p *Pool) Want(w engine.Wanted, charge func(bytes int64)) {
	if w == (engine.Wanted{}) {
		return
	}
	l := &list{Wanted: w, charge: charge, weights: map[string]float64{}, top: p.Best().Weight}
	l.lightest = priorityqueue.NewWith(func(a, b any) int { return cmp.Compare(l.weights[a.(string)], l.weights[b.(string)]) })
	for e := range p.Graph.Edges() {
		l.least += min(e.Weight, 0)
	}
	l.least = math.Ceil(l.least)
	p.list = l
	if p.Best().Side != nil {
		l.add(p.Best().Side, l.top)
	}
}

// Wanted is what the pool lists, and zero if it keeps only the incumbent.
func (p *Pool) Wanted() engine.Wanted {
	if p.list == nil {
		return engine.Wanted{}
	}
	return p.list.Wanted
}

// A packedCut has a bit for each vertex.
type packedCut struct {
	key    string
	weight float64
}

// pack gives a cut and its mirror image the same key.
func pack(side []bool) string {
	key := make([]byte, (len(side)+7)/8)
	for v, s := range side {
		if s != side[len(side)-1] {
			key[v/8] |= 1 << (v % 8)
		}
	}
	return string(key)
}

func unpack(key string, vertices int) []bool {
	side := make([]bool, vertices)
	for v := range side {
		side[v] = key[v/8]>>(v%8)&1 == 1
	}
	return side
}

// add reports whether a cut is new to the list and good enough for it.
func (l *list) add(side []bool, weight float64) (added bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	bytes := int64(len(side)/8 + entryBytes)
	if weight > l.top && l.Ties {
		l.charge(-bytes * int64(len(l.weights)))
		clear(l.weights)
		l.lightest.Clear()
	}
	l.top = max(l.top, weight)
	if l.Levels > 0 {
		l.levels.Add(l.Levels, weight, nil)
	}
	if weight < l.entry() {
		return false
	}
	key := pack(side)
	if _, known := l.weights[key]; known {
		return false
	}
	if len(l.weights) == l.Cuts {
		worst, _ := l.lightest.Dequeue()
		delete(l.weights, worst.(string))
	} else {
		l.charge(bytes)
	}
	l.weights[key] = weight
	l.lightest.Enqueue(key)
	return true
}

// entry is the least weight that the list takes. The lock must be held.
func (l *list) entry() float64 {
	switch worst, _ := l.lightest.Peek(); {
	case len(l.weights) == l.Cuts:
		return l.weights[worst.(string)] + 1
	case l.Ties:
		return l.top
	}
	return math.Inf(-1)
}

// cutoff is the least weight of a cut that is worth listing or counting.
func (l *list) cutoff() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.Count {
		return max(l.top, l.least)
	}
	if l.Levels > 0 {
		return max(l.levels.Floor(l.Levels), l.least)
	}
	return max(l.entry(), l.least)
}

// Tally adds the cuts of a closed node to the levels, which the pool must want.
func (p *Pool) Tally(levels model.Spectrum) {
	p.list.mu.Lock()
	defer p.list.mu.Unlock()
	for _, l := range levels {
		p.list.levels.Add(p.list.Levels, l.Weight, l.Count)
	}
}

// Levels returns them once the search has ended. One that was seen but not yet counted has one cut.
func (p *Pool) Levels() model.Spectrum {
	for _, l := range p.list.levels {
		if l.Count.Sign() == 0 {
			l.Count.SetInt64(1)
		}
	}
	return p.list.levels
}

// NumListed is the number of cuts in the list, which the pool must have.
func (p *Pool) NumListed() int {
	p.list.mu.Lock()
	defer p.list.mu.Unlock()
	return len(p.list.weights)
}

// Listed returns the cuts of the list, the heaviest first and each with its last vertex false.
func (p *Pool) Listed() (cuts []Cut) {
	for _, o := range p.options() {
		cuts = append(cuts, Cut{unpack(o.key, p.Order()), o.weight})
	}
	return cuts
}

// options returns the cuts of Listed as they are packed.
func (p *Pool) options() []packedCut {
	l := p.list
	if l == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	keys := slices.SortedFunc(maps.Keys(l.weights), func(a, b string) int {
		return cmp.Or(cmp.Compare(l.weights[b], l.weights[a]), cmp.Compare(a, b))
	})
	cuts := make([]packedCut, len(keys))
	for i, key := range keys {
		cuts[i] = packedCut{key, l.weights[key]}
	}
	return cuts
}

// FillList lists the cuts that single moves lead to from a new incumbent. That
// brings the cutoff near its final value long before the tree reaches a leaf.
func (p *Pool) FillList(ctx context.Context) {
	l, best := p.list, p.Best()
	if l == nil || l.Count || best.Side == nil {
		return
	}
	l.mu.Lock()
	known := l.explored == best
	l.explored = best
	l.mu.Unlock()
	if known {
		return
	}
	next := priorityqueue.NewWith(func(a, b any) int { return cmp.Compare(b.(packedCut).weight, a.(packedCut).weight) })
	next.Enqueue(packedCut{pack(best.Side), best.Weight})
	spins := make([]float64, p.Order())
	for work := 0; work < neighbourWork && !next.Empty() && ctx.Err() == nil; work += p.Size() {
		top, _ := next.Dequeue()
		from := top.(packedCut)
		side := unpack(from.key, p.Order())
		for v := range side {
			spins[v] = 1
			if side[v] {
				spins[v] = -1
			}
		}
		for v := range side {
			weight := from.weight + spins[v]*p.Adjacency().Field(v, spins)
			side[v] = !side[v]
			if weight > p.Best().Weight {
				p.Offer(side)
			} else if !p.Prunes(weight) && p.Feasible(side) && l.add(side, weight) {
				next.Enqueue(packedCut{pack(side), weight})
				work += len(side)
			}
			side[v] = !side[v]
		}
	}
}
