package catalog

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/counted"
	"github.com/maxcut/maxcut/internal/format/graph6"
	"github.com/maxcut/maxcut/internal/format/markup"
	"github.com/maxcut/maxcut/internal/format/pauli"
	"github.com/maxcut/maxcut/internal/format/program"
	"github.com/maxcut/maxcut/internal/format/sdpa"
	"github.com/maxcut/maxcut/internal/format/table"
	"github.com/maxcut/maxcut/internal/format/text"
)

var (
	xmlOpening     = text.Pattern(`(?i)^\s*<(\?xml|!--|!doctype|graphml|gexf|html)`)
	problemOpening = text.Pattern(`(?i)^\s*p\s+(qubo\b|[a-z]+\s+\d+\s+\d[\d.e+]*\s*$|(?:edges?|col)\s+\d+\s*$|\d+(\s+\d+)?\s*$)`)
	sdpaSize       = text.Pattern(`(?i)^\+?\d+\s*(=.*|m_?dim|n_?blocks?)?$`)
	vartypeComment = text.Pattern(`(?i)^#\s*vartype\s*[:=]\s*(binary|spin)`)
)

// detect finds the format from the head of the file and from its name.
func detect(s *format.Source) (string, error) {
	if f := markedFormat(s); f != "" {
		return f, nil
	}
	s.Guessed = true
	t := s.Sample()
	if len(t.Rows) == 0 {
		return "", errors.New("the file is empty but for comments")
	}
	for _, comment := range t.Comments {
		if m := vartypeComment().FindStringSubmatch(comment); m != nil && strings.EqualFold(m[1], "spin") {
			return format.IsingList, nil
		} else if m != nil {
			return format.QUBOList, nil
		}
	}
	byName := s.ByName
	switch byName {
	case format.SDPA, format.QPLIB, format.GML, format.GraphML, format.Dimod, format.MatrixMarket, format.BQPJSON, format.Graph6, format.Sparse6, format.Pauli:
		return byName, nil
	}
	if counted.IsCounted(byName) && (byName != format.Rudy || !table.OpensWithCount(t)) {
		return counted.Detect(s, t)
	}
	if isPauli, err := pauli.Detect(s.Head); isPauli || err != nil {
		s.Guessed = isPauli
		return format.Pauli, err
	}
	if err := refuseForeign(s, t); err != nil {
		return "", err
	}
	if len(t.Rows) > 1 && !slices.ContainsFunc(t.Rows, func(r format.SampleRow) bool {
		return r.Fields[0] != "e" || len(r.Fields) < 3 || !format.AllNumbers(r.Fields[1:])
	}) {
		return format.DIMACS, nil
	}
	return tableFormat(s, t, byName)
}

// markedFormat returns the format if the content leaves no doubt of it.
func markedFormat(s *format.Source) string {
	head := s.Head[:min(len(s.Head), format.MarkSize)]
	switch {
	case program.IsLP(s.Head):
		return format.LP
	case program.MPSOpening().Match(head):
		return format.MPS
	case program.OPBOpening().Match(head) && (s.ByName != format.LP || !lpSolve().Match(head)):
		return format.OPB
	case xmlOpening().Match(head):
		return format.GraphML
	case counted.IsMatrixMarket(head) && s.NamedList() == format.QUBOList:
		return format.QUBOMatrix
	case counted.IsMatrixMarket(head):
		return format.MatrixMarket
	case markup.GMLOpening().Match(head):
		return format.GML
	case counted.QPLIBOpening().Match(head):
		return format.QPLIB
	case s.ByName == format.LP || s.ByName == format.MPS || s.ByName == format.OPB:
		return s.ByName
	case isSDPA(s.Head):
		return format.SDPA
	}
	return cmp.Or(problemLineFormat(s.Head), graph6.Detect(s.Head, s.Complete))
}

// problemLineFormat returns the format that a line "p …" near the start names.
func problemLineFormat(head []byte) string {
	statements, bare := 0, false
	for line := range bytes.Lines(head) {
		if counted.IsRemark(line) || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		line = line[:min(len(line), 200)]
		m, fields := problemOpening().FindSubmatch(line), bytes.Fields(line)
		statements++
		switch {
		case bare && len(fields) > 2 && counted.LetterOf(fields) == 'e':
			return format.DIMACS
		case bare || statements > format.MaxTitles:
			return ""
		case m == nil:
		case bytes.EqualFold(m[1], []byte("qubo")):
			return format.Qbsolv
		case m[1][0] > '9':
			return format.DIMACS
		default:
			bare = true // "p 3 5" may be an edge from p, unless "e i j" follows
		}
	}
	return ""
}

// isSDPA reports whether head opens with two lines of one number each, and goes on.
func isSDPA(head []byte) bool {
	sizes := 0
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		switch {
		case len(line) == 0 || sdpa.IsComment(line):
		case sizes == 2:
			return true
		case !sdpaSize().Match(line):
			return false
		default:
			sizes++
		}
	}
	return false
}

// tableFormat tells apart the formats that are no more than rows of fields.
func tableFormat(s *format.Source, t *format.Sample, byName string) (string, error) {
	first := t.Rows[0].Fields
	list := map[byte]string{text.Space: format.EdgeList, '\t': format.TSV}[t.Delimiter]
	list = cmp.Or(list, format.CSV)
	saysQUBO := s.SaysQUBO()
	layout, isMatrix := table.LayoutOf(t, s.Options.Header)
	if s.Options.Source != "" || format.NamesEnds(first) && table.HasHeader(t) && (!isMatrix || !layout.RowLabels) {
		return listFormat(s, t, list), nil
	}
	counts := len(first) >= 2 && format.IsCount(first[0]) && format.IsCount(first[1]) && s.Options.Header == ""
	if counts && len(first) <= 4 && s.Options.Weight == "" && t.Delimiter != ',' && byName != format.EdgeList && isMETIS(s, t, byName) {
		return format.METIS, nil
	}
	if counts && opensWithCounts(t, byName) {
		return counted.Detect(s, t)
	}
	if s.Options.Weight != "" {
		return listFormat(s, t, list), nil
	}
	if isMatrix && layout.Order <= 3 && table.OpensWithCount(t) {
		// With a diagonal, so few numbers are more likely edges under their count.
		isMatrix = saysQUBO || s.SaysMatrix() || hasEmptyDiagonal(t, 1) || slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool {
			return !format.IsCount(r.Fields[0]) || !format.IsCount(r.Fields[1]) || r.Fields[0] == r.Fields[1]
		})
	} else if isMatrix && layout.Order <= 3 && !layout.RowLabels && len(first) > 1 {
		// So few rows of so few numbers may be edges.
		ends := !slices.ContainsFunc(t.Rows[layout.Skip:], func(r format.SampleRow) bool { return !format.IsCount(r.Fields[0]) || !format.IsCount(r.Fields[1]) })
		oneEdge := slices.Equal(first, []string{"0", "1"}) && t.Rows[1].Fields[0] == "1" // in either reading
		isMatrix = !ends || s.SaysMatrix()
		if !isMatrix && byName != format.EdgeList && (saysQUBO || hasEmptyDiagonal(t, layout.Skip) && !oneEdge) {
			return "", errors.New("the file may be a small matrix or a list of edges; give --format matrix, qubo-matrix or edgelist")
		}
	}
	// A broken matrix is better explained by its own reader.
	wide := len(first) > 5 && format.AllNumbers(first) && len(t.Rows) <= len(first)+1 || layout.RowLabels && layout.Order > 3 && format.AllNumbers(t.Rows[1].Fields[min(1, len(t.Rows[1].Fields)):]) && len(t.Rows) <= layout.Order+3
	switch {
	case (isMatrix || wide) && saysQUBO:
		return format.QUBOMatrix, nil
	case isMatrix || wide:
		return format.Matrix, nil
	}
	if err := refuseAdjacency(t); err != nil {
		return "", err
	}
	return listFormat(s, t, list), nil
}

// listFormat returns list, unless the file's name says that its rows are terms.
func listFormat(s *format.Source, t *format.Sample, list string) string {
	diagonal := slices.ContainsFunc(t.Rows, func(r format.SampleRow) bool {
		return len(r.Fields) == 3 && r.Fields[0] == r.Fields[1] && text.IsNumber(r.Fields[2]) && r.Fields[2] != "0"
	})
	if s.ByName == format.Qbsolv {
		return format.QUBOList
	} else if diagonal && s.ByName != format.EdgeList || format.Extension(s.Name) == ".coo" {
		return cmp.Or(s.NamedList(), list)
	}
	return list
}

// opensWithCounts reports whether the first row, which opens with two counts, is "n m".
func opensWithCounts(t *format.Sample, byName string) bool {
	first := t.Rows[0].Fields
	if len(t.Rows) == 1 {
		return len(first) == 2 && (first[1] == "0" && byName != format.EdgeList || byName == "")
	}
	second := t.Rows[1].Fields
	if len(first) > 2 && text.IsNumber(first[2]) || len(second) < 2 || !text.IsNumber(second[0]) {
		return false
	}
	if len(first) > 2 {
		// Words after the counts are a remark only if other rows have none.
		return len(second) <= 3 && format.AllNumbers(second) && t.Delimiter == text.Space && byName != format.EdgeList
	}
	if len(second) == 3 && text.IsNumber(second[2]) {
		return second[0] != first[0] || !isLabelledMatrix(t)
	}
	// With no weights, only the counts themselves can tell.
	n, _ := text.Int([]byte(first[0]))
	m, _ := text.Int([]byte(first[1]))
	if byName == format.EdgeList || m <= n || t.Complete && m != int64(len(t.Rows)-1) || m < int64(len(t.Rows)-1) {
		return false
	}
	return !slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool {
		return slices.ContainsFunc(r.Fields, func(field string) bool {
			v, ok := text.Int([]byte(field))
			return !ok || v > n
		})
	})
}

func isLabelledMatrix(t *format.Sample) bool {
	layout, fits := table.LayoutOf(t, "")
	return fits && layout.RowLabels && table.CountsUp(layout.Names)
}

// hasEmptyDiagonal reports whether the square of numbers below the first skip rows has 0 all along its diagonal.
func hasEmptyDiagonal(t *format.Sample, skip int) bool {
	for i, r := range t.Rows[skip:] {
		if k, ok := text.Int([]byte(r.Fields[i])); !ok || k != 0 {
			return false
		}
	}
	return true
}

// isMETIS reports whether a file that opens with two to four numbers holds adjacency lists.
func isMETIS(s *format.Source, t *format.Sample, byName string) bool {
	if s.Complete {
		// Lists that agree with each other and with the header are no accident.
		if _, r, err := Read(bytes.NewReader(s.Head), "", format.Options{Format: format.METIS}); err == nil && (r.Warnings == nil || byName == format.METIS) {
			return len(t.Rows) > 1 && t.Rows[0].Fields[1] != "0" || byName == format.METIS
		}
	}
	widths := map[int]int{}
	for _, r := range t.Rows[1:] {
		if !format.AllNumbers(r.Fields) {
			return false
		}
		widths[len(r.Fields)]++
	}
	if len(widths) == 1 && widths[2]+widths[3] > 0 {
		// Every vertex has the same degree, or else these are edges.
		n, _ := text.Int([]byte(t.Rows[0].Fields[0]))
		m, _ := text.Int([]byte(t.Rows[0].Fields[1]))
		return byName == format.METIS && !s.Complete && 2*m == n*int64(len(t.Rows[1].Fields))
	}
	if byName == format.METIS {
		return true
	}
	// One or two odd rows among edges are mistakes, which their reader points out.
	others := len(t.Rows) - 1 - max(widths[2], widths[3])
	_, isMatrix := table.LayoutOf(t, "")
	return others > max(2, len(t.Rows)/10) && !isMatrix && (len(widths) > 1 || t.Width() != len(t.Rows[0].Fields))
}
