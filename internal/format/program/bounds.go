package program

import (
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
)

const (
	// looseBound is the magnitude beyond which a bound is likely a writer's stand-in for none, so that the rows may tighten it.
	looseBound = 1 << 24
	// maxSweeps over the rows keep a long chain of bounds from taking quadratic time.
	maxSweeps = 200
)

// An interval has nil for an end that is infinite.
type interval struct{ low, high *big.Rat }

func (a interval) isEmpty() bool { return a.low != nil && a.high != nil && a.low.Cmp(a.high) > 0 }

func (a interval) has(x *big.Rat) bool {
	return !interval{a.low, x}.isEmpty() && !interval{x, a.high}.isEmpty()
}

func (a interval) isBeyond(size int64) bool {
	within := interval{big.NewRat(-size, 1), big.NewRat(size, 1)}
	return a.low == nil || a.high == nil || !within.has(a.low) || !within.has(a.high)
}

// minus returns the interval of the differences.
func (a interval) minus(b interval) interval {
	return interval{less(a.low, b.high), less(a.high, b.low)}
}

// times scales a by x, which is not 0.
func (a interval) times(x *big.Rat) interval {
	if x.Sign() < 0 {
		a.low, a.high = a.high, a.low
	}
	return interval{product(a.low, x), product(a.high, x)}
}

// product returns a·b, or nil if either is infinite.
func product(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Rat).Mul(a, b)
}

func floor(x *big.Rat) *big.Rat {
	if x == nil || x.IsInt() {
		return x
	}
	return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
}

// integers returns the interval from the first integer of a to the last.
func (a interval) integers() interval {
	return interval{less(zero, floor(less(zero, a.low))), floor(a.high)}
}

// values returns an interval that has all that x can be.
func (x Variable) values() interval {
	switch {
	case x.Binary:
		return interval{zero, one}
	case x.Integer:
		return interval{x.Low, x.High}.integers()
	}
	return interval{x.Low, x.High}
}

// span returns an interval that has all that a term can be.
func (p *Program) span(t problem.Product) interval {
	a := p.Variables[t.I].values()
	if t.J == Absent {
		return a.times(t.Value)
	}
	b, span := p.Variables[t.J].values(), interval{}
	corners := []*big.Rat{product(a.low, b.low), product(a.low, b.high), product(a.high, b.low), product(a.high, b.high)}
	if !slices.Contains(corners, nil) {
		span = interval{slices.MinFunc(corners, (*big.Rat).Cmp), slices.MaxFunc(corners, (*big.Rat).Cmp)}
	}
	if t.I == t.J && (span.low == nil || span.low.Sign() < 0) {
		span.low = zero
	} else if span.low == nil && a.low != nil && b.low != nil && a.low.Sign() >= 0 && b.low.Sign() >= 0 {
		span.low = corners[0]
	}
	return span.times(t.Value)
}

// rooms returns, for each term of a row, the interval that the row and the other terms leave it.
func (p *Program) rooms(row Row) []interval {
	n := len(row.Terms)
	spans, rooms := make([]interval, n), make([]interval, n)
	before, after := interval{row.Low, row.High}, interval{zero, zero}
	for k, t := range row.Terms {
		spans[k], rooms[k] = p.span(t), before
		before = before.minus(spans[k])
	}
	for k := n - 1; k >= 0; k-- {
		rooms[k], after = rooms[k].minus(after), after.minus(spans[k].times(minusOne))
	}
	return rooms
}

// deriveBounds gives the integers that lack a bound one that the rows imply, if it finds any.
func (p *Program) deriveBounds() {
	loose := map[int]bool{}
	for v, x := range p.Variables {
		if !x.removed && !x.Binary && x.values().isBeyond(looseBound) {
			loose[v] = true
		}
	}
	if len(loose) == 0 {
		return
	}
	var rows []Row
	for _, row := range p.Rows {
		if slices.ContainsFunc(row.Terms, func(t problem.Product) bool { return loose[t.I] }) {
			rows = append(rows, row.withTolerance())
		}
	}
	for sweep, found := 0, true; found && sweep < maxSweeps; sweep++ {
		found = false
		for _, row := range rows {
			for k, room := range p.rooms(row) {
				if t := row.Terms[k]; loose[t.I] && (t.J == Absent || t.J == t.I) {
					found = p.Variables[t.I].narrow(room.times(new(big.Rat).Inv(t.Value)).integers(), t.J == t.I) || found
				}
			}
		}
		slices.Reverse(rows)
	}
}

// withTolerance returns the row with all the room that the default tolerance could give it.
func (r Row) withTolerance() Row {
	size := new(big.Rat)
	for _, x := range []*big.Rat{r.Low, r.High} {
		if x != nil {
			size.Add(size, new(big.Rat).Abs(x))
		}
	}
	for _, t := range r.Terms {
		size.Add(size, new(big.Rat).Abs(t.Value))
	}
	size.Mul(size, big.NewRat(1, 1/problem.PrintedTolerance))
	r.Low, r.High = less(r.Low, size), less(r.High, less(zero, size))
	return r
}

// narrow keeps x, or its square, to some integers. It reports whether that replaces a bound that was missing or loose.
func (x *Variable) narrow(to interval, squared bool) (found bool) {
	if squared && (to.high == nil || to.high.Sign() < 0) {
		return false
	} else if squared {
		root := new(big.Rat).SetInt(new(big.Int).Sqrt(to.high.Num()))
		to = interval{less(zero, root), root}
	}
	replace := func(bound **big.Rat, by *big.Rat, side int) {
		if by != nil && (*bound == nil || (*bound).Cmp(by) == side) && !(interval{x.Low, x.High}).isEmpty() {
			found = found || interval{*bound, zero}.isBeyond(looseBound) && !interval{by, zero}.isBeyond(problem.MaxValue)
			*bound = by
		}
	}
	replace(&x.Low, to.low, -1)
	replace(&x.High, to.high, 1)
	return found
}
