package cycles

import "math/rand/v2"

// A lagrangian is the augmented Lagrangian, or exterior penalty function, of the linear program
//
//	maximise Σ λ over λ ≥ 0, such that no edge's load ℓ exceeds its cost c,
//
// over a pool of frustrated cycles. The multiplier z of an edge's constraint is
// how far the relaxed cut goes against the edge. Everything is an integer, so
// loads never drift.
type lagrangian struct {
	g *graph
	// Both are in units of cost. The z of an edge is max(level, 0)/one, its level
	// is ℓ − c + centre, and its centre is the z of the last update.
	levels, centres []int64
	one             int64
	// lengthPenalty is what each edge takes off the worth of a cycle. It favours short
	// cycles, which leave more room.
	lengthPenalty int64

	cycles       []cycle
	edges, spare []int32 // of the cycles, one after another
	known        map[uint64]struct{}
	visits       int64
}

type cycle struct {
	multiplier int64
	at         int32
	length     int32
	idle       int32 // rounds for which the multiplier has been 0
	hash       uint64
}

func newLagrangian(g *graph) *lagrangian {
	p := &lagrangian{
		g: g, levels: make([]int64, len(g.edges)), centres: make([]int64, len(g.edges)),
		one: max(int64(float64(g.meanCost)/stiffness), 1), known: make(map[uint64]struct{}, len(g.edges)/2),
	}
	for e := range g.edges {
		p.levels[e] = -g.edges[e].cost
	}
	return p
}

func (p *lagrangian) edgesOf(c *cycle) []int32 { return p.edges[c.at : c.at+c.length] }

// z is negative on an edge that has room to spare.
func (p *lagrangian) z(e int) float64 { return float64(p.levels[e]) / float64(p.one) }

// add puts a cycle in the pool, unless it is there.
func (p *lagrangian) add(edges []int32, multiplier int64) (added bool) {
	hash := uint64(0)
	for _, e := range edges {
		hash += mix(uint64(e))
	}
	if _, ok := p.known[hash]; ok {
		return false
	}
	p.known[hash] = struct{}{}
	p.cycles = append(p.cycles, cycle{multiplier: multiplier, at: int32(len(p.edges)), length: int32(len(edges)), hash: hash})
	p.edges = append(p.edges, edges...)
	for _, e := range edges {
		p.levels[e] += multiplier
	}
	return true
}

// mix scatters the bits of x.
func mix(x uint64) uint64 {
	x = (x + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>31) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// sweep moves each multiplier in turn to where z adds up to 1 around its cycle.
// The sum is convex and piecewise linear in the multiplier, so a Newton step
// down never passes that point, and a step up that does is followed by one down.
func (p *lagrangian) sweep() {
	levels, visits := p.levels, 0
	for i := range p.cycles {
		c := &p.cycles[i]
		edges := p.edgesOf(c)
		worth := p.one - p.lengthPenalty*int64(len(edges))
		short, slope := worth, int64(len(edges))
		for _, e := range edges {
			negative := levels[e] >> 63
			short -= levels[e] &^ negative
			slope += negative
		}
		visits += len(edges)
		if short <= 0 && c.multiplier == 0 {
			continue
		}
		step := short / max(slope, 1)
		if step > 0 {
			visits += len(edges)
			c.multiplier += step
			short, slope = worth, int64(len(edges))
			for _, e := range edges {
				level := levels[e] + step
				levels[e] = level
				short -= level &^ (level >> 63)
				slope += level >> 63
			}
			if short >= 0 {
				continue
			}
			step = short / max(slope, 1)
		}
		step = max(step, -c.multiplier)
		if step != 0 {
			visits += len(edges)
			c.multiplier += step
			for _, e := range edges {
				levels[e] += step
			}
		}
	}
	p.visits += int64(visits)
}

// update is the multiplier update: the function is centred on the present z.
func (p *lagrangian) update() {
	centres := p.centres[:len(p.levels)]
	for e, level := range p.levels {
		centre := level &^ (level >> 63)
		p.levels[e], centres[e] = level+centre-centres[e], centre
	}
	p.visits += int64(len(p.levels))
}

// prune drops the cycles that have been idle for long, and shuffles the others.
func (p *lagrangian) prune(rng *rand.Rand) {
	rng.Shuffle(len(p.cycles), func(i, j int) { p.cycles[i], p.cycles[j] = p.cycles[j], p.cycles[i] })
	kept, edges := p.cycles[:0], p.spare[:0]
	for _, c := range p.cycles {
		c.idle++
		if c.multiplier > 0 {
			c.idle = 0
		}
		if c.idle > idleRounds {
			delete(p.known, c.hash)
			continue
		}
		edges = append(edges, p.edgesOf(&c)...)
		c.at = int32(len(edges)) - c.length
		kept = append(kept, c)
	}
	p.cycles, p.edges, p.spare = kept, edges, p.edges
}

// setZ centres the term of an edge.
func (p *lagrangian) setZ(e int32, z float64) {
	centre := int64(z * float64(p.one))
	p.levels[e] += centre - p.centres[e]
	p.centres[e] = centre
}

// perturb changes each cost at random, by up to a share of itself.
func (p *lagrangian) perturb(share float64, rng *rand.Rand) {
	for e := range p.levels {
		p.levels[e] += int64(share * (2*rng.Float64() - 1) * float64(p.g.edges[e].cost))
	}
}
