package graphio

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// cutHeaders are the first line of a cut file, by the kind of problem.
var cutHeaders = [...]string{KindCut: "vertex,side", KindQUBO: "variable,value", KindIsing: "variable,spin", KindModel: "variable,value"}

// WriteCut writes an assignment of p as CSV: a header, and for each variable its
// name and 0 or 1, or for a spin −1 or 1.
func WriteCut(w io.Writer, p *Problem, assignment []bool) error {
	if len(assignment) != p.NumVariables() {
		return fmt.Errorf("%d values for %d variables", len(assignment), p.NumVariables())
	}
	return WriteValues(w, p, p.valuesOf(assignment))
}

// WriteValues is [WriteCut] for values as [Problem.Evaluate] has them.
func WriteValues(w io.Writer, p *Problem, values []int64) error {
	if len(values) != p.NumVariables() {
		return fmt.Errorf("%d values for %d variables", len(values), p.NumVariables())
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, cutHeaders[p.Kind()])
	for i, value := range values {
		fmt.Fprintf(out, "%s,%d\n", format.SpreadsheetCell(text.Writable(p.Name(i))), value)
	}
	return out.Flush()
}

// ReadCut reads an assignment of p. It takes what [WriteCut] writes, with the rows
// in any order; a value 0, 1 or −1 for each variable in order; the names of the
// variables that are 1; or a JSON object that lists those names under "side".
func ReadCut(r io.Reader, p *Problem) ([]bool, error) {
	values, err := ReadValues(r, p)
	if err != nil {
		return nil, err
	}
	assignment := make([]bool, len(values))
	for i, value := range values {
		assignment[i] = p.variable(i).Truth(value)
	}
	return assignment, nil
}

// ReadValues is [ReadCut] for values as [Problem.Evaluate] has them. It also takes any
// integers that the variables can have, and a JSON object that has them by name under "values".
func ReadValues(r io.Reader, p *Problem) ([]int64, error) {
	values, err := readValues(r, p)
	// The caller knows the file's name.
	if placed, ok := errors.AsType[*text.Error](err); ok && placed.Line > 0 {
		return nil, fmt.Errorf("line %d: %w", placed.Line, placed.Err)
	} else if ok {
		return nil, placed.Err
	}
	for i, value := range values {
		v := p.variable(i)
		switch {
		case v.Domain == problem.Bit && value == -1:
			values[i] = 0
		case v.Domain == problem.Spin && value == 0:
			values[i] = -1
		case !v.Has(value):
			return nil, fmt.Errorf("%s cannot be %d, as it is %s", text.Quote(v.Name), value, v.Range())
		}
	}
	return values, err
}

func readValues(r io.Reader, p *Problem) ([]int64, error) {
	s, err := format.NewSource(r, "", format.Options{})
	if err != nil {
		return nil, err
	}
	if s.IsArray() {
		return nil, errors.New("the file is a binary NumPy array; write the values with numpy.savetxt")
	}
	n := p.NumVariables()
	c := cutReader{s: s, variable: make(map[string]int, n), changed: map[string][]int{}, values: make([]int64, n), integers: p.Kind() == KindModel, given: make([]bool, n)}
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
		_, isData := c.valueOf(first[1])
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
	s        *format.Source
	variable map[string]int
	changed  map[string][]int // the variables whose names reading changes, by what it makes of them
	values   []int64
	given    []bool
	integers bool // values may be other than 0, 1 and −1
}

func (c *cutReader) valueOf(field string) (value int64, ok bool) {
	k, ok := text.Int([]byte(strings.Replace(field, "\u2212", "-", 1)))
	return k, ok && (c.integers || -1 <= k && k <= 1)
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
		if _, ok := c.valueOf(r.Fields[len(r.Fields)-1]); !ok || len(r.Fields) != 2 {
			return false
		}
		_, isValue := c.valueOf(r.Fields[0])
		named = named || !isValue
	}
	return named
}

func (c *cutReader) set(line int, name string, value int64) error {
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
	c.values[i], c.given[i] = value, true
	return nil
}

func (c *cutReader) fromTable(rows []format.SampleRow, p *Problem) ([]int64, error) {
	for _, r := range rows {
		value, ok := c.valueOf(r.Fields[len(r.Fields)-1])
		if !ok || len(r.Fields) != 2 {
			return nil, c.s.At(r.Line, fmt.Errorf("expected a name and %s, found %s", map[bool]string{false: "0, 1 or -1", true: "an integer"}[c.integers], text.Quote(strings.Join(r.Fields, " "))))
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
	return c.values, nil
}

// errNamesOnly refuses a list that would set every integer in it to 1.
var errNamesOnly = errors.New("a model with integers or choices needs a value for each variable, and not a list of names")

func (c *cutReader) fromList(rows []format.SampleRow) ([]int64, error) {
	var values []int64
	isVector := true
	for _, r := range rows {
		for _, field := range r.Fields {
			value, ok := c.valueOf(field)
			values, isVector = append(values, value), isVector && ok
		}
	}
	if isVector && len(values) == len(c.values) {
		return values, nil
	}
	if isVector && len(values) > 2 {
		return nil, fmt.Errorf("the file has %d values for %d variables", len(values), len(c.values))
	}
	if c.integers {
		return nil, errNamesOnly
	}
	for _, r := range rows {
		for _, name := range r.Fields {
			if err := c.set(r.Line, name, 1); err != nil {
				return nil, err
			}
		}
	}
	return c.values, nil
}

func (c *cutReader) fromJSON() ([]int64, error) {
	size := int64(1 << 20)
	for name := range c.variable {
		size += 12*int64(len(name)) + 64
	}
	var result struct {
		Side   *[]string
		Values map[string]int64
	}
	if err := json.NewDecoder(io.LimitReader(c.s, size)).Decode(&result); err != nil {
		return nil, fmt.Errorf("the JSON is not a result for this problem: %w", err)
	}
	for _, name := range slices.Sorted(maps.Keys(result.Values)) {
		if err := c.set(0, name, result.Values[name]); err != nil {
			return nil, err
		}
	}
	switch {
	case result.Values != nil && len(result.Values) < len(c.values):
		return nil, fmt.Errorf("the JSON gives %d of the %d variables", len(result.Values), len(c.values))
	case result.Values != nil:
		return c.values, nil
	case c.integers:
		return nil, errNamesOnly
	case result.Side == nil:
		return nil, errors.New(`the JSON object has no "side"`)
	}
	for _, name := range *result.Side {
		if err := c.set(0, name, 1); err != nil {
			return nil, err
		}
	}
	return c.values, nil
}
