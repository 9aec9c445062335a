// Benchmark measures maxcut and checks its answers.
package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/cli"
)

func main() {
	os.Exit(cli.Main(newRoot()))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{Use: "benchmark", Short: "Measure maxcut and check its answers"}
	return root
}
