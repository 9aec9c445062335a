package model

import "github.com/maxcut/maxcut/internal/proof/evidence"

// Claim returns the claim that a search of s makes with its presolve steps,
// its best assignment, if it has one, and the bounds of its components.
func (s *Scaled) Claim(steps []byte, assignment []bool, bounds []float64) evidence.Claim {
	c := evidence.Claim{
		Problem: s.Problem, Unit: s.Unit.Rat(), Rounding: s.Rounding, Clip: int64(s.Clip),
		Steps: steps, Bounds: bounds, Rows: s.Rows, Conflicts: s.Conflicts,
	}
	if assignment != nil || len(s.Rows) == 0 {
		c.Side = s.Problem.Side(assignment)
	}
	return c
}
