package model

import (
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// A Fix puts a vertex on one side: Sign is +1 or −1.
type Fix = evidence.Fix

// Signs spells out fixings with an entry for each vertex, which is 0 if it is free.
func Signs(vertices int, path []Fix) []int8 {
	signs := make([]int8, vertices)
	for _, fix := range path {
		signs[fix.Vertex] = fix.Sign
	}
	return signs
}

// A Merge joins two vertices, on the same side or on opposite sides.
type Merge = evidence.Merge

// A Quotient is what remains of a component when groups of its vertices are
// merged. Its cuts stand for those of the original that obey the merges, and
// weigh Offset less.
type Quotient struct {
	*Component
	Offset float64
	// Vertex v of the original is vertex Index[v] here, or its opposite if Flip[v].
	Index []int32
	Flip  []bool
}

// Number writes the index that each vertex has in the graph of a node, as certificates number it,
// and returns the order of that graph. The fixed vertices, if there are any, merge into index 0,
// which stands for +1. The free ones follow in order.
func Number(index []int32, signs []int8) (order int) {
	if slices.ContainsFunc(signs, func(s int8) bool { return s != 0 }) {
		order = 1
	}
	for v, s := range signs {
		index[v] = 0
		if s == 0 {
			index[v] = int32(order)
			order++
		}
	}
	return order
}

// Restrict returns the graph of a node. With an empty path that is the component itself.
func (c *Component) Restrict(path []Fix) *Quotient {
	q := &Quotient{Component: c, Index: make([]int32, c.Order()), Flip: make([]bool, c.Order())}
	order := int32(Number(q.Index, Signs(c.Order(), path)))
	for _, fix := range path {
		q.Flip[fix.Vertex] = fix.Sign < 0
	}
	if len(path) > 0 {
		q.collapse(c, order)
	}
	return q
}

// Contract merges vertices. The groups are numbered in order of their least
// vertices, which are not flipped. A merge within one group is ignored.
func (c *Component) Contract(merges []Merge) *Quotient {
	q := &Quotient{Index: make([]int32, c.Order()), Flip: make([]bool, c.Order())}
	groups := forest.New(c.Order())
	for _, m := range merges {
		groups.Union(m.U, m.V, m.Opposite)
	}
	order := groups.Number(q.Index)
	least := make([]int32, 0, order)
	for v := range int32(c.Order()) {
		if int(q.Index[v]) == len(least) {
			least = append(least, v)
		}
		q.Flip[v] = groups.Opposite(v, least[q.Index[v]])
	}
	q.collapse(c, order)
	return q
}

// collapse builds the graph and the offset from Index and Flip.
func (q *Quotient) collapse(c *Component, order int32) {
	edges := make([]graphio.Edge, 0, c.Graph.NumEdges())
	for e := range c.Graph.Edges() {
		if q.Flip[e.U] != q.Flip[e.V] {
			q.Offset += e.Weight
			e.Weight = -e.Weight
		}
		edges = append(edges, graphio.Edge{U: int(q.Index[e.U]), V: int(q.Index[e.V]), Weight: e.Weight})
	}
	g, err := graphio.NewGraph(int(order), edges)
	if err != nil {
		panic(err) // no larger than the graph that it comes from
	}
	q.Component = NewComponent(g)
}

// Lift returns the cut of the original that a cut of the quotient stands for.
func (q *Quotient) Lift(side []bool) []bool {
	lifted := make([]bool, len(q.Index))
	for v, i := range q.Index {
		lifted[v] = side[i] != q.Flip[v]
	}
	return lifted
}

// Project returns the cut of the quotient that follows a cut of the original at
// the least vertex of each group. Lift gives that cut back if it obeys the merges.
func (q *Quotient) Project(side []bool) []bool {
	projected := make([]bool, q.Order())
	for v := len(side) - 1; v >= 0; v-- {
		projected[q.Index[v]] = side[v] != q.Flip[v]
	}
	return projected
}
