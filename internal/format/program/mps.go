package program

import (
	"bytes"
	"math/big"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// MPSOpening matches the heading of the rows, and the first of them.
var MPSOpening = text.Pattern(`(?im)^[ \t]*ROWS[ \t]*\n(\s*\*.*\n)*\s*[NELG][ \t]`)

// senseComment is how PuLP states the sense.
var senseComment = text.Pattern(`(?i)^\*SENSE:(min|max)`)

// glpkOpening matches the comments that GLPK writes.
var glpkOpening = text.Pattern(`\A\* Problem:.*\n\* Class: .*\n\* Rows: `)

// fixedFields has the columns at which the six fields of the fixed format start and end.
var fixedFields = [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// An mpsRow is the objective if its sum has no row.
type mpsRow struct {
	sum
	kind    byte // N, E, L or G
	limited bool // RHS has given its bound
	width   *big.Rat
}

type mpsReader struct {
	*Program
	section       string
	objectiveName string
	objective     *mpsRow
	rows          []*mpsRow
	rowByName     map[string]*mpsRow
	sets          map[string]string // by section, the name of its one vector
	integer       bool              // the column is between markers
	bounded       map[int]bool      // the variables that BOUNDS mentions
	quadratic     *mpsRow           // the row of the current section of products
	offDiagonal   map[[2]int]*big.Rat
}

// ReadMPS reads MPS, fixed or free, with the quadratic sections of CPLEX and MOSEK.
func ReadMPS(s *format.Source) (*format.Record, error) {
	s.Numbers.Mark = '.'
	r := &mpsReader{Program: New(s), rowByName: map[string]*mpsRow{}, sets: map[string]string{}, bounded: map[int]bool{}}
	for r.section != "ENDATA" && s.Next() {
		line := bytes.TrimSpace(s.Line())
		if m := senseComment().FindSubmatch(line); m != nil {
			r.Sense = strings.ToLower(string(m[1]))
		}
		if fields := bytes.Fields(line); len(line) == 0 || line[0] == '*' {
			s.SeeComment(line, s.Number())
		} else if !r.heading(fields) && !r.entry(fields) && !r.fixedEntry() && !r.looseEntry(fields) {
			s.Fail(s.Expected(r.wanted()))
		}
	}
	if r.section != "ENDATA" {
		s.Failf("the file ends before ENDATA; it may be truncated")
	}
	for s.Next() {
		if line := bytes.TrimSpace(s.Line()); len(line) > 0 && line[0] != '*' {
			s.Fail(s.Expected("nothing after ENDATA"))
		}
	}
	for _, row := range r.rows {
		if row.kind != 'N' {
			row.applyRange()
			r.keep(&row.sum)
		}
	}
	if r.Sense == "" && s.Options.Sense == "" && glpkOpening().Match(s.Head) {
		s.Note("GLPK writes no sense")
	}
	for v, x := range r.Variables {
		if x.Integer && !r.bounded[v] {
			r.Variables[v].High = one
		}
	}
	return r.Record(nil)
}

// heading reports whether the line opens a section, and then enters it.
func (r *mpsReader) heading(fields [][]byte) bool {
	word, rest := strings.ToUpper(string(fields[0])), bytes.TrimSpace(bytes.TrimSpace(r.Line())[len(fields[0]):])
	if word == "OBJSEN" || word == "OBJSENS" {
		word = "OBJSENSE"
	}
	if len(fields) > 1 && r.rows != nil && (r.Line()[0] <= ' ' || !slices.Contains([]string{"OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "LAZYCONS"}, word)) {
		return false
	}
	switch word {
	case "NAME", "ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", "SOS", "INDICATORS", "GENCONS", "PWLOBJ", "CSECTION":
	case "OBJSENSE", "OBJNAME":
		r.section = word
		if len(rest) > 0 && !r.entry([][]byte{rest}) {
			r.Fail(r.Expected(r.wanted()))
		}
	case "QUADOBJ", "QMATRIX":
		r.quadratic = &mpsRow{}
	case "QSECTION", "QCMATRIX":
		r.quadratic = r.rowByName[string(rest)]
		if len(rest) == 0 && word == "QSECTION" {
			r.quadratic = &mpsRow{}
		} else if r.quadratic == nil {
			r.Failf("ROWS has no row %s", text.Quote(rest))
		}
	default:
		return false
	}
	if r.section == "QMATRIX" && !r.isSymmetric() {
		r.Failf("QMATRIX must list both triangles of a symmetric matrix; the section for one triangle is QUADOBJ")
	}
	r.section, r.offDiagonal = word, map[[2]int]*big.Rat{}
	return true
}

func (r *mpsReader) isSymmetric() bool {
	for pair, x := range r.offDiagonal {
		if x.Sign() != 0 && !equal(x, r.offDiagonal[[2]int{pair[1], pair[0]}]) {
			return false
		}
	}
	return true
}

// wanted says what a line of the current section must hold.
func (r *mpsReader) wanted() string {
	switch r.section {
	case "OBJSENSE":
		return "MAX or MIN"
	case "ROWS", "LAZYCONS", "USERCUTS":
		return "N, E, L or G and the name of a row"
	case "COLUMNS", "RHS", "RANGES":
		return "a name, and once or twice a row of ROWS with a number"
	case "BOUNDS":
		return "a type of bound, a name, a variable of COLUMNS and a number"
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return "two variables of COLUMNS and a number"
	case "SOS", "INDICATORS", "GENCONS", "PWLOBJ", "CSECTION":
		return "only linear and quadratic constraints, and none in " + r.section
	}
	return "a section such as ROWS"
}

// fixedEntry is entry for a line of the fixed format, in which names may have spaces.
func (r *mpsReader) fixedEntry() bool {
	var fields [][]byte
	line, from := r.Line(), 0
	part := func(from, to int) []byte { return bytes.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	for _, place := range fixedFields {
		if len(part(from, place[0])) > 0 {
			return false
		}
		from = place[1]
		if len(part(place[0], from)) > 0 {
			fields = append(fields, part(place[0], from))
		}
	}
	return len(fields) > 0 && len(part(from, len(line))) == 0 && r.entry(fields)
}

// looseEntry is entry for a line that ends in a comment after $, or that bounds a variable which only products have.
func (r *mpsReader) looseEntry(fields [][]byte) bool {
	if comment := slices.IndexFunc(fields[1:], func(f []byte) bool { return f[0] == '$' }); comment >= 0 {
		return r.entry(fields[:comment+1])
	}
	if r.section != "BOUNDS" || len(fields) < 3 || r.Has(fields[2]) || r.Has(fields[1]) || isNumeral(fields[2]) {
		return false
	}
	r.variable(fields[2])
	return r.entry(fields)
}

// entry reports whether the fields make a line of the current section, and if so takes them.
func (r *mpsReader) entry(fields [][]byte) bool {
	switch r.section {
	case "OBJSENSE":
		word := strings.ToLower(string(fields[0]))
		r.Sense = word[:min(3, len(word))]
		return len(fields) == 1 && (lpSections[word] == minimizeSection || lpSections[word] == maximizeSection)
	case "OBJNAME":
		r.objectiveName = string(bytes.Join(fields, []byte(" ")))
		return r.rows == nil
	case "ROWS", "LAZYCONS", "USERCUTS":
		return len(fields) == 2 && len(fields[0]) == 1 && r.declare(bytes.ToUpper(fields[0])[0], string(fields[1]))
	case "COLUMNS":
		return r.column(fields)
	case "RHS", "RANGES":
		return r.vector(fields)
	case "BOUNDS":
		return r.bounds(strings.ToUpper(string(fields[0])), fields[1:])
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return len(fields) == 3 && isNumeral(fields[2]) && r.product(fields[0], fields[1], fields[2])
	}
	return false
}

func (r *mpsReader) declare(kind byte, name string) bool {
	if strings.IndexByte("NELG", kind) < 0 {
		return false
	}
	row := &mpsRow{kind: kind}
	if kind == 'N' && r.objective == nil && (r.objectiveName == "" || r.objectiveName == name) {
		r.objective = row
	} else {
		row.row = (&Row{Name: name})
		if kind == 'N' {
			r.Warn("rows of type N other than the objective constrain nothing, and were dropped")
		} else {
			r.limit(row.row, row.relation(), []byte("0"))
		}
	}
	r.count()
	if r.rowByName[name] != nil {
		r.Failf("two rows have the name %s", text.Quote(name))
	}
	r.rowByName[name], r.rows = row, append(r.rows, row)
	return true
}

func (row *mpsRow) relation() problem.Relation {
	return problem.Relation(strings.IndexByte("LEG", row.kind) - 1)
}

// arePairs reports whether the fields are once or twice a row and a number.
func (r *mpsReader) arePairs(fields [][]byte) bool {
	for pair := range slices.Chunk(fields, 2) {
		if len(pair) < 2 || r.rowByName[string(pair[0])] == nil || !isNumeral(pair[1]) && !infinity().Match(pair[1]) {
			return false
		}
	}
	return len(fields) == 2 || len(fields) == 4
}

func (r *mpsReader) column(fields [][]byte) bool {
	if r.objectiveName != "" && r.objective == nil {
		r.Failf("ROWS has no row %s of type N, which OBJNAME names", text.Quote(r.objectiveName))
	}
	if len(fields) == 3 && string(bytes.Trim(fields[1], `'"`)) == "MARKER" && !isNumeral(fields[2]) {
		marker := string(bytes.Trim(fields[2], `'"`))
		r.integer = marker == "INTORG"
		return r.integer || marker == "INTEND"
	}
	if !r.arePairs(fields[1:]) {
		return false
	}
	v := r.variable(fields[0])
	r.Variables[v].Integer = r.Variables[v].Integer || r.integer
	for pair := range slices.Chunk(fields[1:], 2) {
		r.add(&r.rowByName[string(pair[0])].sum, v, Absent, pair[1], 1)
	}
	return true
}

// inSet notes the name of a vector, of which a section may have only one.
func (r *mpsReader) inSet(name []byte) {
	if known, ok := r.sets[r.section]; !ok {
		r.sets[r.section] = string(name)
	} else if known != string(name) {
		r.Failf("%s has the two vectors %s and %s; keep one", r.section, text.Quote(known), text.Quote(name))
	}
}

// vector takes a line of RHS or RANGES, which may lack the name of its vector.
func (r *mpsReader) vector(fields [][]byte) bool {
	named := len(fields) % 2
	if !r.arePairs(fields[named:]) {
		return false
	}
	if named == 1 {
		r.inSet(fields[0])
	}
	for pair := range slices.Chunk(fields[named:], 2) {
		row := r.rowByName[string(pair[0])]
		switch {
		case r.section == "RHS" && row.limited, r.section == "RANGES" && row.width != nil:
			r.Failf("%s gives row %s twice", r.section, text.Quote(pair[0]))
		case r.section == "RANGES":
			row.width = r.Exact(pair[1])
		case row == r.objective && glpkOpening().Match(r.Head):
			r.addToObjective(Absent, Absent, pair[1], 1)
			r.Warn("GLPK wrote the file, so the right-hand side of the objective is its constant; other programs would negate it")
		case row == r.objective:
			r.addToObjective(Absent, Absent, pair[1], -1)
		case row.kind != 'N':
			r.limit(row.row, row.relation(), pair[1])
		}
		row.limited = row.limited || r.section == "RHS"
	}
	return true
}

// applyRange gives the row its second bound: on its open side, or for an equality on that of the sign.
func (row *mpsRow) applyRange() {
	switch w, r := row.width, row.row; {
	case w == nil:
	case row.kind == 'L' || row.kind == 'E' && w.Sign() < 0:
		r.Low = less(r.High, new(big.Rat).Abs(w))
	default:
		r.High = less(r.Low, less(zero, new(big.Rat).Abs(w)))
	}
}

// bounds takes a line of BOUNDS. It may lack the name of its vector, and a number that its kind does not use.
func (r *mpsReader) bounds(kind string, fields [][]byte) bool {
	var number []byte
	last, needed := len(fields)-1, slices.Contains([]string{"UP", "LO", "FX", "UI", "LI"}, kind)
	if last > 0 && (isNumeral(fields[last]) || infinity().Match(fields[last])) && (needed || last == 2 || !r.Has(fields[last])) {
		number, last = fields[last], last-1
	}
	if last < 0 || last > 1 || !r.Has(fields[last]) || needed && number == nil {
		return false
	}
	if last == 1 {
		r.inSet(fields[0])
	}
	v := r.variable(fields[last])
	x := &r.Variables[v]
	switch kind {
	case "UP", "UI":
		r.bound(v, problem.AtMost, number)
		if x.High != nil && x.High.Sign() < 0 && !r.bounded[v] {
			x.Low = nil // as most readers have it
		}
	case "LO", "LI":
		r.bound(v, problem.AtLeast, number)
	case "FX":
		r.bound(v, problem.Equal, number)
	case "MI":
		x.Low = nil
	case "PL":
		x.High = nil
	case "FR":
		x.Low, x.High = nil, nil
	case "BV":
		x.Binary = true
	case "SC", "SI":
		r.Failf("variable %s is semi-continuous; only integers can be solved for", text.Quote(fields[last]))
	default:
		return false
	}
	x.Integer, r.bounded[v] = x.Integer || kind == "UI" || kind == "LI", true
	return true
}

// product takes an entry of a symmetric matrix Q. QCMATRIX lists all of Q for xᵀQx, QMATRIX
// all of it for ½xᵀQx, and QUADOBJ and QSECTION one triangle of it for ½xᵀQx.
func (r *mpsReader) product(first, second, number []byte) bool {
	if !r.Has(first) || !r.Has(second) {
		return false
	}
	u, v, factor := r.variable(first), r.variable(second), 1.0
	switch {
	case r.section == "QCMATRIX":
	case r.section == "QMATRIX" || u == v:
		factor, r.offDiagonal[[2]int{u, v}] = 0.5, r.Exact(number)
	case r.offDiagonal[[2]int{v, u}] == nil:
		r.offDiagonal[[2]int{u, v}] = r.Exact(number)
	case equal(r.offDiagonal[[2]int{v, u}], r.Exact(number)):
		r.Warn("%s lists both triangles of its matrix, which were read as in QMATRIX", r.section)
		return true
	default:
		r.Failf("%s gives %s and %s two different values", r.section, text.Quote(first), text.Quote(second))
	}
	r.add(&r.quadratic.sum, u, v, number, factor)
	return true
}
