package python

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

var (
	integerLabel = text.Pattern(`^(0|-?[1-9]\d{0,14})$`)
	jsonWord     = text.Pattern(`^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)$`)
)

// JSONNames reports whether JSON can hold every one of names.
func JSONNames(names []string) bool { return utf8.ValidString(strings.Join(names, " ")) }

// jsonLabel undoes [literal.Value.Label]: an integer becomes a number, and a tuple a list.
func jsonLabel(name string) string {
	if integerLabel().MatchString(name) {
		return name
	}
	if strings.HasPrefix(name, "(") {
		if v := literal.Parse([]byte(name)); string(v.Label()) == name {
			if list, ok := jsonValue(v); ok {
				return list
			}
		}
	}
	return jsonString(name)
}

func jsonString(s string) string {
	quoted, _ := json.Marshal(s) // a string always has a form
	return string(quoted)
}

func jsonValue(v literal.Value) (string, bool) {
	switch v.Kind() {
	case literal.String:
		return jsonString(string(v.Text())), true
	case literal.Word:
		return string(v.Text()), jsonWord().Match(v.Text())
	}
	var items []string
	for item := range v.Items() {
		written, ok := jsonValue(item)
		if !ok {
			return "", false
		}
		items = append(items, written)
	}
	return "[" + strings.Join(items, ", ") + "]", len(v.Text()) == 0
}

// writeList writes a member that follows another, and whose value is a list of n items.
func writeList(w *format.Sink, key string, n int, item func(int) string) {
	w.Printf(",\n %q: [", key)
	for i := range n {
		if i > 0 {
			w.Printf(", ")
		}
		w.Printf("%s", item(i))
	}
	w.Printf("]")
}
