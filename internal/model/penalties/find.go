// Package penalties finds the constraints that a QUBO has squared among its
// weights, and takes them out again.
package penalties

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// Smaller components are solved outright, and larger ones are beyond the dense relaxation.
	minOrder, maxOrder = 27, 2500
	// dominance is the share of a row's heaviest edge that the objective's edges must stay below.
	dominance = 0.6
	// maxOverlap is the number of rows for each vertex, on average, at which the search for more gives up.
	maxOverlap = 8
	// samples is the number of local optima that the constants of rows are read from.
	samples = 5
	// maxPasses ends the search for each. One that is nearly a local optimum serves as well.
	maxPasses = 20
	// hubRatio is how many times heavier than any other vertex the hub of a QUBO is taken to be.
	hubRatio = 1.5
	// Rows are believed if they cover this share of the vertices, and at most this share of them is empty at a local optimum.
	leastCover, mostEmpty = 0.25, 0.25
)

// Find returns the rows that are squared in the weights of c, or nil, as it may if ctx ends.
//
// P·(aᵀx − b)² puts P·a_u·a_v on every edge within the row, and the constant acts
// as one more vertex, the hub, with the coefficient 2b − Σa. So blocks of rank one
// are peeled off, heaviest first, and are believed if what is left is much lighter.
func Find(ctx context.Context, c *model.Component) []model.Penalty {
	if c.Order() < minOrder || c.Order() > maxOrder || len(c.Rows) > 0 || hasOneMagnitude(c) {
		return nil
	}
	a := c.Adjacency()
	hub := hubOf(a)
	clock := poll.New(ctx)
	blocks, plain := peel(&clock, a, hub)
	if len(blocks) == 0 || plain && len(blocks) == 1 && fitsHub(a, blocks[0], hub) {
		return nil // in the second case there is no objective, as in number partitioning
	}
	if !slices.ContainsFunc(blocks, func(b block) bool { return !b.isOddClique(a, hub) }) {
		return nil // no cut makes their sums zero, and the semidefinite bound has an inequality for each
	}
	optima := localOptima(&clock, a, hub)
	penalties, empty := make([]model.Penalty, len(blocks)), 0
	for i, b := range blocks {
		if clock.Ended(len(b.members) * a.Order()) {
			return nil
		}
		slack, constant, exact := b.slack(a, hub)
		if !exact {
			var idle int
			constant, idle = b.constant(optima)
			empty += idle
		}
		penalties[i] = b.penalty(constant, slack, hub, c.Reference())
	}
	if float64(empty) > mostEmpty*samples*float64(len(blocks)) {
		return nil // the cliques only keep variables apart, as in a stable set
	}
	return penalties
}

// hasOneMagnitude reports whether the weights are all ±w, and so cannot be both penalties and an objective.
func hasOneMagnitude(c *model.Component) bool {
	size := 0.0
	for e := range c.Graph.Edges() {
		size = cmp.Or(size, math.Abs(e.Weight))
		if e.Weight != 0 && math.Abs(e.Weight) != size {
			return false
		}
	}
	return true
}

// hubOf guesses the vertex that stands for the constant: one that is far heavier than all others, or else the last.
func hubOf(a *model.Adjacency) int {
	hub, first, second := 0, 0.0, 0.0
	for v := range a.Order() {
		if mass := a.Mass(v); mass > first {
			hub, first, second = v, mass, first
		} else {
			second = max(second, mass)
		}
	}
	if first > hubRatio*second {
		return hub
	}
	return a.Order() - 1
}

// peel returns the most blocks that dominate what they leave. If plain, they leave only edges at the hub.
func peel(clock *poll.Clock, a *model.Adjacency, hub int) (blocks []block, plain bool) {
	p := newPeeler(a, hub)
	believed, lightest, memberships := 0, math.Inf(1), 0
	for memberships <= maxOverlap*a.Order() {
		b, ok := p.next()
		if !ok {
			break
		}
		if clock.Ended(len(b.members) * a.Order()) {
			return nil, false
		}
		p.remove(b)
		blocks, lightest, memberships = append(blocks, b), min(lightest, b.heaviest), memberships+len(b.members)
		if rest := slices.Max(p.top); rest <= dominance*lightest {
			believed, plain = len(blocks), rest == 0
		}
	}
	covered := 0
	for _, b := range blocks[:believed] {
		covered += len(b.members)
	}
	if float64(covered) < leastCover*float64(a.Order()) {
		return nil, false // a few heavy edges, which presolve and branching deal with
	}
	return blocks[:believed], plain
}

// fitsHub reports whether the hub's edges are in proportion to a block's coefficients.
func fitsHub(a *model.Adjacency, b block, hub int) bool {
	for i := range b.members {
		if !nearly(b.hubCoefficient(a, i, hub), b.hubCoefficient(a, 0, hub)) {
			return false
		}
	}
	return true
}

// isOddClique reports whether a block, with the hub or without, is an odd number of like vertices.
func (b block) isOddClique(a *model.Adjacency, hub int) bool {
	var mean float64
	for i := range b.members {
		mean += b.hubCoefficient(a, i, hub) / float64(len(b.members))
	}
	return b.isUniform() && math.Abs(math.Abs(mean)-float64(1-len(b.members)%2)) < 0.25
}

// hubCoefficient is what the edge from member i to the hub makes of the hub's coefficient.
func (b block) hubCoefficient(a *model.Adjacency, i, hub int) float64 {
	return a.Between(b.members[i], int32(hub)) / (b.weight * float64(b.coefficients[i]))
}

// slack returns the members that have no edges but the block's own, if their sums
// leave no gap. Their edges to the hub then give the row's constant exactly.
func (b block) slack(a *model.Adjacency, hub int) (slack []int32, constant int64, ok bool) {
	coefficients := make([]int64, a.Order())
	var sum int64
	for i, v := range b.members {
		coefficients[v], sum = b.coefficients[i], sum+b.coefficients[i]
	}
	groups := map[int64][]int32{} // by the hub's coefficient
	for i, v := range b.members {
		to, weights := a.Neighbours(int(v))
		h := b.hubCoefficient(a, i, hub)
		pure := nearly(h, math.Round(h)) && math.Abs(h) < 1<<40 && (int64(math.Round(h))+sum)%2 == 0
		for k := 0; k < len(to) && pure; k++ {
			pure = int(to[k]) == hub || nearly(weights[k], b.weight*float64(coefficients[v]*coefficients[to[k]]))
		}
		if key := int64(math.Round(h)); pure {
			groups[key] = append(groups[key], v)
		}
	}
	var best int64
	for key, group := range groups {
		size := func(v int32) int64 { return max(coefficients[v], -coefficients[v]) }
		slices.SortStableFunc(group, func(u, v int32) int { return cmp.Compare(size(u), size(v)) })
		reach, count := int64(0), 0
		for ; count < len(group) && size(group[count]) <= reach+1; count++ {
			reach += size(group[count])
		}
		// Equal bits may as well be variables with equal costs.
		if count > 1 && size(group[count-1]) > 1 && count < len(b.members) && (reach > best || reach == best && group[0] < slack[0]) {
			best, slack, constant = reach, group[:count], (key+sum)/2
		}
	}
	return slack, constant, slack != nil
}

// An optimum is a cut that no single move improves. The hub's spin is +1.
type optimum struct{ spins, fields []float64 }

func (o optimum) gain(v int) float64 { return o.spins[v] * o.fields[v] }

// localOptima runs a local search from the empty cut, with the vertices in several orders.
func localOptima(clock *poll.Clock, a *model.Adjacency, hub int) []optimum {
	n, rng := a.Order(), rand.New(rand.NewPCG(1, 1))
	optima := make([]optimum, samples)
	for i := range optima {
		o := optimum{slices.Repeat([]float64{1}, n), make([]float64, n)}
		for v := range n {
			o.fields[v] = a.Field(v, o.spins)
		}
		for passes, moved, order := 0, true, rng.Perm(n); moved && passes < maxPasses; passes++ {
			moved = false
			for _, v := range order {
				if v != hub && o.gain(v) > 0 && !clock.Ended(n) {
					moved, o.spins[v] = true, -o.spins[v]
					a.Spread(v, 2*o.spins[v], o.fields)
				}
			}
		}
		optima[i] = o
	}
	return optima
}

// constant reads a row's constant from its sums at local optima, and counts those
// at which no member is 1. Single moves leave a weighted row a little off,
// by as much as best explains their gains.
func (b block) constant(optima []optimum) (constant int64, idle int) {
	sums := make([]int64, len(optima))
	for s, o := range optima {
		pull, norm, ones := 0.0, 0.0, 0
		for i, v := range b.members {
			a := float64(b.coefficients[i])
			step := a * (o.gain(int(v))/b.weight + a*a)
			if o.spins[v] < 0 {
				sums[s], step, ones = sums[s]+b.coefficients[i], -step, ones+1
			}
			pull, norm = pull+step, norm+2*a*a
		}
		if !b.isUniform() {
			sums[s] += int64(math.Round(pull / norm))
		} else if ones == 0 {
			idle++
		}
	}
	return median(sums), idle
}
