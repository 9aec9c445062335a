package bnb_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

// The sparse form states an equality as two sides, and the checker holds its products in lists.
func TestSparseFormProvesAColouring(t *testing.T) {
	const vertices, colours = 30, 3
	r := rand.New(rand.NewPCG(1, 1))
	q, rows := graphio.QUBO{Variables: vertices * colours}, make([]graphio.Constraint, vertices)
	for v := range vertices {
		rows[v] = graphio.Constraint{Relation: graphio.Equal, Bound: 1}
		for c := range colours {
			rows[v].Terms = append(rows[v].Terms, graphio.Term{I: v*colours + c, J: v*colours + c, Value: 1})
		}
		for _, u := range r.Perm(v)[:min(v, 4)] {
			for c := range colours {
				q.Terms = append(q.Terms, graphio.Term{I: u*colours + c, J: v*colours + c, Value: 1})
			}
		}
	}
	p, err := q.Problem()
	if err == nil {
		p, err = p.WithConstraints(rows...)
	}
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "proof")
	result, err := bnb.SolveProblem(t.Context(), p, bnb.Options{Workers: 1, Engine: bnb.EngineSparse, Certificate: path, NodeLimit: 20})
	if err != nil || result.Status != bnb.Optimal || result.Value == 0 {
		t.Fatalf("%v at %v after %d nodes, and the error %v", result.Status, result.Value, result.Nodes, err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if verdict, err := bnb.Verify(t.Context(), p, file); err != nil || verdict.Bound != result.Value {
		t.Errorf("verdict %+v, and the error %v", verdict, err)
	}
}
