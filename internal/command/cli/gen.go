package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
)

type genCommand struct {
	options graphio.GenerateOptions
	format  graphio.Format
}

func newGenCommand() *cobra.Command {
	g := &genCommand{format: graphio.FormatRudy}
	cmd := &cobra.Command{
		Use:   "gen FAMILY --vertices N",
		Short: "Write a random instance",
		Long: `gen writes a random graph to standard output. The same flags give the same graph.

FAMILY     Edges                                              Default weights
random     a share of all pairs, set by --density             1
pm1        the same                                           -1 or +1
weighted   the same                                           integers from -10 to 10
complete   all pairs                                          integers from 1 to 10
torus2d    a square grid that wraps around; N = 9, 16, ...    gaussian
torus3d    a cubic grid that wraps around; N = 27, 64, ...    gaussian
chain      all pairs on a ring, scaled by distance^-sigma     gaussian
tree       a tree with a few short cycles and dense clusters  integers from -10 to 10

All weights are whole and none is 0. Gaussian ones have a deviation of 100,000.`,
		Example: `  maxcut gen random --vertices 100 --seed 7 > graph.mc
  maxcut gen torus3d --vertices 125 --weights pm1 | maxcut solve -`,
		Args:      cobra.ExactArgs(1),
		ValidArgs: []string{"random", "pm1", "weighted", "complete", "torus2d", "torus3d", "chain", "tree"},
		RunE:      g.run,
	}
	flags, o := cmd.Flags(), &g.options
	flags.IntVar(&o.Vertices, "vertices", 0, "number of vertices (required)")
	flags.Uint64Var(&o.Seed, "seed", 1, "seed of the random numbers")
	flags.Float64Var(&o.Density, "density", 0, "share of all pairs that are edges (default 0.5)")
	flags.Float64Var(&o.Sigma, "sigma", 0, "exponent with which the weights of a chain decay (default 2.5)")
	flags.IntVar(&o.MinWeight, "min-weight", 0, "least integer weight")
	flags.IntVar(&o.MaxWeight, "max-weight", 0, "greatest integer weight")
	wordVar(cmd, &o.Weights, "weights", "how to draw the weights",
		graphio.WeightsUnit, graphio.WeightsPlusMinus, graphio.WeightsInteger, graphio.WeightsGaussian)
	wordVar(cmd, &g.format, "to", "`FORMAT` to write, as for convert", graphio.Formats()...)
	return cmd
}

func (g *genCommand) run(cmd *cobra.Command, args []string) error {
	if err := g.checkFlags(cmd); err != nil {
		return UsageError(err)
	}
	g.options.Family = graphio.Family(strings.ToLower(args[0]))
	graph, err := graphio.Generate(g.options)
	if err != nil {
		return UsageError(err)
	}
	warnings, err := graphio.Write(contextWriter{cmd, cmd.OutOrStdout()}, graph.Problem(), graphio.WriteOptions{Format: g.format})
	switch {
	case errors.Is(err, errors.ErrUnsupported): // the format cannot hold this graph
		return UsageError(err)
	case err != nil:
		return outputError(fmt.Errorf("the instance is incomplete: %w", err))
	}
	for _, warning := range warnings {
		warn(cmd, "%s", warning)
	}
	return nil
}

// checkFlags refuses the zeros that Generate would take for defaults.
func (g *genCommand) checkFlags(cmd *cobra.Command) error {
	given, o := cmd.Flags().Changed, g.options
	switch {
	case !given("vertices"):
		return errors.New("--vertices is required")
	case given("density") && o.Density == 0:
		return errors.New("--density must be above 0")
	case given("sigma") && o.Sigma == 0:
		return errors.New("--sigma must be above 0")
	case given("min-weight") != given("max-weight"):
		return errors.New("--min-weight and --max-weight go together")
	case given("min-weight") && o.MinWeight == 0 && o.MaxWeight == 0:
		return errors.New("--min-weight and --max-weight must allow a weight other than 0")
	}
	return nil
}
