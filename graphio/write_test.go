package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/internal/format/catalog"
)

var awkwardNames = []string{
	"a", "Zürich", "New York", "x,y", "semi;colon", "tab\there", `say "hi"`, "two\nlines", " padded ", "=1+1", "-3", "@me", "007",
	"7", "7.0", "1e5", "'", "'=x", "''7.5", "'tis", "#tag", "%", "//x", "SEPT2", "TRUE", "NaN", "(0, 1)", "{", "<&>", "&amp;", "source", "target",
	"c", "p", "e", "x y 5", "1234567890123456789", "\u00a0", "日本", "a|b", "sep=;", "('x', 0)", "k\r=1+1", "k\n=1+1", "k\r\n=1+1", "nul\x00", "!", "0", "1", "2", "weight", "]", "\\",
}

// arbitraryProblem returns a small problem of any kind and sense, with or without names.
func arbitraryProblem(t *testing.T, rng *rand.Rand) *Problem {
	n := 1 + rng.IntN(6)
	unit := []float64{1, 1, 8, 100, 1000, 0.001}[rng.IntN(6)]
	ones := rng.IntN(5) == 0
	value := func() float64 {
		if ones {
			return 1
		}
		return float64(rng.IntN(4001)-2000) / unit
	}
	var names []string
	if style := rng.IntN(4); style > 0 {
		for _, i := range rng.Perm(len(awkwardNames))[:n] {
			names = append(names, []string{awkwardNames[i], awkwardNames[i], fmt.Sprint("v", i)}[style-1])
		}
	}
	var edges []Edge
	var terms []Term
	linear := make([]float64, n)
	for i := range n {
		for j := range i {
			if rng.IntN(3) > 0 {
				x := value()
				edges, terms = append(edges, Edge{i, j, x}), append(terms, Term{i, j, x})
			}
		}
		linear[i] = value() * float64(rng.IntN(2))
	}
	var p *Problem
	var err error
	switch offset := value() * float64(rng.IntN(2)); rng.IntN(3) {
	case 0:
		p, err = QUBO{Variables: n, Names: names, Linear: linear, Terms: terms, Offset: offset}.Problem()
	case 1:
		p, err = Ising{Spins: n, Names: names, Fields: linear, Couplings: terms, Offset: offset}.Problem()
	default:
		var g *Graph
		g, err = newGraph(n, names, edges)
		if err == nil {
			p = g.Problem()
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return p.WithSense(Sense(1 + rng.IntN(2)))
}

// advice is what the warnings of Write say must be done to get the problem back.
type advice struct {
	sense         Sense
	offset, slope float64
	renumbered    bool
	first         int
}

func followWarnings(t *testing.T, warnings []string) advice {
	a := advice{slope: 1}
	for _, w := range warnings {
		var word string
		var err error
		if _, rest, ok := strings.Cut(w, "--sense "); ok {
			a.sense = map[string]Sense{"min": Minimize, "max": Maximize}[rest]
		} else if _, rest, ok := strings.Cut(w, "offset: add "); ok {
			_, err = fmt.Sscan(rest, &a.offset)
		} else if _, rest, ok := strings.Cut(w, "optimum is "); ok {
			_, err = fmt.Sscan(rest, &a.offset, &word, &a.slope)
			if word == "-" {
				a.slope = -a.slope
			}
		} else if _, rest, ok := strings.Cut(w, "they become "); ok {
			a.renumbered = true
			_, err = fmt.Sscan(strings.TrimPrefix(rest, "x"), &a.first)
		} else if !strings.Contains(w, "METIS programs") {
			err = errors.New("it was not expected")
		}
		if err != nil {
			t.Fatalf("warning %q: %v", w, err)
		}
	}
	return a
}

// Whatever is written reads back, with the format found from the file, as a
// problem with the same value at every assignment once the warnings are heeded.
func TestRoundTrip(t *testing.T) {
	for k, c := range catalog.Codecs {
		if c.Write == nil {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(k), 4))
			for held := 0; held < 100; {
				if checkRoundTrip(t, c, arbitraryProblem(t, rng)) {
					held++
				}
			}
		})
	}
}

func checkRoundTrip(t *testing.T, c catalog.Codec, p *Problem) (held bool) {
	var file bytes.Buffer
	warnings, err := Write(&file, p, WriteOptions{Format: Format(c.Name)})
	if errors.Is(err, errors.ErrUnsupported) && slices.Contains([]Format{FormatGraph6, FormatSparse6, FormatSpinGlass}, Format(c.Name)) {
		return false // it has weights or fields
	} else if err != nil {
		t.Fatal(err)
	}
	a := followWarnings(t, warnings)
	extension, _, _ := strings.Cut(c.Extensions, " ")
	back, r, err := Read(bytes.NewReader(file.Bytes()), "file"+extension, ReadOptions{Sense: a.sense})
	if err != nil || r.Format != Format(c.Name) {
		t.Fatalf("read as %q: %v\n%s", r.Format, err, &file)
	}
	asGraph := c.Holds == catalog.Graphs && p.Kind() != KindCut
	n, sense := p.NumVariables(), p.Sense()
	if asGraph {
		n, sense = p.Graph().NumVertices(), Maximize
	}
	if back.NumVariables() != n || back.Sense() != sense || !back.Exact() {
		t.Fatalf("got %s, exact %v; want %d variables and %v\n%s", r.Summary, back.Exact(), n, sense, &file)
	}
	place := make([]int, n)
	for i := range place {
		name := p.Name(i)
		if a.renumbered {
			name = c.Prefix + fmt.Sprint(i+a.first)
		}
		for place[i] < n && back.Name(place[i]) != name {
			place[i]++
		}
		if place[i] == n {
			t.Fatalf("the name %q is lost, with warnings %q\n%s", name, warnings, &file)
		}
	}
	for bits := range 1 << n {
		x, moved := assignmentOfBits(bits, n), make([]bool, n)
		for i, set := range x {
			moved[place[i]] = set
		}
		if asGraph {
			x = p.Assignment(x)
		}
		if got, want := a.offset+a.slope*back.Value(moved), p.Value(x); max(got-want, want-got) > 1e-9 {
			t.Fatalf("at %v the value is %v, want %v\n%s", x, got, want, &file)
		}
	}
	return true
}

func TestCSVKeepsNamesAsText(t *testing.T) {
	edges := []Edge{{0, 1, 2}, {2, 3, -1}, {4, 5, 1}}
	g, _ := NewNamedGraph([]string{"=SUM(A1)", "007", "MARCH1", "12", "1-2", "Mars"}, edges)
	var file strings.Builder
	const want = "source,target,weight\n'=SUM(A1),'007,2\n'MARCH1,12,-1\n'1-2,Mars,1\n"
	if warnings, err := Write(&file, g.Problem(), WriteOptions{Format: FormatCSV}); err != nil || warnings != nil || file.String() != want {
		t.Errorf("got %q, %q, %v; want %q", &file, warnings, err, want)
	}
}

func TestWriteRefusesWhatAFormatCannotHold(t *testing.T) {
	g, _ := NewGraph(20_001, nil)
	var file bytes.Buffer
	if _, err := Write(&file, g.Problem(), WriteOptions{Format: FormatMatrix}); !errors.Is(err, errors.ErrUnsupported) || file.Len() > 0 {
		t.Errorf("got %v after %d bytes", err, file.Len())
	}
}

func TestCutRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	for range 2000 {
		p := arbitraryProblem(t, rng)
		want := assignmentOfBits(rng.IntN(64), p.NumVariables())
		var file bytes.Buffer
		if err := WriteCut(&file, p, want); err != nil {
			t.Fatal(err)
		}
		if got, err := ReadCut(bytes.NewReader(file.Bytes()), p); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v\n%s", got, err, want, &file)
		}
	}
}

func TestReadCut(t *testing.T) {
	g, _ := NewNamedGraph([]string{"1", "b", "New York", "4"}, nil)
	for text, want := range map[string]string{
		"Vertex;Side\r\n4;1\r\nb;0\r\nNew York;0\r\n1;1\r\n": "[true false false true]",
		"1 1\nb 0\n\"New York\" 0\n4 1\n":                    "[true false false true]",
		"1 -1 -1 1\n":                                        "[true false false true]",
		"1\n0\n0\n1\n":                                       "[true false false true]",
		"4 1\n":                                              "[true false false true]",
		"New York\nb\n":                                      "[false true true false]",
		`{"value": 3, "side": ["b"]}`:                        "[false true false false]",
		"vertex,side\n1,1\nb,0\n":                            `2 of the 4 variables, and not "New York"`,
		"b 0\n4 1\n":                                         "2 of the 4 variables",
		"vertex,side\n1,2\n":                                 "line 2: expected a name and 0, 1 or -1",
		"b\nz\n":                                             `line 2: the problem has nothing named "z"`,
		"b\nb\n":                                             "given twice",
		"1 0 1\n":                                            "3 values for 4 variables",
		"":                                                   "empty",
	} {
		assignment, err := ReadCut(strings.NewReader(text), g.Problem())
		if got := fmt.Sprint(assignment, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
