package search

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

// defaultTaskBytes keeps a task within the megabyte that brokers commonly allow.
const defaultTaskBytes = 960 << 10

// Coordinator lends the nodes of a running search to remote workers. Its
// methods are safe from many goroutines, and do nothing once Remote.Run has returned.
type Coordinator struct {
	search    *search
	job       *job
	message   []byte
	taskBytes atomic.Int64

	// running is held for reading by every call that changes the search.
	running sync.RWMutex
	over    bool

	mu     sync.Mutex
	leases map[uint64]task
	lastID uint64
}

// coordinate runs the remote end, and takes back what is still leased when that returns.
func (s *search) coordinate() error {
	// A random start keeps the ids of a resumed run apart from the last run's.
	c := &Coordinator{search: s, job: newJob(s.rules, s.open), leases: map[uint64]task{}, lastID: rand.Uint64N(1 << 52)}
	c.message = c.job.encode()
	c.taskBytes.Store(defaultTaskBytes)
	defer c.close()
	err := s.options.Remote.Run(s.ending.ctx, c)
	switch {
	case s.ending.ctx.Err() != nil:
		return nil
	case err == nil && s.workers == 0:
		return errors.New("the remote workers are gone and there are no local ones")
	}
	return err
}

func (c *Coordinator) close() {
	c.running.Lock()
	defer c.running.Unlock()
	c.over = true
	for _, t := range c.leases {
		c.search.tree.giveBack(t.ticket)
	}
	c.leases = nil
}

// whileRunning calls f, unless the remote end is over. A panic fails the search.
func (c *Coordinator) whileRunning(f func() error) (err error) {
	c.running.RLock()
	defer c.running.RUnlock()
	if c.over {
		return nil
	}
	if panicked := c.search.ending.guard(func() error { err = f(); return nil }); panicked != nil {
		return panicked
	}
	return err
}

// Job returns the message from which NewWorker builds a worker. Do not change it.
func (c *Coordinator) Job() []byte { return c.message }

// LimitTasks sets the size above which a task goes without its warm start. It
// is a little under a mebibyte at first.
func (c *Coordinator) LimitTasks(maxBytes int) { c.taskBytes.Store(int64(maxBytes)) }

// Lease waits for an open node and returns a task to search under it for a
// slice of time. Until Complete or Release the node is in flight: it counts in
// the bound, and checkpoints hold it. Lease fails when ctx or the search ends.
func (c *Coordinator) Lease(ctx context.Context, slice time.Duration) (id uint64, message []byte, err error) {
	for {
		if err := errors.Join(ctx.Err(), c.search.ending.ctx.Err()); err != nil {
			return 0, nil, err
		}
		var idle context.Context
		err := c.whileRunning(func() error {
			var k ticket
			if k, idle = c.search.tree.take(true); idle == nil {
				t := task{ticket: k, tolerance: k.node.part.tolerance.Load(), slice: slice}
				message = c.job.encodeTask(t, int(c.taskBytes.Load()))
				id = c.register(t)
			}
			return nil
		})
		switch {
		case err != nil || message != nil:
			return id, message, err
		case idle == nil:
			return 0, nil, context.Canceled
		}
		select {
		case <-idle.Done():
		case <-ctx.Done():
		}
	}
}

func (c *Coordinator) register(t task) (id uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lastID++
	c.leases[c.lastID] = t
	return c.lastID
}

// lease looks up a lease and, if end is set, ends it. Only one caller can end it.
func (c *Coordinator) lease(id uint64, end bool) (t task, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	t, ok = c.leases[id]
	if end {
		delete(c.leases, id)
	}
	return t, ok
}

// Complete applies the result of a task, once. It ignores an id that is unknown
// or finished. After an error the lease stays.
func (c *Coordinator) Complete(id uint64, result []byte) error {
	return c.whileRunning(func() error {
		t, ok := c.lease(id, false)
		if !ok {
			return nil
		}
		out, err := c.accept(t, result)
		if err != nil {
			return fmt.Errorf("refusing the result of task %d: %w", id, err)
		}
		if _, ok := c.lease(id, true); ok {
			c.search.tree.settle(t.ticket, out)
			c.search.series.update(t.node.part)
			c.search.keeper.keepUp()
		}
		return nil
	})
}

// accept decodes a result, takes its cut, and checks that this justifies what it closed.
func (c *Coordinator) accept(t task, result []byte) (outcome, error) {
	out, side, err := c.job.decodeResult(result, t.ticket)
	if err != nil {
		return outcome{}, err
	}
	p := t.node.part
	if p.offer(side) {
		c.search.improved(p)
	}
	if out.closed > p.best.Load().weight+float64(t.tolerance) {
		return outcome{}, errors.New("it closes a node that may hold a better cut")
	}
	return out, nil
}

// Release puts a leased node back into the queue. It ignores an id that is unknown or finished.
func (c *Coordinator) Release(id uint64) {
	_ = c.whileRunning(func() error { // a panic has failed the search
		if t, ok := c.lease(id, true); ok {
			c.search.tree.giveBack(t.ticket)
		}
		return nil
	})
}

// Open returns the number of nodes waiting in the queue.
func (c *Coordinator) Open() int { return c.search.tree.numWaiting() }

// Incumbent returns the best cut, and a channel that is closed when there is a better one.
func (c *Coordinator) Incumbent() (cut []byte, changed <-chan struct{}) {
	changed = c.search.cutChanged.next()
	return c.job.incumbent(), changed
}

// Offer weighs a cut from Worker.Incumbent and keeps what is better in it.
func (c *Coordinator) Offer(cut []byte) error {
	return c.whileRunning(func() error { return c.job.offer(cut, c.search.improved) })
}
