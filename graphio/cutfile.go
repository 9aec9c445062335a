package graphio

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// cutHeaders are the first line of a cut file, by the kind of problem.
var cutHeaders = [...]string{KindCut: "vertex,side", KindQUBO: "variable,value", KindIsing: "variable,spin"}

// WriteCut writes an assignment of p as CSV: a header, and for each variable its
// name and 0 or 1, or for a spin −1 or 1.
func WriteCut(w io.Writer, p *Problem, assignment []bool) error {
	if len(assignment) != p.NumVariables() {
		return fmt.Errorf("%d values for %d variables", len(assignment), p.NumVariables())
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, cutHeaders[p.Kind()])
	for i, set := range assignment {
		value := "0"
		if set {
			value = "1"
		} else if p.Kind() == KindIsing {
			value = "-1"
		}
		fmt.Fprintf(out, "%s,%s\n", format.SpreadsheetCell(text.Writable(p.Name(i))), value)
	}
	return out.Flush()
}

// ReadCut reads an assignment of p. It takes what [WriteCut] writes, with the rows
// in any order; a value 0, 1 or −1 for each variable in order; the names of the
// variables that are 1; or a JSON object that lists those names under "side".
func ReadCut(r io.Reader, p *Problem) ([]bool, error) {
	assignment, err := readCut(r, p)
	// The caller knows the file's name.
	if placed, ok := errors.AsType[*text.Error](err); ok && placed.Line > 0 {
		return nil, fmt.Errorf("line %d: %w", placed.Line, placed.Err)
	} else if ok {
		return nil, placed.Err
	}
	return assignment, err
}

func readCut(r io.Reader, p *Problem) ([]bool, error) {
	s, err := format.NewSource(r, "", format.Options{})
	if err != nil {
		return nil, err
	}
	if s.IsArray() {
		return nil, errors.New("the file is a binary NumPy array; write the values with numpy.savetxt")
	}
	n := p.NumVariables()
	c := cutReader{s: s, variable: make(map[string]int, n), changed: map[string][]int{}, assignment: make([]bool, n), given: make([]bool, n)}
	for i := range n {
		c.variable[p.Name(i)] = i
		if strings.ContainsAny(p.Name(i), "\r\x00\x1a\ufeff") {
			c.changed[text.AsRead(p.Name(i))] = append(c.changed[text.AsRead(p.Name(i))], i)
		}
	}
	if bytes.HasPrefix(bytes.TrimSpace(s.Head), []byte("{")) {
		return c.fromJSON()
	}
	s.Split.Delimiter = s.Sample().Delimiter
	if slices.ContainsFunc(cutHeaders[:], func(header string) bool { return bytes.HasPrefix(s.Head, []byte(header)) }) {
		s.Split.Delimiter = ','
	} else if s.Split.Delimiter == text.Space && c.namesOnLines() {
		s.Split.Delimiter = '\t'
	}
	var rows []format.SampleRow
	cells := 0
	for fields := s.NextRow(); fields != nil; fields = s.NextRow() {
		cells += len(fields)
		if cells > 2*n+2 {
			return nil, s.Errorf("the file has more entries than the %d variables of the problem", n)
		}
		rows = append(rows, format.SampleRow{Line: s.Number(), Fields: format.Strings(fields)})
	}
	if err := s.Err(); err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("the file is empty but for comments")
	}
	if first := rows[0].Fields; len(first) == 2 {
		_, isData := truthOf(first[1])
		if !isData && (len(rows) == n+1 || slices.Contains(cutHeaders[:], strings.ToLower(strings.Join(first, ",")))) {
			return c.fromTable(rows[1:], p)
		}
		if isData && (cells > n || len(rows) > 1 && c.allPairs(rows)) {
			return c.fromTable(rows, p)
		}
	}
	return c.fromList(rows)
}

type cutReader struct {
	s                 *format.Source
	variable          map[string]int
	changed           map[string][]int // the variables whose names reading changes, by what it makes of them
	assignment, given []bool
}

func truthOf(field string) (set, ok bool) {
	k, ok := text.Int([]byte(strings.Replace(field, "\u2212", "-", 1)))
	return k == 1, ok && -1 <= k && k <= 1
}

// namesOnLines reports whether some whole line is a name with a space in it.
func (c *cutReader) namesOnLines() bool {
	for line := range bytes.Lines(c.s.Head) {
		line = bytes.TrimSpace(line)
		if _, ok := c.variable[string(line)]; ok && bytes.ContainsRune(line, ' ') {
			return true
		}
	}
	return false
}

// allPairs reports whether every row is a name and a value, which a vector of values is not.
func (c *cutReader) allPairs(rows []format.SampleRow) bool {
	named := false
	for _, r := range rows {
		if _, ok := truthOf(r.Fields[len(r.Fields)-1]); !ok || len(r.Fields) != 2 {
			return false
		}
		_, isValue := truthOf(r.Fields[0])
		named = named || !isValue
	}
	return named
}

func (c *cutReader) set(line int, name string, value bool) error {
	i, ok := c.variable[name]
	// Names that are read alike are taken in order.
	if others := c.changed[name]; len(others) > 0 && (!ok || c.given[i] || others[0] < i && line > 0) {
		i, ok, c.changed[name] = others[0], true, others[1:]
	}
	switch {
	case !ok:
		return c.s.At(line, fmt.Errorf("the problem has nothing named %s", text.Quote(name)))
	case c.given[i]:
		return c.s.At(line, fmt.Errorf("%s is given twice; a list of values needs one for each of the %d variables", text.Quote(name), len(c.given)))
	}
	c.assignment[i], c.given[i] = value, true
	return nil
}

func (c *cutReader) fromTable(rows []format.SampleRow, p *Problem) ([]bool, error) {
	for _, r := range rows {
		value, ok := truthOf(r.Fields[len(r.Fields)-1])
		if !ok || len(r.Fields) != 2 {
			return nil, c.s.At(r.Line, fmt.Errorf("expected a name and 0, 1 or -1, found %s", text.Quote(strings.Join(r.Fields, " "))))
		}
		name := format.Unguard(r.Fields[0])
		if _, known := c.variable[name]; !known && len(c.changed[name]) == 0 {
			name = r.Fields[0]
		}
		if err := c.set(r.Line, name, value); err != nil {
			return nil, err
		}
	}
	if i := slices.Index(c.given, false); i >= 0 {
		return nil, fmt.Errorf("the file gives %d of the %d variables, and not %s", len(rows), len(c.given), text.Quote(p.Name(i)))
	}
	return c.assignment, nil
}

func (c *cutReader) fromList(rows []format.SampleRow) ([]bool, error) {
	var values []bool
	isVector := true
	for _, r := range rows {
		for _, field := range r.Fields {
			value, ok := truthOf(field)
			values, isVector = append(values, value), isVector && ok
		}
	}
	if isVector && len(values) == len(c.assignment) {
		return values, nil
	}
	if isVector && len(values) > 2 {
		return nil, fmt.Errorf("the file has %d values for %d variables", len(values), len(c.assignment))
	}
	for _, r := range rows {
		for _, name := range r.Fields {
			if err := c.set(r.Line, name, true); err != nil {
				return nil, err
			}
		}
	}
	return c.assignment, nil
}

func (c *cutReader) fromJSON() ([]bool, error) {
	size := int64(1 << 20)
	for name := range c.variable {
		size += 6*int64(len(name)) + 32
	}
	var result struct{ Side *[]string }
	if err := json.NewDecoder(io.LimitReader(c.s, size)).Decode(&result); err != nil {
		return nil, fmt.Errorf("the JSON is not a result for this problem: %w", err)
	}
	if result.Side == nil {
		return nil, errors.New(`the JSON object has no "side"`)
	}
	for _, name := range *result.Side {
		if err := c.set(0, name, true); err != nil {
			return nil, err
		}
	}
	return c.assignment, nil
}
