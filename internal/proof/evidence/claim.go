package evidence

import (
	"math/big"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
)

// Claim is what a certificate asserts.
type Claim struct {
	Problem *graphio.Problem
	// The weights are multiples of Unit, by way of Rounding. If that is of the terms, none has more than Clip grains.
	Unit     *big.Rat
	Rounding Rounding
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
	Rows      []problem.Row
	Conflicts []Conflict
}

// A Rounding says how the integer weights of a scaled graph came about.
type Rounding byte

// The roundings, numbered as in a certificate.
const (
	RoundedUp       Rounding = iota // up from the weights of the problem's graph
	RoundedNearest                  // to nearest from those, which may change nothing
	RoundedUpStated                 // up from sums of the binary values of the stated numbers
	RoundedTerms                    // to nearest from each stated number, before the reduction
)

// A Conflict says that no solution has both x_U = XU and x_V = XV, where U < V.
// A cut that does loses Weight, which is even and positive.
type Conflict struct {
	U, V   int32
	XU, XV bool
	Weight int64
}
