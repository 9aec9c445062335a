package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/text"
)

const (
	// headSize is how much of a file is looked at to find its format and layout.
	headSize = 1 << 20
	// markSize is how much of that is searched for the mark of a format.
	markSize = 64 << 10
	// maxUnused is how many variables a header may state beyond those that the
	// entries could mention, wherever each costs memory.
	maxUnused = 250_000
)

// A source is a file being read, with what has been learnt about it so far.
type source struct {
	*text.Reader
	name    string
	options ReadOptions
	format  Format
	guessed bool // the content does not name the format
	named   bool // the file gives names, which its encoding may affect

	head     []byte // a copy of the first whole lines
	whole    bool   // head is all of the file
	headLine int    // lines before it
	sampled  *sample

	numbers  text.Numbers
	rounded  string // the first number that lost digits
	split    text.Splitter
	position func() int // the current line, for a format that is not read by lines
	failure  error      // what ended nextRow, if reading did not

	ended bool

	notes, warnings []string
}

func newSource(r io.Reader, name string, o ReadOptions) (*source, error) {
	t, err := text.NewReader(r, name, o.Encoding)
	if err != nil {
		return nil, err
	}
	s := &source{Reader: t, name: name, options: o, format: o.Format}
	if err := s.lookAhead(); err != nil {
		return nil, err
	}
	switch o.Decimal {
	case DecimalPoint:
		s.numbers.Mark = '.'
	case DecimalComma:
		s.numbers.Mark = ','
	}
	return s, nil
}

// lookAhead sets the head. If that would be nothing but comments, it moves past them.
func (s *source) lookAhead() error {
	for {
		head, whole, err := s.Peek(headSize)
		if err != nil {
			return err
		}
		opening, end := bytes.TrimSpace(head), bytes.LastIndexByte(head, '\n')
		switch {
		case whole && len(opening) == 0:
			return s.At(0, errors.New("the file is empty"))
		case whole || len(opening) > 0 && (opening[0] == '<' || opening[0] == '{'):
		case end >= 0:
			head = head[:end+1]
		case !gmlOpening.Match(head[:markSize]) && !bytes.HasPrefix(opening, []byte("Creator")):
			return s.At(s.Number()+1, fmt.Errorf("the line is longer than the limit of %d MiB for a first line", headSize>>20))
		}
		lines, blank := 0, !whole && !isMatrixMarket(head)
		for line := range bytes.Lines(head) {
			if blank = blank && (text.IsComment(line) || len(bytes.TrimSpace(line)) == 0); !blank {
				s.head, s.whole, s.headLine = slices.Clone(head), whole, s.Number()
				return nil
			}
			lines++
		}
		for range lines {
			s.Next()
		}
	}
}

// Next moves to the next line, and reports whether there is one.
func (s *source) Next() bool {
	s.ended = !s.Reader.Next()
	return !s.ended
}

// Number returns the number of the current line.
func (s *source) Number() int {
	if s.position != nil {
		return s.position()
	}
	return s.Reader.Number()
}

// Errorf returns an error placed at the current line.
func (s *source) Errorf(format string, args ...any) error {
	return s.At(s.Number(), fmt.Errorf(format, args...))
}

func (s *source) warn(format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, line) {
		s.warnings = append(s.warnings, line)
	}
}

// note adds a remark to the summary.
func (s *source) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// nextRow returns the fields of the next line that is neither blank nor a
// comment, or nil at the end. A failure ends the rows too, and parse reports
// it in place of whatever the format then makes of the early end.
func (s *source) nextRow() [][]byte {
	for s.failure == nil && s.Next() {
		if !text.IsComment(s.Line()) {
			if fields := s.fields(); len(fields) > 0 {
				return fields
			}
		}
	}
	return nil
}

// fields splits the current line.
func (s *source) fields() [][]byte {
	var fields [][]byte
	fields, s.failure = s.split.Record(s.Reader)
	return text.TrimEmpty(fields)
}

// expected returns the error for a line that is not what the format has next.
func (s *source) expected(what string) error {
	if s.ended {
		return s.Errorf("expected %s, but the file ends", what)
	}
	return s.Errorf("expected %s, found %s", what, text.Quote(bytes.TrimSpace(s.Line())))
}

// number parses a weight or a coefficient.
func (s *source) number(field []byte) (float64, error) {
	x, err := s.numbers.Parse(field)
	if err != nil {
		return 0, s.Errorf("%w", err)
	}
	if s.numbers.Rounded != "" {
		if size := math.Abs(x); size >= 1<<53 || size < 1e-300 {
			return 0, s.Errorf("%s cannot be held exactly in a 64-bit float; scale or round the weights", text.Quote(field))
		}
		if s.rounded == "" {
			s.rounded = s.numbers.Rounded
		}
		s.numbers.Rounded = ""
	}
	return x, nil
}

// count parses a size that a header states.
func (s *source) count(field []byte, what string, limit int) (int, error) {
	k, ok := text.Int(field)
	switch {
	case !ok || k < 0:
		return 0, s.Errorf("the number of %s is %s, which is not a count", what, text.Quote(field))
	case k > int64(limit):
		return 0, s.Errorf("%.40s %s are more than the limit of %d", field, what, limit)
	}
	return int(k), nil
}

// index parses the number of a vertex or variable, which must be from first to last.
func (s *source) index(field []byte, what string, first, last int) (int, error) {
	k, ok := text.Int(field)
	switch {
	case !ok:
		return 0, s.Errorf("%s %s is not a whole number", what, text.Quote(field))
	case k < int64(first) || k > int64(last):
		return 0, s.Errorf("%s %.40s is outside the range %d to %d that the header gives", what, field, first, last)
	}
	return int(k), nil
}

// entry parses "i j" or "i j value", for n vertices numbered from first, and
// numbers them from 0. The value is 1 if there is none.
func (s *source) entry(fields [][]byte, what string, first, n int) (e Edge, err error) {
	if e.U, err = s.index(fields[0], what, first, first+n-1); err != nil {
		return e, err
	}
	if e.V, err = s.index(fields[1], what, first, first+n-1); err != nil {
		return e, err
	}
	e.U, e.V, e.Weight = e.U-first, e.V-first, 1
	if len(fields) > 2 {
		e.Weight, err = s.number(fields[2])
	}
	return e, err
}

// miscount returns the error for a file that does not hold what its header promises.
func (s *source) miscount(what string, promised, found int) error {
	if found < promised {
		return s.Errorf("the header promises %d %s, but the file ends after %d; it may be truncated", promised, what, found)
	}
	return s.Errorf("the header promises %d %s, but the file has more", promised, what)
}

// checkUsed guards an allocation for each of n variables, of which only a header has told.
func checkUsed(n, entries int) error {
	if n > maxUnused+2*entries {
		return fmt.Errorf("the header states %d variables for %d entries; the limit is %d that no entry mentions", n, entries, maxUnused)
	}
	return nil
}
