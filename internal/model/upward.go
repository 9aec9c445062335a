package model

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// ScaleEdges is Scale with another rounding: the problem is first reduced to a graph, and the
// weights of that are rounded. Checkpoints of versions 1 and 2 have their bounds in these weights.
func ScaleEdges(p *graphio.Problem) (*Scaled, error) {
	s := newScaled(p)
	if s.exact {
		return s, s.scaleExactly()
	}
	ceiling, base := s.stated.Reduction.Ceiling()
	edges := slices.Collect(s.Graph.Edges())
	grid := integer.NewGrid(weightsOf(s.Graph))
	switch {
	case grid.Fits && hasCloseNumbers(s.stated):
		edges = make([]graphio.Edge, len(ceiling))
		weights := make([]float64, len(ceiling))
		for i, t := range ceiling {
			edges[i], weights[i] = graphio.Edge{U: t.I, V: t.J}, t.Value
		}
		grid, s.Rounding = integer.RoundUp(weights), evidence.RoundedUpStated
	case !grid.Fits:
		s.Rounding = evidence.RoundedUp
	}
	if err := s.setWeights(edges, grid.Multiples); err != nil {
		return nil, err
	}
	s.Unit, s.base, s.rule = grid.Unit, base, s.stated.Rule(p.NumVariables())
	s.chargeEdges(ceiling)
	return s, nil
}

// chargeEdges moves the base by the most that any solution can gain from what the scaled graph leaves out.
func (s *Scaled) chargeEdges(ceiling []problem.Term) {
	// The ceiling has binary values. Each term is a number times −1, 0 or 1.
	var charge integer.Sum
	charge.Add(s.doubt())
	toDecimal := func(x float64) {
		if s.stated.Notation() == integer.Decimal && !integer.Unambiguous(x) {
			charge.Add(math.Abs(x)*0x1p-53 + math.SmallestNonzeroFloat64)
		}
	}
	toDecimal(s.stated.Offset)
	for t := range s.stated.Terms {
		toDecimal(t.Value)
	}
	for t, floor := range s.floors(ceiling) {
		if t.Value > floor {
			charge.Add(s.steepness() * t.Value)
			charge.Add(s.steepness() * -floor)
		}
		s.roundingError += s.steepness() * math.Abs(t.Value-floor)
	}
	s.roundingError += 2 * charge.Up()
	s.base.Add(s.base, new(big.Rat).SetFloat64(s.direction()*charge.Up()))
}

// floors yields every edge of the ceiling or the graph, with its weight in the
// former, and what its units in the latter weigh, rounded down.
func (s *Scaled) floors(ceiling []problem.Term) iter.Seq2[problem.Term, float64] {
	return func(yield func(problem.Term, float64) bool) {
		rest := ceiling
		for e := range s.Graph.Edges() {
			same := problem.Term{I: e.U, J: e.V}
			for ; len(rest) > 0 && (rest[0].I < e.U || rest[0].I == e.U && rest[0].J <= e.V); rest = rest[1:] {
				if t := rest[0]; t.I == e.U && t.J == e.V {
					same = t
				} else if !yield(t, 0) {
					return
				}
			}
			if !yield(same, -s.Unit.TimesUp(-e.Weight)) {
				return
			}
		}
		for _, t := range rest {
			if !yield(t, 0) {
				return
			}
		}
	}
}
