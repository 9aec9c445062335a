// Package table has the lists of edges and terms, and the dense matrices.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// An edgeList reads rows of two labels and perhaps a weight, with any delimiter.
type edgeList struct {
	format.Entries
	columns    columns
	labels     format.Labels
	attributes format.AttributeWeights
	batcher    format.Batcher
}

// ReadList reads a table of edges or of terms, as the format of s says.
func ReadList(s *format.Source) (*format.Record, error) {
	t := s.EnterTable(2)
	if len(t.Rows) == 0 {
		return nil, errors.New("the file is empty but for comments")
	}
	count := -1
	if OpensWithCount(t) {
		count = s.Count(s.NextRow()[0], "vertices or edges", format.MaxEdges)
		rest := *t
		rest.Rows, t = t.Rows[1:], &rest
	}
	c, err := findColumns(s, t)
	if err != nil {
		return nil, s.At(t.Rows[0].Line, err)
	}
	if err := checkTitles(s, t, c); err != nil {
		return nil, err
	}
	l := edgeList{Entries: format.Entries{Source: s, Weighted: c.weight >= 0}, columns: c, attributes: format.AttributeWeights{Source: s}}
	l.batcher.Entries, l.batcher.Labels = &l.Entries, &l.labels
	if c.headerRow {
		s.NextRow()
		s.Note("columns %s", c.describe())
	}
	for s.Next() {
		if text.IsComment(s.Line()) && !l.isData(s.Line()) {
			continue
		}
		if fields := s.Fields(); len(fields) > 0 {
			s.Fail(l.row(fields))
		}
	}
	l.batcher.Flush()
	if s.Err() != nil || l.Listed == 0 {
		return nil, errors.New("the file has a header and no edges")
	}
	if err := cmp.Or(l.checkLabels(t), l.checkFirstRow(t, count >= 0)); err != nil {
		return nil, s.At(t.Rows[0].Line, err)
	}
	if c.dictionary {
		l.attributes.Finish(&l.Entries)
	} else if !l.Weighted {
		s.Note("unweighted")
	}
	if count >= 0 {
		l.applyCount(count)
	}
	l.labels.Finish(&l.Entries)
	if t.Delimiter != text.Space && slices.ContainsFunc(l.Names, func(name string) bool { return strings.HasPrefix(name, "'") }) {
		l.unguardNames()
	}
	return l.Listing()
}

// isData reports whether a line that opens like a comment is a row whose first
// label does, as a hashtag does. It warns of one that is skipped and might be.
func (l *edgeList) isData(line []byte) bool {
	c := l.columns
	rest := bytes.TrimSpace(line)[1:]
	first, _ := utf8.DecodeRune(rest)
	if !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		return false
	}
	fields := format.SplitLine(line, l.Source.Split.Delimiter)
	if len(fields) != c.width || c.weight >= 0 && !c.dictionary && !text.IsNumber(fields[c.weight]) {
		return false
	}
	if l.Source.Split.Delimiter != text.Space && unicode.IsLetter(first) {
		return true
	}
	l.Source.Warn("lines that open with %c are skipped as comments, though some look like edges; quote a label that opens so", bytes.TrimSpace(line)[0])
	return false
}

func (l *edgeList) row(fields [][]byte) error {
	s, c := l.Source, &l.columns
	empty := func(column int) bool { return column < 0 || column >= len(fields) || len(fields[column]) == 0 }
	if empty(c.source) && empty(c.target) && empty(c.weight) {
		return nil
	}
	if len(fields) > c.width && (c.header != nil || c.width <= 3) && (c.header != nil || s.Options.Weight != format.NoWeight) {
		return s.Errorf("the line has %d fields where the first has %d: %s", len(fields), c.width, text.Quote(s.Line()))
	}
	if empty(c.source) || empty(c.target) {
		return s.Expected("both ends of an edge")
	}
	weight := 1.0
	switch {
	case c.weight < 0:
	case empty(c.weight):
		return s.Errorf("the edge has no weight, where others have: %s", text.Quote(s.Line()))
	case c.dictionary:
		s.Fail(l.attributes.SeeDictionary(fields[c.weight]))
		weight = l.attributes.Weight()
	default:
		weight = s.Value(fields[c.weight])
	}
	if c.headerRow && !l.Weighted && string(fields[c.source]) == c.header[c.source] && string(fields[c.target]) == c.header[c.target] {
		return s.Errorf("the header is repeated; remove it, or give --header no if it is an edge")
	}
	l.batcher.Add(fields[c.source], fields[c.target], weight)
	return nil
}

// unguardNames removes the apostrophes that keep names text in a spreadsheet,
// unless the file also has the same name without.
func (l *edgeList) unguardNames() {
	names := make([]string, len(l.Names))
	for v, name := range l.Names {
		names[v] = format.Unguard(name)
	}
	if format.CheckDistinctNames(names) == nil {
		l.Names = names
	}
}

// writeRows writes edges as rows. A vertex with no edge is given a loop of weight 0.
func writeRows(w *format.Sink, m *format.Record, delimiter byte) {
	cells := make([]string, m.N)
	for v := range cells {
		cells[v] = m.Name(v)
		if delimiter != text.Space {
			cells[v] = format.SpreadsheetCell(cells[v])
		}
	}
	used := make([]bool, m.N)
	row := func(e format.Entry) {
		used[e.U], used[e.V] = true, true
		line := append(append(w.AvailableBuffer(), cells[e.U]...), delimiter)
		line = append(append(line, cells[e.V]...), delimiter)
		_, _ = w.Write(append(text.AppendNumber(line, e.Weight), '\n'))
	}
	for e := range m.InOrder() {
		row(e)
	}
	for v := range m.N {
		if !used[v] {
			row(format.Entry{U: v, V: v, Weight: 0})
		}
	}
}

func WriteEdgeList(w *format.Sink, g *format.Record) error {
	if g.N == 0 {
		return w.CannotHold("a graph with no vertices")
	}
	w.Printf("# source target weight\n")
	writeRows(w, g, text.Space)
	return nil
}

func WriteDelimited(delimiter byte) func(*format.Sink, *format.Record) error {
	return func(w *format.Sink, g *format.Record) error {
		if g.N == 0 {
			return w.CannotHold("a graph with no vertices")
		}
		if slices.ContainsFunc(g.Names, func(name string) bool { return utf8.RuneCountInString(name) < len(name) }) {
			w.Printf("\ufeff") // without which Excel does not take the file for UTF-8
		}
		w.Printf("source%ctarget%[1]cweight\n", delimiter)
		writeRows(w, g, delimiter)
		return nil
	}
}

// WriteTermList writes the coordinate form of dimod, whose comment gives the kind of variable.
func WriteTermList(w *format.Sink, m *format.Record) error {
	if m.N == 0 {
		return w.CannotHold("a model with no variables")
	}
	w.Printf("# vartype=%s\n# source target weight\n", m.Vartype())
	writeRows(w, m, text.Space)
	return nil
}
