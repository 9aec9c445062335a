package format

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format/text"
)

// Whatever a file holds is used, known to be harmless, or reported. A reader shows each key,
// attribute and column that it does not use to PassOver, and each comment to SeeComment.

// maxPassedOver is how many names get a warning of their own.
const maxPassedOver = 5

// harmless has the names, as ColumnKey leaves them, of what only describes, identifies or draws.
var harmless = slices.Concat(OtherNames, strings.Fields(`title comment description creator author version metadata info seed
	solutions directed multigraph x y z pos position lat lon latitude longitude size width height shape style fill
	graphics labelgraphics viz group community cluster bipartite n m numnodes numedges numvertices`))

// decisive has the names whose value may change the answer even if it is a word.
var decisive = strings.Fields("sense objective direction goal maximize minimize maximise minimise vartype domain kind problem sign")

// PassOver reports a key, an attribute or a column that is not used, unless it is harmless or its value has no number.
func (s *Source) PassOver(what, name string, value []byte) {
	settled, seen := s.passedOver[name]
	isWord := !text.IsNumber(string(value)) && (len(value) == 0 || Nesting(rune(value[0])) <= 0 || !bytes.ContainsAny(value, "0123456789"))
	if settled || seen && isWord {
		return
	}
	key := ColumnKey(name)
	reported := !slices.Contains(harmless, key) && (!isWord || slices.Contains(decisive, key)) ||
		key == "type" && (mentionsQUBO().Match(value) || mentionsIsing().Match(value))
	if len(s.passedOver) < MaxColumns {
		s.passedOver[name] = reported || !isWord
	}
	if reported && len(s.Warnings) < maxPassedOver {
		s.Warn("the %s %s is not used, so the answer leaves it out", what, text.Quote(name))
	} else if reported {
		s.Warn("other keys, attributes or columns are not used")
	}
}

var (
	mentionsOffset = text.Pattern(`(?i)(offset|constant).*[1-9]`)
	statesOffset   = text.Pattern(`(?i)^(?:c\s|[#%/*\\!\s])*(?:vartype\s*[:=]\s*\w+[\s,;]*)?(?:(?:obj\.?|objective|energy|constant|qubo|ising)[ _]?)?(?:offset|constant(?: term)?)(?:\s*(:?=|:)\s*|\s+)(\S+?)[,;]?(?:\s+vartype\s*[:=]\s*\w+)?[\s*\\]*$`)
	statesScale    = text.Pattern(`(?i)^(?:c\s|[#%/*\\!\s])*(?:obj\S*\s*)?scale\s*[:=]?\s*(\S+)\s*$`)
	statesSense    = text.Pattern(`(?i)\b(max|min)(?:imi[sz]|\s+problem)|sense\W+(max|min)`)
)

// remarks are what the comments of a file say of its objective.
type remarks struct {
	offset, other string // the first that is stated, and one that differs
	line          int
	vague         int // the line of a comment that only speaks of one
	applied       bool
	senses        map[string]int // the last line that speaks of each
}

// SeeComment looks for an offset, a scale or a sense in a comment on a line.
func (s *Source) SeeComment(comment []byte, line int) {
	comment, o := comment[:min(len(comment), 2000)], &s.remarks
	lower := strings.ToLower(string(comment))
	if !slices.ContainsFunc([]string{"offset", "constant", "scale", "max", "min"}, func(word string) bool { return strings.Contains(lower, word) }) {
		return
	}
	for _, m := range statesSense().FindAllStringSubmatch(lower, -1) {
		o.senses[m[1]+m[2]] = line
	}
	if m := statesScale().FindStringSubmatch(lower); m != nil && text.IsNumber(m[1]) && strings.TrimRight(m[1], "0") != "1." && m[1] != "1" {
		s.Warn("a comment gives the scale %s, which is no part of the format and is not applied", text.Quote(m[1]))
	}
	switch m := statesOffset().FindSubmatch(comment); {
	case m == nil || m[1] == nil && !text.IsNumber(string(m[2])):
		if mentionsOffset().Match(comment) {
			o.vague = cmp.Or(o.vague, line)
		}
	case o.offset == "":
		o.offset, o.line = string(m[2]), line
	case o.offset != string(m[2]):
		o.other = string(m[2])
	}
}

// CommentedOffset returns the offset that the comments have stated, or 0.
func (s *Source) CommentedOffset() float64 {
	o := &s.remarks
	o.applied = true
	if o.offset == "" {
		return 0
	}
	s.Position = func() int { return o.line }
	if o.other != "" {
		s.Failf("the comments give two offsets, %s and %s; keep one", text.Quote(o.offset), text.Quote(o.other))
	}
	return s.NoteOffset(s.Value([]byte(o.offset)))
}

// NoteOffset shows an offset in the summary, and returns it.
func (s *Source) NoteOffset(offset float64) float64 {
	if offset != 0 {
		s.Note("offset %s", FormatNumber(offset))
	}
	return offset
}

// WarnOfComments reports what they say and the record does not.
func (s *Source) WarnOfComments(r *Record) {
	o, sense, opposite := s.remarks, Minimize, Maximize
	if !o.applied && strings.Trim(o.offset, "+-0.") != "" {
		s.Warn("line %d gives the offset %s in a comment, which is no part of the format and is not applied", o.line, text.Quote(o.offset))
	} else if o.offset == "" && o.vague > 0 {
		s.Warn("line %d speaks of an offset, which is not applied%s", o.vague, map[bool]string{true: "; write it as # offset=NUMBER"}[o.applied])
	}
	if r.Sense == Maximize || r.Sense == "" && r.Kind == KindCut && r.Program == nil {
		sense, opposite = opposite, sense
	}
	if o.senses[opposite] > 0 && o.senses[sense] == 0 && s.Options.Sense == "" {
		s.Warn("a comment on line %d speaks of %simising, but the file is read as one to %simise; --sense decides", o.senses[opposite], opposite, sense)
	}
}
