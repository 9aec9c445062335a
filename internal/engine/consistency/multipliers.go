package consistency

import (
	"encoding/binary"
	"math"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	// The bound is evaluated after this many sweeps.
	sweepsPerCheck = 4
	// The work ends when a window of checks gains less than the slack divided by the patience.
	rootWindow, rootPatience = 16, 200
	nodeWindow, nodePatience = 3, 8
	// The slack is taken to be at most this share of what the root has gained, as the incumbent may be poor.
	horizonShare = 0.02
	// stiffness is the penalty for missing a row by a typical coefficient, relative to what a variable's values differ by.
	stiffness = 0.03
	// maxLoad limits the sum over the rows of a multiplier times the coefficients, which keeps all costs within an int64.
	maxLoad = 2 * network.MaxCost
)

// A relaxation is the linear program of the unary costs and the linear rows. The exterior penalty method solves it:
// it minimises the costs plus a quadratic penalty on each row, by moving share between two values of one variable at a
// time, and the penalty's slope is the row's next multiplier. Any multipliers give a valid bound.
type relaxation struct {
	shares []float64 // of each value; a warm start that backtracking leaves as it is
	rows   []relaxedRow
	change []float64 // for each row, its slope less the multiplier in the state
	best   []float64
	linear []int32 // the rows without products
}

type relaxedRow struct {
	sum, centre, held float64 // at the shares; the last slope; the multiplier in the state
	stiffness         float64
	low, high, mass   float64
}

func (r *relaxedRow) slope() float64 {
	return max(r.centre+r.stiffness*(r.sum-r.high), 0) + min(r.centre+r.stiffness*(r.sum-r.low), 0)
}

// side is the one that a multiplier prices.
func side[T int64 | float64](multiplier, low, high T) T {
	if multiplier > 0 {
		return high
	}
	return low
}

func newRelaxation(l *layout) relaxation {
	m := len(l.Sums)
	x := relaxation{shares: make([]float64, len(l.Owner)), rows: make([]relaxedRow, m), change: make([]float64, m), best: make([]float64, m)}
	for r, row := range l.Sums {
		if len(row.Terms) == 0 && len(row.Entries) > 1 {
			x.linear = append(x.linear, int32(r))
		}
		x.rows[r].low, x.rows[r].high = float64(row.Low), float64(row.High)
		for _, e := range row.Entries {
			x.rows[r].mass += math.Abs(float64(e.Coefficient))
		}
	}
	return x
}

// stiffen fits the penalties to the present costs.
func (s *searcher) stiffen() {
	total := 0.0
	for _, x := range s.active[:s.numActive] {
		for _, a := range s.domain(x) {
			total += float64(s.unaryOf(x)[a]-s.least[x]) / float64(s.size[x])
		}
	}
	cost := max(total/float64(max(s.numActive, 1)), float64(int64(1)<<s.plan.Shift)) * stiffness
	for _, r := range s.lp.linear {
		row := &s.lp.rows[r]
		typical := row.mass / float64(len(s.Sums[r].Entries))
		row.stiffness = cost / (typical * typical)
	}
}

// price looks for better multipliers.
func (s *searcher) price(window int, patience float64) bool {
	lp := &s.lp
	if len(lp.linear) == 0 {
		return true
	}
	s.loadShares()
	best, earlier, slack := 0.0, 0.0, float64(s.slack())
	for check := 1; best <= slack && s.hasTime(); check++ {
		for range sweepsPerCheck {
			s.sweep()
		}
		if gain := s.gain(); gain > best {
			best = gain
			copy(lp.best, lp.change)
		}
		if check%window == 0 {
			if (best-earlier)*patience <= min(slack-best, s.horizon(best)) {
				break
			}
			earlier = best
		}
	}
	load := 0.0
	for _, r := range lp.linear {
		load += math.Abs(lp.rows[r].held+lp.best[r]) * lp.rows[r].mass
	}
	if best < 1 || !(load <= maxLoad) {
		return true
	}
	for _, r := range lp.linear {
		s.multiply(r, s.multipliers[r]+int64(math.Round(lp.best[r])))
	}
	return s.resettle()
}

// horizon is the most that the slack is taken to be, after a further gain.
func (s *searcher) horizon(gain float64) float64 {
	return max(horizonShare*(float64(s.rootGain)+gain), float64(int64(1)<<s.plan.Shift))
}

// loadShares gives the shares of the values that are gone to the cheapest, and sums up the rows.
func (s *searcher) loadShares() {
	lp := &s.lp
	for _, r := range lp.linear {
		row := &lp.rows[r]
		row.held = float64(s.multipliers[r])
		row.sum, row.centre = 0, row.held
	}
	for x := range s.variables() {
		shares, missing := lp.shares[s.First[x]:s.First[x+1]], 1.0
		for k, a := range s.values[s.First[x]:s.First[x+1]] {
			if int64(k) >= s.size[x] {
				shares[a] = 0
			}
			missing -= shares[a]
		}
		shares[s.cheapest(x)] += missing
		for _, a := range s.domain(x) {
			for k := 0; shares[a] != 0 && k < len(s.rowsOf[s.First[x]+a]); k++ {
				o := s.rowsOf[s.First[x]+a][k]
				lp.rows[o.row].sum += shares[a] * float64(o.coefficient)
			}
		}
	}
	s.work += int64(2*len(lp.shares) + callWork*len(lp.linear))
	for _, r := range lp.linear {
		lp.change[r] = lp.rows[r].slope() - lp.rows[r].held
	}
}

// reducedCost is what a value would cost above its variable's least, with the slopes as multipliers.
func (s *searcher) reducedCost(x, value int32) float64 {
	cost := float64(s.unary[value] - s.least[x])
	for _, o := range s.rowsOf[value] {
		cost += s.lp.change[o.row] * float64(o.coefficient)
	}
	s.work += int64(2 + len(s.rowsOf[value]))
	return cost
}

// sweep moves share from each variable's dearest value to its cheapest, and then takes the slopes as the new centres.
func (s *searcher) sweep() {
	lp := &s.lp
	for _, x := range s.active[:s.numActive] {
		var from, to int32
		least, most := math.Inf(1), math.Inf(-1)
		for _, a := range s.domain(x) {
			value := s.First[x] + a
			cost := s.reducedCost(x, value)
			if cost < least {
				least, to = cost, value
			}
			if cost > most && lp.shares[value] > 0 {
				most, from = cost, value
			}
		}
		if most > least {
			s.moveShare(from, to, most-least)
		}
	}
	for _, r := range lp.linear {
		row := &lp.rows[r]
		row.centre = row.slope()
		lp.change[r] = row.slope() - row.held
	}
	s.work += int64(callWork * len(lp.linear))
}

func (s *searcher) moveShare(from, to int32, saving float64) {
	lp, losing, curvature := &s.lp, s.rowsOf[from], 0.0
	for _, o := range losing {
		curvature += lp.rows[o.row].stiffness * float64(o.coefficient) * float64(o.coefficient)
	}
	for _, o := range s.rowsOf[to] {
		for len(losing) > 0 && losing[0].row < o.row {
			losing = losing[1:]
		}
		excess := float64(o.coefficient)
		if len(losing) > 0 && losing[0].row == o.row {
			excess -= 2 * float64(losing[0].coefficient)
		}
		curvature += lp.rows[o.row].stiffness * float64(o.coefficient) * excess
	}
	amount := lp.shares[from]
	if saving < amount*curvature {
		amount = saving / curvature
	}
	for _, value := range [2]int32{from, to} {
		amount = -amount
		lp.shares[value] += amount
		for _, o := range s.rowsOf[value] {
			row := &lp.rows[o.row]
			row.sum += amount * float64(o.coefficient)
			lp.change[o.row] = row.slope() - row.held
		}
		s.work += int64(callWork * len(s.rowsOf[value]))
	}
}

// gain is about what the slopes would add to the bound.
func (s *searcher) gain() (gain float64) {
	for x := range s.variables() {
		least := math.Inf(1)
		for _, a := range s.domain(x) {
			least = min(least, s.reducedCost(x, s.First[x]+a))
		}
		gain += least
	}
	for _, r := range s.lp.linear {
		row := &s.lp.rows[r]
		next := row.held + s.lp.change[r]
		gain += row.held*side(row.held, row.low, row.high) - next*side(next, row.low, row.high)
	}
	return gain
}

// multiply gives a row a new multiplier λ, which adds λ·(sum − side) to the costs. The caller settles the active variables.
func (p *propagator) multiply(r int32, multiplier int64) {
	row, old := &p.Sums[r], p.multipliers[r]
	if multiplier == old {
		return
	}
	p.note(evidence.Multiply, r)
	if p.proving {
		p.log = binary.AppendVarint(p.log, multiplier-old)
	}
	p.set(&p.multipliers[r], multiplier)
	p.bound += old*side(old, row.Low, row.High) - multiplier*side(multiplier, row.Low, row.High)
	for _, e := range row.Entries {
		switch amount := (multiplier - old) * e.Coefficient; {
		case !p.isLeft(e.Value):
		case p.isActive(p.Owner[e.Value]):
			p.charge(e.Value, amount)
		default:
			p.bound += amount
		}
	}
	p.work += int64(2 * len(row.Entries))
}
