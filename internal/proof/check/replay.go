package check

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/support/wire"
)

// The stored presolve steps.
const (
	stepsVersion = 1

	stepSeparate  = 0
	stepEliminate = 1
	stepDominated = 2
	stepTriangle  = 3
	stepTwin      = 4
	stepSplit     = 5
	stepOpposite  = 0x80
)

// stepsBetweenLooks at the context are few, since a step may touch every edge of a vertex.
const stepsBetweenLooks = 256

// replay checks and takes the presolve steps. No cut of g weighs more than offset plus the sum
// of the maximum cuts of the components.
func replay(ctx context.Context, g graph, steps []byte) (graphs []graph, offset int64, err error) {
	if len(steps) == 0 {
		return []graph{g}, 0, nil
	}
	c := wire.NewReader(steps)
	if v := c.Byte(); v != stepsVersion {
		return nil, 0, fmt.Errorf("its presolve steps have version %d, and this release reads version %d", v, stepsVersion)
	}
	r := newReplayer(g)
	for step := 1; ; step++ {
		if step%stepsBetweenLooks == 0 && ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		tag := c.Byte()
		if tag == stepSeparate {
			break
		}
		if err := r.step(tag, c); err != nil {
			return nil, 0, fmt.Errorf("presolve step %d is not valid: %w", step, err)
		}
	}
	if c.End() != nil {
		return nil, 0, errors.New("its presolve steps do not end where the components are separated")
	}
	return r.components(), r.doubledOffset / 2, nil
}

// replayer is a graph under reduction. No step increases the total magnitude of the weights,
// and the offset is always the weight of some cut, so nothing here comes near overflow.
type replayer struct {
	doubled       map[uint64]int64 // by pair; never zero
	sites         []site
	doubledOffset int64
}

type site struct {
	met     []int32 // the neighbours, among former ones and repeats
	degree  int32
	removed bool
	mass    int64 // Σ|doubled|
}

func pair(u, v int32) uint64 { return uint64(min(u, v))<<32 | uint64(max(u, v)) }

func magnitude(x int64) int64 { return max(x, -x) }

func newReplayer(g graph) *replayer {
	r := &replayer{doubled: make(map[uint64]int64, len(g.edges)), sites: make([]site, g.vertices)}
	for _, e := range g.edges {
		r.add(e.u, e.v, e.doubled)
	}
	return r
}

func (r *replayer) weight(u, v int32) int64 { return r.doubled[pair(u, v)] }

// take removes the edge between u and v, if any, and returns its weight.
func (r *replayer) take(u, v int32) int64 {
	w := r.weight(u, v)
	if w != 0 {
		delete(r.doubled, pair(u, v))
		for _, end := range [2]int32{u, v} {
			r.sites[end].degree--
			r.sites[end].mass -= magnitude(w)
		}
	}
	return w
}

func (r *replayer) add(u, v int32, w int64) {
	old := r.take(u, v)
	w += old
	if w == 0 {
		return
	}
	r.doubled[pair(u, v)] = w
	for _, ends := range [2][2]int32{{u, v}, {v, u}} {
		s := &r.sites[ends[0]]
		s.degree++
		s.mass += magnitude(w)
		if old == 0 {
			s.met = append(s.met, ends[1])
		}
	}
}

var errNoVertex = errors.New("it names a vertex that is not there, or one vertex twice")

// vertex reads the number of a vertex that is still in the graph.
func (r *replayer) vertex(c *wire.Reader) (int32, bool) {
	v := c.UpTo(len(r.sites) - 1)
	return int32(v), c.Err() == nil && !r.sites[v].removed
}

func (r *replayer) step(tag byte, c *wire.Reader) error {
	u, ok := r.vertex(c)
	if !ok {
		return errNoVertex
	}
	switch tag {
	case stepEliminate:
		return r.eliminate(u)
	case stepSplit:
		return r.split(u, c)
	}
	v, ok := r.vertex(c)
	if !ok || v == u {
		return errNoVertex
	}
	m := merge{u: u, v: v, sign: 1}
	if tag&stepOpposite != 0 {
		m.sign = -1
	}
	if err := r.justify(tag&^stepOpposite, m, c); err != nil {
		return err
	}
	r.merge(m)
	return nil
}

// eliminate replaces u and its three edges a, b, c (zero where it has fewer). At its best u
// adds (a+b+c + |a·x + b·y + c·z|)/2 to the cut, which is a constant plus a cut of the triangle
// on its neighbours. The weights are halves because these values are integers.
func (r *replayer) eliminate(u int32) error {
	if d := r.sites[u].degree; d < 1 || d > 3 {
		return fmt.Errorf("it eliminates a vertex of degree %d", d)
	}
	var to [3]int32
	var w [3]int64
	n := 0
	for _, x := range r.sites[u].met {
		if weight := r.take(u, x); weight != 0 {
			to[n], w[n] = x, weight
			n++
		}
	}
	best := func(x, y, z int64) int64 { return (x + y + z + magnitude(x+y-z)) / 2 } // z alone
	constant := max(0, w[0]+w[1]+w[2])
	alone := [3]int64{best(w[1], w[2], w[0]), best(w[0], w[2], w[1]), best(w[0], w[1], w[2])}
	for j := range n {
		for i := range j {
			r.add(to[i], to[j], (alone[i]+alone[j]-alone[3-i-j]-constant)/2)
		}
	}
	r.doubledOffset += constant
	r.sites[u] = site{removed: true}
	return nil
}

// split moves some edges of u to a new vertex, which can only raise the maximum.
func (r *replayer) split(u int32, c *wire.Reader) error {
	count := c.UpTo(int(r.sites[u].degree))
	if count == 0 || len(r.sites) == math.MaxInt32 {
		return errors.New("it splits off no edges, or more than the vertex has")
	}
	copied := int32(len(r.sites))
	r.sites = append(r.sites, site{})
	var moved int64
	for range count {
		x, ok := r.vertex(c)
		w := r.take(u, x)
		if !ok || w == 0 {
			return errors.New("it splits off an edge that is not there")
		}
		r.add(copied, x, w)
		moved += w
	}
	if moved%2 != 0 {
		return errors.New("it splits off edges whose total weight is not an integer")
	}
	return nil
}

// components returns the components that have edges, in order of their least vertex, each with
// its vertices numbered in increasing order.
func (r *replayer) components() []graph {
	var graphs []graph
	var stack []int32
	componentOf, number := make([]int32, len(r.sites)), make([]int32, len(r.sites)) // componentOf counts from 1
	for v := range int32(len(r.sites)) {
		if r.sites[v].degree == 0 {
			continue
		}
		if componentOf[v] == 0 {
			graphs = append(graphs, graph{})
			componentOf[v], stack = int32(len(graphs)), append(stack, v)
		}
		for len(stack) > 0 {
			u := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, x := range r.sites[u].met {
				if componentOf[x] == 0 && r.weight(u, x) != 0 {
					componentOf[x], stack = componentOf[v], append(stack, x)
				}
			}
		}
		g := &graphs[componentOf[v]-1]
		number[v] = int32(g.vertices)
		g.vertices++
	}
	for key, w := range r.doubled {
		u, v := key>>32, uint32(key)
		g := &graphs[componentOf[u]-1]
		g.edges = append(g.edges, edge{number[u], number[v], w})
	}
	return graphs
}
