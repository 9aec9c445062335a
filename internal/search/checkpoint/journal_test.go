package checkpoint

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

func TestJournalOutlastsAFailingDisk(t *testing.T) {
	record := [][]byte{new(certificate.Encoder).Encode(evidence.Record{Kind: evidence.Trivial})}
	j, err := NewJournal(Paths{Checkpoint: filepath.Join(t.TempDir(), "run")}, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	rename := func(from, to string) {
		if err := os.Rename(from, to); err != nil {
			t.Fatal(err)
		}
	}
	defer j.Close()
	start := j.synced.Size
	outage := func() {
		j.file.Close()
		rename(j.path, j.path+"-away")
	}

	outage()
	for range 2 {
		if err := j.Add(record); err != nil {
			t.Fatal(err)
		}
		if _, err := j.Sync(); err == nil {
			t.Fatal("a sync without a file succeeds")
		}
	}
	rename(j.path+"-away", j.path)
	if got, err := j.Sync(); err != nil || got.Mark.Size-start != 2*TotalBytes(record) {
		t.Fatalf("the journal is at %+v, and not %d bytes past %d: %v", got, 2*TotalBytes(record), start, err)
	}

	outage()
	j.unsyncedBytes = j.patience
	if j.Add(record) == nil || j.unsynced != nil {
		t.Error("records pile up without end")
	}
}
