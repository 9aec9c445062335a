package cli

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/maxcut/maxcut/internal/support/poll"
)

// signalEcho is how long after the first signal another counts as the same
// one: timeout(1) and batch schedulers signal both the process and its group.
const signalEcho = 250 * time.Millisecond

// A signalError is the cause of a context that a signal cancelled.
type signalError struct{ signal os.Signal }

func (e signalError) Error() string { return "interrupted" }
func (e signalError) Unwrap() error { return context.Canceled }

func (e signalError) status() int {
	number, _ := e.signal.(syscall.Signal)
	return 128 + int(number)
}

// watchSignals returns a context that the first SIGINT, SIGTERM or SIGHUP cancels.
// A later SIGINT or SIGTERM ends the process. SIGHUP never does, because a
// terminal that closes does not ask for the results to be dropped.
func watchSignals() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals, pipes := make(chan os.Signal, 3), make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// A write to a closed standard stream now fails instead of ending the process.
	signal.Notify(pipes, syscall.SIGPIPE)
	go func() {
		var first time.Time
		for s := range signals {
			if first.IsZero() {
				first = time.Now()
				cancel(signalError{s})
			} else if s != syscall.SIGHUP && time.Since(first) > signalEcho {
				os.Exit(signalError{s}.status())
			}
		}
	}()
	return ctx, func() {
		signal.Stop(pipes)
		signal.Stop(signals)
		close(signals)
		cancel(nil)
	}
}

// A cancellableReader stops waiting for its source when its context ends.
type cancellableReader struct {
	ctx    context.Context
	source io.Reader
	buffer []byte // an abandoned read must not write to the caller's memory
}

func (r *cancellableReader) Read(p []byte) (int, error) {
	if len(r.buffer) < len(p) {
		r.buffer = make([]byte, len(p))
	}
	buffer := r.buffer[:len(p)]
	n, err := poll.Await(r.ctx, func() (int, error) { return r.source.Read(buffer) })
	return copy(p, buffer[:n]), err
}
