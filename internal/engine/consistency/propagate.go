package consistency

import (
	"math"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A propagator keeps a state existentially and directionally arc consistent (EDAC), as in de Givry and
// others, "Existential arc consistency" (2005). Its methods return false once the node has nothing of interest.
type propagator struct {
	state
	shrunk   queue           // variables that have lost a value
	raised   descendingQueue // those whose values may no longer give full support to earlier ones
	doubtful queue           // those that may have no value with full support in every table
	woken    queue           // rows

	supports []int32 // for each message, the value of the other variable that last made it cheapest
	favoured []int32 // for each variable, the value that last had full support everywhere
	needs    []int64 // scratch, for the values of one variable
	needy    []int32

	// Tables, and then rows, are weighed by how often they have closed a node.
	weights []int64
	culprit int32

	// pause is called when work reaches pauseAt, and may set stopped.
	pause   func()
	pauseAt int64
	stopped bool
	hasty   bool // full supports are left out
}

const (
	// A move to gain less than this share of the slack is not made: with fractions there is no end of those.
	leastGainShare = 1 << 9
	// callWork is what a call costs beside its loops, in visits to an entry.
	callWork = 8
)

func newPropagator(l *layout) propagator {
	n := int(l.variables())
	p := propagator{
		state: newState(l), shrunk: newQueue(n), raised: descendingQueue{words: make([]uint64, n/64+1)}, doubtful: newQueue(n), woken: newQueue(len(l.Sums)),
		supports: make([]int32, l.Messages), favoured: make([]int32, n), needs: make([]int64, len(l.Owner)), weights: make([]int64, len(l.Tables)+len(l.Sums)+1),
	}
	for k := range p.weights {
		p.weights[k] = 1
	}
	return p
}

// goesOn reports whether the search may do more work.
func (p *propagator) goesOn() bool {
	if p.work >= p.pauseAt {
		p.pause()
	}
	return !p.stopped
}

// propagate empties the queues, the cheapest first, unless the search is stopped.
func (p *propagator) propagate() bool {
	ok := true
	for ok && p.goesOn() {
		switch {
		case p.bound > p.limit:
			return false
		case !p.shrunk.empty():
			ok = p.passOnLoss(p.shrunk.pop())
		case !p.raised.empty() && !p.hasty:
			ok = p.passOnRise(p.raised.pop())
		case !p.doubtful.empty():
			ok = p.findFavourite(p.doubtful.pop())
		case p.spread > p.slack():
			p.pruneAll()
		case !p.woken.empty():
			ok = p.filter(p.woken.pop())
		default:
			return true
		}
	}
	return ok
}

// forget empties the queues of a node that is closed.
func (p *propagator) forget() {
	p.shrunk.clear()
	p.raised.clear()
	p.doubtful.clear()
	p.woken.clear()
}

// remove is drop with its consequences queued. The caller settles the variable.
func (p *propagator) remove(x, a int32) {
	p.drop(x, a)
	p.shrunk.push(x)
	p.wakeRows(p.First[x] + a)
}

func (p *propagator) wakeRows(value int32) {
	for _, o := range p.rowsOf[value] {
		p.woken.push(o.row)
	}
	p.work += int64(len(p.rowsOf[value]))
}

// decide gives a variable a value, or takes that value away.
func (p *propagator) decide(value int32, taken bool) bool {
	x := p.Owner[value]
	domain := p.domain(x)
	for k := len(domain) - 1; k >= 0; k-- {
		if (p.First[x]+domain[k] == value) != taken {
			p.remove(x, domain[k])
		}
	}
	return p.settle(x)
}

// settle brings the bound up to date with a variable's unary costs and domain, and removes the values that cost too much.
func (p *propagator) settle(x int32) bool {
	domain, unary := p.domain(x), p.unaryOf(x)
	if len(domain) == 0 {
		return false
	}
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for _, a := range domain {
		least, most = min(least, unary[a]), max(most, unary[a])
	}
	p.work += callWork + int64(len(domain))
	if least != p.least[x] {
		p.bound += least - p.least[x]
		p.set(&p.least[x], least)
	}
	p.raised.push(x)
	if p.bound > p.limit {
		return false
	}
	if most-least > p.slack() {
		most = least + p.prune(x)
	}
	p.spread = max(p.spread, most-least)
	return true
}

// prune removes the values that cost too much, and returns the spread of the others.
func (p *propagator) prune(x int32) (spread int64) {
	domain, unary, slack := p.domain(x), p.unaryOf(x), p.slack()
	for k := len(domain) - 1; k >= 0; k-- {
		a := domain[k]
		if excess := unary[a] - p.least[x]; excess <= slack {
			spread = max(spread, excess)
		} else {
			p.note(evidence.Remove, p.First[x]+a)
			p.remove(x, a)
			p.raised.push(x)
		}
	}
	p.work += int64(len(domain))
	return spread
}

func (p *propagator) pruneAll() {
	p.spread = 0
	for _, x := range p.active[:p.numActive] {
		p.spread = max(p.spread, p.prune(x))
	}
}

// passOnLoss finds new supports for the later neighbours of a variable that has lost a value. The earlier ones get full supports.
func (p *propagator) passOnLoss(y int32) bool {
	if !p.isActive(y) {
		return true
	}
	for _, b := range p.domain(y) {
		p.wakeRows(p.First[y] + b)
	}
	if p.size[y] == 1 {
		return p.passOnValue(y)
	}
	for i := range p.laterArcs(y) {
		if to := &p.laterArcs(y)[i]; p.isActive(to.other) && !p.support(to.other, &p.arcs[to.twin]) {
			return false
		}
	}
	return true
}

// passOnValue moves all costs of a variable that has one value left to its neighbours.
func (p *propagator) passOnValue(y int32) bool {
	p.retire(y)
	b := p.domain(y)[0]
	if !p.exclude(p.First[y] + b) {
		return false
	}
	arcs := p.arcsOf(y)
	p.work += int64(len(arcs))
	for i := range arcs {
		to := &arcs[i]
		x := to.other
		if !p.isActive(x) {
			continue
		}
		row, sent, most, moved := to.entries[b*to.width:], p.messages[to.mine+b], p.slack()+1, false
		for _, a := range p.domain(x) {
			if cost := row[a] - sent - p.messages[to.theirs+a]; cost > 0 {
				p.shift(to.theirs+a, p.First[x]+a, min(cost, most))
				moved = true
			}
		}
		p.work += p.size[x]
		p.culprit = to.table
		if moved && !p.settle(x) {
			return false
		}
	}
	for _, r := range p.productOf[y] {
		p.woken.push(r)
	}
	for _, k := range p.clausesOf[y] {
		if p.absorbed[k] == 0 && !p.absorb(k) {
			return false
		}
	}
	return true
}

// exclude removes the values that conflict with one that is taken.
func (p *propagator) exclude(value int32) bool {
	others := p.Conflicts[value]
	if len(others) == 0 {
		return true
	}
	p.note(evidence.Exclude, value)
	p.work += int64(len(others))
	changed := p.needy[:0]
	for _, b := range others {
		if y := p.Owner[b]; p.isLeft(b) {
			p.remove(y, b-p.First[y])
			changed = append(changed, y)
		}
	}
	p.needy = changed
	return p.settleAll(changed)
}

func (p *propagator) settleAll(variables []int32) bool {
	for _, x := range variables {
		if !p.settle(x) {
			return false
		}
	}
	return true
}

// support moves the least entry of each row of a table to its value.
func (p *propagator) support(x int32, to *arc) bool {
	y := to.other
	others, place, left := p.domain(y), p.place[p.First[y]:], int32(p.size[y])
	mine, theirs, supports := p.messages[to.mine:], p.messages[to.theirs:][:to.width], p.supports[to.mine:]
	moved := false
	for _, a := range p.domain(x) {
		row, sent := to.entries[a*to.width:][:len(theirs)], mine[a]
		if b := supports[a]; row[b]-theirs[b] == sent && place[b] < left {
			continue
		}
		least, at := int64(math.MaxInt64), int32(0)
		for _, b := range others {
			if cost := row[b] - theirs[b]; cost < least {
				least, at = cost, b
			}
		}
		supports[a] = at
		p.work += int64(left)
		if least > sent {
			p.shift(to.mine+a, p.First[x]+a, min(least-sent, p.slack()+1))
			moved = true
		}
	}
	p.work += callWork + p.size[x]
	if !moved {
		return true
	}
	p.culprit = to.table
	return p.settle(x)
}

// lack is the least that a value pays in a table and in the unary costs of the other variable.
func (p *propagator) lack(to *arc, a int32) int64 {
	y := to.other
	theirs := p.messages[to.theirs:][:to.width]
	row, unary, base := to.entries[a*to.width:][:len(theirs)], p.unary[p.First[y]:][:len(theirs)], p.messages[to.mine+a]+p.least[y]
	if b := p.supports[to.mine+a]; row[b]-theirs[b]+unary[b] == base && int64(p.place[p.First[y]+b]) < p.size[y] {
		return 0
	}
	least, at := int64(math.MaxInt64), int32(0)
	for _, b := range p.domain(y) {
		if cost := row[b] - theirs[b] + unary[b]; cost < least {
			least, at = cost, b
		}
	}
	p.supports[to.mine+a] = at
	p.work += p.size[y]
	return min(least-base, p.slack()+1)
}

// supportFully moves to each value what it lacks, and takes from the other variable no more than that needs.
func (p *propagator) supportFully(x int32, to *arc) bool {
	needy := p.needy[:0]
	for _, a := range p.domain(x) {
		if need := p.lack(to, a); need > 0 {
			p.needs[a] = need + p.messages[to.mine+a]
			needy = append(needy, a)
		}
	}
	p.needy = needy
	p.work += callWork + 2*p.size[x]
	if len(needy) == 0 {
		return true
	}
	y, back := to.other, &p.arcs[to.twin]
	needs := p.needs[:back.width]
	for _, b := range p.domain(y) {
		column, most := back.entries[b*back.width:][:len(needs)], int64(math.MinInt64)
		for _, a := range needy {
			most = max(most, needs[a]-column[a])
		}
		if short := most + p.messages[to.theirs+b]; short > 0 {
			p.shift(to.theirs+b, p.First[y]+b, -short)
		}
	}
	for _, a := range needy {
		p.shift(to.mine+a, p.First[x]+a, needs[a]-p.messages[to.mine+a])
	}
	p.work += p.size[y] * int64(len(needy)+2)
	p.culprit = to.table
	return p.settle(x)
}

// passOnRise gives full supports to the earlier neighbours of a variable whose costs have risen.
func (p *propagator) passOnRise(y int32) bool {
	if p.size[y] == 1 {
		return true
	}
	earlier, later := p.earlierArcs(y), p.laterArcs(y)
	for i := range earlier {
		if to := &earlier[i]; p.size[to.other] > 1 && !p.supportFully(to.other, &p.arcs[to.twin]) {
			return false
		}
	}
	p.doubtful.push(y)
	for i := range later {
		if x := later[i].other; p.size[x] > 1 {
			p.doubtful.push(x)
		}
	}
	p.work += int64(len(earlier) + len(later))
	return true
}

// findFavourite looks for a value that costs nothing and lacks nothing. If there is none, full supports raise the bound.
func (p *propagator) findFavourite(x int32) bool {
	if p.size[x] == 1 {
		return true
	}
	unary, arcs := p.unaryOf(x), p.earlierArcs(x)
	worthwhile := p.least[x] + min(p.slack()/leastGainShare+1, 1<<p.plan.Shift)
	isCheap := func(a int32) bool {
		total := unary[a]
		for i := 0; i < len(arcs) && total < worthwhile; i++ {
			if p.size[arcs[i].other] > 1 {
				total += p.lack(&arcs[i], a)
			}
			p.work += 2
		}
		return total < worthwhile
	}
	if p.isLeft(p.First[x]+p.favoured[x]) && isCheap(p.favoured[x]) {
		return true
	}
	for _, a := range p.domain(x) {
		if a != p.favoured[x] && isCheap(a) {
			p.favoured[x] = a
			return true
		}
	}
	for i := range arcs {
		if p.size[arcs[i].other] > 1 && !p.supportFully(x, &arcs[i]) {
			return false
		}
	}
	return true
}

// absorb adds a clause to the bound, a variable or a table, if its open conditions are few enough for that.
func (p *propagator) absorb(k int32) bool {
	clause := &p.Clauses[k]
	var open [2]network.Condition
	count := 0
	p.work += callWork
	for _, c := range clause.Conditions {
		switch left := p.isLeft(c.Value); {
		case left && p.size[p.Owner[c.Value]] > 1:
			if count == len(open) {
				return true
			}
			open[count] = c
			count++
		case left == c.Negated:
			return true
		}
	}
	x, y := p.Owner[open[0].Value], p.Owner[open[1].Value]
	holds := func(c network.Condition, x, a int32) bool { return (p.First[x]+a == c.Value) != c.Negated }
	var to *arc
	if count == 2 {
		t, found := p.TableOf(x, y)
		if !found {
			return true
		}
		to = &p.arcs[p.tableArc[t]]
	}
	p.note(evidence.Absorb, k)
	p.set(&p.absorbed[k], 1)
	if count == 0 {
		p.bound += clause.Cost
		return p.bound <= p.limit
	}
	for _, a := range p.domain(x) {
		switch {
		case !holds(open[0], x, a):
		case to == nil:
			p.charge(p.First[x]+a, clause.Cost)
		default:
			back := &p.arcs[to.twin]
			for _, b := range p.domain(y) {
				if holds(open[1], y, b) {
					cost := to.entries[a*to.width+b] + clause.Cost
					p.set(&to.entries[a*to.width+b], cost)
					p.set(&back.entries[b*back.width+a], cost)
				}
			}
		}
	}
	if to == nil {
		return p.settle(x)
	}
	p.raised.push(y)
	return p.support(y, &p.arcs[to.twin])
}
