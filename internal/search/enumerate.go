package search

import (
	"math/bits"

	"github.com/maxcut/maxcut/graphio"
)

// maxEnumerated is the number of free vertices up to which a node is enumerated.
const maxEnumerated = 12

// enumerable reports whether a node of g with that many fixed vertices is
// solved by enumerate. At the root one vertex is fixed by symmetry.
func (p probes) enumerable(g *graphio.Graph, fixed int) bool {
	free := g.NumVertices() - max(fixed, 1)
	return free <= 0 || free <= maxEnumerated && !p.noEnumeration
}

// enumerate returns the best cut of g among those that agree with signs, of
// which at most maxEnumerated are 0, or one more if all are. It walks a Gray
// code, and its arithmetic is exact for the weights of a part.
func enumerate(g *graphio.Graph, signs []int8) cut {
	side := make([]bool, len(signs))
	slot := make([]int8, len(signs)) // from 1; 0 stands for every fixed vertex
	var free []int
	for v, sign := range signs {
		side[v] = sign > 0
		if sign == 0 && len(free) <= maxEnumerated {
			free = append(free, v)
		}
	}
	if len(free) == len(signs) && len(free) > 0 {
		free = free[1:]
	}
	for i, v := range free {
		slot[v] = int8(i + 1)
	}

	// Flipping i adds gain[i] = Σ_j w_ij·s_i·s_j to the cut. All free signs start at −1.
	var (
		w      [maxEnumerated + 1][maxEnumerated + 1]float64
		gain   [maxEnumerated + 1]float64
		weight float64
	)
	for e := range g.Edges() {
		i, j, change := slot[e.U], slot[e.V], e.Weight
		if side[e.U] != side[e.V] {
			weight += e.Weight
			change = -e.Weight
		}
		gain[i] += change
		gain[j] += change
		if i > 0 && j > 0 {
			w[i][j], w[j][i] = 2*e.Weight, 2*e.Weight
		}
	}

	// Over the walk field[i] = s_i·gain[i], which a flip of j moves by 2·w_ij·s_j.
	var field, sign [maxEnumerated + 1]float64
	for i := range field {
		field[i], sign[i] = -gain[i], -1
	}
	best, bestCode := weight, uint(0)
	for step := uint(1); step < 1<<len(free); step++ {
		i := bits.TrailingZeros(step) + 1
		weight += sign[i] * field[i]
		sign[i] = -sign[i]
		for j, row := 1, &w[i]; j <= len(free); j++ {
			field[j] += sign[i] * row[j]
		}
		if weight > best {
			best, bestCode = weight, step^step>>1
		}
	}
	for i, v := range free {
		side[v] = bestCode>>i&1 == 1
	}
	return cut{side, best}
}
