package graphio

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/maxcut/maxcut/internal/format"
)

// listEdges writes a graph as "a-b:3 b-c:1", in an order that does not depend on that of the vertices.
func listEdges(g *Graph) string {
	var list []string
	for e := range g.Edges() {
		u, v := g.Name(e.U), g.Name(e.V)
		list = append(list, fmt.Sprintf("%s-%s:%v", min(u, v), max(u, v), e.Weight))
	}
	slices.Sort(list)
	return strings.Join(list, " ")
}

// A fileCase is a file and what reading it gives.
type fileCase struct {
	name, text string
	options    ReadOptions
	format     Format
	want       string // the edges, or the values of a model at every assignment, with - for one that is infeasible
	warning    string // part of the only warning, if there is one
}

const (
	kite       = "1-2:3 1-3:5.5 2-3:-2 3-4:7"
	plainKite  = "1-2:1 1-3:1 2-3:1 3-4:1"
	letterKite = "a-b:3 a-c:5.5 b-c:-2 c-d:7"
	// The values of −x₁ + 2x₂ + 6x₁x₂ at 00, 10, 01 and 11.
	smallQUBO = "[0 -1 2 7]"
)

var graphFiles = []fileCase{
	{name: "g.mc", text: "4 4\n1 2 3\n3 1 5.5\n2 3 -2\n3 4 7\n", format: FormatRudy, want: kite},
	{name: "g", text: "# note\nMy graph\n4 4 x\n1 2 3 # first\n1\t3\t5,5\n2 3 \u22122\n3.0 4 7D0", format: FormatRudy, want: kite},
	{name: "g", text: "Graph export 2024\n2 links\nnodes edges\n3 2\n1 2 4\n2 3 5\n", format: FormatRudy, want: "1-2:4 2-3:5"},
	{name: "g", text: "A small network\nleft right kg\n1 2 4\n2 3 5\n", format: FormatEdgeList, want: "1-2:4 2-3:5", warning: "kg"},
	{name: "g", text: "hub 1 7\nhub 2 8\n1 2 4\n", format: FormatEdgeList, want: "1-2:4 1-hub:7 2-hub:8"},
	{name: "g", text: "x y\na b 4\nb c 5\n", format: FormatEdgeList, want: "a-b:4 b-c:5", warning: "line 1 is skipped"},
	{name: "g", text: "0 1\n1 0\n", format: FormatEdgeList, want: "0-1:1", warning: "both ways"},
	{name: "g", text: "0,1,2\n1,2,4\n", format: FormatCSV, want: "0-1:2 1-2:4", warning: "--header yes"},
	{name: "g.csv", text: "4;4;\n1;2;3\n1;3;5,5\n2;3;-2\n3;4;7\n", format: FormatRudy, want: kite},
	{name: "g", text: "3 2\n0 1 4\n1 2 5\n", format: FormatRudy, want: "0-1:4 1-2:5"},
	{name: "g", text: "3 1\n1 2 4\n2 1 4\n", format: FormatRudy, want: "1-2:4", warning: "both ways"},
	{name: "g", text: "4 5\n1 2\n1 3\n2 3\n3 4\n1 4\n", format: FormatRudy, want: "1-2:1 1-3:1 1-4:1 2-3:1 3-4:1"},
	{name: "g.mc", text: "2 2\n1 2 4\n2 2 9\n", format: FormatRudy, want: "1-2:4", warning: "line 3"},
	{name: "g", text: "1 2 3\n1 3 5.5\n2 3 -2\n3 4 7\n", format: FormatEdgeList, want: kite},
	{name: "g", text: "1 2 3\n2 3 4\n1 3 5\n", format: FormatEdgeList, want: "1-2:3 1-3:5 2-3:4"},
	{name: "g", text: "% sym\n1 2\n1 3\n2 3\n3 4\n", format: FormatEdgeList, want: plainKite},
	{name: "g", text: "1 2\n2 1\n1 3\n2 3\n3 4\n", format: FormatEdgeList, want: plainKite, warning: "counts once"},
	{name: "g", text: "1 2\n2 1\n", options: ReadOptions{Duplicates: DuplicatesSum}, format: FormatEdgeList, want: "1-2:2", warning: "summed"},
	{name: "g", text: "a b 1\nb a 2\nb c 4\nc b 4\n", format: FormatEdgeList, want: "a-b:3 b-c:8", warning: "summed"},
	{name: "g", text: "b a 2\na b 1\n", options: ReadOptions{Duplicates: DuplicatesOnce}, format: FormatEdgeList, want: "a-b:2", warning: "first"},
	{name: "g", text: "a b 0.1\na b 0.2\n", format: FormatEdgeList, want: "a-b:0.3", warning: "summed"},
	{name: "g", text: "1 2.0 3\n2 3 1\n", format: FormatEdgeList, want: "1-2:3 2-3:1", warning: "one vertex"},
	{name: "g", text: "p 3 5\n3 c 1\n", format: FormatEdgeList, want: "3-c:1 3-p:5"},
	{name: "g", text: "a b {'id': 7, 'weight': 3}\na c {'weight': np.float64(5.5), 'to': 'x, y: z'}\nb c {\"weight\": -2}\nc d {'weight': 7}\n", format: FormatEdgeList, want: letterKite},
	{name: "g", text: "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", format: FormatEdgeList, want: "(0, 0)-(0, 1):1 (0, 1)-(1, 1):1"},
	{name: "g", text: "a b {'weight': 2}\nb c {}\n", format: FormatEdgeList, want: "a-b:2 b-c:1", warning: "weight 1"},
	{name: "g", text: "# weight source target\n3 a b\n4 b c\n", format: FormatEdgeList, want: "a-b:3 b-c:4"},
	{name: "g", text: "1 2 5 1700000000\n2 3 6 1700000001\n", options: ReadOptions{Weight: "3"}, format: FormatEdgeList, want: "1-2:5 2-3:6"},
	{name: "g.csv", text: "Id,WEIGHT,Target,Source\n1,3,b,a\n2,5.5,c,a\n3,-2,c,b\n4,7,d,c\n", format: FormatCSV, want: letterKite},
	{name: "g.csv", text: "from,to,id\n1,2,10\n1,3,11\n2,3,12\n3,4,13\n", format: FormatCSV, want: plainKite, warning: "weighs 1"},
	{name: "g.csv", text: ",0,1,2\n0,a,b,3\n1,a,c,5.5\n2,b,c,-2\n3,c,d,7\n", options: ReadOptions{Source: "0", Target: "1", Weight: "2"}, format: FormatCSV, want: letterKite},
	{name: "g.csv", text: ",source,target,weight\n0,a,b,3\n1,a,c,5.5\n2,b,c,-2\n3,c,d,7\n", format: FormatCSV, want: letterKite},
	{name: "g.csv", text: "sep=;\nStraßen, Stand 2024;;\n;;\nvon;nach;Länge\na;b;3\na;c;5,5\nb;c;-2\nc;d;7\n", format: FormatCSV, want: letterKite, warning: "Länge"},
	{name: "g.csv", text: "u;v;w\na;b;1.234\nb;c;0,5\n", format: FormatCSV, want: "a-b:1234 b-c:0.5"},
	{name: "g.csv", text: "a, b, 3\na, c, 5.5\nb, c, -2\nc, d, 7\n", format: FormatCSV, want: letterKite},
	{name: "g.csv", text: "from,to\n#go,#rust\n# a remark\n#go,#zig\n", format: FormatCSV, want: "#go-#rust:1 #go-#zig:1"},
	{name: "g.csv", text: "from,to\n'=1+1,'s-Hertogenbosch\n\"a\nb\",\"'007\"\n", format: FormatCSV, want: "'s-Hertogenbosch-=1+1:1 007-a\nb:1"},
	{name: "g.csv", text: "from,to\nZo\u00eb,a\nZoe\u0308,b\n", format: FormatCSV, want: "Zoë-a:1 Zoë-b:1", warning: "Unicode"},
	{name: "g.csv", text: "from,to\nOslo,a\nOSLO,b\n", format: FormatCSV, want: "OSLO-b:1 Oslo-a:1", warning: "nearly the same"},
	{name: "g.csv", text: "Mother,Child\nann,bo\nann,cy\n", options: ReadOptions{Header: HeaderYes}, format: FormatCSV, want: "ann-bo:1 ann-cy:1"},
	{name: "g", text: "Node 1\tNode 2\tWeight\nNew York\tLe Mans\t2\n", format: FormatTSV, want: "Le Mans-New York:2"},
	{name: "g", text: "0 3 5.5 0\n3 0 -2 0\n5.5 -2 0 7\n0 0 7 0\n", format: FormatMatrix, want: kite},
	{name: "g", text: "4\n0 3 5,5 0\n0 0 -2 0\n0 0 0 7\n0 0 0 0\n", format: FormatMatrix, want: kite},
	{name: "g", text: "1,2,3,4\n0,3,5.5,0\n3,0,-2,0\n5.5,-2,0,7\n0,0,7,0\n", format: FormatMatrix, want: kite},
	{name: "g", text: ",a,b,c,d\nb,3,0,-2,0\na,0,3,5.5,0\nc,5.5,-2,0,7\nd,0,0,7,0\n", format: FormatMatrix, want: letterKite},
	{name: "g", text: "\"a\" \"b\" \"c\"\n\"a\" 0 1 2\n\"b\" 1 0 0\n\"c\" 2 0 0\n", format: FormatMatrix, want: "a-b:1 a-c:2"},
	{name: "g", text: "0 -1 2\n-1 0 0\n2 0 0\n", format: FormatMatrix, want: "1-2:-1 1-3:2"},
	{name: "g", text: "c a kite\nP EDGE 4 4\nE 1 2 3\nE 1 3 5.5\nE 2 3 -2\nE 3 4 7\n", format: FormatDIMACS, want: kite},
	{name: "g", text: "p col 2 2\ne 1 2\ne 2 1\n", format: FormatDIMACS, want: "1-2:1", warning: "both ways"},
	{name: "g", text: "p 2\ne 1 2\n", format: FormatDIMACS, want: "1-2:1", warning: "no number of edges"},
	{name: "g", text: "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 3\n3 1 5.5\n3 2 -2\n4 3 7\n", format: FormatMatrixMarket, want: kite},
	{name: "g", text: "%%MatrixMarket matrix coordinate integer general\n2 2 2\n2 1 3\n1 2 3\n", format: FormatMatrixMarket, want: "1-2:3"},
	{name: "g", text: "%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n2 1 3\n2 1 4\n", format: FormatMatrixMarket, want: "1-2:7", warning: "summed"},
	{name: "g", text: "%%MatrixMarket matrix array real symmetric\n3 3\n0\n4\n5\n0\n6\n0\n", format: FormatMatrixMarket, want: "1-2:4 1-3:5 2-3:6"},
	{name: "g", text: "5 4\n2 3\n1 3\n1 2 4\n3\n\n", format: FormatMETIS, want: plainKite},
	{name: "g", text: "% weights\n4 2 011 2\n8 8 3 6\n8 8\n8 8 1 6 4 2\n8 8 3 2\n", format: FormatMETIS, want: "1-3:6 3-4:2"},
	{name: "g", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", format: FormatMETIS, want: "1-2:1 1-4:1 2-3:1 3-4:1"},
	{name: "g", text: "Creator \"x ]\"\ngraph [\nedge [ source 7 target 9 value 2.5 graphics [ width 4 ] ]\nnode [ id 7 label \"A &amp; B\" ]\nnode [ id 9 label \"C\" ] ]\n", format: FormatGML, want: "A & B-C:2.5"},
	{name: "g", text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 km 9 ] ]", options: ReadOptions{Weight: "km"}, format: FormatGML, want: "1-2:9"},
	{name: "g", format: FormatGraphML, want: "a-b:2 b-c:8", text: `<graphml><key id="k" for="edge" attr.name="Weight"><default>2</default></key>
<key id="n" for="node" attr.name="weight"/><graph><node id="a"><data key="n">50</data></node><node id="b"/><node id="c"/>
<edge source="a" target="b"/><edge source="c" target="b"><data key="k"> 8 </data></edge></graph></graphml>`, warning: `attribute "weight" is not used`},
	{name: "g", text: "* remark\n2 = mDIM\n1\n{2}\n{1.0, 1.0}\n0 1 1 1 0.75\n0 1 2 2 0.75\n0 1 1 2 -0.75\n1 1 1 1 1\n2 1 2 2 1\n", format: FormatSDPA, want: "1-2:3"},
}

var modelFiles = []fileCase{
	{name: "q.sparse", text: "2 3\n1 1 -1\n2 2 2\n1 2 3\n", format: FormatBiqMac, want: "min " + smallQUBO},
	{name: "q.sparse", text: "2 4\n1 1 -1\n2 2 2\n1 2 3\n2 1 3\n", format: FormatBiqMac, want: "min " + smallQUBO, warning: "both triangles"},
	{name: "Q.BQ.txt", text: "2 3\n1 1 -1\n2 2 2\n1 2 6\n", format: FormatBQ, want: "min " + smallQUBO},
	{name: "q", text: "2 3\n1 1 -1\n2 2 2\n1 2 3\n", options: ReadOptions{Format: FormatMQLib}, format: FormatMQLib, want: "max " + smallQUBO},
	{name: "q", text: "# a QUBO\n2 3\n1 1 -1\n2 2 2\n1 2 3\n", options: ReadOptions{Sense: Maximize}, format: FormatMQLib, want: "max " + smallQUBO, warning: "twice"},
	{name: "q", text: "c offset : 4\np qubo 0 2 2 1\n0 0 -1\nc more\n1 1 2\n0 1 6\n", format: FormatQbsolv, want: "min " + smallQUBO, warning: `offset "4"`},
	{name: "q", text: "# vartype=BINARY\n0 0 -1\n1 1 2\n0 1 6\n", format: FormatQUBOList, want: "min " + smallQUBO},
	{name: "q", text: "# vartype=SPIN\n0 0 1\n0 1 2\n", format: FormatIsingList, want: "min [1 -1 -3 3]"},
	{name: "q", text: "-1 3\n3 2\n", options: ReadOptions{Format: FormatQUBOMatrix}, format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "qubo.csv", text: "-1,6\n0,2\n", format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "qubo.csv", text: "-1,10\n-4,2\n", format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "q", text: "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 -1\n2 1 3\n2 2 2\n", options: ReadOptions{Format: FormatQUBOMatrix}, format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "q", text: "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 -1\n2 1 3\n1 2 3\n2 2 2\n", options: ReadOptions{Format: FormatQUBOMatrix}, format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "q", text: "! test\nsmall one\nQBN\nMaximize\n2 variables\n2\n1 1 -6\n2 1 12\n2 # default\n0\n10\n1e30\n0\n0\n0\n0\n0\n0\n", format: FormatQPLIB, want: "max [10 9 12 17]"},
	{name: "q", format: FormatDimod, want: "min [1.5 -0.5 -2.5 3.5]", text: `{"variable_labels": [["a", 1], "b"], "info": {"x": [1, {}]}, "offset": 0.5,
"variable_type": "SPIN", "linear_biases": [1, 0], "quadratic_biases": [2], "quadratic_head": [1], "quadratic_tail": [0]}`},
	{name: "q", text: "2\n1\n2\n1 1\n0 1 1 1 5\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n", format: FormatSDPA, want: "max [7 3 3 7]", warning: "Laplacian"},
}

// describeProblem returns what a fileCase wants.
func describeProblem(p *Problem) string {
	if p.Kind() == KindCut {
		return listEdges(p.Graph())
	}
	if p.Kind() == KindModel {
		return describeIntegers(p)
	}
	values := slices.Repeat([]string{"-"}, 1<<p.NumVariables())
	for bits := range values {
		if assignment := assignmentOfBits(bits, p.NumVariables()); p.Feasible(assignment) {
			values[bits] = fmt.Sprint(p.Value(assignment))
		}
	}
	return fmt.Sprint(p.Sense(), values)
}

func assignmentOfBits(bits, n int) []bool {
	assignment := make([]bool, n)
	for i := range assignment {
		assignment[i] = bits>>i&1 == 1
	}
	return assignment
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s))
	_ = w.Close()
	return b.String()
}

// savings are ways to save a file that change nothing in it.
var savings = map[string]func(string) string{
	"plain": func(s string) string { return s },
	"bom":   func(s string) string { return "\ufeff" + s },
	"crlf":  func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
	"cr":    func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	"blank": func(s string) string { return s + "\n\n" },
	"gzip":  gzipped,
	"utf16": func(s string) string {
		b := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(s)) {
			b = append(b, byte(unit), byte(unit>>8))
		}
		return string(b)
	},
}

func TestReadFormats(t *testing.T) {
	for _, c := range slices.Concat(graphFiles, modelFiles, savedFiles, programFiles, exportedFiles) {
		for saving, save := range savings {
			p, r, err := Read(strings.NewReader(save(c.text)), c.name, c.options)
			switch {
			case err != nil:
				t.Errorf("%q (%s): %v", c.text, saving, err)
			case r.Format != c.format || describeProblem(p) != c.want || !p.Exact():
				t.Errorf("%q (%s): read as %s with %s, exact %v; want %s with %s", c.text, saving, r.Format, describeProblem(p), p.Exact(), c.format, c.want)
			case len(r.Warnings) > 1 || (c.warning == "") != (len(r.Warnings) == 0) || !strings.Contains(strings.Join(r.Warnings, ""), c.warning):
				t.Errorf("%q (%s): warnings %q, want one with %q", c.text, saving, r.Warnings, c.warning)
			default:
				continue
			}
			break
		}
	}
}

// A badFile is a file and part of the error that reading it gives.
type badFile struct {
	name, text, want string
	options          ReadOptions
}

var badFiles = []badFile{
	{name: "g", text: " \n", want: "g: the file is empty"},
	{name: "g", text: "# only this\n", want: "empty"},
	{name: "g", text: "3 3\n1 2 1\n", want: "line 2: the header promises 3 edges, but the file ends after 1"},
	{name: "g", text: "3 1\n1 2 1\n2 3 1\n", want: "promises 1 edges, but the file has more"},
	{name: "g", text: "3 2\n1 2 1\n2 7 1\n", want: "line 3: vertex 7 is outside"},
	{name: "g", text: "3 2\n3 2 1\n2 7 1\n", want: "line 3: vertex 7 is outside"},
	{name: "g", text: "3 2\n0 2 1\n2 3 1\n", want: "line 3: vertex 0 (line 2) and vertex 3 (line 3)"},
	{name: "g", text: "3 2\n1 2 1\n2 3\n", want: "line 3: expected the three numbers"},
	{name: "g", text: "3 2\n1 2 inf\n2 3 1\n", want: `line 2: "inf" is not a finite number`},
	{name: "g", text: "2 1\n1 2 9007199254740993\n", want: "line 2: \"9007199254740993\" cannot be held exactly"},
	{name: "g", text: "2 1\n1 2 1e-400\n", want: "cannot be held exactly"},
	{name: "g", text: "3 2\n1 2 1e308\n2 3 1e308\n", want: "overflows"},
	{name: "g", text: "2 1\n1 2 1,234\n", want: "--decimal"},
	{name: "g", text: "2 2\n1 1 5\n1 2 1\n", want: "--format rudy"},
	{name: "qubo.txt", text: "2 2\n1 1 5\n1 2 1\n", want: "--sense"},
	{name: "g", text: "3 2\n1 2\n1 3\n", want: "--format edgelist or --format rudy"},
	{name: "g", text: "4 2 1\n1 2 5\n3 4 5\n", want: "--format edgelist or --format rudy"},
	{name: "g", text: "3 2\n1 2 4\n1 3 4\n", options: ReadOptions{Weight: "none"}, want: "rudy has no columns"},
	{name: "g", text: "a b 1\nb a 1\n", options: ReadOptions{Duplicates: DuplicatesError}, want: "line 2: the pair of line 1"},
	{name: "g", text: "a b 1\nb c\nc d 2\n", want: "line 2: the edge has no weight"},
	{name: "g", text: "a b\nb c 2\nc d 2\n", want: "line 2: the line has 3 fields"},
	{name: "g", text: "a b x\nb c 2\nc d 2\n", want: `line 1: "x" is not a number`},
	{name: "g", text: "1 2 5 9\n2 3 6 9\n", want: "--weight"},
	{name: "g", text: "a b {'km': 3}\n", want: "--weight"},
	{name: "g", text: "a b {'weight': 3\n", want: "line 1"},
	{name: "g.csv", text: "from,to,km,hours\na,b,1,2\n", want: "--weight"},
	{name: "g.csv", text: "from,weight\na,1\n", want: "--source"},
	{name: "g.csv", text: "from,to\n", want: "no edges"},
	{name: "g.csv", text: "from,to\n1,2\n2,3\n3,n/a\n", want: `line 4: "n/a" stands where a vertex`},
	{name: "g.csv", text: "Mother,Child\nann,bo\nann,cy\n", want: "--header"},
	{name: "g.csv", text: "u;v;w\na;b;1.234\n", want: "--decimal"},
	{name: "g.csv", text: "from,to,w\na,b,3,5\n", want: "line 2: the line has 4 fields"},
	{name: "g.csv", text: "from,to\na,b\n\"c,d\n", want: "line 3: a quotation mark is never closed"},
	{name: "g", text: "0 1 2\n1 0 3\n2 3 0\n", want: "--format matrix"},
	{name: "g", text: "0 1 0 0\n1 0 1 0\n0 0 0 1\n0 0 1 0\n", want: "entry (2, 3) is 1 and entry (3, 2) is 0; give --format qubo-matrix"},
	{name: "g", text: "2 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", want: "line 1: the diagonal is not zero"},
	{name: "g", text: "0 1 0 0 0 0\n1 0 1 0 0 0\n", want: "ends after 2 rows"},
	{name: "g", text: "e 1 2\ne 2 3\n", want: `line 1: expected "p edge n m"`},
	{name: "g.adjlist", text: "1 2 3\n2 3 4\n", want: "adjacency list"},
	{name: "g", text: "p edge 3 2\ne 1 2\n", want: "truncated"},
	{name: "g", text: "%%MatrixMarket matrix coordinate complex general\n2 2 0\n", want: "complex"},
	{name: "g", text: "%%MatrixMarket matrix coordinate real general\n2 3 0\n", want: "not square"},
	{name: "g", text: "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 5\n", want: "not symmetric"},
	{name: "g", text: "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 1 1\n2 3 1\n", want: "not symmetric"},
	{name: "g.graph", text: "3 2\n2\n1 3\n", want: "promises 2 edges"},
	{name: "g.graph", text: "3 2\n2 3\n1\n2\n", want: "not symmetric"},
	{name: "g", text: "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", want: `line 2: the edge ends at "2"`},
	{name: "g", text: "graph [ node [ id 1 ]\n", want: "truncated"},
	{name: "g", text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 1 cost 2 ] ]", want: "--weight"},
	{name: "g", text: "<graphml><graph>\n<node id=\"a\"/>\n<node id=\"a\"/>", want: "line 3: two nodes"},
	{name: "g", text: "<graphml><graph>\n<node id=\"a\"/>", want: "line 2: the XML is malformed or truncated"},
	{name: "g", text: "<graphml><graph><hyperedge/></graph></graphml>", want: "hyperedges"},
	{name: "g", text: "2\n1\n2\n1 0\n0 1 1 2 1\n1 1 1 1 1\n2 1 1 2 1\n", want: "maxcut sdp"},
	{name: "q.sparse", text: "2 2\n1 2 3\n2 1 4\n", want: "--format bq"},
	{name: "q", text: "==> q <==\np qubo 0 9 9 9\n0 0 1\n", want: "promises 18 entries, but the file ends after 1"},
	{name: "q", text: "p qubo 0 2 0 1\n1 2 1\n", want: "line 2: variable 2 is outside the range 0 to 1"},
	{name: "q", text: "x\nQBL\nminimize\n2\n1\n", want: "truncated"},
	{name: "q", text: "x\nQBL\nminimize\n2\n900000\n0\n0\n0\n0\n0\n1e30\n", want: "states 900000 constraints"},
	{name: "q", text: "x\nQBL\nminimize\n900000\n2\n0\n0\n0\n0\n0\n1e30\n", want: "states 900000 variables"},
	{name: "q", text: "x\nQBN\nminimize\n2\n0\n0\n0\n5\n", want: "truncated"},
	{name: "q", text: "{\"linear_biases\": [1,\n2,\nnull]}", want: `line 3: "null" is not a number`},
	{name: "q", text: `{"type": "DiscreteQuadraticModel"}`, want: "not a BinaryQuadraticModel"},
	{name: "q", text: `{"linear_biases": [1`, want: "truncated"},
	{name: "g", text: gzipped("3 2\n1 2 1\n2 3 1\n")[:30], want: "cut short"},
	{name: "g", text: "PK\x03\x04", want: "zip"},
	{name: "g", text: "1 2\n", options: ReadOptions{Format: "xls"}, want: "unknown format"},
}

func TestReadRefuses(t *testing.T) {
	for _, c := range slices.Concat(badFiles, doubtfulFiles, badPrograms, badExports) {
		_, r, err := Read(strings.NewReader(c.text), c.name, c.options)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v (%s), want an error with %q", c.text, err, r.Summary, c.want)
		}
	}
}

func TestLostDigitsAreNotExact(t *testing.T) {
	for text, want := range map[string]struct{ exact, warned bool }{
		"a b 0.33333333333333333333333\n":         {false, true},
		"a b 3.333333333333333148e-01\n":          {false, false}, // as numpy prints the float64 nearest to 1/3
		"a b 0.50000000000000000000000000\n":      {true, false},
		"a b 0.3333333333333333\n":                {true, false},
		"a b 1e23\n":                              {true, false},
		"a b 99999999999999991611392\n":           {true, false}, // the same float64
		"a b 1e23\nb c 99999999999999991611392\n": {false, false},
	} {
		p, r, err := Read(strings.NewReader(text), "g", ReadOptions{})
		if err != nil || p.Exact() != want.exact || (len(r.Warnings) > 0) != want.warned {
			t.Errorf("%q: error %v, warnings %q; want %+v", text, err, r.Warnings, want)
		}
	}
}

func TestReadCodePages(t *testing.T) {
	const file = "from,to\n\xa3\xf3d\x9f,Bern\n"
	p, r, err := Read(strings.NewReader(file), "g", ReadOptions{Encoding: "windows-1250"})
	if err != nil || p.Name(0) != "Łódź" || len(r.Warnings) != 0 {
		t.Fatalf("with the encoding: %v, %q", err, r.Warnings)
	}
	_, r, err = Read(strings.NewReader(file), "g", ReadOptions{})
	if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "--encoding") {
		t.Fatalf("without: %v, %q", err, r.Warnings)
	}
}

func TestReadFileSummary(t *testing.T) {
	path := filepath.Join(t.TempDir(), "q.sparse.gz")
	if err := os.WriteFile(path, []byte(gzipped("2 2\n1 1 4\n1 2 3\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	const want = "biqmac, 2 variables, 1 quadratic term, maximise the QUBO"
	if _, r, err := ReadFile(path, ReadOptions{Sense: Maximize}); err != nil || r.Summary != want {
		t.Errorf("got %q, %v; want %q", r.Summary, err, want)
	}
	if _, _, err := ReadFile(filepath.Dir(path), ReadOptions{}); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder gave %v", err)
	}
}

func TestReadPastLongComments(t *testing.T) {
	const lines = 3 * format.HeadSize / 10
	_, _, err := Read(strings.NewReader(strings.Repeat("# padding\n", lines)+"Title\n3 2\n1 2 1\n2 9 1\n"), "g", ReadOptions{})
	if want := fmt.Sprintf("line %d: vertex 9", lines+4); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestRoundedInputStaysInexactInEitherSense(t *testing.T) {
	for _, format := range []Format{FormatRudy, FormatBiqMac} {
		for _, sense := range []Sense{Minimize, Maximize} {
			file := strings.NewReader("2 1\n1 2 0.12345678901234567890123\n")
			p, _, err := Read(file, "f", ReadOptions{Format: format, Sense: sense})
			if err != nil {
				t.Fatal(err)
			}
			if p.Exact() || p.WithSense(Minimize).Exact() || p.WithSense(Maximize).Exact() {
				t.Errorf("%s read as %s: exact in some sense", format, sense)
			}
		}
	}
}
