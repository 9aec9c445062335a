// Package poll lets a long loop, or the caller of a function that blocks, notice the end of a context.
package poll

import "context"

// Interval is the number of steps between two looks at the context. A step is
// about one visit to an entry in memory, so this is a few milliseconds at most.
const Interval = 1 << 16

// A Clock counts steps, and looks at a context once in each Interval. Work that
// takes fewer steps is thus finished whatever the state of the context.
type Clock struct {
	ctx   context.Context
	steps int
	err   error
}

// New returns a Clock for ctx.
func New(ctx context.Context) Clock { return Clock{ctx: ctx} }

// Ended counts one step and so many more, and reports whether the context has
// been seen to end.
func (c *Clock) Ended(steps int) bool {
	c.steps += steps + 1
	if c.steps >= Interval && c.err == nil {
		c.steps, c.err = 0, c.ctx.Err()
	}
	return c.err != nil
}

// Err returns the error of the context once Ended has reported true, and nil before.
func (c *Clock) Err() error { return c.err }

// Await returns what f returns, or ctx's error as soon as ctx ends. f is then left
// running, so this is for calls that cannot be interrupted.
func Await[T any](ctx context.Context, f func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	var none T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := f()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
