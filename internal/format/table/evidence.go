package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// Nearly any text can be read as rows of labels. The checks here refuse the files
// that are more likely something else, unless a header or an option vouches for them.

// OpensWithCount reports whether a lone count stands above the other rows.
func OpensWithCount(t *format.Sample) bool {
	return len(t.Rows) > 1 && len(t.Rows[0].Fields) == 1 && format.IsCount(t.Rows[0].Fields[0]) && len(t.Rows[1].Fields) > 1
}

// applyCount checks the lone count against the edges, and adds the vertices that it counts and they miss.
func (l *edgeList) applyCount(count int) {
	s, found := l.Source, len(l.labels.Names)
	values := format.IntegerLabels(l.labels.Names)
	switch {
	case count == found:
		s.Note("the first line counts the vertices")
	case count == l.Listed:
		s.Note("the first line counts the edges")
	case values == nil || slices.Min(values) < 0 || slices.Max(values)-min(slices.Min(values), 1) >= int64(count):
		s.Fail(fmt.Errorf("the first line holds the count %d, but the file has %d edges on %d vertices; it may be truncated", count, l.Listed, found))
	default:
		s.Fail(format.CheckUsed(count, l.Listed))
		if s.Err() != nil {
			return
		}
		s.Warn("the first line is taken to count %d vertices, of which %d have no edge; if it counts edges, the file is truncated", count, count-found)
		first := min(slices.Min(values), 1)
		for v := range int64(count) {
			l.labels.Vertex(s, strconv.AppendInt(nil, first+v, 10))
		}
	}
}

// checkTitles refuses a title that may be an edge with more fields than the others.
func checkTitles(s *format.Source, t *format.Sample, c columns) error {
	if c.header != nil {
		return nil
	}
	isLabel := func(word string) bool {
		return !text.IsNumber(word) && slices.ContainsFunc(t.Rows, func(r format.SampleRow) bool { return slices.Contains(r.Fields, word) })
	}
	numbered := format.AllNumbers(t.Rows[0].Fields[:2])
	for _, title := range t.Titles {
		line := strings.Join(title.Fields, " ")
		words := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
		if len(words) < 3 {
			continue
		}
		last := words[len(words)-1]
		year, _ := strconv.Atoi(last)
		isEdge := isLabel(words[0]) || isLabel(last)
		if c.weight >= 0 {
			isEdge = strings.HasSuffix(last, "}") || text.IsNumber(last) && (text.IsNumber(words[len(words)-2]) ||
				slices.ContainsFunc(words, isLabel) || !numbered && (year < 1900 || year > 2100))
		}
		if isEdge && s.Options.Format == "" {
			s.Guessed = false
			return s.At(title.Line, fmt.Errorf("%s may be a title, or an edge with a space in a label; quote such a label, or give --format %s to skip the line", text.Quote(line), s.Format))
		} else if isEdge {
			s.Warn("line %d is skipped as a title, though it may be an edge with a space in a label", title.Line)
		}
	}
	return nil
}

// checkLabels refuses labels that are pieces of something else.
func (l *edgeList) checkLabels(t *format.Sample) error {
	s, c := l.Source, l.columns
	if s.Options.Format != "" || s.Options.Source != "" || format.NamesEnds(c.header) || len(format.ColumnsNamed(c.header, format.WeightNames)) > 0 {
		return nil
	}
	advice := fmt.Sprintf("give --format %s if they are labels", s.Format)
	for _, name := range l.labels.Names {
		if !isBalanced(name) {
			s.Guessed = false
			return fmt.Errorf("fields such as %s have unbalanced brackets, as in a Python literal that is damaged or stands among other text; %s", text.Quote(name), advice)
		}
	}
	rows := t.Rows
	if c.headerRow {
		rows = rows[1:]
	}
	sources, targets := sortOf(rows, c.source), sortOf(rows, c.target)
	switch {
	case sources == mixed || targets == mixed, min(sources, targets) >= words && (c.weight >= 0 || sources > targets):
		return nil
	case max(sources, targets) >= fractions && sources != targets:
	case sources == fractions && l.sourcesDiffer(): // points, or pairs such as 0,1 with their weights
	case sources == counts && targets == integers && c.weight < 0 && len(rows) > 2 && l.sourcesDiffer(): // a value for each variable
	default:
		return nil
	}
	s.Guessed = false
	return fmt.Errorf(`numbers would become vertices beside a column of another sort, as in a list of terms and their coefficients; write those as "u v value" for --format qubo-list or ising-list, or %s`, advice)
}

func isBalanced(name string) bool {
	depth := 0
	for _, r := range name {
		depth += format.Nesting(r)
		if depth < 0 {
			return false
		}
	}
	return depth == 0
}

// What all the fields of a column are. Each of the first three includes those before it.
const (
	counts = iota
	integers
	fractions
	words
	wordsAndNumber // such as "b 3", where a weight follows with another delimiter
	mixed
)

func sortOf(rows []format.SampleRow, column int) (sort int) {
	for i, r := range rows {
		if column >= len(r.Fields) {
			continue
		}
		field, this := r.Fields[column], words
		if k, ok := text.Int([]byte(field)); strings.Contains(field, ",") && text.IsNumber(field) {
			this = fractions // or a pair
		} else if ok && k >= 0 {
			this = counts
		} else if ok {
			this = integers
		} else if text.IsNumber(field) && strings.Count(field, ".") < 2 {
			this = fractions
		} else if space := strings.LastIndexAny(field, " \t"); space > 0 && text.IsNumber(field[space+1:]) {
			this = wordsAndNumber
		}
		switch {
		case i == 0 || max(sort, this) <= fractions:
			sort = max(sort, this)
		case min(sort, this) >= words:
			sort = min(sort, this)
		default:
			return mixed
		}
	}
	return sort
}

func (l *edgeList) sourcesDiffer() bool {
	seen := make([]bool, len(l.labels.Names))
	for _, e := range l.List {
		if seen[e.U] {
			return false
		}
		seen[e.U] = true
	}
	return true
}

// checkFirstRow refuses a first row that was read as an edge but may as well be
// a header, of counts or of names.
func (l *edgeList) checkFirstRow(t *format.Sample, counted bool) error {
	s, c, first := l.Source, l.columns, t.Rows[0].Fields
	if c.headerRow || s.Options.Header != "" || len(l.List) < 2 {
		return nil
	}
	u, v := l.List[0].U, l.List[0].V
	alone := func(x int) bool {
		return !slices.ContainsFunc(l.List[1:], func(e format.Entry) bool { return e.U == x || e.V == x })
	}
	if c.weight < 0 && !slices.ContainsFunc(first, text.IsNumber) && alone(u) && alone(v) {
		if t.Delimiter != text.Space {
			return fmt.Errorf("the first row, %s, may be an edge or the names of the columns; give --header yes or --header no", text.Quote(strings.Join(first, ", ")))
		}
		s.Warn("the first line is read as an edge, though its labels are on no other; --header yes skips it")
	}
	if t.Delimiter != text.Space && slices.Equal(first, []string{"0", "1", "2"}) && !counted && s.Options.Format == "" {
		if l.mayBeNumbering() {
			s.Guessed = false
			return errors.New("the first row, 0, 1, 2, may be an edge or pandas' numbers of the columns; give --header yes or --header no")
		}
		s.Warn("the first row, 0, 1, 2, is read as an edge; if it numbers the columns, give --header yes")
	}
	if counted || s.Options.Format != "" || !format.IsCount(first[0]) || !format.IsCount(first[1]) {
		return nil
	}
	values := format.IntegerLabels(l.labels.Names)
	if values == nil || slices.ContainsFunc(l.List[1:], func(e format.Entry) bool { return max(values[e.U], values[e.V]) > values[u] }) {
		return nil
	}
	if values[v] == int64(l.Listed-1) && (alone(v) || !format.IsList(s.ByName)) {
		s.Guessed = false
		return errors.New("the first line may be an edge or the numbers of vertices and edges; give --format edgelist or --format rudy")
	}
	if values[v] > values[u] && int64(l.Listed-1) < values[v] && l.Listed > 3 {
		s.Warn("the first line is read as an edge; if it holds the numbers of vertices and edges, the file is truncated")
	}
	return nil
}

// mayBeNumbering reports whether a first row 0, 1, 2 may well be no edge. It is one
// if it is also listed the other way, and in a list so short that it was likely typed.
func (l *edgeList) mayBeNumbering() bool {
	first, rest := l.List[0], l.List[1:]
	recurs := slices.ContainsFunc(rest, func(e format.Entry) bool { return e.U == first.U && e.V == first.V })
	return recurs || len(rest) > 3 && !slices.Contains(rest, format.Entry{U: first.V, V: first.U, Weight: first.Weight})
}
