package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestProtectedFileIsNoOutput(t *testing.T) {
	token := filepath.Join(t.TempDir(), "token")
	if err := os.WriteFile(token, []byte("made up"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, protect := range []bool{false, true} {
		root, cmd := &cobra.Command{}, &cobra.Command{}
		root.AddCommand(cmd)
		root.PersistentFlags().String("token-file", token, "")
		cmd.Flags().String("output", token, "")
		if protect {
			Protect(root, "token-file")
		}
		err := checkPaths(cmd, "instance", nil, []string{"output"})
		if refused := err != nil && strings.Contains(err.Error(), "--token-file"); refused != protect {
			t.Errorf("protected: %v, got %v", protect, err)
		}
	}
}
