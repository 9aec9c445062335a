package graphio

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/catalog"
	"github.com/maxcut/maxcut/internal/format/text"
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
	c, err := catalog.Find(string(cmp.Or(o.Format, FormatRudy)))
	if err != nil {
		return nil, err
	}
	out := writer{&format.Sink{Writer: bufio.NewWriterSize(w, 64<<10), Format: c.Name}, c}
	if c.Write == nil {
		return nil, format.Unsupported(fmt.Errorf("%s is read but not written; write lp", c.Name))
	}
	if p.bits != nil {
		return nil, format.Unsupported(errors.New("a model with integers, choices, higher terms or constraints on spins is read but not written"))
	}
	if len(p.constraints()) > 0 && !c.Constraints {
		return nil, format.Unsupported(fmt.Errorf("the problem has constraints, which are written only as lp and not as %s", c.Name))
	}
	write := out.model
	if c.Holds == catalog.Graphs {
		write = out.graph
	}
	if err := write(p); err != nil {
		return nil, err
	}
	return out.Warnings, out.Flush()
}

// A writer restates a problem for a format.
type writer struct {
	*format.Sink
	codec catalog.Codec
}

func (w writer) graph(p *Problem) error {
	g := p.graph
	if p.Kind() == KindCut {
		g = p.source
		w.checkSense(format.Maximize, p.Sense())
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
		w.Warn("%s holds a graph with no offset or sense: the model's optimum is %s %s %v * (maximum cut)%s",
			w.Format, format.FormatNumber(p.Objective(0)), sign, slope, reference)
	}
	w.checkExact(!g.rounded)
	pairs := make([]format.Entry, len(g.edges))
	for i, e := range g.edges {
		pairs[i] = format.Entry(e)
	}
	return w.codec.Write(w.Sink, &format.Record{N: g.vertices, Names: w.chooseNames(g.names, g.vertices), Pairs: pairs})
}

func (w writer) model(p *Problem) error {
	m, err := newPolynomial(p, w.codec.Holds == catalog.Spins || w.codec.Holds == catalog.BitsOrSpins && p.Kind() == KindIsing)
	if err != nil {
		return err
	}
	w.checkSense(w.codec.Sense, p.Sense())
	if m.Offset != 0 && !w.codec.Offset {
		w.Warn("%s cannot hold the offset: add %s to every value", w.Format, format.FormatNumber(m.Offset))
	}
	w.checkExact(m.exact)
	names := p.graph.names
	if names != nil {
		names = names[:m.N]
	}
	m.Names, m.Constraints = w.chooseNames(names, m.N), p.constraints()
	return w.codec.Write(w.Sink, &m.Record)
}

func (w writer) checkSense(held string, wanted Sense) {
	if held != "" && held != wanted.String() {
		w.Warn("%s cannot hold the sense: read the file with --sense %v", w.Format, wanted)
	}
}

func (w writer) checkExact(exact bool) {
	if !exact {
		w.Warn("some coefficients are rounded to fit a 64-bit float")
	}
}

// chooseNames returns the names to write, or nil and a warning if the format loses them.
func (w writer) chooseNames(names []string, n int) []string {
	if w.codec.HoldsNames != nil && (names == nil && w.codec.Prefix == "" || names != nil && w.codec.HoldsNames(names)) {
		return names
	}
	first := 1
	if w.codec.FromZero {
		first = 0
	}
	written := func(v int) string { return w.codec.Prefix + strconv.Itoa(v+first) }
	for v := range n {
		name := strconv.Itoa(v + 1)
		if names != nil {
			name = names[v]
		}
		if name != written(v) {
			w.Warn("%s cannot hold the names: they become %s to %s in order, so %s is %s", w.Format, written(0), written(n-1), text.Quote(name), written(v))
			break
		}
	}
	return nil
}
