package cluster

import (
	"bytes"
	"context"
	"errors"
	"sync"

	"github.com/nats-io/nats.go/jetstream"
)

// A cutHolder keeps the best cut it knows. It recomputes what it is offered.
type cutHolder interface {
	Incumbent() (cut []byte, changed <-chan struct{})
	Offer(cut []byte) error
}

// A cutExchange connects a cutHolder to a job's bucket. Values start with the
// run's identity, since the bucket outlives a run.
type cutExchange struct {
	holder cutHolder
	bucket jetstream.KeyValue
	queue  *queue

	mu    sync.Mutex
	known []byte // what a worker need not send: the coordinator's own cut
}

// put stores the holder's cut under key, and returns the signal of the next one.
// A cut too large for a message is left to travel with the results.
func (x *cutExchange) put(ctx context.Context, key string) (changed <-chan struct{}, err error) {
	x.mu.Lock()
	cut, changed := x.holder.Incumbent()
	known := bytes.Equal(cut, x.known)
	x.mu.Unlock()
	if !known && len(cut) <= x.queue.inlineLimit() {
		_, err = x.bucket.Put(ctx, key, append([]byte(x.queue.name.id), cut...))
	}
	return changed, err
}

// publish stores each better cut under key until ctx ends.
func (x *cutExchange) publish(ctx context.Context, key string, changed <-chan struct{}) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-changed:
		}
		var err error
		changed, err = x.put(ctx, key)
		if err != nil {
			return err
		}
	}
}

// take offers the holder a stored cut, unless it is from another run.
func (x *cutExchange) take(entry jetstream.KeyValueEntry) error {
	cut, ours := bytes.CutPrefix(entry.Value(), []byte(x.queue.name.id))
	if !ours {
		return nil
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	if entry.Key() == keyBest {
		x.known = cut
	}
	return x.holder.Offer(cut)
}

// watch follows a key until ctx ends.
func (x *cutExchange) watch(ctx context.Context, key string) (jetstream.KeyWatcher, error) {
	return startReading(ctx, x.queue.connection, func(ctx context.Context) (jetstream.KeyWatcher, error) {
		return x.bucket.Watch(ctx, key)
	})
}

// nextEntry waits for a watched key to change. It returns nil once, after the
// values that were there when the watch began.
func nextEntry(ctx context.Context, watcher jetstream.KeyWatcher) (jetstream.KeyValueEntry, error) {
	select {
	case entry, open := <-watcher.Updates():
		if !open {
			return nil, errors.New("the watch on the job's bucket ended")
		}
		return entry, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
