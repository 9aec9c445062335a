package format

import (
	"bytes"
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format/text"
)

// What a file's name and its comments say about it.

// ListAdvice names the flags that decide between a list of edges and one of terms.
const ListAdvice = "--format edgelist for a graph, qubo-list for bits or ising-list for spins"

var (
	mentionsQUBO   = text.Pattern(`(?i)qubo`)
	mentionsIsing  = text.Pattern(`(?i:(^|[^a-z])ising)|Ising`) // but not "advertising"
	mentionsMatrix = text.Pattern(`(?i)matrix|adjacency`)
	mentionsOffset = text.Pattern(`(?i)offset.*\d`)
	statesOffset   = text.Pattern(`(?i)^[#%/\s]*(?:vartype\s*[:=]\s*\w+[\s,;]*)?(?:(?:objective|energy|constant|qubo|ising)[ _]?)?(?:offset|constant(?: term)?)(?:\s*(:?=|:)\s*|\s+)(\S+?)[,;]?(?:\s+vartype\s*[:=]\s*\w+)?\s*$`)
)

// Extension returns that of a file's name in lower case, past those of compression and .txt.
func Extension(name string) string {
	name = strings.ToLower(name)
	for _, wrapper := range []string{".gz", ".gz", ".bz2", ".xz", ".txt"} {
		name = strings.TrimSuffix(name, wrapper)
	}
	return filepath.Ext(name)
}

func (s *Source) says(words *regexp.Regexp) bool {
	return words.MatchString(filepath.Base(s.Name)) || slices.ContainsFunc(s.Sample().Comments, words.MatchString)
}

// SaysQUBO reports whether the file's name or its opening comments speak of a QUBO.
func (s *Source) SaysQUBO() bool { return s.says(mentionsQUBO()) }

// SaysMatrix reports whether the file's name speaks of a matrix.
func (s *Source) SaysMatrix() bool { return mentionsMatrix().MatchString(filepath.Base(s.Name)) }

// NamedList returns QUBOList or IsingList if the file's name speaks of just one of the two, and otherwise "".
func (s *Source) NamedList() string {
	name := filepath.Base(s.Name)
	switch qubo, ising := mentionsQUBO().MatchString(name), mentionsIsing().MatchString(name); {
	case qubo == ising:
		return ""
	case qubo:
		return QUBOList
	}
	return IsingList
}

// mayBeModel reports whether the diagonal of the file is more likely linear terms than loops.
func (s *Source) mayBeModel() bool {
	return Extension(s.Name) == ".coo" || s.SaysQUBO() || s.says(mentionsIsing()) || s.offset.number != ""
}

// A commentedOffset is what the comments of a file say of its offset.
type commentedOffset struct {
	number, other string // the first that is stated, and one that differs
	line          int
	vague         int // the line of a comment that only speaks of one
	applied       bool
}

// SeeComment looks for an offset in a comment on the current line.
func (s *Source) SeeComment(comment []byte) {
	comment = comment[:min(len(comment), 2000)]
	if !containsFold(comment, "offset") && !containsFold(comment, "constant") {
		return
	}
	switch m, o := statesOffset().FindSubmatch(comment), &s.offset; {
	case m == nil || m[1] == nil && !text.IsNumber(string(m[2])):
		if mentionsOffset().Match(comment) {
			o.vague = cmp.Or(o.vague, s.Number())
		}
	case o.number == "":
		o.number, o.line = string(m[2]), s.Number()
	case o.number != string(m[2]):
		o.other = string(m[2])
	}
}

func containsFold(s []byte, word string) bool {
	for i := 0; i+len(word) <= len(s); i++ {
		if s[i]|0x20 == word[0] && bytes.EqualFold(s[i:i+len(word)], []byte(word)) {
			return true
		}
	}
	return false
}

// CommentedOffset returns the offset that the comments have stated, or 0.
func (s *Source) CommentedOffset() float64 {
	o := &s.offset
	o.applied = true
	if o.number == "" {
		return 0
	}
	s.Position = func() int { return o.line }
	if o.other != "" {
		s.Failf("the comments give two offsets, %s and %s; keep one", text.Quote(o.number), text.Quote(o.other))
	}
	return s.NoteOffset(s.Value([]byte(o.number)))
}

// NoteOffset shows an offset in the summary, and returns it.
func (s *Source) NoteOffset(offset float64) float64 {
	if offset != 0 {
		s.Note("offset %s", FormatNumber(offset))
	}
	return offset
}

// WarnOfOffset reports an offset in the comments that the reader has not asked for.
func (s *Source) WarnOfOffset() {
	if o := s.offset; !o.applied && strings.Trim(o.number, "+-0.") != "" {
		s.Warn("line %d gives the offset %s in a comment, which is no part of the format and is not applied", o.line, text.Quote(o.number))
	} else if o.number == "" && o.applied && o.vague > 0 {
		s.Warn("line %d speaks of an offset, which is not applied; write it as # offset=NUMBER", o.vague)
	}
}
