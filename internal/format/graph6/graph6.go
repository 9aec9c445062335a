// Package graph6 has nauty's two formats for a graph on one line, graph6 and sparse6.
//
// Both are strings of six-bit groups, each stored as its value plus 63, that open
// with the number of vertices. The decoder of gonum has no sparse6, and turns the
// whole string into a big integer for every pair that it is asked about.
package graph6

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

const bias = 63

// bare removes spaces and the optional header from a line.
func bare(line []byte) []byte {
	return bytes.TrimPrefix(bytes.TrimPrefix(bytes.TrimSpace(line), []byte(">>graph6<<")), []byte(">>sparse6<<"))
}

// split returns the number of vertices of a line, and the groups that follow it.
func split(line []byte) (n int, groups []byte, sparse bool, err error) {
	line, sparse = bytes.CutPrefix(bare(line), []byte(":"))
	if i := slices.IndexFunc(line, func(b byte) bool { return b-bias > 63 }); i >= 0 {
		return 0, nil, false, fmt.Errorf("%q is not a character of graph6 or sparse6", line[i:i+1])
	}
	skip, size := 0, 1
	if bytes.HasPrefix(line, []byte("~~")) {
		skip, size = 2, 6
	} else if bytes.HasPrefix(line, []byte("~")) {
		skip, size = 1, 3
	}
	if len(line) < skip+size {
		return 0, nil, false, errors.New("the line ends before the number of vertices")
	}
	var count int64
	for _, b := range line[skip : skip+size] {
		count = count<<6 | int64(b-bias)
	}
	if count > format.MaxVertices {
		return 0, nil, false, fmt.Errorf("%d vertices are more than the limit of %d", count, format.MaxVertices)
	}
	return int(count), line[skip+size:], sparse, nil
}

func denseLength(n int) int64 { return (int64(n)*int64(n-1)/2 + 5) / 6 }

// Decode appends to edges those of one line of graph6 or sparse6, each with U ≤ V
// and weight 1, and returns them with the number of vertices. Only sparse6 can
// have loops and parallel edges. It allocates nothing if edges has room.
func Decode(edges []format.Entry, line []byte) (_ []format.Entry, n int, err error) {
	n, groups, sparse, err := split(line)
	switch {
	case err != nil:
		return nil, 0, err
	case sparse:
		return decodeSparse(edges, n, groups), n, nil
	case int64(len(groups)) != denseLength(n):
		return nil, 0, fmt.Errorf("a graph of %d vertices takes %d characters after its size, but the line has %d", n, denseLength(n), len(groups))
	}
	// The bits are the upper triangle of the adjacency matrix, column by column.
	u, v := 0, 1
	for _, b := range groups {
		for mask := byte(32); mask > 0 && v < n; mask >>= 1 {
			if (b-bias)&mask != 0 {
				edges = append(edges, format.Entry{U: u, V: v, Weight: 1})
			}
			u++
			if u == v {
				u, v = 0, v+1
			}
		}
	}
	return edges, n, nil
}

// indexWidth is the number of bits that sparse6 has for a vertex.
func indexWidth(n int) int { return bits.Len(uint(max(n, 1) - 1)) }

// decodeSparse reads pairs of a bit and a vertex x. The bit advances the current
// vertex v. Then x becomes the current vertex if it is higher, and else is joined to v.
func decodeSparse(edges []format.Entry, n int, groups []byte) []format.Entry {
	width, v := indexWidth(n), 0
	held, count := uint64(0), 0
	for _, b := range groups {
		for held, count = held<<6|uint64(b-bias), count+6; count > width; {
			count -= width + 1
			x := int(held >> count & (1<<width - 1))
			v += int(held >> (count + width) & 1)
			if x > v {
				v = x
			} else if v < n {
				edges = append(edges, format.Entry{U: x, V: v, Weight: 1})
			}
		}
	}
	return edges
}

// Detect returns the format if head has a header, or else holds nothing but such
// lines. Unless it is complete, its last line may be cut short.
func Detect(head []byte, complete bool) (name string) {
	for line := range bytes.Lines(head) {
		if len(bytes.TrimSpace(line)) == 0 || text.IsComment(line) {
			continue
		}
		n, groups, sparse, err := split(line)
		name = cmp.Or(name, format.Graph6)
		if bytes.HasPrefix(bare(line), []byte(":")) {
			name = format.Sparse6
		}
		if len(bare(line)) < len(bytes.TrimSpace(line)) {
			return name
		}
		if length := int64(len(groups)); err != nil || !sparse && length != denseLength(n) && (complete || length > denseLength(n) || line[len(line)-1] == '\n') {
			return ""
		}
	}
	return name
}

// Read reads a file that holds one graph, whose vertices are named from 0.
func Read(s *format.Source) (*format.Record, error) {
	e, found := format.Entries{Source: s, Multigraph: true}, false
	for s.Next() {
		if len(bare(s.Line())) == 0 || text.IsComment(s.Line()) {
			continue
		}
		if found {
			return nil, s.Errorf("the file holds a second graph; keep one")
		}
		// Six edges may come of one character, so the limits are checked before they take room.
		if err := s.CheckEntries(countBits(s.Line())); err != nil {
			return nil, err
		}
		edges, n, err := Decode(nil, s.Line())
		e.N, found = n, true
		if err != nil {
			return nil, s.Errorf("%w", err)
		}
		e.List = edges[:0]
		for _, edge := range edges {
			e.Add(edge.U, edge.V, 1)
		}
	}
	if !found {
		return nil, errors.New("the file holds no graph")
	}
	e.NameFromZero()
	return e.Graph()
}

// countBits returns the most edges that a line can hold.
func countBits(line []byte) (count int) {
	if bytes.HasPrefix(bare(line), []byte(":")) {
		return 6 * len(line)
	}
	for _, b := range line {
		count += bits.OnesCount8(b - bias)
	}
	return count
}
