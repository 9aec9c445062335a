package graphio

import "github.com/maxcut/maxcut/internal/text"

// isRemark reports whether line is a comment of DIMACS or qbsolv, which opens with c.
func isRemark(line []byte) bool {
	for _, b := range line {
		if b != ' ' && b != '\t' {
			return b|0x20 == 'c' || text.IsComment(line)
		}
	}
	return false
}

// nextStatement is nextRow for the formats that have such comments, each of
// which it shows to remark unless that is nil.
func (s *source) nextStatement(remark func([]byte)) [][]byte {
	for s.failure == nil && s.Next() {
		if !isRemark(s.Line()) {
			if fields := s.fields(); len(fields) > 0 {
				return fields
			}
		} else if remark != nil {
			remark(s.Line())
		}
	}
	return nil
}

// problemLine moves to the line that opens with p, past any title.
func (s *source) problemLine(remark func([]byte)) [][]byte {
	s.learnDecimals()
	for range maxTitles {
		fields := s.nextStatement(remark)
		if len(fields) == 0 || letterOf(fields) == 'p' {
			return fields
		}
		if letterOf(fields) == 'e' || text.IsNumber(string(fields[0])) {
			break
		}
	}
	return nil
}

// letterOf returns in lower case the first field, if that is one letter.
func letterOf(fields [][]byte) byte {
	if len(fields[0]) != 1 {
		return 0
	}
	return fields[0][0] | 0x20
}

func readDIMACS(s *source) (p *Problem, err error) {
	fields := s.problemLine(nil)
	if len(fields) > 1 && !text.IsNumber(string(fields[1])) {
		fields = fields[1:]
	}
	if len(fields) < 2 {
		return nil, s.expected(`"p edge n m"`)
	}
	e, promised, width := entries{s: s}, -1, 0
	if e.n, err = s.count(fields[1], "vertices", maxVertices); err != nil {
		return nil, err
	}
	if len(fields) == 2 {
		s.warn("the header gives no number of edges, so a truncated file would go unnoticed")
	} else if promised, err = s.count(fields[2], "edges", maxEdges); err != nil {
		return nil, err
	}
	for fields = s.nextStatement(nil); fields != nil; fields = s.nextStatement(nil) {
		letter := letterOf(fields)
		if letter == 'n' || letter == 'v' || letter == 'd' || letter == 'x' {
			s.warn("lines that open with %c say nothing of edges, and are ignored", letter)
			continue
		}
		if width == 0 {
			width = min(max(len(fields), 3), 4)
		}
		if letter != 'e' && letter != 'a' || len(fields) != width {
			return nil, s.expected([]string{`"e i j"`, `"e i j weight"`}[width-3])
		}
		edge, err := s.entry(fields[1:], "vertex", 1, e.n)
		if err == nil {
			err = e.add(edge)
		}
		if err != nil {
			return nil, err
		}
	}
	e.weighted = width == 4
	e.merge()
	// Files count the lines, or the edges that they list both ways.
	if promised >= 0 && e.listed != promised && (e.listed != 2*promised || !e.bothWays) {
		return nil, s.miscount("edges", promised, e.listed)
	}
	return e.mergedGraph()
}

func writeDIMACS(w *sink, g *Graph) error {
	w.printf("p edge %d %d\n", g.vertices, len(g.edges))
	unit := hasUnitWeights(g)
	for _, e := range g.edges {
		if unit {
			w.printf("e %d %d\n", e.U+1, e.V+1)
		} else {
			w.printf("e ")
			w.entry(e.U+1, e.V+1, e.Weight)
		}
	}
	return nil
}

func hasUnitWeights(g *Graph) bool {
	for _, e := range g.edges {
		if e.Weight != 1 {
			return false
		}
	}
	return true
}
