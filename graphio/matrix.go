package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/text"
)

const (
	// maxDense is the order of the largest dense matrix that is written.
	maxDense        = 20_000
	asymmetryAdvice = "give --format qubo-matrix if it is the Q of a QUBO, or --duplicates sum to add both directions of each edge"
)

// A matrixLayout says what surrounds the numbers of a dense matrix.
type matrixLayout struct {
	skip      int      // rows above the numbers
	names     []string // of the columns, if the file gives them
	rowLabels bool
	order     int
}

// matrixLayout returns the layout that the sample has if it is a dense matrix,
// and whether it looks like one.
func (t *sample) matrixLayout(header Header) (m matrixLayout, fits bool) {
	first, body := t.rows[0].fields, t.rows
	m.order = len(first)
	if len(t.rows) > 1 {
		second := t.rows[1].fields
		switch {
		case len(first) == 1 && first[0] == strconv.Itoa(len(second)) && header != HeaderYes:
			m.skip, m.order = 1, len(second)
		case header == HeaderNo:
		case len(second) == len(first) && len(first) > 1 && second[0] == first[1] &&
			(!text.IsNumber(first[0]) && (!text.IsNumber(first[1]) || t.labelsRows(first[1:])) || header == HeaderYes):
			m.skip, m.names, m.rowLabels = 1, first[1:], true
		case len(second) == len(first)+1 && second[0] == first[0]:
			m.skip, m.names, m.rowLabels = 1, first, true
		case first[0] == "" && len(second) == len(first):
			m.skip, m.names, m.rowLabels = 1, first[1:], true
		case header == HeaderYes || !slices.ContainsFunc(first, text.IsNumber) || t.whole && len(t.rows) == len(first)+1 && countsUp(first):
			m.skip, m.names = 1, first
		}
	}
	if body = body[m.skip:]; m.names != nil {
		m.order = len(m.names)
	}
	labels := 0
	if m.rowLabels {
		labels = 1
	}
	fits = !t.whole && m.order > len(body) || len(body) == m.order
	for _, r := range body {
		fits = fits && len(r.fields) == m.order+labels && allNumbers(r.fields[labels:])
	}
	return m, fits && (!m.rowLabels || t.labelsRows(m.names))
}

// labelsRows reports whether each row below the first opens with another of the names.
func (t *sample) labelsRows(names []string) bool {
	find := rowFinder(names)
	return !slices.ContainsFunc(t.rows[1:], func(r sampleRow) bool { return find(r.fields[0]) < 0 })
}

// rowFinder returns a function that gives the column with a row's label, or
// nearly that label, and −1 if there is none or it was given before.
func rowFinder(names []string) func(label string) int {
	exact, loose, taken := map[string]int{}, map[string]int{}, make([]bool, len(names))
	for i, name := range names {
		exact[name], loose[looseForm(name)] = i, i
	}
	return func(label string) int {
		i, ok := exact[label]
		if !ok && len(loose) == len(names) {
			i, ok = loose[looseForm(label)]
		}
		if !ok || taken[i] {
			return -1
		}
		taken[i] = true
		return i
	}
}

// countsUp reports whether fields are 0, 1, 2, … or 1, 2, 3, ….
func countsUp(fields []string) bool {
	first, _ := strconv.Atoi(fields[0])
	for i, field := range fields {
		if field != strconv.Itoa(first+i) {
			return false
		}
	}
	return first == 0 || first == 1
}

// readDense reads the nonzero entries of a square matrix.
func readDense(s *source) (*entries, error) {
	t := s.enterTable(1)
	if len(t.rows) == 0 {
		return nil, errors.New("the file is empty but for comments")
	}
	m, _ := t.matrixLayout(s.options.Header)
	e := &entries{s: s, n: m.order, weighted: true, ordered: true}
	for range m.skip {
		s.nextRow()
	}
	for _, name := range m.names {
		e.names, s.named = append(e.names, unguard(name)), true
	}
	if err := checkDistinctNames(e.names); err != nil {
		return nil, s.Errorf("%w", err)
	}
	row, find := 0, rowFinder(m.names)
	for fields := s.nextRow(); fields != nil; fields = s.nextRow() {
		if row == e.n {
			return nil, s.Errorf("the matrix is not square: it has %d columns and more rows", e.n)
		}
		u := row
		if m.rowLabels {
			if u = find(string(fields[0])); u < 0 {
				return nil, s.Errorf("the row is named %s, which is the name of no column or of an earlier row", text.Quote(fields[0]))
			}
			fields = fields[1:]
		}
		if len(fields) != e.n {
			return nil, s.Errorf("the row has %d numbers, but the matrix has %d columns", len(fields), e.n)
		}
		for column, field := range fields {
			x, err := s.number(field)
			if err == nil && x != 0 {
				err = e.add(Edge{u, column, x})
			}
			if err != nil {
				return nil, err
			}
		}
		row++
	}
	if row < e.n {
		return nil, s.Errorf("the matrix is not square: it has %d columns, but the file ends after %d rows", e.n, row)
	}
	sortByEnds(e.n, e.list)
	return e, nil
}

func readMatrix(s *source) (*Problem, error) {
	e, err := readDense(s)
	if err != nil {
		return nil, err
	}
	s.guessed = false
	if s.options.Duplicates != DuplicatesSum {
		if err := e.checkMirrors(); err != nil {
			return nil, err
		}
	}
	if e.loops > 0 && s.options.Format == "" {
		return nil, s.At(e.loopLine, errors.New("the diagonal is not zero; give --format qubo-matrix if the matrix is the Q of a QUBO, or --format matrix to drop the diagonal of a graph"))
	}
	if err := e.mergeSymmetric(asymmetryAdvice); err != nil {
		return nil, err
	}
	return e.mergedGraph()
}

// checkMirrors refuses a matrix, listed row by row, that is neither symmetric nor triangular.
func (e *entries) checkMirrors() error {
	if !slices.ContainsFunc(e.list, func(x Edge) bool { return x.U < x.V }) || !slices.ContainsFunc(e.list, func(x Edge) bool { return x.U > x.V }) {
		return nil
	}
	for _, x := range e.list {
		mirror := 0.0
		if i, found := slices.BinarySearchFunc(e.list, Edge{U: x.V, V: x.U}, compareByEnds); found {
			mirror = e.list[i].Weight
		}
		if mirror != x.Weight {
			return e.asymmetry(x, mirror, asymmetryAdvice)
		}
	}
	return nil
}

func readQUBOMatrix(s *source) (*Problem, error) {
	if isMatrixMarket(s.head) {
		e, symmetric, err := readMarketEntries(s)
		if err != nil {
			return nil, err
		}
		if symmetric {
			if err := e.mergeSymmetric("write general in the banner"); err != nil {
				return nil, err
			}
			return e.qubo(QUBO{}, 2)
		}
		e.mergeTerms()
		return e.qubo(QUBO{}, 1)
	}
	e, err := readDense(s)
	if err != nil {
		return nil, err
	}
	return e.qubo(QUBO{}, 1)
}

// writeDense writes a matrix as CSV, with its entries sorted by row and column.
func (w *sink) writeDense(n int, sorted []Edge) error {
	if n == 0 || n > maxDense {
		return w.cannotHold(fmt.Sprintf("a matrix of order %d; the range is 1 to %d", n, maxDense))
	}
	// A small matrix without labels could be taken for a list of edges.
	labelled := w.names != nil || n <= 3
	if labelled {
		for v := range n {
			w.printf(",%s", spreadsheetCell(w.name(v)))
		}
		w.printf("\n")
	}
	var line []byte
	for row := range n {
		if line = line[:0]; labelled {
			line = append(append(line, spreadsheetCell(w.name(row))...), ',')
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

// bothDirections returns each edge of g twice, sorted by its first end.
func bothDirections(g *Graph) []Edge {
	arcs := slices.Grow(slices.Clone(g.edges), len(g.edges))
	for _, e := range g.edges {
		arcs = append(arcs, Edge{e.V, e.U, e.Weight})
	}
	sortByEnds(g.vertices, arcs)
	return arcs
}

func writeMatrix(w *sink, g *Graph) error { return w.writeDense(g.vertices, bothDirections(g)) }

func writeQUBOMatrix(w *sink, m *polynomial) error {
	if 0 < m.n && m.n <= maxDense {
		w.printf("# QUBO matrix\n")
	}
	return w.writeDense(m.n, slices.Collect(m.inOrder()))
}
