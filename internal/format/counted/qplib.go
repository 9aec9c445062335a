package counted

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/program"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// QPLIBOpening matches a name, three letters for the objective, variables and constraints, and the sense.
var QPLIBOpening = text.Pattern(`(?im)^\s*[LDCQ][CBMIG][NBLDCQ]\b.*\n(\s*([!#%].*)?\n)*\s*(min|max)imi[sz]e\b`)

// A qplibReader reads the items of a QPLIB file, which have fixed places. Whatever
// follows the fields of an item on its line is a comment.
type qplibReader struct{ *format.Source }

// item returns the first count fields of the next line, or nil after an error.
func (r qplibReader) item(what string, count int) [][]byte {
	for r.Next() {
		line := bytes.TrimSpace(r.Line())
		if len(line) == 0 || line[0] == '!' || text.IsComment(line) {
			continue
		}
		if end := bytes.IndexAny(line, "#!"); end > 0 && (line[end-1] == ' ' || line[end-1] == '\t') {
			line = line[:end]
		}
		fields, _ := r.Split.Split(line)
		if len(fields) >= count && (len(fields) == count || !text.IsNumber(string(fields[count]))) {
			return fields[:count]
		}
		r.Fail(r.Expected(what))
	}
	r.Failf("the file ends before %s; it may be truncated", what)
	return nil
}

func (r qplibReader) word(what string) string {
	if fields := r.item(what, 1); fields != nil {
		return strings.ToLower(string(fields[0]))
	}
	return ""
}

func (r qplibReader) count(what string, limit int) (k int) {
	if fields := r.item("the number of "+what, 1); fields != nil {
		k = r.Count(fields[0], what, limit)
	}
	return k
}

func (r qplibReader) number(what string) (x float64) {
	if fields := r.item(what, 1); fields != nil {
		x = r.Value(fields[0])
	}
	return x
}

// exceptions reads a count and that many lines "index value".
func (r qplibReader) exceptions(what string, n int, take func(i int, value []byte)) {
	seen, item := map[int]bool{}, "one of the "+what
	noun := "variable"
	if strings.Contains(what, "constraint") {
		noun = "constraint"
	}
	for left := r.count(what, n); left > 0 && r.Err() == nil; left-- {
		if fields := r.item(item, 2); fields != nil {
			i := r.Index(fields[0], noun, 1, n)
			take(i, fields[1])
			if seen[i] {
				r.Failf("%s %d is listed twice among the %s", noun, i+1, what)
			}
			seen[i] = true
		}
	}
}

// skip passes a default and its exceptions.
func (r qplibReader) skip(what string, n int) {
	r.word("the default of the " + what)
	r.exceptions(what, n, func(int, []byte) {})
}

// ReadQPLIB reads the objective ½ Σ (listed entries) + bᵀx + c over binary variables, and constraints of that form.
func ReadQPLIB(s *format.Source) (*format.Record, error) {
	s.LearnDecimals()
	r := qplibReader{s}
	for s.Next() && (len(bytes.TrimSpace(s.Line())) == 0 || bytes.HasPrefix(bytes.TrimSpace(s.Line()), []byte("!")) || text.IsComment(s.Line())) {
	} // to the name, which is free text
	kind := r.word("the type of problem")
	if len(kind) != 3 || !strings.Contains("cbmig", kind[1:2]) || !strings.Contains("nbldcq", kind[2:]) {
		return nil, s.Expected("the type of problem, such as QBN or QBL")
	}
	q := format.Record{Kind: format.KindQUBO}
	if sense := r.word("the sense"); strings.HasPrefix(sense, "max") {
		q.Sense = format.Maximize
	} else if !strings.HasPrefix(sense, "min") {
		return nil, s.Expected("minimize or maximize")
	}
	e := format.Entries{Source: s, Weighted: true, N: r.count("variables", format.MaxVertices-1)}
	rest := qplibProgram{qplibReader: r, program: program.New(s), kind: kind, n: e.N}
	if rest.hasRows() {
		rest.m = r.count("constraints", format.MaxEdges)
	}
	if !strings.HasPrefix(kind, "l") {
		for left := r.count("quadratic terms", format.MaxEdges); left > 0 && r.Err() == nil; left-- {
			if fields := r.item(`a quadratic term "i j value"`, 3); fields != nil {
				e.AddFields(fields, "variable", 1)
			}
		}
	}
	for i, x := range e.List {
		e.List[i].Weight = s.Numbers.Scale(x.Weight, 0.5)
	}
	usual := r.number("the default linear coefficient")
	linear := map[int]float64{}
	r.exceptions("linear coefficients", e.N, func(i int, value []byte) { linear[i] = s.Value(value) })
	q.Offset = r.number("the constant")
	rest.entries = e.Listed + len(linear)
	rest.read()
	r.skip("starting values", e.N)
	if rest.hasRows() {
		r.skip("starting duals of constraints", rest.m)
	}
	r.skip("starting duals", e.N)
	names := map[int]string{}
	r.exceptions("variable names", e.N, func(i int, name []byte) { names[i], s.Named = string(name), true })
	e.Listed = rest.entries
	if err := cmp.Or(r.Err(), format.CheckUsed(e.N, e.Listed)); err != nil {
		return nil, err
	}
	q.Linear = make([]format.Entry, e.N)
	for i := range q.Linear {
		q.Linear[i] = format.Entry{U: i, V: i, Weight: usual}
		if s.Numbers.Doubt > 0 && usual != 0 { // it was charged once, and counts for every variable
			s.Numbers.Charge(integer.Spacing(usual))
		}
		if len(names) > 0 {
			e.Names = append(e.Names, cmp.Or(names[i], strconv.Itoa(i+1)))
		}
	}
	for i, x := range linear {
		q.Linear[i].Weight = x
	}
	e.MergeTerms()
	objective, err := e.Model(q, 1)
	if err != nil {
		return nil, err
	}
	return rest.subject(objective)
}

func QPLIBNames(names []string) bool {
	return format.PlainLabels(names) && format.NamesWithout("!")(names)
}

func WriteQPLIB(w *format.Sink, m *format.Record) error {
	w.Printf("maxcut\nQBN\n%vimize\n%d # variables\n%d # quadratic terms\n", m.Sense, m.N, len(m.Pairs))
	for _, t := range m.Pairs {
		w.Entry(t.V+1, t.U+1, 2*t.Weight)
	}
	w.Printf("0 # default linear coefficient\n%d # other linear coefficients\n", len(m.Linear))
	for _, t := range m.Linear {
		w.Printf("%d %s\n", t.U+1, format.FormatNumber(t.Weight))
	}
	w.Printf("%s # constant\n1e+30 # infinity\n0 # default starting value\n0 # other starting values\n", format.FormatNumber(m.Offset))
	w.Printf("0 # default starting dual\n0 # other starting duals\n%d # variable names\n", len(m.Names))
	for i, name := range m.Names {
		w.Printf("%d %s\n", i+1, name)
	}
	w.Printf("0 # constraint names\n")
	return nil
}
