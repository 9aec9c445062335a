package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/internal/search/cluster"
	"github.com/maxcut/maxcut/internal/search/driver"
	"github.com/maxcut/maxcut/internal/search/remote"
)

// A solveCommand is maxcut's solve command with remote workers added.
type solveCommand struct {
	cmd         *cobra.Command
	config      cluster.Config
	files       cluster.AccessFiles
	solve       func(*cobra.Command, []string) error // maxcut's own
	coordinator *cluster.Coordinator                 // nil until the input is accepted
}

func newSolveCommand() *cobra.Command {
	s := &solveCommand{config: cluster.Config{Deadline: cluster.DefaultDeadline}}
	cmd := cli.NewSolveCommand(s.search)
	s.cmd, s.solve, cmd.RunE = cmd, cmd.RunE, s.run
	cmd.Long += `

This process keeps the search tree and lends subtrees to 'maxcut-cluster worker'.
It starts a NATS server of its own, unless --nats names one.`
	cmd.Example = `  maxcut-cluster solve graph.mc --listen 127.0.0.1:4222 --workers 0
  maxcut-cluster solve graph.mc --listen :4222 --token-file token --checkpoint run.ckpt
  maxcut-cluster solve graph.mc --nats tls://nats.example.org:4222 --creds me.creds --job graph`
	flags := cmd.Flags()
	flags.Lookup("workers").Usage = "nodes bounded at once in this process; 0 only coordinates (default: every core)"
	flags.StringVar(&s.config.Listen, "listen", "",
		"start a server on `HOST:PORT`, which needs a token unless it is loopback (default "+cluster.DefaultListen+")")
	flags.StringVar(&s.config.URL, "nats", "", "use the NATS server at `URL` instead of starting one")
	cli.DurationVar(cmd, &s.config.Deadline, "task-deadline", "how long a worker may be silent before its tasks go to another")
	registerSharedFlags(cmd, &s.config.Job, &s.files)
	return cmd
}

func (s *solveCommand) run(cmd *cobra.Command, args []string) (err error) {
	s.config.Access, err = cluster.LoadAccess(s.files, os.Getenv)
	if err == nil {
		err = s.config.Check()
	}
	if err != nil {
		return classify(err)
	}
	err = s.solve(cmd, args)
	if s.coordinator == nil {
		return err
	}
	if traffic := s.coordinator.Traffic(); err == nil || traffic.Tasks > 0 {
		note(cmd, "cluster: "+traffic.String())
	}
	// The result is out, so a server that cannot be tidied does not fail the command.
	if closeErr := s.coordinator.Close(err); closeErr != nil {
		warn(cmd, closeErr)
	}
	return err
}

// search opens the job, and is bnb.SolveProblem with its workers.
func (s *solveCommand) search(ctx context.Context, p *graphio.Problem, o bnb.Options) (_ bnb.Result, err error) {
	cmd := s.cmd
	alone := o.Workers == 0 && cmd.Flags().Changed("workers")
	if !alone {
		s.config.LocalWorkers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	}
	s.config.Warn = func(err error) { warn(cmd, err) }
	s.coordinator, err = cluster.Open(ctx, s.config)
	if err != nil {
		return bnb.Result{}, classify(err)
	}
	serve := func(ctx context.Context, c *remote.Coordinator) error { return s.coordinator.Serve(ctx, c) }
	note(cmd, fmt.Sprintf("cluster: job %q takes workers at %s", s.config.Job, s.coordinator.URL()))
	options := driver.OptionsOf[bnb.Engine, bnb.Progress, bnb.Solution](o).Private()
	r, err := driver.Solve(ctx, p, driver.Setup{Options: options, Remote: &remote.End{Run: serve, Alone: alone}})
	return bnb.Result(driver.Public[bnb.Status, bnb.Progress, bnb.Solution](r)), err
}
