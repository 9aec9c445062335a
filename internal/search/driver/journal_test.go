package driver

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/maxcut/maxcut/internal/proof/certificate"
)

func rename(t *testing.T, from, to string) {
	t.Helper()
	if err := os.Rename(from, to); err != nil {
		t.Fatal(err)
	}
}

func TestProofSurvives(t *testing.T) {
	for name, event := range map[string]func(*testing.T, *Setup){
		"a torn last record": func(t *testing.T, o *Setup) {
			path := o.Resume + ".journal"
			writeFile(t, path, append(must(os.ReadFile(path)), 200, 1, 0, 0))
		},
		"a kill before the journal had its name": func(t *testing.T, o *Setup) {
			rename(t, o.Resume+".journal", o.Resume+".journal.new")
			writeFile(t, o.Resume+".journal", []byte("of an earlier search"))
		},
		"a kill before a new search had a checkpoint": func(t *testing.T, o *Setup) {
			must(certificate.CreateJournal(o.Checkpoint + ".journal.new")).Close()
		},
		"renaming the checkpoint": func(t *testing.T, o *Setup) {
			rename(t, o.Resume, o.Resume+"2")
			o.Resume += "2"
		},
		"another checkpoint path": func(_ *testing.T, o *Setup) { o.Checkpoint += "2" },
		"no more checkpoints":     func(_ *testing.T, o *Setup) { o.Checkpoint = "" },
		"a run without a certificate": func(t *testing.T, o *Setup) {
			p, between := bushy(1)
			between.Resume, between.Checkpoint, between.NodeLimit = o.Resume, o.Checkpoint, 3
			solve(t, p, between)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, o, optimum := stoppedRun(t)
			event(t, &o)
			for range 2 { // what was resumed once can be resumed again
				r := solve(t, p, o)
				wantOptimum(t, r, optimum)
				wantProof(t, p, o.Certificate, r)
			}
		})
	}
}

func TestResumeWithoutTheJournal(t *testing.T) {
	p, o, optimum := stoppedRun(t)
	path := o.Resume + ".journal"
	data := must(os.ReadFile(path))
	writeFile(t, path, data[:len(data)-1])
	wantRefusal(t, p, o, "shorter")
	rename(t, path, path+"-elsewhere")
	wantRefusal(t, p, o, "missing")

	plain, warnings := o, 0
	plain.Certificate, plain.Warn = "", func(error) { warnings++ }
	wantOptimum(t, solve(t, p, plain), optimum)
	if warnings != 1 {
		t.Errorf("%d warnings that the proof is lost", warnings)
	}
	wantRefusal(t, p, o, "kept no proof")
}

const victimVariable = "MAXCUT_TEST_VICTIM"

// TestKill runs searches in a second process, kills it, and resumes what it left.
func TestKill(t *testing.T) {
	p, o := bushy(1)
	if dir := os.Getenv(victimVariable); dir != "" {
		o.Checkpoint, o.Certificate = filepath.Join(dir, "run"), filepath.Join(dir, "proof")
		o.Workers, o.CheckpointEvery, o.NodeLimit = 2, time.Millisecond, 8
		for start := time.Now(); time.Since(start) < time.Minute; { // in case the parent dies
			if solve(t, p, o).Status == Optimal {
				o.Resume = "" // a new search over the old files
			} else {
				o.Resume = o.Checkpoint
			}
			os.Stdout.WriteString(".")
		}
		return
	}
	optimum, random := solve(t, p, o).Value, seeded(1)
	for range trials(12) {
		o := withFiles(t, o)
		victim := exec.Command(must(os.Executable()), "-test.run=^TestKill$")
		victim.Env = append(os.Environ(), victimVariable+"="+filepath.Dir(o.Checkpoint))
		runs := must(victim.StdoutPipe())
		if err := victim.Start(); err != nil {
			t.Fatal(err)
		}
		dot := []byte{'.'}
		for n := 1 + random.IntN(8); n > 0 && dot[0] == '.'; n-- {
			must(runs.Read(dot))
		}
		time.Sleep(time.Duration(random.IntN(10_000)) * time.Microsecond)
		_ = victim.Process.Kill()
		_ = victim.Wait()
		if dot[0] != '.' {
			t.Fatal("the second process failed by itself")
		}
		o.Resume = o.Checkpoint
		r := solve(t, p, o)
		wantOptimum(t, r, optimum)
		wantProof(t, p, o.Certificate, r)
	}
}
