// Package choices is local search in the variables of a model. A move gives one variable another
// value, so one-of rows always hold, and auxiliary bits take no part.
package choices

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// Temperatures follow what the variables of a local optimum lose by their second-best values.
const (
	// The first is a share of the mean loss, up to hot. A run draws it from warm on, and a window from mild on.
	mild, warm, hot = 0.1, 0.25, 0.6
	cold            = 0.1 // the last, as a share of a small loss
	smallLoss       = 0.2 // the quantile that counts as small
	// A value that loses more than so many times the temperature is not drawn.
	frozen = 12
)

const (
	// The price of a row rises by this factor after a sweep or a tabu move that leaves it broken, and falls if none is.
	priceStep = 1.2
	// It stays within this factor of the mean loss, so that it can soon come back.
	priceRange = 1e6
	// quenchSweeps is the number of sweeps without heat that lead to a local optimum.
	quenchSweeps = 4
	// The share of tabu search rises when it finds the best assignment of a search, and falls when annealing does.
	leastShare, mostShare, shareStep = 0.2, 0.9, 1.5
	// It is left out unless that pays for so many moves a variable.
	leastTabuMoves = 0.5
	// Each run draws its longest tenure between leastTenure and that plus a share of the variables.
	leastTenure, tenureShare = 6, 0.2
	// visitSteps is the work of drawing a value for a variable, beyond rating them.
	visitSteps = 16
)

// A Searcher looks for heavy assignments of a network. It may break a row on the way,
// at a price that follows how often it does. It is for one goroutine.
type Searcher struct {
	walk
	rng         *rand.Rand
	clock       poll.Clock
	work        float64 // that is left of the call
	free        []int32 // the variables that are no digit of a slack
	mean, small float64 // losses
	tabuShare   float64 // of the work of a search

	window []int32 // the variables that may move
	rows   []int32 // the sums that they are in
	best   []int32 // their best values, or none while no assignment has obeyed the rows
	record int64

	scores       []float64 // by value
	until, taken []int     // by value: the move at which it stops being tabu, and how often tabu search took it
	ties         []float64 // by variable, to the window that is growing
}

// New returns a searcher whose course depends only on the seed and on its calls, or nil if ctx ends first.
func New(ctx context.Context, n *network.Network, seed uint64) *Searcher {
	s := &Searcher{rng: rand.New(rand.NewPCG(seed, 0)), clock: poll.New(ctx), mean: 1, small: 1, tabuShare: leastShare}
	s.walk = newWalk(&s.clock, n)
	s.scores, s.ties = make([]float64, len(s.uses)), make([]float64, len(s.held))
	s.until, s.taken = make([]int, len(s.uses)), make([]int, len(s.uses))
	for x, isDigit := range s.isDigit {
		if !isDigit {
			s.free = append(s.free, int32(x))
		}
	}
	s.window = s.free
	for range quenchSweeps { // while the prices are 0, as rows are no part of the objective's scale
		s.sweep(0)
	}
	s.rate(s.free, s.scores)
	var losses []float64
	for _, x := range s.free {
		loss, now := math.Inf(1), s.scores[s.held[x]]
		for _, score := range s.scores[s.first[x]:s.first[x+1]] {
			if score != now {
				loss = min(loss, math.Abs(score-now))
			}
		}
		if !math.IsInf(loss, 1) {
			losses = append(losses, loss)
		}
	}
	if len(losses) > 0 {
		slices.Sort(losses)
		s.mean, s.small = floats.Sum(losses)/float64(len(losses)), losses[int(smallLoss*float64(len(losses)))]
	}
	for i := conflicts; i < len(s.sums); i++ {
		s.sums[i].price = s.mean / s.sums[i].unit
	}
	if s.clock.Err() != nil {
		return nil
	}
	return s
}

// Run searches all variables at once, for about so many visits to an entry in memory. It melts the last assignment,
// but not a start that it is given. It returns the best assignment from that one on, or nil if none obeyed the rows.
func (s *Searcher) Run(ctx context.Context, start []int32, work float64) []int32 {
	s.begin(ctx, start, work)
	s.window, s.rows = s.free, s.rows[:0]
	for i := conflicts; i < len(s.sums); i++ {
		s.rows = append(s.rows, int32(i))
	}
	heat := 0.0
	if start == nil {
		heat = s.between(warm, hot)
	}
	s.search(work, heat)
	return s.result()
}

func (s *Searcher) begin(ctx context.Context, start []int32, work float64) {
	s.clock, s.work, s.steps = poll.New(ctx), work, 0
	for x, value := range start {
		s.move(int32(x), s.first[x]+value)
	}
}

func (s *Searcher) result() []int32 {
	if s.broken > 0 {
		return nil
	}
	return s.assignment()
}

// search anneals the window from some share of the mean loss, runs a tabu search, and moves to the best that it saw.
func (s *Searcher) search(work, heat float64) {
	end, spared := s.work-work, 0.0
	s.best = s.best[:0]
	s.note()
	before := s.record
	if work*s.tabuShare > leastTabuMoves*float64(len(s.window))*s.sweepWork() {
		spared = work * s.tabuShare
	}
	last := cold * s.small
	first := max(last, heat*s.mean)
	for s.work > end+spared && !s.ended() {
		s.sweep(last * math.Pow(first/last, (s.work-end-spared)/(work-spared)))
		s.reprice(priceStep, 1/priceStep)
	}
	for range quenchSweeps {
		s.sweep(0)
		s.reprice(2, 1)
	}
	annealed := s.record
	s.tabu(end)
	if s.record > annealed {
		s.tabuShare = min(s.tabuShare*shareStep, mostShare)
	} else if annealed > before && spared > 0 {
		s.tabuShare = max(s.tabuShare/shareStep, leastShare)
	}
	for k, v := range s.best {
		s.move(s.window[k], v)
	}
}

// sweepWork is about that of a sweep of the window in which nothing moves.
func (s *Searcher) sweepWork() float64 {
	return float64(len(s.window)) * (visitSteps + float64(len(s.slopes))/float64(len(s.held)+1))
}

// ended tells the clock of the work so far, and reports whether it has ended.
func (s *Searcher) ended() bool {
	steps := s.steps + 1
	s.work, s.steps = s.work-float64(steps), 0
	return s.clock.Ended(steps)
}

// sweep draws a value for each variable, with the odds of a heat bath.
func (s *Searcher) sweep(temperature float64) {
	for i, x := range s.window {
		if s.ended() {
			break
		}
		s.rate(s.window[i:i+1], s.scores)
		scores := s.scores[s.first[x]:s.first[x+1]]
		top, total, drawn := slices.Max(scores), 0.0, s.held[x]
		for k, score := range scores {
			if top-score > frozen*temperature {
				continue
			}
			odds := 1.0
			if score < top {
				odds = math.Exp((score - top) / temperature)
				s.steps += visitSteps
			}
			total += odds
			if total == odds || s.rng.Float64()*total < odds {
				drawn = s.first[x] + int32(k)
			}
		}
		s.steps += visitSteps
		s.move(x, drawn)
	}
	s.note()
}

// tabu makes the best move until only so much work is left, but does not soon return to a value. Of equal
// moves it makes the one to the value that it took least often, which leads it to where it has not been.
func (s *Searcher) tabu(end float64) {
	tenure := leastTenure + int(tenureShare*float64(len(s.window))*s.rng.Float64()*s.rng.Float64())
	for s.work > end && !s.ended() {
		s.rate(s.window, s.scores)
		value, most := int32(-1), math.Inf(-1)
		for _, x := range s.window {
			for v, held := s.first[x], s.held[x]; v < s.first[x+1]; v++ {
				gain := s.scores[v] - s.scores[held]
				if gain >= most && v != held && s.until[v] <= int(s.Moves) && (gain > most || s.taken[v] < s.taken[value]) {
					value, most = v, gain
				}
			}
		}
		s.steps += 2 * len(s.window)
		if value < 0 {
			return
		}
		s.until[s.held[s.owners[value]]] = int(s.Moves) + 2 + s.rng.IntN(tenure)
		s.taken[value]++
		s.move(s.owners[value], value)
		s.note()
		s.reprice(priceStep, 1/priceStep)
	}
}

// note keeps the values of the window if they obey the rows and are as good as any so far.
func (s *Searcher) note() {
	if s.broken > 0 || len(s.best) > 0 && s.sums[objective].total < s.record {
		return
	}
	s.best, s.record = s.best[:0], s.sums[objective].total
	for _, x := range s.window {
		s.best = append(s.best, s.held[x])
	}
}

// reprice multiplies the prices of the broken rows or, if there are none, of all.
func (s *Searcher) reprice(up, down float64) {
	for _, i := range s.rows {
		if r := &s.sums[i]; r.miss(r.total) > 0 {
			r.price = min(r.price*up, s.mean*priceRange)
		} else if s.broken == 0 {
			r.price = max(r.price*down, s.small/r.unit/priceRange)
		}
	}
	s.steps += len(s.rows)
}
