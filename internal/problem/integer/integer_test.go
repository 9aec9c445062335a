package integer

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func binary(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// anyFloat returns a finite number of any sign and magnitude.
func anyFloat(rng *rand.Rand) float64 {
	return math.Ldexp(2*rng.Float64()-1, rng.IntN(2098)-1074)
}

// checkScale holds the result of Scale to its documentation.
func checkScale(t *testing.T, weights []float64) (exact bool) {
	t.Helper()
	multiples, unit, exact := Scale(weights)
	total, divisor := 0.0, uint64(0)
	asBinary, asDecimal, nearly := true, true, true
	for i, k := range multiples {
		w := weights[i]
		if k != math.Trunc(k) || k == 0 && math.Signbit(k) {
			t.Fatalf("%v: multiple %v", weights, k)
		}
		total, divisor = total+math.Abs(k), gcd(divisor, uint64(math.Abs(k)))
		product := new(big.Rat).Mul(binary(k), unit.Rat())
		excess := new(big.Rat).Sub(product, binary(w))
		if !exact && (excess.Sign() < 0 || excess.Cmp(unit.Rat()) >= 0) {
			t.Fatalf("%v: %v is not rounded up to the next multiple of %v", weights, w, unit.Rat())
		}
		asBinary = asBinary && excess.Sign() == 0
		asDecimal = asDecimal && product.Cmp(decimal(w)) == 0
		allowed := new(big.Rat).Mul(binary(math.Abs(w)), binary(nearness))
		nearly = nearly && math.Abs(k) <= maxNearMultiple && excess.Abs(excess).Cmp(allowed) <= 0
	}
	switch {
	case total > MaxTotal || unit.Rat().Sign() <= 0:
		t.Fatalf("%v: %v units of %v", weights, total, unit.Rat())
	case exact && (divisor > 1 || !asBinary && !asDecimal && !nearly):
		t.Fatalf("%v is not exactly %v times %v in lowest terms", weights, multiples, unit.Rat())
	}
	return exact
}

func TestScaleKeepsItsPromises(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	small := func() float64 { return float64(rng.IntN(201) - 100) }
	for _, c := range []struct {
		draw  func(scale float64) float64
		exact bool // must be
	}{
		{func(float64) float64 { return small() }, true},
		{func(float64) float64 { return small() / 100 }, true},
		{func(float64) float64 { return small() / float64(1+rng.IntN(9)) }, true},
		{func(float64) float64 { return math.Ldexp(small(), rng.IntN(30)-60) }, true},
		{func(float64) float64 { return small() * math.SmallestNonzeroFloat64 }, true},
		{func(scale float64) float64 { return small() / 100 * scale }, false},
		{func(float64) float64 { return small() * math.Pow10(rng.IntN(25)-12) }, false},
		{func(float64) float64 { return float64(rng.Int64() >> rng.IntN(20)) }, false},
		{func(float64) float64 { return 1 + small()*0x1p-52 }, false},
		{func(float64) float64 { return math.MaxFloat64 / (1 + float64(rng.IntN(3))) }, false},
		{func(float64) float64 { return rng.NormFloat64() }, false},
		{func(float64) float64 { return anyFloat(rng) }, false},
	} {
		for range 400 {
			weights, scale := make([]float64, rng.IntN(12)), anyFloat(rng)
			for i := range weights {
				weights[i] = c.draw(scale)
			}
			if !checkScale(t, weights) && c.exact {
				t.Fatalf("%v is not exact", weights)
			}
		}
	}
}

func TestScaledWeightsGiveTheSameMultiples(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		limit := []int{1, 3, 10, 1000, 500_000}[rng.IntN(5)]
		// A handful of rounded weights may have a common divisor by chance, which wins.
		weights := make([]float64, 12+rng.IntN(1<<rng.IntN(8)))
		for i := range weights {
			weights[i] = float64(rng.IntN(2*limit+1) - limit)
		}
		want, _, _ := Scale(weights)
		for _, factor := range []float64{1e-12, 1e-9, 0.1, 1.0 / 3, math.Pi, 1e11, 1e12} {
			scaled := slices.Clone(weights)
			for i := range scaled {
				scaled[i] *= factor
			}
			if got, _, exact := Scale(scaled); !exact || !slices.Equal(got, want) {
				t.Errorf("%v times %v: multiples %v, exact %v", weights, factor, got, exact)
			}
		}
	}
}

func TestScaleUnits(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		unit    string // empty if not exact
	}{
		{nil, "1"},
		{[]float64{0, 0}, "1"},
		{[]float64{6, -9, 0}, "3"},
		{[]float64{0.1, 0.2}, "1/10"},
		{[]float64{1.0 / 3, -1, 5.0 / 3}, "1/3"},
		{[]float64{MaxTotal - 1, 1}, "1"},
		{[]float64{MaxTotal, 1}, ""},
		{[]float64{1 << 53, 1<<53 - 1}, ""},
		{[]float64{1e12, 1e-12}, ""},
		{[]float64{1, math.Sqrt2, math.Pi}, ""},
	} {
		checkScale(t, c.weights)
		if _, unit, exact := Scale(c.weights); exact != (c.unit != "") || exact && unit.Rat().RatString() != c.unit {
			t.Errorf("%v: unit %v, exact %v; want %q", c.weights, unit.Rat(), exact, c.unit)
		}
	}
}

func TestWeightsNoticesALostDigit(t *testing.T) {
	_, tenth, _ := Scale([]float64{0.1})
	if got, faithful, exact := Weights([]float64{3, -0.5, 0}, tenth); !faithful || !exact || !slices.Equal(got, []float64{0.3, -0.05, 0}) {
		t.Errorf("got %v, faithful %v", got, faithful)
	}
	_, third, _ := Scale([]float64{1.0 / 3, 1, 5.0 / 3})
	_, huge, _ := Scale([]float64{1e308})
	for unit, multiples := range map[Unit][]float64{third: {1<<50 + 1, 1}, huge: {2, 1}} {
		if got, faithful, _ := Weights(multiples, unit); faithful {
			t.Errorf("%v is called faithful to %v", got, multiples)
		}
	}
}

// checkRounding holds nearest and up to the exact value.
func checkRounding(t *testing.T, exact *big.Rat, nearest, up float64) {
	t.Helper()
	want, _ := exact.Float64()
	wantUp := want
	if math.IsInf(want, -1) || !math.IsInf(want, 1) && binary(want).Cmp(exact) < 0 {
		wantUp = math.Nextafter(want, math.Inf(1))
	}
	if nearest != want || up != wantUp {
		t.Fatalf("rounded to %v and up to %v, want %v and %v", nearest, up, want, wantUp)
	}
}

func TestUnitRoundsOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	units := []Unit{{}, unitOf(big.NewRat(1, 3)), unitOf(big.NewRat(22, 7))}
	for _, w := range []float64{7, 0.01, 0.37, 1e-12, 1e-40, 1e300, 5e-324, math.Pi} {
		_, unit, _ := Scale([]float64{w})
		units = append(units, unit)
	}
	for _, unit := range units {
		for range 500 {
			for _, k := range []float64{float64(rng.Int64()>>(12+rng.IntN(52))) / 2, rng.NormFloat64(), anyFloat(rng)} {
				checkRounding(t, new(big.Rat).Mul(binary(k), unit.Rat()), unit.Times(k), unit.TimesUp(k))
			}
		}
	}
}

func TestSumIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var sum Sum
	for trial := range 3000 {
		sum.Reset()
		want := new(big.Rat)
		for range rng.IntN(12) {
			// Small multiples of a few powers of two cancel, and make ties.
			x := math.Ldexp(float64(rng.IntN(7)-3), []int{0, 1, -52, -53, -54, -106, -107}[rng.IntN(7)])
			if trial%3 == 0 {
				x = anyFloat(rng) / 16
			}
			sum.Add(x)
			want.Add(want, binary(x))
			if sum.Rat().Cmp(want) != 0 {
				t.Fatalf("the sum is %v, want %v", sum.Rat(), want)
			}
			checkRounding(t, want, sum.Nearest(), sum.Up())
		}
	}
}

func TestRatReadsShortDecimalsAsWritten(t *testing.T) {
	for x, want := range map[float64]*big.Rat{
		0: new(big.Rat), -0.1: big.NewRat(-1, 10), 1e23: decimal(1e23), 1.0 / 3: binary(1.0 / 3),
	} {
		if got := Rat(x); got.Cmp(want) != 0 {
			t.Errorf("Rat(%v) = %v, want %v", x, got, want)
		}
	}
}
