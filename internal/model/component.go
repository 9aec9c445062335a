// Package model holds what the tree, the engines and the heuristics all work
// on: a problem in integer units, its components, and fixings of their vertices.
package model

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem/network"
)

// A Component is a graph that is searched on its own. Its weights are multiples
// of ½ with Σ|w| ≤ 2⁵¹ and every cut weighs an integer, so float64 adds them
// exactly. It never changes, and is safe to share between goroutines.
type Component struct {
	Graph *graphio.Graph
	// Rows are the stated constraints, and Penalties those that were found in the weights.
	Rows      []Row
	Penalties []Penalty

	adjacencyOnce sync.Once
	adjacency     *Adjacency
	leastOnce     sync.Once
	least         float64
	recipe        atomic.Pointer[network.Recipe]
}

// NewComponent returns the component with the edges of g.
func NewComponent(g *graphio.Graph) *Component { return &Component{Graph: g} }

// Order is the number of vertices.
func (c *Component) Order() int { return c.Graph.NumVertices() }

// Size is a measure of the work of one pass over the component.
func (c *Component) Size() int { return c.Graph.NumVertices() + c.Graph.NumEdges() }

// Adjacency returns the lists of neighbours, which are built on first use.
func (c *Component) Adjacency() *Adjacency {
	c.adjacencyOnce.Do(func() { c.adjacency = NewAdjacency(c.Graph) })
	return c.adjacency
}

// Weigh returns the weight of a cut.
func (c *Component) Weigh(side []bool) (weight float64) {
	for e := range c.Graph.Edges() {
		if side[e.U] != side[e.V] {
			weight += e.Weight
		}
	}
	return weight
}

// Mass is Σ|w| over the edges.
func (c *Component) Mass() (mass float64) {
	for e := range c.Graph.Edges() {
		mass += math.Abs(e.Weight)
	}
	return mass
}

// LeastBound is the lowest that a bound on some of the cuts is ever taken to be.
// Without rows it is 0, which the empty cut weighs. With rows it is less than any
// cut weighs, and so stands for no cut at all.
func (c *Component) LeastBound() float64 {
	if len(c.Rows) == 0 {
		return 0
	}
	c.leastOnce.Do(func() {
		for e := range c.Graph.Edges() {
			c.least += min(e.Weight, 0)
		}
		c.least = math.Floor(c.least) - 1
	})
	return c.least
}

// TrivialBound is the sum of the positive weights, rounded down.
func (c *Component) TrivialBound() float64 {
	sum := 0.0
	for e := range c.Graph.Edges() {
		sum += max(e.Weight, 0)
	}
	return math.Floor(sum)
}
