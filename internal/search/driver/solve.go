// Package driver runs a search from its problem to its result: it presolves, keeps
// the tree, feeds the workers and writes the files.
//
// Package bnb is its public face, and documents the types that both declare. It
// converts them, so the compiler holds the two lists of fields to each other: a
// new option or result is one field here, and the same with its comment there. The
// fields whose types bnb must declare itself have type parameters here.
package driver

import (
	"context"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/search/node"
)

// Solve is bnb.SolveProblem.
func Solve(ctx context.Context, p *graphio.Problem, opts Setup) (result Result, err error) {
	start := time.Now()
	opts.Options, err = opts.checked(p)
	if err != nil {
		return Result{}, err
	}
	opts.Initial, err = initialBits(p, opts.Initial, opts.InitialValues)
	if err != nil {
		return Result{}, err
	}
	defer decodeResult(&result, p)
	stated := p
	p, _ = problem.InBits(p)
	t, release := newTermination(ctx, opts.TimeLimit)
	defer release()
	p, staysExact := asResumed(p, opts.Resume)
	if err := checkRows(p, opts.MemoryLimit); err != nil {
		return Result{}, inputError{err}
	}
	unpresolved := opts.fitPresolve(p)
	s := &search{options: opts, termination: t, trace: trace{stated: stated}}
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
