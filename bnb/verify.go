package bnb

import (
	"context"
	"fmt"
	"io"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/check"
)

// Verdict is what a certificate proves, in the problem's own units and sense.
type Verdict struct {
	// Optimal says that Value is the optimum: outright if Exact, and otherwise
	// to a relative 1e-9. A certificate written at a limit proves only Bound.
	Optimal bool
	// Infeasible says that no assignment obeys the constraints.
	Infeasible bool
	// Exact says that the proof is about the numbers as they were written.
	// Otherwise they were rounded, and Bound allows for it.
	Exact bool
	// Assignment attains Value, and no solution beats Bound. Without a solution
	// it is nil, and the numbers are infinite as in a [Result].
	Assignment        []bool
	Value, Bound, Gap float64
}

// Verify checks a certificate, as [Options.Certificate] writes it, against p;
// for a graph g that is g.Problem(). It returns an error with the cause unless
// every claim holds. It decides in exact arithmetic, shares no numerics with
// the search, and uses every core.
func Verify(ctx context.Context, p *graphio.Problem, certificate io.Reader) (Verdict, error) {
	if p == nil || certificate == nil {
		return Verdict{}, fmt.Errorf("%w: Verify needs a problem and a certificate", ErrInput)
	}
	v, err := check.Verify(ctx, p, certificate)
	if err != nil {
		return Verdict{}, fmt.Errorf("checking the certificate: %w", err)
	}
	return Verdict{
		Optimal: v.Optimal, Infeasible: v.Infeasible, Exact: v.Exact,
		Assignment: v.Assignment, Value: v.Value, Bound: v.Bound, Gap: v.Gap,
	}, nil
}
