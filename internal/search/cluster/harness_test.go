package cluster

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	anyPort = "127.0.0.1:0"
	// patience is how long to wait for what must happen. Only a failure takes that long.
	patience = 2 * time.Minute
)

func TestMain(m *testing.M) {
	// The tests mostly wait, so more of them can run than there are cores.
	_ = flag.Set("test.parallel", "16") // the command line is parsed later, and wins
	m.Run()
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func await[T any](t testing.TB, what string, c <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-c:
	case <-time.After(patience):
		t.Fatalf("gave up waiting for %s", what)
	}
	return value
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

// existingServer starts a server such as a user would name with --nats, and returns its URL.
func existingServer(t *testing.T, adjust func(*server.Options)) string {
	options := &server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(),
		NoSigs: true, NoLog: true, AuthTimeout: patience.Seconds(),
	}
	if adjust != nil {
		adjust(options)
	}
	s := must(server.NewServer(options))(t)
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	if !s.ReadyForConnections(patience) {
		t.Fatal("the server did not start")
	}
	return s.ClientURL()
}

func connect(t *testing.T, url string) jetstream.JetStream {
	conn := must(nats.Connect(url, nats.NoReconnect(), nats.Timeout(patience)))(t)
	t.Cleanup(conn.Close)
	return must(jetstream.New(conn, jetstream.WithDefaultTimeout(patience)))(t)
}

// awaitListener waits until a worker listens for the default job's events.
func awaitListener(t *testing.T, js jetstream.JetStream) {
	eventually(t, "the worker listens", func() bool {
		_, err := js.Conn().Request(jobName(DefaultJob).events(), []byte(eventOpen), 20*time.Millisecond)
		return errors.Is(err, nats.ErrTimeout)
	})
}

// streams returns the state of each stream on the server.
func streams(t *testing.T, js jetstream.JetStream) map[string]jetstream.StreamState {
	states := map[string]jetstream.StreamState{}
	list := js.ListStreams(t.Context())
	for info := range list.Info() {
		states[info.Config.Name] = info.State
	}
	return must(states, list.Err())(t)
}

// A testJob is a coordinator that serves a model.
type testJob struct {
	*Coordinator
	t      testing.TB
	source *modelSource
	served chan error
	stop   context.CancelFunc
	close  func() error

	mu       sync.Mutex
	warnings strings.Builder
}

func startJob(t testing.TB, config Config, source *modelSource) *testJob {
	j := &testJob{t: t, source: source, served: make(chan error, 1)}
	if config.URL == "" {
		config.Listen = anyPort
	}
	config.Warn = func(err error) {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.warnings.WriteString(err.Error() + "\n")
	}
	j.Coordinator = must(Open(t.Context(), config))(t)
	var serving sync.WaitGroup
	ctx, stop := context.WithCancel(t.Context())
	serving.Go(func() { j.served <- j.Serve(ctx, source) })
	j.stop = func() { stop(); serving.Wait() }
	j.close = sync.OnceValue(func() error { j.stop(); return j.Close(nil) })
	t.Cleanup(func() { _ = j.close() })
	return j
}

func (j *testJob) warned(text string) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Contains(j.warnings.String(), text)
}

// A testWorker is a call of Work.
type testWorker struct {
	ended   chan error
	working chan struct{} // closed once it has joined a run
	cancel  context.CancelFunc
}

// addWorker starts a worker, by default with one core.
func (j *testJob) addWorker(config WorkerConfig, during func(modelTask) ([]byte, error)) *testWorker {
	config.URL, config.Job, config.Cores = j.URL(), j.config.Job, cmp.Or(config.Cores, 1)
	return startWorker(j.t, config, during)
}

func startWorker(t testing.TB, config WorkerConfig, during func(modelTask) ([]byte, error)) *testWorker {
	ctx, cancel := context.WithCancel(t.Context())
	w := &testWorker{make(chan error, 1), make(chan struct{}), cancel}
	joined := sync.OnceFunc(func() { close(w.working) })
	config.Note = func(text string) {
		if strings.HasPrefix(text, "working") {
			joined()
		}
	}
	if config.NewSearcher == nil {
		config.NewSearcher = func(job []byte) (Searcher, error) { return &modelSearcher{job: job, during: during}, nil }
	}
	var running sync.WaitGroup
	running.Go(func() { w.ended <- Work(ctx, config) })
	t.Cleanup(running.Wait)
	return w
}

// stop interrupts the worker, as a signal would, and waits for it.
func (w *testWorker) stop(t *testing.T) {
	t.Helper()
	w.cancel()
	if err := await(t, "the worker to exit", w.ended); !errors.Is(err, context.Canceled) {
		t.Errorf("the worker ended with %v", err)
	}
}

func (j *testJob) awaitEnd() {
	j.t.Helper()
	select {
	case <-j.source.finished:
	case err := <-j.served:
		j.t.Fatalf("the coordinator gave up: %v", err)
	case <-time.After(patience):
		j.t.Fatalf("the job did not finish; unit %d is missing", j.source.firstFault())
	}
}

// finish checks that every unit is done once, and that the workers then exit.
func (j *testJob) finish(workers ...*testWorker) {
	j.t.Helper()
	j.awaitEnd()
	for _, w := range workers {
		await(j.t, "a worker to join", w.working)
	}
	err := errors.Join(j.close(), <-j.served)
	for _, w := range workers {
		err = errors.Join(err, await(j.t, "a worker to exit", w.ended))
	}
	if err != nil {
		j.t.Error(err)
	}
	if unit := j.source.firstFault(); unit >= 0 {
		j.t.Errorf("unit %d was done %d times", unit, j.source.done[unit])
	}
}
