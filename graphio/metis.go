package graphio

import (
	"bytes"
	"errors"
	"math"
	"strconv"

	"github.com/maxcut/maxcut/internal/text"
)

// readMETIS reads "n m [fmt [ncon]]" and a line for each vertex with its
// neighbours. The digits of fmt say whether the lines hold a size, ncon weights
// of the vertex, and the weight of each edge.
func readMETIS(s *source) (p *Problem, err error) {
	s.learnDecimals()
	fields := s.nextRow()
	if len(fields) < 2 || len(fields) > 4 {
		return nil, s.expected(`"n m [fmt [ncon]]"`)
	}
	e := entries{s: s, ordered: true}
	if e.n, err = s.count(fields[0], "vertices", maxVertices); err != nil {
		return nil, err
	}
	promised, err := s.count(fields[1], "edges", maxEdges/2)
	if err != nil {
		return nil, err
	}
	skip, step, err := metisLayout(s, fields[2:])
	if err != nil {
		return nil, err
	}
	u, selfListed := 0, 0
	for s.failure == nil && s.Next() {
		if text.IsComment(s.Line()) {
			continue
		}
		switch fields = s.fields(); {
		case u == e.n && len(fields) == 0:
			continue
		case u == e.n:
			return nil, s.Errorf("the header promises %d vertices, but the file has more lines; an empty line is a vertex too", e.n)
		case len(fields) < skip || (len(fields)-skip)%step != 0:
			return nil, s.Errorf("the line of vertex %d has %d numbers, which does not fit the header's fmt", u+1, len(fields))
		}
		for fields = fields[skip:]; len(fields) > 0; fields = fields[step:] {
			edge := Edge{U: u + 1, Weight: 1}
			if edge.V, err = s.index(fields[0], "vertex", 1, e.n); err == nil && step == 2 {
				edge.Weight, err = s.number(fields[1])
			}
			if edge.U == edge.V {
				selfListed++
			}
			if err == nil {
				err = e.add(Edge{u, edge.V - 1, edge.Weight})
			}
			if err != nil {
				return nil, err
			}
		}
		u++
	}
	// The empty lines of the last vertices may have been trimmed. If any others are missing, so are edges.
	if e.listed != 2*promised && e.listed+selfListed != 2*promised {
		return nil, s.Errorf("the header promises %d edges, each listed from both ends, but the %d lines hold %d ends", promised, u, e.listed)
	}
	if r := e.sortPairs(); !r.mirrored && e.listed > selfListed {
		return nil, errors.New("the lists are not symmetric: each edge must be on the lines of both its ends, with one weight")
	}
	once := step == 1 && s.options.Duplicates == ""
	if before, summed := len(e.list), e.keep(true, once); once && before-selfListed > 2*(len(e.list)-selfListed) {
		s.warn("some neighbours are listed again, and each pair counts once; --duplicates sum adds them")
	} else {
		e.warnSummed(summed)
	}
	return e.mergedGraph()
}

// metisLayout returns how many numbers open a line, and how many each neighbour has.
func metisLayout(s *source, fields [][]byte) (skip, step int, err error) {
	if len(fields) == 0 {
		return 0, 1, nil
	}
	if len(fields[0]) > 3 || len(bytes.Trim(fields[0], "01")) > 0 {
		return 0, 0, s.Errorf("fmt is %s, not up to three digits 0 or 1", text.Quote(fields[0]))
	}
	digits, _ := strconv.Atoi(string(fields[0]))
	weights := 1
	if len(fields) > 1 {
		if weights, err = s.count(fields[1], "weights of a vertex", text.MaxFields); err != nil {
			return 0, 0, err
		}
	}
	if skip = digits/100 + digits/10%10*max(weights, 1); skip > 0 {
		s.note("vertex weights ignored")
	}
	return skip, 1 + digits%10, nil
}

func writeMETIS(w *sink, g *Graph) error {
	unit := hasUnitWeights(g)
	if unit {
		w.printf("%d %d\n", g.vertices, len(g.edges))
	} else {
		w.printf("%d %d 001\n", g.vertices, len(g.edges))
	}
	arcs, foreign := bothDirections(g), false
	var line []byte
	for u := range g.vertices {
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
		w.warn("some weights are not positive integers, which the METIS programs require")
	}
	return nil
}
