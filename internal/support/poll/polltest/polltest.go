// Package polltest has a context for tests that counts the looks at it.
package polltest

import "context"

// A Countdown is a context whose Err is nil for the first Limit calls. It serves
// one goroutine, and its Done channel is never closed.
type Countdown struct {
	context.Context
	Limit, Looks int
}

// After returns a context that ends after so many looks.
func After(looks int) *Countdown { return &Countdown{Context: context.Background(), Limit: looks} }

// Err counts a look.
func (c *Countdown) Err() error {
	c.Looks++
	if c.Ended() {
		return context.Canceled
	}
	return nil
}

// Ended reports whether a look has found the context ended.
func (c *Countdown) Ended() bool { return c.Looks > c.Limit }
