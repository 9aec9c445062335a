// Package cli is the command line of maxcut: flags, output and exit statuses.
//
// Each command has a file of its own. It prints through the streams of its
// cobra.Command and obeys that command's context, so tests run it in process.
package cli

import (
	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
)

// NewRoot returns the maxcut command with all its subcommands.
func NewRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "maxcut",
		Short: "Solve Max-cut, QUBO and Ising problems exactly",
		Long: `maxcut finds a maximum cut, or the optimum of a QUBO or Ising model, and proves it.

Results go to standard output; progress, warnings and errors to standard error.
The exit status is 0 with a result (also at a limit), 2 for bad usage or input,
1 for any other failure, 130 after Ctrl-C, 143 after SIGTERM and 129 after SIGHUP.`,
		Version: Version(),
	}
	root.AddCommand(NewSolveCommand(bnb.SolveProblem), newBoundCommand(), newBatchCommand())
	root.AddCommand(newSDPCommand())
	root.AddCommand(newVerifyCommand())
	root.AddCommand(newGenCommand())
	root.AddCommand(newConvertCommand())
	return root
}
