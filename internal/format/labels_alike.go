package format

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/maxcut/maxcut/internal/format/text"
)

// A slip in a label makes a new vertex and so another answer. The checks here
// catch the slips that editors and spreadsheets make.

var missingValue = text.Pattern(`(?i)^(nan|[-+]?inf(inity)?|n/?a|null|none|-|\?|#n/a|#[a-z/0]+[!?])$`)

// visibleForm is the same for names that cannot be told apart on a screen.
func visibleForm(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return name
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Zs, r) {
			return ' '
		}
		return r
	}, name))
}

// LooseForm is the same for names that differ in case, width, spaces or closing punctuation.
func LooseForm(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf || r <= ' ' }) {
		return strings.ToLower(strings.TrimRight(name, ".,;:"))
	}
	return strings.ToLower(strings.Join(strings.Fields(strings.TrimRight(norm.NFKC.String(name), ".,;: ")), " "))
}

// firstAlike returns the first two names that have the same form.
func firstAlike(names []string, form func(string) string) (a, b string, found bool) {
	// Of two such names one at least is not its own form.
	changed := map[string]string{}
	for _, name := range names {
		if f := form(name); f != name {
			if other, seen := changed[f]; seen {
				return other, name, true
			}
			changed[f] = name
		}
	}
	for _, name := range names {
		if other, seen := changed[name]; seen && other != name {
			return other, name, true
		}
	}
	return "", "", false
}

// mergeAlike makes one vertex of labels that look the same, and warns of those that nearly do.
func (e *Entries) mergeAlike() {
	if a, _, found := firstAlike(e.Names, visibleForm); found {
		e.Source.Warn("labels that differ only in how Unicode spells them, such as %s, are taken for one vertex", text.Quote(a))
		var names []string
		vertex, renumbered := map[string]int32{}, make([]int32, e.N)
		for v, name := range e.Names {
			form := visibleForm(name)
			if _, seen := vertex[form]; !seen {
				vertex[form], names = int32(len(names)), append(names, name)
			}
			renumbered[v] = vertex[form]
		}
		e.renumber(renumbered, names)
	}
	if a, b, found := firstAlike(e.Names, LooseForm); found {
		e.Source.Warn("the labels %s and %s are nearly the same, and are taken for two vertices", text.Quote(a), text.Quote(b))
	}
}

// checkStray looks for a few words among labels that are otherwise numbers.
func (l *Labels) checkStray(s *Source) error {
	var words []string
	for _, name := range l.Names {
		if _, ok := text.Int([]byte(name)); !ok {
			words = append(words, name)
			if len(words) > 1+len(l.Names)/20 {
				return nil
			}
		}
	}
	if len(words) == 0 || len(l.Names) < 4 || strings.HasPrefix(words[0], "reference") {
		return nil
	}
	if missingValue().MatchString(words[0]) {
		return s.At(l.wordLine, fmt.Errorf("%s stands where a vertex should be, among labels that are numbers", text.Quote(words[0])))
	}
	s.Warn("the label %s (line %d) is taken for a vertex, though the others are numbers", text.Quote(words[0]), l.wordLine)
	return nil
}

// DistinctLabels reports whether names are still distinct when read from a list of edges.
func DistinctLabels(names []string) bool {
	_, _, found := firstAlike(names, visibleForm)
	return !found && NamesWithout("")(names)
}

// PlainLabels reports whether names can stand unquoted between spaces and be read back.
func PlainLabels(names []string) bool {
	for _, name := range names {
		if strings.ContainsFunc(name, unicode.IsSpace) || text.IsComment([]byte(name)) || missingValue().MatchString(name) || strings.HasPrefix(strings.ToLower(name), "sep=") {
			return false
		}
	}
	if values := IntegerLabels(names); values != nil {
		slices.Sort(values)
		if len(slices.Compact(values)) < len(names) {
			return false
		}
	}
	return NamesWithout(`"({,;|`)(names) && DistinctLabels(names)
}

// NamesWithout returns a test that names are not empty and have none of the
// characters, nor any that reading would change.
func NamesWithout(characters string) func([]string) bool {
	return func(names []string) bool {
		for _, name := range names {
			if name == "" || strings.ContainsAny(name, characters+"\x00\r\x1a\ufeff") || strings.ToValidUTF8(name, "") != name {
				return false
			}
		}
		return true
	}
}

// Nesting returns 1 for an opening bracket, −1 for a closing one, and otherwise 0.
func Nesting(r rune) int {
	switch r {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}
