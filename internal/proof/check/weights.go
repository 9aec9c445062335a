package check

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A weight that is rounded to nearest may miss its multiple by 2^-nearBits of itself.
const nearBits = 50

var errUnitTooSmall = errors.New("its unit is so small that the weights add up to more than 2^51 units")

// edge has twice a weight in units, so that the halves which presolve makes are integers.
type edge struct {
	u, v    int32
	doubled int64
}

// graph has no loops, and every cut of it weighs an integer number of units. Its doubled weights
// have magnitudes that add up to at most 2^52.
type graph struct {
	vertices int
	edges    []edge
}

// cut returns the weight of a cut, in units.
func (g graph) cut(side []bool) int64 {
	var doubled int64
	for _, e := range g.edges {
		if side[e.u] != side[e.v] {
			doubled += e.doubled
		}
	}
	return doubled / 2
}

// lightest returns the sum of the negative weights, in units. No cut weighs less.
func (g graph) lightest() int64 {
	var doubled int64
	for _, e := range g.edges {
		doubled += min(e.doubled, 0)
	}
	return doubled / 2
}

// integerGraph measures the weights in the statement's unit. The verdict does not rest on how well
// they fit, for conclude compares them with the checker's own reduction.
func integerGraph(in *instance, s *certificate.Statement) (graph, error) {
	switch s.Rounding {
	case evidence.RoundedUpStated:
		return in.reduce(binaryRadix).roundUp(in.vertices(), s.Unit)
	case evidence.RoundedTerms:
		t := in.termRounding(s)
		return t.reduce(in).roundUp(in.vertices(), new(big.Rat).Quo(s.Unit, t.grain))
	}
	m := meter{num: s.Unit.Num(), den: s.Unit.Denom(), exact: s.Rounding == evidence.RoundedNearest}
	if unit, ok := s.Unit.Float64(); ok {
		m.float = unit
	}
	m.outright = !slices.ContainsFunc(in.edges, func(e graphio.Edge) bool {
		return e.Weight != math.Trunc(e.Weight)
	})
	g := graph{vertices: in.vertices(), edges: make([]edge, 0, len(in.edges))}
	var total int64
	for _, e := range in.edges {
		k, err := m.measure(math.Abs(e.Weight), e.Weight > 0)
		if err != nil {
			return graph{}, err
		}
		total += k
		if total > certificate.MaxTotalWeight {
			return graph{}, errUnitTooSmall
		}
		if e.Weight < 0 {
			k = -k
		}
		if k != 0 {
			g.edges = append(g.edges, edge{int32(e.U), int32(e.V), 2 * k})
		}
	}
	return g, nil
}

// meter divides weights by the unit num/den.
type meter struct {
	num, den *big.Int
	float    float64 // the unit if a float64 holds it, and otherwise 0
	exact    bool
	outright bool // the weights are integers, which must be multiples with nothing to spare

	mantissa, a, b, k, miss, scaled big.Int
}

// measure returns the number of units, at most maxTotalWeight, in a weight of that size.
func (m *meter) measure(size float64, positive bool) (int64, error) {
	// A fused multiply-add gives zero only if k·unit is size exactly.
	if k := math.Floor(size / m.float); k <= certificate.MaxTotalWeight && math.FMA(k, m.float, -size) == 0 {
		return int64(k), nil
	}
	// Among subnormal numbers and large integers, the decimal form may be far from the bits.
	if m.exact && (size < 0x1p-1022 || m.outright) {
		k := readNumeral(size, decimalRadix).rat(decimalRadix)
		k.Quo(k, new(big.Rat).SetFrac(m.num, m.den))
		if k.IsInt() && k.Cmp(big.NewRat(certificate.MaxTotalWeight, 1)) <= 0 {
			return k.Num().Int64(), nil
		}
	}
	// size/unit = a/b = k + miss/b.
	mantissa, exponent := decompose(size)
	m.a.Mul(m.mantissa.SetUint64(mantissa), m.den).Lsh(&m.a, uint(max(exponent, 0)))
	m.b.Lsh(m.num, uint(max(-exponent, 0)))
	m.k.QuoRem(&m.a, &m.b, &m.miss)
	if !m.k.IsInt64() || m.k.Int64() > certificate.MaxTotalWeight {
		return 0, errUnitTooSmall
	}
	k := m.k.Int64()
	switch {
	case m.miss.Sign() == 0, !m.exact && !positive:
		return k, nil
	case !m.exact:
		return k + 1, nil
	}
	if m.scaled.Lsh(&m.miss, 1).Cmp(&m.b) > 0 {
		k++
		m.miss.Sub(&m.b, &m.miss)
	}
	if m.outright || m.scaled.Lsh(&m.miss, nearBits).Cmp(&m.a) > 0 {
		return 0, fmt.Errorf("a weight of magnitude %v is not a multiple of its unit", size)
	}
	return k, nil
}

const mantissaBits = 53 // of a float64

// decompose writes the magnitude of a finite x as mantissa·2^exponent, as float64 stores it.
func decompose(x float64) (mantissa uint64, exponent int) {
	b := math.Float64bits(x)
	mantissa, biased := b&(1<<52-1), int(b>>52&0x7ff)
	if biased == 0 {
		return mantissa, -1074
	}
	return mantissa | 1<<52, biased - 1075
}
