package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// lookEvery is how often a waiting worker looks for a job that it missed the announcement of.
const lookEvery = time.Second

var errDone = errors.New("the job is done")

// WorkerConfig configures Work.
type WorkerConfig struct {
	URL    string
	Job    string // empty for DefaultJob
	Access Access
	Cores  int // tasks at a time; 0 for every core
	// NewSearcher builds a Searcher from what Source.Job returned.
	NewSearcher func(job []byte) (Searcher, error)
	// Wait is how long to be without a server or a coordinator before giving
	// up; 0 for no limit.
	Wait time.Duration
	// Note is told what the worker is doing, and Warn of tasks that failed.
	// Either may be nil, and may be called from several goroutines.
	Note func(string)
	Warn func(error)
}

// A Searcher searches subtrees: a *remote.Worker.
type Searcher interface {
	cutHolder
	Run(ctx context.Context, task []byte, stop <-chan struct{}, maxBytes int) (result []byte, err error)
}

// A worker is the state of Work that outlives a connection.
type worker struct {
	config   WorkerConfig
	job      jobName
	lastSeen time.Time // of the coordinator, or the start
	lastNote string
}

// Work serves one job, through any restarts of its server and coordinator, and
// returns nil when it is done. If ctx ends first, Work hands back the nodes it
// holds and returns ctx's error.
func Work(ctx context.Context, config WorkerConfig) error {
	w, err := newWorker(config)
	if err != nil {
		return err
	}
	d := dialer{url: config.URL, options: config.Access.clientOptions()}
	for {
		l, err := d.dial(ctx)
		if err == nil {
			err = w.serveConnection(ctx, l)
			l.conn.Close()
		}
		switch {
		case errors.Is(err, errDone):
			w.note(errDone.Error())
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case isFatal(err):
			return err
		}
		if err := w.keepWaiting(err); err != nil {
			return err
		}
		pause(ctx, redialEvery)
	}
}

func newWorker(config WorkerConfig) (*worker, error) {
	if err := checkURLs(config.URL); err != nil {
		return nil, err
	}
	if config.Cores < 0 {
		return nil, usagef("the number of workers is negative: %d", config.Cores)
	}
	config.Cores = cmp.Or(config.Cores, runtime.GOMAXPROCS(0))
	if config.Warn == nil {
		config.Warn = func(error) {}
	}
	job, err := parseJobName(config.Job)
	return &worker{config: config, job: job, lastSeen: time.Now()}, err
}

// note reports a change in what the worker is doing.
func (w *worker) note(text string) {
	if text != w.lastNote && w.config.Note != nil {
		w.config.Note(text)
	}
	w.lastNote = text
}

// keepWaiting notes why there is no work, and fails once that has lasted too long.
func (w *worker) keepWaiting(why error) error {
	if w.config.Wait > 0 && time.Since(w.lastSeen) > w.config.Wait {
		return fatalf("gave up after waiting %v (see --wait): %w", w.config.Wait, why)
	}
	w.note("waiting: " + why.Error())
	return nil
}

// serveConnection serves the job's runs over one connection. It returns errDone if the
// job ends, even when the connection is lost straight afterwards.
func (w *worker) serveConnection(ctx context.Context, l *connection) error {
	// A channel, unlike a callback, still holds its messages after the connection closes.
	events := make(chan *nats.Msg, 1024)
	if _, err := l.conn.ChanSubscribe(w.job.events(), events); err != nil {
		return err
	}
	// The session outlives ctx, so that nodes can be handed back.
	session, end := l.bind(context.WithoutCancel(ctx))
	defer end(nil)
	opened, stop, done := make(chan struct{}, 1), make(chan struct{}), make(chan bool)
	go func() {
		heard := listen(events, opened, stop)
		end(errDone)
		done <- heard
	}()
	err := causeOr(session, w.serveRuns(ctx, session, l, opened))
	close(stop)
	if <-done {
		return errDone
	}
	return err
}

// listen signals on opened whenever a run opens. It returns true when the job is
// done, and false if stop closes with no such event left to read.
func listen(events <-chan *nats.Msg, opened chan<- struct{}, stop <-chan struct{}) bool {
	for {
		select {
		case msg := <-events:
			if string(msg.Data) == eventDone {
				return true
			}
			select {
			case opened <- struct{}{}:
			default:
			}
		case <-stop:
			if len(events) == 0 {
				return false
			}
		}
	}
}

// serveRuns joins one run after another until either context ends or an error is fatal.
func (w *worker) serveRuns(ctx, session context.Context, l *connection, opened <-chan struct{}) error {
	looking, cancel := either(ctx, session)
	defer cancel()
	for {
		found, err := w.findRun(looking, l)
		if err == nil {
			err = w.serve(ctx, session, l, found)
		}
		if looking.Err() != nil || l.conn.IsClosed() || isFatal(err) || errors.Is(err, errDone) {
			return err
		}
		if err := w.keepWaiting(err); err != nil {
			return err
		}
		select {
		case <-opened:
		case <-time.After(lookEvery):
		case <-looking.Done():
			return looking.Err()
		}
	}
}

// either returns a context that ends when a or b does.
func either(a, b context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(b)
	stop := context.AfterFunc(a, cancel)
	return ctx, func() { stop(); cancel() }
}

// A liveJob is a job whose coordinator is connected.
type liveJob struct {
	record
	bucket jetstream.KeyValue
}

// findRun returns the job if it has an open run, and otherwise why not.
func (w *worker) findRun(ctx context.Context, l *connection) (liveJob, error) {
	absent := fmt.Errorf("no coordinator is running job %q (see --job)", w.job)
	bucket, err := l.js.KeyValue(ctx, w.job.bucket())
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		return liveJob{}, absent
	}
	if err != nil {
		return liveJob{}, err
	}
	r, _, err := readRecord(ctx, bucket)
	if err != nil {
		return liveJob{}, err
	}
	if alive, err := r.alive(ctx, l.conn); !alive {
		return liveJob{}, cmp.Or(err, absent)
	}
	w.lastSeen = time.Now()
	switch {
	case r.Protocol != protocolVersion:
		return liveJob{}, fatalf("job %q speaks protocol version %d and this worker version %d: "+
			"run the same release of maxcut-cluster everywhere", w.job, r.Protocol, protocolVersion)
	case r.Run == "":
		return liveJob{}, fmt.Errorf("job %q has no tasks yet", w.job)
	}
	return liveJob{r, bucket}, nil
}
