package graphio

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/sdpa"
	"github.com/maxcut/maxcut/internal/text"
)

var (
	xmlOpening     = regexp.MustCompile(`(?i)^\s*<(\?xml|!--|!doctype|graphml|gexf|html)`)
	jsonOpening    = regexp.MustCompile(`^\s*(\{\s*("|\}|$)|\[\s*[\[{])`)
	problemOpening = regexp.MustCompile(`(?i)^\s*p\s+(qubo\b|[a-z]+\s+\d+\s+\d[\d.e+]*\s*$|(?:edges?|col)\s+\d+\s*$|\d+(\s+\d+)?\s*$)`)
	sdpaSize       = regexp.MustCompile(`(?i)^\+?\d+\s*(=.*|m_?dim|n_?blocks?)?$`)
	vartypeComment = regexp.MustCompile(`(?i)^#\s*vartype\s*[:=]\s*(binary|spin)`)
	matrixName     = regexp.MustCompile(`(?i)matrix|adjacency`)
)

// detect finds the format from the head of the file and from its name.
func (s *source) detect() (Format, error) {
	if f := s.markedFormat(); f != "" {
		return f, nil
	}
	s.guessed = true
	t := s.sample()
	if len(t.rows) == 0 {
		return "", errors.New("the file is empty but for comments")
	}
	for _, comment := range t.comments {
		if m := vartypeComment.FindStringSubmatch(comment); m != nil && strings.EqualFold(m[1], "spin") {
			return FormatIsingList, nil
		} else if m != nil {
			return FormatQUBOList, nil
		}
	}
	byName := s.formatByName()
	switch byName {
	case FormatSDPA, FormatQPLIB, FormatGML, FormatGraphML, FormatDimod, FormatMatrixMarket:
		return byName, nil
	case FormatRudy, FormatBiqMac, FormatBQ, FormatMQLib:
		return s.countedFormat(t)
	}
	if s.extension() == ".adjlist" {
		return "", errors.New("an adjacency list is read only in the format of METIS; write the graph as a list of edges")
	}
	if len(t.rows) > 1 && !slices.ContainsFunc(t.rows, func(r sampleRow) bool { return r.fields[0] != "e" || len(r.fields) < 3 || !allNumbers(r.fields[1:]) }) {
		return FormatDIMACS, nil
	}
	return s.tableFormat(t, byName)
}

// markedFormat returns the format if the content leaves no doubt of it.
func (s *source) markedFormat() Format {
	head := s.head[:min(len(s.head), markSize)]
	switch {
	case xmlOpening.Match(head):
		return FormatGraphML
	case jsonOpening.Match(head):
		return FormatDimod
	case isMatrixMarket(head):
		return FormatMatrixMarket
	case gmlOpening.Match(head):
		return FormatGML
	case qplibOpening.Match(head):
		return FormatQPLIB
	case isSDPA(s.head):
		return FormatSDPA
	}
	return problemLineFormat(s.head)
}

// problemLineFormat returns the format that a line "p …" near the start names.
func problemLineFormat(head []byte) Format {
	statements, bare := 0, false
	for line := range bytes.Lines(head) {
		if isRemark(line) || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		line = line[:min(len(line), 200)]
		m, fields := problemOpening.FindSubmatch(line), bytes.Fields(line)
		switch statements++; {
		case bare && len(fields) > 2 && letterOf(fields) == 'e':
			return FormatDIMACS
		case bare || statements > maxTitles:
			return ""
		case m == nil:
		case bytes.EqualFold(m[1], []byte("qubo")):
			return FormatQbsolv
		case m[1][0] > '9':
			return FormatDIMACS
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
		switch line = bytes.TrimSpace(line); {
		case len(line) == 0 || sdpa.IsComment(line):
		case sizes == 2:
			return true
		case !sdpaSize.Match(line):
			return false
		default:
			sizes++
		}
	}
	return false
}

// tableFormat tells apart the formats that are no more than rows of fields.
func (s *source) tableFormat(t *sample, byName Format) (Format, error) {
	first := t.rows[0].fields
	list := map[byte]Format{text.Space: FormatEdgeList, '\t': FormatTSV}[t.delimiter]
	list = cmp.Or(list, FormatCSV)
	saysQUBO := byName == FormatQbsolv || mentionsQUBO.MatchString(s.baseName()) || slices.ContainsFunc(t.comments, mentionsQUBO.MatchString)
	layout, isMatrix := t.matrixLayout(s.options.Header)
	if s.options.Source != "" || namesEnds(first) && t.hasHeader() && (!isMatrix || !layout.rowLabels) {
		return s.listFormat(t, list, saysQUBO)
	}
	counts := len(first) >= 2 && isCount(first[0]) && isCount(first[1]) && s.options.Header == ""
	if counts && len(first) <= 4 && s.options.Weight == "" && t.delimiter != ',' && byName != FormatEdgeList && s.isMETIS(t, byName) {
		return FormatMETIS, nil
	}
	if counts && t.opensWithCounts(byName) {
		return s.countedFormat(t)
	}
	if s.options.Weight != "" {
		return s.listFormat(t, list, saysQUBO)
	}
	if isMatrix && layout.order <= 3 && !layout.rowLabels && len(first) > 1 {
		// So few rows of so few numbers may be edges.
		ends := !slices.ContainsFunc(t.rows[layout.skip:], func(r sampleRow) bool { return !isCount(r.fields[0]) || !isCount(r.fields[1]) })
		oneEdge := slices.Equal(first, []string{"0", "1"}) && t.rows[1].fields[0] == "1" // in either reading
		if isMatrix = !ends || matrixName.MatchString(s.baseName()); !isMatrix && byName != FormatEdgeList && (saysQUBO || t.hasEmptyDiagonal(layout.skip) && !oneEdge) {
			return "", errors.New("the file may be a small matrix or a list of edges; give --format matrix, qubo-matrix or edgelist")
		}
	}
	// A broken matrix is better explained by its own reader.
	wide := len(first) > 5 && allNumbers(first) && len(t.rows) <= len(first)+1 || layout.rowLabels && layout.order > 3 && allNumbers(t.rows[1].fields[min(1, len(t.rows[1].fields)):]) && len(t.rows) <= layout.order+3
	switch {
	case (isMatrix || wide) && saysQUBO:
		return FormatQUBOMatrix, nil
	case isMatrix || wide:
		return FormatMatrix, nil
	}
	return s.listFormat(t, list, saysQUBO)
}

// listFormat returns list, unless the rows may be the terms of a QUBO.
func (s *source) listFormat(t *sample, list Format, saysQUBO bool) (Format, error) {
	switch {
	case s.formatByName() == FormatQbsolv:
		return FormatQUBOList, nil
	case saysQUBO && slices.ContainsFunc(t.rows, func(r sampleRow) bool { return len(r.fields) > 2 && r.fields[0] == r.fields[1] }):
		return "", errors.New("the file may be a graph with loops or a QUBO; give --format edgelist or --format qubo-list")
	}
	return list, nil
}

// opensWithCounts reports whether the first row, which opens with two counts, is "n m".
func (t *sample) opensWithCounts(byName Format) bool {
	first := t.rows[0].fields
	if len(t.rows) == 1 {
		return len(first) == 2 && (first[1] == "0" && byName != FormatEdgeList || byName == "")
	}
	second := t.rows[1].fields
	if len(first) > 2 && text.IsNumber(first[2]) || len(second) < 2 || !text.IsNumber(second[0]) {
		return false
	}
	if len(first) > 2 {
		// Words after the counts are a remark only if other rows have none.
		return len(second) <= 3 && allNumbers(second) && t.delimiter == text.Space && byName != FormatEdgeList
	}
	if len(second) == 3 && text.IsNumber(second[2]) {
		return second[0] != first[0] || !t.isLabelledMatrix()
	}
	// With no weights, only the counts themselves can tell.
	n, _ := text.Int([]byte(first[0]))
	m, _ := text.Int([]byte(first[1]))
	if byName == FormatEdgeList || m <= n || t.whole && m != int64(len(t.rows)-1) || m < int64(len(t.rows)-1) {
		return false
	}
	return !slices.ContainsFunc(t.rows[1:], func(r sampleRow) bool {
		return slices.ContainsFunc(r.fields, func(field string) bool {
			v, ok := text.Int([]byte(field))
			return !ok || v > n
		})
	})
}

func (t *sample) isLabelledMatrix() bool {
	layout, fits := t.matrixLayout("")
	return fits && layout.rowLabels && countsUp(layout.names)
}

// hasEmptyDiagonal reports whether the square of numbers below the first skip rows has 0 all along its diagonal.
func (t *sample) hasEmptyDiagonal(skip int) bool {
	for i, r := range t.rows[skip:] {
		if k, ok := text.Int([]byte(r.fields[i])); !ok || k != 0 {
			return false
		}
	}
	return true
}

// isMETIS reports whether a file that opens with two to four numbers holds adjacency lists.
func (s *source) isMETIS(t *sample, byName Format) bool {
	if s.whole {
		// Lists that agree with each other and with the header are no accident.
		if _, r, err := Read(bytes.NewReader(s.head), "", ReadOptions{Format: FormatMETIS}); err == nil && (r.Warnings == nil || byName == FormatMETIS) {
			return len(t.rows) > 1 && t.rows[0].fields[1] != "0" || byName == FormatMETIS
		}
	}
	widths := map[int]int{}
	for _, r := range t.rows[1:] {
		if !allNumbers(r.fields) {
			return false
		}
		widths[len(r.fields)]++
	}
	if len(widths) == 1 && widths[2]+widths[3] > 0 {
		// Every vertex has the same degree, or else these are edges.
		n, _ := text.Int([]byte(t.rows[0].fields[0]))
		m, _ := text.Int([]byte(t.rows[0].fields[1]))
		return byName == FormatMETIS && !s.whole && 2*m == n*int64(len(t.rows[1].fields))
	}
	if byName == FormatMETIS {
		return true
	}
	// One or two odd rows among edges are mistakes, which their reader points out.
	others := len(t.rows) - 1 - max(widths[2], widths[3])
	_, isMatrix := t.matrixLayout("")
	return others > max(2, len(t.rows)/10) && !isMatrix && (len(widths) > 1 || t.width() != len(t.rows[0].fields))
}
