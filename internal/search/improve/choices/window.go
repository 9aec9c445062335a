package choices

import (
	"context"
	"math"
	"slices"
)

// A window draws its number of variables and of sweeps between these, evenly in their logarithms.
const (
	leastWindow, mostWindow = 16, 512
	leastSweeps, mostSweeps = 64, 1024
)

// Improve searches windows of an assignment that obeys the rows, one after another, for about so much work. The rest
// stands still meanwhile, so the luck of each window is kept. It returns an assignment that is no worse.
func (s *Searcher) Improve(ctx context.Context, start []int32, work float64) []int32 {
	s.begin(ctx, start, work)
	for len(s.free) > 0 && s.work > 0 && !s.ended() {
		s.open(int(s.between(leastWindow, mostWindow)))
		s.search(min(s.work, s.between(leastSweeps, mostSweeps)*s.sweepWork()), s.between(mild, hot))
	}
	return s.result()
}

func (s *Searcher) between(low, high float64) float64 {
	return low * math.Pow(high/low, s.rng.Float64())
}

// open grows a window from a random variable, by those that are most strongly tied to it.
func (s *Searcher) open(size int) {
	reached := []int32{s.free[s.rng.IntN(len(s.free))]}
	s.ties[reached[0]] = 1
	tie := func(x int32, strength float64) {
		if s.ties[x] == 0 && !s.isDigit[x] {
			reached = append(reached, x)
		}
		s.ties[x] += strength * (1 + s.rng.Float64())
		s.steps += 4
	}
	s.rows = append(s.rows[:0], conflicts)
	count := 0
	for ; count < min(size, len(reached)) && !s.ended(); count++ {
		for k := count + 1; k < len(reached); k++ {
			if s.ties[reached[k]] > s.ties[reached[count]] {
				reached[k], reached[count] = reached[count], reached[k]
			}
		}
		s.steps += len(reached) - count
		for _, u := range s.uses[s.first[reached[count]]:s.first[reached[count]+1]] {
			for _, p := range u.pairs {
				tie(s.owners[p.slope], float64(magnitude(p.coefficient)))
			}
			for _, e := range u.products {
				p := &s.products[e.index]
				tie(s.owners[p.slopes[s.rng.IntN(len(p.slopes))]], float64(magnitude(p.coefficient)))
			}
			for _, e := range u.rows {
				r := &s.sums[e.index]
				tie(r.members[s.rng.IntN(len(r.members))], s.small)
				s.rows = append(s.rows, e.index)
			}
		}
	}
	for _, x := range reached {
		s.ties[x] = 0
	}
	slices.Sort(s.rows)
	s.window, s.rows = reached[:count], slices.Compact(s.rows)
}
