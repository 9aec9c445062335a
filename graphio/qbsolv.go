package graphio

import (
	"bytes"
	"regexp"
	"strconv"

	"github.com/maxcut/maxcut/internal/text"
)

// Some converters record an offset and a scale in comments, which the format gives no meaning.
var qbsolvRemark = regexp.MustCompile(`(?i)^\s*c\s+(offset|scale|constant)\s*[:=]?\s*(\S+)\s*$`)

func readQbsolv(s *source) (p *Problem, err error) {
	fields := s.problemLine(func(line []byte) {
		if m := qbsolvRemark.FindSubmatch(line); m != nil {
			neutral := 0.0
			if bytes.EqualFold(m[1], []byte("scale")) {
				neutral = 1
			}
			if x, err := strconv.ParseFloat(string(m[2]), 64); err == nil && x != neutral {
				s.warn("a comment gives the %s %v, which is no part of the format and is not applied", bytes.ToLower(m[1]), x)
			}
		}
	})
	if len(fields) != 6 || !bytes.EqualFold(fields[1], []byte("qubo")) {
		return nil, s.expected(`"p qubo topology n diagonals couplers"`)
	}
	e := entries{s: s, weighted: true}
	var diagonals, couplers, foundDiagonals int
	if e.n, err = s.count(fields[3], "variables", maxVertices-1); err != nil {
		return nil, err
	}
	if diagonals, err = s.count(fields[4], "diagonal entries", maxEdges); err != nil {
		return nil, err
	}
	if couplers, err = s.count(fields[5], "couplers", maxEdges); err != nil {
		return nil, err
	}
	for fields = s.nextStatement(nil); fields != nil; fields = s.nextStatement(nil) {
		if len(fields) != 3 {
			return nil, s.expected(`the three numbers "i j value"`)
		}
		x, err := s.entry(fields, "variable", 0, e.n)
		if err == nil {
			err = e.add(x)
		}
		if err != nil {
			return nil, err
		}
		if x.U == x.V {
			foundDiagonals++
		}
	}
	if e.listed != diagonals+couplers {
		return nil, s.miscount("entries", diagonals+couplers, e.listed)
	}
	if foundDiagonals != diagonals {
		s.warn("the header promises %d diagonal entries among the %d, and there are %d", diagonals, e.listed, foundDiagonals)
	}
	if err := e.nameFromZero(); err != nil {
		return nil, err
	}
	e.mergeTerms()
	return e.qubo(QUBO{}, 1)
}

func writeQbsolv(w *sink, m *polynomial) error {
	if m.offset != 0 {
		w.printf("c offset : %s\n", text.AppendNumber(nil, m.offset))
	}
	w.printf("p qubo 0 %d %d %d\n", m.n, len(m.linear), len(m.pairs))
	for _, terms := range [][]Edge{m.linear, m.pairs} {
		for _, t := range terms {
			w.entry(t.U, t.V, t.Weight)
		}
	}
	return nil
}
