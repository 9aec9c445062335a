package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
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
// first SIGINT or SIGTERM cancels the command's context and any read of
// standard input; a second one ends the process.
func Main(root *cobra.Command) int {
	ctx, stop := watchSignals()
	defer stop()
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
	if err != nil {
		fmt.Fprintf(root.ErrOrStderr(), "%s: %v\n", root.Name(), err)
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
