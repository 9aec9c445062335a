package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/klauspost/compress/gzip"

	"github.com/maxcut/maxcut/internal/support/memory"
)

// Limits on what a file may unpack to. Real instances shrink by a factor of
// 3 to 40, a bomb by 1,000, so the ratio stops one long before MaxSize would.
const (
	// MaxSize is the most text, in bytes, that is read from one input.
	MaxSize int64 = 16 << 30

	freeSize = 4 << 20 // unpacked bytes allowed whatever the ratio
	maxRatio = 200
	// An entry takes far more memory than its text, so entries have a ratio too.
	freeEntries   = 500_000
	maxEntryRatio = 20
	maxLayers     = 2 // a browser may gzip a file that was gzipped already
)

const (
	// entryBytes is the memory of an entry in a list that doubles and is then sorted.
	entryBytes = 128
	// fewEntries are read without a look at the memory.
	fewEntries = 1 << 14
)

// ErrTooLarge is the cause given for an input beyond MaxSize.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d GiB", MaxSize>>30)

var errBomb = fmt.Errorf("the file unpacks to over %d times its size, which is the limit; if that is right, unpack it first", maxRatio)

// foreign lists the containers that are recognised only to be named in the refusal.
var foreign = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive, a workbook or an .npz; unpack it, save the sheet as CSV, or save the matrix with numpy.save or scipy.io.mmwrite"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{"\x80\x04\x95", "a Python pickle; print the object or write it as JSON"},
	{"\x80\x05\x95", "a Python pickle; print the object or write it as JSON"},
	{"DIMOD", "a binary dimod model; write json.dumps(bqm.to_serializable()) instead"},
	{"MATLAB 5", "a binary MATLAB file; write the matrix with writematrix"},
}

// unpack removes gzip, bzip2 and xz layers and enforces the limits on size.
func unpack(packed *meter) (*bufio.Reader, error) {
	in := bufio.NewReader(packed)
	for layer := 0; ; layer++ {
		head, err := in.Peek(10)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		var inner io.Reader
		switch {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			inner, err = gzip.NewReader(in)
			if err != nil {
				return nil, damaged(err)
			}
		case bytes.HasPrefix(head, []byte("BZh")) && bytes.HasSuffix(head, []byte("1AY&SY")):
			inner = bzip2.NewReader(in)
		case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
			inner, err = openXZ(in)
			if err != nil {
				return nil, err
			}
		default:
			return in, refuseForeign(head)
		}
		if layer == maxLayers {
			return nil, fmt.Errorf("the file is compressed more than %d times over, which is the limit", maxLayers)
		}
		in = bufio.NewReader(&meter{r: inner, packed: packed})
	}
}

// CheckEntries refuses a compressed file from which more entries have been read
// than its size makes credible. Each time their number has doubled, it refuses
// any file if as many again would not fit in memory.
func (t *Reader) CheckEntries(count int) error {
	if count > freeEntries && int64(count) > freeEntries+maxEntryRatio*t.packed.n {
		return t.Errorf("the file unpacks to over %d entries a byte, which is the limit; if that is right, unpack it first", maxEntryRatio)
	}
	if count < fewEntries || bits.Len(uint(count)) == t.entryBits {
		return nil
	}
	t.entryBits = bits.Len(uint(count))
	if err := memory.Check("reading on", int64(count)*entryBytes, 0); err != nil {
		return t.Errorf("%w", err)
	}
	return nil
}

func refuseForeign(head []byte) error {
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return errors.New("the file is " + f.advice)
		}
	}
	return nil
}

// damaged blames the data for a decoder's error, unless that is a limit.
func damaged(err error) error {
	if errors.Is(err, errBomb) || errors.Is(err, errDictionary) || errors.Is(err, memory.ErrTooLarge) {
		return err
	}
	return fmt.Errorf("the compressed data is damaged or cut short: %w", err)
}

// A meter counts the bytes of one layer, and fails for good at a limit or an error.
type meter struct {
	r      io.Reader
	packed *meter // the outermost layer; nil in that layer itself
	n      int64
	err    error
}

func (m *meter) Read(p []byte) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.r.Read(p)
	m.n += int64(n)
	switch {
	case m.n > MaxSize:
		err = ErrTooLarge
	case m.packed == nil:
	case m.n > freeSize+maxRatio*m.packed.n:
		err = errBomb
	case err != nil && !errors.Is(err, io.EOF):
		err = damaged(err)
	}
	m.err = err
	return n, err
}
