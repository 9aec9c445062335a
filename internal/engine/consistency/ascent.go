package consistency

import (
	"math"
	"slices"
)

// An ascent ends when a window of sweeps gains less than the slack divided by the patience.
const ascentWindow, ascentPatience = 4, 25

// ascend raises the bound towards that of the local polytope, by sequential reweighted message
// passing (Kolmogorov, 2015). Only the net moves are recorded.
func (s *searcher) ascend() bool {
	if len(s.Tables) == 0 {
		return true
	}
	s.before = append(s.before[:0], s.messages...)
	order := slices.Sorted(slices.Values(s.active[:s.numActive]))
	bound, earlier := s.bound, s.bound
	for sweep := 1; bound <= s.limit && s.hasTime(); sweep++ {
		bound = s.bound
		for _, x := range order {
			s.gatherAndSpread(x, s.earlierArcs(x), s.laterArcs(x))
		}
		for _, x := range slices.Backward(order) {
			bound += s.gatherAndSpread(x, s.laterArcs(x), s.earlierArcs(x)) - s.least[x]
		}
		if sweep%ascentWindow == 0 {
			if float64(bound-earlier)*ascentPatience <= min(float64(s.limit-bound), s.horizon(float64(bound-s.bound))) {
				break
			}
			earlier = bound
		}
	}
	// What goes into the tables comes first, so that no entry is negative in between.
	for _, intoTables := range [2]bool{true, false} {
		for _, x := range order {
			for _, to := range s.arcsOf(x) {
				for _, a := range s.domain(x) {
					if net := s.messages[to.mine+a] - s.before[to.mine+a]; net != 0 && net < 0 == intoTables {
						s.messages[to.mine+a] -= net
						s.unary[s.First[x]+a] -= net
						s.shift(to.mine+a, s.First[x]+a, net)
					}
				}
			}
		}
	}
	for _, x := range order {
		s.shrunk.push(x)
	}
	return s.resettle()
}

// gatherAndSpread moves the least costs of some tables to a variable, and shares among others what its
// values cost above the least, which it returns. A value that costs too much to matter is left alone.
func (s *searcher) gatherAndSpread(x int32, from, onto []arc) (least int64) {
	if !s.goesOn() {
		return s.least[x]
	}
	domain, unary, slack := s.domain(x), s.unaryOf(x), s.slack()
	gathered, spread := int64(0), int64(0)
	for i := range from {
		to := &from[i]
		if !s.isActive(to.other) {
			continue
		}
		gathered++
		others, theirs := s.domain(to.other), s.messages[to.theirs:][:to.width]
		for _, a := range domain {
			row, cheapest := to.entries[a*to.width:][:len(theirs)], int64(math.MaxInt64)
			for _, b := range others {
				cheapest = min(cheapest, row[b]-theirs[b])
			}
			amount := min(cheapest-s.messages[to.mine+a], max(s.least[x]+2*slack+1-unary[a], 0))
			s.messages[to.mine+a] += amount
			unary[a] += amount
		}
		s.work += int64(len(domain) * (len(others) + 4))
	}
	least = math.MaxInt64
	for _, a := range domain {
		least = min(least, unary[a])
	}
	for i := range onto {
		if s.isActive(onto[i].other) {
			spread++
		}
	}
	for _, a := range domain {
		if unary[a] > s.least[x]+2*slack {
			continue
		}
		share := (unary[a] - least) / max(gathered, spread, 1)
		for i := range onto {
			if s.isActive(onto[i].other) {
				s.messages[onto[i].mine+a] -= share
			}
		}
		unary[a] -= share * spread
	}
	return least
}

// resettle is settle for all active variables, whose least costs may also have fallen.
func (p *propagator) resettle() bool {
	for _, x := range p.active[:p.numActive] {
		least, unary := int64(math.MaxInt64), p.unaryOf(x)
		for _, a := range p.domain(x) {
			least = min(least, unary[a])
		}
		p.bound += least - p.least[x]
		p.set(&p.least[x], least)
		p.raised.push(x)
		p.work += callWork + p.size[x]
	}
	p.spread = math.MaxInt64
	return p.propagate()
}
