package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/maxcut/maxcut/internal/search/remote"
)

const (
	// maxDeliveries is the delivery from which a task that fails ends the search.
	// One that only outlives its workers is delivered for ever.
	maxDeliveries = 6
	// handBackTimeout is how long a worker that was told to stop tries to return its nodes.
	handBackTimeout = 10 * time.Second
)

var errRunOver = errors.New("the coordinator has left this run")

// An executor is the cores of one worker process, in one run.
type executor struct {
	*queue
	searcher Searcher
	deadline time.Duration
	warn     func(error)
	preempt  remote.Signal // raised each time the coordinator asks for nodes
}

// serve works on a run until it is over or the session ends. If ctx or the search
// ends first, it hands back the nodes. It never returns nil.
func (w *worker) serve(ctx, session context.Context, l *connection, job liveJob) (err error) {
	run, cancel := context.WithCancel(session)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer context.AfterFunc(ctx, func() { pause(run, handBackTimeout); cancel() })()
	name := runName{w.job, job.Run}
	defer func() {
		if ctx.Err() != nil {
			err = context.Cause(ctx)
		} else if session.Err() == nil && !errors.Is(err, errRunOver) {
			reportError(l, name, err)
		}
	}()

	x, err := w.join(run, l, name)
	if err != nil {
		return err
	}
	preemptions, err := l.conn.Subscribe(x.name.subject(topicPreempt), func(*nats.Msg) { x.preempt.Raise() })
	if err != nil {
		return err
	}
	defer preemptions.Unsubscribe() //nolint:errcheck // fails only on a closed connection
	stops, err := l.conn.Subscribe(name.subject(topicStop), func(*nats.Msg) { stop(errDone) })
	if err != nil {
		return err
	}
	defer stops.Unsubscribe() //nolint:errcheck // fails only on a closed connection

	// One watch on two keys needs nats-server 2.10. The first task should prune
	// with the best cut known, so read what the bucket holds first.
	cuts := &cutExchange{holder: x.searcher, bucket: job.bucket, queue: x.queue}
	var watchers []jetstream.KeyWatcher
	for _, key := range []string{keyJob, keyBest} {
		watcher, err := cuts.watch(run, key)
		if err == nil {
			err = x.follow(run, watcher, cuts)
		}
		if err != nil {
			return err
		}
		watchers = append(watchers, watcher)
	}
	_, changed := x.searcher.Incumbent()
	w.note(fmt.Sprintf("working on job %q, run %s, with %d of this machine's cores", w.job, job.Run, w.config.Cores))
	defer func() { w.lastSeen = time.Now() }()

	group, running := errgroup.WithContext(run)
	for _, watcher := range watchers {
		group.Go(func() error { return x.follow(running, watcher, cuts) })
	}
	group.Go(func() error { return cuts.publish(running, keyOffer, changed) })
	group.Go(func() error { return x.watchCoordinator(running, job.record) })
	group.Go(func() error { return x.runCores(ctx, running, w.config.Cores) })
	return group.Wait()
}

// reportError tells the run's coordinator, if it still listens, why this worker
// cannot go on. The message is not stored, so a full store does not stop it.
func reportError(l *connection, name runName, err error) {
	topic := topicOtherError
	if isFull(err) {
		topic = topicFull
	}
	_ = l.conn.Publish(name.subject(topic), fmt.Appendf(nil, "%.*s", maxFailure, err.Error())) // fails only when nobody could hear it
}

// join opens a run's queue and loads its problem.
func (w *worker) join(ctx context.Context, l *connection, name runName) (*executor, error) {
	q, err := openQueue(ctx, l, name)
	if err != nil {
		return nil, err
	}
	job, err := q.getObject(ctx, jobObject)
	if err != nil {
		return nil, err
	}
	s, err := w.config.NewSearcher(job)
	if err != nil {
		return nil, fatalf("job %q cannot be read by this worker (is it the same release?): %w", name.job, err)
	}
	deadline := max(minDeadline, q.tasks.CachedInfo().Config.AckWait)
	return &executor{queue: q, searcher: s, deadline: deadline, warn: w.config.Warn}, nil
}

// follow takes the coordinator's cuts, and fails when its record names another
// run. The first call returns nil once it has read what the bucket held.
func (x *executor) follow(ctx context.Context, watcher jetstream.KeyWatcher, cuts *cutExchange) error {
	for {
		entry, err := nextEntry(ctx, watcher)
		if entry == nil {
			return err
		}
		if entry.Key() == keyJob {
			if r, err := decodeRecord(entry.Value()); err != nil || r.Run != x.name.id {
				return errRunOver
			}
		} else if err := cuts.take(entry); err != nil {
			x.warn(fmt.Errorf("rejected the coordinator's cut: %w", err))
		}
	}
}

// watchCoordinator fails once the coordinator is gone from a server that stays.
func (x *executor) watchCoordinator(ctx context.Context, r record) error {
	for pause(ctx, x.deadline) {
		alive, err := r.alive(ctx, x.conn)
		if err != nil {
			return err
		}
		if !alive {
			return errRunOver
		}
	}
	return ctx.Err()
}

// runCores does tasks on each core. When ctx ends, each returns the result it
// has; when run ends or one core fails, all drop their work.
func (x *executor) runCores(ctx, run context.Context, cores int) error {
	group, run := errgroup.WithContext(run)
	working, cancel := either(ctx, run)
	defer cancel()
	for range cores {
		group.Go(func() error {
			for working.Err() == nil {
				msg, err := x.nextTask(working)
				if msg != nil {
					err = x.do(working, run, msg)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return working.Err()
}

// nextTask returns nil if no task comes for a while. The request expires within
// the deadline, so that a paused worker is not sent the same task again.
func (x *executor) nextTask(ctx context.Context) (jetstream.Msg, error) {
	asking, cancel := context.WithTimeout(ctx, x.deadline)
	defer cancel()
	msg, err := x.tasks.Next(jetstream.FetchContext(asking))
	if errors.Is(err, nats.ErrTimeout) || asking.Err() != nil {
		return msg, nil
	}
	return msg, err
}

// do searches one task while working lasts, and answers it.
func (x *executor) do(working, run context.Context, msg jetstream.Msg) error {
	defer x.keepInProgress(run, msg)()
	metadata, err := msg.Metadata()
	if err != nil {
		return err
	}
	e, delivery := readEnvelope(msg), metadata.NumDelivered
	task, err := x.body(run, msg, e)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return msg.Ack() // the coordinator has ended its lease
	}
	if err != nil {
		return err
	}
	stop := x.preempt.Next()
	if delivery > 1 {
		// One node only, so that workers who live for less than a slice still get on.
		now := make(chan struct{})
		close(now)
		stop = now
	}
	result, err := x.searcher.Run(working, task, stop, maxBody)
	switch {
	case run.Err() != nil, err != nil && working.Err() != nil:
		return msg.Nak()
	case err != nil && delivery >= maxDeliveries:
		why := fmt.Sprintf("it was tried %d times, and last failed with: %v", delivery, err)
		return x.answer(run, msg, envelope{lease: e.lease, failure: why}, nil)
	case err != nil:
		// The fault may be this machine's, so stand back and let another try.
		x.warn(fmt.Errorf("a task failed: %w", err))
		defer pause(working, x.deadline/5)
		return msg.NakWithDelay(x.deadline / 10)
	}
	reply := x.address(e.lease, result)
	reply.delivery = delivery
	return x.answer(run, msg, reply, result)
}

// answer acknowledges a task once the server has stored the reply to it.
func (x *executor) answer(ctx context.Context, task jetstream.Msg, reply envelope, body []byte) error {
	if err := x.send(ctx, topicResults, reply, body); err != nil {
		return err
	}
	return task.Ack()
}

// keepInProgress extends a task's deadline until the returned function is called.
func (x *executor) keepInProgress(ctx context.Context, msg jetstream.Msg) (stop func()) {
	ctx, stop = context.WithCancel(ctx)
	go func() {
		for pause(ctx, x.deadline/4) && msg.InProgress() == nil {
		}
	}()
	return stop
}
