package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A session runs command lines in process, in a folder of its own.
type session struct {
	*testing.T
	ctx   context.Context
	stdin string
}

func newSession(t *testing.T) *session {
	t.Chdir(t.TempDir())
	return &session{T: t, ctx: t.Context()}
}

func (s *session) write(name, content string) {
	s.Helper()
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		s.Fatal(err)
	}
}

func (s *session) read(name string) string {
	s.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		s.Fatal(err)
	}
	return string(data)
}

// run requires the given exit status of a command line.
func (s *session) run(status int, line string) (stdout, stderr string) {
	s.Helper()
	var out, errs bytes.Buffer
	root := NewRoot()
	root.SetArgs(strings.Fields(line))
	root.SetIn(strings.NewReader(s.stdin))
	root.SetOut(&out)
	root.SetErr(&errs)
	if got := execute(s.ctx, root); got != status {
		s.Fatalf("%s: exit status %d, want %d\n%s%s", line, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

// result runs solve or bound, which must succeed.
func (s *session) result(line string) decodedResult {
	s.Helper()
	stdout, _ := s.run(exitOK, line+" --json")
	var r decodedResult
	if err := json.Unmarshal([]byte(stdout), &r); err != nil {
		s.Fatalf("%s: %v in %q", line, err, stdout)
	}
	return r
}

// refuse requires exit status 2, no result, and a message with the cause.
func (s *session) refuse(line, cause string) {
	s.Helper()
	if stdout, stderr := s.run(exitUsage, line); stdout != "" || !strings.Contains(stderr, cause) {
		s.Errorf("%s: printed %q and %q, want only a message with %q", line, stdout, stderr, cause)
	}
}

// A sample is a graph that tests weigh cuts of without the code under test.
type sample struct {
	vertices int
	edges    [][3]int // two ends, from 1, and a weight
}

// newSample returns a complete graph with weights from −9 to 9.
func newSample(vertices int, seed uint64) sample {
	random := rand.New(rand.NewPCG(seed, 0))
	g := sample{vertices: vertices}
	for u := 1; u <= vertices; u++ {
		for v := u + 1; v <= vertices; v++ {
			g.edges = append(g.edges, [3]int{u, v, random.IntN(19) - 9})
		}
	}
	return g
}

// text returns the graph in the rudy format, with a suffix such as "e-3" on each weight.
func (g sample) text(suffix string) string {
	var text strings.Builder
	fmt.Fprintln(&text, g.vertices, len(g.edges))
	for _, e := range g.edges {
		fmt.Fprintf(&text, "%d %d %d%s\n", e[0], e[1], e[2], suffix)
	}
	return text.String()
}

func (g sample) weigh(inside func(vertex int) bool) float64 {
	total := 0
	for _, e := range g.edges {
		if inside(e[0]) != inside(e[1]) {
			total += e[2]
		}
	}
	return float64(total)
}

func (g sample) weighSide(side []string) float64 {
	return g.weigh(func(v int) bool { return slices.Contains(side, strconv.Itoa(v)) })
}

// extremes returns the least and the greatest weight of a cut, by enumeration.
func (g sample) extremes() (least, greatest float64) {
	for set := range 1 << (g.vertices - 1) {
		weight := g.weigh(func(v int) bool { return set>>(v-1)&1 == 1 })
		least, greatest = min(least, weight), max(greatest, weight)
	}
	return least, greatest
}

// Two models, each with one best and one worst assignment.
const (
	// −3a − 2.5b + c + 4ab − 5ac: −7 at a = c = 1, and 1 at c = 1.
	sampleQUBO = "p qubo 0 3 3 2\n0 0 -3\n1 1 -2.5\n2 2 1\n0 1 4\n0 2 -5\n"
	// 10.5 + 0.5u − d + 2ud: 7 at u = −1, d = +1, and 13 at u = d = −1.
	sampleIsing = `{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false,
		"num_variables": 2, "num_interactions": 1, "variable_labels": ["u", "d"], "variable_type": "SPIN", "offset": 10.5,
		"linear_biases": [0.5, -1], "quadratic_biases": [2], "quadratic_head": [0], "quadratic_tail": [1]}`
)

// A decodedResult is the JSON of a run that has a solution.
type decodedResult struct {
	cutResult
	Value float64 `json:"value"`
	Bound float64 `json:"bound"`
	Gap   float64 `json:"gap"`
}
