package counted

import (
	"bytes"
	"errors"
	"math"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// ReadMETIS reads "n m [fmt [ncon]]" and a line for each vertex with its
// neighbours. The digits of fmt say whether the lines hold a size, ncon weights
// of the vertex, and the weight of each edge.
func ReadMETIS(s *format.Source) (*format.Record, error) {
	s.LearnDecimals()
	fields := s.NextRow()
	if len(fields) < 2 || len(fields) > 4 {
		return nil, s.Expected(`"n m [fmt [ncon]]"`)
	}
	e := format.Entries{Source: s, Ordered: true, N: s.Count(fields[0], "vertices", format.MaxVertices)}
	promised := s.Count(fields[1], "edges", format.MaxEdges/2)
	skip, step := metisLayout(s, fields[2:])
	u, selfListed := 0, 0
	for s.Next() {
		if text.IsComment(s.Line()) {
			continue
		}
		fields = s.Fields()
		switch {
		case u == e.N && len(fields) == 0:
			continue
		case u == e.N:
			return nil, s.Errorf("the header promises %d vertices, but the file has more lines; an empty line is a vertex too", e.N)
		case len(fields) < skip || (len(fields)-skip)%step != 0:
			return nil, s.Errorf("the line of vertex %d has %d numbers, which does not fit the header's fmt", u+1, len(fields))
		}
		for fields = fields[skip:]; len(fields) > 0; fields = fields[step:] {
			v, weight := s.Index(fields[0], "vertex", 1, e.N), 1.0
			if step == 2 {
				weight = s.Value(fields[1])
			}
			e.Add(u, v, weight)
			if u == v {
				selfListed++
			}
		}
		u++
	}
	// The empty lines of the last vertices may have been trimmed. If any others are missing, so are edges.
	if e.Listed != 2*promised && e.Listed+selfListed != 2*promised {
		return nil, s.Errorf("the header promises %d edges, each listed from both ends, but the %d lines hold %d ends", promised, u, e.Listed)
	}
	if r := e.SortPairs(); !r.Mirrored && e.Listed > selfListed {
		return nil, errors.New("the lists are not symmetric: each edge must be on the lines of both its ends, with one weight")
	}
	once := step == 1 && s.Options.Duplicates == ""
	if before, summed := len(e.List), e.Keep(true, once); once && before-selfListed > 2*(len(e.List)-selfListed) {
		s.Warn("some neighbours are listed again, and each pair counts once; --duplicates sum adds them")
	} else {
		e.WarnSummed(summed)
	}
	return e.MergedGraph()
}

// metisLayout returns how many numbers open a line, and how many each neighbour has.
func metisLayout(s *format.Source, fields [][]byte) (skip, step int) {
	if len(fields) == 0 {
		return 0, 1
	}
	if len(fields[0]) > 3 || len(bytes.Trim(fields[0], "01")) > 0 {
		s.Failf("fmt is %s, not up to three digits 0 or 1", text.Quote(fields[0]))
	}
	digits, _ := strconv.Atoi(string(fields[0]))
	weights := 1
	if len(fields) > 1 {
		weights = s.Count(fields[1], "weights of a vertex", text.MaxFields)
	}
	skip = digits/100 + digits/10%10*max(weights, 1)
	if skip > 0 {
		s.Note("vertex weights ignored")
	}
	return skip, 1 + digits%10
}

func WriteMETIS(w *format.Sink, g *format.Record) error {
	unit := g.Unweighted()
	if unit {
		w.Printf("%d %d\n", g.N, len(g.Pairs))
	} else {
		w.Printf("%d %d 001\n", g.N, len(g.Pairs))
	}
	arcs, foreign := g.BothDirections(), false
	var line []byte
	for u := range g.N {
		for line = line[:0]; len(arcs) > 0 && arcs[0].U == u; arcs = arcs[1:] {
			line = append(strconv.AppendInt(line, int64(arcs[0].V+1), 10), ' ')
			if x := arcs[0].Weight; !unit {
				line = append(text.AppendNumber(line, x), ' ')
				foreign = foreign || x < 1 || x != math.Trunc(x)
			}
		}
		_, _ = w.Write(append(bytes.TrimSuffix(line, []byte(" ")), '\n'))
	}
	if foreign {
		w.Warn("some weights are not positive integers, which the METIS programs require")
	}
	return nil
}
