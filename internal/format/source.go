package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

const (
	// HeadSize is how much of a file is looked at to find its format and layout.
	HeadSize = 1 << 20
	// MarkSize is how much of that is searched for the mark of a format.
	MarkSize = 64 << 10
	// maxUnused is how many variables a header may state beyond those that the
	// entries could mention, wherever each costs memory.
	maxUnused = 250_000
)

// longOpening matches the start of what may be all on one line: GML, a Python literal or graph6.
var longOpening = text.Pattern(`(?i)^\s*(creator|graph\s*\[|[\[(~:]|>>|\w+\s*=|[\w.]+\()|\sgraph\s*\[`)

// A Source is a file being read, with what has been learnt about it so far. It keeps
// the first failure, after which there are no more lines and entries are
// dropped. So a reader need not check each step, and what it then returns is ignored.
type Source struct {
	*text.Reader
	Name    string
	Options Options
	Format  string
	ByName  string // the format that the extension stands for
	Guessed bool   // the content does not name the format
	Named   bool   // the file gives names, which its encoding may affect

	Head     []byte // a copy of the first whole lines
	Complete bool   // head is all of the file
	headLine int    // lines before it
	sampled  *Sample

	Numbers  text.Numbers
	Rounded  string // the first number that lost digits
	Split    text.Splitter
	Position func() int // the current line, for a format that is not read by lines
	failure  error      // the first, unless reading failed
	ended    bool
	remarks  remarks

	passedOver map[string]bool // the names that PassOver has seen, and whether no value could change its verdict

	Notes, Warnings []string
}

// NewSource opens r, which is the file of the given name.
func NewSource(r io.Reader, name string, o Options) (*Source, error) {
	t, err := text.NewReader(r, name, o.Encoding)
	if err != nil {
		return nil, err
	}
	s := &Source{Reader: t, Name: name, Options: o, Format: o.Format, remarks: remarks{senses: map[string]int{}}, passedOver: map[string]bool{}}
	s.Numbers.Mark = map[string]byte{"point": '.', "comma": ','}[o.Decimal]
	if t.IsArray() {
		return s, nil
	}
	return s, s.lookAhead()
}

// lookAhead sets the head. If that would be nothing but comments, it moves past them.
func (s *Source) lookAhead() error {
	for {
		head, whole, err := s.Peek(HeadSize)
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
		case !longOpening().Match(head[:MarkSize]):
			return s.At(s.Number()+1, fmt.Errorf("the line is longer than the limit of %d MiB for a first line", HeadSize>>20))
		}
		lines, blank := 0, !whole && !bytes.Contains(bytes.ToLower(head[:min(len(head), 4096)]), []byte("%matrixmarket"))
		for line := range bytes.Lines(head) {
			blank = blank && (text.IsComment(line) || len(bytes.TrimSpace(line)) == 0)
			if !blank {
				s.Head, s.Complete, s.headLine = slices.Clone(head), whole, s.Number()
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
func (s *Source) Next() bool {
	s.ended = s.failure != nil || !s.Reader.Next()
	if !s.ended && text.IsComment(s.Line()) {
		s.SeeComment(s.Line(), s.Reader.Number())
	}
	return !s.ended
}

// Err returns the first failure.
func (s *Source) Err() error { return cmp.Or(s.failure, s.Reader.Err()) }

// Fail keeps err, which may be nil, if nothing failed before.
func (s *Source) Fail(err error) {
	if err != nil && s.Err() == nil {
		s.failure = err
	}
}

// Failf fails at the current line.
func (s *Source) Failf(format string, args ...any) {
	if s.failure == nil {
		s.Fail(s.Errorf(format, args...))
	}
}

// Number returns the number of the current line.
func (s *Source) Number() int {
	if s.Position != nil {
		return s.Position()
	}
	return s.Reader.Number()
}

// Errorf returns an error placed at the current line.
func (s *Source) Errorf(format string, args ...any) error {
	return s.At(s.Number(), fmt.Errorf(format, args...))
}

// Become sets the format that the content turns out to have, and fails if the options name another.
func (s *Source) Become(name string) {
	if chosen := s.Options.Format; chosen != "" && chosen != name && (name != EdgeList || !IsList(chosen)) {
		s.Fail(fmt.Errorf("the file holds %s, not the %s that --format names", name, chosen))
	}
	s.Format = name
}

// Warn adds a warning, unless it was given before.
func (s *Source) Warn(format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, line) {
		s.Warnings = append(s.Warnings, line)
	}
}

// Note adds a remark to the summary.
func (s *Source) Note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// NextRow returns the fields of the next line that is neither blank nor a
// comment, or nil at the end.
func (s *Source) NextRow() [][]byte {
	for s.Next() {
		if !text.IsComment(s.Line()) {
			if fields := s.Fields(); len(fields) > 0 {
				return fields
			}
		}
	}
	return nil
}

// Fields splits the current line.
func (s *Source) Fields() [][]byte {
	fields, err := s.Split.Record(s.Reader)
	s.Fail(err)
	return text.TrimEmpty(fields)
}

// Expected returns the error for a line that is not what the format has next.
func (s *Source) Expected(what string) error {
	if s.ended {
		return s.Errorf("expected %s, but the file ends", what)
	}
	return s.Errorf("expected %s, found %s", what, text.Quote(bytes.TrimSpace(s.Line())))
}

// Value parses a weight or a coefficient.
func (s *Source) Value(field []byte) float64 {
	x, err := s.Numbers.Parse(field)
	if err != nil {
		s.Failf("%w", err)
	} else if s.Numbers.Rounded != "" {
		if size := math.Abs(x); size >= 1<<53 || size < 1e-300 {
			s.Failf("%s cannot be held exactly in a 64-bit float; scale or round the weights", text.Quote(field))
		}
		s.Rounded, s.Numbers.Rounded = cmp.Or(s.Rounded, s.Numbers.Rounded), ""
	}
	return x
}

// Count parses a size that a header states.
func (s *Source) Count(field []byte, what string, limit int) int {
	if k, ok := text.Int(field); !ok || k < 0 {
		s.Failf("the number of %s is %s, which is not a count", what, text.Quote(field))
	} else if k > int64(limit) {
		s.Failf("%.40s %s are more than the limit of %d", field, what, limit)
	} else {
		return int(k)
	}
	return 0
}

// Index parses the number of one of n vertices or variables that are numbered from first, and numbers it from 0.
func (s *Source) Index(field []byte, what string, first, n int) int {
	if k, ok := text.Int(field); !ok {
		s.Failf("%s %s is not a whole number", what, text.Quote(field))
	} else if k < int64(first) || k >= int64(first+n) {
		s.Failf("%s %.40s is outside the range %d to %d that the header gives", what, field, first, first+n-1)
	} else {
		return int(k) - first
	}
	return 0
}

// Miscount returns the error for a file that does not hold what its header promises.
func (s *Source) Miscount(what string, promised, found int) error {
	if found < promised {
		return s.Errorf("the header promises %d %s, but the file ends after %d; it may be truncated", promised, what, found)
	}
	return s.Errorf("the header promises %d %s, but the file has more", promised, what)
}

// CheckUsed guards an allocation for each of n variables, of which only a header has told.
func CheckUsed(n, entries int) error { return CheckUsedOf("variables", n, entries) }

// CheckUsedOf is CheckUsed for n of anything.
func CheckUsedOf(what string, n, entries int) error {
	if n > maxUnused+2*entries {
		return fmt.Errorf("the header states %d %s for %d entries; the limit is %d that no entry mentions", n, what, entries, maxUnused)
	}
	return nil
}

// Plural returns n with the word that fits it.
func Plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Total adds numbers of the file as they are written, and records what that loses.
func (s *Source) Total(parts []float64) float64 {
	total := integer.Total{Notation: integer.Decimal}
	for _, x := range parts {
		total.Add(x)
	}
	sum, _ := total.Rat().Float64()
	if !math.IsInf(sum, 0) { // which is refused later
		s.Numbers.Replace(parts, sum)
	}
	return sum
}

// Limits on the formats that nest.
const (
	MaxDepth = 100
	MaxToken = 1 << 20 // bytes of one tag, string or stretch of text
)

var (
	ErrTooDeep   = fmt.Errorf("the nesting is deeper than the limit of %d", MaxDepth)
	ErrLongToken = fmt.Errorf("a tag, a string or a stretch of text is longer than the limit of %d MiB", MaxToken>>20)
)
