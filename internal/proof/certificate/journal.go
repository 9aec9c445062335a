package certificate

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
	"sync"
)

// A journal is this line, then records as Encoder.Encode returns them.
const (
	journalName  = "maxcut journal "
	journalMagic = journalName + "1\n"
	bufferSize   = 1 << 14
)

// Mark names the state of a journal at a Sync, for a checkpoint to store.
type Mark struct {
	Size     int64
	Checksum uint32 // CRC-32 of the first Size bytes
}

// Journal is a file of records from which a certificate can be assembled. It is safe to use
// from many goroutines. After a failed write, every later Append, Sync and Assemble fails too.
type Journal struct {
	mu     sync.Mutex
	file   *os.File
	buffer *bufio.Writer
	end    Mark
}

func newJournal(file *os.File, end Mark) *Journal {
	return &Journal{file: file, buffer: bufio.NewWriterSize(file, bufferSize), end: end}
}

// CreateJournal starts an empty journal, replacing any file at path.
func CreateJournal(path string) (*Journal, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	j := newJournal(file, Mark{})
	if err := j.write([]byte(journalMagic)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

// OpenJournal checks that the journal at path once stood at mark, and drops what came after.
// A file that fails the check is left as it is.
func OpenJournal(path string, mark Mark) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	err = copyMarked(io.Discard, file, mark)
	if err == nil {
		err = file.Truncate(mark.Size)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return newJournal(file, mark), nil
}

// CopyJournal is OpenJournal on a copy, made at to, of the journal at from. The original does
// not change unless the two paths name one file.
func CopyJournal(from, to string, mark Mark) (*Journal, error) {
	source, err := os.Open(from)
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }() // only read
	if sameFile(source, to) {
		return OpenJournal(to, mark)
	}
	if err := copyMarked(io.Discard, source, mark); err != nil {
		return nil, err // before anything at to is replaced
	}
	if _, err := source.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	file, err := os.Create(to)
	if err != nil {
		return nil, err
	}
	if err := copyMarked(file, source, mark); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return newJournal(file, mark), nil
}

func sameFile(file *os.File, path string) bool {
	a, errA := file.Stat()
	b, errB := os.Stat(path)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// copyMarked copies a journal as far as mark, and checks it against the mark.
func copyMarked(w io.Writer, file *os.File, mark Mark) error {
	magic := make([]byte, len(journalMagic))
	if _, err := file.ReadAt(magic, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if !strings.HasPrefix(string(magic), journalName) {
		return fmt.Errorf("%s is not a proof journal", file.Name())
	}
	if string(magic) != journalMagic {
		return fmt.Errorf("the proof journal %s has a version that this release cannot read", file.Name())
	}
	sum := crc32.NewIEEE()
	_, err := io.CopyN(io.MultiWriter(w, sum), file, mark.Size)
	switch {
	case errors.Is(err, io.EOF):
		return fmt.Errorf("the proof journal %s is shorter than when the checkpoint was written", file.Name())
	case err != nil:
		return err
	case mark.Size < int64(len(magic)) || sum.Sum32() != mark.Checksum:
		return fmt.Errorf("the proof journal %s is damaged or belongs to another run", file.Name())
	}
	return nil
}

// Append adds one encoded record, or several laid end to end. If CheckRecords refuses them,
// it adds nothing and the journal stays usable.
func (j *Journal) Append(records []byte) error {
	if err := CheckRecords(records); err != nil {
		return err
	}
	return j.write(records)
}

func (j *Journal) write(data []byte) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if _, err := j.buffer.Write(data); err != nil {
		return err
	}
	j.end.Size += int64(len(data))
	j.end.Checksum = crc32.Update(j.end.Checksum, crc32.IEEETable, data)
	return nil
}

func (j *Journal) flush() (Mark, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.end, j.buffer.Flush()
}

// Sync puts every record appended before the call on disk, and returns a mark that covers
// them. Append does not wait for the disk meanwhile.
func (j *Journal) Sync() (Mark, error) {
	mark, err := j.flush()
	if err == nil {
		err = j.file.Sync()
	}
	if err != nil {
		return Mark{}, err
	}
	return mark, nil
}

// Close writes what is buffered and closes the file, which stays on disk.
func (j *Journal) Close() error {
	_, err := j.flush()
	return errors.Join(err, j.file.Close())
}
