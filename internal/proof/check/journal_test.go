package check

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fill returns a journal that holds the records, and its path.
func fill(t testing.TB, records []*evidence.Record) (*certificate.Journal, string) {
	path := filepath.Join(t.TempDir(), "journal")
	j, err := certificate.CreateJournal(path)
	must(t, err)
	t.Cleanup(func() { _ = j.Close() })
	add(t, j, records)
	return j, path
}

func add(t testing.TB, j *certificate.Journal, records []*evidence.Record) {
	var e certificate.Encoder
	for _, r := range records {
		if err := j.Append(e.Encode(*r)); err != nil {
			t.Error(err)
		}
	}
}

func assembleTo(j *certificate.Journal, w io.Writer, c evidence.Claim) error {
	outline, err := Outline(c)
	if err != nil {
		return err
	}
	return j.Assemble(w, outline)
}

func assemble(t testing.TB, c evidence.Claim, records []*evidence.Record) []byte {
	j, _ := fill(t, records)
	var out bytes.Buffer
	must(t, assembleTo(j, &out, c))
	return out.Bytes()
}

// wantLeaves assembles the claim of d and verifies it.
func wantLeaves(t *testing.T, j *certificate.Journal, d *draft, leaves int) {
	t.Helper()
	var out bytes.Buffer
	must(t, assembleTo(j, &out, d.claim))
	if v, err := Verify(t.Context(), d.problem, &out); err != nil || v.Leaves != int64(leaves) {
		t.Errorf("got %d leaves and error %v, want %d leaves", v.Leaves, err, leaves)
	}
}

func TestRecordsInAnyOrderAssemble(t *testing.T) {
	for seed := range 100 {
		rng, p := seeded(seed), randomProblem(t, seed)
		d := newDraft(t, rng, p, plan{presolve: seed%3 == 0, depth: rng.IntN(5), inequalities: 100 * rng.IntN(2)})
		records := slices.Concat(d.leaves(), d.leaves())
		rng.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
		j, _ := fill(t, nil)
		var group sync.WaitGroup
		for chunk := range slices.Chunk(records, 5) {
			group.Go(func() { add(t, j, chunk) })
		}
		group.Wait()
		wantLeaves(t, j, d, len(d.leaves()))
	}
}

func TestAssembleKeepsOnlyWhatTheBoundNeeds(t *testing.T) {
	d := honestDraft(t)
	root := dualRecord(seeded(1), d.problem.Graph(), nil, 0)
	root.Diagonal[0] += 10
	root.Bound += 10
	// An abandoned attempt, as a resume leaves behind, split the root on other vertices.
	other := newDraft(t, seeded(2), d.problem, plan{depth: 4, enumerate: true}).leaves()
	j, _ := fill(t, slices.Concat([]*evidence.Record{&root}, other[1:], d.leaves()))
	wantLeaves(t, j, d, 4)
	d.claim.Bounds[0] = root.Bound
	wantLeaves(t, j, d, 1)
}

func TestAssembleRefusesWhatItCannotProve(t *testing.T) {
	d := honestDraft(t)
	for missing := range d.leaves() {
		j, _ := fill(t, slices.Delete(d.leaves(), missing, missing+1))
		var out bytes.Buffer
		wantError(t, assembleTo(j, &out, d.claim), "lacks a record")
		if out.Len() > 0 {
			t.Errorf("wrote %d bytes before failing", out.Len())
		}
	}
	j, _ := fill(t, nil)
	d.claim.Bounds[0] = 1000 // the trivial bound needs no record
	wantLeaves(t, j, d, 1)
	d.claim.Bounds[0] = 1000.5
	wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "not an integer")
}

func TestJournalResumesAtItsMark(t *testing.T) {
	d := honestDraft(t)
	j, path := fill(t, d.leaves()[:2])
	mark, err := j.Sync()
	must(t, err)
	add(t, j, d.leaves()[2:])
	must(t, j.Close())
	full, err := os.ReadFile(path)
	must(t, err)

	for _, to := range []string{path + ".copy", path} {
		if now, _ := os.ReadFile(path); !bytes.Equal(now, full) {
			t.Fatal("copying changed the original")
		}
		j, err := certificate.CopyJournal(path, to, mark)
		must(t, err)
		wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "lacks a record")
		add(t, j, d.leaves()[2:])
		wantLeaves(t, j, d, 4)
		must(t, j.Close())
	}

	damaged, newer := slices.Clone(full), slices.Clone(full)
	damaged[40]++
	newer[len("maxcut journal ")]++
	for cause, data := range map[string][]byte{
		"shorter": full[:mark.Size-1], "damaged": damaged, "version": newer, "not a proof journal": []byte("3 2\n"),
	} {
		must(t, os.WriteFile(path, data, 0o600))
		_, err := certificate.OpenJournal(path, mark)
		wantError(t, err, cause)
		if now, _ := os.ReadFile(path); !bytes.Equal(now, data) {
			t.Errorf("%s: the refused file was changed", cause)
		}
	}
}

func TestJournalSurvivesBadRecordsAndNoticesChanges(t *testing.T) {
	d := honestDraft(t)
	j, path := fill(t, d.leaves())
	record := new(certificate.Encoder).Encode(*d.leaves()[0])
	for size := 1; size < len(record); size++ {
		if err := j.Append(record[:size]); err == nil {
			t.Fatalf("a record cut to %d bytes: %v", size, err)
		}
	}
	wantLeaves(t, j, d, 4)
	data, err := os.ReadFile(path)
	must(t, err)
	data[len(data)-1]++
	must(t, os.WriteFile(path, data, 0o600))
	wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "changed since")
}
