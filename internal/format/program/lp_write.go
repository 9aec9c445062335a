package program

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// lineWidth is where a line is broken, far below the limit of any reader.
const lineWidth = 80

var lpName = text.Pattern(`^[\pL_][\pL\d_!"#$%&(),.;?@'{}|~]*(\[[\pL\d_,.]*\])*$`)

func isLPName(name string) bool {
	word := strings.ToLower(name)
	return len(name) <= 255 && lpName().MatchString(name) && lpSections[word] == noSection &&
		!slices.Contains([]string{"inf", "infinity", "nan", "free", "subject", "such", "lazy", "user"}, word)
}

// LPNames reports whether LP can hold all the names.
func LPNames(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !isLPName(name) })
}

type lpWriter struct {
	*format.Sink
	model  *format.Record
	column int
}

// WriteLP writes the objective with every variable in order, so that a reader numbers them alike.
func WriteLP(sink *format.Sink, m *format.Record) error {
	w := &lpWriter{Sink: sink, model: m}
	w.line(strings.ToUpper(m.Sense[:1]) + m.Sense[1:] + "imize")
	w.line(" obj:")
	linear := make([]float64, m.N)
	for _, e := range m.Linear {
		linear[e.U] = e.Weight
	}
	for v, c := range linear {
		w.term(format.FormatNumber(c), v, v)
	}
	if len(m.Pairs) > 0 {
		w.word("+ [")
		for _, e := range m.Pairs {
			w.term(format.FormatNumber(2*e.Weight), e.U, e.V)
		}
		w.word("] / 2")
	}
	if m.Offset != 0 {
		w.word(signed(format.FormatNumber(m.Offset)))
	}
	w.line("Subject To")
	used := map[string]bool{"obj": true}
	for k, c := range m.Constraints {
		w.line(" " + w.rowName(c.Name, k, used) + ":")
		w.row(c)
	}
	w.line("Binaries")
	w.line("")
	for v := range m.N {
		w.word(w.name(v))
	}
	w.line("End")
	w.line("")
	return nil
}

// rowName returns a name for constraint k that LP can hold and that is not yet used.
func (w *lpWriter) rowName(given string, k int, used map[string]bool) string {
	name := given
	if !isLPName(given) {
		name = "c" + strconv.Itoa(k+1)
		if given != "" && !used[""] {
			w.Warn("lp cannot hold the names of some constraints, so %s is %s", text.Quote(given), name)
			used[""] = true
		}
	}
	for used[name] {
		name += "_" + strconv.Itoa(k+1)
	}
	used[name] = true
	return name
}

func (w *lpWriter) row(c problem.Constraint) {
	terms := c.Collected()
	if len(terms) == 0 && w.model.N > 0 {
		w.term("0", 0, 0)
	}
	for _, t := range terms {
		if t.I == t.J {
			w.term(spell(t.Value), t.I, t.J)
		}
	}
	terms = slices.DeleteFunc(terms, func(t problem.Product) bool { return t.I == t.J })
	if len(terms) > 0 {
		w.word("+ [")
		for _, t := range terms {
			w.term(spell(t.Value), t.I, t.J)
		}
		w.word("]")
	}
	w.word(c.String() + " " + spell(c.Bound))
}

// spell writes x exactly, and with an exponent if its float has one.
func spell(x *big.Rat) string {
	if x.IsInt() && x.Num().IsInt64() {
		return x.Num().String()
	}
	nearest, _ := x.Float64()
	short := format.FormatNumber(nearest)
	if back, ok := new(big.Rat).SetString(short); ok && back.Cmp(x) == 0 {
		return short
	}
	return decimal(x)
}

func signed(number string) string {
	if size, negative := strings.CutPrefix(number, "-"); negative {
		return "- " + size
	}
	return "+ " + number
}

func (w *lpWriter) name(v int) string {
	if w.model.Names == nil {
		return "x" + strconv.Itoa(v+1)
	}
	return w.model.Names[v]
}

func (w *lpWriter) term(number string, u, v int) {
	product := w.name(u)
	if u != v {
		product += " * " + w.name(v)
	}
	w.word(signed(number) + " " + product)
}

// word writes s after a space, on a new line if this one is full.
func (w *lpWriter) word(s string) {
	if w.column+len(s) >= lineWidth {
		w.line("")
	}
	w.Printf(" %s", s)
	w.column += 1 + len(s)
}

// line opens a line with s.
func (w *lpWriter) line(s string) {
	if w.column > 0 {
		w.Printf("\n")
	}
	w.Printf("%s", s)
	w.column = len(s)
}
