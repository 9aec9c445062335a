package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

const (
	// transfers is how many tasks may be on their way to the server at once, and
	// how many results may be applied at once.
	transfers = 8
	// resultWindow is the bytes of results asked for ahead. It holds the largest
	// message, and is under the 64 MB at which a server drops a slow client.
	resultWindow = 3 * maxInline
	// maxRejected is how many malformed results in a row end the search.
	maxRejected = 10
)

// A dispatcher is the coordinator's side of one run.
type dispatcher struct {
	*queue
	source   Source
	config   Config
	meter    *meter
	leases   *leaseTable
	rejected atomic.Int64
}

func (d *dispatcher) load() load {
	out, cores := d.leases.counts()
	return load{open: d.source.Open(), out: out, cores: cores, local: d.config.LocalWorkers, age: d.meter.age()}
}

// feed leases nodes and queues them as tasks, as fast as workers have room.
func (d *dispatcher) feed(ctx context.Context) error {
	senders, ctx := errgroup.WithContext(ctx)
	senders.SetLimit(transfers)
	for ctx.Err() == nil {
		now := d.load()
		if !now.wantsTask() {
			select {
			case <-d.leases.changed:
			case <-ctx.Done():
			}
			continue
		}
		lease, task, err := d.source.Lease(ctx, now.slice())
		if err != nil {
			return cmp.Or(senders.Wait(), err)
		}
		e := d.address(lease, task)
		d.leases.add(e)
		d.meter.sent(len(task))
		senders.Go(func() error { return d.send(ctx, topicTasks, e, task) })
	}
	return cmp.Or(senders.Wait(), ctx.Err())
}

// collect applies results as they come. A result is acknowledged only once the
// search has it.
func (d *dispatcher) collect(ctx context.Context, results jetstream.Consumer) error {
	// A request that a lost leader took with it is made again when its heartbeats stop.
	messages, err := results.Messages(jetstream.PullMaxBytes(resultWindow),
		jetstream.PullExpiry(d.timeout()), jetstream.WithMessagesErrOnMissingHeartbeat(false))
	if err != nil {
		return err
	}
	defer messages.Stop()
	appliers, ctx := errgroup.WithContext(ctx)
	appliers.SetLimit(transfers)
	for {
		msg, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return cmp.Or(appliers.Wait(), err)
		}
		appliers.Go(func() error {
			e := readEnvelope(msg)
			if err := d.apply(ctx, msg, e); err != nil {
				return err
			}
			return errors.Join(msg.Ack(), d.discard(ctx, e.object))
		})
	}
}

// apply hands a result to the search, unless its lease has ended.
func (d *dispatcher) apply(ctx context.Context, msg jetstream.Msg, e envelope) error {
	if !d.leases.has(e.lease) {
		return nil
	}
	if e.failure != "" {
		return fatalf("workers gave up on a task: %s", e.failure)
	}
	result, err := d.body(ctx, msg, e)
	if err != nil {
		return err
	}
	object, out := d.leases.end(e.lease)
	if !out {
		return nil
	}
	defer d.leases.signal()
	if err := d.source.Complete(e.lease, result); err != nil {
		d.source.Release(e.lease)
		if d.rejected.Add(1) >= maxRejected {
			return fatalf("workers keep sending results that cannot be used: %w", err)
		}
		d.config.Warn(fmt.Errorf("rejected a worker's result; its task will be done again: %w", err))
	} else {
		d.rejected.Store(0)
		d.meter.received(len(result), e.delivery > 1)
	}
	return d.discard(ctx, object)
}

// release gives a lease back to the search, unless it has ended.
func (d *dispatcher) release(ctx context.Context, lease uint64) error {
	object, out := d.leases.end(lease)
	if out {
		d.source.Release(lease)
	}
	return d.discard(ctx, object)
}

// takeOffers passes workers' cuts to the search, which recomputes them.
func (d *dispatcher) takeOffers(ctx context.Context, cuts *cutExchange) error {
	watcher, err := cuts.watch(ctx, keyOffer)
	if err != nil {
		return err
	}
	for {
		entry, err := nextEntry(ctx, watcher)
		if err != nil {
			return err
		}
		if entry == nil {
			continue
		}
		if err := cuts.take(entry); err != nil {
			d.config.Warn(fmt.Errorf("rejected a worker's cut: %w", err))
		}
	}
}
