package consistency

import "slices"

const (
	// A dive, and a plunge, choose among so many variables, which keeps them quick in a large model.
	diveCandidates, plungeCandidates = 512, 16
	// A share within this of 0 or 1 counts as whole.
	leastShare = 0.01
)

// choose returns the value to branch on, or −1 if no variable is free. Without linear rows it is the cheapest value of the
// variable that failed last, or else of the one with the greatest weighted degree for each value (Boussemart and others, 2004).
func (s *searcher) choose(among int64) int32 {
	candidates := s.active[:min(s.numActive, among)]
	if len(candidates) == 0 {
		return -1
	}
	if s.priced {
		return s.chooseByShares(candidates)
	}
	best := s.lastConflict
	if best < 0 || s.size[best] == 1 {
		most := -1.0
		for _, x := range candidates {
			if score := float64(s.degree(x)) / float64(s.size[x]); score > most {
				best, most = x, score
			}
		}
	}
	return s.First[best] + s.cheapest(best)
}

// degree adds up the weights of the factors that join a variable to other free ones.
func (s *searcher) degree(x int32) (sum int64) {
	arcs := s.arcsOf(x)
	for i := range arcs {
		if s.size[arcs[i].other] > 1 {
			sum += s.weights[arcs[i].table]
		}
	}
	for _, a := range s.domain(x) {
		for _, o := range s.rowsOf[s.First[x]+a] {
			sum += s.weights[len(s.Tables)+int(o.row)]
		}
	}
	s.work += int64(len(arcs)) + s.size[x]
	return sum + int64(len(s.clausesOf[x])+len(s.productOf[x]))
}

// chooseByShares prefers values whose share is far from whole and whose own cost is high. Whole ones come last.
func (s *searcher) chooseByShares(candidates []int32) (best int32) {
	most := -2.0
	for _, x := range candidates {
		lowest := slices.Min(s.Unary[s.First[x]:s.First[x+1]])
		for _, a := range s.domain(x) {
			value := s.First[x] + a
			share := s.lp.shares[value]
			score := share - 1
			if leastShare < share && share < 1-leastShare {
				score = share * (1 - share) * float64(1+s.Unary[value]-lowest)
			}
			if score > most {
				best, most = value, score
			}
		}
		s.work += int64(s.Size(x)) + s.size[x]
	}
	return best
}

// learn keeps the search on a variable until one of its values holds up.
func (s *searcher) learn(x int32, ok bool) {
	if !ok {
		s.lastConflict = x
	} else if s.lastConflict == x {
		s.lastConflict = -1
	}
}

// cheapest returns the value of a variable that has the least unary cost, and of several the favoured one.
func (p *propagator) cheapest(x int32) int32 {
	unary, best := p.unaryOf(x), p.favoured[x]
	if !p.isLeft(p.First[x] + best) {
		best = p.domain(x)[0]
	}
	for _, a := range p.domain(x) {
		if unary[a] < unary[best] {
			best = a
		}
	}
	return best
}
