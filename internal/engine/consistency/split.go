package consistency

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// splitPasses is enough for the choice of clauses to settle.
const splitPasses = 8

// splitsFor chooses the clauses that each cubic term becomes. Written in spins, a clause has a coupling
// on each of its pairs, and what the clauses leave of the model's couplings weakens the bound. So it
// descends on the sum of their squares, which also recovers clauses and parities that were multiplied out.
func splitsFor(ctx context.Context, n *network.Network) []byte {
	type cubic struct {
		cost      float64
		couplings [3]*float64 // each is opposite the literal of its index
	}
	var cubics []cubic
	couplings := map[[2]network.Literal]*float64{}
	for _, t := range n.Terms {
		if !n.IsCubic(t) {
			continue
		}
		c := cubic{cost: -float64(t.Coefficient)}
		for k, pair := range [3][2]int{{1, 2}, {0, 2}, {0, 1}} {
			key := [2]network.Literal{t.Literals[pair[0]], t.Literals[pair[1]]}
			if couplings[key] == nil {
				couplings[key] = new(float64)
			}
			c.couplings[k] = couplings[key]
			*c.couplings[k] += c.cost / 2
		}
		cubics = append(cubics, c)
	}
	for _, t := range n.Terms {
		if len(t.Literals) == 2 && couplings[[2]network.Literal(t.Literals)] != nil {
			*couplings[[2]network.Literal(t.Literals)] -= float64(t.Coefficient)
		}
	}
	// share is what a quarter of a term puts on each coupling, for each choice of negations.
	share := func(c cubic, negated byte) [3]float64 {
		first, second := 1-2*float64(negated&1), 1-2*float64(negated>>1)
		return [3]float64{first * c.cost / 8, second * c.cost / 8, first * second * math.Abs(c.cost) / 8}
	}
	splits := make([]byte, len(cubics))
	for step := 0; step < 4*splitPasses && ctx.Err() == nil; step++ {
		at := 2 * (step % 4)
		for i, c := range cubics {
			if step >= 4 {
				for k, amount := range share(c, splits[i]>>at&3) {
					*c.couplings[k] += amount
				}
			}
			best, most := byte(0), math.Inf(-1)
			for negated := range byte(4) {
				s := share(c, negated)
				if fit := s[0]**c.couplings[0] + s[1]**c.couplings[1] + s[2]**c.couplings[2]; fit > most {
					best, most = negated, fit
				}
			}
			splits[i] = splits[i]&^(3<<at) | best<<at
			for k, amount := range share(c, best) {
				*c.couplings[k] -= amount
			}
		}
	}
	return splits
}
