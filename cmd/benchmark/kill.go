package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
)

// A killer tests that a search survives SIGKILL.
type killer struct {
	solver
	rounds, kills int
	seed          uint64
	every         time.Duration
}

func newKillCommand() *cobra.Command {
	k := killer{every: 20 * time.Millisecond}
	cmd := &cobra.Command{
		Use:   "kill PATH... [-- SOLVE FLAGS]",
		Short: "Kill searches at random moments, resume them and check the results",
		Long: `Each round starts a search with a checkpoint and a certificate, sends it SIGKILL at
a random moment, resumes it, and requires the known optimum and a certificate
that verifies. The rounds take the instances in turn. A search that ends before
its first kill is started again, so every round has at least one.`,
		Example: "  benchmark kill instances/rudy/g05_100.1 --rounds 50 -- --workers 2",
		RunE:    k.run,
	}
	k.register(cmd)
	cmd.Flags().IntVar(&k.rounds, "rounds", 50, "number of searches")
	cmd.Flags().IntVar(&k.kills, "kills", 1, "most kills of one search")
	cmd.Flags().Uint64Var(&k.seed, "seed", 1, "seed for the moments")
	cli.DurationVar(cmd, &k.every, "checkpoint-every", "time between checkpoints")
	return cmd
}

func (k *killer) run(cmd *cobra.Command, args []string) error {
	if k.rounds < 1 || k.kills < 1 {
		return cli.UsageError(errors.New("--rounds and --kills must be at least 1"))
	}
	defer k.close()
	instances, err := k.open(cmd, args)
	if err != nil {
		return err
	}
	instances = instances[:min(len(instances), k.rounds)]

	// An undisturbed run gives the span of the moments, and the optimum if the table has none.
	spans := make([]time.Duration, len(instances))
	for i, in := range instances {
		m, a, err := k.solve(cmd.Context(), in)
		if err == nil && !a.optimal() {
			err = fmt.Errorf("ended with %s", a.Status)
		}
		if err != nil {
			return fmt.Errorf("%s, undisturbed: %w", in.name(), err)
		}
		spans[i] = m.wall
		if !in.optimal() && a.Exact {
			instances[i].status, instances[i].value = "optimal", a.Value
		}
	}

	random := rand.New(rand.NewPCG(k.seed, 0))
	kills, resumed := 0, 0
	for round := range k.rounds {
		i := round % len(instances)
		moments, fromCheckpoint, err := k.round(cmd.Context(), instances[i], spans[i], random)
		if err != nil {
			return fmt.Errorf("round %d, %s, killed after %v: %w", round+1, instances[i].name(), moments, err)
		}
		kills, resumed = kills+len(moments), resumed+fromCheckpoint
		fmt.Fprintf(cmd.OutOrStdout(), "round %d  %s  killed after %v  resumed %d  optimal, verified\n",
			round+1, instances[i].name(), moments, fromCheckpoint)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\n%d rounds right; of %d kills, %d were resumed from a checkpoint and %d came before the first\n",
		k.rounds, kills, resumed, kills-resumed)
	return nil
}

// round takes one search through its kills to the end. It returns their
// moments and how many of them left a checkpoint.
func (k *killer) round(ctx context.Context, in instance, span time.Duration, random *rand.Rand) (moments []time.Duration, resumed int, err error) {
	folder := filepath.Join(k.scratch, "round")
	checkpoint, certificate := filepath.Join(folder, "checkpoint"), filepath.Join(folder, "certificate")
	fresh := []string{"--checkpoint", checkpoint, "--checkpoint-every", k.every.String(), "--certificate", certificate}
	flags := fresh
	for len(moments) < k.kills {
		if len(moments) == 0 {
			if err := errors.Join(os.RemoveAll(folder), os.Mkdir(folder, 0o700)); err != nil {
				return nil, 0, err
			}
		}
		moment := time.Duration(random.Float64() * float64(span)).Round(10 * time.Microsecond)
		killed, err := killAfter(ctx, moment, k.solveCommand(in, flags...))
		if err != nil {
			return moments, resumed, err
		}
		if !killed && len(moments) > 0 {
			break
		}
		if !killed {
			span = moment
			continue
		}
		moments, span = append(moments, moment), span-moment/2
		if _, err := os.Stat(checkpoint); err == nil {
			flags = append([]string{"--resume", checkpoint}, fresh...)
			resumed++
		}
	}

	_, a, err := k.solve(ctx, in, flags...)
	if err == nil && !a.optimal() {
		err = fmt.Errorf("ended with %s", a.Status)
	}
	if err == nil {
		_, err = k.verify(ctx, in, certificate, a)
	}
	return moments, resumed, err
}

// killAfter runs argv and kills it after delay, unless it has succeeded by then.
func killAfter(ctx context.Context, delay time.Duration, argv []string) (killed bool, err error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Stderr = &stderr
	if err := cmd.Start(); err != nil {
		return false, err
	}
	timer := time.AfterFunc(delay, func() { _ = cmd.Process.Kill() }) // it may just have ended
	err = cmd.Wait()
	fired := !timer.Stop()
	switch {
	case err == nil || ctx.Err() != nil:
		return false, ctx.Err()
	case fired && (!cmd.ProcessState.Exited() || stderr.Len() == 0): // Windows reports a kill as an exit
		return true, nil
	}
	return false, fmt.Errorf("%w: %s", err, lastLine(stderr.String()))
}
