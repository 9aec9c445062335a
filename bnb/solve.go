package bnb

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search/driver"
)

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
// Once the search has started, the Result is valid also beside an error, such as
// a panic in a worker or a callback, or a last checkpoint or a certificate that
// could not be written. Before that, it is zero.
func SolveProblem(ctx context.Context, p *graphio.Problem, opts Options) (result Result, err error) {
	r, err := driver.Solve(ctx, p, driver.Setup{Options: opts.private()})
	return public(r), err
}

// A Solver solves one problem after another, and keeps its memory between them.
// It solves a small problem without setting up a search, which is many times
// faster. Status, value and bound are those of [SolveProblem], within the
// tolerance if weights had to be rounded. Of several optima it may return another.
//
// The zero value is ready to use. A Solver is for one goroutine at a time.
type Solver struct {
	solver driver.Solver
}

// Solve is like the function [Solve].
func (s *Solver) Solve(ctx context.Context, g *graphio.Graph, opts Options) (Result, error) {
	if g == nil {
		return Solve(ctx, g, opts)
	}
	return s.SolveProblem(ctx, g.Problem(), opts)
}

// SolveProblem is like the function [SolveProblem].
func (s *Solver) SolveProblem(ctx context.Context, p *graphio.Problem, opts Options) (r Result, err error) {
	result, err := s.solver.Solve(ctx, p, opts.private())
	return public(result), err
}
