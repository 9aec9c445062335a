package graphio

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/text"
)

// WriteOptions say how to write a problem.
type WriteOptions struct {
	Format Format // FormatRudy if empty
}

// Write writes p in a format, restating it if the format holds another kind of
// problem. There is a warning for each thing that the format cannot hold, such
// as the offset, the sense or the names, which says how to make up for it.
// If the format cannot hold the problem at all, nothing is written and the error
// matches [errors.ErrUnsupported].
func Write(w io.Writer, p *Problem, o WriteOptions) (warnings []string, err error) {
	format := cmp.Or(o.Format, FormatRudy)
	c, err := format.codec()
	if err != nil {
		return nil, err
	}
	out := &sink{Writer: bufio.NewWriterSize(w, 64<<10), format: format}
	if c.writeGraph != nil {
		err = out.graph(c, p)
	} else {
		err = out.model(c, p)
	}
	if err != nil {
		return nil, err
	}
	return out.warnings, out.Flush()
}

// A sink is a file being written. Its writer keeps the first error for Flush.
type sink struct {
	*bufio.Writer
	format   Format
	names    []string // those to write, or nil for numbers
	warnings []string
}

func (w *sink) graph(c codec, p *Problem) error {
	g := p.graph
	if p.Kind() == KindCut {
		g = p.source
		w.checkSense(Maximize, p.Sense())
	} else {
		slope := 1.0
		if p.Kind() == KindIsing {
			slope = 2
		}
		sign := "+"
		if p.Sense() == Minimize {
			sign = "-"
		}
		reference := ""
		if g.vertices > p.NumVariables() {
			reference = fmt.Sprintf(", and a variable is %s on the side of the last vertex", map[Kind]string{KindQUBO: "0", KindIsing: "+1"}[p.Kind()])
		}
		w.warn("%s holds a graph with no offset or sense: the model's optimum is %s %s %v * (maximum cut)%s",
			w.format, formatNumber(p.Objective(0)), sign, slope, reference)
	}
	w.checkExact(!g.rounded)
	w.chooseNames(c, g.names, g.vertices)
	return c.writeGraph(w, g)
}

func (w *sink) model(c codec, p *Problem) error {
	m, err := newPolynomial(p, c.spins == always || c.spins == asStated && p.Kind() == KindIsing)
	if err != nil {
		return err
	}
	if c.sense != 0 {
		w.checkSense(c.sense, p.Sense())
	}
	if m.offset != 0 && !c.offset {
		w.warn("%s cannot hold the offset: add %s to every value", w.format, formatNumber(m.offset))
	}
	w.checkExact(m.exact)
	names := p.graph.names
	if names != nil {
		names = names[:m.n]
	}
	w.chooseNames(c, names, m.n)
	return c.writeModel(w, m)
}

func (w *sink) checkSense(held, wanted Sense) {
	if held != wanted {
		w.warn("%s cannot hold the sense: read the file with --sense %v", w.format, wanted)
	}
}

func (w *sink) checkExact(exact bool) {
	if !exact {
		w.warn("some coefficients are rounded to fit a 64-bit float")
	}
}

// chooseNames sets the names to write, and warns if the format loses them.
func (w *sink) chooseNames(c codec, names []string, n int) {
	if c.holdsNames != nil && (names == nil || c.holdsNames(names)) {
		w.names = names
		return
	}
	first := 1
	if c.fromZero {
		first = 0
	}
	for v := range n {
		name := strconv.Itoa(v + 1)
		if names != nil {
			name = names[v]
		}
		if name != strconv.Itoa(v+first) {
			w.warn("%s cannot hold the names: they become %d to %d in order, so %s is %d", w.format, first, n-1+first, text.Quote(name), v+first)
			return
		}
	}
}

func (w *sink) name(v int) string {
	if w.names == nil {
		return strconv.Itoa(v + 1)
	}
	return w.names[v]
}

// An unsupportedError is a problem that a format cannot hold.
type unsupportedError struct{ error }

func (unsupportedError) Is(target error) bool { return target == errors.ErrUnsupported }

func (w *sink) cannotHold(what string) error {
	return unsupportedError{fmt.Errorf("%s cannot hold %s", w.format, what)}
}

func (w *sink) warn(format string, args ...any) {
	w.warnings = append(w.warnings, fmt.Sprintf(format, args...))
}

func (w *sink) printf(format string, args ...any) { fmt.Fprintf(w.Writer, format, args...) }

// entry writes the line "i j value".
func (w *sink) entry(i, j int, value float64) {
	line := strconv.AppendInt(w.AvailableBuffer(), int64(i), 10)
	line = strconv.AppendInt(append(line, ' '), int64(j), 10)
	_, _ = w.Write(append(text.AppendNumber(append(line, ' '), value), '\n'))
}

func formatNumber(x float64) string { return string(text.AppendNumber(nil, x)) }

// namesWithout returns a test that names are not empty and have none of the
// characters, nor any that reading would change.
func namesWithout(characters string) func([]string) bool {
	return func(names []string) bool {
		for _, name := range names {
			if name == "" || strings.ContainsAny(name, characters+"\x00\r\x1a\ufeff") || strings.ToValidUTF8(name, "") != name {
				return false
			}
		}
		return true
	}
}
