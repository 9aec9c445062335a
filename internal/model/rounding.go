package model

import (
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/forest"
)

const (
	// maxRoundedTotal is the most that the weights of a rounded graph add up to. It leaves room
	// for conflicts, and keeps the error of a quotient in float64 under a half.
	maxRoundedTotal = integer.MaxTotal / 2
	// dominance is how many times all smaller terms a term must weigh for clipping to gain digits.
	dominance = 1024
)

// A Goal is what a search is after. It decides what a rounding must preserve.
type Goal int

// The goals.
const (
	OneOptimum Goal = iota
	AllOptima       // ties too
	Ranking         // the order of the solutions behind the optima too
)

// roundTerms rounds each coefficient to the nearest multiple of one grain, so that equal
// magnitudes round alike, and only then reduces the problem to a graph.
func (s *Scaled) roundTerms(goal Goal) error {
	var coefficients []float64
	for t := range s.stated.Terms {
		coefficients = append(coefficients, t.Value)
	}
	s.Rounding, s.rule = evidence.RoundedTerms, s.stated.Rule(s.Problem.NumVariables())
	grain := s.chooseGrain(coefficients, goal)
	size, multiples := grain.Times(1), make([]float64, len(coefficients))
	for i, c := range coefficients {
		multiples[i] = math.Copysign(min(math.RoundToEven(math.Abs(c)/size), s.Clip), c)
	}
	if goal != OneOptimum {
		integer.KeepProportions(coefficients, multiples, s.Clip)
	}
	s.Unit = grain
	if s.Problem.Kind() == graphio.KindQUBO {
		s.Unit = grain.Half()
	}
	constant, err := s.reduce(multiples)
	if err != nil {
		return err
	}
	s.base = new(big.Rat).SetFloat64(constant)
	s.base.Mul(s.base, grain.Rat())
	s.chargeTerms(coefficients, multiples, grain)
	if goal != OneOptimum {
		s.Blurred = s.Blurred || s.roundingError > s.rule.MostRounding() || hasCloseNumbers(s.stated)
	}
	return nil
}

// chooseGrain may lower Clip. Coefficients that are nearly small multiples of one number keep
// it as their grain, which makes the search as fast as an exact one.
func (s *Scaled) chooseGrain(coefficients []float64, goal Goal) integer.Unit {
	room := float64(maxRoundedTotal)
	if s.Problem.Kind() == graphio.KindQUBO {
		room /= 3 // the edges of a product
	}
	l := integer.NewGrid(coefficients)
	if l.Fits && l.Unit.Times(1) >= 0x1p-1021 && magnitude(l.Multiples) <= room && (l.Holds != 0 || !hasCloseNumbers(s.stated)) {
		return l.Unit
	}
	total := magnitude(coefficients)
	huge, rest := s.dominantTerms()
	if huge == 0 || goal == Ranking {
		return integer.UnitAbove(total / room)
	}
	grain := integer.UnitAbove(min(total, rest*float64(1+2*huge)) / room)
	s.Clip = math.Ceil(2 * rest / grain.Times(1))
	return grain
}

// dominantTerms looks for terms that each far outweigh all the smaller ones together, and that
// one assignment has at their best. Then every optimum has, also when they are clipped to twice the
// weight of the others, which leaves those the digits. It returns their number, and that weight.
func (s *Scaled) dominantTerms() (count int, rest float64) {
	binades := s.stated.Binades()
	for i := len(binades) - 1; i > 0 && len(s.Rows) == 0; i-- {
		rest += binades[i].Sum
		if least := binades[i-1].Least; least > dominance*rest && s.attainable(least) {
			for _, b := range binades[:i] {
				count += b.Count
			}
			return count, rest
		}
	}
	return 0, 0
}

// attainable reports whether one assignment has every term of at least that magnitude at its best.
func (s *Scaled) attainable(least float64) bool {
	kind, reference := s.Problem.Kind(), s.Problem.NumVariables()
	sides, ones := forest.New(reference+1), make([]bool, reference)
	var zeros []problem.Term
	for t := range s.stated.Terms {
		gains := s.direction()*t.Value > 0
		switch {
		case math.Abs(t.Value) < least:
		case kind != graphio.KindQUBO:
			if t.J == problem.Linear {
				t.J = reference
			}
			u, v, opposite := int32(t.I), int32(t.J), gains == (kind == graphio.KindCut)
			if !sides.Union(u, v, opposite) && sides.Opposite(u, v) != opposite {
				return false
			}
		case gains:
			ones[t.I], ones[otherEnd(t)] = true, true
		default:
			zeros = append(zeros, t)
		}
	}
	return !slices.ContainsFunc(zeros, func(t problem.Term) bool { return ones[t.I] && ones[otherEnd(t)] })
}

// otherEnd is the second variable of a term of a QUBO, in which x is x·x.
func otherEnd(t problem.Term) int {
	if t.J == problem.Linear {
		return t.I
	}
	return t.J
}

// reduce builds the graph of the problem with these coefficients, and returns the value of
// its empty cut. With cᵢⱼ = 1 where an edge is cut and r the reference vertex,
//
//	2xᵢ = 2cᵢᵣ         2xᵢxⱼ = cᵢᵣ + cⱼᵣ − cᵢⱼ
//	sᵢ = 1 − 2cᵢᵣ      sᵢsⱼ = 1 − 2cᵢⱼ
func (s *Scaled) reduce(multiples []float64) (constant float64, err error) {
	kind, reference := s.Problem.Kind(), s.Problem.NumVariables()
	edges, toReference := make([]graphio.Edge, 0, s.Graph.NumEdges()), make([]float64, reference)
	for t := range s.stated.Terms {
		k := s.direction() * multiples[0]
		switch kind {
		case graphio.KindIsing:
			constant += multiples[0]
			k = -k
		case graphio.KindQUBO:
			toReference[t.I] += k
			toReference[otherEnd(t)] += k
			t.J, k = otherEnd(t), -k
		}
		multiples = multiples[1:]
		if t.J == problem.Linear {
			toReference[t.I] += k
		} else if k != 0 {
			edges = append(edges, graphio.Edge{U: t.I, V: t.J, Weight: k})
		}
	}
	for v, k := range toReference {
		if k != 0 {
			edges = append(edges, graphio.Edge{U: v, V: reference, Weight: k})
		}
	}
	s.Graph, err = graphio.NewGraph(s.Graph.NumVertices(), edges)
	return constant, err
}

// chargeTerms adds to the base the offset, and the most that a solution can gain from what the
// multiples leave out. A product of spins gains from a miss of either sign.
func (s *Scaled) chargeTerms(coefficients, multiples []float64, grain integer.Unit) {
	spins, sign, size := s.Problem.Kind() == graphio.KindIsing, s.direction(), grain.Times(1)
	// Clipped terms are charged exactly, as the optima gain all of that.
	exactly, clipped := integer.Total{Notation: s.stated.Notation()}, 0.0
	exactly.Add(s.stated.Offset)
	var charge integer.Sum
	charge.Add(s.doubt())
	s.roundingError = s.doubt()
	if s.stated.Encoding != nil {
		s.roundingError *= 2 // the value is that of the program, which may be as far on the other side
	}
	for i, c := range coefficients {
		k := multiples[i]
		s.Blurred = s.Blurred || k == 0 && c != 0
		miss := sign * (c - grain.Times(k))
		switch doubt := 2 * integer.Spacing(c); {
		case c == 0:
		case math.RoundToEven(math.Abs(c)/size) <= s.Clip:
			if spins {
				miss = math.Abs(miss)
			}
			charge.Add(max(miss+doubt, 0))
			s.roundingError += s.steepness() * (math.Abs(miss) + 2*doubt)
		case spins || miss > 0:
			exactly.Add(math.Copysign(c, sign))
			clipped += math.Copysign(k, sign)
		}
	}
	s.base.Add(s.base, exactly.Rat())
	s.base.Sub(s.base, new(big.Rat).Mul(new(big.Rat).SetFloat64(clipped), grain.Rat()))
	s.base.Add(s.base, new(big.Rat).SetFloat64(sign*charge.Up()))
}

// magnitude returns the sum of the magnitudes.
func magnitude(values []float64) (total float64) {
	for _, x := range values {
		total += math.Abs(x)
	}
	return total
}

// hasCloseNumbers reports whether two large numbers differ by so little that a
// grid which nearly fits would take them for one. Among small numbers such a
// difference is noise, as between 0.3 and 0.1 + 0.2. Among large ones it is more
// likely a cost beside a penalty, which a finer grid may tell apart.
func hasCloseNumbers(m problem.Model) bool {
	var large []float64
	for t := range m.Terms {
		if size := math.Abs(t.Value); size > 1<<24 {
			large = append(large, size)
		}
	}
	slices.Sort(large)
	for i := 1; i < len(large); i++ {
		if apart := large[i] - large[i-1]; 0 < apart && apart <= 0x1p-49*large[i] {
			return true
		}
	}
	return false
}
