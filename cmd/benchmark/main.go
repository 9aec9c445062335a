// Benchmark measures maxcut and checks its answers.
//
//	benchmark PATH... [flags] [-- SOLVE FLAGS]
//
// runs "maxcut solve" as a process on each instance in the files, folders or
// glob patterns. It recomputes each cut's weight from the file and holds value
// and bound against a table of optima, exiting with 1 if either is wrong. It
// prints a row for each instance and geometric means for each family, with
// wall time, nodes and peak memory. Other solvers (--against) and the writing
// and checking of certificates (--certificates) are timed in the same run.
//
//	benchmark kill PATH...
//
// kills searches at random moments, resumes them and verifies their proofs.
//
//	benchmark oracle
//
// times warm calls of the bounding oracle against cold ones.
//
//	benchmark table1
//
// compares the interior and interior-exterior methods on semidefinite programs.
//
// Each has its details under --help.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
)

func main() {
	os.Exit(cli.Main(newRoot()))
}

func newRoot() *cobra.Command {
	var s suite
	root := &cobra.Command{
		Use:   "benchmark PATH... [flags] [-- SOLVE FLAGS]",
		Short: "Measure maxcut and check its answers",
		Long: `Run "maxcut solve" on each instance in the files, folders or glob patterns, with
the flags after "--". The exit status is 1 if maxcut fails, a cut does not weigh
what it is said to, a value is wrong or a bound is invalid.

The table of optima is tab-separated, with the columns file (relative to the
table), sense (min or max), value and status (optimal or best-known). Of a folder
that the table covers, only the files with such a row are run.

Times are wall times of whole processes. Memory is the peak resident size of the
largest process; on Linux it never reads less than this program's own, some 15 MB.

In a command for --against, {} stands for the instance. If the last line it prints
is a number, or JSON with a "value", that must be the known optimum. Where it
fails, the instance is left out of its mean and ratio; where it is stopped, it
counts with the time limit. Run it once beforehand if its first run builds anything.`,
		Example: `  benchmark instances/rudy -- --workers 1
  benchmark 'instances/rudy/*_100.*' --repeat 3 --time-limit 10m --against 'peer=./peer {}'
  benchmark instances/rudy --certificates`,
		Args: cobra.ArbitraryArgs,
		RunE: s.run,
	}
	root.CompletionOptions.DisableDefaultCmd = true
	s.register(root)
	root.AddCommand(newKillCommand(), newOracleCommand(), newTable1Command())
	return root
}
