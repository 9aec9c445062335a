package check

import (
	"bytes"
	"hash/crc32"
	"os"
	"path/filepath"
	"testing"

	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// fuzzDrafts are proofs of several shapes for one problem.
func fuzzDrafts(f *testing.F) []*draft {
	p := honestDraft(f).problem
	return []*draft{
		honestDraft(f),
		newDraft(f, seeded(1), p, plan{inequalities: 200}),
		newDraft(f, seeded(2), p, plan{presolve: true, depth: 2, inequalities: 2}),
		newDraft(f, seeded(3), p, plan{presolve: true, depth: 3, enumerate: true}),
		newDraft(f, seeded(4), p, plan{depth: 2, cycles: 30}),
		contractedDraft(f, seeded(5), p.Graph(), 2),
		eliminatedDraft(f, p),
	}
}

// wantNoFalseVerdict fails if data is accepted with a claim that is false.
func wantNoFalseVerdict(t *testing.T, d *draft, data []byte) {
	best := float64(d.weight)
	v, err := Verify(t.Context(), d.problem, bytes.NewReader(data))
	if err == nil && (v.Bound < best || v.Value != d.problem.Value(v.Assignment) || v.Optimal && v.Value != best) {
		t.Fatalf("accepted %+v, but the optimum is %v", v, best)
	}
}

// FuzzCertificate supplies the checksum, so that changes reach the checks behind it.
func FuzzCertificate(f *testing.F) {
	drafts := fuzzDrafts(f)
	for _, d := range drafts {
		for _, data := range [][]byte{d.bytes(), assemble(f, d.claim, d.leaves())} {
			f.Add(data[:len(data)-crc32.Size])
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) { wantNoFalseVerdict(t, drafts[0], seal(data)) })
}

func FuzzJournal(f *testing.F) {
	const firstLine = "maxcut journal 1\n"
	drafts := fuzzDrafts(f)
	for i, d := range drafts {
		data := []byte(firstLine)
		for _, r := range d.leaves() {
			data = append(data, new(certificate.Encoder).Encode(*r)...)
		}
		f.Add(data, uint8(i))
	}
	path := filepath.Join(f.TempDir(), "journal")
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		must(t, os.WriteFile(path, data, 0o600))
		j, err := certificate.OpenJournal(path, certificate.Mark{Size: int64(len(data)), Checksum: crc32.ChecksumIEEE(data)})
		if err != nil {
			return
		}
		defer j.Close()
		d := drafts[int(which)%len(drafts)]
		var out bytes.Buffer
		if assembleTo(j, &out, d.claim) != nil {
			return
		}
		if err := certificate.CheckRecords(data[len(firstLine):]); err != nil {
			t.Fatalf("assembled records that Append would refuse: %v", err)
		}
		wantNoFalseVerdict(t, d, out.Bytes())
	})
}
