// Package counted has the formats whose header states their sizes.
package counted

import (
	"fmt"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// readCounted reads the layout that rudy shares with several formats of models:
// "n m" and then m lines "i j value", numbered from 1 or throughout from 0.
func readCounted(s *format.Source, e *format.Entries, vertex, vertices, pairs string) (promised int) {
	if s.EnterTable(2).Delimiter == '\t' {
		s.Split.Delimiter = text.Space
	}
	fields := s.NextRow()
	if len(fields) < 2 {
		s.Fail(s.Expected(fmt.Sprintf("the numbers of %s and of %s", vertices, pairs)))
		return 0
	}
	e.N, promised = s.Count(fields[0], vertices, format.MaxVertices), s.Count(fields[1], pairs, format.MaxEdges)
	width, zeroLine, lastLine := 0, 0, 0
	for fields = s.NextRow(); fields != nil; fields = s.NextRow() {
		if width == 0 && (len(fields) == 3 || len(fields) == 2 && s.Format == format.Rudy) {
			width = len(fields)
		}
		if len(fields) != width {
			s.Fail(s.Expected(map[bool]string{true: `"i j" as on the lines before`, false: `the three numbers "i j weight"`}[width == 2]))
			break
		}
		var ends [2]int
		for k := range ends {
			if v, ok := text.Int(fields[k]); ok && 0 <= v && v <= int64(e.N) && e.N > 0 {
				ends[k] = int(v)
			} else {
				s.Index(fields[k], vertex, 1, e.N)
			}
			switch ends[k] {
			case 0:
				zeroLine = s.Number()
			case e.N:
				lastLine = s.Number()
			}
		}
		if zeroLine > 0 && lastLine > 0 {
			s.Failf("%s 0 (line %d) and %[1]s %[3]d (line %[4]d) cannot both be among %[3]d %[5]s", vertex, zeroLine, e.N, lastLine, vertices)
		}
		weight := 1.0
		if width == 3 {
			weight = s.Value(fields[2])
		}
		if e.Listed == 2*promised { // twice as many may be each edge both ways
			s.Fail(s.Miscount(pairs, promised, e.Listed+1))
		}
		e.Add(ends[0], ends[1], weight)
	}
	if e.Listed != promised && e.Listed != 2*promised {
		s.Fail(s.Miscount(pairs, promised, e.Listed))
	}
	e.Weighted = width == 3
	if s.Format == format.Qubist && lastLine > 0 {
		s.Fail(s.At(lastLine, fmt.Errorf("spin %d is outside the range 0 to %d that the header gives", e.N, e.N-1)))
	}
	if zeroLine > 0 || s.Format == format.Qubist {
		s.Note("numbered from 0")
		e.NameFromZero()
		return promised
	}
	for i := range e.List {
		e.List[i].U--
		e.List[i].V--
	}
	return promised
}

func ReadRudy(s *format.Source) (*format.Record, error) {
	e := format.Entries{Source: s}
	promised := readCounted(s, &e, "vertex", "vertices", "edges")
	if e.Loops > 0 && s.Options.Format == "" && s.ByName != format.Rudy && s.Err() == nil {
		s.Guessed = false
		return nil, s.At(e.LoopLine, fmt.Errorf("an entry on the diagonal is a loop in a graph but a linear term in a model; give --format rudy for a graph, qubist for an Ising model, or %s", quboAdvice))
	}
	e.Merge()
	if e.Listed != promised && !e.BothWays {
		return nil, s.Miscount("edges", promised, e.Listed)
	}
	return e.MergedGraph()
}

const quboAdvice = "--format biqmac (minimise, off-diagonals count twice), mqlib (maximise, twice) or bq (minimise, once)"

// IsCounted reports whether a format opens with "n m".
func IsCounted(name string) bool {
	return slices.Contains([]string{format.Rudy, format.BiqMac, format.BQ, format.MQLib, format.QS, format.Qubist, format.SpinGlass}, name)
}

// Detect tells apart the formats that open with "n m".
func Detect(s *format.Source, t *format.Sample) (string, error) {
	if f := s.ByName; IsCounted(f) {
		return f, nil
	}
	if slices.ContainsFunc(t.Comments, func(comment string) bool { return strings.Contains(comment, "ObjectiveOffset") }) {
		return format.QS, nil
	}
	diagonal := slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool { return len(r.Fields) == 3 && r.Fields[0] == r.Fields[1] })
	if !diagonal && format.Extension(s.Name) != ".qubo" || !s.SaysQUBO() {
		return format.Rudy, nil
	}
	if s.Options.Sense == "" {
		return "", fmt.Errorf("the file is a QUBO that does not give its sense; give --sense min or max, or %s", quboAdvice)
	}
	s.Warn("entries off the diagonal count twice, as Biq Mac and MQLib have it; --format bq counts them once")
	if s.Options.Sense == format.Maximize {
		return format.MQLib, nil
	}
	return format.BiqMac, nil
}

func WriteRudy(w *format.Sink, g *format.Record) error {
	w.Printf("%d %d\n", g.N, len(g.Pairs))
	for _, e := range g.Pairs {
		w.Entry(e.U+1, e.V+1, e.Weight)
	}
	return nil
}
