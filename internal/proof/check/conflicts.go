package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// maxConflictTerms is the length of the longest row that can forbid a conflict.
const maxConflictTerms = 8

// penalise returns g with the conflicts in its weights. Every solution weighs shift more there.
func (in *instance) penalise(g graph, conflicts []evidence.Conflict) (penalised graph, shift int64, err error) {
	if len(conflicts) == 0 {
		return g, 0, nil
	}
	shared := map[uint64][]int32{} // the short rows that have both of two variables
	for k, r := range in.rows {
		if len(r.Terms) > maxConflictTerms {
			continue
		}
		for i, a := range r.Terms {
			shared[pair(a.U, a.V)] = append(shared[pair(a.U, a.V)], int32(k))
			for _, b := range r.Terms[:i] {
				shared[pair(a.U, b.U)] = append(shared[pair(a.U, b.U)], int32(k))
			}
		}
	}
	var doubledMass int64
	for _, e := range g.edges {
		doubledMass += magnitude(e.doubled)
	}
	edges, signs, reference := slices.Clone(g.edges), make([]int8, g.vertices), int32(g.vertices-1)
	for _, c := range conflicts {
		a, b := fixAt(c.U, c.XU), fixAt(c.V, c.XV)
		signs[a.Vertex], signs[b.Vertex] = a.Sign, b.Sign
		forbids := func(k int32) bool {
			least, most := extent(in.rows[k], signs)
			return least > in.rows[k].High || most < in.rows[k].Low
		}
		if a.Vertex == b.Vertex || !slices.ContainsFunc(shared[pair(a.Vertex, b.Vertex)], forbids) {
			return graph{}, 0, fmt.Errorf("it penalises values of %d and %d that no constraint forbids", a.Vertex, b.Vertex)
		}
		doubledMass += 3 * c.Weight
		if doubledMass > 2*certificate.MaxTotalWeight {
			return graph{}, 0, errors.New("its penalties take the weights beyond 2^51 units")
		}
		signs[a.Vertex], signs[b.Vertex] = 0, 0
		u, v := c.Weight*int64(a.Sign), c.Weight*int64(b.Sign)
		edges = append(edges, edge{a.Vertex, b.Vertex, u * int64(b.Sign)}, edge{a.Vertex, reference, u}, edge{b.Vertex, reference, v})
		if a.Sign > 0 && b.Sign > 0 {
			shift += c.Weight
		}
	}
	return graph{g.vertices, collect(edges)}, shift, nil
}

func fixAt(v int32, value bool) evidence.Fix {
	if value {
		return evidence.Fix{Vertex: v, Sign: one}
	}
	return evidence.Fix{Vertex: v, Sign: zero}
}

// collect adds up the edges of each pair in place, and drops those that weigh nothing.
func collect(edges []edge) []edge {
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(pair(a.u, a.v), pair(b.u, b.v)) })
	kept := edges[:0]
	for _, e := range edges {
		if last := len(kept) - 1; last >= 0 && pair(kept[last].u, kept[last].v) == pair(e.u, e.v) {
			kept[last].doubled += e.doubled
		} else {
			kept = append(kept, edge{min(e.u, e.v), max(e.u, e.v), e.doubled})
		}
	}
	return slices.DeleteFunc(kept, func(e edge) bool { return e.doubled == 0 })
}
