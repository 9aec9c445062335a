package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
	"github.com/maxcut/maxcut/internal/support/poll"
)

type convertCommand struct {
	input  inputFlags
	to     graphio.Format
	output string
}

func newConvertCommand() *cobra.Command {
	var c convertCommand
	cmd := &cobra.Command{
		Use:   "convert FILE --to FORMAT",
		Short: "Rewrite an instance in another format",
		Long: `Convert rewrites a graph, a QUBO or an Ising model, and restates it if the new
format holds another kind of problem. A warning names anything that the format
cannot hold, such as an offset, the sense or the names, and how to make up for it.`,
		Example: `  maxcut convert network.csv --to rudy > network.mc
  maxcut convert model.json --output model.qplib`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	c.input.register(cmd)
	formatVar(cmd, &c.to, "to", "format to write, unless the extension of --output gives it")
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "write to this `file` rather than standard output")
	cmd.Flags().Bool("quiet", false, "print only warnings and errors on standard error")
	return cmd
}

func (c *convertCommand) run(cmd *cobra.Command, args []string) error {
	byName := graphio.FormatOf(c.output)
	if c.to == "" {
		c.to = byName
	}
	if c.to == "" {
		return UsageError(errors.New("give --to FORMAT, or --output with the extension of a format"))
	}
	if err := checkPaths(cmd, args[0], nil, []string{"output"}); err != nil {
		return err
	}
	p, err := poll.Await(cmd.Context(), func() (*graphio.Problem, error) { return c.input.read(cmd, args[0]) })
	if err != nil {
		return err
	}
	var warnings []string
	write := func(w io.Writer) error {
		warnings, err = graphio.Write(contextWriter{cmd, w}, p, graphio.WriteOptions{Format: c.to})
		if errors.Is(err, errors.ErrUnsupported) {
			return UsageError(err)
		}
		return err
	}
	if c.output == "" {
		err = write(cmd.OutOrStdout())
	} else {
		err = atomicfile.Write(c.output, write)
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", c.to, err)
	}
	for _, warning := range warnings {
		warn(cmd, "%s", warning)
	}
	if byName != "" && byName != c.to {
		warn(cmd, "the name %s stands for %s: read the file with --format %s", c.output, byName, c.to)
	}
	return nil
}

// A contextWriter fails once its command is cancelled, so that a signal ends a
// long write and leaves the old file in place.
type contextWriter struct {
	cmd *cobra.Command
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (int, error) {
	if err := c.cmd.Context().Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
