package check

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
)

var errOtherProblem = errors.New("it was written for another problem: the weights, the sense, the offset or the constraints differ")

// instance is a problem's graph, numbered as a certificate numbers it.
type instance struct {
	problem *graphio.Problem
	stated  problem.Model
	edges   []graphio.Edge // U < V, sorted, none of weight zero
	rows    []row          // see normalRows
	vertex  []int          // the problem's number for each vertex; nil if they agree
}

func newInstance(p *graphio.Problem) *instance {
	in := &instance{problem: p, stated: problem.Of(p), edges: make([]graphio.Edge, 0, p.Graph().NumEdges())}
	for e := range p.Graph().Edges() {
		if e.Weight != 0 {
			in.edges = append(in.edges, e)
		}
	}
	if len(in.stated.Constraints) > 0 {
		in.rows = in.normalRows()
	}
	return in
}

// numbers returns the certificate's number for each vertex of the problem.
func (in *instance) numbers() []int32 {
	number := make([]int32, in.vertices())
	for i := range number {
		if in.vertex == nil {
			number[i] = int32(i)
		} else {
			number[in.vertex[i]] = int32(i)
		}
	}
	return number
}

func (in *instance) vertices() int { return in.problem.Graph().NumVertices() }

// direction is 1 if the problem is maximised, and otherwise −1.
func (in *instance) direction() float64 {
	if in.problem.Sense() == graphio.Minimize {
		return -1
	}
	return 1
}

// slope is what the objective gains when a cut weighs 1 more.
func (in *instance) slope() float64 {
	if in.problem.Kind() == graphio.KindIsing {
		return 2 * in.direction()
	}
	return in.direction()
}

// digest identifies the graph, the rows, and the map from the weight of a cut to the user's value.
func (in *instance) digest() [sha256.Size]byte {
	base := in.problem.Objective(0)
	if base == 0 {
		base = 0 // not −0
	}
	le, hash := binary.LittleEndian, sha256.New()
	b := le.AppendUint32(make([]byte, 0, 1<<12), uint32(in.vertices()))
	b = le.AppendUint64(le.AppendUint64(b, math.Float64bits(base)), math.Float64bits(in.slope()))
	for _, e := range in.edges {
		if cap(b)-len(b) < 16 {
			hash.Write(b)
			b = b[:0]
		}
		b = le.AppendUint64(le.AppendUint32(le.AppendUint32(b, uint32(e.U)), uint32(e.V)), math.Float64bits(e.Weight))
	}
	hash.Write(b)
	for _, r := range in.rows {
		hash.Write(appendRow(b[:0], r))
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// byName lists the vertices by the length and then the bytes of their names.
func (in *instance) byName() []int {
	names, order := make([]string, in.vertices()), make([]int, in.vertices())
	for v := range order {
		names[v], order[v] = in.problem.Graph().Name(v), v
	}
	slices.SortStableFunc(order, func(u, v int) int {
		return cmp.Or(cmp.Compare(len(names[u]), len(names[v])), cmp.Compare(names[u], names[v]))
	})
	return order
}

// match checks the instance against a certificate's digest. A file that numbers its vertices
// as they appear numbers them differently once its lines are reordered, so if need be the
// instance is renumbered to put its names in the certificate's order (nil for 0, 1, 2, …).
func (in *instance) match(digest [sha256.Size]byte, order []int) error {
	if in.digest() == digest {
		return nil
	}
	number := make([]int, in.vertices())
	in.vertex = make([]int, in.vertices())
	for rank, v := range in.byName() {
		number[v] = rank
		if order != nil {
			number[v] = order[rank]
		}
		in.vertex[number[v]] = v
	}
	for i, e := range in.edges {
		u, v := number[e.U], number[e.V]
		in.edges[i] = graphio.Edge{U: min(u, v), V: max(u, v), Weight: e.Weight}
	}
	slices.SortFunc(in.edges, func(a, b graphio.Edge) int { return cmp.Or(a.U-b.U, a.V-b.V) })
	if last := len(number) - 1; len(in.rows) > 0 && number[last] != last { // rows are read against it
		return errOtherProblem
	}
	in.rows = in.normalRows()
	if in.digest() != digest {
		return errOtherProblem
	}
	return nil
}

// assignment turns a cut in the certificate's numbering into values of the problem's variables.
func (in *instance) assignment(side []bool) []bool {
	own := slices.Clone(side)
	for i, v := range in.vertex {
		own[v] = side[i]
	}
	return in.problem.Assignment(own)
}
