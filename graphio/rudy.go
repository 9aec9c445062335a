package graphio

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/maxcut/maxcut/internal/text"
)

// readCounted reads the layout that rudy shares with three QUBO formats:
// "n m" and then m lines "i j value", numbered from 1 or throughout from 0.
func readCounted(s *source, e *entries, vertex, vertices, pairs string) (promised int, err error) {
	if s.enterTable(2).delimiter == '\t' {
		s.split.Delimiter = text.Space
	}
	fields := s.nextRow()
	if len(fields) < 2 {
		return 0, s.expected(fmt.Sprintf("the numbers of %s and of %s", vertices, pairs))
	}
	if e.n, err = s.count(fields[0], vertices, maxVertices); err != nil {
		return 0, err
	}
	if promised, err = s.count(fields[1], pairs, maxEdges); err != nil {
		return 0, err
	}
	width, zeroLine, lastLine := 0, 0, 0
	for fields = s.nextRow(); fields != nil; fields = s.nextRow() {
		if width == 0 && (len(fields) == 3 || len(fields) == 2 && s.format == FormatRudy) {
			width = len(fields)
		}
		if len(fields) != width && width == 2 {
			return 0, s.expected(`"i j" as on the lines before`)
		} else if len(fields) != width {
			return 0, s.expected(`the three numbers "i j weight"`)
		}
		var ends [2]int
		for k := range ends {
			if v, ok := text.Int(fields[k]); ok && 0 <= v && v <= int64(e.n) && e.n > 0 {
				ends[k] = int(v)
			} else {
				_, err := s.index(fields[k], vertex, 1, e.n)
				return 0, err
			}
			switch ends[k] {
			case 0:
				zeroLine = s.Number()
			case e.n:
				lastLine = s.Number()
			}
		}
		if zeroLine > 0 && lastLine > 0 {
			return 0, s.Errorf("%s 0 (line %d) and %[1]s %[3]d (line %[4]d) cannot both be among %[3]d %[5]s", vertex, zeroLine, e.n, lastLine, vertices)
		}
		weight := 1.0
		if width == 3 {
			if weight, err = s.number(fields[2]); err != nil {
				return 0, err
			}
		}
		if e.listed == 2*promised { // twice as many may be each edge both ways
			return 0, s.miscount(pairs, promised, e.listed+1)
		}
		if err := e.add(Edge{ends[0], ends[1], weight}); err != nil {
			return 0, err
		}
	}
	if e.listed != promised && e.listed != 2*promised {
		return 0, s.miscount(pairs, promised, e.listed)
	}
	e.weighted = width == 3
	if zeroLine > 0 {
		s.note("numbered from 0")
		return promised, e.nameFromZero()
	}
	for i := range e.list {
		e.list[i].U--
		e.list[i].V--
	}
	return promised, nil
}

func readRudy(s *source) (*Problem, error) {
	e := entries{s: s}
	promised, err := readCounted(s, &e, "vertex", "vertices", "edges")
	if err != nil {
		return nil, err
	}
	if e.loops > 0 && s.options.Format == "" && s.formatByName() != FormatRudy {
		s.guessed = false
		return nil, s.At(e.loopLine, fmt.Errorf("an entry on the diagonal is a loop in a graph but a linear term in a QUBO; give --format rudy for a graph, or %s", quboAdvice))
	}
	if e.merge(); e.listed != promised && !e.bothWays {
		return nil, s.miscount("edges", promised, e.listed)
	}
	return e.mergedGraph()
}

const quboAdvice = "--format biqmac (minimise, off-diagonals count twice), mqlib (maximise, twice) or bq (minimise, once)"

var mentionsQUBO = regexp.MustCompile(`(?i)qubo`)

// countedFormat tells apart the formats that open with "n m".
func (s *source) countedFormat(t *sample) (Format, error) {
	if f := s.formatByName(); f == FormatRudy || f == FormatBiqMac || f == FormatBQ || f == FormatMQLib {
		return f, nil
	}
	diagonal := slices.ContainsFunc(t.rows[1:], func(r sampleRow) bool { return len(r.fields) == 3 && r.fields[0] == r.fields[1] })
	if !diagonal && s.extension() != ".qubo" || !mentionsQUBO.MatchString(s.baseName()) && !slices.ContainsFunc(t.comments, mentionsQUBO.MatchString) {
		return FormatRudy, nil
	}
	if s.options.Sense == 0 {
		return "", fmt.Errorf("the file is a QUBO that does not give its sense; give --sense min or max, or %s", quboAdvice)
	}
	s.warn("entries off the diagonal count twice, as Biq Mac and MQLib have it; --format bq counts them once")
	if s.options.Sense == Maximize {
		return FormatMQLib, nil
	}
	return FormatBiqMac, nil
}

func writeRudy(w *sink, g *Graph) error {
	w.printf("%d %d\n", g.vertices, len(g.edges))
	for _, e := range g.edges {
		w.entry(e.U+1, e.V+1, e.Weight)
	}
	return nil
}
