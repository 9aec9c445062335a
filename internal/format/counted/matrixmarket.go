package counted

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

var marketBanner = text.Pattern(`(?im)\A(?:\s*[%#].*\n)*?\s*%%?MatrixMarket(.*)`)

func IsMatrixMarket(head []byte) bool { return marketBanner().Match(head[:min(len(head), 4096)]) }

// ReadMatrixMarket reads the matrix of a graph, or the Q of xᵀQx if the format of s says so.
// The banner may be bare or missing.
func ReadMatrixMarket(s *format.Source) (*format.Record, error) {
	array, symmetric, width := false, false, 0
	if banner := marketBanner().FindSubmatch(s.Head[:min(len(s.Head), 4096)]); banner != nil {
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
				return nil, s.At(1, fmt.Errorf("the banner says %.40q, but only real, integer and pattern matrices, general or symmetric, are read", word))
			}
		}
	}
	s.LearnDecimals()
	e := &format.Entries{Source: s, Ordered: true}
	fields := s.NextRow()
	if array && len(fields) != 2 || !array && len(fields) != 3 {
		return nil, s.Expected("the numbers of rows, of columns and, for a sparse matrix, of entries")
	}
	e.N = s.Count(fields[0], "rows", format.MaxVertices)
	if columns := s.Count(fields[1], "columns", format.MaxVertices); columns != e.N {
		return nil, s.Errorf("the matrix is %d × %d, not square", e.N, columns)
	}
	if array {
		s.Fail(readMarketArray(e, symmetric))
	} else {
		s.Fail(readMarketEntries(e, s.Count(fields[2], "entries", format.MaxEdges), width))
	}
	switch {
	case s.Format != format.QUBOMatrix:
		e.MergeSymmetric(format.AsymmetryAdvice)
		return e.MergedGraph()
	case symmetric:
		e.MergeSymmetric("write general in the banner")
		return e.Model(format.Record{Kind: format.KindQUBO}, 2)
	}
	e.MergeTerms()
	return e.Model(format.Record{Kind: format.KindQUBO}, 1)
}

// readMarketEntries reads lines of width fields, or if that is 0 of as many as the first has.
func readMarketEntries(e *format.Entries, promised, width int) error {
	s := e.Source
	for fields := s.NextRow(); fields != nil && e.Listed <= promised; fields = s.NextRow() {
		width = cmp.Or(width, min(max(len(fields), 2), 3))
		if len(fields) != width {
			return s.Expected([]string{`"row column", as the matrix is a pattern`, `"row column value"`}[width-2])
		}
		e.AddFields(fields, "index", 1)
	}
	e.Weighted = width == 3
	if e.Listed != promised {
		return s.Miscount("entries", promised, e.Listed)
	}
	return nil
}

// readMarketArray reads the values column by column, of the lower triangle if symmetric.
func readMarketArray(e *format.Entries, symmetric bool) error {
	s, row, column := e.Source, 0, 0
	e.Weighted = true
	for fields := s.NextRow(); fields != nil; fields = s.NextRow() {
		for _, field := range fields {
			if column == e.N {
				return s.Errorf("the file has more values than a matrix of order %d", e.N)
			}
			if x := s.Value(field); x != 0 {
				e.Add(row, column, x)
			}
			row++
			if row == e.N {
				row, column = 0, column+1
				if symmetric {
					row = column
				}
			}
		}
	}
	if column < e.N {
		return s.Errorf("the file ends in column %d of %d; it may be truncated", column+1, e.N)
	}
	return nil
}

func WriteMatrixMarket(w *format.Sink, g *format.Record) error {
	w.Printf("%%%%MatrixMarket matrix coordinate real symmetric\n%d %[1]d %d\n", g.N, len(g.Pairs))
	for _, e := range g.Pairs {
		w.Entry(e.V+1, e.U+1, e.Weight)
	}
	return nil
}
