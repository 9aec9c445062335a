// Package bruteforce tries every cut of a small graph. Tests compare with it,
// and it shares no code with the solver.
package bruteforce

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/graphio"
)

// Cuts yields each side that agrees with signs, and its weight. Signs is empty,
// or has +1 (true), −1 (false) or 0 (free) for each vertex. A cut and its mirror
// image both come if both agree. The side is reused. Weights are updated by
// differences, and so are exact only if float64 adds the edges exactly.
func Cuts(g *graphio.Graph, signs []int8) iter.Seq2[[]bool, float64] {
	return func(yield func([]bool, float64) bool) {
		side, around := make([]bool, g.NumVertices()), make([][]graphio.Edge, g.NumVertices())
		var free []int
		for v := range side {
			if len(signs) == 0 || signs[v] == 0 {
				free = append(free, v)
			} else {
				side[v] = signs[v] > 0
			}
		}
		for e := range g.Edges() {
			around[e.U], around[e.V] = append(around[e.U], e), append(around[e.V], e)
		}
		weight := g.CutWeight(side)
		for step := uint64(1); yield(side, weight) && step < 1<<len(free); step++ {
			v := free[bits.TrailingZeros64(step)]
			side[v] = !side[v]
			for _, e := range around[v] {
				if side[e.U] != side[e.V] {
					weight += e.Weight
				} else {
					weight -= e.Weight
				}
			}
		}
	}
}

// Max returns a heaviest of the cuts that Cuts yields, and its weight as g gives it.
func Max(g *graphio.Graph, signs []int8) (side []bool, weight float64) {
	if n := g.NumVertices(); n > 0 && !slices.ContainsFunc(signs, func(s int8) bool { return s != 0 }) {
		signs = make([]int8, n)
		signs[0] = -1 // mirror images weigh the same
	}
	best := math.Inf(-1)
	for cut, weight := range Cuts(g, signs) {
		if weight > best {
			side, best = append(side[:0], cut...), weight
		}
	}
	return side, g.CutWeight(side)
}
