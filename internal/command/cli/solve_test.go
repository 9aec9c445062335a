package cli

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

func TestSolvePrintsThePromisedJSON(t *testing.T) {
	s, g := newSession(t), newSample(14, 1)
	s.write("g.mc", g.text(""))
	_, optimum := g.extremes()
	promised := []string{"bound", "edges", "exact", "gap", "nodes", "seconds", "sense", "side", "status", "value", "vertices"}
	for _, command := range []string{"solve", "bound"} {
		stdout, stderr := s.run(exitOK, command+" g.mc --json --quiet")
		var fields map[string]json.RawMessage
		if err := json.Unmarshal([]byte(stdout), &fields); err != nil || stderr != "" {
			t.Fatalf("%s: %v, with %q on standard error", command, err, stderr)
		}
		if got := slices.Sorted(maps.Keys(fields)); !slices.Equal(got, promised) {
			t.Errorf("%s has the fields %v", command, got)
		}
	}
	r := s.result("solve g.mc")
	if r.Status != "optimal" || !r.Exact || r.Sense != "max" || r.Value != optimum || r.Bound != optimum || r.Gap != 0 ||
		g.weighSide(r.Side) != optimum || r.Vertices != 14 || r.Edges != 91 || r.Nodes < 1 {
		t.Errorf("got %+v, want the optimum %v", r, optimum)
	}
}

func TestSolveKeepsResultAndProgressApart(t *testing.T) {
	s := newSession(t)
	s.stdin = "source,target,weight\nNew York,Oslo,2.5\n"
	stdout, stderr := s.run(exitOK, "solve -")
	if !strings.HasPrefix(stdout, "status  optimal\nvalue   2.5\nbound   2.5 (upper)\n") ||
		!strings.HasSuffix(stdout, "side    Oslo\n") && !strings.HasSuffix(stdout, "side    \"New York\"\n") {
		t.Errorf("standard output:\n%s", stdout)
	}
	if !strings.Contains(strings.Join(strings.Fields(stderr), " "), "time best bound gap nodes open") {
		t.Errorf("standard error has no table:\n%s", stderr)
	}
	s.stdin = "2 2\n1 1 5\n1 2 -1\n"
	stdout, stderr = s.run(exitOK, "solve - --format rudy --quiet --json")
	if !strings.HasPrefix(stderr, "warning: ") || strings.Count(stderr, "\n") != 1 || !strings.Contains(stdout, `"value":0,"bound":0,"gap":0,"side":[`) {
		t.Errorf("a loop and a negative edge give %q and %q", stdout, stderr)
	}
}

func TestSolveAnswersInTheUsersTerms(t *testing.T) {
	s, g := newSession(t), newSample(12, 2)
	s.write("m.qubo", sampleQUBO)
	s.write("m.json", sampleIsing)
	for _, test := range []struct {
		args, sense string
		value       float64
		side        string
	}{
		{"m.qubo", "min", -7, "0 2"},
		{"m.qubo --sense max", "max", 1, "2"},
		{"m.json", "min", 7, "d"},
		{"m.json --sense max", "max", 13, ""},
	} {
		r := s.result("solve " + test.args)
		if r.Sense != test.sense || r.Value != test.value || r.Bound != test.value || strings.Join(r.Side, " ") != test.side {
			t.Errorf("%s: got %+v", test.args, r)
		}
	}
	s.write("g.mc", g.text("e-2"))
	least, _ := g.extremes()
	if r := s.result("solve g.mc --sense min"); !r.Exact || r.Value != least/100 || g.weighSide(r.Side) != least {
		t.Errorf("got %+v, want the minimum %v", r, least/100)
	}
}

func TestSolveAndBoundRefuseBadUsage(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(5, 1).text(""))
	s.write("bad.mc", "3 3\n1 2 1\n2 3 nan\n1 3 1\n")
	s.write("junk", "not a checkpoint, nor a cut\n")
	for line, cause := range map[string]string{
		"slove g.mc":                       "unknown command",
		"solve":                            "--help",
		"solve bad.mc":                     "bad.mc: line 3",
		"bound bad.mc":                     "bad.mc: line 3",
		"solve missing.mc":                 "missing.mc",
		"solve g.mc --fast":                "--fast",
		"solve g.mc --workers -1":          "--workers",
		"solve g.mc --node-limit -1":       "--node-limit",
		"solve g.mc --gap NaN":             "--gap",
		"solve g.mc --time-limit soon":     "--time-limit",
		"solve g.mc --memory-limit lots":   "--memory-limit",
		"solve g.mc --method simplex":      "factored or newton",
		"solve g.mc --plot gap.jpg":        ".svg, .png or .pdf",
		"solve g.mc --checkpoint-every 1s": "needs --checkpoint",
		"solve g.mc --output -":            "name of a file",
		"solve g.mc --initial missing":     "missing",
		"solve g.mc --initial junk":        "junk",
		"solve g.mc --resume missing":      "missing",
		"solve g.mc --resume junk":         "junk",
		"bound g.mc --tolerance 1":         "--tolerance",
		"bound g.mc --relaxation loose":    "tight or basic",
	} {
		s.refuse(line, cause)
	}
}

func TestOutputsAreCheckedBeforeTheSearch(t *testing.T) {
	s, text := newSession(t), newSample(5, 1).text("")
	s.write("g.svg", text)
	s.write("c.journal", text)
	s.write("kept.svg", "kept")
	outputs := []string{"--output", "--trace", "--plot", "--checkpoint", "--certificate"}
	for i, flag := range outputs {
		s.refuse("solve absent.mc "+flag+" nowhere/x.svg", "cannot write nowhere/x.svg")
		s.refuse("solve g.svg "+flag+" ./g.svg", "would overwrite the input")
		for _, other := range outputs[:i] {
			s.refuse("solve g.svg "+flag+" kept.svg "+other+" ./kept.svg", "would overwrite")
		}
	}
	s.refuse("bound g.svg --output g.svg", "would overwrite the input")
	s.refuse("solve g.svg --initial kept.svg --trace kept.svg", "--initial")
	s.refuse("solve g.svg --resume kept.svg --output kept.svg", "--resume")
	s.refuse("solve c.journal --checkpoint c --certificate proof", "would overwrite the input")
	s.refuse("solve g.svg --resume c --trace c.journal", "--resume")
	s.refuse("solve g.svg --format rudy --resume missing --trace kept.svg", "missing")
	if files, _ := os.ReadDir("."); len(files) != 3 || s.read("g.svg") != text || s.read("kept.svg") != "kept" {
		t.Errorf("refused commands changed the folder: %v", files)
	}
}

func TestOutputReadsBackAsInitial(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(45, 3).text(""))
	s.write("m.json", sampleIsing)
	for _, file := range []string{"g.mc", "m.json"} {
		first := s.result("solve --output cut " + file)
		// The limit passes before any heuristic can run.
		again := s.result("solve --initial cut --output cut --time-limit 1ns --trace trace.csv " + file)
		if start := s.trace("trace.csv")[0]; start[1] != first.Value || again.Value != first.Value {
			t.Errorf("%s: from a cut of %v the search starts at %v and ends at %v", file, first.Value, start[1], again.Value)
		}
	}
}

// trace returns the rows of a trace file.
func (s *session) trace(name string) (rows [][6]float64) {
	s.Helper()
	records, err := csv.NewReader(strings.NewReader(s.read(name))).ReadAll()
	if err != nil || len(records) < 2 || strings.Join(records[0], ",") != "seconds,value,bound,gap,nodes,open" {
		s.Fatalf("%s: %v in %v", name, err, records)
	}
	for _, record := range records[1:] {
		var row [6]float64
		for i, field := range record {
			row[i], err = strconv.ParseFloat(field, 64)
			if err != nil {
				s.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// branching is a graph that the root does not settle.
func branching() sample { return newSample(90, 3) }

func TestLimitsLeaveAValidResultThatResumes(t *testing.T) {
	s, g := newSession(t), branching()
	s.write("g.mc", g.text(""))
	stop := func(flags string, status bnb.Status) decodedResult {
		r := s.result("solve g.mc --workers 1 " + flags)
		if r.Status != status.String() || g.weighSide(r.Side) != r.Value || math.Abs(r.Gap-(r.Bound-r.Value)/r.Bound) > 1e-15 {
			t.Errorf("%s: got %+v", flags, r)
		}
		return r
	}
	stopped := []decodedResult{
		stop("--time-limit 1ns", bnb.TimeLimit),
		stop("--gap 0.2", bnb.GapLimit),
		stop("--memory-limit 1MB", bnb.MemoryLimit),
		stop("--node-limit 1 --checkpoint run --certificate proof --plot gap.svg --trace before.csv", bnb.NodeLimit),
	}
	if !strings.Contains(s.read("gap.svg"), "upper bound") {
		t.Error("there is no plot at a limit")
	}
	s.write("other.mc", newSample(90, 2).text(""))
	s.refuse("solve other.mc --resume run", "run")

	final := stop("--resume run --checkpoint run --certificate proof --trace after.csv --workers 2", bnb.Optimal)
	s.run(exitOK, "verify g.mc proof")
	for _, r := range stopped {
		if r.Value > final.Value || r.Bound < final.Value {
			t.Errorf("%+v excludes the optimum %v", r, final.Value)
		}
	}
	before, after := s.trace("before.csv"), s.trace("after.csv")
	if len(after) <= len(before) || !slices.Equal(after[:len(before)], before) {
		t.Errorf("the trace %v does not go on from %v", after, before)
	}
	for i, row := range after[1:] {
		if last := after[i]; row[0] < last[0] || row[1] < last[1] || row[2] > last[2] || row[4] < last[4] {
			t.Errorf("the trace goes back from %v to %v", last, row)
		}
	}
	if last := after[len(after)-1]; [5]float64(last[1:]) != [5]float64{final.Value, final.Bound, 0, float64(final.Nodes), 0} {
		t.Errorf("the trace ends at %v, and the result is %+v", last, final)
	}
	files, _ := filepath.Glob("run*")
	if unguarded := slices.DeleteFunc(files, func(f string) bool { return slices.Contains(filesOf("checkpoint", "run"), f) }); len(unguarded) > 0 {
		t.Errorf("checkPaths does not know of %v", unguarded)
	}
}

func TestOneWorkerRepeatsItself(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(60, 4).text(""))
	const line = "solve g.mc --workers 1 --seed 7"
	if a, b := s.result(line), s.result(line); a.Nodes != b.Nodes || !slices.Equal(a.Side, b.Side) {
		t.Errorf("got %+v and then %+v", a, b)
	}
}

// solveWith runs the solve command with a hook, as maxcut-cluster does.
func (s *session) solveWith(line string, hook func(*bnb.Options) error) (status int, stdout string) {
	var out strings.Builder
	cmd := NewSolveCommand(func(ctx context.Context, p *graphio.Problem, o bnb.Options) (bnb.Result, error) {
		if err := hook(&o); err != nil {
			return bnb.Result{}, err
		}
		return bnb.SolveProblem(ctx, p, o)
	})
	cmd.SetArgs(strings.Fields(line))
	cmd.SetOut(&out)
	cmd.SetErr(io.Discard)
	return execute(s.ctx, cmd), out.String()
}

func TestMemoryLimitReachesTheCollector(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(5, 1).text(""))
	before := debug.SetMemoryLimit(-1)
	var during, wanted int64
	s.solveWith("g.mc --memory-limit 1GiB", func(o *bnb.Options) error {
		during, wanted = debug.SetMemoryLimit(-1), o.MemoryLimit
		return nil
	})
	if after := debug.SetMemoryLimit(-1); wanted != 1<<30 || during > wanted || during < wanted/2 || after != before {
		t.Errorf("for %d bytes the collector's limit went from %d to %d and %d", wanted, before, during, after)
	}
}

func TestResultSurvivesALostOutput(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(5, 1).text(""))
	for _, flag := range []string{"--output", "--trace", "--plot"} {
		if err := os.Mkdir("gone", 0o700); err != nil {
			t.Fatal(err)
		}
		status, stdout := s.solveWith("g.mc "+flag+" gone/x.svg", func(*bnb.Options) error { return os.Remove("gone") })
		if status != exitFailure || !strings.Contains(stdout, "optimal") {
			t.Errorf("%s: exit status %d and %q", flag, status, stdout)
		}
	}
	if status, stdout := s.solveWith("g.mc", func(*bnb.Options) error { return errors.New("no") }); status != exitFailure || stdout != "" {
		t.Errorf("a failed hook gives exit status %d and %q", status, stdout)
	}
}

func TestGapTakesPercentagesAndWarnsOfSlips(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(60, 1).text(""))
	if a, b := s.result("solve g.mc --workers 1 --gap 20%"), s.result("solve g.mc --workers 1 --gap 0.2"); a.Status != "gap_limit" || a.Bound != b.Bound {
		t.Errorf("20%% gives %+v, and 0.2 gives %+v", a, b)
	}
	if _, stderr := s.run(exitOK, "solve g.mc -q --gap 5"); !strings.Contains(stderr, "warning: --gap 5 is 500%") {
		t.Errorf("standard error is %q", stderr)
	}
}

func TestOutputAsJSON(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(12, 1).text(""))
	stdout, _ := s.run(exitOK, "solve g.mc --json -o result.json")
	if saved := s.read("result.json"); saved != stdout {
		t.Errorf("the file has %q, and the result is %q", saved, stdout)
	}
	if a, b := s.result("solve g.mc"), s.result("solve g.mc --initial result.json --time-limit 1ns"); a.Value != b.Value {
		t.Errorf("a cut of %v is read back as %v", a.Value, b.Value)
	}
}

func TestUnsavedWorkIsReported(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(12, 1).text(""))
	s.run(exitOK, "solve g.mc --checkpoint run")
	if _, stderr := s.run(exitOK, "solve g.mc -q --resume run"); !strings.Contains(stderr, "warning: nothing of this run is being saved") {
		t.Errorf("standard error is %q", stderr)
	}
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no device that is always full")
	}
	if stdout, _ := s.run(exitFailure, "solve g.mc --checkpoint /dev/full"); !strings.Contains(stdout, "optimal") {
		t.Errorf("the result is %q", stdout)
	}
}

func TestToleranceOfRoundedWeights(t *testing.T) {
	s := newSession(t)
	var text strings.Builder
	for u := range 40 {
		for v := range u {
			fmt.Fprintln(&text, u, v, math.Sin(float64(u*u*u+v*v)))
		}
	}
	s.write("g.txt", text.String())
	tight, loose := s.result("solve g.txt"), s.result("solve g.txt --tolerance 10%")
	if tight.Status != "optimal" || tight.Exact || tight.Gap > 1e-9 || loose.Status != "optimal" || loose.Gap < 1e-3 || loose.Gap > 0.1 {
		t.Errorf("got %+v, and at 10%% %+v", tight, loose)
	}
	if stdout, _ := s.run(exitOK, "solve g.txt"); !strings.Contains(stdout, " absolute)") {
		t.Errorf("no absolute gap in %q", stdout)
	}
}
