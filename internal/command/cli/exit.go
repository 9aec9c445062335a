package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/support/memory"
)

// Exit statuses. After a signal the status is 128 plus the signal's number.
const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

// An exitError is an error that has an exit status of its own.
type exitError struct {
	error
	status int
}

func (e exitError) Unwrap() error { return e.error }

func withStatus(err error, status int) error {
	if err == nil {
		return nil
	}
	return exitError{err, status}
}

// UsageError marks err as bad usage or input, which exits with status 2. Any
// other error exits with 1. It returns nil for nil.
func UsageError(err error) error { return withStatus(err, exitUsage) }

// outputError marks a result that was not delivered. It exits with status 1
// even after a signal, whose own status tells a script that the results are there.
func outputError(err error) error { return withStatus(err, exitFailure) }

// Main runs root on the process's arguments and returns the exit status. The
// first SIGINT, SIGTERM or SIGHUP cancels the command's context and any read of
// standard input; a later SIGINT or SIGTERM ends the process.
func Main(root *cobra.Command) int {
	ctx, stop := watchSignals()
	defer stop()
	// The collector lets the heap double unless it knows of a limit, such as GOMEMLIMIT.
	if bytes, _ := memory.Available(); debug.SetMemoryLimit(-1) == math.MaxInt64 && bytes < math.MaxInt64 {
		debug.SetMemoryLimit(bytes / 10 * 9)
	}
	root.SetIn(&cancellableReader{ctx: ctx, source: os.Stdin})
	return execute(ctx, root)
}

// execute runs root, prints its error and returns the exit status.
func execute(ctx context.Context, root *cobra.Command) int {
	root.SilenceErrors, root.SilenceUsage = true, true
	started := false
	onStart(root, func() { started = true })
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		// Cobra's own complaints, about commands, flags and arguments, have no type.
		err = UsageError(fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath()))
	}

	signal, signalled := errors.AsType[signalError](context.Cause(ctx))
	if signalled && errors.Is(err, context.Canceled) {
		err = signal
	}
	if isClosedOutput(err) {
		return signalError{syscall.SIGPIPE}.status() // in silence, as other programs do before "| head"
	}
	if err != nil {
		fmt.Fprintf(root.ErrOrStderr(), "%s: %s\n", root.Name(), report.Message(err.Error()))
	}
	marked, isMarked := errors.AsType[exitError](err)
	switch {
	case isMarked && (!signalled || marked.status == exitFailure):
		return marked.status
	case signalled:
		return signal.status()
	case err != nil:
		return exitFailure
	}
	return exitOK
}

// isClosedOutput reports whether err says no more than that the reader of
// standard output has gone.
func isClosedOutput(err error) bool {
	switch e := err.(type) { //nolint:errorlint // every branch of the tree counts
	case *fs.PathError:
		return e.Path == os.Stdout.Name() && errors.Is(e, syscall.EPIPE)
	case interface{ Unwrap() []error }:
		return !slices.ContainsFunc(e.Unwrap(), func(err error) bool { return !isClosedOutput(err) })
	}
	return err != nil && isClosedOutput(errors.Unwrap(err))
}

// onStart calls f before the body of cmd or of any command below it.
func onStart(cmd *cobra.Command, f func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			f()
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		onStart(child, f)
	}
}
