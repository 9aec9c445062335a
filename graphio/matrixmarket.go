package graphio

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

var marketBanner = regexp.MustCompile(`(?im)\A(?:\s*[%#].*\n)*?\s*%%?MatrixMarket(.*)`)

func isMatrixMarket(head []byte) bool { return marketBanner.Match(head[:min(len(head), 4096)]) }

// readMarketEntries reads a MatrixMarket file, whose banner may be bare or missing.
func readMarketEntries(s *source) (e *entries, symmetric bool, err error) {
	array, width := false, 0
	if banner := marketBanner.FindSubmatch(s.head[:min(len(s.head), 4096)]); banner != nil {
		for word := range strings.FieldsSeq(string(bytes.ToLower(banner[1]))) {
			switch word {
			case "array":
				array = true
			case "symmetric":
				symmetric = true
			case "pattern":
				width = 2
			case "real", "integer", "double", "unsigned-integer":
				width = 3
			case "matrix", "coordinate", "general":
			default:
				return nil, false, s.At(1, fmt.Errorf("the banner says %.40q, but only real, integer and pattern matrices, general or symmetric, are read", word))
			}
		}
	}
	s.learnDecimals()
	e = &entries{s: s, ordered: true}
	fields := s.nextRow()
	if array && len(fields) != 2 || !array && len(fields) != 3 {
		return nil, false, s.expected("the numbers of rows, of columns and, for a sparse matrix, of entries")
	}
	if e.n, err = s.count(fields[0], "rows", maxVertices); err != nil {
		return nil, false, err
	}
	if columns, err := s.count(fields[1], "columns", maxVertices); err != nil {
		return nil, false, err
	} else if columns != e.n {
		return nil, false, s.Errorf("the matrix is %d × %d, not square", e.n, columns)
	}
	if array {
		return e, symmetric, readMarketArray(e, symmetric)
	}
	promised, err := s.count(fields[2], "entries", maxEdges)
	if err != nil {
		return nil, false, err
	}
	for fields = s.nextRow(); fields != nil && e.listed <= promised; fields = s.nextRow() {
		if width == 0 {
			width = min(max(len(fields), 2), 3)
		}
		if len(fields) != width {
			return nil, false, s.expected([]string{`"row column", as the matrix is a pattern`, `"row column value"`}[width-2])
		}
		x, err := s.entry(fields, "index", 1, e.n)
		if err == nil {
			err = e.add(x)
		}
		if err != nil {
			return nil, false, err
		}
	}
	if e.listed != promised {
		return nil, false, s.miscount("entries", promised, e.listed)
	}
	e.weighted = width == 3
	return e, symmetric, nil
}

// readMarketArray reads the values column by column, of the lower triangle if symmetric.
func readMarketArray(e *entries, symmetric bool) error {
	s, row, column := e.s, 0, 0
	e.weighted = true
	for fields := s.nextRow(); fields != nil; fields = s.nextRow() {
		for _, field := range fields {
			if column == e.n {
				return s.Errorf("the file has more values than a matrix of order %d", e.n)
			}
			x, err := s.number(field)
			if err == nil && x != 0 {
				err = e.add(Edge{row, column, x})
			}
			if err != nil {
				return err
			}
			if row++; row == e.n {
				if row, column = 0, column+1; symmetric {
					row = column
				}
			}
		}
	}
	if column < e.n {
		return s.Errorf("the file ends in column %d of %d; it may be truncated", column+1, e.n)
	}
	return nil
}

func readMatrixMarket(s *source) (*Problem, error) {
	e, _, err := readMarketEntries(s)
	if err == nil {
		err = e.mergeSymmetric(asymmetryAdvice)
	}
	if err != nil {
		return nil, err
	}
	return e.mergedGraph()
}

func writeMatrixMarket(w *sink, g *Graph) error {
	w.printf("%%%%MatrixMarket matrix coordinate real symmetric\n%d %[1]d %d\n", g.vertices, len(g.edges))
	for _, e := range g.edges {
		w.entry(e.V+1, e.U+1, e.Weight)
	}
	return nil
}
