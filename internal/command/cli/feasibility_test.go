package cli

import (
	"strings"
	"testing"
)

const thirdsLP = "Maximize\n x + y + z\nSubject To\n" +
	" all: 0.3333333333333333 x + 0.3333333333333333 y + 0.3333333333333333 z = 1\n" +
	" some: 0.4523795535098186 x + 0.000587384828849897 y <= 0.5\nBinaries\n x y z\nEnd\n"

func TestFeasibilityTolerance(t *testing.T) {
	s := newSession(t)
	s.write("thirds.lp", thirdsLP)
	for flag, want := range map[string]string{"": `"value":3`, "--feasibility-tolerance 0": `"infeasible"`, "--feasibility-tolerance 1e-12": `"value":3`} {
		for _, line := range []string{"solve thirds.lp --json --certificate proof ", "verify thirds.lp proof --json "} {
			stdout, stderr := s.run(0, line+flag)
			if said := strings.Count(stderr, "feasibility tolerance"); !strings.Contains(stdout, want) || (said == 1) != (flag == "") || said > 1 {
				t.Errorf("%s%s: want %s, got %s%s", line, flag, want, stdout, stderr)
			}
		}
	}
	for _, value := range []string{"-1", "1", "nan", "tight"} {
		s.run(2, "solve thirds.lp --feasibility-tolerance "+value)
	}
	s.stdin = `{"file": "thirds.lp", "feasibility_tolerance": 0}` + "\n" + `{"file": "thirds.lp"}` + "\n"
	stdout, _ := s.run(0, "batch --workers 1")
	exact, tolerant, _ := strings.Cut(stdout, "\n")
	if !strings.Contains(exact, `"infeasible"`) || !strings.Contains(tolerant, `"value":3`) || strings.Count(stdout, "feasibility tolerance") != 1 {
		t.Errorf("batch answers %s", stdout)
	}
}
