package driver

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/support/wire"
	"github.com/maxcut/maxcut/relax"
)

func writeFile(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

// withFiles asks for a checkpoint and a certificate in a new folder.
func withFiles(t *testing.T, o Setup) Setup {
	dir := t.TempDir()
	o.Checkpoint, o.Certificate = filepath.Join(dir, "run"), filepath.Join(dir, "proof")
	return o
}

func wantRefusal(t *testing.T, p *graphio.Problem, o Setup, cause string) {
	t.Helper()
	if _, err := Solve(t.Context(), p, o); !errors.Is(err, ErrInput) || !strings.Contains(err.Error(), cause) {
		t.Fatalf("got %v, want a refusal that says %q", err, cause)
	}
}

func TestResumeInSteps(t *testing.T) {
	single, o := bushy(1)
	for name, p := range map[string]*graphio.Problem{
		"one component":    single,
		"three components": blocks(randomGraph(seeded(2), 24, 1, 0.7, integerWeights), 3).Problem(),
		"not exact":        randomGraph(seeded(3), 30, 1, 0.7, realWeights).Problem(),
	} {
		t.Run(name, func(t *testing.T) {
			want := solve(t, p, o)
			o := withFiles(t, o)
			var last Result
			for run := 0; last.Status != Optimal; run++ {
				o.Workers, o.NodeLimit = 1+run%3, 1+want.Nodes/6
				r := solve(t, p, o)
				wantProof(t, p, o.Certificate, r)
				if r.Status != Optimal && r.Nodes != last.Nodes+o.NodeLimit || run == 0 && r.Status == Optimal {
					t.Fatalf("run %d went from %d nodes to %d and ended %s", run, last.Nodes, r.Nodes, r.Status)
				}
				if !slices.Equal(r.Trace[:len(last.Trace)], last.Trace) {
					t.Fatalf("run %d lost the trace", run)
				}
				last, o.Resume = r, o.Checkpoint
			}
			if model.RelativeGap(last.Value, want.Value) > defaultTolerance {
				t.Fatalf("got %v, want %v", last.Value, want.Value)
			}
			again := solve(t, p, o)
			wantOptimum(t, again, last.Value)
			wantProof(t, p, o.Certificate, again)
			if files := must(os.ReadDir(filepath.Dir(o.Checkpoint))); again.Nodes != last.Nodes || len(files) != 3 {
				t.Errorf("a finished search went from %d nodes to %d, and left %v", last.Nodes, again.Nodes, files)
			}
		})
	}
}

// A run that ends before the presolve must not cost later runs their presolve.
func TestResumeFromBeforePresolve(t *testing.T) {
	block := randomGraph(seeded(1), 8, 1, 1, integerWeights)
	p, o := blocks(block, 50).Problem(), withFiles(t, Setup{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	wantBracket(t, must(Solve(ctx, p, o)), Interrupted, 50*bestCut(block, nil))
	o.Resume, o.NodeLimit = o.Checkpoint, 1
	r := solve(t, p, o)
	wantOptimum(t, r, 50*bestCut(block, nil))
	wantProof(t, p, o.Certificate, r)
}

// stoppedRun leaves a checkpoint and its journal, and returns options that resume it to the end.
func stoppedRun(t *testing.T) (p *graphio.Problem, o Setup, optimum float64) {
	p, o = bushy(1)
	optimum = solve(t, p, o).Value
	o = withFiles(t, o)
	o.NodeLimit = 5
	wantBracket(t, solve(t, p, o), NodeLimit, optimum)
	o.Resume, o.NodeLimit = o.Checkpoint, 0
	return p, o, optimum
}

func TestResumeRefuses(t *testing.T) {
	p, o, _ := stoppedRun(t)
	good := must(os.ReadFile(o.Resume))
	other, _ := bushy(2)
	wantRefusal(t, other, o, "another problem")
	wantRefusal(t, p.WithSense(graphio.Minimize), o, "another problem")
	if !bytes.Equal(good, must(os.ReadFile(o.Resume))) {
		t.Fatal("a refused resume changed the checkpoint")
	}

	newer := slices.Clone(good)
	newer[len("maxcut checkpoint\n")] = 99
	edited := func(edit func(*checkpoint.Component)) []byte {
		c := must(checkpoint.Read(bytes.NewReader(good)))
		edit(&c.Tree.Components[0])
		return c.Encode()
	}
	for cause, data := range map[string][]byte{
		"empty":               {},
		"not a maxcut":        []byte("3 2\n1 2 1\n2 3 1\n"),
		"newer release":       newer,
		"truncated":           good[:len(good)/2],
		"overlap":             edited(func(s *checkpoint.Component) { s.Open = append(s.Open, s.Open[0]) }),
		"impossible path":     edited(func(s *checkpoint.Component) { s.Open[0].Path[1].Vertex = 1000 }),
		"impossible bound":    edited(func(s *checkpoint.Component) { s.Closed = 1e30 }),
		"wrong size":          edited(func(s *checkpoint.Component) { s.Side = s.Side[1:] }),
		"more than its bound": edited(func(s *checkpoint.Component) { s.Open, s.Closed = nil, 1 }),
	} {
		writeFile(t, o.Resume, data)
		wantRefusal(t, p, o, cause)
	}
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{good[:i], flipped} {
			if _, err := checkpoint.Read(bytes.NewReader(data)); err == nil {
				t.Fatalf("damage at byte %d goes unnoticed", i)
			}
		}
	}
}

func TestFailedWritesAreReported(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	dir, before := filepath.Dir(o.Checkpoint), must(os.ReadFile(o.Checkpoint))
	var warnings []error
	o.Warn = func(err error) { warnings = append(warnings, err) }
	o.Progress = func(Progress) { _ = os.Rename(dir, dir+"-gone") } // works once, before the first checkpoint
	o.Certificate = filepath.Join(t.TempDir(), "proof")
	r, err := Solve(t.Context(), p, o)
	wantOptimum(t, r, optimum)
	wantProof(t, p, o.Certificate, r)
	if len(warnings) == 0 || !strings.Contains(warnings[0].Error(), o.Checkpoint) || !strings.Contains(fmt.Sprint(err), o.Checkpoint) {
		t.Errorf("the warnings are %v, and the error for the last checkpoint is %v", warnings, err)
	}
	if !bytes.Equal(before, must(os.ReadFile(filepath.Join(dir+"-gone", "run")))) {
		t.Error("the old checkpoint has changed")
	}
}

func TestOtherFilesAreNotOverwritten(t *testing.T) {
	p, o := bushy(1)
	o = withFiles(t, o)
	writeFile(t, o.Checkpoint, []byte("a thesis"))
	wantRefusal(t, p, o, "not a maxcut checkpoint")
	if string(must(os.ReadFile(o.Checkpoint))) != "a thesis" {
		t.Error("the file has changed")
	}
	writeFile(t, o.Checkpoint, nil) // as mktemp leaves it
	o.Warn = func(err error) { t.Errorf("nothing was at stake, but: %v", err) }
	solve(t, p, o)
	solve(t, p, o)
}

func TestUnfinishedSearchesAreMovedAside(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	for _, aside := range []string{o.Checkpoint + ".1", o.Checkpoint + ".2"} {
		before, warning := must(os.ReadFile(o.Checkpoint)), ""
		afresh := o
		afresh.Resume, afresh.NodeLimit, afresh.Warn = "", 2, func(err error) { warning = err.Error() }
		solve(t, p, afresh)
		if !bytes.Equal(before, must(os.ReadFile(aside))) || !strings.Contains(warning, aside+" and "+aside+".journal") {
			t.Fatalf("%s is not the old checkpoint, or the warning is %q", aside, warning)
		}
		r := solve(t, p, Setup{Options: Options{Resume: aside, Certificate: o.Certificate}})
		wantOptimum(t, r, optimum)
		wantProof(t, p, o.Certificate, r)
	}
}

func TestOneRunAtATime(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	first := o
	var second error
	first.Progress = func(Progress) { _, second = Solve(t.Context(), p, o) }
	wantOptimum(t, solve(t, p, first), optimum)
	if !errors.Is(second, checkpoint.ErrInUse) || !errors.Is(second, ErrInput) {
		t.Errorf("the second run got %v", second)
	}
	wantProof(t, p, o.Certificate, solve(t, p, o))
}

func TestResumeAtATighterTolerance(t *testing.T) {
	p := randomGraph(seeded(3), 30, 1, 0.7, realWeights).Problem()
	want := solve(t, p, Setup{Options: Options{Workers: 1}})
	o := withFiles(t, Setup{Options: Options{Workers: 1, Tolerance: 0.2}, engine: using(relax.Basic)})
	if loose := must(Solve(t.Context(), p, o)); loose.Status != Optimal || loose.Gap < 0.01 || loose.Gap > 0.2 {
		t.Fatalf("got %s with a gap of %v", loose.Status, loose.Gap)
	}
	o.Resume, o.Tolerance = o.Checkpoint, 0
	r := solve(t, p, o)
	wantOptimum(t, r, want.Value)
	wantProof(t, p, o.Certificate, r)
}

func TestResultOutlivesItsCertificate(t *testing.T) {
	p, o := bushy(1)
	dir := t.TempDir()
	o.Certificate, o.Progress = filepath.Join(dir, "proof"), func(Progress) { _ = os.RemoveAll(dir) }
	if r, err := Solve(t.Context(), p, o); err == nil || r.Status != Optimal {
		t.Errorf("got %q and %v", r.Status, err)
	}
}

var writeSample = flag.Bool("write-sample", false, "write the sample checkpoint; do so only for a new format version")

const samplePath = "../../../testdata/checkpoint-v1"

// sampleProblem has two blocks and a tail, and depends on no generator that may change.
func sampleProblem() *graphio.Problem {
	edges := []graphio.Edge{{U: 42, V: 43, Weight: 1.5}}
	for u := range 43 {
		for v := u + 1; v <= 21 || u >= 21 && v < 43; v++ {
			edges = append(edges, graphio.Edge{U: u, V: v, Weight: float64((u*u*31+v*v*v*17+u*v)%23-11) / 2})
		}
	}
	return must(graphio.NewGraph(44, edges)).Problem()
}

func TestSampleResumes(t *testing.T) {
	p := sampleProblem()
	if *writeSample {
		o := withFiles(t, Setup{Options: Options{Workers: 1, NodeLimit: 3}, engine: using(relax.Basic)})
		o.Checkpoint = samplePath
		solve(t, p, o)
	}
	c := must(checkpoint.Read(bytes.NewReader(must(os.ReadFile(samplePath)))))
	if c.Tree.Nodes != 3 || len(c.Tree.Components) != 2 || len(c.Tree.Components[0].Open)+len(c.Tree.Components[1].Open) == 0 {
		t.Errorf("the sample is read as %+v", c.Tree)
	}
	o := Setup{Options: Options{Resume: samplePath, Certificate: filepath.Join(t.TempDir(), "proof")}}
	r := solve(t, p, o)
	wantOptimum(t, r, solve(t, p, Setup{}).Value)
	wantProof(t, p, o.Certificate, r)
}

// FuzzCheckpoint seals what it is given, so that damage gets past the checksum.
func FuzzCheckpoint(f *testing.F) {
	p, sample := sampleProblem(), must(os.ReadFile(samplePath))
	f.Add(sample[:len(sample)-crc32.Size])
	f.Add((&checkpoint.Snapshot{Journal: &checkpoint.JournalState{Name: "j"}}).Encode())
	path := filepath.Join(f.TempDir(), "run")
	f.Fuzz(func(t *testing.T, body []byte) {
		data := (&wire.Writer{Data: slices.Clone(body)}).Sealed()
		writeFile(t, path, data)
		// A forged bound may be found out, but nothing else may go wrong.
		r, err := Solve(t.Context(), p, Setup{Options: Options{Workers: 1, NodeLimit: 1, Resume: path}})
		if err != nil && !errors.Is(err, errUnsound) && !errors.Is(err, ErrInput) || err == nil && r.Value != p.Value(r.Assignment) {
			t.Fatalf("got %v at %v", err, r.Value)
		}
	})
}

// The sample has its bounds in weights that were rounded up, as version 2 did.
func TestARoundedSampleResumesWhole(t *testing.T) {
	const sample = "../../../testdata/rounded-v2"
	p := must2(graphio.ReadFile("../../../testdata/rounded.mc", graphio.ReadOptions{}))
	o := Setup{Options: Options{Resume: sample, Certificate: filepath.Join(t.TempDir(), "proof"), Warn: func(w error) { t.Error(w) }}}
	r := solve(t, p, o)
	if r.Status != Optimal || r.Exact || r.Nodes != readSnapshot(sample).Tree.Nodes {
		t.Errorf("got %v after %d nodes, exact %v", r.Status, r.Nodes, r.Exact)
	}
	wantProof(t, p, o.Certificate, r)
}
