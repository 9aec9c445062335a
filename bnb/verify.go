package bnb

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/search/driver"
)

// VerifyOptions adjusts [VerifyWith]. The zero value is what [Verify] uses.
type VerifyOptions struct {
	// Tolerance decides Verdict.Optimal for a proof that is not exact, as
	// Options.Tolerance decides the status of a search.
	Tolerance float64
	// Warn, if not nil, is told when a certificate holds for another reading of the
	// problem than a search would take: one too old for the default feasibility
	// tolerance is about the exact constraints.
	Warn func(error)
}

// Verdict is what a certificate proves, in the problem's own units and sense.
type Verdict struct {
	// Optimal says that Value is the optimum: outright if Exact, and otherwise
	// to the tolerance. A certificate written at a limit proves only Bound.
	Optimal bool
	// Infeasible says that no assignment obeys the constraints.
	Infeasible bool
	// Exact says that the proof is about the numbers as they were written.
	// Otherwise they were rounded, and Bound allows for it.
	Exact bool
	// Assignment attains Value, and no solution beats Bound. Without a solution
	// it is nil, and the numbers are infinite as in a [Result].
	Assignment        []bool
	Values            []int64 // as in a Result
	Value, Bound, Gap float64
	// Leaves is the number of leaves of the proof's trees.
	Leaves int64
}

// Verify checks a certificate, as [Options.Certificate] writes it, against p;
// for a graph g that is g.Problem(). It returns an error with the cause unless
// every claim holds. It decides in exact arithmetic, shares no numerics with
// the search, and uses every core.
func Verify(ctx context.Context, p *graphio.Problem, certificate io.Reader) (Verdict, error) {
	return VerifyWith(ctx, p, certificate, VerifyOptions{})
}

// VerifyWith is [Verify] with options. An error that does not wrap [ErrInput]
// wraps just its cause: a false claim, a failure to read, or the end of ctx.
func VerifyWith(ctx context.Context, p *graphio.Problem, certificate io.Reader, options VerifyOptions) (Verdict, error) {
	if p == nil || certificate == nil {
		return Verdict{}, fmt.Errorf("%w: Verify needs a problem and a certificate", ErrInput)
	}
	if !(options.Tolerance >= 0 && options.Tolerance < 1) {
		return Verdict{}, fmt.Errorf("%w: the tolerance must be at least 0 and under 1, not %v", ErrInput, options.Tolerance)
	}
	v, err := check.Verify(ctx, p, certificate)
	if err != nil {
		return Verdict{}, fmt.Errorf("checking the certificate: %w", err)
	}
	if v.NoTolerance && options.Warn != nil {
		options.Warn(errors.New("the certificate is of a version without a feasibility tolerance, so it was checked with 0 and not with the default"))
	}
	assignment, values := driver.Decode(p, v.Assignment)
	return Verdict{
		Optimal: v.OptimalWithin(options.Tolerance), Infeasible: v.Infeasible, Exact: v.Exact,
		Assignment: assignment, Values: values, Value: v.Value, Bound: v.Bound, Gap: v.Gap, Leaves: v.Leaves,
	}, nil
}
