package program

import (
	"bytes"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

var (
	lpOpening = text.Pattern(`(?i)^(?:\s*\\.*\n)*\s*(?:min|max)(?:imi[sz]e|imum)?[\s:\\]`)
	lpSign    = text.Pattern(`(?im)\A\s*(\\|m..imi[sz]e\s*$)|^\s*(subject\s+to|such\s+that|s\.t\.|st|bounds|binary|binaries|bin|generals?)\s*$`)
)

// IsLP reports whether the head of a file is that of an LP file, and not of a list with a vertex named Max.
func IsLP(head []byte) bool { return lpOpening().Match(head) && lpSign().Match(head) }

// A section is a part of an LP file.
type section int

const (
	noSection section = iota
	minimizeSection
	maximizeSection
	rowSection
	boundSection
	binarySection
	integerSection
	semiSection
	foreignSection
	endSection
)

var lpSections = func() map[string]section {
	sections := map[string]section{}
	for s, words := range [...]string{
		minimizeSection: "minimize,minimise,minimum,min",
		maximizeSection: "maximize,maximise,maximum,max",
		rowSection:      "subject to,such that,st,s.t.,st.,lazy constraints,user cuts",
		boundSection:    "bounds,bound",
		binarySection:   "binaries,binary,bin",
		integerSection:  "generals,general,gen,integers,integer",
		semiSection:     "semis,semi",
		foreignSection:  "sos,pwlobj,pwl,genconstrs,general constraints,general constraint,scenario",
		endSection:      "end",
	} {
		for word := range strings.SplitSeq(words, ",") {
			sections[word] = section(s)
		}
	}
	return sections
}()

var unit = []byte("1")

type lpReader struct{ *scanner }

// ReadLP reads the LP format of CPLEX, and what other programs have made of it.
func ReadLP(s *format.Source) (*format.Record, error) {
	r := lpReader{newScanner(s, "+-*^:[]", '\\')}
	r.objective()
	for current := noSection; current != endSection && r.Err() == nil; {
		if next, words := r.heading(); next != noSection {
			current = next
			r.enter(next, words)
		} else if r.peek(0).kind == endToken {
			r.Warn("the file has no End; it may be truncated")
			break
		} else {
			r.statement(current)
		}
	}
	if r.peek(0).kind != endToken {
		r.unexpected("nothing after End")
	}
	// GLPK keeps the constant in a comment, which a long objective may push beyond the head.
	if bytes.HasPrefix(s.Head, []byte(`\* Problem: `)) || bytes.Contains(s.Head, []byte(`\* constant term = `)) {
		r.Constants = append(r.Constants, r.CommentedOffset())
	}
	return r.Record(nil)
}

// heading returns the section that the next one or two tokens open, and their number.
// The word for a section may also name a row or, unless it opens its line, a variable.
func (r lpReader) heading() (section, int) {
	first := r.peek(0)
	if first.kind != nameToken || len(first.text) > len("genconstrs") {
		return noSection, 0
	}
	word, next := strings.ToLower(string(first.text)), r.peek(1)
	sameLine := next.line == first.line && next.kind != endToken
	if sameLine && next.kind == nameToken {
		if s := lpSections[word+" "+strings.ToLower(string(next.text))]; s != noSection {
			return s, 2
		}
	}
	s := lpSections[word]
	switch {
	case s == semiSection && next.kind == '-' && bytes.EqualFold(r.peek(2).text, []byte("continuous")):
		return s, 3
	case s == noSection, sameLine && (next.kind == ':' || next.kind == relationToken):
		return noSection, 0
	case first.column > 0 && (r.Has(first.text) || sameLine && next.kind != nameToken):
		return noSection, 0
	}
	return s, 1
}

func (r lpReader) atHeading() bool {
	s, _ := r.heading()
	return s != noSection
}

// enter takes a heading of so many words.
func (r lpReader) enter(s section, words int) {
	for range words {
		r.take()
	}
	switch {
	case s == minimizeSection || s == maximizeSection:
		r.Failf("the file has a second objective")
	case s == foreignSection && !r.atHeading():
		r.Failf("the section %s cannot be solved; only linear and quadratic constraints can", text.Quote(bytes.TrimSpace(r.last.text)))
	case s == rowSection && words == 2 && r.peek(0).line == r.last.line && r.peek(1).line != r.last.line:
		_ = r.accept(':') || r.accept(numberToken) // how lazy the constraints are
	}
}

func (r lpReader) statement(s section) {
	switch s {
	case rowSection:
		r.row()
	case boundSection:
		r.bounds()
	case binarySection, integerSection:
		v := r.variable(r.expect(nameToken, "the name of a variable"))
		r.Variables[v].Integer = true
		r.Variables[v].Binary = r.Variables[v].Binary || s == binarySection
	case semiSection:
		r.Failf("variable %s is semi-continuous; only integers can be solved for", text.Quote(r.take().text))
	default:
		r.unexpected("+, - or a section such as Subject To")
	}
}

func (r lpReader) objective() {
	switch lpSections[strings.ToLower(string(r.peek(0).text))] {
	case minimizeSection:
		r.Sense = format.Minimize
	case maximizeSection:
		r.Sense = format.Maximize
	default:
		r.unexpected("Minimize or Maximize")
	}
	r.take()
	r.accept(':')
	r.label()
	r.expression(&sum{})
}

func (r lpReader) atLabel() bool {
	return (r.peek(0).kind == nameToken || r.peek(0).kind == numberToken) && r.peek(1).kind == ':'
}

// label takes the name of a row, if it has one.
func (r lpReader) label() (name string) {
	if r.atLabel() && !r.atHeading() {
		name = string(r.take().text)
		r.take()
	}
	return name
}

func (r lpReader) atVariable() bool {
	return r.peek(0).kind == nameToken && !r.atLabel() && !r.atHeading()
}

// A term is sign·number·x_u·x_v.
type term struct {
	u, v   int
	number []byte
	sign   float64
}

// term takes one without its sign.
func (r lpReader) term(sign float64) term {
	t := term{Absent, Absent, unit, sign}
	if r.accept(numberToken) {
		t.number = r.last.text
		if !r.accept('*') && !r.atVariable() && !r.atKeywordVariable() {
			return t
		}
	}
	t.u = r.variable(r.expect(nameToken, "a number or a variable"))
	if r.accept('*') {
		t.v = r.variable(r.expect(nameToken, "a variable after *"))
	} else if r.accept('^') {
		t.v = t.u
		if string(r.expect(numberToken, "2 after ^")) != "2" {
			r.Failf("the only power that can be read is 2")
		}
	}
	if t.v != Absent && (r.accept('*') || r.accept('^')) {
		r.Failf("a product of more than two variables is not part of the LP format; write OPB")
	}
	return t
}

// atKeywordVariable reports whether a name comes next that a coefficient on its line shows to be a variable.
func (r lpReader) atKeywordVariable() bool {
	_, words := r.heading()
	return words == 1 && r.peek(0).line == r.last.line
}

// expression adds terms to s for as long as a sign joins them.
func (r lpReader) expression(s *sum) {
	for first := true; ; first = false {
		sign, signed := r.sign()
		switch {
		case (first || signed) && r.accept('['):
			r.bracket(s, sign)
		case signed || first && (r.peek(0).kind == numberToken || r.atVariable()):
			t := r.term(sign)
			r.add(s, t.u, t.v, t.number, t.sign)
		default:
			return
		}
	}
}

// bracket adds the terms between [ and ], which count half if /2 follows.
func (r lpReader) bracket(s *sum, outer float64) {
	var terms []term
	for !r.accept(']') && r.count() {
		sign, signed := r.sign()
		if !signed && terms != nil {
			r.unexpected("+, - or ]")
		}
		terms = append(terms, r.term(sign))
	}
	if r.accept('/') {
		outer /= 2
		if !equal(r.Exact(r.expect(numberToken, "2 after /")), two) {
			r.Failf("a bracket can be divided only by 2")
		}
	} else if s.row == nil && terms != nil {
		r.Warn("no /2 follows the bracket in the objective, so its terms count in full; some solvers would halve them")
	}
	r.counted -= len(terms)
	for _, t := range terms {
		r.add(s, t.u, t.v, t.number, outer*t.sign)
	}
}

// row takes "sum ≤ number", "number ≤ sum" or "number ≤ sum ≤ number", with any relation.
func (r lpReader) row() {
	s := &sum{row: &Row{Name: r.label()}}
	if !r.opensWithBound() {
		r.expression(s)
		relation := r.relation("+, -, <=, >= or =")
		r.limit(s.row, relation, r.number())
	} else {
		number := r.number()
		first := r.relation("<=, >= or =")
		r.limit(s.row, -first, number)
		r.expression(s)
		if r.peek(0).kind == relationToken {
			if r.relation("") != first || first == problem.Equal {
				r.Failf("a range needs <= twice or >= twice")
			}
			r.limit(s.row, first, r.number())
		}
	}
	switch next := r.peek(0); {
	case next.line != r.last.line || next.kind == endToken || r.atLabel() || r.atHeading():
	case next.kind == '-' && r.peek(1).kind == relationToken:
		r.Failf("an indicator constraint cannot be solved; only linear and quadratic constraints can")
	default:
		r.unexpected("the end of the constraint after the number on its right")
	}
	r.keep(s)
}

// opensWithBound reports whether a number and a relation come next, and more than a number follows them.
func (r lpReader) opensWithBound() bool {
	k := 0
	if r.peek(0).isSign() {
		k++
	}
	if t := r.peek(k); t.kind != numberToken && !infinity().Match(t.text) || r.peek(k+1).kind != relationToken {
		return false
	}
	k += 2
	if r.peek(k).isSign() {
		k++
	}
	return r.peek(k).kind != numberToken || r.peek(k+1).line == r.peek(k).line && r.peek(k+1).kind != endToken
}

// bounds takes "x free", or a variable with a bound before it, after it or both.
func (r lpReader) bounds() {
	if t := r.peek(0); t.kind != nameToken || infinity().Match(t.text) && !r.Has(t.text) {
		number := r.number()
		relation := r.relation("<=, >= or =")
		v := r.variable(r.expect(nameToken, "a variable"))
		r.bound(v, -relation, number)
		if r.peek(0).kind == relationToken {
			relation = r.relation("")
			r.bound(v, relation, r.number())
		}
		return
	}
	v := r.variable(r.take().text)
	if bytes.EqualFold(r.peek(0).text, []byte("free")) {
		r.take()
		r.Variables[v].Low, r.Variables[v].High = nil, nil
		return
	}
	relation := r.relation("<=, >=, = or free")
	r.bound(v, relation, r.number())
}
