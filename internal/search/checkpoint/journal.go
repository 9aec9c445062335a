package checkpoint

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

const (
	// journalSuffix makes the name of a checkpoint's journal.
	journalSuffix = ".journal"
	// stagedSuffix is added to that until the first checkpoint of a run is
	// written, since the checkpoint being replaced may need the old journal.
	stagedSuffix = ".new"

	// SyncBytes of records are held between two syncs.
	SyncBytes = 2 << 20
	// maxUnsyncedBytes of records wait for a failing disk before the proof is given up.
	maxUnsyncedBytes = 64 << 20
)

// A Journal holds the proof records of a search, from which its certificate is
// assembled. Beside a checkpoint it is durable: it outlives the run, and it
// holds on to what is not yet synced, so that a disk that was full for a while
// loses nothing. Otherwise it is a temporary file. One goroutine at a time may use it.
type Journal struct {
	file      *certificate.Journal // nil after a failure, until it is opened again
	path      string
	home      string // where a durable journal belongs; "" for a temporary one
	temporary bool   // no checkpoint refers to the file at path

	synced        certificate.Mark
	unsynced      [][]byte
	unsyncedBytes int64
	patience      int64 // the most that unsyncedBytes may be
	lost          error // why there will be no certificate
}

// NewJournal starts the journal of a run, from that of an earlier one if past is not nil.
func NewJournal(o Paths, memoryLimit int64, past *JournalState) (*Journal, error) {
	j := &Journal{temporary: true, patience: maxUnsyncedBytes}
	if memoryLimit > 0 {
		j.patience = min(j.patience, max(memoryLimit/16, 2*SyncBytes))
	}
	var err error
	if o.Checkpoint != "" {
		j.home = o.Checkpoint + journalSuffix
		j.path = j.home + stagedSuffix
	} else {
		j.path, err = scratchFile(o.Certificate)
		if err != nil {
			return nil, err
		}
	}
	if past == nil {
		j.file, err = certificate.CreateJournal(j.path)
	} else {
		err = j.inherit(o.Resume, past)
	}
	if j.home == "" && os.Remove(j.path) == nil {
		j.temporary = false // where an open file can be removed, a kill leaves nothing behind
	}
	if err == nil && j.home != "" {
		j.synced, err = j.file.Sync()
	}
	if err != nil {
		if j.file != nil {
			j.Close()
		}
		return nil, err
	}
	return j, nil
}

// scratchFile makes an empty file beside the certificate, whose disk must have
// room for the proof anyway, or else in the system's folder.
func scratchFile(certificate string) (string, error) {
	const pattern = ".maxcut-*" + journalSuffix
	folder := filepath.Dir(certificate)
	if info, err := os.Lstat(certificate); certificate == "" || err == nil && !info.Mode().IsRegular() {
		folder = os.TempDir()
	}
	file, err := os.CreateTemp(folder, pattern)
	if err != nil {
		return "", err
	}
	return file.Name(), file.Close()
}

// inherit finds the journal of a checkpoint, and goes on with it or with a copy.
func (j *Journal) inherit(checkpoint string, past *JournalState) (err error) {
	usual := checkpoint + journalSuffix
	// The last is for a checkpoint that has been renamed without its journal.
	for _, source := range []string{usual, usual + stagedSuffix, filepath.Join(filepath.Dir(checkpoint), filepath.Base(past.Name))} {
		if info, statErr := os.Stat(source); statErr != nil || !info.Mode().IsRegular() {
			continue
		}
		target := j.path
		if j.home != "" && atomicfile.Same(source, j.home) {
			target = j.home
		}
		file, openErr := certificate.CopyJournal(source, target, past.Mark)
		if openErr == nil {
			j.file, j.path, j.temporary = file, target, !atomicfile.Same(source, target)
			return nil
		}
		if err == nil {
			err = openErr
		}
	}
	if err == nil {
		err = fmt.Errorf("its proof journal %s is missing", usual)
	}
	return err
}

// Add appends records. Its error is final; one that may pass is left for sync to report.
func (j *Journal) Add(records [][]byte) error {
	if j.lost != nil {
		return j.lost
	}
	var err error
	if j.file != nil {
		err = j.write(records)
	}
	if j.home == "" {
		j.lost = err
		return err
	}
	j.unsynced = append(j.unsynced, records...)
	j.unsyncedBytes += TotalBytes(records)
	if j.unsyncedBytes >= SyncBytes {
		if _, err := j.Sync(); err != nil && j.unsyncedBytes > j.patience {
			j.lost, j.unsynced = err, nil
		}
	}
	return j.lost
}

func (j *Journal) write(records [][]byte) error {
	for _, record := range records {
		if err := j.file.Append(record); err != nil {
			j.drop()
			return err
		}
	}
	return nil
}

// drop closes the file. What matters in it is synced already or still in memory.
func (j *Journal) drop() {
	if j.file != nil {
		_ = j.file.Close()
		j.file = nil
	}
}

// Reopen takes up a dropped file where it was last synced.
func (j *Journal) Reopen() (err error) {
	if j.lost != nil || j.file != nil {
		return j.lost
	}
	j.file, err = certificate.OpenJournal(j.path, j.synced)
	if err != nil {
		return err
	}
	return j.write(j.unsynced)
}

// Sync puts all records on disk, and returns what a checkpoint needs to find them.
func (j *Journal) Sync() (*JournalState, error) {
	if err := j.Reopen(); err != nil {
		return nil, err
	}
	mark, err := j.file.Sync()
	if err != nil {
		j.drop()
		return nil, err
	}
	j.synced, j.unsynced, j.unsyncedBytes = mark, nil, 0
	return &JournalState{filepath.Base(j.home), mark}, nil
}

// Promote is called when a checkpoint refers to the journal. It gives the file its lasting name.
func (j *Journal) Promote() error {
	j.temporary = false
	if j.path == j.home {
		return nil
	}
	j.drop() // Windows cannot rename an open file
	err := os.Rename(j.path, j.home)
	if err == nil {
		j.path = j.home
	}
	return errors.Join(err, j.Reopen())
}

// Lost reports whether the proof has been given up.
func (j *Journal) Lost() bool { return j.lost != nil }

// Assemble writes the proof of a claim from the records. Reopen must have succeeded.
func (j *Journal) Assemble(w io.Writer, outline certificate.Outline) error {
	return j.file.Assemble(w, outline)
}

// Close removes the file unless a checkpoint refers to it.
func (j *Journal) Close() {
	j.drop()
	if j.temporary {
		_ = os.Remove(j.path)
	}
}

// TotalBytes is the size of some records.
func TotalBytes(records [][]byte) (total int64) {
	for _, record := range records {
		total += int64(len(record))
	}
	return total
}
