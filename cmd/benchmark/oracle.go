package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/relax"
)

// maxColdCalls is how often a cold start that gives up short of its target is continued.
const maxColdCalls = 50

// A warmStartTest compares warm and cold calls of the oracle down a search tree.
type warmStartTest struct {
	vertices, graphs, depth, repeat int
	seed                            uint64
	tolerance                       float64
}

func newOracleCommand() *cobra.Command {
	var w warmStartTest
	cmd := &cobra.Command{
		Use:   "oracle",
		Short: "Time a warm call of the bounding oracle against a cold one",
		Long: `On random graphs of density 1/2, bound the root and then fix one vertex after
another, as the search does. Each node is bounded from its parent's warm start,
with the best cut plus one as the cutoff. A cold call then gets the bound so
reached as its cutoff, and is continued if it gives up before. A cold call that
never gets there is marked >, and counts with the time it had.`,
		Args: cobra.NoArgs,
		RunE: w.run,
	}
	cmd.Flags().IntVar(&w.vertices, "vertices", 100, "vertices of each graph")
	cmd.Flags().IntVar(&w.graphs, "graphs", 5, "number of graphs")
	cmd.Flags().IntVar(&w.depth, "depth", 3, "most vertices to fix in turn")
	cmd.Flags().IntVar(&w.repeat, "repeat", 3, "runs of each call; the fastest counts")
	cmd.Flags().Float64Var(&w.tolerance, "tolerance", 0, "solve the root to this tolerance, and not only until a search would branch")
	cmd.Flags().Uint64Var(&w.seed, "seed", 1, "seed of the first graph")
	return cmd
}

// An effort is what it took to get an answer.
type effort struct {
	answer        *relax.Answer
	wall          time.Duration
	rounds, calls int
}

// A comparison is the two ways to the bound of one node.
type comparison struct {
	warm, cold effort
	reached    bool // by the cold call
}

func (w *warmStartTest) run(cmd *cobra.Command, _ []string) error {
	if min(w.vertices, w.graphs, w.depth, w.repeat) < 1 {
		return cli.UsageError(errors.New("--vertices, --graphs, --depth and --repeat must be at least 1"))
	}
	const layout = "%5v %5v %12v %12v %9v %9v %11v %11v %10v %9v\n"
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, layout, "seed", "depth", "warm bound", "cold bound", "warm ms", "cold ms", "warm rounds", "cold rounds", "cold calls", "cold/warm")
	decimals := func(x float64) string { return fmt.Sprintf("%.2f", x) }
	var ratio geometricMean
	short := 0
	for i := range w.graphs {
		seed := w.seed + uint64(i)
		comparisons, err := w.dive(cmd.Context(), seed)
		if err != nil {
			return err
		}
		for depth, c := range comparisons {
			warm, cold := c.warm.wall.Seconds(), c.cold.wall.Seconds()
			ratio.add(cold / warm)
			mark := ""
			if !c.reached {
				mark = ">"
				short++
			}
			fmt.Fprintf(out, layout, seed, depth+1, decimals(c.warm.answer.Bound), decimals(c.cold.answer.Bound),
				decimals(1000*warm), decimals(1000*cold), c.warm.rounds, c.cold.rounds, c.cold.calls, mark+decimals(cold/warm))
		}
	}
	if ratio.count == 0 {
		return errors.New("every graph was solved at the root: use more --vertices")
	}
	fmt.Fprintf(out, "\ncold/warm: %.2f (geometric mean of %d nodes; %d cold calls fell short)\n", ratio.value(), ratio.count, short)
	return nil
}

// dive compares the calls at each node on the likeliest path of one graph's tree.
func (w *warmStartTest) dive(ctx context.Context, seed uint64) ([]comparison, error) {
	g, err := graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyRandom, Vertices: w.vertices, Seed: seed})
	if err != nil {
		return nil, err
	}
	oracle, err := relax.New(g, relax.Settings{Seed: seed})
	if err != nil {
		return nil, err
	}
	_, best := heuristics.New(g, seed).Tabu(ctx, nil, 1000*w.vertices)
	cutoff, signs := best+1, make([]int8, w.vertices)
	root := relax.Query{Cutoff: &cutoff}
	if w.tolerance != 0 {
		root = relax.Query{Tolerance: w.tolerance}
	}
	parent, err := oracle.Bound(ctx, root)
	if err != nil {
		return nil, err
	}
	if parent.Anchor >= 0 {
		signs[parent.Anchor] = 1
	}

	var comparisons []comparison
	for len(comparisons) < w.depth && parent.Bound >= cutoff && parent.Branch >= 0 {
		signs[parent.Branch] = parent.Prefer
		warm, err := w.fastest(ctx, oracle, relax.Query{Signs: signs, Cutoff: &cutoff, Warm: parent.Warm}, 1)
		if err != nil {
			return nil, err
		}
		// The cold call need not match what the warm one gained beyond the cutoff.
		target := max(cutoff, math.Nextafter(warm.answer.Bound, math.Inf(1)))
		cold, err := w.fastest(ctx, oracle, relax.Query{Signs: signs, Cutoff: &target}, maxColdCalls)
		if err != nil {
			return nil, err
		}
		comparisons = append(comparisons, comparison{warm, cold, cold.answer.Bound < target})
		parent = warm.answer
	}
	return comparisons, ctx.Err()
}

// fastest returns the least effort, over the repeats, of calling the oracle
// until the bound is under the query's cutoff or maxCalls are made.
func (w *warmStartTest) fastest(ctx context.Context, oracle *relax.Oracle, query relax.Query, maxCalls int) (effort, error) {
	var least effort
	for repeat := range w.repeat {
		var e effort
		q := query
		q.Observe = func(*relax.Round) { e.rounds++ }
		start := time.Now()
		for e.calls < maxCalls && (e.answer == nil || e.answer.Bound >= *q.Cutoff) {
			answer, err := oracle.Bound(ctx, q)
			if err := errors.Join(err, ctx.Err()); err != nil {
				return effort{}, err
			}
			e.answer, q.Warm = answer, answer.Warm
			e.calls++
		}
		e.wall = time.Since(start)
		if repeat == 0 || e.wall < least.wall {
			least = e
		}
	}
	return least, nil
}
