package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/text"
)

const (
	sampleRows = 2000
	votingRows = 60 // those that choose the delimiter
	maxTitles  = 20
)

// A sample is the first rows of a file that is a table of some kind.
type sample struct {
	delimiter byte
	comments  []string // those before the first row
	titles    int      // rows of text above the table
	doubtful  int      // the line of one that might be an edge without its weight
	rows      []sampleRow
	whole     bool // no row follows these
}

type sampleRow struct {
	line   int
	fields []string
}

// sample looks at the head of the file, without consuming it.
func (s *source) sample() *sample {
	if s.sampled != nil {
		return s.sampled
	}
	t := &sample{whole: s.whole}
	room := min(sampleRows, bytes.Count(s.head, []byte("\n"))+1)
	lines, numbers := make([][]byte, 0, room), make([]int, 0, room)
	number, quoted := s.headLine, false
	for line := range bytes.Lines(s.head) {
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
			t.delimiter = bare[4]
			continue
		case text.IsComment(bare):
			if len(lines) == 0 && len(t.comments) < sampleRows {
				t.comments = append(t.comments, string(bare))
			}
			continue
		}
		if len(lines) == sampleRows {
			t.whole = false
			break
		}
		lines, numbers = append(lines, slices.Clip(line)), append(numbers, number)
		quoted = odd && opensQuote(line)
	}
	if t.delimiter == 0 {
		t.delimiter = findDelimiter(lines[:min(len(lines), votingRows)])
	}
	splitter := text.Splitter{Delimiter: t.delimiter}
	t.rows = make([]sampleRow, 0, len(lines))
	for i, line := range lines {
		fields := splitWith(&splitter, line)
		if fields == nil {
			fields = []string{string(line)}
		}
		t.rows = append(t.rows, sampleRow{numbers[i], fields})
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

// splitLine returns the fields of line, or nil if it has none or is badly quoted.
func splitLine(line []byte, delimiter byte) []string {
	return splitWith(&text.Splitter{Delimiter: delimiter}, line)
}

func splitWith(splitter *text.Splitter, line []byte) []string {
	raw, _ := splitter.Split(line)
	raw = text.TrimEmpty(raw)
	if len(raw) == 0 {
		return nil
	}
	fields := make([]string, len(raw))
	for i, field := range raw {
		fields[i] = string(field)
	}
	return fields
}

// findDelimiter takes the delimiter under which a line names the two ends of an
// edge, or else the first that divides most lines.
func findDelimiter(lines [][]byte) byte {
	const candidates = ";\t|,"
	for _, d := range []byte(candidates) {
		if len(lines) > 0 && hasUnquoted(lines[0], d) && (namesEnds(splitLine(lines[0], d)) || lines[0][0] == d && d != '\t') {
			return d
		}
	}
	for _, d := range []byte(candidates) {
		votes := 0
		for _, line := range lines {
			if d != '\t' && !hasUnquoted(line, d) {
				continue
			}
			fields := splitLine(line, d)
			spacedEnds := len(fields) > 0 && strings.Contains(fields[0], " ") || len(fields) > 1 && strings.Contains(fields[1], " ")
			if d == '\t' && spacedEnds && allNumbers(splitLine(line, text.Space)) {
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
		if quoted = quoted != (c == '"'); c == b && !quoted {
			return true
		}
	}
	return false
}

// isSpacedRow reports whether the commas of line, if any, are within its numbers,
// tuples, dictionaries or closing comment, with white space between the fields.
func isSpacedRow(line []byte) bool {
	fields := splitLine(line, text.Space)
	if len(fields) < 2 || slices.ContainsFunc(fields, func(f string) bool { return strings.HasSuffix(f, ",") }) {
		return false
	}
	isLabel := func(f string) bool { return strings.HasPrefix(f, "(") || !strings.ContainsAny(f, ",;|") }
	rest := fields[2:]
	return allNumbers(fields) || isLabel(fields[0]) && isLabel(fields[1]) && (allNumbers(rest) || strings.HasPrefix(rest[0], "{"))
}

func allNumbers(fields []string) bool {
	return !slices.ContainsFunc(fields, func(f string) bool { return !text.IsNumber(f) })
}

func isCount(field string) bool {
	k, ok := text.Int([]byte(field))
	return ok && k >= 0
}

// width returns the commonest number of fields, and of two the later.
func (t *sample) width() int {
	counts, best := map[int]int{}, 0
	for _, r := range t.rows {
		if counts[len(r.fields)]++; counts[len(r.fields)] >= counts[best] {
			best = len(r.fields)
		}
	}
	return best
}

// recurs reports whether either of the first two fields of row i is found in a later row.
func (t *sample) recurs(i int) bool {
	labels := t.rows[i].fields[:min(2, len(t.rows[i].fields))]
	return slices.ContainsFunc(t.rows[i+1:], func(r sampleRow) bool {
		return slices.ContainsFunc(r.fields, func(f string) bool { return f != "" && !text.IsNumber(f) && slices.Contains(labels, f) })
	})
}

// dropTitles removes the rows of text that stand above the table and its header.
func (t *sample) dropTitles() {
	for i, r := range t.rows[:min(len(t.rows), maxTitles+1)] {
		if text.IsNumber(r.fields[0]) {
			break
		}
		if i+1 < len(t.rows) && namesEnds(r.fields) && !t.recurs(i) {
			t.titles, t.rows = i, t.rows[i:]
			return
		}
	}
	width := t.width()
	if k := t.preamble(width); k > 0 {
		t.titles, t.rows = k, t.rows[k:]
		return
	}
	for t.titles < maxTitles && len(t.rows) > 1 && t.isTitle(width) {
		if r := t.rows[0]; len(r.fields) == 2 && !text.IsNumber(t.rows[1].fields[0]) && slices.ContainsFunc(t.rows[1].fields, text.IsNumber) {
			t.doubtful = r.line
		}
		t.titles, t.rows = t.titles+1, t.rows[1:]
	}
}

// preamble returns the number of titles above a table whose rows all open with two numbers.
func (t *sample) preamble(width int) int {
	numeric := func(r sampleRow) bool { return allNumbers(r.fields[:min(2, len(r.fields))]) }
	k := slices.IndexFunc(t.rows, numeric)
	if k <= 0 || k > maxTitles || slices.ContainsFunc(t.rows[k:], func(r sampleRow) bool { return !numeric(r) }) {
		return 0
	}
	if len(t.rows[k].fields) == 2 && width == 3 {
		return k // they stand over "n m"
	}
	// A row that fits the table is its header, or one of its rows.
	for k > 0 && (len(t.rows[k-1].fields) == width || t.rows[k-1].fields[0] == "" && len(t.rows[k-1].fields) > 2) {
		if k--; !slices.ContainsFunc(t.rows[k].fields, text.IsNumber) {
			break
		}
	}
	return k
}

func (t *sample) isTitle(width int) bool {
	first, next := t.rows[0].fields, t.rows[1].fields
	if first[0] == "" || text.IsNumber(first[0]) || len(first) > 1 && t.recurs(0) {
		return false
	}
	if len(first) == 1 || len(first) != width && !strings.HasPrefix(first[len(first)-1], "{") {
		return true
	}
	return len(next) != width && len(next) >= 2 && isCount(next[0]) && isCount(next[1]) // it stands over "n m"
}

// enterTable sets the delimiter, moves to just before the first row of the table,
// and learns the decimal mark from the fields at column and beyond.
func (s *source) enterTable(column int) *sample {
	t := s.sample()
	s.split.Delimiter, s.numbers.Wary = t.delimiter, t.delimiter == ';'
	for _, r := range t.rows {
		for _, field := range r.fields[min(column, len(r.fields)):] {
			s.numbers.Learn(field)
		}
	}
	for len(t.rows) > 0 && s.Number() < t.rows[0].line-1 && s.Next() {
	}
	if t.doubtful > 0 {
		s.warn("line %d is skipped as a title; if it is an edge, give it a weight", t.doubtful)
	}
	if t.titles > 0 {
		s.note("%s skipped", counted(t.titles, "title line", "title lines"))
	}
	return t
}

// learnDecimals looks ahead for the decimal mark in a file whose fields are spaced.
func (s *source) learnDecimals() {
	for line := range bytes.Lines(s.head) {
		if bytes.ContainsAny(line, ".,") && !text.IsComment(line) && line[0]|0x20 != 'c' {
			for field := range bytes.FieldsSeq(line) {
				s.numbers.Learn(string(field))
			}
		}
	}
}
