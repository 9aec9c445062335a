package bnb

import (
	"context"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/remote"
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
	start := time.Now()
	opts, err = opts.checked(p)
	if err != nil {
		return Result{}, err
	}
	t, release := newTermination(ctx, opts.TimeLimit)
	defer release()
	p, staysExact := asResumed(p, opts.Resume)
	if err := checkRows(p, opts.MemoryLimit); err != nil {
		return Result{}, inputError{err}
	}
	unpresolved := opts.fitPresolve(p)
	s := &search{options: opts, termination: t, remote: remote.Attached(ctx)}
	err = node.Catch(func() error {
		defer s.checkpointer.close()
		if err := s.prepare(p, start); err != nil {
			return err
		}
		s.trace.warn(staysExact)
		s.trace.warn(unpresolved)
		s.run()
		result, err = s.conclude()
		return err
	})
	return result, err
}
