package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/iepm"
)

func TestTable1HasARowForEachGraphAndFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "three.dat-s")
	if err := os.WriteFile(path, []byte("1\n1\n1\n1\n0 1 1 1 3\n1 1 1 1 1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	cmd := newTable1Command()
	cmd.SetOut(&out)
	cmd.SetArgs([]string{"--vertices", "10,20", "--tolerance", "1e-10", "--repeat", "2", path})
	if err := cmd.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(out.String()), "\n")
	starts := []string{"| Problem |", "|---|", "| Max10 | 10 |", "| Max20 | 20 |", "| three | 1 | 3 |"}
	if len(rows) != len(starts) {
		t.Fatalf("the table is\n%s", &out)
	}
	for i, row := range rows {
		if !strings.HasPrefix(row, starts[i]) || strings.Count(row, "|") != strings.Count(rows[0], "|") {
			t.Errorf("row %d is %s", i, row)
		}
	}
}

func TestBasicRelaxationOfATriangle(t *testing.T) {
	g, err := graphio.NewGraph(3, []graphio.Edge{{U: 0, V: 1, Weight: 4}, {U: 1, V: 2, Weight: 4}, {U: 0, V: 2, Weight: 4}})
	if err != nil {
		t.Fatal(err)
	}
	r, err := iepm.Solve(t.Context(), basicRelaxation(g), iepm.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	// Three vectors at 120° give each edge ¾ of its weight.
	if math.Abs(r.DualObjective+9) > 1e-5 {
		t.Errorf("the relaxation has the value %v, want 9", -r.DualObjective)
	}
}
