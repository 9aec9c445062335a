package main

import (
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/internal/search/cluster"
	"github.com/maxcut/maxcut/internal/search/remote"
)

// defaultWait outlasts the restart of a coordinator, without holding a batch
// allocation for long after one that is gone for good.
const defaultWait = 10 * time.Minute

// A searcherFactory builds what searches a job's tasks. Tests wrap the real one.
type searcherFactory = func(job []byte) (cluster.Searcher, error)

func newSearcher(job []byte) (cluster.Searcher, error) { return remote.NewWorker(job) }

func newWorkerCommand(newSearcher searcherFactory) *cobra.Command {
	var files cluster.AccessFiles
	config := cluster.WorkerConfig{Wait: defaultWait, NewSearcher: newSearcher}
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Lend this machine's cores to a search",
		Long: `Lend this machine's cores to a 'maxcut-cluster solve'.

A worker needs no input file. It waits for a server or a coordinator that is not
up yet, and exits with status 0 when the job is done. After Ctrl-C or SIGTERM it
hands back its unfinished nodes first.`,
		Example: "  maxcut-cluster worker --nats nats://node1:4222 --token-file token --workers 32",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			config.Access, err = cluster.LoadAccess(files, os.Getenv)
			if err != nil {
				return classify(err)
			}
			config.Note = func(text string) { note(cmd, text) }
			config.Warn = func(err error) { warn(cmd, err) }
			return classify(cluster.Work(cmd.Context(), config))
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&config.URL, "nats", "", "`URL` of the server, such as nats://HOST:4222")
	_ = cmd.MarkFlagRequired("nats") // fails only for a flag that is missing
	flags.IntVar(&config.Cores, "workers", 0, "nodes bounded at once (default: every core)")
	cli.DurationVar(cmd, &config.Wait, "wait", "give up after this long without a server or a coordinator; 0 never does")
	flags.Bool("quiet", false, "print only warnings and errors")
	registerSharedFlags(cmd, &config.Job, &files)
	return cmd
}
