package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/report"
)

// outputBuffer is the size of a write, which is what a pipe holds.
const outputBuffer = 64 << 10

// A solutionList is written one solution at a time, since its text takes several times its memory.
type solutionList struct {
	problem   *graphio.Problem
	solutions []bnb.Solution
}

func (l solutionList) bytes() int {
	const header = 56 // the size of a bnb.Solution
	if len(l.solutions) == 0 {
		return 0
	}
	return len(l.solutions) * (header + l.problem.NumVariables() + 8*len(l.solutions[0].Values))
}

// names returns the name of a variable in a form, and works each out only once.
func (l solutionList) names(form func(string) string) func(int) string {
	known := make([]string, l.problem.NumVariables())
	return func(i int) string {
		if known[i] == "" {
			known[i] = form(l.problem.Name(i))
		}
		return known[i]
	}
}

// writeJSON writes the JSON of a cutResult, with the solutions in its empty list.
func (l solutionList) writeJSON(w io.Writer, result []byte) error {
	if len(l.solutions) == 0 {
		_, err := w.Write(result)
		return err
	}
	const opening = `"solutions":[` // which no string can hold, as its quotes would be escaped
	head, tail, _ := bytes.Cut(result, []byte(opening))
	out, name := bufio.NewWriterSize(w, outputBuffer), l.names(jsonName)
	text := fmt.Append(bytes.Clone(head), opening)
	for i, s := range l.solutions {
		value, err := json.Marshal(nullable(unsignedZero(s.Value)))
		if err != nil {
			return err
		}
		if i > 0 {
			text = append(text[:0], ',')
		}
		text = fmt.Appendf(text, `{"value":%s,"side":[`, value)
		text = append(appendNames(text, s.Assignment, ',', name), ']')
		if s.Values != nil {
			text = appendValuesJSON(append(text, `,"values":`...), s.Values, name)
		}
		text = append(text, '}')
		if _, err := out.Write(text); err != nil {
			return err
		}
	}
	_, _ = out.Write(tail) // Flush has the error
	return out.Flush()
}

// writeText writes a line for each solution.
func (l solutionList) writeText(w io.Writer) error {
	if len(l.solutions) == 0 {
		return nil
	}
	var text []byte
	name := l.names(textName)
	for _, s := range l.solutions {
		text = appendSolutionText(text[:0], report.Number(s.Value), s, name)
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// appendSolutionText appends a line for people, with the values or else the variables that are true.
func appendSolutionText(text []byte, label string, s bnb.Solution, name func(int) string) []byte {
	text = fmt.Appendf(text, "%-7s ", label)
	if s.Values != nil {
		return append(appendValues(text, s.Values, '=', ' ', name), '\n')
	}
	if named := appendNames(text, s.Assignment, ' ', name); len(named) > len(text) {
		return append(named, '\n')
	}
	return append(text, "(none)\n"...)
}

// valuesJSON returns an object in the order of the variables, or nil if there are no values.
func valuesJSON(p *graphio.Problem, values []int64) json.RawMessage {
	if values == nil {
		return nil
	}
	return appendValuesJSON(nil, values, func(i int) string { return jsonName(p.Name(i)) })
}

func appendValuesJSON(text []byte, values []int64, name func(int) string) []byte {
	return append(appendValues(append(text, '{'), values, ':', ',', name), '}')
}

func appendValues(text []byte, values []int64, equals, separator byte, name func(int) string) []byte {
	for i, value := range values {
		if i > 0 {
			text = append(text, separator)
		}
		text = strconv.AppendInt(append(append(text, name(i)...), equals), value, 10)
	}
	return text
}

// appendNames appends the names of the variables that are true.
func appendNames(text []byte, assignment []bool, separator byte, name func(int) string) []byte {
	start := len(text)
	for i, set := range assignment {
		if !set {
			continue
		}
		if len(text) > start {
			text = append(text, separator)
		}
		text = append(text, name(i)...)
	}
	return text
}

// textName quotes a name that could be misread.
func textName(name string) string {
	if name == "" || strings.ContainsFunc(name, func(c rune) bool { return strings.ContainsRune(` "(`, c) || !unicode.IsPrint(c) }) {
		return strconv.Quote(name)
	}
	return name
}

func jsonName(name string) string {
	var text strings.Builder
	_ = encodeJSON(&text, name) // a string always has a form
	return strings.TrimSuffix(text.String(), "\n")
}
