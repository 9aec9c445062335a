package graphio

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// An Edge joins vertices U and V, which are numbered from 0.
type Edge struct {
	U, V   int
	Weight float64
}

// A Graph is an undirected graph with weights of either sign, and neither loops
// nor repeated edges. It is immutable, and safe to share between goroutines.
type Graph struct {
	vertices int
	names    []string // nil for "1" to "n"
	edges    []Edge   // U < V, sorted
	integral bool     // the weights are whole, and float64 adds them exactly
	rounded  bool     // numbers lost digits, or sums of them were rounded upward

	precision problem.Precision // of the numbers that were read
	listed    []Edge            // the sorted edges before repeats were summed, unless those are small integers
	derived   bool              // the weights are sums of those numbers
	lost      integer.Notation  // the notations of the numbers in which the grid is not those sums

	scaleOnce sync.Once
	scaled    integer.Grid

	incidentOnce sync.Once
	incident     [][]int32 // the edges at each vertex
}

// NewGraph returns the graph on vertices 0 to vertices−1, which are named "1"
// to "n". It copies the edges, drops loops and sums repeated pairs, in linear
// time. It refuses an end that is not a vertex, a weight that is not finite,
// weights whose magnitudes add up to more than float64 holds, and more than 20
// million vertices or 200 million edges.
func NewGraph(vertices int, edges []Edge) (*Graph, error) {
	return newGraph(vertices, nil, slices.Clone(edges))
}

// NewNamedGraph is like [NewGraph], with a vertex for each name. No two names may be the same.
func NewNamedGraph(names []string, edges []Edge) (*Graph, error) {
	if err := format.CheckDistinctNames(names); err != nil {
		return nil, err
	}
	return newGraph(len(names), slices.Clone(names), slices.Clone(edges))
}

// newGraph is NewGraph, but keeps and changes its arguments. Names may be nil.
func newGraph(n int, names []string, edges []Edge) (*Graph, error) {
	if err := checkGraphSize(n, len(edges)); err != nil {
		return nil, err
	}
	kept, total := edges[:0], 0.0
	for i, e := range edges {
		if e.U < 0 || e.U >= n || e.V < 0 || e.V >= n {
			return nil, fmt.Errorf("edge %d joins %d and %d, but there are %d vertices, numbered from 0", i, e.U, e.V, n)
		}
		if math.IsNaN(e.Weight) || math.IsInf(e.Weight, 0) {
			return nil, fmt.Errorf("edge %d (%d, %d) has weight %v, which is not a finite number", i, e.U, e.V, e.Weight)
		}
		if e.U != e.V {
			kept = append(kept, Edge{min(e.U, e.V), max(e.U, e.V), withoutMinusZero(e.Weight)})
			total += math.Abs(e.Weight)
		}
	}
	if total > format.MaxMagnitude {
		return nil, errors.New("the weights are too large: the sum of their magnitudes overflows float64")
	}
	format.SortByEnds(n, kept)
	g := &Graph{vertices: n, names: names, edges: kept}
	g.sumRepeatedEdges()
	g.integral = hasSmallWholeWeights(g.edges)
	return g, nil
}

func checkGraphSize(vertices, edges int) error {
	switch {
	case vertices < 0:
		return fmt.Errorf("the number of vertices is negative: %d", vertices)
	case vertices > format.MaxVertices:
		return fmt.Errorf("%d vertices are more than the limit of %d", vertices, format.MaxVertices)
	case edges > format.MaxEdges:
		return fmt.Errorf("%d edges are more than the limit of %d", edges, format.MaxEdges)
	}
	return nil
}

// assembleGraph wraps edges that are valid, sorted and distinct.
func assembleGraph(n int, names []string, edges []Edge) *Graph {
	return &Graph{vertices: n, names: names, edges: edges, integral: hasSmallWholeWeights(edges)}
}

func hasSmallWholeWeights(edges []Edge) bool {
	total := 0.0
	for _, e := range edges {
		if e.Weight != math.Trunc(e.Weight) {
			return false
		}
		total += math.Abs(e.Weight)
	}
	return total < 1<<53
}

func withoutMinusZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// NumVertices returns the number of vertices.
func (g *Graph) NumVertices() int { return g.vertices }

// NumEdges returns the number of edges, those of weight zero included.
func (g *Graph) NumEdges() int { return len(g.edges) }

// Edges yields every edge once, with U < V, in order of U and then V.
func (g *Graph) Edges() iter.Seq[Edge] { return slices.Values(g.edges) }

// Neighbours yields the other end and the weight of each edge at v, in order of that end.
// The first call indexes the whole graph. It panics if there is no such vertex.
func (g *Graph) Neighbours(v int) iter.Seq2[int, float64] {
	g.incidentOnce.Do(func() {
		g.incident = make([][]int32, g.vertices)
		for i, e := range g.edges {
			g.incident[e.U], g.incident[e.V] = append(g.incident[e.U], int32(i)), append(g.incident[e.V], int32(i))
		}
	})
	incident := g.incident[v]
	return func(yield func(int, float64) bool) {
		for _, i := range incident {
			if e := g.edges[i]; !yield(e.U+e.V-v, e.Weight) {
				return
			}
		}
	}
}

// Name returns the name of vertex v. It panics if there is no such vertex.
func (g *Graph) Name(v int) string {
	if v < 0 || v >= g.vertices {
		panic(fmt.Sprintf("graphio: no vertex %d in a graph of %d", v, g.vertices))
	}
	if g.names == nil {
		return strconv.Itoa(v + 1)
	}
	return g.names[v]
}

// CutWeight returns the total weight of the edges whose ends are on different
// sides, rounded once. It panics unless side has an entry for each vertex.
func (g *Graph) CutWeight(side []bool) float64 {
	mustHaveLength(side, g.vertices)
	if g.integral && g.listed == nil {
		total := 0.0
		for _, e := range g.edges {
			if side[e.U] != side[e.V] {
				total += e.Weight
			}
		}
		return total
	}
	weight, _ := g.exactCutWeight(side).Float64()
	return weight
}

// grid returns the lattice of the weights, without its multiples unless they fit.
func (g *Graph) grid() integer.Grid {
	g.scaleOnce.Do(func() {
		if l := integer.NewGrid(weightsOfEdges(g.edges)); l.Fits {
			g.scaled = l
		}
	})
	return g.scaled
}

func weightsOfEdges(edges []Edge) []float64 {
	weights := make([]float64, len(edges))
	for i, e := range edges {
		weights[i] = e.Weight
	}
	return weights
}

func mustHaveLength[T bool | int64](values []T, n int) {
	if len(values) != n {
		panic(fmt.Sprintf("graphio: %d values where %d are needed", len(values), n))
	}
}

// negated returns the graph with every weight negated. Weights that may have
// been rounded up are moved back a step, so that they stay upper bounds.
func (g *Graph) negated() *Graph {
	edges := slices.Clone(g.edges)
	for i, e := range edges {
		if g.rounded && e.Weight != 0 {
			e.Weight = math.Nextafter(e.Weight, math.Inf(-1))
		}
		edges[i].Weight = withoutMinusZero(-e.Weight)
	}
	negated := assembleGraph(g.vertices, g.names, edges)
	negated.rounded, negated.precision, negated.derived, negated.lost = g.rounded, g.precision, g.derived, g.lost
	return negated
}
