package graphio

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/maxcut/maxcut/internal/text"
)

// A slip in a label makes a new vertex and so another answer. The checks here
// catch the slips that editors and spreadsheets make.

var missingValue = regexp.MustCompile(`(?i)^(nan|[-+]?inf(inity)?|n/?a|null|none|-|\?|#n/a|#[a-z/0]+[!?])$`)

// visibleForm is the same for names that cannot be told apart on a screen.
func visibleForm(name string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Zs, r) {
			return ' '
		}
		return r
	}, name))
}

// looseForm is the same for names that differ in case, width, spaces or closing punctuation.
func looseForm(name string) string {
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
func (e *entries) mergeAlike() {
	if a, _, found := firstAlike(e.names, visibleForm); found {
		e.s.warn("labels that differ only in how Unicode spells them, such as %s, are taken for one vertex", text.Quote(a))
		var names []string
		vertex, renumbered := map[string]int32{}, make([]int32, e.n)
		for v, name := range e.names {
			form := visibleForm(name)
			if _, seen := vertex[form]; !seen {
				vertex[form], names = int32(len(names)), append(names, name)
			}
			renumbered[v] = vertex[form]
		}
		e.renumber(renumbered, names)
	}
	if a, b, found := firstAlike(e.names, looseForm); found {
		e.s.warn("the labels %s and %s are nearly the same, and are taken for two vertices", text.Quote(a), text.Quote(b))
	}
}

// checkStray looks for a few words among labels that are otherwise numbers.
func (l *labels) checkStray(s *source) error {
	var words []string
	for _, name := range l.names {
		if _, ok := text.Int([]byte(name)); !ok {
			if words = append(words, name); len(words) > 1+len(l.names)/20 {
				return nil
			}
		}
	}
	if len(words) == 0 || len(l.names) < 4 || strings.HasPrefix(words[0], "reference") {
		return nil
	}
	if missingValue.MatchString(words[0]) {
		return s.At(l.wordLine, fmt.Errorf("%s stands where a vertex should be, among labels that are numbers", text.Quote(words[0])))
	}
	s.warn("the label %s (line %d) is taken for a vertex, though the others are numbers", text.Quote(words[0]), l.wordLine)
	return nil
}

// distinctLabels reports whether names are still distinct when read from a list of edges.
func distinctLabels(names []string) bool {
	_, _, found := firstAlike(names, visibleForm)
	return !found && namesWithout("")(names)
}
