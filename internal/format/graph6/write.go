package graph6

import (
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// A bitString is six-bit groups, of which the last may be partly filled.
type bitString struct {
	groups []byte
	free   int
}

func (s *bitString) add(value int64, width int) {
	for width--; width >= 0; width-- {
		if s.free == 0 {
			s.groups, s.free = append(s.groups, bias), 6
		}
		s.free--
		s.groups[len(s.groups)-1] += byte(value>>width&1) << s.free
	}
}

// Write writes a graph without weights, as graph6 or as sparse6.
func Write(w *format.Sink, g *format.Record) error {
	sparse := w.Format == format.Sparse6
	if !g.Unweighted() {
		return w.CannotHold("weights other than 1")
	}
	var s bitString
	switch n := int64(g.N); {
	case n < 63:
		s.add(n, 6)
	case n < 63<<12:
		s.add(63<<18|n, 24)
	default:
		s.add(4095<<36|n, 48)
	}
	if sparse {
		s.addSparse(g)
		w.Printf(":")
	} else if denseLength(g.N) < text.MaxLine-8 {
		start := len(s.groups)
		s.groups = append(s.groups, slices.Repeat([]byte{bias}, int(denseLength(g.N)))...)
		for _, e := range g.Pairs {
			place := e.V*(e.V-1)/2 + e.U
			s.groups[start+place/6] += 32 >> (place % 6)
		}
	} else {
		return w.CannotHold("so many vertices on a line that can be read back; write sparse6")
	}
	w.Printf("%s\n", s.groups)
	return nil
}

func (s *bitString) addSparse(g *format.Record) {
	width, v := indexWidth(g.N), 0
	for _, e := range g.BothDirections() {
		if e.V > e.U {
			continue
		}
		if e.U > v+1 {
			s.add(1, 1)
			s.add(int64(e.U), width)
			v = e.U
		}
		s.add(int64(e.U-v), 1)
		s.add(int64(e.V), width)
		v = e.U
	}
	// The padding is ones, but for a zero where they would be a loop at the last vertex.
	if g.N == 1<<width && v == g.N-2 && s.free > width {
		s.add(0, 1)
	}
	s.add(-1, s.free)
}
