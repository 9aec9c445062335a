package problem

import "math/big"

const (
	// maxParts is the greatest coefficient of a row of small integers.
	maxParts = 1 << 24
	// floatNoise is the error, relative to the largest coefficient, that some arithmetic in float64 leaves.
	floatNoise = 0x1p-46
)

// A WideRow is a Row in integers of any size. Its numbers are never changed.
type WideRow struct {
	Terms     []WideTerm
	Low, High *big.Int
}

// A WideTerm is a RowTerm of any size.
type WideTerm struct {
	U, V        int32
	Coefficient *big.Int
}

// wide returns c, with its tolerance, in coprime integers. Low exceeds High if it cannot hold.
func (c Constraint) wide() WideRow {
	terms := c.Collected()
	scale := integerScale(terms)
	w := WideRow{Terms: make([]WideTerm, len(terms))}
	for i, t := range terms {
		k := new(big.Int).Mul(t.Value.Num(), scale.Num())
		w.Terms[i] = WideTerm{int32(t.I), int32(t.J), k.Quo(k.Quo(k, t.Value.Denom()), scale.Denom())}
	}
	w.Low, w.High = w.extremes()
	allowance, side := c.allowance(terms), new(big.Rat)
	if c.Relation != AtLeast {
		side.Mul(side.Add(c.Bound, allowance), scale)
		if high := new(big.Int).Div(side.Num(), side.Denom()); high.Cmp(w.High) < 0 {
			w.High = high
		}
	}
	if c.Relation != AtMost {
		side.Mul(side.Sub(c.Bound, allowance), scale)
		if low := ceil(side.Num(), side.Denom()); low.Cmp(w.Low) > 0 {
			w.Low = low
		}
	}
	return w
}

// integerScale returns the positive factor that makes the values coprime integers.
func integerScale(terms []Product) *big.Rat {
	if len(terms) == 0 {
		return big.NewRat(1, 1)
	}
	multiple, divisor, common := big.NewInt(1), new(big.Int), new(big.Int)
	for _, t := range terms {
		if !divisor.IsInt64() || divisor.Int64() != 1 {
			divisor.GCD(nil, nil, divisor, t.Value.Num())
		}
		if !t.Value.IsInt() {
			common.GCD(nil, nil, multiple, t.Value.Denom())
			multiple.Mul(multiple, common.Quo(t.Value.Denom(), common))
		}
	}
	return new(big.Rat).SetFrac(multiple, divisor)
}

// ceil returns ⌈a/b⌉ for b > 0.
func ceil(a, b *big.Int) *big.Int {
	q := new(big.Int).Neg(a)
	return q.Neg(q.Div(q, b))
}

// extremes returns the sums of the negative and of the positive coefficients.
func (w WideRow) extremes() (least, most *big.Int) {
	least, most = new(big.Int), new(big.Int)
	for _, t := range w.Terms {
		addBySign(least, most, t.Coefficient)
	}
	return least, most
}

func addBySign(negative, positive, x *big.Int) {
	if x.Sign() < 0 {
		negative.Add(negative, x)
	} else {
		positive.Add(positive, x)
	}
}

// inUnits rounds the coefficients to the nearest multiples of a unit, and moves the sides
// outwards by all that this can change. It reports whether that surely admits nothing new.
func (w WideRow) inUnits(unit *big.Rat) (r Row, same bool) {
	num, den := unit.Num(), unit.Denom()
	var under, over, k, rest, twice big.Int // the errors are in units of 1/den
	r.Terms = make([]RowTerm, 0, len(w.Terms))
	for _, t := range w.Terms {
		k.QuoRem(k.Mul(t.Coefficient, den), num, &rest)
		multiple := k.Int64()
		if twice.Lsh(&rest, 1).CmpAbs(num) >= 0 {
			away := int64(rest.Sign())
			multiple += away
			rest.Sub(&rest, k.Mul(k.SetInt64(away), num))
		}
		addBySign(&under, &over, &rest)
		if multiple != 0 {
			r.Terms = append(r.Terms, RowTerm{t.U, t.V, multiple})
		}
	}
	low := func(errors *big.Int) int64 { return ceil(k.Sub(k.Mul(w.Low, den), errors), num).Int64() }
	high := func(errors *big.Int) int64 { return k.Div(k.Sub(k.Mul(w.High, den), errors), num).Int64() }
	r.Low, r.High = r.Extremes()
	r.Low, r.High = max(r.Low, low(&over)), min(r.High, high(&under))
	least, most := w.extremes()
	same = (w.Low.Cmp(least) == 0 || low(&under) <= r.Low) && (w.High.Cmp(most) == 0 || high(&over) >= r.High)
	return r.Oriented(), same
}

// SmallUnits proposes units of which the coefficients are nearly small multiples, for a row with
// that tolerance. Any unit is safe to try, so the checker takes them too. That makes them
// part of the format of certificates.
func (w WideRow) SmallUnits(tolerance *big.Rat) (units []*big.Rat) {
	if tolerance.Sign() == 0 {
		return nil
	}
	largest := new(big.Int)
	for _, t := range w.Terms {
		if t.Coefficient.CmpAbs(largest) > 0 {
			largest.Abs(t.Coefficient)
		}
	}
	for _, nearness := range []*big.Rat{new(big.Rat).SetFloat64(floatNoise), tolerance} {
		parts := int64(1)
		for i := 0; i < len(w.Terms) && parts <= maxParts; i++ {
			q := nearDenominator(new(big.Int).Abs(w.Terms[i].Coefficient), largest, nearness)
			parts *= big.NewRat(parts, q).Denom().Int64() // their least common multiple
		}
		if parts <= maxParts && largest.Sign() > 0 {
			units = append(units, new(big.Rat).SetFrac(largest, big.NewInt(parts)))
		}
	}
	return units
}

// nearDenominator returns that of the first convergent of a/b ≤ 1 that is within nearness
// of it, or else maxParts + 1.
func nearDenominator(a, b *big.Int, nearness *big.Rat) int64 {
	// Each remainder of Euclid's algorithm is |a·q − b·p| for the convergent p/q.
	allowed, rest, before := new(big.Int).Mul(b, nearness.Num()), new(big.Int).Mod(a, b), new(big.Int).Set(b)
	var miss, limit, term big.Int
	for q, previous := int64(1), int64(0); q <= maxParts; {
		if miss.Mul(rest, nearness.Denom()).Cmp(limit.Mul(allowed, big.NewInt(q))) <= 0 {
			return q
		}
		term.QuoRem(before, rest, before)
		if term.Cmp(big.NewInt(maxParts)) > 0 {
			break
		}
		rest, before = before, rest
		q, previous = term.Int64()*q+previous, q
	}
	return maxParts + 1
}
