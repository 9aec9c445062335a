// Package rowanneal is simulated annealing under constraints. Its moves are ejection
// chains: a flip, and further flips that repair the rows that it breaks.
package rowanneal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// Temperatures, in mean changes of the objective by a move from a random solution.
// No one range suits all models, so each run draws its own.
const (
	hot     = 0.25 // the least first temperature of a run
	warm    = 0.05 // the same for a rounded relaxation, which is not to melt
	variety = 3    // the ratio of the greatest to the least
	cooling = 0.1  // the last temperature, as a share of the first
)

const (
	// priceStep is the factor by which a row's price rises after a sweep that
	// leaves it broken, and falls after one that leaves none broken.
	priceStep = 1.2
	// A price stays between these multiples of the unit of temperature and of the greatest gain, so that it can soon come back.
	leastPrice, mostPrice = 1e-3, 1e6
	// quenchSweeps is the most sweeps without heat that end a run.
	quenchSweeps = 8
	// scaleSamples is the most moves that the unit of temperature is measured on.
	scaleSamples = 4096
)

// An Annealer looks for heavy cuts that obey the rows of a component, or that pay
// none of its penalties. It may break a row on the way, at a price that follows
// how often it does. It is for one goroutine.
type Annealer struct {
	walk
	scale   float64 // the unit of temperature
	ceiling float64 // the most that one flip can gain
	best    []bool
	record  float64 // the value of best, or −∞
}

// New returns an annealer whose course depends only on the seed and on its calls,
// or nil if ctx ends first.
func New(ctx context.Context, c *model.Component, seed uint64) *Annealer {
	clock := poll.New(ctx)
	f := newForm(&clock, c)
	if f == nil {
		return nil
	}
	a := &Annealer{walk: newWalk(f, seed), ceiling: 1, best: make([]bool, c.Order())}
	for _, v := range a.variables {
		a.ceiling = max(a.ceiling, a.objective.Mass(int(v)))
	}
	for r := range a.rows {
		a.prices[r] = 2 * a.ceiling
	}
	a.scatter(&clock)
	for range 2 { // the first pass repairs the rows
		total, count := 0.0, 0
		for i := 0; i < len(a.variables); i += 1 + len(a.variables)/scaleSamples {
			if a.ended(&clock) {
				return nil
			}
			if gain, _ := a.try(a.variables[i], -a.ceiling); gain != 0 {
				total, count = total+math.Abs(gain), count+1
			}
		}
		a.scale = max(total, 1) / float64(max(count, 1))
	}
	return a
}

// scatter moves to a random assignment. In a large component that misses the rows
// by more than a few sweeps of chains make up for, so single flips repair them first.
func (a *Annealer) scatter(clock *poll.Clock) {
	a.place(clock, func(int32) bool { return a.rng.IntN(2) == 0 })
	if len(a.variables) > longRow && clock.Err() == nil {
		a.repair(clock, a.variables, func(int32) bool { return false })
	}
}

// Anneal returns the best cut of a run from a random start, or nil if none obeyed the rows.
func (a *Annealer) Anneal(ctx context.Context, sweeps int) []bool {
	clock := poll.New(ctx)
	a.scatter(&clock)
	return a.cool(&clock, hot, sweeps)
}

// Round is Anneal from a cut of unit vectors, one for each vertex. Variables are set in
// the order of their vectors along a random direction, which leans away from the
// reference's, if they repair the rows or lie ahead and do them no harm.
func (a *Annealer) Round(ctx context.Context, vectors *mat.Dense, sweeps int) []bool {
	reference := vectors.RawRowView(a.reference)
	normal, spread := make([]float64, len(reference)), a.rng.Float64()
	for k := range normal {
		normal[k] = spread * a.rng.NormFloat64()
	}
	floats.AddScaled(normal, 1-floats.Dot(normal, reference), reference)
	behind := make([]float64, len(a.x))
	for _, v := range a.variables {
		behind[v] = floats.Dot(normal, vectors.RawRowView(int(v)))
	}
	order := slices.Clone(a.variables)
	slices.SortFunc(order, func(u, v int32) int { return cmp.Compare(behind[u], behind[v]) })
	clock := poll.New(ctx)
	a.place(&clock, func(int32) bool { return false })
	a.repair(&clock, order, func(v int32) bool { return behind[v] < 0 })
	return a.cool(&clock, warm, sweeps)
}

// cool lowers the temperature geometrically, and ends with a local search.
func (a *Annealer) cool(clock *poll.Clock, from float64, sweeps int) []bool {
	a.record, from = math.Inf(-1), from*math.Pow(variety, a.rng.Float64())
	a.note()
	for i := 0; i < sweeps && clock.Err() == nil; i++ {
		a.sweep(clock, a.scale*from*math.Pow(cooling, float64(i)/float64(sweeps)))
		a.reprice(priceStep, 1/priceStep)
	}
	for i, last := 0, math.Inf(-1); i < quenchSweeps && clock.Err() == nil && (a.broken > 0 || a.value > last); i++ {
		last = a.value
		a.sweep(clock, 0)
		a.reprice(2, 1)
	}
	if math.IsInf(a.record, -1) {
		return nil
	}
	a.fillSlack(a.best)
	return slices.Clone(a.best)
}

// sweep tries a chain from each variable, and one to repair each broken row. A fixed
// order would favour the last variable of each one-of row.
func (a *Annealer) sweep(clock *poll.Clock, temperature float64) {
	try := func(v int32) {
		if _, taken := a.try(v, -temperature*a.rng.ExpFloat64()); taken {
			a.note()
		}
	}
	a.rng.Shuffle(len(a.variables), func(i, j int) { a.variables[i], a.variables[j] = a.variables[j], a.variables[i] })
	for _, v := range a.variables {
		try(v)
		if a.ended(clock) {
			return
		}
	}
	for r := 0; r < len(a.rows) && a.broken > 0 && !a.ended(clock); r++ {
		if a.rows[r].miss(a.sums[r]) > 0 {
			try(a.repairMove(int32(r)))
		}
	}
}

// note keeps the present assignment if it is the best that obeys the rows.
func (a *Annealer) note() {
	if a.broken > 0 || a.value <= a.record {
		return
	}
	if len(a.moved) == len(a.x) {
		copy(a.best, a.x)
	} else {
		for _, v := range a.moved {
			a.best[v] = a.x[v]
		}
	}
	a.record, a.moved = a.value, a.moved[:0]
}

// reprice multiplies the prices of the broken rows or, if there are none, of all. One-of rows
// stay too dear to break, as chains get everywhere without that.
func (a *Annealer) reprice(up, down float64) {
	for i := range a.rows {
		r, floor := &a.rows[i], leastPrice*a.scale
		if r.oneOf {
			floor = 2 * a.ceiling
		}
		if r.miss(a.sums[i]) > 0 {
			a.prices[i] = min(a.prices[i]*up, mostPrice*a.ceiling)
		} else if a.broken == 0 {
			a.prices[i] = max(a.prices[i]*down, floor)
		}
	}
}
