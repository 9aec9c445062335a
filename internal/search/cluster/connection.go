package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// requestTimeout is generous: a machine with every core busy answers late.
	requestTimeout = 30 * time.Second
	// clusterTimeout replaces it on a NATS cluster, which drops requests while it elects a leader.
	clusterTimeout = 5 * time.Second
	redialEvery    = 100 * time.Millisecond
)

var errDisconnected = errors.New("lost the connection to the server")

// A fatalError is one that trying again will not cure.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

func fatalf(format string, args ...any) error { return fatalError{fmt.Errorf(format, args...)} }

func isFatal(err error) bool {
	_, fatal := errors.AsType[fatalError](err)
	return fatal || errors.Is(err, ErrUsage)
}

// checkURLs checks a comma-separated list of servers. Once it has, the list is
// safe to print.
func checkURLs(list string) error {
	if strings.Contains(list, "@") {
		return usagef("--nats must not hold a token or password, which other users could read: set %s, or %s and %s",
			TokenVariable, UserVariable, PasswordVariable)
	}
	for address := range strings.SplitSeq(list, ",") {
		full := strings.TrimSpace(address)
		if !strings.Contains(full, "://") {
			full = "nats://" + full
		}
		u, err := url.Parse(full)
		if err != nil || u.Hostname() == "" || !knownScheme[u.Scheme] {
			return usagef("%q is not the address of a NATS server, such as nats://HOST:4222", address)
		}
	}
	return nil
}

var knownScheme = map[string]bool{"nats": true, "tls": true, "ws": true, "wss": true}

// A connection to a server never reconnects by itself, because what was
// known of the server's streams may be false of the server that answers next.
type connection struct {
	conn *nats.Conn
	js   jetstream.JetStream
	life context.Context // ends with the connection, and its cause says why
}

func (l *connection) clustered() bool { return l.conn.ConnectedClusterName() != "" }

// timeout is how long to wait for the server's answer.
func (l *connection) timeout() time.Duration {
	if l.clustered() {
		return clusterTimeout
	}
	return requestTimeout
}

// throughElection repeats a request for as long as a NATS cluster may need to
// elect a leader that answers it.
func (l *connection) throughElection(ctx context.Context, request func() error) error {
	for start := time.Now(); ; {
		err := request()
		unanswered := errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrNoResponders) ||
			errors.Is(err, jetstream.ErrNoStreamResponse) || hasCode(err, codeUnavailable)
		if !unanswered || !l.clustered() || time.Since(start) > requestTimeout || !pause(ctx, redialEvery) {
			return err
		}
	}
}

// startReading calls start, which creates a consumer that lives as long as the
// context it is given. A NATS cluster may place that on a server that is down,
// and then never answers, so each attempt gets the time of one request.
func startReading[T any](ctx context.Context, l *connection, start func(context.Context) (T, error)) (reader T, err error) {
	err = l.throughElection(ctx, func() (err error) {
		attempt, cancel := context.WithCancel(ctx)
		timer := time.AfterFunc(l.timeout(), cancel)
		reader, err = start(attempt)
		if !timer.Stop() {
			return context.DeadlineExceeded
		}
		return err
	})
	return reader, err
}

// bind returns a context that also ends when the connection does.
func (l *connection) bind(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(l.life, func() { cancel(context.Cause(l.life)) })
	return ctx, func(cause error) { stop(); cancel(cause) }
}

// A dialer makes connections to one server or cluster of servers.
type dialer struct {
	url     string
	options []nats.Option
	reached bool // some connection has worked, so the settings are right
}

// dial tries once to connect.
func (d *dialer) dial(ctx context.Context) (*connection, error) {
	life, end := context.WithCancelCause(context.Background())
	conn, err := connectUntil(ctx, d.url, append([]nats.Option{
		nats.Name("maxcut-cluster"),
		nats.NoReconnect(),
		nats.Timeout(5 * time.Second),
		nats.PingInterval(15 * time.Second),
		nats.ClosedHandler(func(*nats.Conn) { end(errDisconnected) }),
		nats.ErrorHandler(func(conn *nats.Conn, _ *nats.Subscription, err error) {
			// The server drops a forbidden request, which would otherwise look like a timeout.
			if errors.Is(err, nats.ErrPermissionViolation) {
				end(fatalError{err})
				conn.Close()
			}
		}),
	}, d.options...))
	if err != nil {
		end(err)
		return nil, d.explain(err)
	}
	if limit := conn.MaxPayload(); limit < minPayload {
		conn.Close()
		return nil, fatalf("%s limits messages to %d bytes: set its max_payload to %d or more", d.url, limit, minPayload)
	}
	if version := conn.ConnectedServerVersion(); tooOld(version) {
		conn.Close()
		return nil, fatalf("%s is nats-server %s: version 2.9 or later is needed", d.url, version)
	}
	l := &connection{conn: conn, life: life}
	l.js, err = jetstream.New(conn, jetstream.WithDefaultTimeout(l.timeout()))
	if err == nil {
		ctx, cancel := l.bind(ctx)
		_, err = l.js.AccountInfo(ctx)
		err = causeOr(ctx, err)
		cancel(nil)
	}
	if err != nil {
		conn.Close()
		return nil, d.explain(err)
	}
	d.reached = true
	return l, nil
}

// connectUntil is nats.Connect, which takes no context, but returns when ctx ends.
func connectUntil(ctx context.Context, url string, options []nats.Option) (*nats.Conn, error) {
	var conn *nats.Conn
	done := make(chan error)
	go func() {
		var err error
		conn, err = nats.Connect(url, options...)
		select {
		case done <- err:
		case <-ctx.Done():
			conn.Close() // does nothing if nil
		}
	}()
	select {
	case err := <-done:
		return conn, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// tooOld reports whether a server's version is known to be below 2.9.
func tooOld(version string) bool {
	var major, minor int
	_, err := fmt.Sscanf(version, "%d.%d", &major, &minor)
	return err == nil && (major < 2 || major == 2 && minor < 9)
}

// explain tells a refusal, which is fatal, from a server that may yet come up.
func (d *dialer) explain(err error) error {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	// A server that is shutting down can break a handshake or be without JetStream.
	first := !d.reached
	switch {
	case errors.Is(err, nats.ErrAuthorization), errors.Is(err, nats.ErrAuthExpired), errors.Is(err, nats.ErrAuthRevoked):
		return fatalf("%s refused the token or credentials, or got none (see %s and --token-file): %w", d.url, TokenVariable, err)
	case untrusted, errors.Is(err, nats.ErrSecureConnWanted),
		first && (errors.Is(err, nats.ErrTLS) || strings.Contains(err.Error(), "remote error: tls:")):
		return fatalf("no TLS connection to %s (see --tls-ca and --tls-cert): %w", d.url, err)
	case first && (errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)):
		return fatalf("%s does not offer JetStream (start it with -js): %w", d.url, err)
	}
	return fmt.Errorf("cannot reach %s: %w", d.url, err)
}

// await dials until it connects, is refused, or ctx ends. It returns the last
// error of dialling.
func (d *dialer) await(ctx context.Context) (*connection, error) {
	var last error
	for {
		l, err := d.dial(ctx)
		if err == nil || isFatal(err) {
			return l, err
		}
		if last == nil || ctx.Err() == nil {
			last = err
		}
		if !pause(ctx, redialEvery) {
			return nil, last
		}
	}
}

// pause waits for d, and reports whether ctx outlasted it.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// causeOr returns why ctx ended if that is what made a call fail with err.
func causeOr(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil && !isFatal(err) {
		return context.Cause(ctx)
	}
	return err
}
