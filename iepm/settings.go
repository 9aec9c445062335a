package iepm

import (
	"cmp"
	"fmt"
	"time"
)

const (
	defaultTolerance      = 1e-7
	defaultIterationLimit = 300
)

// Method chooses the phases that [Solve] uses.
type Method int

const (
	// IEPM takes interior steps, and exterior ones once those stall or are
	// near the solution.
	IEPM Method = iota
	// PDIM takes primal-dual interior steps only.
	PDIM
)

// String returns "iepm" or "pdim".
func (m Method) String() string {
	switch m {
	case IEPM:
		return "iepm"
	case PDIM:
		return "pdim"
	}
	return fmt.Sprintf("Method(%d)", int(m))
}

// Settings controls [Solve]. The zero value runs IEPM from a cold start.
type Settings struct {
	Method Method
	// Tolerance is the KKT violation at which a point is optimal. Zero means 1e-7.
	Tolerance float64
	// IterationLimit bounds the steps of both phases together. Zero means 300.
	IterationLimit int
	// TimeLimit bounds the running time. Zero means no limit.
	TimeLimit time.Duration
	// Warm, if not nil, is the point to start from. It is only read. It may be
	// infeasible, singular, indefinite or far from the solution. A nil X or Y
	// stands for zeros, and a nil Z for C − Σ yᵢAᵢ.
	Warm *Point
	// Observe, if not nil, is called after each step on the calling goroutine.
	// To stop early, cancel the context.
	Observe func(Iteration)
}

func (s *Settings) fillDefaults() error {
	switch {
	case s.Method != IEPM && s.Method != PDIM:
		return fmt.Errorf("unknown method %d", int(s.Method))
	case !(s.Tolerance >= 0 && s.Tolerance < 1):
		return fmt.Errorf("the tolerance is %g; it must be between 0 and 1", s.Tolerance)
	case s.IterationLimit < 0:
		return fmt.Errorf("the iteration limit is %d; it must not be negative", s.IterationLimit)
	case s.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; it must not be negative", s.TimeLimit)
	}
	s.Tolerance = cmp.Or(s.Tolerance, defaultTolerance)
	s.IterationLimit = cmp.Or(s.IterationLimit, defaultIterationLimit)
	return nil
}
