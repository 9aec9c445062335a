package consistency

import (
	"math"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// part returns the range of what the first variable among some entries can add to their row, and how many entries it has.
func (p *propagator) part(entries []network.Entry) (least, most int64, count int) {
	x := p.Owner[entries[0].Value]
	end, size, left := p.First[x+1], p.size[x], int64(0)
	least, most = math.MaxInt64, math.MinInt64
	for ; count < len(entries) && entries[count].Value < end; count++ {
		if e := entries[count]; int64(p.place[e.Value]) < size {
			least, most = min(least, e.Coefficient), max(most, e.Coefficient)
			left++
		}
	}
	if left < size {
		least, most = min(least, 0), max(most, 0)
	}
	return least, most, count
}

// product returns the range of a term.
func (p *propagator) product(t network.Term) (least, most int64) {
	least, most = t.Coefficient, t.Coefficient
	for _, l := range t.Literals {
		if !p.isLeft(p.Value(l)) {
			return 0, 0
		}
		if p.size[l.Variable] > 1 {
			least, most = min(least, 0), max(most, 0)
		}
	}
	return least, most
}

// filter removes the values with which the range of a row's sum would miss its sides.
func (p *propagator) filter(r int32) bool {
	row := &p.Sums[r]
	// The sum can be raised by up from its least, and lowered by down from its greatest.
	up, down, widest := row.High, -row.Low, int64(0)
	for rest := row.Entries; len(rest) > 0; {
		least, most, count := p.part(rest)
		up, down, widest, rest = up-least, down+most, max(widest, most-least), rest[count:]
	}
	for _, t := range row.Terms {
		least, most := p.product(t)
		up, down = up-least, down+most
	}
	p.work += callWork + int64(2*len(row.Entries)+callWork*len(row.Terms))
	if widest <= min(up, down) {
		return true
	}
	p.note(evidence.Filter, r)
	p.culprit = int32(len(p.Tables)) + r
	if min(up, down) < 0 {
		return false
	}
	changed := p.needy[:0]
	for rest := row.Entries; len(rest) > 0; {
		least, most, count := p.part(rest)
		if most-least > min(up, down) {
			changed = append(changed, p.keepWithin(rest[:count], most-down, least+up))
		}
		rest = rest[count:]
	}
	p.needy = changed
	return p.settleAll(changed)
}

// keepWithin removes the values of the variable of some entries whose coefficients are out of a range, and returns the variable.
func (p *propagator) keepWithin(entries []network.Entry, low, high int64) int32 {
	x := p.Owner[entries[0].Value]
	first, end := entries[0].Value, entries[len(entries)-1].Value+1
	if low > 0 || high < 0 {
		first, end = p.First[x], p.First[x+1]
	}
	for a := first; a < end; a++ {
		coefficient := int64(0)
		if len(entries) > 0 && entries[0].Value == a {
			coefficient, entries = entries[0].Coefficient, entries[1:]
		}
		if (coefficient < low || coefficient > high) && p.isLeft(a) {
			p.remove(x, a-p.First[x])
		}
	}
	p.work += int64(end - first)
	return x
}
