package driver

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/maxcut/maxcut/internal/search/node"
)

// termination is the context of a search together with the reason why it ends.
type termination struct {
	start  time.Time
	ctx    context.Context
	cancel context.CancelCauseFunc
	// limits ends only with the caller's context or at the time limit. Work after the search obeys it.
	limits context.Context

	mu  sync.Mutex
	err error
}

// stopped is the cause of a context that this search ended with a status.
type stopped struct {
	by     *termination // a caller's context may have been ended by another search
	status Status
}

func (s stopped) Error() string { return "the search has ended: " + s.status.String() }

// newTermination starts the clock of a time limit, if there is one. The caller must call release.
func newTermination(ctx context.Context, limit time.Duration) (e *termination, release func()) {
	e = &termination{start: time.Now()}
	stopClock := func() {}
	if limit > 0 {
		ctx, stopClock = context.WithTimeoutCause(ctx, limit, stopped{e, TimeLimit})
	}
	e.limits = ctx
	e.ctx, e.cancel = context.WithCancelCause(ctx)
	return e, func() { e.cancel(nil); stopClock() }
}

// stop ends the search. The first reason counts.
func (e *termination) stop(s Status) { e.cancel(stopped{e, s}) }

// fail ends the search with an error, even if it was stopping anyway.
func (e *termination) fail(err error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.err == nil {
		e.err = err
	}
	e.cancel(err)
}

// failure returns the first error, or nil.
func (e *termination) failure() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.err
}

// status returns the first reason to stop.
func (e *termination) status() Status {
	if s, ok := errors.AsType[stopped](context.Cause(e.ctx)); ok && s.by == e {
		return s.status
	}
	return Interrupted
}

// guard runs f and fails the search if it panics or returns an error.
func (e *termination) guard(f func() error) error {
	err := node.Catch(f)
	if err != nil {
		e.fail(err)
	}
	return err
}
