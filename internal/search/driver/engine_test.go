package driver

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/relax"
)

func TestEveryEngineAgreesWithEnumeration(t *testing.T) {
	certificate := filepath.Join(t.TempDir(), "proof")
	for e := range auto.Choice(int(auto.Choices)) {
		t.Run(fmt.Sprint("engine ", e), func(t *testing.T) {
			for seed := range trials(30) {
				r := seeded(seed)
				g := randomGraph(r, 15+r.IntN(4), 1, 0.25+0.3*r.Float64(), weightings[seed%len(weightings)])
				got := solve(t, g.Problem(), Setup{Options: Options{Engine: e, Workers: 1 + seed%2, NoPresolve: seed%3 > 0, Certificate: certificate}, noHeuristics: true})
				if want := bestCut(g, nil); got.Status != Optimal || model.RelativeGap(got.Value, want) > defaultTolerance {
					t.Fatalf("seed %d: %s at %v, want %v", seed, got.Status, got.Value, want)
				}
				wantProof(t, g.Problem(), certificate, got)
			}
		})
	}
}

func formatVersion(path, magic string) byte { return must(os.ReadFile(path))[len(magic)] }

func readSnapshot(path string) *checkpoint.Snapshot {
	return must(checkpoint.Read(bytes.NewReader(must(os.ReadFile(path)))))
}

// With weights of ±1, every degree of a complete graph of odd order is even, and so is every cut.
func TestTheLatticeClosesNodes(t *testing.T) {
	r, certificate, saved := seeded(1), filepath.Join(t.TempDir(), "proof"), 0
	for range 6 {
		p := graphOf(25, func(int, int) float64 { return float64(2*r.IntN(2) - 1) }).Problem()
		o := Setup{Options: Options{Workers: 1, Certificate: certificate}, engine: using(relax.Basic)}
		got := solve(t, p, o)
		wantProof(t, p, certificate, got)
		data := must(os.ReadFile(certificate))
		data[len("maxcut proof\n")] = 1 // the version without the lattice
		if _, err := check.Verify(t.Context(), p, bytes.NewReader(resealed(data))); err != nil {
			saved++
		}
	}
	if saved == 0 {
		t.Error("no proof rests on the lattice")
	}
}

func TestPlainCheckpointsAreVersion1(t *testing.T) {
	p, o := bushy(1)
	o = withFiles(t, o)
	solve(t, p, o)
	if formatVersion(o.Checkpoint, "maxcut checkpoint\n") != 1 {
		t.Error("a search that needs nothing new writes a later version")
	}
}

// The certificate of each step is the check of its bound.
func TestContractionsSurviveResumesAndTheCluster(t *testing.T) {
	for _, remotely := range []bool{false, true} {
		contractions := 0
		for seed := range 4 {
			random := seeded(seed)
			draw := []func() float64{random.NormFloat64, func() float64 { return math.Round(1e4 * random.NormFloat64()) }}
			p := torus(30, draw[seed%2]).Problem()
			o, r := withFiles(t, Setup{Options: Options{Engine: auto.Cycles, Workers: 1, NodeLimit: 1}}), Result{Status: NodeLimit}
			for ; r.Status == NodeLimit; o.Resume, o.NodeLimit = o.Checkpoint, r.Nodes {
				if remotely {
					r = must(solveRemotely(t.Context(), p, o, true, unreliable(t, nil, time.Hour)))
				} else {
					r = solve(t, p, o)
				}
				wantProof(t, p, o.Certificate, r)
			}
			contractions += len(readSnapshot(o.Checkpoint).Tree.Contractions)
			if r.Status != Optimal {
				t.Errorf("seed %d ends %s", seed, r.Status)
			}
		}
		if contractions == 0 {
			t.Errorf("nothing was contracted (remotely: %v)", remotely)
		}
	}
}

func TestVersion2SamplesOpen(t *testing.T) {
	const checkpointSample, certificateSample = "../../../testdata/checkpoint-v2", "../../../testdata/certificate-v2.proof"
	p := must2(graphio.ReadFile("../../../testdata/lattice.mc", graphio.ReadOptions{}))
	if *writeSample {
		solve(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Cycles, NodeLimit: 1, Checkpoint: checkpointSample, Certificate: certificateSample}})
		solve(t, p, Setup{Options: Options{Workers: 1, Resume: checkpointSample, Certificate: certificateSample}})
	}
	if tree := readSnapshot(checkpointSample).Tree; len(tree.Contractions) == 0 || tree.Finished() {
		t.Errorf("the sample is read as %+v", tree)
	}
	o := Setup{Options: Options{Resume: checkpointSample, Certificate: filepath.Join(t.TempDir(), "proof")}}
	r := solve(t, p, o)
	wantProof(t, p, o.Certificate, r)
	wantProof(t, p, certificateSample, r)
	if formatVersion(certificateSample, "maxcut proof\n") != 2 {
		t.Error("the sample certificate is not of version 2")
	}
}

func must2[T, U any](x T, _ U, err error) T { return must(x, err) }
