package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

type decodedAnswer struct {
	Name, Status, Message, Kind string
	Value                       float64
	Side, Variables, Warnings   []string
	Trace                       []json.RawMessage
	Progress                    json.RawMessage
}

func (s *session) answers(status int, line string) (answers []decodedAnswer) {
	s.Helper()
	stdout, _ := s.run(status, line)
	for line := range strings.Lines(stdout) {
		var a decodedAnswer
		if err := json.Unmarshal([]byte(line), &a); err != nil {
			s.Fatalf("%v in %q", err, line)
		}
		answers = append(answers, a)
	}
	return answers
}

func (s *session) wantAnswers(status int, line string, want ...string) {
	s.Helper()
	var got []string
	for _, a := range s.answers(status, line) {
		got = append(got, fmt.Sprint(a.Name, " ", a.Status, " ", a.Value))
	}
	if !slices.Equal(got, want) {
		s.Errorf("%s:\ngot  %q\nwant %q", line, got, want)
	}
}

// graph6Lines returns random graphs, in which a pair is an edge with probability ½.
func graph6Lines(count, vertices int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var lines []byte
	for range count {
		lines = append(lines, byte('?'+vertices))
		for pairs := vertices * (vertices - 1) / 2; pairs > 0; pairs -= 6 {
			lines = append(lines, byte('?'+random.IntN(64)&^(63>>min(pairs, 6))))
		}
		lines = append(lines, '\n')
	}
	return string(lines)
}

func TestBatchAnswersInOrder(t *testing.T) {
	s := newSession(t)
	s.stdin = graph6Lines(windowJobs+100, 9)
	lines, answers := strings.Fields(s.stdin), s.answers(exitOK, "batch --workers 3")
	if len(answers) != len(lines) {
		t.Fatalf("%d answers to %d lines", len(answers), len(lines))
	}
	for i := 0; i < len(lines); i += 7 {
		p, _, err := graphio.Read(strings.NewReader(lines[i]), "g.g6", graphio.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		a, side := answers[i], make([]bool, p.NumVariables())
		for v := range side {
			side[v] = slices.Contains(a.Side, p.Name(v))
		}
		if _, best := bruteforce.Max(p.Graph(), nil); a.Name != fmt.Sprint("-:", i+1) || a.Status != "optimal" || a.Value != best || p.Value(side) != best {
			t.Fatalf("%s has the optimum %v, but got %+v", lines[i], best, a)
		}
	}
}

func TestBatchGoesOnAfterBadLines(t *testing.T) {
	s := newSession(t)
	// With 60 and 28 vertices, graph6 opens as JSON does. ":Ab" is a double edge.
	s.stdin = strings.Join([]string{
		"\ufeff>>graph6<<Bw\r", "", "# remark", "Bww", ":Ab", `{"problem": `, "[[1, 2, 0.5], [2, 3, 2]]",
		"{" + strings.Repeat("?", 295), "[" + strings.Repeat("?", 63), strings.Join(strings.Fields(sampleIsing), " "),
	}, "\n")
	s.wantAnswers(exitUsage, "batch", "-:1 optimal 2", "-:4 error 0", "-:5 optimal 2", "-:6 error 0", "-:7 optimal 2.5",
		"-:8 optimal 0", "-:9 optimal 0", "-:10 optimal 7")
	s.stdin = "C~\n"
	s.wantAnswers(exitOK, "batch --sense min", "-:1 optimal 0")
	s.wantAnswers(exitOK, "batch --side-size 1", "-:1 optimal 3")
	s.refuse("batch --workers -1", "must not be negative")
	s.refuse("batch --certificate proof", "unknown flag")
}

func TestBatchReadsFilesAndFolders(t *testing.T) {
	s := newSession(t)
	for _, folder := range []string{"d/sub", "empty"} {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	fmt.Fprint(z, "Bw\nC~\n")
	z.Close()
	s.write("d/.hidden", "x")
	s.write("d/a.qubo", sampleQUBO)
	s.write("d/b.json", sampleIsing)
	s.write("d/c.jsonl", `{"edges": [[1, 2, 3]]}`+"\n"+`{"problem": "Bw", "certificate": "proof"}`)
	s.write("d/one.g6", "Bw\n")
	s.write("d/sub/two.gz", packed.String())
	s.stdin = packed.String()
	s.wantAnswers(exitUsage, "batch d missing empty -", "d/a.qubo optimal -7", "d/b.json optimal 7", "d/c.jsonl:1 optimal 3",
		"d/c.jsonl:2 error 0", "d/one.g6 optimal 2", "d/sub/two.gz:1 optimal 2", "d/sub/two.gz:2 optimal 4",
		"missing error 0", "empty error 0", "-:1 optimal 2", "-:2 optimal 4")
	if _, err := os.Stat("proof"); err == nil {
		t.Error("a request in a file had a file written")
	}
	packed.Reset()
	x, _ := xz.NewWriter(&packed)
	fmt.Fprint(x, "Bw\nC~\n")
	x.Close()
	bzip2, _ := hex.DecodeString("425a68393141592653595edce2e7000001448000101800008120002183419a00ab1c5dc914e142417b738b9c")
	for _, s.stdin = range []string{packed.String(), string(bzip2), "BZ\nC~\n"} {
		s.wantAnswers(exitOK, "batch", "-:1 optimal 2", "-:2 optimal 4")
	}
}

func TestRequestsHaveOptionsOfTheirOwn(t *testing.T) {
	s := newSession(t)
	s.write("m.qubo", sampleQUBO)
	s.write("g.mc", branching().text(""))
	s.stdin = `{"file": "m.qubo", "sense": "max", "name": "worst", "certificate": "proof", "checkpoint": "run", "checkpoint_every": 5}
		{"file": "m.qubo", "variables": true, "trace": true, "seed": null}
		{"file": "g.mc", "time_limit": "1ns"}
		{"problem": [[1, 1, 1], [1, 2, 3]], "format": "edgelist", "initial": ["2"]}`
	a := s.answers(exitOK, "batch --workers 1")
	if a[0].Name != "worst" || a[0].Value != 1 || a[1].Name != "m.qubo" || a[1].Value != -7 || a[1].Kind != "qubo" ||
		len(a[1].Variables) != 3 || len(a[1].Trace) == 0 || a[2].Status != "time_limit" || a[2].Trace != nil ||
		!slices.Equal(a[3].Side, []string{"2"}) || len(a[3].Warnings) != 1 {
		t.Errorf("got %+v", a)
	}
	s.run(exitOK, "verify m.qubo proof --sense max")

	for request, cause := range map[string]string{
		`{"file": "m.qubo", "timelimit": 1}`:          "no such member",
		`{"file": "m.qubo", "output": "cut"}`:         "no such member",
		`{"file": "m.qubo", "time_limit": -1}`:        `"time_limit": want seconds`,
		`{"file": "m.qubo", "workers": -1}`:           "must not be negative",
		`{"file": "m.qubo", "progress": 1}`:           "true or false",
		`{"file": "m.qubo", "initial": ["z"]}`:        `"initial"`,
		`{"file": "m.qubo", "problem": "Bw"}`:         "either",
		`{"file": "-"}`:                               "name of a file",
		`{"file": "m.qubo", "certificate": "m.qubo"}`: "would overwrite the input",
	} {
		s.stdin = request
		if a := s.answers(exitUsage, "batch"); a[0].Status != "error" || !strings.Contains(a[0].Message, cause) {
			t.Errorf("%s: got %+v, want an error with %q", request, a, cause)
		}
	}
}

func TestBatchListsAndTakesConstraints(t *testing.T) {
	s := newSession(t)
	s.stdin = `Bw
		{"problem": "Bw", "all_optima": false, "count": false, "best": 4}
		{"problem": "C~", "side_size": 1, "max_solutions": 2}
		{"problem": "max\n x\nst\n 2 x + 2 y = 1\nbin\n x y\nend", "trace": true}
		C~`
	stdout, _ := s.run(exitOK, "batch --workers 1 --all-optima --count")
	var got []string
	for line := range strings.Lines(stdout) {
		var a struct {
			Status, Count   string
			Value, Complete json.RawMessage
			Solutions       []json.RawMessage
		}
		if err := json.Unmarshal([]byte(line), &a); err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprintf("%s %s %d/%s %s", a.Status, a.Value, len(a.Solutions), a.Count, a.Complete))
	}
	want := []string{"optimal 2 3/3 true", "optimal 2 4/ true", "optimal 3 2/4 false", "infeasible null 0/0 true", "optimal 4 3/3 true"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBatchHoldsAConversation(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(150, 1).text(""))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stdin, requests := io.Pipe()
	defer requests.Close()
	answers, stdout := io.Pipe()
	root, ended := NewRoot(), make(chan int)
	root.SetArgs([]string{"batch"})
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(io.Discard)
	go func() { ended <- execute(ctx, root) }()

	lines := bufio.NewScanner(answers)
	// say sends a line, and waits for progress or for an answer with the given status.
	say := func(line, status string) {
		t.Helper()
		fmt.Fprintln(requests, line)
		var a decodedAnswer
		for lines.Scan() && json.Unmarshal(lines.Bytes(), &a) == nil && a.Status == "" && status != "" {
		}
		if a.Status != status {
			t.Fatalf("%s: got %s", line, lines.Text())
		}
	}
	say("Bw", "optimal")
	say(`{"file": "g.mc", "progress": true}`, "")
	say(`{"interrupt": true}`, "interrupted")
	say("C~", "optimal")
	say(`{"file": "g.mc", "progress": true}`, "")
	answers.Close()
	if status := <-ended; status != exitFailure {
		t.Errorf("an output that is closed gives the exit status %d", status)
	}
}

func runBatch(tb testing.TB, lines string) {
	root := NewRoot()
	root.SetArgs([]string{"batch", "--workers", "1"})
	root.SetIn(strings.NewReader(lines))
	root.SetOut(io.Discard)
	if err := root.ExecuteContext(tb.Context()); err != nil {
		tb.Fatal(err)
	}
}

func TestSmallGraphsSkipTheReadersAndTheTree(t *testing.T) {
	const count = 4 * windowJobs
	lines := graph6Lines(count, 12)
	if each := testing.AllocsPerRun(1, func() { runBatch(t, lines) }) / count; each > 40 {
		t.Errorf("a graph takes %v allocations", each)
	}
}

// BenchmarkBatch measures one worker from the line of graph6 to the line of JSON.
func BenchmarkBatch(b *testing.B) {
	for _, vertices := range []int{12, 20} {
		b.Run(fmt.Sprint(vertices, "vertices"), func(b *testing.B) {
			lines := graph6Lines(b.N, vertices)
			b.ReportAllocs()
			b.ResetTimer()
			runBatch(b, lines)
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "graphs/s")
		})
	}
}
