// Package ordering finds an order of elimination that keeps a Cholesky factor sparse. The solver
// and the checker share it, since an order decides only how much work they have.
package ordering

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// HubStage is the stage of the vertices that are left out and put last.
	HubStage = math.MaxInt32
	// A hub has more than hubFactor·√n neighbours, the threshold of AMD for a dense row.
	hubFactor = 10
	// Smaller cliques fit in any memory. Larger ones are tested again when they have grown by 1/regrowth.
	smallClique, regrowth = 1000, 8
	// A clique's list starts no longer than this, since its degree is only a bound.
	initialClique = 256
	// visitSteps is what a visit to a vertex counts for on the clock, apart from its lists.
	visitSteps = 8

	none = -1
)

// A Graph has the neighbours of v, each once and without v, in Next[Start[v]:Start[v+1]].
type Graph struct{ Start, Next []int32 }

// Size returns the number of vertices.
func (g Graph) Size() int { return len(g.Start) - 1 }

// Degree returns the number of neighbours of v.
func (g Graph) Degree(v int32) int { return int(g.Start[v+1] - g.Start[v]) }

// Neighbours returns those of v.
func (g Graph) Neighbours(v int32) []int32 { return g.Next[g.Start[v]:g.Start[v+1]] }

// HubsLast returns stages that hold back only the vertices of very high degree,
// which would be visited at almost every step.
func HubsLast(g Graph) []int32 {
	stage := make([]int32, g.Size())
	for v := range stage {
		if float64(g.Degree(int32(v))) > hubFactor*math.Sqrt(float64(len(stage))) {
			stage[v] = HubStage
		}
	}
	return stage
}

// A member of the quotient graph is a vertex at first. Once eliminated it stands
// for the clique on its neighbours, so that the fill is never written out.
type member struct {
	vertices, cliques []int32 // its neighbours of each kind, among stale ones
	// weight counts the vertices with the same neighbours that a vertex stands
	// for, itself included. It is 0 for those others, and for a clique.
	weight int32
	// degree is a bound on the weight of a vertex's neighbours. For a clique it is
	// the weight of its vertices, and 0 once another clique contains it.
	degree        int32
	outside       int32 // of a clique's weight, what is not in the newest clique
	mark          int32
	before, after int32 // among the vertices of its degree
	twin          int32 // the next in the ring of vertices that are eliminated together
}

// elimination is the state of the approximate minimum degree ordering.
type elimination struct {
	poll.Clock
	members     []member
	stage       []int32
	current     int32   // the stage whose vertices are in the lists
	first       []int32 // of the list for each degree
	least, left int32   // no list below least has a vertex; left are not eliminated yet
	stamp       int32
	keys        []uint64
	order       []int32
}

// MinimumDegree orders the vertices by ascending stage, and within a stage always
// takes one of least degree. It gives up when fits refuses the size of a clique.
func MinimumDegree(ctx context.Context, g Graph, stage []int32, fits func(clique int64) error) ([]int32, error) {
	n := g.Size()
	e := elimination{
		Clock: poll.New(ctx), members: make([]member, n), stage: stage,
		first: slices.Repeat([]int32{none}, n+1), order: make([]int32, 0, n),
	}
	lists := make([]int32, 0, len(g.Next))
	var byStage, hubs []int32
	for v := range int32(n) {
		if stage[v] == HubStage {
			hubs = append(hubs, v)
			continue
		}
		from := len(lists)
		for _, u := range g.Neighbours(v) {
			if stage[u] != HubStage {
				lists = append(lists, u)
			}
		}
		e.members[v] = member{vertices: lists[from:], weight: 1, degree: int32(len(lists) - from), twin: v}
		byStage = append(byStage, v)
		if e.Ended(g.Degree(v)) {
			return nil, e.Err()
		}
	}
	slices.SortFunc(byStage, func(u, v int32) int { return cmp.Compare(stage[u], stage[v]) })
	e.left = int32(len(byStage))
	for checked := int64(smallClique); e.left > 0; {
		if len(e.order) == 0 || stage[byStage[len(e.order)]] != e.current {
			e.current = stage[byStage[len(e.order)]]
			for _, v := range byStage[len(e.order):] {
				if stage[v] == e.current && e.members[v].weight > 0 {
					e.enqueue(v)
				}
			}
		}
		for e.first[e.least] == none {
			e.least++
		}
		clique := int64(e.eliminate(e.first[e.least]))
		if e.Err() != nil {
			return nil, e.Err()
		}
		if clique > checked {
			if err := fits(clique); err != nil {
				return nil, err
			}
			checked = clique + clique/regrowth
		}
	}
	return append(e.order, hubs...), nil
}

func (e *elimination) enqueue(v int32) {
	m := &e.members[v]
	m.before, m.after = none, e.first[m.degree]
	if m.after != none {
		e.members[m.after].before = v
	}
	e.first[m.degree], e.least = v, min(e.least, m.degree)
}

func (e *elimination) dequeue(v int32) {
	m := &e.members[v]
	if m.before != none {
		e.members[m.before].after = m.after
	} else {
		e.first[m.degree] = m.after
	}
	if m.after != none {
		e.members[m.after].before = m.before
	}
}

// eliminate turns a vertex into a clique, and returns the weight of that.
func (e *elimination) eliminate(v int32) int32 {
	pivot := &e.members[v]
	e.dequeue(v)
	for u := v; pivot.weight > 0; u = e.members[u].twin {
		e.order = append(e.order, u)
		pivot.weight--
		e.left--
	}
	e.stamp++
	clique, weight := make([]int32, 0, min(pivot.degree, initialClique)), int32(0)
	gather := func(from *member) {
		for _, u := range from.vertices {
			if m := &e.members[u]; m.weight > 0 && m.mark != e.stamp {
				m.mark, weight, clique = e.stamp, weight+m.weight, append(clique, u)
				if e.stage[u] == e.current {
					e.dequeue(u)
				}
			}
		}
		e.Ended(len(from.vertices))
		from.vertices, from.degree = nil, 0
	}
	gather(pivot)
	for _, c := range pivot.cliques {
		gather(&e.members[c])
	}
	pivot.vertices, pivot.cliques, pivot.degree = clique, nil, weight

	for _, u := range clique {
		for _, c := range e.members[u].cliques {
			m := &e.members[c]
			if m.mark != e.stamp {
				m.mark, m.outside = e.stamp, m.degree
			}
			m.outside -= e.members[u].weight
		}
	}
	e.keys = e.keys[:0]
	for _, u := range clique {
		e.keys = append(e.keys, uint64(e.prune(u, v))<<32|uint64(u))
	}
	e.mergeIndistinguishable()
	for _, u := range clique {
		if m := &e.members[u]; m.weight > 0 {
			m.degree = min(m.degree, e.left-weight) + weight - m.weight
			if e.stage[u] == e.current {
				e.enqueue(u)
			}
		}
	}
	return weight
}

// prune drops the neighbours of v that the newest clique covers, and sets its
// degree to a bound on the weight of the others. It returns a hash of them.
func (e *elimination) prune(v, newest int32) (hash uint32) {
	m, degree := &e.members[v], 0
	e.Ended(2*len(m.cliques) + len(m.vertices) + visitSteps)
	cliques, vertices := m.cliques[:0], m.vertices[:0]
	for _, c := range m.cliques {
		if other := &e.members[c]; other.outside > 0 {
			cliques, degree, hash = append(cliques, c), degree+int(other.outside), hash+scramble(c)
		} else {
			other.vertices, other.degree = nil, 0
		}
	}
	for _, u := range m.vertices {
		if other := &e.members[u]; other.weight > 0 && other.mark != e.stamp {
			vertices, degree, hash = append(vertices, u), degree+int(other.weight), hash+scramble(u)
		}
	}
	m.cliques, m.vertices, m.degree = append(cliques, newest), vertices, int32(min(int(m.degree), degree))
	return hash + scramble(^e.stage[v])
}

func scramble(v int32) uint32 {
	x := uint64(v+1) * 0x9e3779b97f4a7c15
	return uint32((x ^ x>>32) * 0x9e3779b97f4a7c15 >> 32)
}

// mergeIndistinguishable lets one vertex of the newest clique stand for all with the same neighbours.
func (e *elimination) mergeIndistinguishable() {
	slices.Sort(e.keys)
	for i, kept := 1, 0; i < len(e.keys); i++ {
		u, v := int32(e.keys[kept]), int32(e.keys[i])
		a, b := &e.members[u], &e.members[v]
		// The cliques are in the order of their making.
		if e.keys[kept]>>32 != e.keys[i]>>32 || e.stage[u] != e.stage[v] ||
			!slices.Equal(a.cliques, b.cliques) || !sameSet(a.vertices, b.vertices) {
			kept = i
			continue
		}
		a.weight, a.twin, b.twin = a.weight+b.weight, b.twin, a.twin
		b.weight, b.vertices, b.cliques = 0, nil, nil
	}
}

func sameSet(a, b []int32) bool {
	slices.Sort(a)
	slices.Sort(b)
	return slices.Equal(a, b)
}
