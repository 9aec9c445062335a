// Maxcut finds a maximum cut, or the optimum of a QUBO or Ising model, and
// proves it. Run "maxcut --help" for its commands.
package main

import (
	"os"

	"github.com/maxcut/maxcut/internal/command/cli"
)

func main() {
	os.Exit(cli.Main(cli.NewRoot()))
}
