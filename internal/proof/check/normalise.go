package check

import (
	"maps"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
)

// rowBits is the size of the sum of the magnitudes in a row.
const rowBits = 61

// normalise returns a row that every solution of a constraint obeys. Low exceeds High if no sum can meet it.
func normalise(c problem.Constraint, number []int32) row {
	w := exactRow(c, number)
	least, most := wideExtent(w, nil)
	if w.Low.Cmp(w.High) > 0 {
		return row{Low: 1}
	}
	openBelow, openAbove := w.Low.Cmp(least) == 0, w.High.Cmp(most) == 0
	if openBelow && openAbove {
		return row{}
	}
	for _, unit := range w.SmallUnits(c.Share()) {
		if r, low, high := roundOutwards(w, unit); (openBelow || low <= r.Low) && (openAbove || high >= r.High) {
			return positiveFirst(r)
		}
	}
	unit, exact := big.NewInt(1), []problem.WideRow(nil)
	if bits := most.Sub(most, least).BitLen(); bits > rowBits {
		unit, exact = unit.Lsh(unit, uint(bits-rowBits+1)), []problem.WideRow{w}
	}
	r, _, _ := roundOutwards(w, new(big.Rat).SetInt(unit))
	r.Exact = exact
	return positiveFirst(r)
}

// addTerms returns the coefficient of each pair of variables, times a common denominator.
func addTerms(c problem.Constraint, number func(int) int32) (sums map[uint64]*big.Int, denominator *big.Int) {
	sums, denominator = make(map[uint64]*big.Int, len(c.Terms)), big.NewInt(1)
	for _, t := range c.Terms {
		if d := t.Value.Denom(); !t.Value.IsInt() {
			denominator.Mul(denominator, new(big.Int).Quo(d, new(big.Int).GCD(nil, nil, denominator, d)))
		}
	}
	for _, t := range c.Terms {
		x, ends := new(big.Int).Mul(t.Value.Num(), denominator), pair(number(t.I), number(t.J))
		x.Quo(x, t.Value.Denom())
		if sums[ends] != nil {
			x.Add(x, sums[ends])
		}
		sums[ends] = x
	}
	return sums, denominator
}

// allowance returns the amount by which a constraint may be missed.
func allowance(c problem.Constraint) *big.Rat {
	share := c.Share()
	if share.Sign() == 0 {
		return share
	}
	if c.Origin != nil {
		return share.Mul(share, c.Origin.Largest)
	}
	sums, denominator := addTerms(c, func(v int) int32 { return int32(v) })
	largest := new(big.Int)
	for _, x := range sums {
		if x.CmpAbs(largest) > 0 {
			largest.Abs(x)
		}
	}
	sizes := []*big.Rat{new(big.Rat).SetFrac(largest, denominator), new(big.Rat).Abs(c.Bound)}
	return share.Mul(share, slices.MaxFunc(sizes, (*big.Rat).Cmp))
}

// exactRow divides a constraint by the positive number that leaves coprime integers, and rounds
// its bound inward after the tolerance has moved it outward.
func exactRow(c problem.Constraint, number []int32) (w problem.WideRow) {
	sums, denominator := addTerms(c, func(v int) int32 { return number[v] })
	divisor := new(big.Int)
	for _, ends := range slices.Sorted(maps.Keys(sums)) {
		if x := sums[ends]; x.Sign() != 0 {
			w.Terms = append(w.Terms, problem.WideTerm{U: int32(ends >> 32), V: int32(uint32(ends)), Coefficient: x})
			divisor.GCD(nil, nil, divisor, x)
		}
	}
	if len(w.Terms) == 0 {
		divisor.SetInt64(1)
	}
	for _, t := range w.Terms {
		t.Coefficient.Quo(t.Coefficient, divisor)
	}
	scale, slack := new(big.Rat).SetFrac(denominator, divisor), allowance(c)
	floor := func(x *big.Rat) *big.Int { return new(big.Int).Div(x.Mul(x, scale).Num(), x.Denom()) }
	w.Low, w.High = wideExtent(w, nil)
	if high := floor(new(big.Rat).Add(c.Bound, slack)); c.Relation != problem.AtLeast && high.Cmp(w.High) < 0 {
		w.High = high
	}
	if low := floor(new(big.Rat).Sub(slack, c.Bound)); c.Relation != problem.AtMost && low.Neg(low).Cmp(w.Low) > 0 {
		w.Low = low
	}
	return w
}

// roundOutwards returns a row in multiples of a unit that every solution of w obeys. The other
// way round, w holds whenever the sum of that row lies between low and high.
func roundOutwards(w problem.WideRow, unit *big.Rat) (r row, low, high int64) {
	// Each coefficient, times den, is k·num + miss.
	num, den := unit.Num(), unit.Denom()
	half, misses := new(big.Int).Rsh(num, 1), problem.WideRow{}
	for _, t := range w.Terms {
		miss := new(big.Int).Mul(t.Coefficient, den)
		k := new(big.Int).Abs(miss)
		k.Quo(k.Add(k, half), num)
		if miss.Sign() < 0 {
			k.Neg(k)
		}
		if k.Sign() != 0 {
			r.Terms = append(r.Terms, problem.RowTerm{U: t.U, V: t.V, Coefficient: k.Int64()})
		}
		if miss.Sub(miss, k.Mul(k, num)).Sign() != 0 {
			misses.Terms = append(misses.Terms, problem.WideTerm{Coefficient: miss})
		}
	}
	// inUnits returns (side·den − miss)/num, rounded down for the direction 1 and up for −1.
	inUnits := func(side, miss *big.Int, direction int64) int64 {
		x := new(big.Int).Mul(side, den)
		x.Mul(x.Sub(x, miss), big.NewInt(direction))
		return direction * floorShifted(x.Div(x, num), 0)
	}
	under, over := wideExtent(misses, nil)
	least, most := extent(r, nil)
	r.Low, r.High = max(least, inUnits(w.Low, over, -1)), min(most, inUnits(w.High, under, 1))
	return r, inUnits(w.Low, under, -1), inUnits(w.High, over, 1)
}

// positiveFirst negates r, in its own memory, if its first coefficient is negative.
func positiveFirst(r row) row {
	if len(r.Terms) == 0 || r.Terms[0].Coefficient > 0 {
		return r
	}
	for i, t := range r.Terms {
		r.Terms[i].Coefficient = -t.Coefficient
	}
	return row{Terms: r.Terms, Low: -r.High, High: -r.Low, Exact: r.Exact}
}
