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
	const header = 32 // the size of a bnb.Solution
	if len(l.solutions) == 0 {
		return 0
	}
	return len(l.solutions) * (header + l.problem.NumVariables())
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
		text = append(appendNames(text, s.Assignment, ',', name), "]}"...)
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
		text = appendSideText(text[:0], report.Number(s.Value), s.Assignment, name)
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// appendSideText appends a line for people, with the variables that are true.
func appendSideText(text []byte, label string, assignment []bool, name func(int) string) []byte {
	text = fmt.Appendf(text, "%-7s ", label)
	if named := appendNames(text, assignment, ' ', name); len(named) > len(text) {
		return append(named, '\n')
	}
	return append(text, "(none)\n"...)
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
