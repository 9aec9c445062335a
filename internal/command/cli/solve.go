package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/relax"
)

type solveCommand struct {
	input                inputFlags
	result               resultFlags
	options              bnb.Options
	initial, trace, plot string
	search               Search
}

// A Search is what the solve command calls once the flags and the input have been accepted.
type Search func(context.Context, *graphio.Problem, bnb.Options) (bnb.Result, error)

// NewSolveCommand returns the solve command.
func NewSolveCommand(search Search) *cobra.Command {
	return groupFlags((&solveCommand{search: search}).command())
}

// command returns a command whose flags are the fields of s.
func (s *solveCommand) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find a maximum cut, or the optimum of a QUBO or Ising model, and prove it",
		Long: `Find a maximum cut, or the optimum of a QUBO or Ising model, and prove it.

FILE may be - for standard input, and may be gzipped. At a limit, and after Ctrl-C
or SIGTERM, the result is the best cut so far and a valid bound. A second Ctrl-C
ends the run at once.`,
		Example: `  maxcut solve graph.mc
  maxcut solve model.qubo --json --time-limit 10m --plot gap.svg
  maxcut solve plan.lp --fix lots=3 -o best.csv    # constraints and integers are in the file
  maxcut solve graph.mc --side-size half --sense min    # a minimum bisection
  maxcut solve graph.mc --checkpoint run.ckpt --certificate run.proof`,
		Args: cobra.ExactArgs(1),
		RunE: s.run,
	}
	flags, o := cmd.Flags(), &s.options
	flags.SortFlags = false
	s.result.register(cmd)
	flags.IntVar(&o.Workers, "workers", 0, "nodes bounded at once (default: every core)")
	DurationVar(cmd, &o.TimeLimit, "time-limit", "stop after this long, such as 90s or 2h; a bare number is seconds")
	flags.Int64Var(&o.NodeLimit, "node-limit", 0, "stop after this many nodes")
	parsedVar(cmd, &o.Gap, "gap", "fraction", "stop at this relative gap, such as 0.01 or 1%", parseFraction)
	parsedVar(cmd, &o.Cutoff, "cutoff", "V", "find the optimum only if it is better than V, or else prove that nothing is", parseOptional)
	parsedVar(cmd, &o.StopAt, "stop-at", "V", "stop at the first solution that is as good as V", parseOptional)
	toleranceVar(cmd, &o.Tolerance)
	parsedVar(cmd, &o.MemoryLimit, "memory-limit", "size", "stay within this much memory, such as 4GiB", parseSize)
	flags.BoolVar(&o.Heuristic, "heuristic", false, "spend the time on the solution; needs --time-limit or --stop-at")
	flags.BoolVar(&o.AllOptima, "all-optima", false, "list every optimum")
	flags.IntVar(&o.Best, "best", 0, "list the `K` best solutions")
	flags.IntVar(&o.Levels, "levels", 0, "give the `K` best distinct values, each with the number of its solutions")
	flags.BoolVar(&o.Count, "count", false, "count the optima")
	flags.IntVar(&o.MaxSolutions, "max-solutions", 10_000, "list at most `N` solutions")
	var engines []choice[bnb.Engine]
	for e := bnb.EngineAuto; e <= bnb.EngineConsistency; e++ {
		engines = append(engines, choice[bnb.Engine]{e.String(), e})
	}
	choiceVar(cmd, &o.Engine, "engine", "method that bounds the nodes, for experiments", engines...)
	registerOracleFlags(cmd, &o.Method, &o.Seed)
	flags.BoolVar(&o.NoPresolve, "no-presolve", false, "search the graph as it is, without reducing it first")
	s.input.register(cmd)
	flags.StringVar(&s.initial, "initial", "", "start from the cut in `FILE`, as --output writes it")
	flags.BoolVar(&o.Statistics, "statistics", false, "count the work of each engine, separator and heuristic")
	flags.StringVar(&s.trace, "trace", "", "write the gap over time to `FILE` as CSV")
	flags.StringVar(&s.plot, "plot", "", "draw the gap over time in `FILE`.svg, .png or .pdf")
	flags.StringVar(&o.Checkpoint, "checkpoint", "", "save the search to `FILE` on a timer and when it stops")
	o.CheckpointEvery = time.Minute
	DurationVar(cmd, &o.CheckpointEvery, "checkpoint-every", "time between checkpoints")
	flags.StringVar(&o.Resume, "resume", "", "go on from the checkpoint in `FILE`")
	flags.StringVar(&o.Certificate, "certificate", "", "write to `FILE` a proof that 'maxcut verify' checks")
	return cmd
}

// registerOracleFlags defines the flags that solve and bound pass on to package relax.
func registerOracleFlags(cmd *cobra.Command, method *relax.Method, seed *uint64) {
	choiceVar(cmd, method, "method", "form of the method that computes bounds",
		choice[relax.Method]{"factored", relax.Factored}, choice[relax.Method]{"newton", relax.Newton})
	cmd.Flags().Uint64Var(seed, "seed", 1, "seed of all random choices")
}

func (s *solveCommand) run(cmd *cobra.Command, args []string) error {
	if err := s.checkFlags(cmd); err != nil {
		return UsageError(err)
	}
	err := checkPaths(cmd, args[0], []string{"initial", "resume"}, []string{"output", "trace", "plot", "checkpoint", "certificate"})
	if err != nil {
		return err
	}
	o := s.options
	if o.Gap >= 1 {
		warn(cmd, "--gap %v is %v%%, which nearly any solution meets; write --gap %[1]v%% for a percentage", o.Gap, 100*o.Gap)
	}
	if o.Resume != "" && o.Checkpoint == "" {
		warn(cmd, "nothing of this run is being saved; add --checkpoint %s to keep its progress", o.Resume)
	}
	if o.MemoryLimit > 0 {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(collectorLimit(o.MemoryLimit)))
	}
	p, err := readProblem(cmd, &s.input, args[0])
	if err != nil {
		return err
	}
	if s.initial != "" {
		o.InitialValues, err = poll.Await(cmd.Context(), func() ([]int64, error) { return readInitial(s.initial, p) })
		if err != nil {
			return err
		}
	}

	finishWatching := s.watch(cmd, &o)
	r, searchErr := s.search(cmd.Context(), p, o)
	err = errors.Join(searchErr, finishWatching())
	if r.Status == 0 { // no result
		if errors.Is(err, bnb.ErrInput) {
			return UsageError(err)
		}
		return err
	}

	if s.plot != "" {
		figure := report.Figure{Kind: p.Kind(), Sense: p.Sense(), Trace: r.Trace}
		if args[0] != "-" {
			figure.Title = filepath.Base(args[0])
		}
		err = errors.Join(err, report.WritePlot(s.plot, figure))
	}
	return outputError(errors.Join(err, s.result.deliver(cmd, p, r)))
}

// checkFlags refuses values that parse but make no sense, before the input is read.
func (s *solveCommand) checkFlags(cmd *cobra.Command) error {
	switch o := s.options; {
	case o.Workers < 0:
		return fmt.Errorf("--workers must not be negative: %d", o.Workers)
	case o.NodeLimit < 0:
		return fmt.Errorf("--node-limit must not be negative: %d", o.NodeLimit)
	case o.Best < 0 || o.Best == 0 && cmd.Flag("best").Changed:
		return fmt.Errorf("--best must be at least 1: %d", o.Best)
	case o.Levels < 0 || o.Levels == 0 && cmd.Flag("levels").Changed:
		return fmt.Errorf("--levels must be at least 1: %d", o.Levels)
	case o.MaxSolutions < 1:
		return fmt.Errorf("--max-solutions must be at least 1: %d", o.MaxSolutions)
	case o.Tolerance >= 1:
		return fmt.Errorf("--tolerance must be under 1: %v", o.Tolerance)
	case o.CheckpointEvery == 0:
		return errors.New("--checkpoint-every must be more than 0")
	case cmd.Flag("checkpoint-every").Changed && o.Checkpoint == "":
		return errors.New("--checkpoint-every needs --checkpoint FILE")
	case s.plot != "":
		return report.CheckPlotName(s.plot)
	}
	return nil
}

// collectorLimit returns the soft limit for the garbage collector under a
// limit for the process. The rest is for the program's code and for overshoot.
// Below the floor, the collector would run without pause and gain nothing.
func collectorLimit(limit int64) int64 {
	const floor = 8 << 20
	return max(limit/100*85, floor)
}

// watch sends the search's progress to standard error and to the trace. The
// function it returns ends both, and reports a trace that is incomplete.
func (s *solveCommand) watch(cmd *cobra.Command, o *bnb.Options) (finish func() error) {
	console := report.NewConsole(cmd.ErrOrStderr())
	cmd.SetErr(console)
	trace := report.NewTrace(s.trace)
	o.Warn = func(err error) { warn(cmd, "%v", err) }
	if !s.result.quiet {
		o.Note = func(text string) { fmt.Fprintln(console, text) }
	}
	o.Progress = func(p bnb.Progress) {
		if s.trace != "" {
			if err := trace.Add(p); err != nil {
				warn(cmd, "the search goes on without its trace: %v", err)
			}
		}
		if !s.result.quiet {
			console.Add(p)
		}
	}
	return func() error {
		console.Finish()
		return trace.Close()
	}
}

// readProblem reads the instance, and gives up at a signal even if the file is
// huge or a pipe that stays silent.
func readProblem(cmd *cobra.Command, input *inputFlags, path string) (*graphio.Problem, error) {
	return poll.Await(cmd.Context(), func() (*graphio.Problem, error) { return input.read(cmd, path) })
}

func readInitial(path string, p *graphio.Problem) ([]int64, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, UsageError(fmt.Errorf("--initial: %w", err))
	}
	defer f.Close()
	values, err := graphio.ReadValues(f, p)
	if err != nil {
		return nil, UsageError(fmt.Errorf("--initial %s: %w", path, err))
	}
	return values, nil
}
