package graphio

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/maxcut/maxcut/internal/text"
)

// noWeight is the value of ReadOptions.Weight that makes every weight 1.
const noWeight = "none"

// maxColumns is the most that a list of edges may have.
const maxColumns = 1000

// Column names, as columnKey leaves them. The two lists of ends correspond.
var (
	sourceNames = strings.Fields("source from src u i tail start origin row node1 vertex1 v1 n1 id1 nodea vertexa source1 var1 first")
	targetNames = strings.Fields("target to dst dest destination v j head end sink col column node2 vertex2 v2 n2 id2 nodeb vertexb tgt var2 second")
	weightNames = strings.Fields("weight weights edgeweight w wt wij value val cost coupling coefficient coeff bias strength")
	// otherNames are columns and attributes that hold numbers but never weights.
	otherNames = strings.Fields("id edgeid edge index idx unnamed0 no nr key label name type color colour time timestamp date year")
)

// columnKey reduces "From Node ID" to "from" and "Weight (kg)" to "weight".
func columnKey(name string) string {
	name, _, _ = strings.Cut(name, "(")
	name, _, _ = strings.Cut(name, "[")
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, suffix := range []string{"nodeid", "vertexid", "node", "vertex", "id", "name"} {
		for _, stem := range [2]string{strings.TrimSuffix(key, suffix), strings.TrimPrefix(key, suffix)} {
			if slices.Contains(sourceNames, stem) || slices.Contains(targetNames, stem) {
				return stem
			}
		}
	}
	return key
}

// columnsNamed returns the columns of header that have one of the names.
func columnsNamed(header, names []string) (found []int) {
	for i, name := range header {
		if len(name) < 100 && slices.Contains(names, columnKey(name)) {
			found = append(found, i)
		}
	}
	return found
}

// namesEnds reports whether fields are a header that names both ends of an edge.
func namesEnds(fields []string) bool {
	return len(fields) <= maxColumns && len(columnsNamed(fields, sourceNames)) > 0 && len(columnsNamed(fields, targetNames)) > 0 &&
		!slices.ContainsFunc(fields, text.IsNumber)
}

// columns says where in a row of an edge list each thing is.
type columns struct {
	header         []string // nil if there is none
	headerRow      bool     // the header is the first row, and not a comment
	source, target int
	weight         int // −1 for none
	width          int // the most fields that a row may have
	dictionary     bool
}

// hasHeader reports whether the first row names columns.
func (t *sample) hasHeader() bool {
	first := t.rows[0].fields
	switch {
	case first[0] == "":
		return true
	case len(t.rows) > 1 && slices.Equal(first, []string{"0", "1", "2"}[:min(3, len(first))]):
		return !slices.ContainsFunc(t.rows[1:], func(r sampleRow) bool { return text.IsNumber(r.fields[0]) })
	case slices.ContainsFunc(first, text.IsNumber) || strings.HasPrefix(first[len(first)-1], "{"):
		return false
	case namesEnds(first):
		return len(first) > 2 || len(first[0]) > 2 || !t.recurs(0) && len(t.rows) > 1
	}
	for column := range min(len(first), maxColumns) {
		if numericColumn(t.rows[1:], column) {
			return !t.recurs(0)
		}
	}
	return false
}

// numericColumn reports whether most of the cells that a column fills are numbers.
func numericColumn(rows []sampleRow, column int) bool {
	balance := 0
	for _, r := range rows {
		switch {
		case column >= len(r.fields) || r.fields[column] == "":
		case text.IsNumber(r.fields[column]):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// findColumns works out the columns of an edge list from its first rows.
func (s *source) findColumns(t *sample) (c columns, err error) {
	rows := t.rows
	if c.headerRow = s.options.Header == HeaderYes || s.options.Header == "" && t.hasHeader(); c.headerRow {
		c.header, rows = rows[0].fields, rows[1:]
		if len(rows) > 0 && len(rows[0].fields) == len(c.header)+1 && isRowNumbers(rows) {
			c.header = append([]string{""}, c.header...) // R leaves the column of row names unnamed
		}
	} else if len(t.comments) > 0 && s.options.Header == "" {
		last := splitLine([]byte(strings.TrimLeft(t.comments[len(t.comments)-1], "#%/ \t")), t.delimiter)
		if len(last) == len(rows[0].fields) && namesEnds(last) {
			c.header = last
		}
	}
	if c.width = len(c.header); c.header == nil {
		c.width = len(rows[0].fields)
	}
	if c.width > maxColumns {
		return c, fmt.Errorf("the table has %d columns, more than the limit of %d for a list of edges", c.width, maxColumns)
	}
	if c.source, c.target, err = s.findEnds(c); err != nil {
		return c, err
	}
	if len(rows) > 0 && len(rows[0].fields) == 3 && strings.HasPrefix(rows[0].fields[2], "{") {
		c.weight, c.width, c.dictionary = 2, 3, true
		return c, nil
	}
	c.weight, err = s.findWeight(c, rows)
	return c, err
}

func isRowNumbers(rows []sampleRow) bool {
	for i, r := range rows {
		if r.fields[0] != strconv.Itoa(i+1) || len(r.fields) != len(rows[0].fields) {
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
	key := columnKey(c.header[i])
	return c.header[i] != "" && !slices.Contains(weightNames, key) && (c.width == 2 || !slices.Contains(otherNames, key))
}

func (s *source) findEnds(c columns) (source, target int, err error) {
	if s.options.Source != "" {
		if source, err = c.find("--source", s.options.Source); err != nil {
			return 0, 0, err
		}
		if target, err = c.find("--target", s.options.Target); err == nil && source == target {
			err = fmt.Errorf("--source and --target are the same column")
		}
		return source, target, err
	}
	sources, targets := columnsNamed(c.header, sourceNames), columnsNamed(c.header, targetNames)
	if len(sources) > 0 && len(targets) > 0 && (len(sources) > 1 || len(targets) > 1) {
		// Plain words outrank those that may mean something else, as "start" and "end" may.
		sources, targets = columnsNamed(c.header, sourceNames[:2]), columnsNamed(c.header, targetNames[:2])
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
	if len(free) < 2 || c.header != nil && len(free) > 2 && (len(free) > 3 || len(columnsNamed(c.header, weightNames)) > 0) {
		return 0, 0, fmt.Errorf("cannot tell which of the columns %s are the ends of an edge; give --source and --target", text.Quote(strings.Join(c.header, ", ")))
	}
	return free[0], free[1], nil
}

func (s *source) findWeight(c columns, rows []sampleRow) (int, error) {
	switch name := s.options.Weight; {
	case name == noWeight:
		return -1, nil
	case name != "":
		weight, err := c.find("--weight", name)
		if err == nil && (weight == c.source || weight == c.target) {
			err = fmt.Errorf("--weight %s is the column of a vertex", text.Quote(name))
		}
		return weight, err
	}
	var known, unknown []int
	oneWeight := len(columnsNamed(c.header, weightNames[:1])) == 1
	for i := range c.width {
		switch {
		case i == c.source || i == c.target:
		case c.header == nil:
			if c.width == 3 || numericColumn(rows, i) {
				unknown = append(unknown, i)
			}
		case columnKey(c.header[i]) == "weight" && oneWeight:
			return i, nil
		case slices.Contains(weightNames, columnKey(c.header[i])):
			known = append(known, i)
		case c.header[i] == "" || slices.Contains(otherNames, columnKey(c.header[i])):
		case numericColumn(rows, i):
			unknown = append(unknown, i)
		}
	}
	switch {
	case len(known) == 1:
		return known[0], nil
	case len(known)+len(unknown) == 0:
		if c.width > 2 {
			s.warn("no column holds weights, so each edge weighs 1; --weight names a column")
		}
		return -1, nil
	case len(known) == 0 && len(unknown) == 1 && c.width == 3:
		if c.header != nil {
			s.warn("the column %s is taken for the weight; --weight none ignores it", text.Quote(c.header[unknown[0]]))
		}
		return unknown[0], nil
	}
	return 0, fmt.Errorf("cannot tell which of the %d columns is the weight; give --weight with its name or number, or --weight none", c.width)
}
