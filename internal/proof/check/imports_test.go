package check

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/maxcut/maxcut/"

// imported lists the packages of this module that some packages are built from, themselves included.
func imported(t *testing.T, packages ...string) (paths []string) {
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps"}, packages...)...)
	list.Dir = "../../.."
	out, err := list.Output()
	must(t, err)
	for line := range strings.Lines(string(out)) {
		if path, ok := strings.CutPrefix(strings.TrimSpace(line), module); ok {
			paths = append(paths, path)
		}
	}
	return paths
}

func TestCheckerImportsNoSolverCode(t *testing.T) {
	// These read and hold a problem, or compute nothing that a verdict rests on.
	neutral := []string{"graphio", "internal/format", "internal/numeric/ordering", "internal/problem", "internal/proof", "internal/support"}
	paths := imported(t, "./internal/proof/check")
	if !slices.Contains(paths, "graphio") {
		t.Fatalf("the list of imports is incomplete: %v", paths)
	}
	for _, path := range paths {
		if !slices.ContainsFunc(neutral, func(folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }) {
			t.Errorf("the checker imports %s", path)
		}
	}
}

// The driver of the search may, since it has the checker outline the certificate that it writes.
func TestNoEngineImportsTheChecker(t *testing.T) {
	paths := imported(t, "./internal/engine/...", "./internal/search/node", "./internal/model/...", "./relax", "./heuristics")
	if !slices.Contains(paths, "internal/proof/evidence") {
		t.Fatalf("the list of imports is incomplete: %v", paths)
	}
	if slices.Contains(paths, "internal/proof/check") {
		t.Error("an engine, or what runs one, imports the checker")
	}
}
