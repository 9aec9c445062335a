package bnb

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search"
)

// ErrInput is wrapped by the errors that are the caller's to put right, all of
// which come before the search starts: an option that makes no sense, a path
// that cannot be written, a checkpoint that is damaged or of another problem.
var ErrInput = search.ErrInput

// Solve searches for a maximum cut of g. It is [SolveProblem] on g.Problem().
func Solve(ctx context.Context, g *graphio.Graph, opts Options) (Result, error) {
	var p *graphio.Problem
	if g != nil {
		p = g.Problem()
	}
	return SolveProblem(ctx, p, opts)
}

// SolveProblem searches for an optimum of a cut problem, a QUBO or an Ising
// model. When ctx ends or a limit is reached, it returns the best solution and
// a valid bound, with a nil error.
//
// A panic in a worker or a callback is returned as an error. After an error the
// Result is zero, unless all that failed was the writing of the certificate.
func SolveProblem(ctx context.Context, p *graphio.Problem, opts Options) (Result, error) {
	r, err := search.Solve(ctx, p, opts.internal())
	return newResult(r), err
}
