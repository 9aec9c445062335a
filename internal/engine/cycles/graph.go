package cycles

import (
	"math"

	"github.com/maxcut/maxcut/internal/model"
)

// A graph is the graph of a node, renumbered so that neighbours lie close in memory.
//
// A cut satisfies a positive edge by cutting it, and a negative one by leaving it
// uncut. It weighs the sum of the positive weights less its cost, which is Σ|w|
// over the edges that it goes against.
type graph struct {
	edges []edge
	// The arcs of v are arcs[first[v]:first[v+1]].
	first []int32
	arcs  []arc
	// Vertex v here is vertex name[v] of the node's graph, and number is the inverse.
	name, number []int32
	// hub is a vertex with so many neighbours that searches stop there, or −1.
	hub int32

	positive float64 // the sum of the positive weights
	shift    int     // costs are in units of 2^−shift
	meanCost int64
}

type edge struct {
	u, v int32
	sign uint8 // 1 if the weight is positive
	// cost is |w|, rounded down if the unit is coarser than ½.
	cost   int64
	weight float64
}

// An arc is an edge as one of its ends sees it.
type arc struct {
	head int32 // twice the other end, plus the sign
	edge int32
}

const (
	meanBits  = 40 // the mean cost is below 2^meanBits,
	totalBits = 58 // and the sum of the costs below 2^totalBits

	// A hub has at least hubDegree neighbours, and hubRatio times the mean.
	hubDegree, hubRatio = 32, 8
)

func newGraph(a *model.Adjacency) *graph {
	n, m := a.Order(), len(a.To)/2
	g := &graph{
		edges: make([]edge, 0, m), first: make([]int32, n+1), arcs: make([]arc, 2*m),
		name: make([]int32, 0, n), number: make([]int32, n), hub: -1,
	}
	g.renumber(a)
	mass := 0.0
	for v, name := range g.name {
		g.first[v+1] = g.first[v] + a.First[name+1] - a.First[name]
		mass += a.Mass(int(name)) / 2
	}
	_, total := math.Frexp(mass)
	_, mean := math.Frexp(mass / float64(max(m, 1)))
	g.shift = min(meanBits-mean, totalBits-total)
	scale := math.Ldexp(1, g.shift)
	g.meanCost = max(int64(mass*scale)/int64(max(m, 1)), 1)

	next := append([]int32(nil), g.first...)
	for u := range int32(n) {
		to, weights := a.Neighbours(int(g.name[u]))
		for k, name := range to {
			v, w := g.number[name], weights[k]
			if v < u {
				continue
			}
			e := edge{u: u, v: v, sign: bit(w > 0), cost: int64(math.Abs(w) * scale), weight: w}
			g.arcs[next[u]] = arc{2*v + int32(e.sign), int32(len(g.edges))}
			g.arcs[next[v]] = arc{2*u + int32(e.sign), int32(len(g.edges))}
			next[u]++
			next[v]++
			g.edges = append(g.edges, e)
			g.positive += max(w, 0)
		}
	}
	return g
}

// renumber orders the vertices breadth first. A hub comes last, since it would
// bring the others in as the file had them.
func (g *graph) renumber(a *model.Adjacency) {
	n, hub := a.Order(), hubOf(a)
	for v := range g.number {
		g.number[v] = -1
	}
	visit := func(v int32) {
		if g.number[v] < 0 && v != hub {
			g.number[v] = int32(len(g.name))
			g.name = append(g.name, v)
		}
	}
	done := 0
	for v := range int32(n) {
		for visit(v); done < len(g.name); done++ {
			to, _ := a.Neighbours(int(g.name[done]))
			for _, u := range to {
				visit(u)
			}
		}
	}
	if hub >= 0 {
		g.hub = int32(n - 1)
		g.number[hub], g.name = g.hub, append(g.name, hub)
	}
}

// hubOf returns the vertex of greatest degree if it is a hub, and otherwise −1.
func hubOf(a *model.Adjacency) int32 {
	hub, most := int32(-1), int32(max(hubDegree, hubRatio*len(a.To)/max(a.Order(), 1))-1)
	for v := range int32(a.Order()) {
		if degree := a.First[v+1] - a.First[v]; degree > most {
			hub, most = v, degree
		}
	}
	return hub
}

func (g *graph) order() int { return len(g.name) }

func (g *graph) around(v int32) []arc { return g.arcs[g.first[v]:g.first[v+1]] }

// between returns the edge that joins two vertices, or −1.
func (g *graph) between(u, v int32) int32 {
	if len(g.around(u)) > len(g.around(v)) {
		u, v = v, u
	}
	for _, a := range g.around(u) {
		if a.head>>1 == v {
			return a.edge
		}
	}
	return -1
}

// walk appends the vertices of a cycle, given by its edges in order, under their names.
func (g *graph) walk(vertices, edges []int32) []int32 {
	first, second := &g.edges[edges[0]], &g.edges[edges[1]]
	v := first.u
	if v == second.u || v == second.v {
		v = first.v
	}
	for _, e := range edges {
		vertices = append(vertices, g.name[v])
		v ^= g.edges[e].u ^ g.edges[e].v
	}
	return vertices
}

// against is 1 if a cut goes against the edge, and otherwise 0.
func (e *edge) against(side []uint8) uint8 { return side[e.u] ^ side[e.v] ^ e.sign }

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
