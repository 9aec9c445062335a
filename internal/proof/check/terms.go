package check

import (
	"math"
	"math/big"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// A termRounding gives each stated number a whole number of grains.
type termRounding struct {
	grain      *big.Rat
	size, clip float64 // size is the grain, rounded to nearest
}

func (in *instance) termRounding(s *certificate.Statement) termRounding {
	t := termRounding{grain: new(big.Rat).Set(s.Unit), clip: float64(s.Clip)}
	if in.problem.Kind() == graphio.KindQUBO {
		t.grain.Add(s.Unit, s.Unit)
	}
	t.size, _ = t.grain.Float64()
	return t
}

// grains returns those of x, which is not 0, and whether they had to be clipped.
func (t termRounding) grains(x float64) (k int64, clipped bool) {
	nearest := math.RoundToEven(math.Abs(x) / t.size)
	return int64(math.Copysign(min(nearest, t.clip), x)), nearest > t.clip
}

// reduce returns the reduction of the rounded problem, in grains.
func (t termRounding) reduce(in *instance) *reduction {
	return in.reduceAs(binaryRadix, func(x float64) numeral {
		k, _ := t.grains(x)
		return numeral{mantissa: k}
	})
}

// excess compares the terms, as r reads them, with their grains. It returns the most that a solution
// can gain from the differences, and the sum of their magnitudes over the terms that are not clipped.
func (t termRounding) excess(in *instance, r *reduction) (excess, total *big.Rat) {
	step := numeral{1, r.least}.rat(r.radix)
	ratio := new(big.Rat).Quo(t.grain, step)
	num, den := ratio.Num(), ratio.Denom()
	var gained, missed, miss, product big.Int
	for term := range in.stated.Terms {
		if term.Value == 0 {
			continue
		}
		k, clipped := t.grains(term.Value)
		miss.Mul(r.widen(&miss, readNumeral(term.Value, r.radix)), den)
		miss.Sub(&miss, product.Mul(product.SetInt64(k), num))
		gains := float64(miss.Sign()) == in.direction() || in.problem.Kind() == graphio.KindIsing
		miss.Abs(&miss)
		if gains {
			gained.Add(&gained, &miss)
		}
		if !clipped {
			missed.Add(&missed, &miss)
		}
	}
	excess, total = new(big.Rat).SetFrac(&gained, den), new(big.Rat).SetFrac(&missed, den)
	return excess.Mul(excess, step), total.Mul(total, step)
}
