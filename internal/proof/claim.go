package proof

import (
	"math/big"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
)

// Claim is what a certificate asserts.
type Claim struct {
	Problem *graphio.Problem
	// The weights are multiples of Unit, by way of Rounding. If that is of the terms, none has more than Clip grains.
	Unit     *big.Rat
	Rounding model.Rounding
	Clip     int64
	// Steps are the presolve steps, as presolve.EncodeSteps returns them.
	Steps []byte
	// Side is the best cut of Problem.Graph(). Under constraints it is nil if no solution is known.
	Side []bool
	// Bounds holds an integer for each component, which no cut of the component exceeds.
	Bounds []float64
	// Contractions add components, whose numbers follow those that Steps leave.
	Contractions []Contraction
	// Rows are the constraints that the search heeded, and Conflicts those that it moved into the weights.
	Rows      []model.Row
	Conflicts []model.Conflict
}
