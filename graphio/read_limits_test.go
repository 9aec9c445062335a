package graphio

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
)

// An endlessReader repeats its text for ever.
type endlessReader struct {
	text string
	at   int
}

func (r *endlessReader) Read(p []byte) (int, error) {
	n := copy(p, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

func endless(opening, unit string) io.Reader {
	return io.MultiReader(strings.NewReader(opening), &endlessReader{text: strings.Repeat(unit, 4096)})
}

func TestLimitsRefuseInLittleMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads many megabytes")
	}
	bomb := gzipped(strings.Repeat("# padding\n", 100_000))
	for name, r := range map[string]io.Reader{
		"vertices.mc":  strings.NewReader("4000000000 1\n1 2 1\n"),
		"edges.mc":     strings.NewReader("5 90000000000\n1 2 1\n"),
		"names.mc":     strings.NewReader("19000000 1\n0 1 1\n"),
		"edges.col":    strings.NewReader("p edge 5 1e18\n"),
		"rows.mtx":     strings.NewReader("%%MatrixMarket matrix array real general\n30000000 30000000\n"),
		"lists.graph":  strings.NewReader("30000000 1\n2\n1\n"),
		"bits.sparse":  strings.NewReader("19000000 1\n1 1 1\n"),
		"bits.qubo":    strings.NewReader("p qubo 0 19000000 0 0\n"),
		"bits.qplib":   strings.NewReader("x\nQBN\nminimize\n19000000\n0\n1\n0\n0\n1e30\n0\n0\n0\n0\n0\n0\n"),
		"block.dat-s":  strings.NewReader("1\n1\n4000000000\n"),
		"line":         endless("", "7"),
		"fields":       endless("", "1 "),
		"cells.csv":    endless("from,to\na,b\n", "x,"),
		"depth.gml":    endless("graph [\n", "a [\n"),
		"string.gml":   endless("graph [ label \"", "text\n"),
		"depth.xml":    endless("<graphml>", "<a>"),
		"text.xml":     endless("<graphml>", "text\n"),
		"tag.xml":      endless("<graphml ", `a="" `),
		"depth.json":   endless(`{"info": `, "["),
		"space.json":   endless(`{"info": `, "\n"),
		"depth.py":     endless("[", "(x=list("),
		"string.py":    endless("[('", "text"),
		"vertices.s6":  strings.NewReader(":~~?@????\n"),
		"qubits.pauli": strings.NewReader("2 Z19000000\n"),
		"bomb.gz":      strings.NewReader(strings.Repeat(bomb, 100)),
		"labels.gz":    strings.NewReader(gzipped(`{"variable_labels": [`) + strings.Repeat(gzipped(strings.Repeat("0,", 250_000)), 100)),
		"edge-bomb.gz": strings.NewReader(strings.Repeat(gzipped(strings.Repeat("1 2\n", 250_000)), 100)),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := Read(r, name, ReadOptions{})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: got %.200v, want an error that names a limit", name, err)
		}
		// This counts what was freed again too, which for JSON is most of it.
		if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; allocated > 100 && (name != "labels.gz" || allocated > 250) {
			t.Errorf("%s: allocated %d MiB", name, allocated)
		}
	}
}

func TestIsolatedVerticesCostNothing(t *testing.T) {
	for _, file := range []string{"19000000 2\n3 4 1\n1 2 1\n", "p edge 19000000 1\ne 1 2\n"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := Read(strings.NewReader(file), "g", ReadOptions{})
		runtime.ReadMemStats(&after)
		if err != nil || after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%q: %d bytes allocated, error %v", file, after.TotalAlloc-before.TotalAlloc, err)
		}
	}
}

// randomFile returns a graph with five edges a vertex, in no order.
func randomFile(format Format, edges int) []byte {
	rng, n := rand.New(rand.NewPCG(1, 2)), edges/5
	layout := map[Format][2]string{
		FormatRudy:         {fmt.Sprintln(n, edges), "%d %d %d\n"},
		FormatEdgeList:     {"", "%d %d %d\n"},
		FormatCSV:          {"source,target,weight\n", "n%d,n%d,%d.25\n"},
		FormatDIMACS:       {fmt.Sprintln("p edge", n, edges), "e %d %d %d\n"},
		FormatMatrixMarket: {"%%MatrixMarket matrix coordinate real symmetric\n" + fmt.Sprintln(n, n, edges), "%d %d %d\n"},
	}[format]
	file := []byte(layout[0])
	for range edges {
		u := 2 + rng.IntN(n-1)
		file = fmt.Appendf(file, layout[1], u, 1+rng.IntN(u-1), 1+rng.IntN(100))
	}
	return file
}

var lineFormats = []Format{FormatRudy, FormatEdgeList, FormatCSV, FormatDIMACS, FormatMatrixMarket}

func TestReadingAllocatesNothingForALine(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads many megabytes")
	}
	for _, format := range lineFormats {
		allocations := func(edges int) int {
			file := randomFile(format, edges)
			return int(testing.AllocsPerRun(1, func() {
				if _, r, err := Read(bytes.NewReader(file), "", ReadOptions{}); err != nil || r.Format != format {
					t.Fatalf("%s read as %s: %v", format, r.Format, err)
				}
			}))
		}
		// Both files are longer than the part that is looked at twice.
		const small, large = 100_000, 200_000
		if extra := allocations(large) - allocations(small); extra > (large-small)/100 {
			t.Errorf("%s: %d allocations for %d more lines", format, extra, large-small)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, format := range lineFormats {
		for _, edges := range []int{1_000_000, 10_000_000} {
			b.Run(fmt.Sprintf("%s/%dM", format, edges/1_000_000), func(b *testing.B) {
				file := randomFile(format, edges)
				b.SetBytes(int64(len(file)))
				b.ReportAllocs()
				for b.Loop() {
					if _, _, err := Read(bytes.NewReader(file), "", ReadOptions{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*edges), "ns/edge")
			})
		}
	}
}
