package oracle

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// node is the graph that remains when the fixed vertices are merged into one.
// Its indices are those of model.Number. With W its
// weights, a cut x ∈ {−1, +1}ⁿ of it stands for one that weighs constant − xᵀWx/4.
type node struct {
	oracle   *Oracle
	signs    []int8
	index    []int32 // of each vertex
	order    int
	anchored bool // some vertex is fixed
	edges    []edge

	constant float64
	trivial  float64 // the cut among fixed vertices, plus all other positive weights
	mass     float64 // the magnitudes of the weights whose rounding errors can reach W
}

// edge has i < j. The edges of a node are in order of i and then j.
type edge struct {
	i, j   int32
	weight float64
}

func (nd *node) load(o *Oracle, signs []int8) {
	nd.oracle, nd.signs, nd.index = o, buffer.Zeros(nd.signs, o.vertices()), buffer.Resize(nd.index, o.vertices())
	copy(nd.signs, signs)
	nd.order = model.Number(nd.index, nd.signs)
	nd.anchored = slices.ContainsFunc(signs, func(s int8) bool { return s != 0 })

	edges := nd.edges[:0]
	if nd.anchored {
		for j := 1; j < nd.order; j++ {
			edges = append(edges, edge{0, int32(j), 0})
		}
	}
	var constant, trivial upwardSum
	for u, su := range nd.signs {
		i := nd.index[u]
		var free, positive upwardSum
		for p := o.start[u]; p < o.start[u+1]; p++ {
			v, weight := o.end[p], o.weight[p]
			switch j, sv := nd.index[v], nd.signs[v]; {
			case su == 0 && sv == 0:
				edges = append(edges, edge{i, j, weight})
			case su == 0 || sv == 0:
				edges[i+j-1].weight += float64(su+sv) * weight
			case su != sv:
				constant.add(weight)
				trivial.add(weight)
				continue
			default:
				continue
			}
			free.add(weight)
			positive.add(max(weight, 0))
		}
		constant.add(scaleUp(free.up(), -1))
		trivial.add(positive.up())
	}
	trivial.add(o.slack)
	nd.edges, nd.constant, nd.trivial, nd.mass = edges, constant.up(), trivial.up(), o.mass
	if o.slack == 0 { // the sums above were exact
		nd.mass = 0
		for _, e := range edges {
			nd.mass += math.Abs(e.weight)
		}
	}
}

// upwardSum is a sum that knows its rounding errors.
type upwardSum struct{ sum, lost float64 }

func (s *upwardSum) add(x float64) {
	sum := s.sum + x
	part := sum - s.sum
	s.lost += math.Abs((s.sum - (sum - part)) + (x - part))
	s.sum = sum
}

// up returns the sum if it is exact, and otherwise a little more.
func (s *upwardSum) up() float64 {
	if s.lost == 0 {
		return s.sum
	}
	return math.Nextafter(s.sum+2*s.lost, math.Inf(1))
}

// isConstant reports whether all the node's cuts weigh the same.
func (nd *node) isConstant() bool { return nd.order <= 1 || len(nd.oracle.weight) == 0 }

// scale returns the mean norm of the rows of W, about their mean entry. The
// constants of the methods are tuned for W divided by it.
func (nd *node) scale() float64 {
	sums := make([]float64, 2*nd.order)
	var mean float64
	for _, e := range nd.edges {
		mean += e.weight
		sums[2*e.i] += e.weight
		sums[2*e.j] += e.weight
		sums[2*e.i+1] += e.weight * e.weight
		sums[2*e.j+1] += e.weight * e.weight
	}
	n := float64(nd.order)
	mean *= 2 / (n * (n - 1))
	var centred, plain float64
	for i := range nd.order {
		centred += math.Sqrt(max(0, sums[2*i+1]-2*mean*sums[2*i]+(n-1)*mean*mean))
		plain += math.Sqrt(sums[2*i+1])
	}
	return max(centred/n, plain/(4*n), 0x1p-50)
}

// sparse returns W with sorted rows.
func (nd *node) sparse() *kernel.Sparse[float64] {
	w := &kernel.Sparse[float64]{Start: make([]int32, nd.order+2)}
	next := w.Start[1:]
	for _, e := range nd.edges {
		if e.weight != 0 {
			next[e.i+1]++
			next[e.j+1]++
		}
	}
	for i := range nd.order {
		next[i+1] += next[i]
	}
	w.Column, w.Value = make([]int32, next[nd.order]), make([]float64, next[nd.order])
	for _, e := range nd.edges {
		if e.weight != 0 {
			w.Column[next[e.i]], w.Value[next[e.i]] = e.j, e.weight
			w.Column[next[e.j]], w.Value[next[e.j]] = e.i, e.weight
			next[e.i]++
			next[e.j]++
		}
	}
	w.Start = w.Start[:nd.order+1]
	return w
}

// restrict writes a cut of the graph as one of the node, and reports whether it
// obeys the node's signs or their opposites.
func (nd *node) restrict(x []int8, side []bool) bool {
	if len(side) == 0 {
		return false
	}
	clear(x)
	for v, i := range nd.index {
		s := int8(-1)
		if side[v] {
			s = 1
		}
		if nd.signs[v] != 0 {
			s *= nd.signs[v]
		}
		if x[i] == -s {
			return false
		}
		x[i] = s
	}
	return true
}
