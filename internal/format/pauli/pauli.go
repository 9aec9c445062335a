// Package pauli has Ising models that are written as sums of Pauli operators.
// The operator Z on a qubit is its spin, and the identity carries the offset.
package pauli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

const (
	unsigned  = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
	factor    = `[IXYZ](?:_?\d+|\(\d+\))`
	maxQubits = 20_000 // of a model that is written
)

var (
	// operator matches "IZZI", and "Z1 Z2" as OpenFermion and PennyLane write it.
	operator      = text.Pattern(`\[\]|\bI\(\)|[\[(]?\b` + factor + `(?:\s*[@*]?\s*` + factor + `)*[\])]?|\b[IXYZ]+\b`)
	factors       = text.Pattern(`([IXYZ])[_(]?(\d+)`)
	withImaginary = text.Pattern(`^\(?(.*[\d.])\s*([-+]` + unsigned + `)j\)?$`)
	dense         = text.Pattern(`^[IXYZ]+$`)
)

// IsString reports whether word has a letter for each qubit, as "IZZI" has.
func IsString(word []byte) bool { return dense().Match(word) }

// A Sum collects the terms of a model.
type Sum struct {
	entries format.Entries
	length  int // of the strings
	indexed bool
}

// NewSum returns an empty sum for the terms of s.
func NewSum(s *format.Source) *Sum {
	return &Sum{entries: format.Entries{Source: s, Weighted: true}}
}

// Add takes an operator and its coefficient, which may be written as a complex number.
func (m *Sum) Add(word, coefficient []byte) {
	s := m.entries.Source
	if parts := withImaginary().FindSubmatch(coefficient); parts != nil {
		if x, _ := strconv.ParseFloat(string(parts[2]), 64); x != 0 {
			s.Failf("the coefficient %s is not real", text.Quote(coefficient))
		}
		coefficient = parts[1]
	}
	x := s.Value(coefficient)
	qubits, err := m.qubits(word)
	switch {
	case err != nil:
		s.Failf("%w", err)
	case bytes.ContainsAny(word, "XY"):
		s.Failf("the term %s has an X or a Y, so the operator is not an Ising model", text.Quote(word))
	default:
		m.entries.AddProduct(format.KindIsing, qubits, x)
	}
}

// qubits returns those on which an operator has a Z.
func (m *Sum) qubits(word []byte) (qubits []int, err error) {
	if bytes.ContainsAny(word, "0123456789") {
		for _, f := range factors().FindAllSubmatch(word, -1) {
			q, err := strconv.Atoi(string(f[2]))
			if err != nil || q >= format.MaxVertices-1 {
				return nil, fmt.Errorf("qubit %.40s is beyond the limit of %d", f[2], format.MaxVertices-1)
			}
			m.entries.N, m.indexed = max(m.entries.N, q+1), true
			if f[1][0] == 'Z' {
				qubits = append(qubits, q)
			}
		}
	} else if string(word) != "[]" && string(word) != "I" && string(word) != "I()" {
		m.length = cmp.Or(m.length, len(word))
		if len(word) != m.length || len(bytes.Trim(word, "IXYZ")) > 0 {
			return nil, fmt.Errorf("expected a Pauli string of %d letters, as the first is, found %s", m.length, text.Quote(word))
		}
		for i, letter := range word {
			if letter == 'Z' {
				qubits = append(qubits, len(word)-1-i)
			}
		}
	}
	return qubits, nil
}

// Record returns the model, whose spins are named by their qubits.
func (m *Sum) Record() (*format.Record, error) {
	e, s := &m.entries, m.entries.Source
	if m.length > 0 && m.indexed {
		return nil, errors.New("some terms number their qubits and others do not")
	}
	if !m.indexed {
		e.N = max(m.length, 1)
		s.Note("qubit 0 is the last letter")
	}
	e.NameFromZero()
	e.MergeTerms()
	return e.Model(format.Record{Kind: format.KindIsing, Offset: s.NoteOffset(s.Total(e.Constants))}, 1)
}

// splitTerm returns the operator of a line and its coefficient, which may stand on either side.
func splitTerm(line []byte) (word, coefficient []byte, ok bool) {
	line, _, _ = bytes.Cut(line, []byte("#"))
	at := operator().FindIndex(line)
	if at == nil {
		return nil, nil, false
	}
	const filler = " \t\n,;:*'\""
	before := bytes.Trim(line[:at[0]], filler+"+")
	after := bytes.Trim(bytes.TrimRight(line[at[1]:], filler+"+"), filler)
	if sign := bytes.TrimSpace(bytes.TrimPrefix(before, []byte("-"))); len(sign) < len(before) {
		before = append([]byte("-"), sign...)
		if len(sign) == 0 {
			before = []byte("-1")
		}
	}
	coefficient = slices.Concat(before, after)
	if len(coefficient) == 0 {
		coefficient = []byte("1")
	} else if len(coefficient) > 2 && format.Nesting(rune(coefficient[0])) > 0 && format.Nesting(rune(coefficient[len(coefficient)-1])) < 0 {
		coefficient = coefficient[1 : len(coefficient)-1]
	}
	isNumber := text.IsNumber(string(coefficient)) || withImaginary().Match(coefficient)
	return line[at[0]:at[1]], coefficient, isNumber && (len(before) == 0 || len(after) == 0)
}

// IsTerm reports whether a line is a coefficient and an operator that numbers its qubits.
func IsTerm(line []byte) bool {
	word, _, ok := splitTerm(line)
	return ok && factors().Match(word) && !bytes.ContainsAny(line, `'"`)
}

// terms returns those of a line: none for a comment or a lone bracket, and several for a sum.
func terms(line []byte) (all [][]byte) {
	if len(bytes.Trim(line, "() \t\n")) == 0 || text.IsComment(line) {
		return nil
	} else if _, _, ok := splitTerm(line); ok {
		return [][]byte{line}
	}
	line, _, _ = bytes.Cut(line, []byte("#"))
	start, depth := 0, 0
	for i, b := range line {
		depth += format.Nesting(rune(b))
		if depth == 0 && (b == '+' || b == '-') && i > 0 && line[i-1] == ' ' && bytes.ContainsAny(line[start:i], "IXYZ") {
			all, start = append(all, line[start:i]), i
		}
	}
	return append(all, line[start:])
}

// Detect reports whether the lines of head are terms, but for a header. It fails
// if all are like "Z1 Z2 3", which may as well be an edge.
func Detect(head []byte) (bool, error) {
	count, others, plain, spins, onlySpins := 0, 0, true, false, true
	for line := range bytes.Lines(head) {
		all := terms(line)
		if len(all) == 0 {
			continue
		}
		word, _, ok := splitTerm(all[0])
		if !ok {
			others++
			if others > 1 || count > 0 {
				return false, nil
			}
			continue
		}
		plain = plain && len(all) == 1 && bytes.HasPrefix(bytes.TrimSpace(line), word) && len(bytes.Fields(word)) == 2
		onlySpins = onlySpins && !bytes.ContainsAny(word, "IXY")
		spins, count = spins || bytes.ContainsRune(line, 'Z'), count+1
		if count == 200 {
			break
		}
	}
	if spins && plain && onlySpins && others == 0 {
		return false, errors.New("the lines may be products of Pauli operators or edges; give --format pauli or edgelist")
	}
	return spins && !plain, nil
}

// Read reads a term or a sum on each line.
func Read(s *format.Source) (*format.Record, error) {
	s.LearnDecimals()
	m, lines := NewSum(s), 0
	for s.Next() {
		for _, term := range terms(s.Line()) {
			word, coefficient, ok := splitTerm(term)
			lines++
			if ok {
				m.Add(word, coefficient)
			} else if lines == 1 && word == nil && !bytes.ContainsAny(s.Line(), "0123456789") {
				s.Note("1 title line skipped")
			} else {
				return nil, s.Expected("a Pauli string and its coefficient")
			}
		}
	}
	if m.entries.Listed == 0 {
		return nil, errors.New("the file has no terms")
	}
	return m.Record()
}

// Write writes a string and its coefficient on each line, with qubit 0 last.
func Write(w *format.Sink, m *format.Record) error {
	if m.N == 0 || m.N > maxQubits {
		return w.CannotHold(fmt.Sprintf("%d spins; the range is 1 to %d", m.N, maxQubits))
	}
	word := bytes.Repeat([]byte("I"), m.N)
	w.Printf("%s %s\n", word, format.FormatNumber(m.Offset))
	for t := range m.InOrder() {
		word[m.N-1-t.U], word[m.N-1-t.V] = 'Z', 'Z'
		w.Printf("%s %s\n", word, format.FormatNumber(t.Weight))
		word[m.N-1-t.U], word[m.N-1-t.V] = 'I', 'I'
	}
	return nil
}
