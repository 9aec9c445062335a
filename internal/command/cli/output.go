package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/internal/command/report"
)

// warn prints a line that starts with "warning: " on standard error.
func warn(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s\n", report.Message(fmt.Sprintf(format, args...)))
}

// writeJSON prints v on standard output as one line of JSON.
func writeJSON[T any](cmd *cobra.Command, v T) error { return encodeJSON(cmd.OutOrStdout(), v) }

func encodeJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}
