package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format/text"
)

const (
	sampleRows = 2000
	votingRows = 60 // those that choose the delimiter
	MaxTitles  = 20
)

// A Sample is the first rows of a file that is a table of some kind.
type Sample struct {
	Delimiter byte
	Comments  []string    // those before the first row
	Titles    []SampleRow // rows of text above the table
	doubtful  int         // the line of one that might be an edge without its weight
	Rows      []SampleRow
	Complete  bool // no row follows these
}

type SampleRow struct {
	Line   int
	Fields []string
}

// Sample looks at the head of the file, without consuming it.
func (s *Source) Sample() *Sample {
	if s.sampled != nil {
		return s.sampled
	}
	t := &Sample{Complete: s.Complete}
	room := min(sampleRows, bytes.Count(s.Head, []byte("\n"))+1)
	lines, numbers := make([][]byte, 0, room), make([]int, 0, room)
	number, quoted := s.headLine, false
	for line := range bytes.Lines(s.Head) {
		number++
		line = bytes.TrimSuffix(line, []byte("\n"))
		bare := bytes.TrimSpace(line)
		odd := bytes.Count(line, []byte(`"`))%2 == 1
		switch {
		case quoted: // the line goes on with a quoted field
			lines[len(lines)-1] = append(append(lines[len(lines)-1], '\n'), line...)
			quoted = !odd
			continue
		case len(bytes.Trim(bare, ",;|\"\t ")) == 0:
			continue
		case len(lines) == 0 && len(bare) == 5 && bytes.EqualFold(bare[:4], []byte("sep=")):
			t.Delimiter = bare[4]
			continue
		case text.IsComment(bare):
			if len(lines) == 0 && len(t.Comments) < sampleRows {
				t.Comments = append(t.Comments, string(bare))
			}
			continue
		}
		if len(lines) == sampleRows {
			t.Complete = false
			break
		}
		lines, numbers = append(lines, slices.Clip(line)), append(numbers, number)
		quoted = odd && opensQuote(line)
	}
	if t.Delimiter == 0 {
		t.Delimiter = findDelimiter(lines[:min(len(lines), votingRows)])
	}
	splitter := text.Splitter{Delimiter: t.Delimiter}
	t.Rows = make([]SampleRow, 0, len(lines))
	for i, line := range lines {
		fields := splitWith(&splitter, line)
		if fields == nil {
			fields = []string{string(line)}
		}
		t.Rows = append(t.Rows, SampleRow{numbers[i], fields})
	}
	t.dropTitles()
	s.sampled = t
	return t
}

// opensQuote reports whether line ends inside a quoted field, whatever the delimiter.
func opensQuote(line []byte) bool {
	i := bytes.IndexByte(line, '"')
	return i == 0 || bytes.IndexByte([]byte(",;|\t "), line[i-1]) >= 0
}

// SplitLine returns the fields of line, or nil if it has none or is badly quoted.
func SplitLine(line []byte, delimiter byte) []string {
	return splitWith(&text.Splitter{Delimiter: delimiter}, line)
}

func splitWith(splitter *text.Splitter, line []byte) []string {
	raw, _ := splitter.Split(line)
	return Strings(text.TrimEmpty(raw))
}

// Strings copies fields, and returns nil for none.
func Strings(raw [][]byte) []string {
	fields := slices.Grow([]string(nil), len(raw))
	for _, field := range raw {
		fields = append(fields, string(field))
	}
	return fields
}

// findDelimiter takes the delimiter under which a line names the two ends of an
// edge, or else the first that divides most lines.
func findDelimiter(lines [][]byte) byte {
	const candidates = ";\t|,"
	for _, d := range []byte(candidates) {
		if len(lines) > 0 && hasUnquoted(lines[0], d) && (NamesEnds(SplitLine(lines[0], d)) || lines[0][0] == d && d != '\t') {
			return d
		}
	}
	for _, d := range []byte(candidates) {
		votes := 0
		for _, line := range lines {
			if d != '\t' && !hasUnquoted(line, d) {
				continue
			}
			fields := SplitLine(line, d)
			spacedEnds := len(fields) > 0 && strings.Contains(fields[0], " ") || len(fields) > 1 && strings.Contains(fields[1], " ")
			if d == '\t' && spacedEnds && AllNumbers(SplitLine(line, text.Space)) {
				votes = 0 // tabs and spaces are mixed
				break
			}
			if len(fields) >= 2 && hasUnquoted(line, d) && (d == '\t' || !isSpacedRow(line)) {
				votes++
			}
		}
		if votes > 0 && 2*votes >= len(lines) {
			return d
		}
	}
	return text.Space
}

func hasUnquoted(line []byte, b byte) bool {
	quoted := false
	for _, c := range line {
		quoted = quoted != (c == '"')
		if c == b && !quoted {
			return true
		}
	}
	return false
}

// isSpacedRow reports whether the commas of line, if any, are within its numbers,
// tuples, dictionaries or closing comment, with white space between the fields.
func isSpacedRow(line []byte) bool {
	fields := SplitLine(line, text.Space)
	if len(fields) < 2 || slices.ContainsFunc(fields, func(f string) bool { return strings.HasSuffix(f, ",") }) {
		return false
	}
	isLabel := func(f string) bool { return strings.HasPrefix(f, "(") || !strings.ContainsAny(f, ",;|") }
	rest := fields[2:]
	return AllNumbers(fields) || isLabel(fields[0]) && isLabel(fields[1]) && (AllNumbers(rest) || strings.HasPrefix(rest[0], "{"))
}

func AllNumbers(fields []string) bool {
	return !slices.ContainsFunc(fields, func(f string) bool { return !text.IsNumber(f) })
}

func IsCount(field string) bool {
	k, ok := text.Int([]byte(field))
	return ok && k >= 0
}

// Width returns the commonest number of fields, and of two the later.
func (t *Sample) Width() int {
	counts, best := map[int]int{}, 0
	for _, r := range t.Rows {
		counts[len(r.Fields)]++
		if counts[len(r.Fields)] >= counts[best] {
			best = len(r.Fields)
		}
	}
	return best
}

// Recurs reports whether either of the first two fields of row i is found in a later row.
func (t *Sample) Recurs(i int) bool {
	labels := t.Rows[i].Fields[:min(2, len(t.Rows[i].Fields))]
	return slices.ContainsFunc(t.Rows[i+1:], func(r SampleRow) bool {
		return slices.ContainsFunc(r.Fields, func(f string) bool { return f != "" && !text.IsNumber(f) && slices.Contains(labels, f) })
	})
}

// dropTitles removes the rows of text that stand above the table and its header.
func (t *Sample) dropTitles() {
	for i, r := range t.Rows[:min(len(t.Rows), MaxTitles+1)] {
		if text.IsNumber(r.Fields[0]) {
			break
		}
		if i+1 < len(t.Rows) && (NamesEnds(r.Fields) && !t.Recurs(i) || t.HeadsMatrix(i)) {
			t.Titles, t.Rows = t.Rows[:i], t.Rows[i:]
			return
		}
	}
	width := t.Width()
	if k := t.preamble(width); k > 0 {
		t.Titles, t.Rows = t.Rows[:k], t.Rows[k:]
		return
	}
	for len(t.Titles) < MaxTitles && len(t.Rows) > 1 && t.isTitle(width) {
		if r := t.Rows[0]; len(r.Fields) == 2 && !text.IsNumber(t.Rows[1].Fields[0]) && slices.ContainsFunc(t.Rows[1].Fields, text.IsNumber) {
			t.doubtful = r.Line
		}
		t.Titles, t.Rows = append(t.Titles, t.Rows[0]), t.Rows[1:]
	}
}

// HeadsMatrix reports whether row i has a corner and then the labels of the rows
// below it, in any order, and those hold numbers or blanks.
func (t *Sample) HeadsMatrix(i int) bool {
	names, body := t.Rows[i].Fields[1:], t.Rows[i+1:]
	if len(names) < 2 || len(body) == 0 || len(body) > len(names) || t.Complete && len(body) < len(names) || text.IsNumber(t.Rows[i].Fields[0]) {
		return false
	}
	left := map[string]bool{}
	for _, name := range names {
		left[name] = true
	}
	for _, r := range body {
		if !left[r.Fields[0]] || len(r.Fields) > 1+len(names) || !NumbersOrBlanks(r.Fields[1:]) {
			return false
		}
		delete(left, r.Fields[0])
	}
	return true
}

// NumbersOrBlanks reports whether every field that is not empty is a number.
func NumbersOrBlanks(fields []string) bool {
	return !slices.ContainsFunc(fields, func(f string) bool { return f != "" && !text.IsNumber(f) })
}

// preamble returns the number of titles above a table whose rows all open with two numbers.
func (t *Sample) preamble(width int) int {
	numeric := func(r SampleRow) bool { return AllNumbers(r.Fields[:min(2, len(r.Fields))]) }
	k := slices.IndexFunc(t.Rows, numeric)
	if k <= 0 || k > MaxTitles || slices.ContainsFunc(t.Rows[k:], func(r SampleRow) bool { return !numeric(r) }) {
		return 0
	}
	if len(t.Rows[k].Fields) == 2 && width == 3 {
		return k // they stand over "n m"
	}
	// A row that fits the table is its header, or one of its rows.
	for k > 0 && (len(t.Rows[k-1].Fields) == width || t.Rows[k-1].Fields[0] == "" && len(t.Rows[k-1].Fields) > 2) {
		k--
		if !slices.ContainsFunc(t.Rows[k].Fields, text.IsNumber) {
			break
		}
	}
	return k
}

func (t *Sample) isTitle(width int) bool {
	first, next := t.Rows[0].Fields, t.Rows[1].Fields
	if first[0] == "" || text.IsNumber(first[0]) || len(first) > 1 && t.Recurs(0) {
		return false
	}
	if len(first) == 1 || len(first) != width && !strings.HasPrefix(first[len(first)-1], "{") {
		return true
	}
	return len(next) != width && len(next) >= 2 && IsCount(next[0]) && IsCount(next[1]) // it stands over "n m"
}

// EnterTable sets the delimiter, moves to just before the first row of the table,
// and learns the decimal mark from the fields at column and beyond.
func (s *Source) EnterTable(column int) *Sample {
	t := s.Sample()
	s.Split.Delimiter, s.Numbers.Wary = t.Delimiter, t.Delimiter == ';'
	for _, r := range t.Rows {
		for _, field := range r.Fields[min(column, len(r.Fields)):] {
			s.Numbers.Learn(field)
		}
	}
	for len(t.Rows) > 0 && s.Number() < t.Rows[0].Line-1 && s.Next() {
	}
	if t.doubtful > 0 {
		s.Warn("line %d is skipped as a title; if it is an edge, give it a weight", t.doubtful)
	}
	if len(t.Titles) > 0 {
		s.Note("%s skipped", Plural(len(t.Titles), "title line", "title lines"))
	}
	return t
}

// LearnDecimals looks ahead for the decimal mark in a file whose fields are spaced.
func (s *Source) LearnDecimals() {
	for line := range bytes.Lines(s.Head) {
		if bytes.ContainsAny(line, ".,") && !text.IsComment(line) && line[0]|0x20 != 'c' {
			for field := range bytes.FieldsSeq(line) {
				s.Numbers.Learn(string(field))
			}
		}
	}
}
