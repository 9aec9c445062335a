package cli

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestEachFlagOfSolveHasAGroup(t *testing.T) {
	cmd := NewSolveCommand(nil)
	help := cmd.UsageString()
	if _, others, found := strings.Cut(help, otherFlags); found {
		t.Errorf("solveGroups lacks%s", others)
	}
	_, groups, _ := strings.Cut(help, solveGroups[0][0])
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden && !strings.Contains(groups, " --"+f.Name+" ") {
			t.Errorf("the help lacks --%s", f.Name)
		}
	})
	cmd.Flags().Bool("added", false, "")
	if _, others, _ := strings.Cut(cmd.UsageString(), otherFlags); !strings.Contains(others, "--added") {
		t.Error("a flag without a group is not shown")
	}
}

func TestLongLinesAreClippedOnlyForATerminal(t *testing.T) {
	count := "count   " + strings.Repeat("9", 900) + "\n"
	result := "side   " + strings.Repeat(" vertex", 1000) + "\n" + count
	var piped, shown strings.Builder
	terminal := &clipper{Writer: &shown}
	for _, part := range []string{result[:100], result[100:1000], result[1000:]} {
		_, _ = io.WriteString(io.MultiWriter(clipForTerminal(&piped), terminal), part)
	}
	want := "side   " + strings.Repeat(" vertex", 57) + " ... (-o FILE.json writes all of it)\n" + count
	if piped.String() != result || shown.String() != want {
		t.Errorf("a pipe gets %d of %d bytes, and a terminal\n%s", piped.Len(), len(result), &shown)
	}
}
