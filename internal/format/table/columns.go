package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// columns says where in a row of an edge list each thing is.
type columns struct {
	header         []string // nil if there is none
	headerRow      bool     // the header is the first row, and not a comment
	source, target int
	weight         int // −1 for none
	width          int // the most fields that a row may have
	dictionary     bool
}

// HasHeader reports whether the first row names columns.
func HasHeader(t *format.Sample) bool {
	first := t.Rows[0].Fields
	switch {
	case first[0] == "":
		return true
	case len(t.Rows) > 1 && slices.Equal(first, []string{"0", "1", "2"}[:min(3, len(first))]):
		// pandas numbers the columns so, and writes each column in one way.
		return !slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool { return text.IsNumber(r.Fields[0]) }) ||
			t.Delimiter != text.Space && len(first) > 1 && !slices.ContainsFunc(t.Rows[1:], func(r format.SampleRow) bool { return !strings.HasSuffix(r.Fields[0], ".0") })
	case slices.ContainsFunc(first, text.IsNumber) || strings.HasPrefix(first[len(first)-1], "{"):
		return false
	case format.NamesEnds(first):
		return len(first) > 2 || len(first[0]) > 2 || !t.Recurs(0) && len(t.Rows) > 1
	}
	for column := range min(len(first), format.MaxColumns) {
		if numericColumn(t.Rows[1:], column) {
			return !t.Recurs(0)
		}
	}
	return false
}

// numericColumn reports whether most of the cells that a column fills are numbers.
func numericColumn(rows []format.SampleRow, column int) bool {
	balance := 0
	for _, r := range rows {
		switch {
		case column >= len(r.Fields) || r.Fields[column] == "":
		case text.IsNumber(r.Fields[column]):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// findColumns works out the columns of an edge list from its first rows.
func findColumns(s *format.Source, t *format.Sample) (c columns, err error) {
	rows := t.Rows
	c.headerRow = s.Options.Header == format.HeaderYes || s.Options.Header == "" && HasHeader(t)
	if c.headerRow {
		c.header, rows = rows[0].Fields, rows[1:]
		if len(rows) > 0 && len(rows[0].Fields) == len(c.header)+1 && isRowNumbers(rows) {
			c.header = append([]string{""}, c.header...) // the column of row numbers has no name
		}
	} else if len(t.Comments) > 0 && s.Options.Header == "" {
		last := format.SplitLine([]byte(strings.TrimLeft(t.Comments[len(t.Comments)-1], "#%/ \t")), t.Delimiter)
		if len(last) == len(rows[0].Fields) && format.NamesEnds(last) {
			c.header = last
		}
	}
	c.width = len(c.header)
	if c.header == nil {
		c.width = len(rows[0].Fields)
	}
	if c.width > format.MaxColumns {
		return c, fmt.Errorf("the table has %d columns, more than the limit of %d for a list of edges", c.width, format.MaxColumns)
	}
	c.source, c.target, err = findEnds(s, c)
	if err != nil {
		return c, err
	}
	if len(rows) > 0 && len(rows[0].Fields) > 3 && c.header == nil && s.Options.Source == "" && strings.HasPrefix(rows[0].Fields[c.width-1], "{") {
		return c, fmt.Errorf("%d fields stand before the attributes, so the ends cannot be told apart; quote labels that hold spaces, or write the list with delimiter=\"\\t\"", c.width-1)
	}
	if len(rows) > 0 && len(rows[0].Fields) == 3 && strings.HasPrefix(rows[0].Fields[2], "{") {
		c.weight, c.width, c.dictionary = 2, 3, true
		return c, nil
	}
	c.weight, err = findWeight(s, c, rows)
	return c, err
}

// isRowNumbers reports whether rows open with their numbers, from 1 as in R or from 0 as in pandas.
func isRowNumbers(rows []format.SampleRow) bool {
	first := 1
	if rows[0].Fields[0] == "0" {
		first = 0
	}
	for i, r := range rows {
		if r.Fields[0] != strconv.Itoa(i+first) || len(r.Fields) != len(rows[0].Fields) {
			return false
		}
	}
	return len(rows) > 1
}

// find returns the column that the user has given by name or by number.
func (c columns) find(flag, name string) (int, error) {
	if i := slices.IndexFunc(c.header, func(h string) bool { return strings.EqualFold(h, name) }); i >= 0 {
		return i, nil
	}
	if k, err := strconv.Atoi(name); err == nil && 1 <= k && k <= c.width {
		return k - 1, nil
	}
	return 0, fmt.Errorf("%s %s is neither the name of a column nor a number from 1 to %d", flag, text.Quote(name), c.width)
}

func (c columns) mayBeEnd(i int) bool {
	key := format.ColumnKey(c.header[i])
	return c.header[i] != "" && !slices.Contains(format.WeightNames, key) && (c.width == 2 || !slices.Contains(format.OtherNames, key))
}

func findEnds(s *format.Source, c columns) (source, target int, err error) {
	if s.Options.Source != "" {
		source, err = c.find("--source", s.Options.Source)
		if err != nil {
			return 0, 0, err
		}
		target, err = c.find("--target", s.Options.Target)
		if err == nil && source == target {
			err = fmt.Errorf("--source and --target are the same column")
		}
		return source, target, err
	}
	sources, targets := format.ColumnsNamed(c.header, format.SourceNames), format.ColumnsNamed(c.header, format.TargetNames)
	if len(sources) > 0 && len(targets) > 0 && (len(sources) > 1 || len(targets) > 1) {
		// Plain words outrank those that may mean something else, as "start" and "end" may.
		sources, targets = format.ColumnsNamed(c.header, format.SourceNames[:2]), format.ColumnsNamed(c.header, format.TargetNames[:2])
	}
	if len(sources) == 1 && len(targets) == 1 {
		return sources[0], targets[0], nil
	}
	var free []int
	for i := range c.width {
		if c.header == nil || c.mayBeEnd(i) {
			free = append(free, i)
		}
	}
	if len(free) < 2 && c.header == nil {
		return 0, 0, fmt.Errorf("expected two vertices and perhaps a weight on each line")
	}
	if len(free) < 2 || c.header != nil && len(free) > 2 && (len(free) > 3 || len(format.ColumnsNamed(c.header, format.WeightNames)) > 0) {
		return 0, 0, fmt.Errorf("cannot tell which of the columns %s are the ends of an edge; give --source and --target", text.Quote(strings.Join(c.header, ", ")))
	}
	return free[0], free[1], nil
}

func findWeight(s *format.Source, c columns, rows []format.SampleRow) (int, error) {
	switch name := s.Options.Weight; {
	case name == format.NoWeight:
		return -1, nil
	case name != "":
		weight, err := c.find("--weight", name)
		if err == nil && (weight == c.source || weight == c.target) {
			err = fmt.Errorf("--weight %s is the column of a vertex", text.Quote(name))
		}
		return weight, err
	}
	var known, unknown []int
	for i := range c.width {
		switch {
		case i == c.source || i == c.target:
		case c.header == nil:
			if c.width == 3 || numericColumn(rows, i) {
				unknown = append(unknown, i)
			}
		case slices.Contains(format.WeightNames, format.ColumnKey(c.header[i])):
			known = append(known, i)
		case c.header[i] == "" || slices.Contains(format.OtherNames, format.ColumnKey(c.header[i])):
		case numericColumn(rows, i):
			unknown = append(unknown, i)
		}
	}
	plain := slices.DeleteFunc(slices.Clone(known), func(i int) bool { return format.ColumnKey(c.header[i]) != "weight" })
	switch {
	case len(known) == 1 || len(plain) == 1:
		weight := append(plain, known...)[0]
		for _, i := range slices.Concat(known, unknown) {
			if i != weight && numericColumn(rows, i) {
				s.PassOver("column", c.header[i], []byte("1"))
			}
		}
		return weight, nil
	case len(known)+len(unknown) == 0:
		if c.width > 2 && c.header == nil {
			return 0, fmt.Errorf("a line has %d fields and no weight, so some would be dropped; quote labels that hold spaces, or give --weight none to read just the first two", c.width)
		} else if c.width > 2 {
			s.Warn("no column holds weights, so each edge weighs 1; --weight names a column")
		}
		return -1, nil
	case len(known) == 0 && len(unknown) == 1 && c.width == 3:
		if c.header != nil {
			s.Warn("the column %s is taken for the weight; --weight none ignores it", text.Quote(c.header[unknown[0]]))
		}
		return unknown[0], nil
	}
	return 0, fmt.Errorf("cannot tell which of the %d columns is the weight; give --weight with its name or number, or --weight none", c.width)
}

func (c columns) describe() string {
	used := []string{text.Quote(c.header[c.source]), text.Quote(c.header[c.target])}
	if 0 <= c.weight && c.weight < len(c.header) {
		used = append(used, text.Quote(c.header[c.weight]))
	}
	return strings.Join(used, ", ")
}
