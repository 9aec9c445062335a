package counted

import (
	"bytes"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

func ReadQbsolv(s *format.Source) (*format.Record, error) {
	fields := problemLine(s)
	if len(fields) != 6 || !bytes.EqualFold(fields[1], []byte("qubo")) {
		return nil, s.Expected(`"p qubo topology n diagonals couplers"`)
	}
	e := format.Entries{Source: s, Weighted: true, N: s.Count(fields[3], "variables", format.MaxVertices-1)}
	diagonals, couplers, foundDiagonals := s.Count(fields[4], "diagonal entries", format.MaxEdges), s.Count(fields[5], "couplers", format.MaxEdges), 0
	for fields = nextStatement(s); fields != nil; fields = nextStatement(s) {
		if len(fields) != 3 {
			return nil, s.Expected(`the three numbers "i j value"`)
		}
		e.AddFields(fields, "variable", 0)
	}
	for _, x := range e.List {
		if x.U == x.V {
			foundDiagonals++
		}
	}
	if e.Listed != diagonals+couplers {
		return nil, s.Miscount("entries", diagonals+couplers, e.Listed)
	}
	if foundDiagonals != diagonals {
		s.Warn("the header promises %d diagonal entries among the %d, and there are %d", diagonals, e.Listed, foundDiagonals)
	}
	e.NameFromZero()
	e.MergeTerms()
	return e.Model(format.Record{Kind: format.KindQUBO}, 1)
}

func WriteQbsolv(w *format.Sink, m *format.Record) error {
	if m.Offset != 0 {
		w.Printf("c offset : %s\n", text.AppendNumber(nil, m.Offset))
	}
	w.Printf("p qubo 0 %d %d %d\n", m.N, len(m.Linear), len(m.Pairs))
	for _, terms := range [][]format.Entry{m.Linear, m.Pairs} {
		for _, t := range terms {
			w.Entry(t.U, t.V, t.Weight)
		}
	}
	return nil
}
