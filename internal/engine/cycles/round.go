package cycles

import (
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// A rounder makes cuts from z, and keeps the best parts of them all.
type rounder struct {
	g *graph
	// side is the last cut, and best the best. They hold 0 or 1 for each vertex.
	side, best []uint8

	groups      forest.Forest
	ranks       []uint16
	order, todo []int32
	gains       []int64
}

const rankCount = 512

func newRounder(g *graph) *rounder {
	n, m := g.order(), len(g.edges)
	return &rounder{
		g: g, side: make([]uint8, n), best: make([]uint8, n), groups: forest.New(n),
		ranks: make([]uint16, m), order: make([]int32, m), gains: make([]int64, n),
	}
}

// round follows z along a spanning forest of the edges on which it is most
// decided, and then flips single vertices.
func (r *rounder) round(p *lagrangian, rng *rand.Rand) {
	var first [rankCount + 1]int32
	salt := rng.Uint64()
	for e := range r.ranks {
		z := p.z(e)
		// From 0 at z = ½ over ½ at z = 0 or 1, and towards 1 with room to spare.
		firm := math.Abs(min(z, 1) - .5)
		if firm > .5 {
			firm = 1 - .25/firm
		}
		rank := rankCount - 1 - int(firm*(rankCount-2)) - int(mix(salt+uint64(e))&1)
		r.ranks[e] = uint16(2*rank) + uint16(bit(z > .5))
		first[rank+1]++
	}
	for rank := range rankCount {
		first[rank+1] += first[rank]
	}
	for e, rank := range r.ranks {
		r.order[first[rank>>1]] = int32(e)
		first[rank>>1]++
	}
	r.groups.Reset(r.g.order())
	for _, id := range r.order {
		e := &r.g.edges[id]
		r.groups.Union(e.u, e.v, e.sign != uint8(r.ranks[id]&1))
	}
	for v := range r.side {
		_, side := r.groups.Find(int32(v))
		r.side[v] = bit(side)
	}
	r.descend(r.side)
}

// gain is what a cut saves on an edge if one end changes sides.
func (e *edge) gain(side []uint8) int64 { return (2*int64(e.against(side)) - 1) * e.cost }

// descend flips single vertices for as long as that improves a cut.
func (r *rounder) descend(side []uint8) {
	g, gains, todo := r.g, r.gains, r.todo[:0]
	clear(gains)
	for i := range g.edges {
		e := &g.edges[i]
		gain := e.gain(side)
		gains[e.u] += gain
		gains[e.v] += gain
	}
	for v, gain := range gains {
		if gain > 0 {
			todo = append(todo, int32(v))
		}
	}
	for i := 0; i < len(todo) && i < maxFlips*len(side); i++ {
		v := todo[i]
		if gains[v] <= 0 {
			continue
		}
		side[v] ^= 1
		gains[v] = -gains[v]
		for _, a := range g.around(v) {
			u := a.head >> 1
			before := gains[u]
			gains[u] += 2 * g.edges[a.edge].gain(side)
			if before <= 0 && gains[u] > 0 {
				todo = append(todo, u)
			}
		}
	}
	r.todo = todo
}

// fuse takes into the best cut each connected region in which another cut
// differs from it and is no worse. It reports whether that gained anything.
func (r *rounder) fuse(other []uint8) (better bool) {
	g, best, gains, border := r.g, r.best, r.gains, r.todo[:0]
	r.groups.Reset(r.g.order())
	for i := range g.edges {
		if e := &g.edges[i]; e.against(best) == e.against(other) {
			r.groups.Union(e.u, e.v, false)
		} else {
			border = append(border, int32(i))
		}
	}
	r.todo = border
	clear(gains)
	for _, i := range border {
		e := &g.edges[i]
		u, _ := r.groups.Find(e.u)
		v, _ := r.groups.Find(e.v)
		gains[u] += e.gain(best)
		gains[v] += e.gain(best)
	}
	// The regions that differ from the other cut are not adjacent, and nor are
	// those that differ from its mirror image. One kind is flipped.
	var total [2]int64
	for v, gain := range gains {
		total[best[v]^other[v]] += max(gain, 0)
	}
	kind := bit(total[1] >= total[0])
	for v := range best {
		if root, _ := r.groups.Find(int32(v)); best[v]^other[v] == kind && gains[root] >= 0 {
			best[v] ^= 1
		}
	}
	return total[kind] > 0
}

// agreed returns at most so many merges, along the edges on which the last z
// was most decided and agrees with the best cut.
func (r *rounder) agreed(most int) []model.Merge {
	g, merges := r.g, make([]model.Merge, 0, most)
	r.groups.Reset(r.g.order())
	for _, id := range r.order {
		e, rank := &g.edges[id], r.ranks[id]
		if len(merges) == most || float64(rank>>1) > rankCount*(.5+decided) {
			break
		}
		if e.against(r.best) == uint8(rank&1) && e.against(r.side) == uint8(rank&1) && r.groups.Union(e.u, e.v, false) {
			merges = append(merges, model.Merge{U: g.name[e.u], V: g.name[e.v], Opposite: r.best[e.u] != r.best[e.v]})
		}
	}
	return merges
}
