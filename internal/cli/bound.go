package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/report"
	"github.com/maxcut/maxcut/internal/search"
	"github.com/maxcut/maxcut/relax"
)

// bounded is the status of a bound command that ran to its end.
const bounded search.Status = "bounded"

// The effort spent on the cut, which is to stay small beside that on the bound.
const (
	roundingTries       = 8
	basicMovesPerVertex = 10
	tightMovesPerVertex = 100
	maxTabuMoves        = 200_000
)

// roughTolerance is the accuracy of the basic relaxation that comes before a tight one.
const roughTolerance = 1e-3

type boundCommand struct {
	input     inputFlags
	result    resultFlags
	settings  relax.Settings
	query     relax.Query
	timeLimit time.Duration
}

func newBoundCommand() *cobra.Command {
	b := &boundCommand{}
	cmd := &cobra.Command{
		Use:   "bound FILE",
		Short: "Compute a certified bound and a good cut, without branching",
		Long: `Compute a certified bound and a good cut, without branching.

The basic relaxation is the semidefinite program of Goemans and Williamson. The
tight one adds triangle, pentagonal and heptagonal inequalities. The bound is not
rounded to the unit of the weights, and holds also at the time limit and after Ctrl-C.`,
		Example: `  maxcut bound graph.mc
  maxcut bound maxG11.dat-s --relaxation basic --tolerance 1e-6 --json`,
		Args: cobra.ExactArgs(1),
		RunE: b.run,
	}
	cmd.Flags().SortFlags = false
	b.result.register(cmd)
	choiceVar(cmd, &b.query.Relaxation, "relaxation", "relaxation to solve",
		choice[relax.Relaxation]{"tight", relax.Tight}, choice[relax.Relaxation]{"basic", relax.Basic})
	cmd.Flags().Float64Var(&b.query.Tolerance, "tolerance", 0, "relative accuracy of the bound (default 1e-6 for basic, 1e-4 for tight)")
	DurationVar(cmd, &b.timeLimit, "time-limit", "stop after this long, such as 90s or 2h; a bare number is seconds")
	registerOracleFlags(cmd, &b.settings.Method, &b.settings.Seed)
	b.input.register(cmd)
	return cmd
}

func (b *boundCommand) run(cmd *cobra.Command, args []string) error {
	if tolerance := b.query.Tolerance; tolerance < 0 || tolerance >= 1 || math.IsNaN(tolerance) {
		return UsageError(fmt.Errorf("--tolerance must be at least 0 and under 1: %v", tolerance))
	}
	if err := checkPaths(cmd, args[0], nil, []string{"output"}); err != nil {
		return err
	}
	p, err := readProblem(cmd, &b.input, args[0])
	if err != nil {
		return err
	}

	start, ctx := time.Now(), cmd.Context()
	if b.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.timeLimit)
		defer cancel()
	}
	g, unit, exact, err := search.InWholeUnits(p.Graph())
	if err != nil {
		return err
	}
	if !b.result.quiet {
		b.query.Observe = everySecond(start, func(round *relax.Round, elapsed time.Duration) {
			fmt.Fprintf(cmd.ErrOrStderr(), "%10s  round %d  estimate %.8g (not yet a bound)\n",
				report.Clock(elapsed), round.Index, p.Objective(unit.Times(round.Estimate)))
		})
	}
	root, err := b.relaxAndRound(ctx, g)
	if err != nil {
		return err
	}

	r := search.Result{Status: bounded, Exact: exact && p.Exact(), Assignment: p.Assignment(root.side), Nodes: 1}
	r.Value, r.Bound = p.Value(r.Assignment), outward(p, unit.TimesUp(root.bound))
	switch {
	case root.weight > root.bound:
		return fmt.Errorf("internal error: a cut of %v exceeds the bound %v", root.weight, root.bound)
	case root.weight == root.bound && r.Exact:
		r.Bound = r.Value
	}
	r.Gap = search.RelativeGap(r.Value, r.Bound)
	if root.interrupted {
		r.Status = search.Interrupted
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			r.Status = search.TimeLimit
		}
	}
	r.Elapsed = time.Since(start)
	return outputError(b.result.deliver(cmd, p, r))
}

// A rootBound is a certified bound on a graph's cuts, and the best of them found.
type rootBound struct {
	bound, weight float64
	side          []bool
	interrupted   bool
}

func (r *rootBound) offer(side []bool, weight float64) {
	if weight > r.weight {
		r.side, r.weight = side, weight
	}
}

// relaxAndRound bounds g and rounds the relaxation's vectors to a cut.
//
// A rough basic relaxation comes before a tight one. On a large graph it is a
// useful bound long before the other has any, and its cut helps to certify that.
func (b *boundCommand) relaxAndRound(ctx context.Context, g *graphio.Graph) (rootBound, error) {
	oracle, err := relax.New(g, b.settings)
	if err != nil {
		return rootBound{}, UsageError(err)
	}
	queries, movesPerVertex := []relax.Query{b.query}, basicMovesPerVertex
	if b.query.Relaxation == relax.Tight {
		rough := relax.Query{Relaxation: relax.Basic, Tolerance: roughTolerance, Observe: b.query.Observe}
		queries, movesPerVertex = []relax.Query{rough, b.query}, tightMovesPerVertex
	}
	moves := min(movesPerVertex*g.NumVertices(), maxTabuMoves)

	searcher := heuristics.New(g, b.settings.Seed)
	r := rootBound{bound: math.Inf(1), side: make([]bool, g.NumVertices())}
	var warm *relax.WarmStart
	for i, query := range queries {
		if i > 0 {
			query.Incumbent, query.Warm = r.side, warm
		}
		answer, err := oracle.Bound(ctx, query)
		if err != nil {
			return rootBound{}, err
		}
		r.bound, r.interrupted, warm = min(r.bound, answer.Bound), answer.Interrupted, answer.Warm
		rounded, weight := searcher.Round(answer.Vectors(), roundingTries)
		r.offer(rounded, weight)
		if r.interrupted {
			break
		}
		r.offer(searcher.Tabu(ctx, rounded, moves))
	}
	return r, nil
}

// outward turns a bound on the cut of p's graph into one on p's objective. For
// a graph that is at most a change of sign. A model's offset costs a rounding.
func outward(p *graphio.Problem, cut float64) float64 {
	bound := p.Objective(cut)
	switch {
	case p.Kind() == graphio.KindCut:
		return bound
	case p.Sense() == graphio.Minimize:
		return math.Nextafter(bound, -math.MaxFloat64)
	}
	return math.Nextafter(bound, math.MaxFloat64)
}

// everySecond returns an observer that passes on at most one round a second.
func everySecond(start time.Time, show func(*relax.Round, time.Duration)) func(*relax.Round) {
	next := time.Second
	return func(round *relax.Round) {
		if elapsed := time.Since(start); elapsed >= next {
			next = elapsed + time.Second
			show(round, elapsed)
		}
	}
}
