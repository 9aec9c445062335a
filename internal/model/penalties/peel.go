package penalties

import (
	"cmp"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
)

const (
	// maxMisfit is the root mean square by which a vertex's edges to a block may
	// miss the block's products, as a share of them.
	maxMisfit = 0.2
	// minWeighted is the least size of a block with unequal coefficients that is not taken for chance.
	minWeighted = 6
	// maxCoefficient is the size of the largest coefficient of a row whose
	// weights are not multiples of a coarser unit.
	maxCoefficient = 1 << 16
	// noise is the relative error that rounded weights explain, and cancelled that of one subtraction.
	noise, cancelled = 1e-7, 1e-12
	// A block counts as even if its lightest member has this share of the mean square.
	evenShare = 0.8
	// weightSamples is the number of members whose edges give a block's weight. A median needs few.
	weightSamples = 12
)

// A block is a set of vertices whose edges weigh about weight·a_u·a_v: a squared
// row, without the hub that stands for its constant.
type block struct {
	members      []int32
	coefficients []int64
	weight       float64
	heaviest     float64 // the magnitude of the edge that it was grown from
}

// A peeler takes blocks off a graph, heaviest first.
type peeler struct {
	model.Adjacency           // with the weights that are left, and 0 on the edges of the hub
	top             []float64 // the greatest magnitude at each vertex

	// For the block being grown, with factors α: Σ w·α and Σ w² over each vertex's edges to it.
	dot, squares []float64
	factor       []float64 // 0 outside the block
}

func newPeeler(a *model.Adjacency, hub int) *peeler {
	n := a.Order()
	p := &peeler{*a, make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
	p.Weight = slices.Clone(a.Weight)
	for v := range n {
		to, weights := p.Neighbours(v)
		for k, u := range to {
			if v == hub || int(u) == hub {
				weights[k] = 0
			} else if size := math.Abs(weights[k]); size > p.top[v] {
				p.top[v] = size
			}
		}
	}
	return p
}

// next returns the block around the heaviest edge, if there is one.
func (p *peeler) next() (b block, ok bool) {
	b.heaviest = slices.Max(p.top)
	if b.heaviest == 0 {
		return b, false
	}
	u := int32(slices.Index(p.top, b.heaviest))
	to, weights := p.Neighbours(int(u))
	v := to[slices.IndexFunc(weights, func(w float64) bool { return math.Abs(w) == b.heaviest })]
	candidates, twins := p.common(u, v)
	if len(candidates) == 0 {
		return b, false
	}
	first, uv := candidates[0], p.Between(u, v)
	square := uv * first.toU / first.toV
	if square <= 0 {
		return b, false
	}
	clear(p.factor)
	p.factor[u], p.factor[v] = math.Sqrt(square), uv/math.Sqrt(square)
	b.members = []int32{u, v}
	misfit := 0.0
	twins = twins && len(candidates)+2 >= minWeighted
	if twins {
		for _, t := range candidates {
			b.members, p.factor[t.vertex] = append(b.members, t.vertex), t.toU/p.factor[u]
		}
	} else {
		b.members, misfit = p.grow(b.members, candidates)
	}
	b.coefficients = p.integers(b.members, misfit)
	if len(b.members) < 3 || len(b.members) < minWeighted && !b.isUniform() {
		return b, false
	}
	b.weight = p.weightOf(b, twins)
	return b, b.weight > 0
}

// A candidate is a neighbour of both ends of an edge.
type candidate struct {
	vertex   int32
	toU, toV float64
}

// common lists the common neighbours of u and v, heaviest first. The two are twins
// if they have no others and their edges are in one proportion, as two slack bits' are.
func (p *peeler) common(u, v int32) (list []candidate, twins bool) {
	clear(p.dot)
	to, weights := p.Neighbours(int(v))
	degrees := 0
	for k, t := range to {
		p.dot[t] = weights[k]
		if weights[k] != 0 {
			degrees++
		}
	}
	to, weights = p.Neighbours(int(u))
	for k, t := range to {
		if weights[k] == 0 {
			continue
		}
		degrees++
		if p.dot[t] != 0 {
			list = append(list, candidate{t, weights[k], p.dot[t]})
		}
	}
	slices.SortFunc(list, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(min(math.Abs(b.toU), math.Abs(b.toV)), min(math.Abs(a.toU), math.Abs(a.toV))), cmp.Compare(a.vertex, b.vertex))
	})
	return list, degrees == 2*len(list)+2 &&
		!slices.ContainsFunc(list, func(t candidate) bool { return !nearly(t.toU/t.toV, list[0].toU/list[0].toV) })
}

// nearly reports whether two numbers differ by no more than rounding explains.
func nearly(x, y float64) bool { return math.Abs(x-y) <= noise*math.Abs(y) }

// grow adds the candidates whose edges to the members fit, by least squares. It
// returns the root mean square of what the edges miss by.
func (p *peeler) grow(members []int32, candidates []candidate) (_ []int32, misfit float64) {
	clear(p.dot)
	clear(p.squares)
	norm, least := 0.0, math.Inf(1)
	add := func(v int32) {
		to, weights := p.Neighbours(int(v))
		for k, t := range to {
			p.dot[t] += weights[k] * p.factor[v]
			p.squares[t] += weights[k] * weights[k]
		}
		norm, least = norm+p.factor[v]*p.factor[v], min(least, math.Abs(p.factor[v]))
	}
	add(members[0])
	add(members[1])
	for _, c := range candidates {
		t := c.vertex
		factor := p.dot[t] / norm
		// A light vertex beside equal ones is more likely the objective's doing.
		if len(members) > 2 && least*least*float64(len(members)) > evenShare*norm && math.Abs(factor) < least/2 {
			break
		}
		if fitted := factor * p.dot[t]; fitted > 0 && p.squares[t]-fitted <= maxMisfit*maxMisfit*fitted {
			misfit += max(p.squares[t]-fitted, 0)
			members, p.factor[t] = append(members, t), factor
			add(t)
		}
	}
	for _, v := range members { // now from the edges to all the others
		p.factor[v] = p.dot[v] / (norm - p.factor[v]*p.factor[v])
	}
	return members, math.Sqrt(2 * misfit / float64(len(members)*(len(members)-1)))
}

// integers returns the smallest integers that are in the proportions of the factors, to within the misfit.
func (p *peeler) integers(members []int32, misfit float64) []int64 {
	largest := 0.0
	for _, v := range members {
		largest = max(largest, math.Abs(p.factor[v]))
	}
	scale, tolerance := 1.0, maxMisfit
	misses := func(v int32) bool {
		x := scale * p.factor[v] / largest
		return math.Abs(x-math.Round(x)) > tolerance || math.Round(x) == 0
	}
	for scale < maxCoefficient && slices.ContainsFunc(members, misses) {
		scale++
		tolerance = min(maxMisfit, scale*(noise+4*misfit/(largest*largest)))
	}
	coefficients := make([]int64, len(members))
	for i, v := range members {
		x := scale * p.factor[v] / largest
		coefficients[i] = int64(math.Copysign(max(math.Round(math.Abs(x)), 1), x))
	}
	return coefficients
}

func (b block) isUniform() bool {
	return !slices.ContainsFunc(b.coefficients, func(a int64) bool { return a != 1 && a != -1 })
}

// weightOf estimates a block's weight from the edge between its twins, or else as a median.
func (p *peeler) weightOf(b block, twins bool) float64 {
	var samples []float64
	for i := range min(len(b.members), weightSamples) {
		for j := range i {
			samples = append(samples, p.Between(b.members[i], b.members[j])/float64(b.coefficients[i]*b.coefficients[j]))
		}
	}
	if twins {
		return samples[0]
	}
	return median(samples)
}

func median[T cmp.Ordered](samples []T) T {
	slices.Sort(samples)
	return samples[len(samples)/2]
}

// remove subtracts a block from the weights.
func (p *peeler) remove(b block) {
	clear(p.factor)
	for i, v := range b.members {
		p.factor[v] = float64(b.coefficients[i])
	}
	for _, v := range b.members {
		to, weights := p.Neighbours(int(v))
		p.top[v] = 0
		for k, u := range to {
			product := b.weight * (p.factor[u] * p.factor[v])
			weights[k] -= product
			if math.Abs(weights[k]) <= cancelled*math.Abs(product) {
				weights[k] = 0
			}
			p.top[v] = max(p.top[v], math.Abs(weights[k]))
		}
	}
}
