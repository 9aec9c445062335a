package model

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// Adjacency lists the neighbours of each vertex in increasing order, without
// the edges of weight 0. Those of v are To[First[v]:First[v+1]].
type Adjacency struct {
	First  []int32
	To     []int32
	Weight []float64
}

// NewAdjacency builds the lists of g in linear time.
func NewAdjacency(g *graphio.Graph) *Adjacency {
	a := new(Adjacency)
	a.Load(g)
	return a
}

// Load replaces the lists by those of g, in the same memory if they fit.
func (a *Adjacency) Load(g *graphio.Graph) {
	n := g.NumVertices()
	first := buffer.Zeros(a.First, n+2)
	next := first[1:]
	for e := range g.Edges() {
		if e.Weight != 0 {
			next[e.U+1]++
			next[e.V+1]++
		}
	}
	for v := range n {
		next[v+1] += next[v]
	}
	arcs := int(next[n])
	a.First, a.To, a.Weight = first[:n+1], buffer.Resize(a.To, arcs), buffer.Resize(a.Weight, arcs)
	for e := range g.Edges() {
		if e.Weight != 0 {
			a.To[next[e.U]], a.Weight[next[e.U]] = int32(e.V), e.Weight
			a.To[next[e.V]], a.Weight[next[e.V]] = int32(e.U), e.Weight
			next[e.U]++
			next[e.V]++
		}
	}
}

// Order is the number of vertices.
func (a *Adjacency) Order() int { return len(a.First) - 1 }

// Neighbours returns the neighbours of v and the weights of the edges to them.
func (a *Adjacency) Neighbours(v int) (to []int32, weight []float64) {
	from, end := a.First[v], a.First[v+1]
	return a.To[from:end], a.Weight[from:end]
}

// Around returns the neighbours of v.
func (a *Adjacency) Around(v int32) []int32 { return a.To[a.First[v]:a.First[v+1]] }

// Mass is Σ|w| over the edges of v.
func (a *Adjacency) Mass(v int) (mass float64) {
	for _, w := range a.Weight[a.First[v]:a.First[v+1]] {
		mass += math.Abs(w)
	}
	return mass
}

// Between returns the weight of the edge between two vertices, or 0.
func (a *Adjacency) Between(u, v int32) float64 {
	to, weights := a.Neighbours(int(u))
	if k, ok := slices.BinarySearch(to, v); ok {
		return weights[k]
	}
	return 0
}

// Field is Σ w·spin over the neighbours of v. With spins of ±1, moving v across the cut gains its spin times that.
func (a *Adjacency) Field(v int, spins []float64) (field float64) {
	to, weights := a.Neighbours(v)
	for k, u := range to {
		field += weights[k] * spins[u]
	}
	return field
}

// Spread updates the fields of the neighbours of v, whose spin has changed by so much.
func (a *Adjacency) Spread(v int, change float64, fields []float64) {
	to, weights := a.Neighbours(v)
	for k, u := range to {
		fields[u] += change * weights[k]
	}
}
