// Package text is the layer under every reader of instance files. It unpacks,
// decodes, splits lines into fields and parses numbers, within fixed limits
// and without allocating for each line.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// MaxLine is the longest line, or token of XML or JSON, in bytes.
const MaxLine = 16 << 20

var errLongLine = fmt.Errorf("the line is longer than the limit of %d MiB", MaxLine>>20)

// An Error says where in a file something is wrong.
type Error struct {
	Name string
	Line int // from 1; 0 for the file as a whole
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.Name, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// A Reader yields a file as UTF-8 text, by lines or as a stream.
type Reader struct {
	name   string
	in     io.Reader
	packed *meter // counts the bytes of the file itself
	clean  cleaner
	store  []byte // backs rest
	rest   []byte // read ahead and not yet handed out
	end    error  // what follows rest: nil until known, then io.EOF or a failure
	err    error
	line   []byte
	count  int
	array  bool

	entryBits int // the length of the count of entries at the last look at the memory
}

// NewReader returns a Reader of r, which may be compressed. The name appears
// in errors. An empty encoding means that it is found from the content.
func NewReader(r io.Reader, name, encoding string) (*Reader, error) {
	t := &Reader{name: name, packed: &meter{r: r}}
	unpacked, err := unpack(t.packed)
	if err != nil {
		return nil, t.At(0, err)
	}
	if head, _ := unpacked.Peek(6); string(head) == "\x93NUMPY" { // a failure recurs as the rest is read
		t.in, t.array = unpacked, true
		return t, nil
	}
	decoded, err := decode(unpacked, encoding)
	if err != nil {
		return nil, t.At(0, err)
	}
	t.in = transform.NewReader(decoded, &t.clean)
	return t, nil
}

// IsArray reports whether the file is a NumPy array, whose bytes Read yields as they are.
func (t *Reader) IsArray() bool { return t.array }

// fill reads more text into rest, which may move.
func (t *Reader) fill() {
	if len(t.rest) == cap(t.rest) {
		if 2*len(t.rest) >= len(t.store) {
			t.store = make([]byte, min(max(4*len(t.rest), 16<<10), len(t.rest)+MaxLine))
		}
		t.rest = t.store[:copy(t.store, t.rest)]
	}
	n, err := t.in.Read(t.rest[len(t.rest):cap(t.rest)])
	t.rest, t.end = t.rest[:len(t.rest)+n], err
}

// Peek returns the next size bytes or a few more, or all that is left, without
// consuming them, and whether they reach the end of the file. The bytes are
// valid until the next call on t.
func (t *Reader) Peek(size int) (head []byte, whole bool, err error) {
	for len(t.rest) < size && t.end == nil {
		t.fill()
	}
	if t.end != nil && !errors.Is(t.end, io.EOF) {
		return nil, false, t.At(t.count+1+bytes.Count(t.rest, []byte("\n")), t.end)
	}
	return t.rest, t.end != nil, nil
}

// Next moves to the next line. It returns false at the end or on a failure; see Err.
func (t *Reader) Next() bool {
	for searched := 0; t.err == nil; t.fill() {
		i := bytes.IndexByte(t.rest[searched:], '\n')
		switch {
		case searched+i > MaxLine:
			t.err = t.At(t.count+1, errLongLine)
			return false
		case i >= 0:
			t.line, t.rest = t.rest[:searched+i], t.rest[searched+i+1:]
		case t.end == nil:
			searched = len(t.rest)
			continue
		case !errors.Is(t.end, io.EOF):
			t.err = t.At(t.count+1, t.end)
			return false
		case len(t.rest) == 0:
			return false
		default:
			t.line, t.rest = t.rest, nil
		}
		t.count++
		return true
	}
	return false
}

// Line returns the current line without its end. It is valid until the next call of Next.
func (t *Reader) Line() []byte { return t.line }

// Number returns the number of the current line, from 1. After Read it is the
// number of whole lines consumed.
func (t *Reader) Number() int { return t.count }

// Err returns the failure that ended Next or Read, or nil.
func (t *Reader) Err() error { return t.err }

// Read implements io.Reader, for formats in which lines mean nothing.
func (t *Reader) Read(p []byte) (int, error) {
	for len(t.rest) == 0 && t.end == nil {
		t.fill()
	}
	if len(t.rest) == 0 {
		if errors.Is(t.end, io.EOF) {
			return 0, io.EOF
		}
		t.err = t.At(t.count+1, t.end)
		return 0, t.err
	}
	n := copy(p, t.rest)
	if !t.array {
		t.count += bytes.Count(p[:n], []byte("\n"))
	}
	t.rest = t.rest[n:]
	return n, nil
}

// GuessedEncoding reports whether bytes that are not UTF-8 were read as Windows-1252.
func (t *Reader) GuessedEncoding() bool { return t.clean.guessed }

// At places err at a line of the file, or with line 0 in the file as a whole.
// It leaves alone nil and an error that has a place already.
func (t *Reader) At(line int, err error) error {
	if placed := (*Error)(nil); err == nil || errors.As(err, &placed) {
		return err
	}
	return &Error{Name: t.name, Line: line, Err: err}
}

// Errorf returns an error placed at the current line. If reading has failed
// it returns that failure, which is the real cause of a file that ends early.
func (t *Reader) Errorf(format string, args ...any) error {
	if t.err != nil {
		return t.err
	}
	return t.At(t.count, fmt.Errorf(format, args...))
}

// Quote returns s in quotes for a message, shortened if it is long.
func Quote[T string | []byte](s T) string {
	const most = 40
	if len(s) <= most {
		return fmt.Sprintf("%q", s)
	}
	n := most
	for n > 0 && !utf8.RuneStart(s[n]) {
		n--
	}
	return fmt.Sprintf("%q...", s[:n])
}
