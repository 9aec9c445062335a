package check

import (
	"bytes"
	"os"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// The sample is never rewritten: every release must accept what version 1 wrote. Its graph is six
// generated ones joined at single vertices. It has presolve steps, four components, three branches, and
// dual and enumerated leaves.
func TestVersion1Sample(t *testing.T) {
	p, _, err := graphio.ReadFile("../../../testdata/certificate.mc", graphio.ReadOptions{})
	must(t, err)
	file, err := os.Open("../../../testdata/certificate-v1.proof")
	must(t, err)
	defer file.Close()
	v, err := Verify(t.Context(), p, file)
	if err != nil || !v.Optimal || !v.Exact || v.Value != 1304 || v.Bound != 1304 || v.Leaves != 7 {
		t.Errorf("got %+v, %v; want 1304, optimal, by 7 leaves", v, err)
	}
}

// The model is from our generator, with a cardinality and a quadratic row added to a knapsack.
func TestConstrainedSample(t *testing.T) {
	p, _, err := graphio.ReadFile("../../../testdata/constrained.lp", graphio.ReadOptions{})
	must(t, err)
	file, err := os.Open("../../../testdata/constrained.proof")
	must(t, err)
	defer file.Close()
	v, err := Verify(t.Context(), p, file)
	if err != nil || !v.Optimal || !v.Exact || v.Value != -9446 || v.Leaves != 14 {
		t.Errorf("got %+v, %v; want -9446, optimal, by 14 leaves", v, err)
	}
}

// The row of thirds has a solution only with a tolerance, which version 2 did not have.
func TestVersion2HasNoFeasibilityTolerance(t *testing.T) {
	p, _, err := graphio.ReadFile("testdata/thirds.lp", graphio.ReadOptions{})
	must(t, err)
	data, err := os.ReadFile("testdata/thirds.proof")
	must(t, err)
	if v, err := Verify(t.Context(), p, bytes.NewReader(data)); err != nil || !v.Infeasible || !v.NoTolerance {
		t.Errorf("got %+v, %v; want infeasible", v, err)
	}
	p, err = p.WithFeasibilityTolerance(1e-9)
	must(t, err)
	_, err = Verify(t.Context(), p, bytes.NewReader(data))
	wantError(t, err, "feasibility tolerance of 0")
}
