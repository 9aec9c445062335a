package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// otherFlags heads those that are in no group, such as the cluster's.
const otherFlags = "Other flags"

// solveGroups has the flags of solve by their purpose.
var solveGroups = [][2]string{
	{"What is solved", "sense parts side-size fix feasibility-tolerance cutoff"},
	{"When to stop", "time-limit gap stop-at node-limit memory-limit tolerance"},
	{"More than one solution", "all-optima best levels count max-solutions"},
	{"Output", "json output quiet trace plot statistics"},
	{"Proofs and checkpoints", "certificate checkpoint checkpoint-every resume"},
	{"The search", "workers heuristic initial seed engine method no-presolve"},
	{"Reading FILE, if it is not understood as it is", "format weight source target header duplicates decimal encoding"},
}

// groupFlags makes the help of a command list its flags under the headings of solveGroups.
func groupFlags(cmd *cobra.Command) *cobra.Command {
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		usage, grouped := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example), []string{"help"}
		section := func(heading string, names []string) {
			flags := &pflag.FlagSet{}
			for _, name := range names {
				flags.AddFlag(cmd.Flag(name))
			}
			if flags.HasAvailableFlags() {
				usage, grouped = usage+"\n"+heading+":\n"+flags.FlagUsages(), append(grouped, names...)
			}
		}
		for _, group := range solveGroups {
			section(group[0], strings.Fields(group[1]))
		}
		var others []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !slices.Contains(grouped, f.Name) {
				others = append(others, f.Name)
			}
		})
		section(otherFlags, others)
		_, err := fmt.Fprint(cmd.OutOrStderr(), usage)
		return err
	})
	return cmd
}
