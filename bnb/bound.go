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
}

// Bound returns a certified bound on p and a good solution, without presolve or
// branching. The bound is not rounded to the unit of the weights. The status is
// Bounded, TimeLimit or Interrupted, and the Result has no Trace. It refuses a
// problem with constraints.
func Bound(ctx context.Context, p *graphio.Problem, opts BoundOptions) (Result, error) {
	r, err := driver.Bound(ctx, p, driver.BoundOptions(opts))
	return public(r), err
}
