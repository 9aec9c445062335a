package driver

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

// After its cancellation a search may finish a step, and take a few passes over the
// problem to set it up and to weigh its solution. These are in statements.
const (
	statementsForAStep = 20_000_000 // some hundredths of a second; presolve's take 14 million
	statementsForATerm = 100
)

// The cancellations come after delays that double from the first to the last.
const firstDelay, lastDelay = time.Millisecond, 1100 * time.Millisecond

// A cancelJob is the job of testdata/cancel.
type cancelJob struct {
	Engine                      auto.Choice
	Workers, MaxSolutions       int
	AllOptima, Count            bool
	NoHeuristics                bool // or the opening runs outlast every delay
	Initial                     []bool
	Certificate, Resume, Verify string
	Delays                      []time.Duration
}

// Coverage counters count the statements that run after a cancellation, so a phase cannot hide
// by never looking at its context. The clock only spreads the cancellations over the phases.
func TestLittleWorkFollowsACancellation(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	program := filepath.Join(t.TempDir(), "cancel")
	command(t, "go", "build", "-cover", "-covermode=atomic", "-coverpkg=../../../...,./testdata/cancel", "-o", program, "./testdata/cancel")
	covdata := strings.TrimSpace(command(t, "go", "tool", "-n", "covdata"))
	r := seeded(1)
	spinGlass := func(side int) *graphio.Problem {
		return torus(side, func() float64 { return float64(2*r.IntN(2) - 1) }).Problem()
	}
	dense, sparse := randomGraph(r, 150, 1, 0.5, unitWeights).Problem(), randomGraph(r, 1500, 1, 0.004, unitWeights).Problem()
	large, saved := spinGlass(100), t.TempDir()
	certificate, checkpoint := filepath.Join(saved, "proof"), filepath.Join(saved, "checkpoint")
	solve(t, dense, Setup{Options: Options{Workers: 1, NodeLimit: 20, Certificate: certificate}})
	start := solve(t, large, Setup{Options: Options{Workers: 1, Gap: 0.5, Checkpoint: checkpoint}})
	for name, c := range map[string]struct {
		problem *graphio.Problem
		job     cancelJob
	}{
		"dense":               {dense, cancelJob{Engine: auto.Dense}},
		"sparse":              {sparse, cancelJob{Engine: auto.Sparse, NoHeuristics: true}},
		"cycles":              {large, cancelJob{Engine: auto.Cycles, NoHeuristics: true}},
		"elimination":         {spinGlass(16), cancelJob{Engine: auto.Elimination}},
		"rows":                {colouring(r, 100).stated(), cancelJob{NoHeuristics: true}},
		"dives":               {choices(r, 150, 12).stated(), cancelJob{Engine: auto.Consistency, NoHeuristics: true}},
		"dives on rows":       {jobs(r, 60, 150).stated(), cancelJob{NoHeuristics: true}},
		"a symmetric row":     {must(randomGraph(r, 300, 1, 1, unitWeights).Problem().WithSideSize(100)), cancelJob{NoHeuristics: true}},
		"a long row":          {must(large.WithSideSize(10)), cancelJob{}},
		"implications":        {implications(2900), cancelJob{NoHeuristics: true}},
		"conflicts":           {stableSet(sparse.Graph()), cancelJob{}},
		"hidden rows":         {knapsack(r, 200).squared(1e4), cancelJob{}},
		"a list":              {spinGlass(30), cancelJob{AllOptima: true, MaxSolutions: 1000}},
		"a count":             {spinGlass(30), cancelJob{Count: true, NoHeuristics: true}},
		"a certificate":       {dense, cancelJob{Certificate: "proof"}},
		"an initial solution": {large, cancelJob{Initial: start.Assignment}},
		"a checkpoint":        {large, cancelJob{Resume: checkpoint}},
		"verify":              {dense, cancelJob{Verify: certificate}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			size := c.problem.NumVariables() + c.problem.NumTerms()
			for _, row := range c.problem.Constraints() {
				size += len(row.Terms)
			}
			runs := cancelRuns(t, program, c.problem, c.job)
			if len(runs) == 0 {
				t.Error("the work ends before the first cancellation")
			}
			for _, run := range runs {
				total, busiest := statements(t, covdata, run)
				if allowed := statementsForAStep + statementsForATerm*size; total > allowed {
					t.Errorf("cancelled %s, it ran %d statements and not at most %d; the busiest is at %s", filepath.Base(run), total, allowed, busiest)
				}
			}
		})
	}
}

// implications is a chain of rows x₀ ≤ x₁ ≤ … = 0, which propagation meets from its far end.
func implications(n int) *graphio.Problem {
	m := &program{names: seeded(1).Perm(n)}
	for i := range n - 1 {
		m.cost(i, i+1, -1)
		m.rows = append(m.rows, graphio.Constraint{Terms: []graphio.Term{m.term(i, i, 1), m.term(i+1, i+1, -1)}, Relation: graphio.AtMost})
	}
	m.rows = append(m.rows, graphio.Constraint{Terms: []graphio.Term{m.term(n-1, n-1, 1)}, Relation: graphio.AtMost})
	return m.stated()
}

// stableSet asks for the most vertices of which no two are joined.
func stableSet(g *graphio.Graph) *graphio.Problem {
	m := &program{names: seeded(1).Perm(g.NumVertices())}
	for v := range m.names {
		m.cost(v, v, -1)
	}
	for e := range g.Edges() {
		m.rows = append(m.rows, graphio.Constraint{Terms: []graphio.Term{m.term(e.U, e.U, 1), m.term(e.V, e.V, 1)}, Relation: graphio.AtMost, Bound: 1})
	}
	return m.stated()
}

// cancelRuns returns the folders of counters that the program writes for a job.
func cancelRuns(t *testing.T, program string, p *graphio.Problem, job cancelJob) []string {
	job.Workers = 1
	for delay := firstDelay; delay <= lastDelay; delay *= 2 {
		job.Delays = append(job.Delays, delay)
	}
	var text bytes.Buffer
	format, folder := graphio.FormatRudy, t.TempDir()
	if p.Kind() != graphio.KindCut || p.NumConstraints() > 0 {
		format = graphio.FormatLP
	}
	must(graphio.Write(&text, p, graphio.WriteOptions{Format: format}))
	for name, content := range map[string][]byte{"problem": text.Bytes(), "job": must(json.Marshal(job))} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	command(t, program, folder)
	return must(filepath.Glob(filepath.Join(folder, "after *")))
}

// statements adds up a folder of counters, and says where the most were run.
func statements(t *testing.T, covdata, folder string) (total int, busiest string) {
	text, most := filepath.Join(folder, "text"), 0
	command(t, covdata, "textfmt", "-i", folder, "-o", text)
	for line := range strings.Lines(string(must(os.ReadFile(text)))) {
		if fields := strings.Fields(line); len(fields) == 3 { // a block's place, its statements and its runs
			count := must(strconv.Atoi(fields[1])) * must(strconv.Atoi(fields[2]))
			total += count
			if count > most {
				most, busiest = count, fields[0]
			}
		}
	}
	return total, busiest
}

func command(t *testing.T, name string, args ...string) (output string) {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, &complaints)
	}
	return string(out)
}

func TestAResumeThatEndsEarlyKeepsItsSolutionAndItsFile(t *testing.T) {
	r := seeded(1)
	p, path := torus(200, func() float64 { return small(r) }).Problem(), filepath.Join(t.TempDir(), "checkpoint")
	first := solve(t, p, Setup{Options: Options{Workers: 1, Gap: 0.5, Checkpoint: path}})
	steps := readSnapshot(path).Steps
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, checkpoint := range []string{"", path} {
		replayed := true
		got := must(Solve(ctx, p, Setup{Options: Options{Resume: path, Checkpoint: checkpoint, Warn: func(error) { replayed = false }}}))
		checkResult(t, p, got)
		if replayed != (checkpoint != "") || got.Value < first.Value || got.Bound < first.Bound {
			t.Errorf("saving to %q: replayed %v, with [%v, %v] after [%v, %v]", checkpoint, replayed, got.Value, got.Bound, first.Value, first.Bound)
		}
	}
	if saved := readSnapshot(path); !saved.Presolved || !bytes.Equal(saved.Steps, steps) {
		t.Error("the checkpoint has lost its presolve")
	}
}
