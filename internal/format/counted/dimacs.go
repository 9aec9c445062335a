package counted

import (
	"cmp"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// IsRemark reports whether line is a comment of DIMACS or qbsolv, which opens with c.
func IsRemark(line []byte) bool {
	for _, b := range line {
		if b != ' ' && b != '\t' {
			return b|0x20 == 'c' || text.IsComment(line)
		}
	}
	return false
}

// nextStatement is nextRow for the formats that have such comments.
func nextStatement(s *format.Source) [][]byte {
	for s.Next() {
		if !IsRemark(s.Line()) {
			if fields := s.Fields(); len(fields) > 0 {
				return fields
			}
		} else {
			s.SeeComment(s.Line(), s.Number())
		}
	}
	return nil
}

// problemLine moves to the line that opens with p, past any title.
func problemLine(s *format.Source) [][]byte {
	s.LearnDecimals()
	for range format.MaxTitles {
		fields := nextStatement(s)
		if len(fields) == 0 || LetterOf(fields) == 'p' {
			return fields
		}
		if LetterOf(fields) == 'e' || text.IsNumber(string(fields[0])) {
			break
		}
	}
	return nil
}

// LetterOf returns in lower case the first field, if that is one letter.
func LetterOf(fields [][]byte) byte {
	if len(fields[0]) != 1 {
		return 0
	}
	return fields[0][0] | 0x20
}

func ReadDIMACS(s *format.Source) (*format.Record, error) {
	fields := problemLine(s)
	if len(fields) > 1 && !text.IsNumber(string(fields[1])) {
		fields = fields[1:]
	}
	if len(fields) < 2 {
		return nil, s.Expected(`"p edge n m"`)
	}
	e, promised, width := format.Entries{Source: s}, -1, 0
	e.N = s.Count(fields[1], "vertices", format.MaxVertices)
	if len(fields) == 2 {
		s.Warn("the header gives no number of edges, so a truncated file would go unnoticed")
	} else {
		promised = s.Count(fields[2], "edges", format.MaxEdges)
	}
	for fields = nextStatement(s); fields != nil; fields = nextStatement(s) {
		letter := LetterOf(fields)
		if letter == 'n' || letter == 'v' || letter == 'd' || letter == 'x' {
			s.Warn("lines that open with %c say nothing of edges, and are ignored", letter)
			continue
		}
		width = cmp.Or(width, min(max(len(fields), 3), 4))
		if letter != 'e' && letter != 'a' || len(fields) != width {
			return nil, s.Expected([]string{`"e i j"`, `"e i j weight"`}[width-3])
		}
		e.AddFields(fields[1:], "vertex", 1)
	}
	e.Weighted = width == 4
	e.Merge()
	// Files count the lines, or the edges that they list both ways.
	if promised >= 0 && e.Listed != promised && (e.Listed != 2*promised || !e.BothWays) {
		return nil, s.Miscount("edges", promised, e.Listed)
	}
	return e.MergedGraph()
}

func WriteDIMACS(w *format.Sink, g *format.Record) error {
	w.Printf("p edge %d %d\n", g.N, len(g.Pairs))
	unit := g.Unweighted()
	for _, e := range g.Pairs {
		if unit {
			w.Printf("e %d %d\n", e.U+1, e.V+1)
		} else {
			w.Printf("e ")
			w.Entry(e.U+1, e.V+1, e.Weight)
		}
	}
	return nil
}
