// Package primal keeps the solutions of a search, and derives the cutoff from them.
package primal

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/maxcut/maxcut/internal/model"
)

// A Cut is a partition of a component with its weight. It never changes.
type Cut struct {
	Side   []bool
	Weight float64
}

// A Pool holds the solutions of one component, which all workers share. Its
// methods are safe from many goroutines.
type Pool struct {
	*model.Component
	// Index numbers the component in checkpoints, messages and proofs.
	Index int
	// Tolerance is the gap, in units, that may be left unproved: 0 in an exact search.
	// A better cut may allow less, so it sets this to 0 until the search grants it again.
	Tolerance atomic.Int64
	// Improved, if not nil, is told of each better cut. Set it before the pool is shared.
	Improved func(*Pool)
	Effort   Effort

	best  atomic.Pointer[Cut]
	floor atomic.Pointer[float64] // nil for none
	list  *list                   // nil unless more than one cut is wanted
}

// Effort is the record of the heuristics on one component, by which package improve paces them.
type Effort struct {
	sync.Mutex
	Longest  int     // sweeps of the longest finished run
	Failures int     // runs since the last that found a better cut
	Credit   float64 // work earned and not yet spent
	Helped   int     // runs by idle workers
	Stalls   int     // failures of runs that were long enough for recombination
	Plain    bool    // it is the turn of plain annealing
}

// NewPool returns a pool that holds the empty cut, or none if that breaks a row.
func NewPool(index int, c *model.Component) *Pool {
	p := &Pool{Component: c, Index: index}
	if empty := make([]bool, c.Order()); c.Feasible(empty) {
		p.best.Store(&Cut{Side: empty})
	} else {
		p.best.Store(&Cut{Weight: c.LeastBound()})
	}
	return p
}

// Best returns the incumbent. While there is none, its Side is nil and its Weight
// is the component's LeastBound.
func (p *Pool) Best() *Cut { return p.best.Load() }

// Cutoff is the least weight of a cut that is still worth finding.
func (p *Pool) Cutoff() float64 { return p.CutoffWith(p.Tolerance.Load()) }

// CutoffWith is the cutoff under another tolerance.
func (p *Pool) CutoffWith(tolerance int64) float64 {
	best := p.Best()
	if p.list != nil {
		return max(p.list.cutoff(), p.Floor())
	}
	if best.Side == nil {
		tolerance = 0
	}
	return max(best.Weight+1+float64(tolerance), p.Floor())
}

// Floor is the weight under which no cut is wanted, whatever the incumbent. It is an integer or −∞.
func (p *Pool) Floor() float64 {
	if floor := p.floor.Load(); floor != nil {
		return *floor
	}
	return math.Inf(-1)
}

// SetFloor changes it. Within one search it only rises, but a remote worker may outlive a search.
func (p *Pool) SetFloor(weight float64) {
	if weight != p.Floor() {
		p.floor.Store(new(weight))
	}
}

// Prunes reports whether a bound closes its node.
func (p *Pool) Prunes(bound float64) bool { return bound < p.Cutoff() }

// Offer weighs a cut and keeps a copy if it obeys the rows and is the best so far, or good enough for the list.
// An empty side is no cut.
func (p *Pool) Offer(side []bool) (better bool) {
	if len(side) == 0 || !p.Feasible(side) {
		return false
	}
	weight := p.Weigh(side)
	if p.list != nil {
		defer p.list.add(side, weight) // afterwards, so that the cutoff is never ahead of the incumbent
	}
	for best := p.Best(); weight > best.Weight; best = p.Best() {
		p.Tolerance.Store(0)
		if p.best.CompareAndSwap(best, &Cut{slices.Clone(side), weight}) {
			if p.Improved != nil {
				p.Improved(p)
			}
			return true
		}
	}
	return false
}
