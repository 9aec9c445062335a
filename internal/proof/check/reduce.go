package check

import (
	"cmp"
	"iter"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// The radices in which a float64 is read: as its shortest decimal form, or by its bits.
const (
	decimalRadix = 10
	binaryRadix  = 2
)

// A numeral is mantissa·radix^exponent.
type numeral struct {
	mantissa int64
	exponent int32
}

func readNumeral(x float64, radix int64) numeral {
	if x == math.Trunc(x) && math.Abs(x) < 1<<mantissaBits {
		return numeral{mantissa: int64(x)}
	}
	if radix == binaryRadix {
		mantissa, exponent := decompose(x)
		zeros := bits.TrailingZeros64(mantissa)
		return numeral{int64(math.Copysign(1, x)) * int64(mantissa>>zeros), int32(exponent + zeros)}
	}
	significand, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	lead, fraction, _ := strings.Cut(significand, ".")
	mantissa, _ := strconv.ParseInt(lead+fraction, 10, 64)
	exponent, _ := strconv.Atoi(power)
	return numeral{mantissa, int32(exponent - len(fraction))}
}

func (x numeral) rat(radix int64) *big.Rat {
	power := new(big.Rat).SetInt(pow(radix, max(x.exponent, -x.exponent)))
	if x.exponent < 0 {
		power.Inv(power)
	}
	return power.Mul(power, big.NewRat(x.mantissa, 1))
}

func pow(radix int64, exponent int32) *big.Int {
	return new(big.Int).Exp(big.NewInt(radix), big.NewInt(int64(exponent)), nil)
}

// A reduction is the checker's own account of the graph of a problem, without rounding. Leaving
// out the offset, the objective is constant + slope·cut.
type reduction struct {
	radix    int64
	shares   []share // in order of their pairs, in the certificate's numbering
	least    int32   // no exponent is lower
	powers   map[int32]*big.Int
	grain    *big.Rat // radix^least/2, of which every weight is a multiple
	constant *big.Rat
}

// A share is twice what one term adds to the weight of an edge.
type share struct {
	pair uint64
	numeral
}

// reduce reads the terms in the radix.
func (in *instance) reduce(radix int64) *reduction {
	return in.reduceAs(radix, func(x float64) numeral { return readNumeral(x, radix) })
}

// reduceAs gives each term the value that read does. With cᵢⱼ = 1 where an edge is cut and r the last vertex,
//
//	xᵢ = cᵢᵣ          xᵢxⱼ = (cᵢᵣ + cⱼᵣ − cᵢⱼ)/2
//	sᵢ = 1 − 2cᵢᵣ     sᵢsⱼ = 1 − 2cᵢⱼ
func (in *instance) reduceAs(radix int64, read func(float64) numeral) *reduction {
	r := &reduction{radix: radix, shares: make([]share, 0, len(in.edges)), powers: map[int32]*big.Int{}}
	number := in.numbers()
	kind, last, sign := in.problem.Kind(), in.problem.NumVariables(), int64(in.direction())
	var constants []numeral
	for t := range in.stated.Terms {
		if t.Value == 0 {
			continue
		}
		x := read(t.Value)
		r.least = min(r.least, x.exponent)
		add := func(i, j int, halves int64) {
			r.shares = append(r.shares, share{pair(number[i], number[j]), numeral{sign * halves * x.mantissa, x.exponent}})
		}
		switch {
		case kind == graphio.KindCut:
			add(t.I, t.J, 2)
		case kind == graphio.KindIsing:
			constants = append(constants, x)
			if t.J == problem.Linear {
				add(t.I, last, -2)
			} else if t.I != t.J {
				add(t.I, t.J, -2)
			}
		case t.J == problem.Linear || t.I == t.J:
			add(t.I, last, 2)
		default:
			add(t.I, last, 1)
			add(t.J, last, 1)
			add(t.I, t.J, -1)
		}
	}
	slices.SortFunc(r.shares, func(a, b share) int { return cmp.Compare(a.pair, b.pair) })
	r.grain = numeral{1, r.least}.rat(radix)
	var sum, term big.Int
	for _, x := range constants {
		sum.Add(&sum, r.widen(&term, x))
	}
	r.constant = r.times(&sum)
	r.grain.Mul(r.grain, big.NewRat(1, 2))
	return r
}

// widen sets z to x/radix^least, and returns it.
func (r *reduction) widen(z *big.Int, x numeral) *big.Int {
	z.SetInt64(x.mantissa)
	if x.exponent == r.least {
		return z
	}
	power := r.powers[x.exponent]
	if power == nil {
		power = pow(r.radix, x.exponent-r.least)
		r.powers[x.exponent] = power
	}
	return z.Mul(z, power)
}

// times returns that many grains.
func (r *reduction) times(grains *big.Int) *big.Rat {
	return new(big.Rat).Mul(new(big.Rat).SetInt(grains), r.grain)
}

// weights yields the pairs in order, each with its weight in grains, which the caller may change.
func (r *reduction) weights() iter.Seq2[uint64, *big.Int] {
	return func(yield func(uint64, *big.Int) bool) {
		var sum, term big.Int
		for i, s := range r.shares {
			sum.Add(&sum, r.widen(&term, s.numeral))
			if i+1 < len(r.shares) && r.shares[i+1].pair == s.pair {
				continue
			}
			if !yield(s.pair, &sum) {
				return
			}
			sum.SetInt64(0)
		}
	}
}

// cut returns the weight of a cut.
func (r *reduction) cut(side []bool) *big.Rat {
	var sum big.Int
	for ends, weight := range r.weights() {
		if side[ends>>32] != side[uint32(ends)] {
			sum.Add(&sum, weight)
		}
	}
	return r.times(&sum)
}

// misses visits each pair of r or of g, whose edges are in order, with its weight in grains and
// with what it weighs beyond its units in g, in grains divided by the denominator of unit/grain.
func (r *reduction) misses(g graph, unit *big.Rat, visit func(ends uint64, grains, miss *big.Int)) {
	ratio := new(big.Rat).Quo(unit, r.grain)
	num, den := ratio.Num(), ratio.Denom()
	var miss, product, zero big.Int
	compare := func(ends uint64, grains *big.Int, doubled int64) {
		visit(ends, grains, miss.Sub(miss.Mul(grains, den), product.Mul(product.SetInt64(doubled/2), num)))
	}
	edges := g.edges
	for ends, weight := range r.weights() {
		var doubled int64
		for ; len(edges) > 0 && pair(edges[0].u, edges[0].v) <= ends; edges = edges[1:] {
			if e := edges[0]; pair(e.u, e.v) == ends {
				doubled = e.doubled
			} else {
				compare(pair(e.u, e.v), &zero, e.doubled)
			}
		}
		compare(ends, weight, doubled)
	}
	for _, e := range edges {
		compare(pair(e.u, e.v), &zero, e.doubled)
	}
}

// missUnit is the unit of the misses.
func (r *reduction) missUnit(unit *big.Rat) *big.Rat {
	den := new(big.Rat).SetInt(new(big.Rat).Quo(unit, r.grain).Denom())
	return den.Quo(r.grain, den)
}

// excess returns the sum of what the edges weigh beyond their units in g, and that of what they
// weigh more or less.
func (r *reduction) excess(g graph, unit *big.Rat) (excess, total *big.Rat) {
	var above, below big.Int
	r.misses(g, unit, func(_ uint64, _, miss *big.Int) {
		if miss.Sign() > 0 {
			above.Add(&above, miss)
		} else {
			below.Sub(&below, miss)
		}
	})
	excess, total = new(big.Rat).SetInt(&above), new(big.Rat).SetInt(below.Add(&below, &above))
	return excess.Mul(excess, r.missUnit(unit)), total.Mul(total, r.missUnit(unit))
}

// slackCovers reports whether every cut either has an edge whose units exceed its weight by the excess
// and the doubt together, or else has only edges that weigh −doubt or less.
func (r *reduction) slackCovers(g graph, unit, excess, doubt *big.Rat) bool {
	below := func(x, unit *big.Rat) *big.Int { // ⌊−x/unit⌋
		q := new(big.Rat).Quo(x, unit)
		return new(big.Int).Div(q.Neg(q).Num(), q.Denom())
	}
	enough, negative := below(new(big.Rat).Add(excess, doubt), r.missUnit(unit)), below(doubt, r.grain)
	sets := newSignedSets(g.vertices)
	var others []uint64
	r.misses(g, unit, func(ends uint64, grains, miss *big.Int) {
		if miss.Cmp(enough) <= 0 {
			sets.join(merge{int32(ends >> 32), int32(ends), 1})
		} else if grains.Cmp(negative) > 0 {
			others = append(others, ends)
		}
	})
	return !slices.ContainsFunc(others, func(ends uint64) bool {
		u, _ := sets.find(int32(ends >> 32))
		v, _ := sets.find(int32(ends))
		return u != v
	})
}

// roundUp returns the graph whose weights are rounded up to the unit.
func (r *reduction) roundUp(vertices int, unit *big.Rat) (graph, error) {
	g, ratio := graph{vertices: vertices}, new(big.Rat).Quo(unit, r.grain)
	var total int64
	for ends, k := range r.weights() {
		k.Neg(k.Div(k.Neg(k.Mul(k, ratio.Denom())), ratio.Num()))
		total += magnitude(k.Int64())
		if k.BitLen() > 52 || total > certificate.MaxTotalWeight {
			return graph{}, errUnitTooSmall
		}
		if k.Sign() != 0 {
			g.edges = append(g.edges, edge{int32(ends >> 32), int32(uint32(ends)), 2 * k.Int64()})
		}
	}
	return g, nil
}
