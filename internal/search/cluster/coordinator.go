package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// DefaultDeadline is what a zero Config.Deadline stands for.
const DefaultDeadline = 10 * time.Second

const (
	minDeadline = 100 * time.Millisecond
	// firstDialTimeout is how long an existing server may take to come up.
	firstDialTimeout = 10 * time.Second
	// maxFailedRuns is how many runs in a row may fail on a server that stays connected.
	maxFailedRuns = 8
	// maxWarnings is how many different warnings warnOnce passes on.
	maxWarnings = 20
)

// Config configures a Coordinator.
type Config struct {
	URL    string // an existing server; empty for an embedded one
	Listen string // the embedded server's HOST:PORT; empty for DefaultListen
	Job    string // empty for DefaultJob
	Access Access
	// Deadline is how long a worker may be silent before its tasks go to another.
	Deadline time.Duration
	// LocalWorkers is how many workers the search has of its own. If it has any,
	// tasks that no remote worker takes go back to them.
	LocalWorkers int
	Warn         func(error) // may be nil; may be called from several goroutines

	grace time.Duration // replaces stopGrace in tests
}

// Check refuses a configuration that is malformed or would expose an unguarded
// server. It touches no network.
func (c Config) Check() error {
	if _, err := parseJobName(c.Job); err != nil {
		return err
	}
	switch {
	case c.Deadline != 0 && c.Deadline < minDeadline:
		return usagef("--task-deadline must be at least %v", minDeadline)
	case c.URL != "" && c.Listen != "":
		return usagef("--listen starts a server and --nats uses an existing one: give one or the other")
	case c.URL != "":
		return checkURLs(c.URL)
	}
	_, err := checkListen(c.Listen, c.Access)
	return err
}

// A Source is the search as the coordinator sees it: a *remote.Coordinator.
type Source interface {
	cutHolder
	LimitTasks(maxBytes int)
	Job() []byte
	Lease(ctx context.Context, slice time.Duration) (id uint64, task []byte, err error)
	Complete(id uint64, result []byte) error
	Release(id uint64)
	Open() int
}

// A Coordinator holds a job's name on a server and lends that server's workers
// to one search.
type Coordinator struct {
	config     Config
	job        jobName
	subject    string          // where it answers that it is alive
	server     *embeddedServer // nil with an existing server
	dialer     dialer
	connection *connection
	opened     time.Time
	ran        bool
	removed    bool        // the job is off the server
	replicated runName     // a run whose streams outlast the loss of a server; zero if none
	claimedOn  *connection // the name is this coordinator's while that lasts
	meter      meter

	mu       sync.Mutex
	warnings []string // that warnOnce has given
}

// Open starts or finds the server and claims the job's name. It fails if a live
// coordinator holds the name, and takes over from a dead one.
func Open(ctx context.Context, config Config) (*Coordinator, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	job, err := parseJobName(config.Job)
	if err != nil {
		return nil, err
	}
	config.Deadline = cmp.Or(config.Deadline, DefaultDeadline)
	if config.Warn == nil {
		config.Warn = func(error) {}
	}
	c := &Coordinator{config: config, job: job, subject: runName{job, newID()}.subject("alive")}
	if err := c.findServer(); err != nil {
		return nil, err
	}
	dialling, cancel := context.WithTimeout(ctx, firstDialTimeout)
	defer cancel()
	err = c.connect(dialling)
	if err == nil {
		_, err = c.claim(ctx, "")
	}
	// A full store is for Serve to cure or report, so that it costs no local result.
	if err != nil && !isFull(err) {
		return nil, errors.Join(causeOr(ctx, err), c.disconnect())
	}
	c.opened = time.Now()
	return c, nil
}

// findServer sets the dialer, starting the embedded server if there is no other.
func (c *Coordinator) findServer() error {
	access := c.config.Access
	if c.config.URL != "" {
		c.dialer = dialer{url: c.config.URL, options: access.clientOptions()}
		return nil
	}
	address, err := checkListen(c.config.Listen, access)
	if err != nil {
		return err
	}
	if !address.loopback && access.certificates == nil {
		c.config.Warn(errors.New("without --tls-cert and --tls-key, the token and the problem cross the network unencrypted"))
	}
	c.server, err = startServer(address, access)
	if err != nil {
		return err
	}
	c.dialer = dialer{
		url:     "nats://" + c.server.Addr().String(),
		options: append(access.login(), nats.InProcessServer(c.server)),
	}
	return nil
}

// URL returns the address of the server. It holds no secret.
func (c *Coordinator) URL() string {
	if c.server != nil {
		return c.server.ClientURL()
	}
	return c.config.URL
}

// Traffic returns what has gone to the workers and come back so far.
func (c *Coordinator) Traffic() Traffic { return c.meter.read() }

// connect waits for a connection, unless there is one that works.
func (c *Coordinator) connect(ctx context.Context) error {
	if c.connection != nil && !c.connection.conn.IsClosed() {
		return nil
	}
	l, err := c.dialer.await(ctx)
	if err != nil {
		return err
	}
	c.connection = l
	_, err = l.conn.Subscribe(c.subject, func(msg *nats.Msg) {
		_ = msg.Respond(nil) // silence also counts as life
	})
	return err
}

func (c *Coordinator) disconnect() error {
	if c.connection != nil {
		c.connection.conn.Close()
	}
	if c.server != nil {
		return c.server.stop()
	}
	return nil
}

// Serve lends the workers to the search until ctx ends, and then gives them a
// moment to return what they have. It waits out a server that is away, while the
// search's own workers go on. If it fails, it dismisses the workers and removes
// the job from the server, since the search may go on for long without them.
func (c *Coordinator) Serve(ctx context.Context, s Source) error {
	c.ran = true
	s.LimitTasks(maxBody)
	for failures := 0; ; {
		completed := c.Traffic().Tasks
		err := c.connect(ctx)
		if err == nil {
			err = c.runOnce(ctx, s)
		}
		if ctx.Err() != nil {
			return nil
		}
		away := c.connection.conn.IsClosed() || hasCode(err, codeUnavailable)
		failures++
		if away || c.Traffic().Tasks > completed {
			failures = 0
		}
		if isFull(err) {
			c.replicated = runName{} // replacing its streams makes room
			err = fmt.Errorf("the JetStream store is full: %w", err)
		}
		if isFatal(err) || failures == maxFailedRuns {
			_ = c.cleanUp(ctx, true) // Close tries again, and reports
			return err
		}
		if failures <= 1 {
			c.config.Warn(fmt.Errorf("%w; the tasks that were out will be sent again", err))
		}
		pause(ctx, min(redialEvery, c.config.Deadline/100)<<failures)
	}
}

// announce tells the workers that are connected now.
func (c *Coordinator) announce(event string) {
	_ = c.connection.conn.Publish(c.job.events(), []byte(event)) // fails only when nobody could hear it
}

// warnOnce warns of what every stream or every worker might say again.
func (c *Coordinator) warnOnce(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if text := err.Error(); len(c.warnings) < maxWarnings && !slices.Contains(c.warnings, text) {
		c.warnings = append(c.warnings, text)
		c.config.Warn(err)
	}
}
