// Maxcut-cluster runs one exact Max-cut search on many machines, over NATS
// JetStream. Run "maxcut-cluster --help" for its commands.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/cli"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/search/cluster"
)

func main() {
	os.Exit(cli.Main(newRoot(newSearcher)))
}

func newRoot(newSearcher searcherFactory) *cobra.Command {
	root := &cobra.Command{
		Use:   "maxcut-cluster",
		Short: "Run one exact Max-cut search on many machines",
		Long: `maxcut-cluster runs the search of 'maxcut solve' on many machines. Start one
'solve', and any number of 'worker' processes before or after it. Workers may
come and go.

No flag takes a secret. A token comes from ` + cluster.TokenVariable + ` or --token-file, and a
user and password from ` + cluster.UserVariable + ` and ` + cluster.PasswordVariable + `.`,
		Version: cli.Version(),
	}
	root.AddCommand(newSolveCommand(), newWorkerCommand(newSearcher))
	return root
}

// registerSharedFlags defines the flags on which a coordinator and its workers must agree.
func registerSharedFlags(cmd *cobra.Command, job *string, files *cluster.AccessFiles) {
	flags := cmd.Flags()
	flags.StringVar(job, "job", cluster.DefaultJob, "`NAME` of the job, among those that share a server")
	flags.StringVar(&files.Token, "token-file", "", "read the server's token from `FILE` instead of "+cluster.TokenVariable)
	flags.StringVar(&files.Credentials, "creds", "", "log in to an existing server with the NATS credentials in `FILE`")
	flags.StringVar(&files.Certificate, "tls-cert", "", "use TLS, and show the PEM certificate in `FILE`")
	flags.StringVar(&files.Key, "tls-key", "", "read the key of --tls-cert from `FILE`")
	flags.StringVar(&files.Authority, "tls-ca", "", "use TLS, and trust only certificates signed by those in `FILE`")
	cli.Protect(cmd, "token-file", "creds", "tls-cert", "tls-key", "tls-ca")
}

// classify gives the errors that are the user's to put right their exit status.
func classify(err error) error {
	if errors.Is(err, cluster.ErrUsage) {
		return cli.UsageError(err)
	}
	return err
}

func warn(cmd *cobra.Command, err error) {
	fmt.Fprintln(cmd.ErrOrStderr(), "warning:", report.Message(err.Error()))
}

// note prints a line on standard error, unless the command is to be quiet.
func note(cmd *cobra.Command, text string) {
	if quiet, _ := cmd.Flags().GetBool("quiet"); !quiet {
		fmt.Fprintln(cmd.ErrOrStderr(), report.Message(text))
	}
}
