package heuristics

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/forest"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// minClusters is the size at which a graph is not contracted further.
	minClusters = 8
	// A contraction takes away mergeShare of the vertices, and is dropped if it
	// cannot take away minMergeShare.
	mergeShare    = 0.4
	minMergeShare = 0.125
	// bondNoise is the share of its strength that a bond may lose by chance.
	bondNoise = 0.5
	// Graphs without structure keep most of their edges when contracted. All the
	// contractions together may be about roomFactor times the size of the graph,
	// or minRoom entries if that is more.
	roomFactor = 3
	minRoom    = 1 << 21
)

// A run is one call's search, with the moves it has left.
type run struct {
	ctx   context.Context
	rng   *rand.Rand
	moves int
	// polish is the length of the tabu search that ends a cycle, in moves a vertex.
	polish int
}

func (r *run) over() bool { return r.moves <= 0 || r.ctx.Err() != nil }

// cycle improves a cut by moving clusters, large ones first, and then vertices.
// It merges vertices into clusters, improves the cut of that smaller graph in the
// same way, and ends with a tabu search. The cut never gets lighter.
//
// If there is a rival cut, a cluster lies wholly where the two cuts agree or
// wholly where they differ, so that the search can take the best of both.
func (r *run) cycle(w *walk, rival []float64) {
	r.moves--
	w.descend(r.ctx)
	r.moveClusters(w, rival, max(roomFactor*len(w.To), minRoom))
	r.tabu(w, r.polish*len(w.spin))
}

// moveClusters is a cycle on the clusters of w, with room for so many entries in
// their lists of neighbours.
func (r *run) moveClusters(w *walk, rival []float64, room int) {
	n := len(w.spin)
	if n <= minClusters || room <= 0 || r.over() {
		return
	}
	if w.coarser == nil {
		w.coarser = &contraction{}
	}
	c := w.coarser
	r.moves -= len(w.To) / n // a contraction costs about as much as so many moves
	if clusters := c.group(r.ctx, w, rival, r.rng); float64(n-clusters) < minMergeShare*float64(n) || r.over() {
		return
	}
	if !c.contract(r.ctx, w) {
		return
	}
	if rival != nil {
		c.rival = buffer.Zeros(c.rival, len(c.walk.spin))
		for v, k := range c.cluster {
			c.rival[k] = rival[v] * w.spin[v]
		}
		rival = c.rival
	}
	c.walk.descend(r.ctx)
	r.moveClusters(&c.walk, rival, room-len(c.walk.To))
	r.tabu(&c.walk, len(c.walk.spin))
	if c.walk.weight == 0 && r.ctx.Err() != nil {
		return // there is no gain to bring back
	}
	for v, k := range c.cluster {
		w.spin[v] *= c.walk.spin[k]
	}
	w.recount()
}

// A contraction is a graph whose vertices are clusters of a finer one. A spin of
// −1 moves a cluster, and the weight of a cut is what those moves gain.
type contraction struct {
	walk    walk
	rival   []float64
	cluster []int32 // of each finer vertex

	// The members of cluster k form a list from head[k] through next, as in moveQueue.
	head, next []int32
	groups     forest.Forest
	bonds      []bond
	sums, row  []float64
	touched    []int32
}

// A bond is an edge that the cut satisfies: cut if positive, and uncut if negative.
type bond struct {
	u, v     int32
	strength float64
}

// group finds each vertex's strongest bond, give or take some noise, and merges
// along the strongest of those. It returns the number of clusters, which is that
// of the vertices if it has stopped because ctx ended.
func (c *contraction) group(ctx context.Context, w *walk, rival []float64, rng *rand.Rand) int {
	n, clock := len(w.spin), poll.New(ctx)
	c.bonds, c.groups = c.bonds[:0], c.groups.Reset(n)
	for v, spin := range w.spin {
		best := bond{u: int32(v)}
		to, value := w.Neighbours(v)
		if clock.Ended(len(to)) {
			return n
		}
		for i, u := range to {
			relation := spin * w.spin[u]
			if strength := -relation * value[i]; strength > best.strength && (rival == nil || rival[u]*rival[v] == relation) {
				strength *= 1 - bondNoise*rng.Float64()
				if strength > best.strength {
					best.v, best.strength = u, strength
				}
			}
		}
		if best.strength > 0 {
			c.bonds = append(c.bonds, best)
		}
	}
	slices.SortFunc(c.bonds, func(a, b bond) int {
		if clock.Ended(0) {
			return 0 // which ends the sort in one pass
		}
		return cmp.Compare(b.strength, a.strength)
	})
	clusters, target := n, n-int(mergeShare*float64(n))
	for _, b := range c.bonds {
		if clock.Ended(0) {
			return n
		}
		if clusters > target && c.groups.Union(b.u, b.v, false) {
			clusters--
		}
	}
	c.cluster, c.next, c.head = buffer.Resize(c.cluster, n), buffer.Resize(c.next, n), buffer.Zeros(c.head, clusters)
	c.groups.Number(c.cluster)
	for v, k := range c.cluster {
		c.next[v], c.head[k] = c.head[k], int32(v+1)
	}
	return clusters
}

// contract builds the graph of the clusters, and starts its walk with none moved.
// It reports false if it has stopped because ctx ended.
func (c *contraction) contract(ctx context.Context, fine *walk) bool {
	w, clock := &c.walk, poll.New(ctx)
	w.First, w.To, w.Weight = append(w.First[:0], 0), w.To[:0], w.Weight[:0]
	c.sums, c.touched = buffer.Zeros(c.sums, len(c.head)), c.touched[:0]
	for k, member := range c.head {
		if fine.isDense() {
			c.sumRows(fine, member)
		} else {
			c.sumLists(fine, member)
		}
		c.sums[k] = 0
		if clock.Ended(2 * len(c.touched)) {
			return false
		}
		for _, other := range c.touched {
			if sum := c.sums[other]; sum != 0 {
				w.To, w.Weight = append(w.To, other), append(w.Weight, sum)
				c.sums[other] = 0
			}
		}
		w.First = append(w.First, int32(len(w.To)))
	}
	w.prepare()
	for k := range w.spin {
		w.spin[k] = 1
	}
	w.recount()
	return true
}

// sumLists adds the edges of the members of a cluster to c.sums, and lists the
// clusters that they reach, some perhaps twice, in c.touched.
func (c *contraction) sumLists(fine *walk, member int32) {
	c.touched = c.touched[:0]
	for ; member != 0; member = c.next[member-1] {
		to, value := fine.Neighbours(int(member - 1))
		spin := fine.spin[member-1]
		for i, u := range to {
			other := c.cluster[u]
			if c.sums[other] == 0 {
				c.touched = append(c.touched, other)
			}
			c.sums[other] += spin * fine.spin[u] * value[i]
		}
	}
}

// sumRows is sumLists for a dense graph, and lists every cluster.
func (c *contraction) sumRows(fine *walk, member int32) {
	c.row = buffer.Zeros(c.row, fine.stride)
	for ; member != 0; member = c.next[member-1] {
		kernel.Axpy(fine.spin[member-1], fine.row(int(member-1)), c.row)
	}
	sums, row, spin := c.sums, c.row[:len(c.cluster)], fine.spin[:len(c.cluster)]
	for u, other := range c.cluster {
		sums[other] += spin[u] * row[u]
	}
	for other := len(c.touched); other < len(sums); other++ {
		c.touched = append(c.touched, int32(other))
	}
}
