package counted

import (
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/sdpa"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

var errNotMaxCut = errors.New("the program is not the relaxation of a Max-cut problem, in which one block has each diagonal entry fixed to 1; maxcut sdp solves it")

// ReadSDPA reads the program "maximise F0 • X with diag(X) = 1". Where F0 is a
// quarter of a Laplacian that is a cut problem, and otherwise an Ising model.
func ReadSDPA(s *format.Source) (*format.Record, error) {
	f, err := sdpa.Parse(s.Reader, &s.Numbers)
	if err != nil {
		return nil, err
	}
	s.Guessed = false
	n := len(f.Cost)
	if len(f.Blocks) != 1 || f.Blocks[0] != n {
		return nil, errNotMaxCut
	}
	fixed, constraints := make([]bool, n), 0
	var edges []format.Entry
	var diagonal []float64
	var trace, gap integer.Sum // gap is the sum of all of F0, which is 0 for a Laplacian
	size := 0.0
	for _, x := range f.Entries {
		switch {
		case x.Value == 0:
		case x.Matrix > 0:
			constraints++
			if x.Matrix != constraints || x.Row != x.Col || fixed[x.Row] || x.Value != f.Cost[x.Matrix-1] {
				return nil, errNotMaxCut
			}
			fixed[x.Row] = true
		case size+8*math.Abs(x.Value) > format.MaxMagnitude/2:
			return nil, errors.New("the weights are too large: the sum of their magnitudes overflows float64")
		case x.Row == x.Col:
			size += math.Abs(x.Value)
			diagonal = append(diagonal, x.Value)
			trace.Add(x.Value)
			gap.Add(x.Value)
		default:
			size += 2 * math.Abs(x.Value)
			gap.Add(2 * x.Value)
			edges = append(edges, format.Entry{U: x.Row, V: x.Col, Weight: s.Numbers.Scale(x.Value, -4)})
		}
	}
	if constraints != n {
		return nil, fmt.Errorf("%d of the %d constraints have no entry, so the file may be truncated, or else %w", n-constraints, n, errNotMaxCut)
	}
	if math.Abs(gap.Nearest()) <= 0x1p-48*size {
		return &format.Record{N: n, Pairs: edges}, nil
	}
	s.Warn("F0 is not a quarter of a Laplacian, so F0 • X is solved as an Ising model; its value exceeds the cut's by %.6g", gap.Nearest())
	for i, e := range edges {
		edges[i].Weight = s.Numbers.Scale(e.Weight, -0.5)
	}
	s.Numbers.Replace(diagonal, trace.Nearest())
	return &format.Record{Kind: format.KindIsing, N: n, Pairs: edges, Offset: trace.Nearest(), Sense: format.Maximize}, nil
}

func WriteSDPA(w *format.Sink, g *format.Record) error {
	n := g.N
	if n == 0 {
		return w.CannotHold("a graph with no vertices")
	}
	w.Printf("%d\n1\n%[1]d\n1", n)
	for range n - 1 {
		w.Printf(" 1")
	}
	w.Printf("\n")
	degrees := make([]integer.Sum, n)
	for _, e := range g.Pairs {
		degrees[e.U].Add(e.Weight)
		degrees[e.V].Add(e.Weight)
		w.Printf("0 1 ")
		w.Entry(e.U+1, e.V+1, -e.Weight/4)
	}
	for v := range n {
		w.Printf("0 1 ")
		w.Entry(v+1, v+1, degrees[v].Nearest()/4)
	}
	for v := range n {
		w.Printf("%d 1 %[1]d %[1]d 1\n", v+1)
	}
	return nil
}
