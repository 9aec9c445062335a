// Package symmetry finds the orbits of vertices, for orbital branching.
package symmetry

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// The search for an automorphism never backtracks, and gives up early.
const (
	maxSingledOut = 8  // vertices, for one automorphism
	maxMisses     = 3  // vertices that look alike and are not matched, for one orbit
	maxRefinings  = 40 // passes over the graph, for one colouring
)

// A Group finds permutations of a component's vertices that keep its weights and
// its rows, such as those that rename the colours of a colouring. Colour refinement
// proposes them, and each is checked exactly.
type Group struct {
	component *model.Component
	graph     *model.Adjacency // has a further vertex for each row; nil if there is no symmetry
	colours   []uint64
}

// New prepares the search. It finds nothing under quadratic or rounded rows, or if ctx ends.
func New(ctx context.Context, c *model.Component) *Group {
	clock := poll.New(ctx)
	s := &Group{component: c, colours: make([]uint64, c.Order(), c.Order()+len(c.Rows))}
	s.colours[c.Reference()] = 1
	edges := slices.Collect(c.Graph.Edges())
	for k, row := range c.Rows {
		if clock.Ended(len(row.Terms)) || row.Exact != nil {
			return s
		}
		var mass int64
		for _, t := range row.Terms {
			mass += max(t.Coefficient, -t.Coefficient)
			if t.U != t.V || mass > 1<<53 {
				return s
			}
			edges = append(edges, graphio.Edge{U: int(t.U), V: c.Order() + k, Weight: float64(t.Coefficient)})
		}
		s.colours = append(s.colours, mix(mix(uint64(row.Low))+uint64(row.High)))
	}
	if g, err := graphio.NewGraph(len(s.colours), edges); err == nil {
		s.graph = model.NewAdjacency(g)
		if !s.refine(&clock, s.colours) || distinct(s.colours[:c.Order()]) == c.Order() {
			s.graph = nil
		}
	}
	return s
}

// Orbit returns other vertices that v is mapped to by automorphisms that keep the signs. It may miss some,
// and more if ctx ends.
func (s *Group) Orbit(ctx context.Context, signs []int8, v int32) []int32 {
	if s.graph == nil || !slices.Contains(s.colours[:v], s.colours[v]) && !slices.Contains(s.colours[v+1:], s.colours[v]) {
		return nil
	}
	colours := slices.Clone(s.colours)
	for u, sign := range signs {
		colours[u] += uint64(sign)
	}
	clock := poll.New(ctx)
	s.refine(&clock, colours)
	orbit, inOrbit, misses := []int32{v}, make([]bool, len(signs)), 0
	inOrbit[v] = true
	join := func(u int32) {
		if !inOrbit[u] {
			orbit, inOrbit[u] = append(orbit, u), true
		}
	}
	var found [][]int32
	for u := int32(0); int(u) < len(signs) && misses < maxMisses && clock.Err() == nil; u++ {
		if colours[u] != colours[v] || inOrbit[u] {
			continue
		}
		if s.areTwins(&clock, signs, v, u) {
			join(u)
			continue
		}
		image := s.match(&clock, signs, colours, v, u)
		if image == nil {
			misses++
			continue
		}
		found = append(found, image)
		for i := 0; i < len(orbit) && !clock.Ended(len(found)); i++ {
			for _, image := range found {
				join(image[orbit[i]])
			}
		}
	}
	return orbit[1:]
}

// areTwins reports whether exchanging just u and v is an automorphism. That takes a
// look at their own edges, where match takes passes over the whole graph.
func (s *Group) areTwins(clock *poll.Clock, signs []int8, v, u int32) bool {
	neighbours, weights := s.graph.Neighbours(int(v))
	others, _ := s.graph.Neighbours(int(u))
	if int(max(u, v)) == s.component.Reference() || signs[u] != signs[v] || len(others) != len(neighbours) || clock.Ended(len(others)) {
		return false
	}
	for k, x := range neighbours {
		if x != u && s.graph.Between(u, x) != weights[k] {
			return false
		}
	}
	return true
}

// match returns an automorphism that is meant to take v to u, or nil. It singles
// out each in a colouring of its own, and pairs the vertices of equal colour.
func (s *Group) match(clock *poll.Clock, signs []int8, colours []uint64, v, u int32) (image []int32) {
	a, b, image := slices.Clone(colours), slices.Clone(colours), make([]int32, len(colours))
	for range maxSingledOut {
		a[v], b[u] = mix(a[v]), mix(b[u])
		if !s.refine(clock, a) || !s.refine(clock, b) {
			return nil
		}
		from, to, open := byColour(a), byColour(b), -1
		for i, x := range from {
			image[x] = to[i]
			if a[x] != b[to[i]] {
				return nil
			}
			if i > 0 && a[x] == a[from[i-1]] && (open < 0 || x != to[i]) {
				open = i
			}
		}
		if s.keeps(signs, image) {
			return image
		}
		if open < 0 {
			break
		}
		v, u = from[open], to[open]
	}
	return nil
}

// keeps reports whether a permutation keeps the reference, the signs, the weights and the rows.
func (s *Group) keeps(signs []int8, image []int32) bool {
	n, rows := int32(len(signs)), s.component.Rows
	for x, to := range image {
		switch v := int32(x); {
		case (v < n) != (to < n), v == n-1 && to != v, v < n && signs[v] != signs[to],
			v >= n && (rows[v-n].Low != rows[to-n].Low || rows[v-n].High != rows[to-n].High):
			return false
		}
		neighbours, weights := s.graph.Neighbours(x)
		for k, u := range neighbours {
			if s.graph.Between(to, image[u]) != weights[k] {
				return false
			}
		}
	}
	return true
}

// refine hashes each colour with those of the neighbours, until that tells no more vertices apart.
func (s *Group) refine(clock *poll.Clock, colours []uint64) (done bool) {
	before := make([]uint64, len(colours))
	for pass, count := 0, distinct(colours); pass < maxRefinings; pass++ {
		copy(before, colours)
		for v := range colours {
			to, weights := s.graph.Neighbours(v)
			if clock.Ended(len(to)) {
				return false
			}
			sum := mix(before[v])
			for k, u := range to {
				sum += mix(before[u] ^ math.Float64bits(weights[k]))
			}
			colours[v] = mix(sum)
		}
		last := count
		count = distinct(colours)
		if count == last || count == len(colours) {
			break
		}
	}
	return true
}

func distinct(colours []uint64) int {
	sorted := slices.Clone(colours)
	slices.Sort(sorted)
	return len(slices.Compact(sorted))
}

func byColour(colours []uint64) []int32 {
	order := make([]int32, len(colours))
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(u, v int32) int { return cmp.Or(cmp.Compare(colours[u], colours[v]), cmp.Compare(u, v)) })
	return order
}

// mix scrambles the bits of a word.
func mix(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x = (x ^ x>>32 + 1) * odd
	x = (x ^ x>>29) * odd
	return x ^ x>>32
}
