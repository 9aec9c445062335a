package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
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

// ErrTooLarge is the cause given for an input beyond MaxSize.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d GiB", MaxSize>>30)

var errBomb = fmt.Errorf("the file unpacks to over %d times its size, which is the limit; if that is right, unpack it first", maxRatio)

// foreign lists the containers that are recognised only to be named in the refusal.
var foreign = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{"\xfd7zXZ\x00", "compressed with xz; unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{"\x93NUMPY", "a binary NumPy array; write it with numpy.savetxt"},
	{"DIMOD", "a binary dimod model; write json.dumps(bqm.to_serializable()) instead"},
	{"MATLAB 5", "a binary MATLAB file; write the matrix with writematrix"},
}

// unpack removes gzip and bzip2 layers and enforces the limits on size.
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
			if inner, err = gzip.NewReader(in); err != nil {
				return nil, damaged(err)
			}
		case bytes.HasPrefix(head, []byte("BZh")) && bytes.HasSuffix(head, []byte("1AY&SY")):
			inner = bzip2.NewReader(in)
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
// than its size makes credible.
func (t *Reader) CheckEntries(count int) error {
	if count > freeEntries && int64(count) > freeEntries+maxEntryRatio*t.packed.n {
		return t.Errorf("the file unpacks to over %d entries a byte, which is the limit; if that is right, unpack it first", maxEntryRatio)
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

func damaged(err error) error {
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
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, errBomb):
		err = damaged(err)
	}
	m.err = err
	return n, err
}
