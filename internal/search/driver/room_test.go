package driver

import (
	"errors"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/memory"
)

// Presolve alone solves a path, and takes several times the memory of the heuristics.
func TestPresolveGivesWayToTheMemoryLimit(t *testing.T) {
	const n = 400_000
	edges := make([]graphio.Edge, n-1)
	for v := range edges {
		edges[v] = graphio.Edge{U: v, V: v + 1, Weight: 1}
	}
	p := must(graphio.NewGraph(n, edges)).Problem()
	for _, c := range []struct {
		limit  int64
		status Status
	}{{300 * mebibyte, Optimal}, {100 * mebibyte, MemoryLimit}} {
		var warnings []error
		r := must(Solve(t.Context(), p, Setup{Options: Options{MemoryLimit: c.limit, Warn: func(err error) { warnings = append(warnings, err) }}, noHeuristics: true}))
		leftOut := slices.ContainsFunc(warnings, func(err error) bool { return errors.Is(err, memory.ErrTooLarge) })
		if r.Status != c.status || leftOut != (c.status == MemoryLimit) {
			t.Errorf("under %d bytes the search ends %s, with the warnings %v", c.limit, r.Status, warnings)
		}
	}
	wantRefusal(t, p, Setup{Options: Options{MemoryLimit: 70 * mebibyte}}, "a graph of 400000 vertices")
}

func TestConstraintsBeyondTheMemoryLimitAreRefused(t *testing.T) {
	const n = 1000
	row := graphio.Constraint{Relation: graphio.AtMost, Bound: n / 2}
	for i := range n {
		row.Terms = append(row.Terms, graphio.Term{I: i, J: i, Value: 1})
	}
	p := must(must(graphio.QUBO{Variables: n}.Problem()).WithConstraints(slices.Repeat([]graphio.Constraint{row}, 520)...))
	wantRefusal(t, p, Setup{Options: Options{MemoryLimit: 40 * mebibyte}}, "with its constraints")
}
