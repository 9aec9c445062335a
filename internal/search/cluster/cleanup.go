package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// minLifetime is how long even the quickest job stays on the server: long
	// enough for the workers that are dialling to connect and hear that it is done.
	minLifetime = 5 * redialEvery
	// drainTimeout is how long the embedded server waits for workers to leave.
	drainTimeout   = 2 * time.Second
	cleanupTimeout = 10 * time.Second
	// redialTimeout is how long a job that is over waits for a server that is away.
	redialTimeout = 2 * time.Second
)

// Close tells the workers that the job is done, removes it from the server and
// stops the embedded server. Call it after the search has returned, with the
// search's error: if that came before the search started, workers are left
// waiting for another attempt, so that a mistyped resume does not dismiss them.
func (c *Coordinator) Close(searchErr error) error {
	err := c.cleanUp(context.Background(), c.ran || searchErr == nil)
	if err != nil {
		err = fmt.Errorf("job %q may be left on the server, until the next of that name: %w", c.job, err)
	}
	return errors.Join(err, c.disconnect())
}

// cleanUp removes the job from the server, once. It stores nothing, since the
// store may be full.
func (c *Coordinator) cleanUp(ctx context.Context, done bool) error {
	if c.removed {
		return nil
	}
	dialling, cancel := context.WithTimeout(ctx, redialTimeout)
	defer cancel()
	if err := c.connect(dialling); err != nil {
		return err
	}
	l := c.connection
	if !l.clustered() { // on a cluster, throughElection sets the limit
		ctx, cancel = context.WithTimeout(ctx, cleanupTimeout)
		defer cancel()
	}
	if err := l.throughElection(ctx, func() error { return c.checkStillOurs(ctx) }); err != nil {
		return err
	}
	if done {
		c.announceDone(ctx)
	}
	err := l.throughElection(ctx, func() error {
		if err := deleteQueues(ctx, l, c.job); err != nil {
			return err
		}
		return ignore(l.js.DeleteKeyValue(ctx, c.job.bucket()), jetstream.ErrBucketNotFound)
	})
	c.removed = err == nil
	return err
}

// announceDone repeats that the job is done while a worker may still be
// arriving, or has yet to leave a server that is about to stop.
func (c *Coordinator) announceDone(ctx context.Context) {
	for start := time.Now(); ; {
		c.announce(eventDone)
		leaving := c.server != nil && c.server.NumClients() > 1 && time.Since(start) < drainTimeout
		if !leaving && time.Since(c.opened) >= minLifetime || !pause(ctx, 10*time.Millisecond) {
			return
		}
	}
}
