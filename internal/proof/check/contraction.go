package check

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// maxDepth is the most contractions that may be nested.
const maxDepth = 1 << 16

var errBadContraction = errors.New("the contraction is malformed")

// readMerges reads the start of a Contracted's block.
func readMerges(in *wire.Reader, vertices, edges int) ([]merge, error) {
	merges := make([]merge, in.UpTo(min(edges, len(in.Rest()))))
	for i := range merges {
		u, code := in.UpTo(vertices-1), in.Natural(2*int64(vertices)-1)
		merges[i] = merge{u: int32(u), v: int32(code >> 1), sign: 1 - 2*(code&1)}
	}
	if in.Err() != nil || len(merges) == 0 && in.End() != nil {
		return nil, errBadContraction
	}
	return merges, nil
}

// contracted bounds the cuts of a root that disobey a merge. The bound of a packing counts on
// a cut to violate just the edges of negative reduced cost, and each edge at which the cut
// does otherwise costs it the magnitude of the reduced cost more.
func (c *leafChecker) contracted(ctx context.Context, content []byte) (int64, error) {
	in := wire.NewReader(content)
	merges, err := readMerges(in, c.node.size, len(c.node.edges))
	if len(merges) == 0 {
		return -beyond, err
	}
	switch penalty := in.Natural(certificate.MaxTotalWeight / int64(len(merges))); {
	case in.Err() != nil:
		return 0, errBadContraction
	case penalty > 0:
		return c.penalisedDual(ctx, merges, penalty, in.Rest())
	}
	p, err := readPacking(ctx, in, &c.node)
	if err != nil {
		return 0, err
	}
	var least int128
	for i, m := range merges {
		edge, ok := p.edgeAt[pair(m.u, m.v)]
		if !ok {
			return 0, fmt.Errorf("it merges %d and %d, which no edge joins", m.u, m.v)
		}
		penalty := p.reducedCost(edge)
		if violated := (c.node.edges[edge].doubled > 0) != (m.sign < 0); violated {
			penalty = penalty.neg()
		}
		if penalty.negative() {
			penalty = int128{}
		}
		if i == 0 || penalty.sub(least).negative() {
			least = penalty
		}
	}
	return p.bound(least), nil
}

// penalisedDual is contracted for dual values. They bound the graph in which a cut gains the penalty
// for each merge that it disobeys, and such a cut has gained it at least once.
func (c *leafChecker) penalisedDual(ctx context.Context, merges []merge, penalty int64, content []byte) (int64, error) {
	root, gains := c.node, make(map[uint64]int64, len(merges))
	defer func() { c.node = root }()
	for _, m := range merges { // four times the gain is 2·penalty·(1 − sign·x_u·x_v)
		gains[pair(m.u, m.v)] += 2 * penalty * m.sign
		c.node.constant += 2 * penalty
	}
	c.node.edges = make([]edge, 0, len(root.edges))
	for _, e := range root.edges {
		e.doubled += gains[pair(e.u, e.v)]
		if e.doubled != 0 {
			c.node.edges = append(c.node.edges, e)
		}
		delete(gains, pair(e.u, e.v))
	}
	if len(gains) > 0 {
		return 0, errors.New("it merges vertices that no edge joins")
	}
	bound, err := c.dualBound(ctx, content)
	return bound - penalty, err
}

// maxSequelBytes is many times what the steps of a presolve of g take.
func maxSequelBytes(g graph) int {
	return int(min(1<<16+256*(int64(g.vertices)+int64(len(g.edges))), math.MaxInt32))
}

func parseSequel(content []byte, g graph) (certificate.Sequel, error) {
	in := wire.NewReader(content)
	s := certificate.Sequel{Steps: in.Bytes(), Bounds: make([]int64, in.UpTo(max(len(g.edges), 1)))}
	for i := range s.Bounds {
		s.Bounds[i] = in.Natural(certificate.MaxBound)
	}
	if in.End() != nil {
		return certificate.Sequel{}, errBadContraction
	}
	return s, nil
}

// children contracts c by the merges in a Contracted's block, and presolves the result. It
// returns the components that are left, numbered from first, if their bounds prove that of c for
// the cuts that obey the merges. Together they have no more edges than c.
func (c component) children(ctx context.Context, content []byte, s certificate.Sequel, first int) ([]component, error) {
	if c.depth == maxDepth {
		return nil, fmt.Errorf("contractions are nested more than %d deep", maxDepth)
	}
	merges, err := readMerges(wire.NewReader(content), c.vertices, len(c.edges))
	if err != nil {
		return nil, err
	}
	g, offset := contract(c.graph, merges)
	graphs, total, err := replay(ctx, g, s.Steps)
	if err != nil {
		return nil, err
	}
	if len(graphs) != len(s.Bounds) {
		return nil, fmt.Errorf("the contraction has %d bounds for %d components", len(s.Bounds), len(graphs))
	}
	total += offset
	for _, bound := range s.Bounds {
		total = min(total+bound, beyond)
	}
	if total > c.bound {
		return nil, fmt.Errorf("the contraction proves a bound of %d, above the claimed %d", total, c.bound)
	}
	return numbered(graphs, s.Bounds, first, c.depth+1), nil
}

func numbered(graphs []graph, bounds []int64, first, depth int) []component {
	components := make([]component, len(graphs))
	for i, g := range graphs {
		components[i] = component{graph: g, number: first + i, bound: bounds[i], depth: depth}
	}
	return components
}

// contract returns the graph of the groups that the merges join, in order of their least
// vertices. A cut of g that obeys the merges weighs offset more than that of the groups which
// follows it at those vertices. A merge within a group is ignored.
func contract(g graph, merges []merge) (contracted graph, offset int64) {
	sets := newSignedSets(g.vertices)
	for _, m := range merges {
		sets.join(m)
	}
	group, sign := make([]int32, g.vertices), make([]int64, g.vertices)
	for v := range int32(g.vertices) {
		least, relative := sets.find(v)
		group[v], sign[v] = group[least], relative
		if least == v {
			group[v] = int32(contracted.vertices)
			contracted.vertices++
		}
	}
	var edges []edge
	for _, e := range g.edges {
		if sign[e.u] != sign[e.v] {
			offset += e.doubled
		}
		if group[e.u] != group[e.v] {
			edges = append(edges, edge{group[e.u], group[e.v], sign[e.u] * sign[e.v] * e.doubled})
		}
	}
	contracted.edges = collect(edges)
	return contracted, offset / 2
}

// signedSets is the checker's own union-find. A vertex is on the side sign·side(up), where up is no greater than it.
type signedSets []struct {
	up   int32
	sign int64
}

func newSignedSets(n int) signedSets {
	s := make(signedSets, n)
	for v := range s {
		s[v].up, s[v].sign = int32(v), 1
	}
	return s
}

// find returns the least vertex of the set of v, and the sign of v relative to it.
func (s signedSets) find(v int32) (least int32, sign int64) {
	for sign = 1; s[v].up != v; v = s[v].up {
		parent := s[s[v].up]
		s[v].up, s[v].sign = parent.up, s[v].sign*parent.sign
		sign *= s[v].sign
	}
	return v, sign
}

func (s signedSets) join(m merge) {
	u, signU := s.find(m.u)
	if v, signV := s.find(m.v); u != v {
		s[max(u, v)].up, s[max(u, v)].sign = min(u, v), signU*signV*m.sign
	}
}
