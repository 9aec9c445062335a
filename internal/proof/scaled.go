package proof

import "github.com/maxcut/maxcut/internal/model"

// NewClaim returns the claim that a search of s makes with its presolve steps,
// its best assignment, if it has one, and the bounds of its components.
func NewClaim(s *model.Scaled, steps []byte, assignment []bool, bounds []float64) Claim {
	c := Claim{
		Problem: s.Problem, Unit: s.Unit.Rat(), Rounding: s.Rounding, Clip: int64(s.Clip),
		Steps: steps, Bounds: bounds, Rows: s.Rows, Conflicts: s.Conflicts,
	}
	if assignment != nil || len(s.Rows) == 0 {
		c.Side = s.Problem.Side(assignment)
	}
	return c
}
