package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
)

const maxcutPackage = "github.com/maxcut/maxcut/cmd/maxcut"

// overrun is how long after its time limit maxcut counts as hung.
const overrun = time.Minute

// A solver runs the maxcut binary on instances and checks what it says.
type solver struct {
	binary    string
	optima    string
	timeLimit time.Duration
	flags     []string // passed on to "maxcut solve"
	scratch   string   // a temporary folder
}

func (s *solver) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.binary, "binary", "", "the maxcut `program` (default: built from this module, else found on PATH)")
	cmd.Flags().StringVar(&s.optima, "optima", "", "the `table` of optima (default: the nearest "+optimaName+" above each instance)")
	cli.DurationVar(cmd, &s.timeLimit, "time-limit", "limit for each run of each solver")
}

// open finds the instances named before "--" in args, keeps the flags after
// it, and readies the binary. The caller must call close.
func (s *solver) open(cmd *cobra.Command, args []string) ([]instance, error) {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		args, s.flags = args[:dash], args[dash:]
	}
	if len(args) == 0 {
		return nil, cli.UsageError(errors.New("name at least one instance, folder or pattern"))
	}
	instances, err := findInstances(args, s.optima)
	if err != nil {
		return nil, cli.UsageError(err)
	}
	s.scratch, err = os.MkdirTemp("", "maxcut-benchmark")
	if err != nil {
		return nil, err
	}
	if s.binary == "" {
		s.binary, err = buildOrFind(cmd.Context(), s.scratch)
		if err != nil {
			return nil, err
		}
	}
	// This also brings the binary into the page cache before anything is timed.
	_, version, err := runProcess(cmd.Context(), overrun, s.binary, "--version")
	if err != nil {
		return nil, cli.UsageError(fmt.Errorf("%s: %w", s.binary, err))
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s, flags %v\n\n", lastLine(string(version)), s.flags)
	return instances, nil
}

func (s *solver) close() { os.RemoveAll(s.scratch) }

// buildOrFind builds maxcut into folder when run inside its module, so that
// the code at hand is measured and not an older installed copy.
func buildOrFind(ctx context.Context, folder string) (string, error) {
	if exec.CommandContext(ctx, "go", "list", "-find", maxcutPackage).Run() != nil {
		path, err := exec.LookPath("maxcut")
		if err != nil {
			return "", cli.UsageError(errors.New("no maxcut on PATH and no source to build: use --binary"))
		}
		return path, nil
	}
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", folder, maxcutPackage).CombinedOutput(); err != nil {
		return "", fmt.Errorf("building maxcut: %w\n%s", err, output)
	}
	return exec.LookPath(filepath.Join(folder, "maxcut"))
}

func (s *solver) solveCommand(in instance, extra ...string) []string {
	argv := []string{s.binary, "solve", "--json", "--quiet"}
	if s.timeLimit > 0 {
		argv = append(argv, "--time-limit", s.timeLimit.String())
	}
	return slices.Concat(argv, in.senseFlags(), s.flags, extra, []string{"--", in.path})
}

// solve runs "maxcut solve" and returns an error unless its answer holds.
func (s *solver) solve(ctx context.Context, in instance, extra ...string) (measurement, answer, error) {
	var deadline time.Duration
	if s.timeLimit > 0 {
		deadline = s.timeLimit + overrun
	}
	var a answer
	m, output, err := runProcess(ctx, deadline, s.solveCommand(in, extra...)...)
	if err != nil {
		return m, a, err
	}
	if m.limited {
		return m, a, fmt.Errorf("still running %v after the time limit", overrun)
	}
	if err := json.Unmarshal(output, &a); err != nil {
		return m, a, fmt.Errorf("reading the result: %w", err)
	}
	m.limited = !a.optimal()
	return m, a, in.check(a)
}

// verify runs "maxcut verify" and returns an error unless the certificate
// proves the answer's value and bound.
func (s *solver) verify(ctx context.Context, in instance, certificate string, claimed answer) (measurement, error) {
	argv := slices.Concat([]string{s.binary, "verify", "--json"}, in.senseFlags(), []string{"--", in.path, certificate})
	m, output, err := runProcess(ctx, 0, argv...)
	if err != nil {
		return m, err
	}
	var proved answer
	if err := json.Unmarshal(output, &proved); err != nil {
		return m, fmt.Errorf("reading the verdict: %w", err)
	}
	if claimed.Exact && (proved.Value != claimed.Value || proved.Bound != claimed.Bound) {
		return m, fmt.Errorf("the certificate proves value %v and bound %v, not %v and %v",
			proved.Value, proved.Bound, claimed.Value, claimed.Bound)
	}
	return m, nil
}
