// Package heuristics finds heavy cuts quickly, without proving anything about
// them: by hyperplane rounding, local search, tabu search and simulated annealing.
// The last two also move whole clusters of vertices, which frees them from the
// traps of spin glasses with uneven weights.
//
// A cut is a []bool that gives the side of each vertex. The weight returned with
// it is the one that [graphio.Graph.CutWeight] gives. But for that of [Search], budgets count work and
// never time, so one seed and one sequence of calls give the same cuts unless a context
// ends. The searches run on integer multiples of the weights' common unit, and so
// need no tolerance and take the same course at any scale.
package heuristics

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/support/compact"
)

// A Searcher runs heuristics on one graph and keeps their workspace. It serves
// one goroutine at a time.
type Searcher struct {
	graph   *graphio.Graph
	compact compact.Graph // which the walk is on
	unit    integer.Unit
	exact   bool // the weights are exactly their multiples times the unit
	rng     *rand.Rand

	walk *walk

	normals, heights []float64 // of Round
	thermal          *thermal  // of Anneal, made on first use
}

// New returns a Searcher for g. It takes time and memory linear in the size of g,
// of which a large majority of isolated vertices is no part.
func New(g *graphio.Graph, seed uint64) *Searcher {
	s := &Searcher{graph: g, compact: compact.New(g), rng: rand.New(rand.NewPCG(seed, 0x686575726973))}
	weights := make([]float64, 0, g.NumEdges())
	for e := range g.Edges() {
		weights = append(weights, e.Weight)
	}
	var multiples []float64
	multiples, s.unit, s.exact = integer.Scale(weights)
	scaled := s.compact.Graph
	if !slices.Equal(multiples, weights) {
		edges := slices.AppendSeq(make([]graphio.Edge, 0, len(weights)), scaled.Edges())
		for i := range edges {
			edges[i].Weight = multiples[i]
		}
		scaled, _ = graphio.NewGraph(scaled.NumVertices(), edges) // which are valid still
	}
	s.walk = &walk{Adjacency: *model.NewAdjacency(scaled)}
	s.walk.prepare()
	return s
}

// Improve moves single vertices across the cut, in place, until no such move
// makes it heavier, and returns its weight. It panics unless side has an entry
// for each vertex.
func (s *Searcher) Improve(side []bool) float64 {
	s.mustFit(len(side)) // also if side is nil
	s.begin(side)
	s.walk.descend(context.Background())
	for v, spin := range s.walk.spin {
		if s.compact.IsFull() || v < len(s.walk.spin)-1 { // isolated vertices stay put
			side[s.compact.Outer(int32(v))] = spin > 0
		}
	}
	return s.weigh(side, s.walk.weight)
}

func (s *Searcher) mustFit(n int) {
	if n != s.graph.NumVertices() {
		panic(fmt.Sprintf("heuristics: %d vertices given for a graph of %d", n, s.graph.NumVertices()))
	}
}

// begin starts the walk at a cut, or at a random one if start is nil.
func (s *Searcher) begin(start []bool) {
	w := s.walk
	if start == nil {
		w.scatter(s.rng)
	} else {
		s.mustFit(len(start))
		for v, side := range s.compact.Shrink(start) {
			w.spin[v] = sign(side)
		}
		w.recount()
	}
}

// finish returns the cut of the walk, after local search.
func (s *Searcher) finish(ctx context.Context) ([]bool, float64) {
	w := s.walk
	w.descend(ctx)
	return s.result(w.spin, w.weight)
}

func (s *Searcher) result(spins []float64, multiples float64) ([]bool, float64) {
	side := make([]bool, len(spins))
	for v, spin := range spins {
		side[v] = spin > 0
	}
	side = s.compact.Expand(side)
	return side, s.weigh(side, multiples)
}

// weigh returns the weight of a cut that weighs so many units.
func (s *Searcher) weigh(side []bool, multiples float64) float64 {
	if !s.exact {
		return s.graph.CutWeight(side)
	}
	return s.unit.Times(multiples)
}

func sign(positive bool) float64 {
	if positive {
		return 1
	}
	return -1
}
