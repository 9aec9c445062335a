package cycles

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// A packing is a list of frustrated cycles with the bound that it proves: with
// loads ℓ, every cut costs at least Σλ − Σ max(ℓ − |w|, 0), and |w| − ℓ more
// for each edge with room to spare that it goes against.
//
// It is worked out from the multipliers and the true weights alone, in exact
// integers, and takes nothing else from the Lagrangian on trust.
type packing struct {
	g     *graph
	shift int // all numbers are in units of 2^−shift
	// cycles have positive multipliers.
	cycles  []cycle
	edges   []int32
	reduced []int64 // |w| − ℓ
	// least is the bound on the cost. It is between 0 and Σ|w|.
	least int64
}

// mostLoad limits Σ λ × length, so that no sum of loads and costs overflows.
const mostLoad = 1 << 62

// newPacking returns the packing without cycles.
func newPacking(g *graph) *packing {
	k := &packing{g: g, shift: max(g.shift, 1), reduced: make([]int64, len(g.edges))}
	k.empty()
	return k
}

func (k *packing) empty() {
	k.cycles, k.edges, k.least = k.cycles[:0], k.edges[:0], 0
	scale := math.Ldexp(1, k.shift)
	for e := range k.reduced {
		k.reduced[e] = int64(math.Abs(k.g.edges[e].weight) * scale)
	}
}

func (k *packing) edgesOf(c *cycle) []int32 { return k.edges[c.at : c.at+c.length] }

func (k *packing) raise(c *cycle, by int64) {
	c.multiplier += by
	for _, e := range k.edgesOf(c) {
		k.reduced[e] -= by
	}
}

// take packs the cycles of a pool. Those through overloaded edges give way,
// after which those with room on every edge take it.
func (k *packing) take(p *lagrangian) {
	k.empty()
	k.cycles, k.edges = append(k.cycles, p.cycles...), append(k.edges, p.edges...)
	left, up := int64(mostLoad), k.shift-k.g.shift
	for i := range k.cycles {
		c := &k.cycles[i]
		multiplier := min(max(c.multiplier, 0), left/int64(c.length)>>up) << up
		left -= multiplier * int64(c.length)
		c.multiplier = 0
		if multiplier > 0 {
			k.raise(c, multiplier)
		}
	}
	for _, most := range []int64{0, math.MaxInt64} {
		for i := range k.cycles {
			c, by := &k.cycles[i], most
			for _, e := range k.edgesOf(c) {
				by = min(by, k.reduced[e])
			}
			by = max(by, -c.multiplier)
			if by != 0 {
				k.raise(c, by)
			}
		}
	}
	k.cycles = slices.DeleteFunc(k.cycles, func(c cycle) bool { return c.multiplier == 0 })
	for _, c := range k.cycles {
		k.least += c.multiplier
	}
	for _, reduced := range k.reduced {
		k.least += min(reduced, 0) // none is left, but the bound does not rest on that
	}
}

// load is the sum of the loads, in units of weight.
func (k *packing) load() float64 {
	sum := int64(0)
	for _, c := range k.cycles {
		sum += c.multiplier * int64(c.length)
	}
	return math.Ldexp(float64(sum), -k.shift)
}

// bound returns offset + Σ max(w, 0) − cost, rounded up to a float64. The
// offset and the sum are multiples of ½ below 2⁵², which add exactly.
func (k *packing) bound(offset float64, cost int64) float64 {
	halves := cost >> (k.shift - 1)
	whole := offset + k.g.positive - float64(halves)/2
	rest := math.Ldexp(float64(cost-halves<<(k.shift-1)), -k.shift)
	bound := whole - rest
	if whole-bound > rest {
		return math.Nextafter(bound, math.Inf(1))
	}
	return bound
}

// record spells out the packing on the node's graph.
func (k *packing) record() evidence.Record {
	cycles, vertices := make([]evidence.Cycle, len(k.cycles)), make([]int32, 0, len(k.edges))
	for i, c := range k.cycles {
		from := len(vertices)
		vertices = k.g.walk(vertices, k.edgesOf(&c))
		cycles[i] = evidence.Cycle{Multiplier: c.multiplier, Vertices: slices.Clip(vertices[from:])}
	}
	return evidence.Record{Kind: evidence.Packed, Packing: evidence.Packing{Shift: k.shift, Cycles: cycles}}
}

// contract merges the vertices of a root along a forest of the edges whose
// reduced cost exceeds the gap, where the incumbent, if any, agrees. It also returns a
// bound on the cuts that disobey a merge, which is below the cutoff, and leaves the forest in groups.
func (k *packing) contract(cutoff float64, incumbent []bool, groups forest.Forest) (merges []model.Merge, excluded float64) {
	g, weakest := k.g, int64(math.MaxInt64)
	gap := math.Ldexp(k.bound(0, k.least)-cutoff, k.shift)
	groups.Reset(g.order())
	for i, reduced := range k.reduced {
		if float64(reduced) <= max(gap, 0) || k.bound(0, k.least+reduced) >= cutoff {
			continue
		}
		e := &g.edges[i]
		merge := model.Merge{U: g.name[e.u], V: g.name[e.v], Opposite: e.sign == 1}
		if (incumbent == nil || (incumbent[merge.U] != incumbent[merge.V]) == merge.Opposite) && groups.Union(e.u, e.v, merge.Opposite) {
			merges, weakest = append(merges, merge), min(weakest, reduced)
		}
	}
	if len(merges) == 0 {
		return nil, 0
	}
	return merges, k.bound(0, k.least+weakest)
}
