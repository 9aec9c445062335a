package cluster

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// stopGrace is how long a search that has ended waits for its workers' last results.
const stopGrace = 200 * time.Millisecond

// runOnce opens a run and serves it until the search ends or something fails. When it
// returns, the search has all its nodes back.
func (c *Coordinator) runOnce(search context.Context, s Source) (err error) {
	// The run outlasts the search, so that the last results can come in.
	run, cancel := c.connection.bind(context.WithoutCancel(search))
	defer cancel(nil)
	defer func() { err = causeOr(run, err) }()
	defer context.AfterFunc(search, func() { pause(run, cmp.Or(c.config.grace, stopGrace)); cancel(nil) })()
	group, running := errgroup.WithContext(run)
	searching, stop := either(search, running)
	defer stop()

	bucket, err := c.claim(searching, c.replicated.id)
	if isFull(err) && c.checkStillOurs(searching) == nil {
		// An earlier run may be what fills the store.
		err = deleteQueues(searching, c.connection, c.job)
		if err == nil {
			bucket, err = c.claim(searching, "")
		}
	}
	if err != nil {
		return err
	}
	q, results, err := c.setUpQueue(searching, s.Job())
	if err != nil {
		return fmt.Errorf("setting up the job's streams: %w", err)
	}
	unsubscribe, err := c.hearWorkers(q.name, cancel)
	if err != nil {
		return err
	}
	defer unsubscribe()
	cuts := &cutExchange{holder: s, bucket: bucket, queue: q}
	changed, err := cuts.put(searching, keyBest)
	if err != nil {
		return err
	}
	if _, err := c.claim(searching, q.name.id); err != nil {
		return err
	}
	c.announce(eventOpen)

	d := &dispatcher{queue: q, source: s, config: c.config, meter: &c.meter, leases: newLeaseTable()}
	group.Go(func() error { return d.collect(running, results) })
	group.Go(func() error { return d.takeOffers(running, cuts) })
	group.Go(func() error {
		lending, ctx := errgroup.WithContext(searching)
		lending.Go(func() error { return d.feed(ctx) })
		lending.Go(func() error { return d.supervise(ctx) })
		lending.Go(func() error { return cuts.publish(ctx, keyBest, changed) })
		if err := lending.Wait(); search.Err() == nil {
			return err
		}
		return cmp.Or(d.drain(running), search.Err())
	})
	err = group.Wait()
	for _, lease := range d.leases.ids() {
		s.Release(lease)
	}
	if search.Err() != nil {
		c.announce(eventDone) // the cores are free while the certificate is written
	}
	return err
}

// setUpQueue goes on with replicated streams that are still there, since a NATS
// cluster that has just lost a server can take minutes to create others. Their old
// tasks do no harm: no lease is given twice, so the results are dropped.
func (c *Coordinator) setUpQueue(ctx context.Context, job []byte) (q *queue, results jetstream.Consumer, err error) {
	if c.replicated.id != "" {
		err = c.connection.throughElection(ctx, func() (err error) {
			q, err = openQueue(ctx, c.connection, c.replicated)
			if err == nil {
				results, err = q.stream.Consumer(ctx, topicResults)
			}
			return err
		})
		if err == nil || c.connection.conn.IsClosed() {
			return q, results, err
		}
		c.replicated = runName{}
	}
	q, results, err = c.replaceQueue(ctx, job)
	if err == nil && q.stream.CachedInfo().Config.Replicas > 1 {
		c.replicated = q.name
	}
	return q, results, err
}

// replaceQueue deletes the job's earlier runs and sets up a new one.
func (c *Coordinator) replaceQueue(ctx context.Context, job []byte) (*queue, jetstream.Consumer, error) {
	// A stream on a server that is down cannot be deleted, and is in nobody's way.
	_ = deleteQueues(ctx, c.connection, c.job)
	q, err := c.createQueue(ctx, runName{c.job, newID()})
	if err != nil {
		return nil, nil, err
	}
	if err := q.putObject(ctx, jobObject, job); err != nil {
		return nil, nil, err
	}
	consumer, err := q.createConsumer(ctx, topicResults, q.timeout())
	return q, consumer, err
}

// hearWorkers passes on why workers leave the run. A full store fails the run,
// since the coordinator would otherwise wait for results that cannot be stored.
func (c *Coordinator) hearWorkers(name runName, fail func(error)) (unsubscribe func(), err error) {
	reports, err := c.connection.conn.Subscribe(name.subject(topicErrors), func(msg *nats.Msg) {
		if msg.Subject == name.subject(topicFull) {
			fail(fmt.Errorf("%w: %.*q", errFull, maxFailure, msg.Data))
		} else {
			c.warnOnce(fmt.Errorf("a worker had to leave the job: %.*q", maxFailure, msg.Data))
		}
	})
	return func() { _ = reports.Unsubscribe() }, err // which fails only on a closed connection
}
