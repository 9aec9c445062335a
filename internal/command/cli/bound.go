package cli

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/relax"
)

type boundCommand struct {
	input   inputFlags
	result  resultFlags
	options bnb.BoundOptions
}

func newBoundCommand() *cobra.Command {
	b := &boundCommand{}
	cmd := &cobra.Command{
		Use:   "bound FILE",
		Short: "Compute a certified bound and a good cut, without branching",
		Long: `Compute a certified bound and a good cut, without branching.

The basic relaxation is the semidefinite program of Goemans and Williamson. The
tight one adds triangle, pentagonal and longer inequalities. By default a problem
that is sparse or has constraints is bounded as solve bounds its root. The bound
holds also at the time limit and after Ctrl-C.`,
		Example: `  maxcut bound graph.mc
  maxcut bound maxG11.dat-s --relaxation basic --tolerance 1e-6 --json`,
		Args: cobra.ExactArgs(1),
		RunE: b.run,
	}
	cmd.Flags().SortFlags = false
	b.result.register(cmd)
	choiceVar(cmd, &b.options.Relaxation, "relaxation", "relaxation to solve",
		choice[relax.Relaxation]{"tight", relax.Tight}, choice[relax.Relaxation]{"basic", relax.Basic})
	cmd.Flags().Float64Var(&b.options.Tolerance, "tolerance", 0, "relative accuracy of the bound (default 1e-6 for basic, 1e-4 for tight)")
	DurationVar(cmd, &b.options.TimeLimit, "time-limit", "stop after this long, such as 90s or 2h; a bare number is seconds")
	cmd.Flags().IntVar(&b.options.Workers, "workers", 0, "threads for the tight bound of a large graph (default: every core)")
	choiceVar(cmd, &b.options.Settings.Form, "engine", "form of the tight relaxation, for experiments",
		choice[relax.Form]{"auto", relax.FormAuto}, choice[relax.Form]{"dense", relax.FormDense}, choice[relax.Form]{"sparse", relax.FormSparse})
	registerOracleFlags(cmd, &b.options.Settings.Method, &b.options.Settings.Seed)
	b.input.register(cmd)
	return cmd
}

func (b *boundCommand) run(cmd *cobra.Command, args []string) error {
	if tolerance := b.options.Tolerance; tolerance < 0 || tolerance >= 1 || math.IsNaN(tolerance) {
		return UsageError(fmt.Errorf("--tolerance must be at least 0 and under 1: %v", tolerance))
	}
	if b.options.Workers < 0 {
		return UsageError(fmt.Errorf("--workers must not be negative: %d", b.options.Workers))
	}
	if err := checkPaths(cmd, args[0], nil, []string{"output"}); err != nil {
		return err
	}
	p, err := readProblem(cmd, &b.input, args[0])
	if err != nil {
		return err
	}

	o := b.options
	o.Warn = func(err error) { warn(cmd, "%v", err) }
	if start, next := time.Now(), time.Second; !b.result.quiet {
		o.Estimate = func(round int, estimate float64) {
			if elapsed := time.Since(start); elapsed >= next {
				next = elapsed + time.Second
				fmt.Fprintf(cmd.ErrOrStderr(), "%10s  round %d  estimate %.8g (not yet a bound)\n", report.Clock(elapsed), round, estimate)
			}
		}
	}
	r, err := bnb.Bound(cmd.Context(), p, o)
	if errors.Is(err, bnb.ErrInput) {
		return UsageError(err)
	} else if err != nil {
		return err
	}
	return outputError(b.result.deliver(cmd, p, r))
}
