package bnb

import (
	"context"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search/driver"
	"github.com/maxcut/maxcut/relax"
)

// BoundOptions configure [Bound]. The zero value asks for a tight bound.
type BoundOptions struct {
	// Settings, Relaxation and Tolerance are passed on to package relax.
	Settings   relax.Settings
	Relaxation relax.Relaxation
	Tolerance  float64
	// Workers is the number of goroutines that share the rounds of a tight relaxation and
	// the search for a cut. Zero means GOMAXPROCS. With one, the result is always the same.
	Workers int
	// TimeLimit ends the work after this long. Zero means none.
	TimeLimit time.Duration
	// Estimate, if not nil, is told after each round where the bound is heading,
	// in the problem's own units. That number is not certified.
	Estimate func(round int, estimate float64)
	// Vectors asks for the solution of a semidefinite relaxation in Result.Vectors, with a unit
	// row for each vertex of the problem's graph. Only a quadratic problem without constraints has one.
	Vectors bool
	// Warn, if not nil, is told of trouble, such as a bound that could not be certified.
	Warn func(error)
}

// Bound returns a certified bound on p and a good solution, without branching. Without
// constraints no single move improves that solution, and with them there may be none.
//
// By default a problem that is sparse, or hides constraints in penalties, is presolved and
// bounded as the root of a search is. If that leaves a gap, and the problem is small or went to the
// semidefinite engine, the tight relaxation follows. Any other gets only that relaxation, and so
// does one for which the options name a method, a form or a tolerance. A problem with constraints
// is bounded as a root whatever those say. relax.Basic always gives the basic relaxation of the
// objective, in which constraints play no part.
//
// The status is Bounded, Infeasible, TimeLimit, Interrupted, or MemoryLimit if
// the relaxation is too large to certify. The Result has no Trace.
func Bound(ctx context.Context, p *graphio.Problem, opts BoundOptions) (Result, error) {
	r, err := driver.Bound(ctx, p, driver.BoundOptions(opts))
	return public(r), err
}
