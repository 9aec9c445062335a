package graphio

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/text"
)

const (
	labelPage = 256
	// Labels that are numbers of up to this many digits are looked up by value.
	labelDigits = 7
)

// labels numbers the vertices of a file that gives them by label, in order of appearance.
type labels struct {
	names    []string
	byName   map[string]int32
	wordLine int                 // of the first label that is not a whole number
	pages    []*[labelPage]int32 // by value, the vertex plus one
}

// smallLabel returns the value of a label that is a short number with no sign or padding.
func smallLabel(label []byte) (k int, ok bool) {
	if len(label) == 0 || len(label) > labelDigits || label[0] == '0' && len(label) > 1 {
		return 0, false
	}
	for _, b := range label {
		if b-'0' > 9 {
			return 0, false
		}
		k = 10*k + int(b-'0')
	}
	return k, true
}

// vertex returns the vertex that has the label, which is new if none had.
func (l *labels) vertex(s *source, label []byte) (int, error) {
	if k, ok := smallLabel(label); ok {
		if page := k / labelPage; page >= len(l.pages) {
			l.pages = append(l.pages, make([]*[labelPage]int32, page+1-len(l.pages))...)
		}
		if l.pages[k/labelPage] == nil {
			l.pages[k/labelPage] = new([labelPage]int32)
		}
		slot := &l.pages[k/labelPage][k%labelPage]
		if *slot == 0 {
			l.names = append(l.names, string(label))
			*slot = int32(len(l.names))
			return len(l.names) - 1, l.checkSize(s)
		}
		return int(*slot - 1), nil
	}
	if v, ok := l.byName[string(label)]; ok {
		return int(v), nil
	}
	if l.byName == nil {
		l.byName = map[string]int32{}
	}
	if _, ok := text.Int(label); !ok && l.wordLine == 0 {
		l.wordLine = s.Number()
	}
	v := len(l.names)
	l.names = append(l.names, string(label))
	l.byName[l.names[v]] = int32(v)
	s.named = s.named || bytes.ContainsFunc(label, func(r rune) bool { return r > '~' })
	return v, l.checkSize(s)
}

func (l *labels) checkSize(s *source) error {
	if len(l.names) > maxVertices {
		return s.Errorf("the file has more than the limit of %d vertices", maxVertices)
	}
	return nil
}

// wholeLabels returns the values of names if they are all whole numbers, and otherwise nil.
func wholeLabels(names []string) []int64 {
	values := make([]int64, len(names))
	for v, name := range names {
		k, ok := text.Int([]byte(name))
		if !ok || max(k, -k) >= 1e15 {
			return nil
		}
		values[v] = k
	}
	return values
}

// finish gives e its vertices. If all labels are whole numbers the vertices are
// put in their order, and 7 and 7.0 are one.
func (l *labels) finish(e *entries) error {
	e.n, e.names = len(l.names), l.names
	values := wholeLabels(l.names)
	if values == nil {
		e.mergeAlike()
		return l.checkStray(e.s)
	}
	order := make([]int32, e.n)
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(a, b int32) int {
		if values[a] != values[b] {
			return cmp.Compare(values[a], values[b])
		}
		return cmp.Or(len(l.names[a])-len(l.names[b]), int(a-b))
	})
	renumbered := make([]int32, e.n)
	e.names = make([]string, 0, e.n)
	for i, v := range order {
		if i == 0 || values[v] != values[order[i-1]] {
			e.names = append(e.names, l.names[v])
		} else if len(e.names) == i {
			e.s.warn("labels of equal value, such as %s and %s, are taken for one vertex", text.Quote(l.names[order[i-1]]), text.Quote(l.names[v]))
		}
		renumbered[v] = int32(len(e.names) - 1)
	}
	e.renumber(renumbered, e.names)
	return nil
}

func (e *entries) renumber(renumbered []int32, names []string) {
	for i, x := range e.list {
		e.list[i].U, e.list[i].V = int(renumbered[x.U]), int(renumbered[x.V])
	}
	e.n, e.names = len(names), nilIfDefault(names)
}

// nilIfDefault returns nil for the names "1" to "n", and any others as they are.
func nilIfDefault(names []string) []string {
	var buffer [20]byte
	for v, name := range names {
		if name != string(strconv.AppendInt(buffer[:0], int64(v+1), 10)) {
			return names
		}
	}
	return nil
}
