package graph6

import (
	"bufio"
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	gonum6 "gonum.org/v1/gonum/graph/encoding/graph6"

	"github.com/maxcut/maxcut/internal/format"
)

func TestWrittenLinesDecode(t *testing.T) {
	rng, buffer := rand.New(rand.NewPCG(1, 6)), make([]format.Entry, 0, 3000)
	for trial := range 300 {
		g, density := format.Record{N: []int{1, 2, 3, 4, 8, 16, 17, 62, 63, 70}[trial%10]}, rng.Float64()/2
		for u := range g.N {
			for v := u + 1; v < g.N-trial/10%2; v++ { // a last vertex with no edge needs other padding
				if rng.Float64() < density {
					g.Pairs = append(g.Pairs, format.Entry{U: u, V: v, Weight: 1})
				}
			}
		}
		for _, name := range []string{format.Graph6, format.Sparse6} {
			var line bytes.Buffer
			w := &format.Sink{Writer: bufio.NewWriter(&line), Format: name}
			if err := Write(w, &g); err != nil || w.Flush() != nil {
				t.Fatal(err)
			}
			edges, n, err := Decode(buffer, line.Bytes())
			format.SortByEnds(n, edges)
			if err != nil || n != g.N || !slices.Equal(edges, g.Pairs) || Detect(line.Bytes(), true) != name {
				t.Fatalf("%q: got %d vertices, %v, %v; want %v", &line, n, edges, err, g.Pairs)
			}
			if name == format.Graph6 && len(edges) > 0 && !gonum6.Graph(bytes.TrimSpace(line.Bytes())).HasEdgeBetween(int64(edges[0].U), int64(edges[0].V)) {
				t.Fatalf("%q: gonum has no edge %v", &line, edges[0])
			}
			if allocations := testing.AllocsPerRun(1, func() { _, _, _ = Decode(buffer, line.Bytes()) }); allocations > 0 {
				t.Fatalf("%q: %v allocations", &line, allocations)
			}
		}
	}
}
