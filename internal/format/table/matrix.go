package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// maxDense is the order of the largest dense matrix that is written.
const maxDense = 20_000

// A Layout says what surrounds the numbers of a dense matrix.
type Layout struct {
	Skip      int      // rows above the numbers
	Names     []string // of the columns, if the file gives them
	RowLabels bool
	Order     int
}

// LayoutOf returns the layout that the sample has if it is a dense matrix,
// and whether it looks like one.
func LayoutOf(t *format.Sample, header string) (m Layout, fits bool) {
	first, body := t.Rows[0].Fields, t.Rows
	m.Order = len(first)
	if len(t.Rows) > 1 {
		second := t.Rows[1].Fields
		switch {
		case len(first) == 1 && first[0] == strconv.Itoa(len(second)) && header != format.HeaderYes:
			m.Skip, m.Order = 1, len(second)
		case header == format.HeaderNo:
		case t.HeadsMatrix(0):
			m.Skip, m.Names, m.RowLabels = 1, first[1:], true
		case len(second) == len(first) && len(first) > 1 && second[0] == first[1] &&
			(!text.IsNumber(first[0]) && (!text.IsNumber(first[1]) || labelsRows(t, first[1:])) || header == format.HeaderYes):
			m.Skip, m.Names, m.RowLabels = 1, first[1:], true
		case len(second) == len(first)+1 && (second[0] == first[0] || (len(first) > 3 || !text.IsNumber(second[0])) && labelsRows(t, first)):
			m.Skip, m.Names, m.RowLabels = 1, first, true
		case first[0] == "" && len(second) <= len(first):
			m.Skip, m.Names, m.RowLabels = 1, first[1:], true
		case header == format.HeaderYes || !slices.ContainsFunc(first, text.IsNumber) || t.Complete && len(t.Rows) == len(first)+1 && CountsUp(first):
			m.Skip, m.Names = 1, first
		}
	}
	body = body[m.Skip:]
	if m.Names != nil {
		m.Order = len(m.Names)
	}
	fits = !t.Complete && m.Order > len(body) || len(body) == m.Order
	for _, r := range body {
		if m.RowLabels {
			fits = fits && len(r.Fields) <= m.Order+1 && format.NumbersOrBlanks(r.Fields[1:])
		} else {
			fits = fits && len(r.Fields) == m.Order && format.AllNumbers(r.Fields)
		}
	}
	return m, fits && (!m.RowLabels || labelsRows(t, m.Names))
}

// labelsRows reports whether each row below the first opens with another of the names.
func labelsRows(t *format.Sample, names []string) bool {
	find := rowFinder(names)
	return !slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool { return find(r.Fields[0]) < 0 })
}

// rowFinder returns a function that gives the column with a row's label, or
// nearly that label, and −1 if there is none or it was given before.
func rowFinder(names []string) func(label string) int {
	exact, loose, taken := map[string]int{}, map[string]int{}, make([]bool, len(names))
	for i, name := range names {
		exact[name], loose[format.LooseForm(name)] = i, i
	}
	return func(label string) int {
		i, ok := exact[label]
		if !ok && len(loose) == len(names) {
			i, ok = loose[format.LooseForm(label)]
		}
		if !ok || taken[i] {
			return -1
		}
		taken[i] = true
		return i
	}
}

// CountsUp reports whether fields are 0, 1, 2, … or 1, 2, 3, ….
func CountsUp(fields []string) bool {
	first, _ := strconv.Atoi(fields[0])
	for i, field := range fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// ReadMatrix reads a square matrix, of a graph or of a QUBO as the format of s says.
func ReadMatrix(s *format.Source) (*format.Record, error) {
	t := s.EnterTable(1)
	if len(t.Rows) == 0 {
		return nil, errors.New("the file is empty but for comments")
	}
	m, _ := LayoutOf(t, s.Options.Header)
	e := &format.Entries{Source: s, N: m.Order, Weighted: true, Ordered: true}
	for range m.Skip {
		s.NextRow()
	}
	for _, name := range m.Names {
		e.Names, s.Named = append(e.Names, format.Unguard(name)), true
	}
	if err := format.CheckDistinctNames(e.Names); err != nil {
		return nil, s.Errorf("%w", err)
	}
	row, find, rowOf, blanks := 0, rowFinder(m.Names), make([]int, len(m.Names)), 0
	for fields := s.NextRow(); fields != nil; fields = s.NextRow() {
		if row == e.N {
			return nil, s.Errorf("the matrix is not square: it has %d columns and more rows", e.N)
		}
		u := row
		if m.RowLabels {
			u = find(string(fields[0]))
			if u < 0 {
				return nil, s.Errorf("the row is named %s, which is the name of no column or of an earlier row", text.Quote(fields[0]))
			}
			fields, rowOf[u] = fields[1:], row
		}
		// Between spaces, only the cells of an upper triangle can be seen to be blank.
		short := m.RowLabels && len(fields) < e.N && (t.Delimiter != text.Space || len(fields) == u || len(fields) == u+1)
		if len(fields) != e.N && !short {
			return nil, s.Errorf("the row has %d numbers, but the matrix has %d columns", len(fields), e.N)
		}
		blanks += e.N - 1
		for column, field := range fields {
			if len(field) == 0 && m.RowLabels {
				continue
			} else if column != u {
				blanks--
			}
			if x := s.Value(field); x != 0 {
				e.Add(u, column, x)
			}
		}
		row++
	}
	if row < e.N {
		return nil, s.Errorf("the matrix is not square: it has %d columns, but the file ends after %d rows", e.N, row)
	}
	s.Guessed = s.Guessed && s.Err() != nil
	if m.RowLabels {
		s.Fail(foldTriangle(e, rowOf, blanks))
	}
	return e.Dense()
}

// foldTriangle moves the entries above the diagonal if they are one triangle in the
// order of the rows, or if the cells that are blank off the diagonal are the other.
func foldTriangle(e *format.Entries, rowOf []int, blanks int) error {
	above := slices.ContainsFunc(e.List, func(x format.Entry) bool { return rowOf[x.U] < rowOf[x.V] })
	below := slices.ContainsFunc(e.List, func(x format.Entry) bool { return rowOf[x.U] > rowOf[x.V] })
	if blanks == 0 && above && below {
		return nil
	}
	folded := slices.Clone(e.List)
	for i, x := range folded {
		folded[i].U, folded[i].V = min(x.U, x.V), max(x.U, x.V)
	}
	format.SortByEnds(e.N, folded)
	folded = slices.CompactFunc(folded, func(a, b format.Entry) bool { return format.CompareByEnds(a, b) == 0 })
	switch oneWay := len(folded) == len(e.List); {
	case blanks == 0:
	case oneWay && blanks == e.N*(e.N-1)/2:
		e.Source.Note("one triangle is blank")
	case !oneWay && e.Source.Format == format.Matrix: // it must then be symmetric
		e.Source.Warn("%s taken for no edge", format.Plural(blanks, "blank cell is", "blank cells are"))
		return nil
	default:
		return fmt.Errorf("the matrix has %s off the diagonal, which is not one whole triangle; write 0 where there is no entry", format.Plural(blanks, "blank cell", "blank cells"))
	}
	e.List = folded
	return nil
}

// writeDense writes a matrix as CSV, with its entries sorted by row and column.
func writeDense(w *format.Sink, m *format.Record, sorted []format.Entry) error {
	n := m.N
	if n == 0 || n > maxDense {
		return w.CannotHold(fmt.Sprintf("a matrix of order %d; the range is 1 to %d", n, maxDense))
	}
	// A small matrix without labels could be taken for a list of edges.
	labelled := m.Names != nil || n <= 3
	if labelled {
		for v := range n {
			w.Printf(",%s", format.SpreadsheetCell(m.Name(v)))
		}
		w.Printf("\n")
	}
	var line []byte
	for row := range n {
		line = line[:0]
		if labelled {
			line = append(append(line, format.SpreadsheetCell(m.Name(row))...), ',')
		}
		for column := range n {
			x := 0.0
			if len(sorted) > 0 && sorted[0].U == row && sorted[0].V == column {
				x, sorted = sorted[0].Weight, sorted[1:]
			}
			line = append(text.AppendNumber(line, x), ',')
		}
		line[len(line)-1] = '\n'
		_, _ = w.Write(line)
	}
	return nil
}

func WriteMatrix(w *format.Sink, g *format.Record) error { return writeDense(w, g, g.BothDirections()) }

func WriteQUBOMatrix(w *format.Sink, m *format.Record) error {
	if 0 < m.N && m.N <= maxDense {
		w.Printf("# QUBO matrix\n")
	}
	return writeDense(w, m, slices.Collect(m.InOrder()))
}
