package bnb

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

func TestVerifyWithTolerance(t *testing.T) {
	weights := []float64{0.7071067811865476, 1.4142135623730951e-6, 0.5772156649015329, 3.141592653589793}
	var edges []graphio.Edge
	for v, w := range weights {
		edges = append(edges, graphio.Edge{U: v, V: v + 1, Weight: w})
	}
	g, path := must(graphio.NewGraph(len(edges)+1, edges)), filepath.Join(t.TempDir(), "proof")
	must(Solve(t.Context(), g, Options{Workers: 1, Tolerance: 0.01, Certificate: path}))
	data := must(os.ReadFile(path))
	verify := func(tolerance float64) (Verdict, error) {
		return VerifyWith(t.Context(), g.Problem(), bytes.NewReader(data), VerifyOptions{Tolerance: tolerance})
	}
	for tolerance, optimal := range map[float64]bool{0.01: true, 1e-30: false} {
		if v, err := verify(tolerance); err != nil || v.Exact || v.Optimal != optimal {
			t.Errorf("tolerance %v: got %+v, %v", tolerance, v, err)
		}
	}
	for _, tolerance := range []float64{-1, 1} {
		if _, err := verify(tolerance); !errors.Is(err, ErrInput) {
			t.Errorf("tolerance %v: got %v", tolerance, err)
		}
	}
}

func TestVerifyWarnsOfACertificateWithoutFeasibilityTolerance(t *testing.T) {
	const sample = "../internal/proof/check/testdata/thirds"
	p, _, err := graphio.ReadFile(sample+".lp", graphio.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	warnings := 0
	v, err := VerifyWith(t.Context(), p, bytes.NewReader(must(os.ReadFile(sample+".proof"))), VerifyOptions{Warn: func(error) { warnings++ }})
	if err != nil || !v.Infeasible || v.Leaves != 1 || warnings != 1 {
		t.Errorf("got %+v, %v, and %d warnings", v, err, warnings)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
