package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format/text"
)

const (
	labelPage = 256
	// Labels that are numbers of up to this many digits are looked up by value.
	labelDigits = 7
)

// Labels numbers the vertices of a file that gives them by label, in order of appearance.
type Labels struct {
	Names       []string
	byName      nameTable
	store       strings.Builder     // of the latest names, which then take no allocation each
	wordLine    int                 // of the first label that is not a whole number
	pages       []*[labelPage]int32 // by value, the vertex plus one
	beyondASCII bool

	places  []*int32
	fetched int32 // keeps the loads of prefetch from being optimised away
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

// Vertex returns the vertex that has the label, which is new if none had.
func (l *Labels) Vertex(s *Source, label []byte) int {
	v := l.find(label, s.Number())
	l.report(s)
	return v
}

// report tells s what the labels so far mean for it.
func (l *Labels) report(s *Source) {
	s.Named = s.Named || l.beyondASCII
	if len(l.Names) > MaxVertices {
		s.Failf("the file has more than the limit of %d vertices", MaxVertices)
	}
}

func (l *Labels) find(label []byte, line int) int {
	if k, ok := smallLabel(label); ok {
		if page := k / labelPage; page >= len(l.pages) {
			l.pages = append(l.pages, make([]*[labelPage]int32, page+1-len(l.pages))...)
		}
		if l.pages[k/labelPage] == nil {
			l.pages[k/labelPage] = new([labelPage]int32)
		}
		slot := &l.pages[k/labelPage][k%labelPage]
		if *slot == 0 {
			*slot = int32(l.add(label) + 1)
		}
		return int(*slot - 1)
	}
	slot := l.byName.find(label, l.Names)
	if slot.vertex != 0 {
		return int(slot.vertex - 1)
	}
	if _, ok := text.Int(label); !ok && l.wordLine == 0 {
		l.wordLine = line
	}
	v := l.add(label)
	slot.vertex = int32(v + 1)
	l.beyondASCII = l.beyondASCII || bytes.ContainsFunc(label, func(r rune) bool { return r > '~' })
	return v
}

// Has reports whether a vertex has the label.
func (l *Labels) Has(label []byte) bool {
	if k, ok := smallLabel(label); ok {
		return k/labelPage < len(l.pages) && l.pages[k/labelPage] != nil && l.pages[k/labelPage][k%labelPage] != 0
	}
	found := l.byName.find(label, l.Names).vertex != 0
	if !found {
		l.byName.used-- // the slot stays free
	}
	return found
}

func (l *Labels) add(label []byte) int {
	if l.store.Cap()-l.store.Len() < len(label) {
		l.store.Reset()
		l.store.Grow(len(label) + min(8*len(l.Names), 64<<10))
	}
	l.store.Write(label)
	if len(l.Names) == cap(l.Names) {
		l.Names = slices.Grow(l.Names, len(l.Names))
	}
	l.Names = append(l.Names, l.store.String()[l.store.Len()-len(label):])
	return len(l.Names) - 1
}

// IntegerLabels returns the values of names if they are all whole numbers, and otherwise nil.
func IntegerLabels(names []string) []int64 {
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

// Finish gives e its vertices. If all labels are whole numbers the vertices are
// put in their order, and 7 and 7.0 are one.
func (l *Labels) Finish(e *Entries) {
	e.N, e.Names = len(l.Names), l.Names
	values := IntegerLabels(l.Names)
	if values == nil {
		e.mergeAlike()
		e.Source.Fail(l.checkStray(e.Source))
		return
	}
	order := make([]int32, e.N)
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortFunc(order, func(a, b int32) int {
		if values[a] != values[b] {
			return cmp.Compare(values[a], values[b])
		}
		return cmp.Or(len(l.Names[a])-len(l.Names[b]), int(a-b))
	})
	renumbered := make([]int32, e.N)
	e.Names = make([]string, 0, e.N)
	for i, v := range order {
		if i == 0 || values[v] != values[order[i-1]] {
			e.Names = append(e.Names, l.Names[v])
		} else if len(e.Names) == i {
			e.Source.Warn("labels of equal value, such as %s and %s, are taken for one vertex", text.Quote(l.Names[order[i-1]]), text.Quote(l.Names[v]))
		}
		renumbered[v] = int32(len(e.Names) - 1)
	}
	e.renumber(renumbered, e.Names)
}

func (e *Entries) renumber(renumbered []int32, names []string) {
	for i, x := range e.List {
		e.List[i].U, e.List[i].V = int(renumbered[x.U]), int(renumbered[x.V])
	}
	for _, t := range e.higher {
		for k, v := range t.Variables {
			t.Variables[k] = int(renumbered[v])
		}
	}
	e.N, e.Names = len(names), nilIfDefault(names)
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

// CheckDistinctNames refuses a name that is used twice.
func CheckDistinctNames(names []string) error {
	seen := make(map[string]struct{}, len(names))
	for i, name := range names {
		seen[name] = struct{}{}
		if len(seen) <= i {
			return fmt.Errorf("the name %q is used twice", name)
		}
	}
	return nil
}
