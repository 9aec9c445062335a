package remote

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/maxcut/maxcut/internal/search/node"
)

// defaultTaskBytes keeps a task within the megabyte that brokers commonly allow.
const defaultTaskBytes = 960 << 10

// A Coordinator lends the nodes of a running search to remote workers. Its
// methods are safe from many goroutines, and do nothing once End.Run has returned.
type Coordinator struct {
	search     context.Context
	tree       Tree
	cutChanged *Signal
	job        *job
	message    []byte
	taskBytes  atomic.Int64

	// running is held for reading by every call that changes the search.
	running sync.RWMutex
	over    bool

	mu     sync.Mutex
	leases map[uint64]lease
	lastID uint64
}

type lease struct {
	task
	finish func(node.Outcome)
}

func (l lease) giveBack() { l.finish(node.Untouched(l.Node)) }

// Serve runs the remote end for a search that ends with ctx and raises
// cutChanged at each better cut. It takes back what is still leased at the end.
func (e *End) Serve(ctx context.Context, tree Tree, of Job, cutChanged *Signal) error {
	c := &Coordinator{search: ctx, tree: tree, cutChanged: cutChanged, job: newJob(of), leases: map[uint64]lease{}}
	c.lastID = rand.Uint64N(1 << 52) // which keeps the ids of a resumed run apart from the last run's
	c.message = c.job.encode()
	c.taskBytes.Store(defaultTaskBytes)
	defer c.close()
	return e.Run(ctx, c)
}

func (c *Coordinator) close() {
	c.running.Lock()
	defer c.running.Unlock()
	c.over = true
	for _, l := range c.leases {
		l.giveBack()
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
	if panicked := c.tree.Guard(func() { err = f() }); panicked != nil {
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
		if err := errors.Join(ctx.Err(), c.search.Err()); err != nil {
			return 0, nil, err
		}
		var idle context.Context
		err := c.whileRunning(func() error {
			var l lease
			l.Node, l.allowance, l.finish, idle = c.tree.Lend()
			if idle == nil {
				l.tolerance, l.slice = l.Pool.Tolerance.Load(), slice
				id = c.register(l)
				message = c.job.encodeTask(l.task, int(c.taskBytes.Load()))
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

func (c *Coordinator) register(l lease) (id uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lastID++
	c.leases[c.lastID] = l
	return c.lastID
}

// find looks up a lease and, if end is set, ends it. Only one caller can end it.
func (c *Coordinator) find(id uint64, end bool) (l lease, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	l, ok = c.leases[id]
	if end {
		delete(c.leases, id)
	}
	return l, ok
}

// Complete applies the result of a task, once. It ignores an id that is unknown
// or finished. After an error the lease stays.
func (c *Coordinator) Complete(id uint64, result []byte) error {
	return c.whileRunning(func() error {
		l, ok := c.find(id, false)
		if !ok {
			return nil
		}
		out, err := c.job.decodeResult(result, l.task)
		if err != nil {
			return fmt.Errorf("refusing the result of task %d: %w", id, err)
		}
		if _, ok := c.find(id, true); ok {
			l.finish(out)
		}
		return nil
	})
}

// Release puts a leased node back into the queue. It ignores an id that is unknown or finished.
func (c *Coordinator) Release(id uint64) {
	_ = c.whileRunning(func() error { // a panic has failed the search
		if l, ok := c.find(id, true); ok {
			l.giveBack()
		}
		return nil
	})
}

// Open returns the number of nodes waiting in the queue.
func (c *Coordinator) Open() int { return c.tree.Waiting() }

// Incumbent returns the best cut, and a channel that is closed when there is a better one.
func (c *Coordinator) Incumbent() (cut []byte, changed <-chan struct{}) {
	changed = c.cutChanged.Next()
	return c.job.incumbent(), changed
}

// Offer weighs a cut from Worker.Incumbent and keeps what is better in it.
func (c *Coordinator) Offer(cut []byte) error {
	return c.whileRunning(func() error { return c.job.offer(cut) })
}
