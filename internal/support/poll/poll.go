// Package poll lets a long loop notice the end of a context at little cost.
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
