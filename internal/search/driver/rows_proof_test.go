package driver

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/proof/check"
)

// proved solves p with a certificate, checks that, and returns it.
func proved(t *testing.T, p *graphio.Problem, o Setup) (Result, []byte) {
	t.Helper()
	o.Certificate = filepath.Join(t.TempDir(), "proof")
	r := solve(t, p, o)
	wantProof(t, p, o.Certificate, r)
	return r, must(os.ReadFile(o.Certificate))
}

// largeCase returns an objective and constraints that are too large to enumerate.
func largeCase(seed int) (*graphio.Problem, []graphio.Constraint) {
	r, n := seeded(seed), 19+seed%7
	p := randomModel(r, n, weightings[seed/4%len(weightings)])
	if seed%4 == 0 {
		return p, randomConflicts(r, n)
	}
	list := randomConstraints(r, n)
	if seed%8 == 1 { // coefficients of 50 bits
		for k := range list[0].Terms {
			list[0].Terms[k].Value = list[0].Terms[k].Value*1e13 + small(r)
		}
		list[0].Bound, list[0].Relation = list[0].Bound*1e13, graphio.AtMost
	}
	return p, list
}

func TestConstraintsAreCertified(t *testing.T) {
	statuses := map[Status]int{}
	for seed := range trials(120) {
		p, list := largeCase(seed)
		o := Setup{Options: Options{Workers: 1 + seed%2, Engine: auto.Choice(seed / 3 % int(auto.Choices))}, noHeuristics: seed%5 < 2}
		if seed%7 == 0 {
			o.NodeLimit = 1
		}
		t.Logf("seed %d", seed)
		r, _ := proved(t, must(p.WithConstraints(list...)), o)
		statuses[r.Status]++
	}
	if !testing.Short() && min(statuses[Optimal], statuses[Infeasible], statuses[NodeLimit]) < 2 {
		t.Errorf("the runs ended %v", statuses)
	}
}

func TestSideSizesAreCertified(t *testing.T) {
	for seed := range trials(24) {
		n := 2 * seed
		p := randomGraph(seeded(seed), n, 1+seed%2, 0.3, weightings[seed%3]).Problem().WithSense(graphio.Sense(1 + seed/2%2))
		proved(t, must(p.WithSideSize(n/(2+seed%3/2))), Setup{Options: Options{Workers: 1, NodeLimit: 5, Engine: auto.Dense}})
	}
}

// Propagation sees nothing wrong with these rows, so it takes a search.
func TestDeepInfeasibilityIsCertified(t *testing.T) {
	const n = 22
	halves := []graphio.Constraint{{Relation: graphio.AtMost, Bound: 4}, {Relation: graphio.AtMost, Bound: 4}, {Bound: 11}}
	for v := range n {
		for _, k := range [2]int{v % 2, 2} {
			halves[k].Terms = append(halves[k].Terms, graphio.Term{I: v, J: v, Value: 1})
		}
	}
	p := must(randomModel(seeded(1), n, integerWeights).WithConstraints(halves...))
	if r, _ := proved(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Dense}}); r.Status != Infeasible {
		t.Errorf("got %s, want infeasible", r.Status)
	}
}

func TestHiddenRowsAreCertified(t *testing.T) {
	found := 0
	for seed := range 12 {
		r, n := seeded(seed), 24+seed
		q, penalty := graphio.QUBO{Variables: n}, []float64{3, 40, 1000}[seed%3]
		for e := range randomGraph(r, n, 1, 0.4, integerWeights).Edges() {
			q.Terms = append(q.Terms, graphio.Term{I: e.U, J: e.V, Value: e.Weight})
		}
		for u := range n { // each of the groups modulo 1, 2, 3 or 4 is to have three variables at 1
			q.Terms = append(q.Terms, graphio.Term{I: u, J: u, Value: -5 * penalty})
			for v := u % (1 + seed%4); v < u; v += 1 + seed%4 {
				q.Terms = append(q.Terms, graphio.Term{I: v, J: u, Value: 2 * penalty})
			}
		}
		proved(t, must(q.Problem()), Setup{Options: Options{Workers: 1, Note: func(string) { found++ }}})
	}
	if found < 4 {
		t.Errorf("only %d models had rows", found)
	}
}

func TestConstrainedProofsResumeAndGoRemote(t *testing.T) {
	resumed := 0
	for seed := range trials(16) {
		p, list := largeCase(seed)
		p = must(p.WithConstraints(list...))
		o := withFiles(t, Setup{Options: Options{Workers: 1, NodeLimit: 1, Engine: auto.Dense}, noHeuristics: true})
		first := solve(t, p, o)
		wantProof(t, p, o.Certificate, first)
		if first.Status == NodeLimit {
			resumed++
		}
		o.Resume, o.Checkpoint, o.NodeLimit = o.Checkpoint, "", 0
		remote := must(solveRemotely(t.Context(), p, o, true, unreliable(t, nil, 0)))
		wantProof(t, p, o.Certificate, remote)
		if local, _ := proved(t, p, o); local.Status != remote.Status || local.Status == NodeLimit {
			t.Errorf("seed %d: the resumed runs end %s and %s", seed, local.Status, remote.Status)
		}
	}
	if !testing.Short() && resumed < 3 {
		t.Errorf("only %d runs had anything to resume", resumed)
	}
}

func resealed(certificate []byte) []byte {
	body := slices.Clip(certificate[:len(certificate)-crc32.Size])
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

// changed drops a constraint or moves its right side.
func changed(r *rand.Rand, list []graphio.Constraint) []graphio.Constraint {
	k := r.IntN(len(list))
	list = slices.Clone(list)
	if len(list) > 1 && r.IntN(2) == 0 {
		return slices.Delete(list, k, k+1)
	}
	list[k].Bound += float64(2*r.IntN(2)-1) * float64(1+r.IntN(3))
	return list
}

// The digest is there only for a clear message. A proof that is given the digest of a changed
// model must still be refused, unless what it says is true of that model too.
func TestProofsBelongToTheirConstraints(t *testing.T) {
	differ := 0
	for seed := range trials(60) {
		objective, list := largeCase(seed%8 + 40*(seed/8))
		p, q := must(objective.WithConstraints(list...)), must(objective.WithConstraints(changed(seeded(seed), list)...))
		r, certificate := proved(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Choice(seed / 8 % 2)}})
		other, otherCertificate := proved(t, q, Setup{Options: Options{Workers: 1}})
		if r.Value == other.Value {
			continue
		}
		differ++
		if _, err := check.Verify(t.Context(), q, bytes.NewReader(certificate)); err == nil {
			t.Errorf("seed %d: a proof holds for another model", seed)
		}
		at := len("maxcut proof\n") + 1
		for range 2 {
			_, size := binary.Uvarint(certificate[at:])
			at += size
		}
		copy(certificate[at:][:32], otherCertificate[at:])
		if v, err := check.Verify(t.Context(), q, bytes.NewReader(resealed(certificate))); err == nil {
			t.Errorf("seed %d: a proof with another digest shows %+v, but the optimum is %v", seed, v, other.Value)
		}
	}
	if !testing.Short() && differ < 10 {
		t.Errorf("only %d changes moved the optimum", differ)
	}
}
