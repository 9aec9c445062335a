package buckets

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// Work is in the unit of package elimination, about a nanosecond.
const (
	// A pass over a block takes vectorWork for each byte, or plainWork for each entry without assembly.
	vectorWork, plainWork = 0.016, 0.6
	// An entry of a cluster takes about so many passes, one more for each input, and two for each of a few rows.
	basePasses, busyRows = 3, 6
	// Preparing a term or a cluster, and looking at an entry on the way back.
	termWork, clusterWork, scanWork = 100, 3000, 0.5
	// A byte of a table that is larger than the cache takes streamWork, and one of new memory faultWork.
	cacheBytes, streamWork, faultWork = 4 << 20, 0.1, 0.3

	// A small node is solved whatever the limit, and the checker can hold the tables of a large one.
	minHeld, maxHeld = 64, 120e6
	// Looking for the symmetry takes a few termWork for each term, so a plan must cost so many.
	symmetryWorth = 16
	// maxRuns limits the assignments of a cutset.
	maxRuns = 1 << 20
)

// A Plan is a way to solve one node.
type Plan struct {
	// Work is +∞ if the node is too wide, or if its numbers are too large for float64.
	Work float64

	*tree
	component *model.Component
	network   *network.Network // with its terms in units, or nil if the rows leave no cut
	recipe    network.Recipe
	unit      int64
	// entryBytes is 4 or 8 for the narrowest float that holds all sums exactly, and 0 if none does.
	entryBytes float64
	// symmetric says that flipping all variables changes nothing, so half of the runs suffice.
	symmetric bool
	// leastHeld is the fewest entries that the tables of any of the trees that were weighed need.
	leastHeld float64
	// branch is the variable to fix if the node is not solved as it is.
	branch int32

	graph     graph
	rowScopes [][]network.Literal
	maxBytes  int64
}

// newPlan takes over a network, and searches for a tree that needs less work than a rival.
func newPlan(ctx context.Context, n *network.Network, maxBytes int64, rival float64) *Plan {
	p := &Plan{Work: math.Inf(1), leastHeld: math.Inf(1), network: n, maxBytes: maxBytes}
	p.scale()
	domains := make([]int, len(n.Vertices))
	for v := range domains {
		domains[v] = len(n.Vertices[v])
	}
	for _, row := range n.Rows {
		scope, entries := scopeOf(row), 1.0
		for _, l := range scope {
			entries *= float64(domains[l.Variable])
		}
		if len(scope) > maxScope || len(scope) > 0 && entries*p.passWork() > rival {
			p.branch = scope[0].Variable
			return p
		}
		p.rowScopes = append(p.rowScopes, scope)
	}
	if p.entryBytes == 0 {
		return p
	}
	scopes, clock := slices.Clone(p.rowScopes), poll.New(ctx)
	for _, t := range n.Terms {
		scopes = append(scopes, t.Literals)
	}
	p.graph = newGraph(&clock, len(domains), scopes)
	for v, neighbours := range p.graph {
		if len(neighbours) > len(p.graph[p.branch]) {
			p.branch = int32(v)
		}
	}

	var best []int32
	least := math.Inf(1)
	searchOrders(ctx, p.graph, func(order []int32) float64 {
		if t := newTree(p.graph, domains, order, nil); t != nil {
			if work := p.sweepWork(t); work < least {
				best, least, p.branch = order, work, t.busiest()
			}
		}
		// The further an order is from beating the rival, the less likely further tries are to do so.
		goal := min(rival, maxNodeWork)
		return min(least, goal*goal/least)
	})
	if least/2 <= rival && !math.IsInf(least, 1) {
		p.symmetric = least > symmetryWorth*termWork*float64(len(n.Terms)) && isSymmetric(ctx, n)
		p.condition(ctx, domains, best, rival)
	}
	return p
}

// scopeOf has a literal for each variable of a row.
func scopeOf(row network.Row) (scope []network.Literal) {
	for _, t := range row.Terms {
		scope = append(scope, t.Literals...)
	}
	slices.SortFunc(scope, func(a, b network.Literal) int { return int(a.Variable - b.Variable) })
	return slices.CompactFunc(scope, func(a, b network.Literal) bool { return a.Variable == b.Variable })
}

// scale divides the terms by their greatest common divisor, and chooses the type of the entries.
func (p *Plan) scale() {
	for _, t := range p.network.Terms {
		for rest := max(t.Coefficient, -t.Coefficient); rest != 0 && p.unit != 1; {
			p.unit, rest = rest, p.unit%rest
		}
	}
	p.unit = max(p.unit, 1)
	for i := range p.network.Terms {
		p.network.Terms[i].Coefficient /= p.unit
	}
	// Every number that arises is the sum of some of the terms of one sum.
	reach := func(terms []network.Term) int64 {
		var gains, losses int64
		for _, t := range terms {
			gains, losses = gains+max(t.Coefficient, 0), losses-min(t.Coefficient, 0)
		}
		return max(gains, losses)
	}
	largest := reach(p.network.Terms)
	for _, row := range p.network.Rows {
		largest = max(largest, reach(row.Terms))
	}
	switch {
	case largest < 1<<24:
		p.entryBytes = 4
	case largest < 1<<53:
		p.entryBytes = 8
	}
}

func (p *Plan) passWork() float64 {
	if name := kernel.Name(); name == "go" || name == "neon" {
		return plainWork
	}
	return vectorWork * p.entryBytes
}

// sweepWork gives the clusters of a tree their rows, and returns the work of one run.
func (p *Plan) sweepWork(t *tree) float64 {
	for r, scope := range p.rowScopes {
		c := t.first(scope)
		c.rows = append(c.rows, p.network.Rows[r])
	}
	work := termWork * float64(len(p.network.Terms)+len(p.network.Rows))
	for _, c := range t.clusters {
		passes, table := basePasses+len(c.inputs)+2*min(len(c.rows), busyRows), t.size(c.separator)
		work += clusterWork + t.size(c.eliminated)*table*float64(passes)*p.passWork()
		if table*p.entryBytes > cacheBytes {
			work += table * p.entryBytes * streamWork
		}
	}
	return work
}

// runs is the number of assignments of a cutset that have to be swept.
func (p *Plan) runs(t *tree) float64 {
	if p.symmetric {
		return math.Ceil(t.size(t.cutset) / 2)
	}
	return t.size(t.cutset)
}

// condition moves variables to the cutset, and keeps the tree that fits and takes the least work. A few
// cost little if they are in most of the large clusters, and they make tables and the way back smaller.
func (p *Plan) condition(ctx context.Context, domains []int, order []int32, rival float64) {
	for cutset := []int32(nil); ctx.Err() == nil; {
		t := newTree(p.graph, domains, order, cutset)
		sweep, runs := p.sweepWork(t), p.runs(t)
		if runs*sweep > min(2*p.Work, 4*rival) || runs > maxRuns {
			break
		}
		work, largest := runs*sweep+termWork*float64(len(p.network.Terms)), 0.0
		if runs > 1 {
			work += sweep // the best run is repeated
		}
		for _, c := range t.clusters {
			work, largest = work+scanWork*t.size(c.eliminated), max(largest, t.size(c.separator))
		}
		all := t.divide(math.Inf(1))
		held := t.divide(math.Sqrt(all * largest))
		p.leastHeld = min(p.leastHeld, held)
		if all <= p.room() && (all-held)*p.entryBytes*faultWork <= sweep {
			held = t.divide(math.Inf(1))
		} else {
			work += sweep
		}
		work += held * p.entryBytes * faultWork
		if held <= p.room() && work < p.Work {
			p.tree, p.Work = t, work
		}
		v := t.busiest()
		if v < 0 {
			break
		}
		cutset = append(slices.Clone(cutset), v)
	}
	if p.tree != nil {
		for _, term := range p.network.Terms {
			c := p.first(term.Literals)
			c.terms = append(c.terms, term)
		}
	}
}

// room is the number of entries that the tables may have.
func (p *Plan) room() float64 {
	return min(maxHeld, max(minHeld, float64(p.maxBytes-p.scratchBytes())/p.entryBytes))
}

// scratchBytes is the part of the memory that is for blocks, or for lists and counts.
func (p *Plan) scratchBytes() int64 { return p.maxBytes / 4 }

// isSymmetric reports whether a network of bits without rows has, written in spins, no term of odd order.
// It looks only at those whose terms can be named by a word.
func isSymmetric(ctx context.Context, n *network.Network) bool {
	const nameBits, maxOrder = 10, 6
	if len(n.Rows) > 0 || len(n.Vertices) >= 1<<nameBits ||
		slices.ContainsFunc(n.Vertices, func(values []int32) bool { return len(values) != 2 }) {
		return false
	}
	odd, clock := make(map[uint64]int64, len(n.Terms)), poll.New(ctx)
	for _, t := range n.Terms {
		order := len(t.Literals)
		if order > maxOrder || clock.Ended(1<<order) {
			return false
		}
		// A literal is (1 + s)/2 for the value 1, and (1 − s)/2 for 0.
		for subset := uint(1); subset < 1<<order; subset++ {
			if bits.OnesCount(subset)%2 == 0 {
				continue
			}
			name, coefficient := uint64(0), t.Coefficient<<(maxOrder-order)
			for rest := subset; rest != 0; rest &= rest - 1 {
				l := t.Literals[bits.TrailingZeros(rest)]
				name, coefficient = name<<nameBits|uint64(l.Variable+1), coefficient*int64(2*l.Value-1)
			}
			odd[name] += coefficient
		}
	}
	for _, coefficient := range odd {
		if coefficient != 0 {
			return false
		}
	}
	return true
}
