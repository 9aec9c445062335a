package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// The queue is inspected every tick while nodes are scarce, and otherwise
	// every slowPoll.
	tick     = shortSlice
	slowPoll = 100 * time.Millisecond
)

// supervise keeps the count of remote cores, and moves nodes to idle workers.
func (d *dispatcher) supervise(ctx context.Context) error {
	var inspected, preempted time.Time
	checked, lastCores := time.Now(), 0
	for {
		now := d.load()
		if scarce := now.open < now.cores; scarce || time.Since(inspected) >= slowPoll {
			cores, err := d.countCores(ctx)
			if err != nil {
				return err
			}
			// A core is invisible for a moment between two tasks.
			d.leases.setCores(max(cores, lastCores))
			inspected, lastCores, now = time.Now(), cores, d.load()
		}
		var err error
		if min(d.leases.quietFor(), time.Since(checked)) > d.config.Deadline {
			checked, err = time.Now(), d.recoverStalled(ctx)
		} else if now.shouldReclaim() {
			err = d.reclaim(ctx)
		}
		if now.shouldPreempt() && time.Since(preempted) >= now.shortest() {
			preempted, err = time.Now(), errors.Join(err, d.conn.Publish(d.name.subject(topicPreempt), nil))
		}
		if err != nil {
			return err
		}
		d.leases.signal()
		if !pause(ctx, tick) {
			return ctx.Err()
		}
	}
}

// drain stops the workers, and waits until each task is answered or taken back.
func (d *dispatcher) drain(ctx context.Context) error {
	for {
		// Repeated, for a worker that is just joining.
		if err := d.conn.Publish(d.name.subject(topicStop), nil); err != nil {
			return err
		}
		if out, _ := d.leases.counts(); out == 0 {
			return nil
		}
		_ = d.reclaim(ctx) // only ends the wait sooner
		if !pause(ctx, tick/2) {
			return ctx.Err()
		}
	}
}

// countCores asks JetStream: each core either waits for a task or holds one.
func (d *dispatcher) countCores(ctx context.Context) (int, error) {
	var info *jetstream.ConsumerInfo
	err := d.throughElection(ctx, func() (err error) {
		info, err = d.tasks.Info(ctx)
		return err
	})
	if err != nil {
		return 0, fmt.Errorf("inspecting the task queue: %w", err)
	}
	return info.NumWaiting + info.NumAckPending, nil
}

// reclaim takes tasks from the queue as a worker would, those of a dead worker
// first, and gives their nodes back to the search.
func (d *dispatcher) reclaim(ctx context.Context) error {
	batch, err := d.tasks.FetchNoWait(transfers)
	if err != nil {
		return err
	}
	for {
		select {
		case msg, more := <-batch.Messages():
			if !more {
				return batch.Error()
			}
			if err := errors.Join(d.release(ctx, readEnvelope(msg).lease), msg.Ack()); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// recoverStalled looks into a run that has been quiet for a whole deadline. Its workers
// may have died; or, if leases are out and the stream is empty, messages were
// lost behind a connection that stayed up.
func (d *dispatcher) recoverStalled(ctx context.Context) error {
	leases := d.leases.ids()
	if len(leases) == 0 {
		return nil
	}
	info, err := d.stream.Info(ctx)
	if err != nil {
		return fmt.Errorf("inspecting the task queue: %w", err)
	}
	if info.State.Msgs == 0 {
		for _, lease := range leases {
			err = errors.Join(err, d.release(ctx, lease))
		}
		return err
	}
	if d.config.LocalWorkers > 0 {
		return d.reclaim(ctx)
	}
	return nil
}
