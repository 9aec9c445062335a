package improve

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/work"
)

// ringPool joins each vertex of a ring to so many after it.
func ringPool(t *testing.T, n, reach int) *primal.Pool {
	rng := rand.New(rand.NewPCG(1, 1))
	var edges []graphio.Edge
	for v := range n {
		for k := 1; k <= reach; k++ {
			edges = append(edges, graphio.Edge{U: v, V: (v + k) % n, Weight: float64(1 - 2*rng.IntN(2))})
		}
	}
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return primal.NewPool(0, model.NewComponent(g))
}

func TestSparseComponentsOpenBriefly(t *testing.T) {
	for reach, want := range map[int]int{2: sparseOpeningSweeps, sparseDegree: openingSweeps} {
		if runs := OpeningRuns([]*primal.Pool{ringPool(t, largeVertices+1, reach)}); runs[len(runs)-1].length != want {
			t.Errorf("degree %d: the last run has %d sweeps, want %d", 2*reach, runs[len(runs)-1].length, want)
		}
	}
}

func TestIdleWorkersTakeTurnsAndThenLeaveASparseComponent(t *testing.T) {
	p, h := ringPool(t, largeVertices+1, 2), New(1, 0)
	turns := map[bool]int{}
	for run, ok := SpareRun(p); ok; run, ok = SpareRun(p) {
		if run.length > memeticSweeps<<spareStalls {
			t.Fatalf("a run of %d sweeps, long after the optimum", run.length)
		}
		if mayRecombine(p, run.length) {
			turns[isMemeticTurn(p)]++
		}
		h.Do(t.Context(), run)
	}
	if turns[true] == 0 || turns[false] == 0 {
		t.Errorf("%d runs recombined and %d did not", turns[true], turns[false])
	}
}

func TestIdleWorkersAnnealOnlyDenseComponentsThatAreBeyondAProof(t *testing.T) {
	for n, anneals := range map[int]bool{provableVertices: false, provableVertices + 1: true} {
		if _, ok := SpareRun(ringPool(t, n, sparseDegree)); ok != anneals {
			t.Errorf("%d vertices: %v", n, ok)
		}
	}
}

func TestOnlyHugeDenseComponentsKeepTheirHelpers(t *testing.T) {
	for n, keeps := range map[int]bool{largeVertices + 1: false, sharedVertices + 1: true} {
		p := ringPool(t, n, sparseDegree)
		for range 2 * spareStalls {
			annealed(p, maxSweeps, false)
		}
		if run, ok := SpareRun(p); ok != keeps || run.length != maxSweeps || mayRecombine(p, run.length) {
			t.Errorf("%d vertices, a run of %d sweeps: %v", n, run.length, ok)
		}
	}
}

func TestAModelWithChoicesAndHigherTermsIsSearchedInItsOwnVariables(t *testing.T) {
	const n = 30
	m := graphio.Model{Variables: make([]graphio.Variable, n)}
	for x := range n { // each term wants three neighbours at the values x mod 3
		m.Variables[x] = graphio.Variable{Name: fmt.Sprint("x", x), Domain: graphio.DomainChoice, High: 2}
		term := graphio.Monomial{Value: -1}
		for _, y := range []int{x, (x + 1) % n, (x + 2) % n} {
			term.When = append(term.When, graphio.Literal{Variable: y, Value: int64(y % 3)})
		}
		m.Objective = append(m.Objective, term)
	}
	stated, err := m.Problem()
	if err != nil {
		t.Fatal(err)
	}
	bits, _ := problem.InBits(stated)
	scaled, err := model.Scale(bits, model.OneOptimum)
	if err != nil {
		t.Fatal(err)
	}
	p, h := primal.NewPool(0, scaled.Component()), New(1, 0)
	h.Counts = work.Counts{}
	for _, run := range append(OpeningRuns([]*primal.Pool{p}), Run{p, 2 * rowsOpeningSweeps}) {
		h.Do(t.Context(), run)
	}
	if value := bits.Value(bits.Assignment(p.Best().Side)); value != -n || h.Counts["choices.moves"] == 0 || h.annealer != nil {
		t.Errorf("value %v after %v", value, h.Counts)
	}
}
