package graphio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

const (
	zeroKite = "0-1:3 0-2:5.5 1-2:-2 2-3:7"
	// The values of s₁ + 2s₁s₂ + 5 at −−, +−, −+ and ++.
	smallIsing = "min [6 4 2 8]"
)

// savedFiles are as Python programs and other solvers save them.
var savedFiles = []fileCase{
	{name: "g", text: "[(1, 2), (1, 3), (2, 3), (3, 4)]\n", format: FormatEdgeList, want: plainKite},
	{name: "g", text: "EdgeDataView([(1, 2, None), (1, 3, None), (2, 3, None), (3, 4, None)])", format: FormatEdgeList, want: plainKite},
	{name: "g.py", text: "# a kite\nedges = [('a', 'b', 3), # first\n ('a', \"c\", np.float64(5.5)),\n ('b', 'c', -2), ('c', 'd', 7),]\n", format: FormatEdgeList, want: letterKite},
	{name: "g", text: "[((0, 0), ('x', 1), {'id': 9, 'weight': 3})]", format: FormatEdgeList, want: "('x', 1)-(0, 0):3"},
	{name: "g.json", text: "[[1, 2, 3], [2, 3, 4], [1, 3, 5]]", format: FormatEdgeList, want: "1-2:3 1-3:5 2-3:4"},
	{name: "g.json", text: `[{"source": "\ud83d\ude00", "target": "\u00e9", "cost": 2}]`, format: FormatEdgeList, want: "é-😀:2"},
	{name: "g", text: "(1, 2)\n(1, 3)\n(2, 3)\n(3, 4)\n", format: FormatEdgeList, want: plainKite},
	{name: "g", text: "(0, 1) 3\n(0, 2): 5.5\n(1, 2)\t-2\n(np.int64(2), np.int64(3)), 7\n", format: FormatEdgeList, want: zeroKite},
	{name: "g", text: "<COOrdinate sparse matrix of dtype 'int64'\n\twith 1 stored elements and shape (2, 2)>\n  Coords\tValues\n  (0, 1)\t3\n", format: FormatEdgeList, want: "0-1:3"},
	{name: "g", text: "{(0, 1): 3, (1, 2): 4}", options: ReadOptions{Format: FormatEdgeList}, format: FormatEdgeList, want: "0-1:3 1-2:4"},
	{name: "g", text: "MultiEdgeView([(0, 1, 0), (0, 1, 1), (1, 2, 0)])", format: FormatEdgeList, want: "0-1:2 1-2:1"},
	{name: "g", text: "[(0, 1, 0), (0, 1, 1)]", options: ReadOptions{Weight: "none"}, format: FormatEdgeList, want: "0-1:2"},
	{name: "g", text: "[[ 0.   3.   5.5  0. ]\n [ 3.   0.  -2.   0. ]\n [ 5.5 -2.   0.   7. ]\n [ 0.   0.   7.   0. ]]\n", format: FormatMatrix, want: kite},
	{name: "matrix", text: "array([[0, 1],\n       [1, 0]], dtype=int8)", format: FormatMatrix, want: "1-2:1"},
	{name: "g", text: "[Export 2024]\n1 2 3\n", format: FormatEdgeList, want: "1-2:3"},
	{name: "g", text: "[1] [2] 3\n[2] [3] 4\n", format: FormatEdgeList, want: "[1]-[2]:3 [2]-[3]:4"},
	{name: "g", format: FormatNodeLink, want: "(0, 1)-b:5", text: `{"multigraph": true, "links": [{"source": [0, 1], "target": "b", "key": 0, "weight": 2.5},
{"source": "b", "target": [0, 1], "key": 1, "weight": 2.5}], "nodes": [{"id": [0, 1]}, {"id": "b"}, {"id": "alone"}]}`},
	{name: "g", text: "graph [ multigraph 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]", format: FormatGML, want: "1-2:2"},
	{name: "g", text: "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight NP.FLOAT64(1.5E-05) ] ]", format: FormatGML, want: "1-2:1.5e-05"},
	{name: "g", format: FormatGraphML, want: "a-b:2 b-c:1", text: `<graphml><graph><node id="a"/><node id="b"/><node id="c"/>
<edge source="a" target="b" id="0"/><edge source="a" target="b" id="1"/><edge source="b" target="c" id="0"/></graph></graphml>`},
	{name: "g", text: "Cx\n", format: FormatGraph6, want: "0-1:1 0-2:1 1-2:1 2-3:1"},
	{name: "g", text: ">>sparse6<<:Ab\n", format: FormatSparse6, want: "0-1:2"},
	{name: "g", text: "4\n1 2 3\n1 3 5.5\n2 3 -2\n3 4 7\n", format: FormatEdgeList, want: kite},
	{name: "g", text: "3\n1 2 3\n2 3 4\n1 3 5\n", format: FormatEdgeList, want: "1-2:3 1-3:5 2-3:4"},
	{name: "g", text: "9\n1 2 3\n", format: FormatEdgeList, want: "1-2:3", warning: "7 have no edge"},
	{name: "g", text: ",a,b,c,d\na,,3,5.5,0\nb,,,-2,0\nc,,,,7\nd,,,,\n", format: FormatMatrix, want: letterKite},
	{name: "g", text: "node;4;2;1;3\n1;;;0;\n2;;0;3;\n3;;-2;5,5;0\n4;0;0;0;7\n", format: FormatMatrix, want: kite},
	{name: "g", text: "name,c,a,d,b\na,5.5,0,0,3\nb,-2,0,0,0\nc,0,0,7,0\nd,0,0,0,0\n", format: FormatMatrix, want: letterKite},
	{name: "g", text: "0,1,2\n1.0,2.0,3.0\n", format: FormatCSV, want: "1.0-2.0:3", warning: "taken for the weight"},
	{name: "g", text: "user,item,weight\nann,1,2\n", format: FormatCSV, want: "1-ann:2"},
	{name: "g", text: "ann 1\nbo 1\n", options: ReadOptions{Format: FormatEdgeList}, format: FormatEdgeList, want: "1-ann:1 1-bo:1"},
	{name: "g", text: "Roads as of 2024\na b 3\nb c 1\n", format: FormatEdgeList, want: "a-b:3 b-c:1"},
	{name: "advertising", text: "a b 3\nb b 1\n", format: FormatEdgeList, want: "a-b:3", warning: "loop"},
	{name: "g", text: "# offset=4\na b 3\n", format: FormatEdgeList, want: "a-b:3", warning: "not applied"},

	{name: "q", text: "{(0, 0): -1, (0, 1): 3,\n (1, 0): 3, (1, 1): 2}", format: FormatQUBOList, want: "min " + smallQUBO},
	{name: "q", text: "defaultdict(<class 'float'>, {('a', 'a'): -1.0, ('b', 'b'): 2.0, ('a', 'b'): 6.0})", format: FormatQUBOList, want: "min " + smallQUBO},
	{name: "q.json", text: `{"(0, 0)": -1, "1,1": 2, "(0, 1)": 6}`, format: FormatQUBOList, want: "min " + smallQUBO},
	{name: "qubo", text: "{(0, 1): 6}", format: FormatQUBOList, want: "min [0 0 0 6]"},
	{name: "q", text: "({(0, 1): 6}, 0.5)", format: FormatQUBOList, want: "min [0.5 0.5 0.5 6.5]"},
	{name: "q", text: "({0: 1.0, 1: 0.0}, {(1, 0): 1.0, (0, 1): 1.0}, np.float64(5.0))", format: FormatIsingList, want: smallIsing},
	{name: "q", text: "h = [1, 0]\nJ = {(0, 1): 2}\noffset = 5\n", format: FormatIsingList, want: smallIsing},
	{name: "q", text: "BinaryQuadraticModel({0: -1.0, 1: 2.0}, {(1, 0): 6.0}, 0.0, 'BINARY')", format: FormatQUBOList, want: "min " + smallQUBO},
	{name: "qubo.json", text: "[[-1, 6], [0, 2]]", format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "qubo.mtx", text: "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 -1\n1 2 6\n2 2 2\n", format: FormatQUBOMatrix, want: "min " + smallQUBO},
	{name: "my_ising.coo", text: "0 0 1\n0 1 2\n# Offset: 5\n", format: FormatIsingList, want: smallIsing},
	{name: "q", text: "# vartype=SPIN, offset=5\n0 0 1\n0 1 2\n", format: FormatIsingList, want: smallIsing},
	{name: "q", text: "# vartype=BINARY\n# add the offset 7 later\n0 1 6\n", format: FormatQUBOList, want: "min [0 0 0 6]", warning: "not applied"},
	{name: "q", text: "# ObjectiveOffset 10\n# Vars Non-zeros\n2 3\n1 1 -1\n2 2 2\n1 2 3\n", format: FormatQS, want: "min [10 9 12 17]"},
	{name: "q.qh", text: "2 2\n0 0 1\n0 1 2\n", format: FormatQubist, want: "min [1 -1 -3 3]"},
	{name: "q.gsg", text: "2 1\n1 2 3\n", format: FormatSpinGlass, want: "min [-3 3 3 -3]"},
	{name: "q", text: "IZ 1\nZZ 2\nII 5\n", format: FormatPauli, want: smallIsing},
	{name: "q", text: "1.0 * IZ\n+ 2.0 * ZZ\n- 0.1 * II\n+ 5.1 * II\n", format: FormatPauli, want: smallIsing},
	{name: "q", text: "(5+0j) [] +\n1.0 [Z0] +\n2.0 [Z0 Z1]\n", format: FormatPauli, want: smallIsing},
	{name: "q", text: "[('IZ', 1), ('ZZ', np.complex128(2+0j)), ('II', (5-0j))]", format: FormatPauli, want: smallIsing},
	{name: "q", text: "SparsePauliOp(['IZ', 'ZZ', 'II'],\n    coeffs=[1. +0.j, 2. +0.j, 5. +0.j])", format: FormatPauli, want: smallIsing},
	{name: "q", format: FormatBQPJSON, want: "min [0.6 0.4 0.2 0.8]", text: `{"variable_ids": [4, 9], "variable_domain": "spin", "scale": 0.1, "offset": 5,
"linear_terms": [{"id": 4, "coeff": 1}], "quadratic_terms": [{"id_tail": 9, "id_head": 4, "coeff": 2}]}`},
}

// doubtfulFiles would each make some graph, if anything were taken for a list of edges.
var doubtfulFiles = []badFile{
	{name: "g", text: "Q is {(0, 0): -3,\n(0, 1): 4 }\n", want: "line"},
	{name: "g", text: "a(0 1)\nb(1 2)\n", want: "unbalanced brackets"},
	{name: "g", text: "ann 3\nbo 5\n", want: "--format edgelist"},
	{name: "g", text: "0 0.5\n1 -1.5\n2 3\n", want: "another sort"},
	{name: "g", text: "0 1\n1 -1\n2 -1\n3 1\n", want: "another sort"},
	{name: "g", text: "a,b 3\nb,c 4\n", want: "another sort"},
	{name: "g", text: "New York Oslo 9\nOslo Bern 4\nBern Riga 2\n", want: "line 1: \"New York Oslo 9\" may be a title"},
	{name: "g", text: "New York Oslo\nOslo Bern\nBern Riga\n", want: "may be a title"},
	{name: "g", text: "New York Le Mans\nLe Mans San Remo\n", want: "would be dropped"},
	{name: "g", text: "New York Oslo {}\nNew York Le Mans {}\n", want: "cannot be told apart"},
	{name: "g", text: "0,1,2\n0,2,3\n1,2,4\n2,3,1\n3,4,5\n", want: "--header yes or --header no"},
	{name: "g", text: "7\na b\nb c\n", want: "count 7"},
	{name: "q.coo", text: "0 0 -3\n0 1 4\n", want: "qubo-list for bits or ising-list"},
	{name: "ising.mc", text: "2 2\n1 1 -3\n1 2 4\n", want: "dropped as loops"},
	{name: "qubo.txt", text: strings.Repeat("1 2 3\n", 3000) + "2 2 1\n", want: "line 3001: the file seems to be a QUBO"},
	{name: "q", text: "# vartype=SPIN\n# offset=1\n# offset=2\n0 1 4\n", want: "two offsets"},
	{name: "q", text: "# vartype=SPIN\n# offset=x\n0 1 4\n", want: `line 2: "x" is not a number`},
	{name: "g", text: "{(0, 1): 3}", want: "--format edgelist for a graph, qubo-list"},
	{name: "g", text: "[(0, 0, 3), (0, 1, 4)]", want: "a loop in a graph but a linear term"},
	{name: "g", text: "[[0, 1, 2], [1, 0, 3], [2, 3, 0]]", want: "small matrix"},
	{name: "g", text: "[(0, 1, 0), (0, 1, 1)]", want: "keys of a multigraph"},
	{name: "g", text: "(0, 0),(0, 1),3\n(0, 1),(1, 1),4\n", want: "one edge between tuples"},
	{name: "g", text: "[(0, 1),\n(1, 2)", want: "truncated"},
	{name: "g", text: "[[0. 1. ... 0.]]", want: "shortened"},
	{name: "g", text: "[(0, 1, np.sqrt(2))]", want: "not a number"},
	{name: "g", text: "{0: [1, 2], 1: [2]}", want: "adjacency list"},
	{name: "g", text: "{(0, 0): {(0, 1): {}}}", want: "adjacency list"},
	{name: "qubo", text: "({0: 1}, {(0, 1): 2})", want: "bits or spins"},
	{name: "g", text: `{"nodes": [{"id": 0}], "links": [{"source": 0, "target": 1}]}`, want: "not among the nodes"},
	{name: "g", text: ",a,b,c\na,,1,\nb,,,2\nc,,,\n", want: "not one whole triangle"},
	{name: "q", text: "ZX 1\nZZ 2\n", want: "line 1: the term \"ZX\" has an X or a Y"},
	{name: "q", text: "ZXZ 1\n", want: "not an Ising model"},
	{name: "q", text: "ZZ (1+2j)\n", want: "not real"},
	{name: "q", text: "Z0 Z1 3\nZ1 Z2 4\n", want: "--format pauli or edgelist"},
	{name: "q.qh", text: "2 1\n1 2 3\n", want: "line 2: spin 2 is outside"},
	{name: "q.sg", text: "2 1\n1 1 3\n", want: "no fields"},
	{name: "g.g6", text: "Cxx\n", want: "takes 1 characters"},
	{name: "g", text: "Cx\nCx\n", want: "second graph"},
	{name: "g", text: "*Vertices 2\n*Edges\n1 2\n", want: "Pajek"},
	{name: "g", text: "graph G {\n1 -- 2;\n}\n", want: "DOT"},
	{name: "g", text: "# 0\n1 3\n2 2\n# 1\n2 4\n", want: "LGL"},
	{name: "g", text: "0 1 2\n1 2\n2\n", want: "adjacency list"},
	{name: "g", text: "0 1\n1 {}\n1 0\n", want: "multiline adjacency list"},
}

func arrayFile(descr, order, shape string, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, order, shape)
	file := append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header...)
	var byteOrder binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		byteOrder = binary.BigEndian
	}
	file, _ = binary.Append(file, byteOrder, values)
	return string(file)
}

// arrayFiles have what reading each gives, or part of the error.
var arrayFiles = map[string]string{
	arrayFile("<f8", "False", "(4, 4)", []float64{0, 3, 5.5, 0, 0, 0, -2, 0, 0, 0, 0, 7, 0, 0, 0, 0}): kite,
	arrayFile(">f4", "True", "(4, 3)", []float32{1, 1, 2, 3, 2, 3, 3, 4, 3, 5.5, -2, 7}):              kite,
	arrayFile("<f2", "False", "(1, 3)", []uint16{0, 0x3c00, 0xc580}):                                  "0-1:-5.5",
	arrayFile(">i2", "False", "(2, 2)", []int16{0, -300, -300, 0}):                                    "1-2:-300",
	arrayFile("|u1", "False", "(1, 3)", []uint8{10, 13, 200}):                                         "10-13:200",
	arrayFile("<i8", "False", "(1, 3)", []int64{0, 1, 1<<53 + 1}):                                     "cannot be held exactly",
	arrayFile("<f8", "False", "(1, 3)", []float64{0, 1, math.NaN()}):                                  "[0, 2] is not a finite",
	arrayFile("<f8", "False", "(1, 2)", []float64{0.5, 1}):                                            "0.5 would be a vertex",
	arrayFile("<f8", "False", "(19000000, 19000000)", []float64{0}):                                   "truncated",
	arrayFile("<f8", "False", "(1, 2)", []float64{0, 1, 2}):                                           "something follows",
	arrayFile("<f8", "False", "(3,)", []float64{0, 1, 2}):                                             "1 dimension",
	arrayFile("|O", "False", "(4, 4)", []byte{}):                                                      "type \"|O\"",
}

func TestReadArrays(t *testing.T) {
	for file, want := range arrayFiles {
		for _, saved := range []string{file, gzipped(file)} {
			if p, _, err := Read(strings.NewReader(saved), "a.npy", ReadOptions{}); err == nil && describeProblem(p) != want || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, %v; want %s", file, p, err, want)
			}
		}
	}
}

func TestReadXZ(t *testing.T) {
	var packed bytes.Buffer
	w, _ := xz.WriterConfig{DictCap: 1 << 12, BlockSize: 12}.NewWriter(&packed)
	_, _ = w.Write([]byte("1 2 3\n3 4 7\n1 3 5.5\n2 3 -2\n"))
	_ = w.Close()
	file := packed.Bytes()
	if p, _, err := Read(bytes.NewReader(file), "g.el.xz", ReadOptions{}); err != nil || describeProblem(p) != kite {
		t.Fatal(p, err)
	}
	for n := 6; n < len(file); n++ {
		if _, r, err := Read(bytes.NewReader(file[:n]), "g.el.xz", ReadOptions{}); err == nil {
			t.Errorf("%d of %d bytes were read as %s", n, len(file), r.Summary)
		}
	}
	// Each block of the second of two streams in turn asks for a dictionary of 4 GiB.
	header, blocks := file[12:20], 0
	for at := range file {
		if !bytes.HasPrefix(file[at:], header) {
			continue
		}
		blocks++
		huge := bytes.Clone(file)
		huge[at+4] = 40
		binary.LittleEndian.PutUint32(huge[at+8:], crc32.ChecksumIEEE(huge[at:at+8]))
		for _, padding := range []int{0, 900, 5000} {
			in := bytes.Join([][]byte{file, huge}, make([]byte, padding))
			if _, _, err := Read(bytes.NewReader(in), "g.el.xz", ReadOptions{}); err == nil || !strings.Contains(err.Error(), "dictionary beyond") {
				t.Errorf("a huge dictionary in block %d gave %v", blocks, err)
			}
		}
	}
	if blocks != 3 {
		t.Errorf("the file has %d blocks", blocks)
	}
}

func TestSummaryShowsTheOffset(t *testing.T) {
	for _, file := range []string{"# vartype=SPIN\n# offset=-1.5\n0 1 4\n", "# ObjectiveOffset -1.5\n2 1\n1 2 4\n", "({(0, 1): 4}, -1.5)"} {
		if _, r, err := Read(strings.NewReader(file), "q", ReadOptions{}); err != nil || !strings.Contains(r.Summary, "offset -1.5") {
			t.Errorf("%q: %s, %v", file, r.Summary, err)
		}
	}
}

func TestEveryReaderTellsOfRounding(t *testing.T) {
	const bqp = `{"variable_ids": [0], "variable_domain": "spin", "scale": %s, "offset": 0, "linear_terms": [{"id": 0, "coeff": %s}], "quadratic_terms": []}`
	for _, layout := range []string{
		"[(0, 1, %s)]", "{(0, 0): np.float64(%s)}", "({}, {(0, 1): 1}, %s)", "[[0, %s], [0, 0]]", "ZZ %s\n", "ZZ 1\nII %s\n",
		`{"edges": [{"source": 0, "target": 1, "weight": %s}]}`, "# ObjectiveOffset %s\n2 1\n1 2 4\n", "# vartype=SPIN\n# offset=%s\n0 1 4\n",
		fmt.Sprintf(bqp, "1", "%s"), fmt.Sprintf(bqp, "%s", "3"),
	} {
		for number, exact := range map[string]bool{"0.3": true, "0.30000000000000000000001": false} {
			if p, _, err := Read(strings.NewReader(fmt.Sprintf(layout, number)), "f", ReadOptions{}); err != nil || p.Exact() != exact {
				t.Errorf("%q with %s: error %v, or not exact = %v", layout, number, err, exact)
			}
		}
	}
}

func TestLabelsSurviveDimod(t *testing.T) {
	const labels = `[["x", 0], ["it's", [-1, 2.5]], ["a"], -4, "(a, b)", "k\r=1+1"]`
	p, _, err := Read(strings.NewReader(`{"variable_labels": `+labels+`, "variable_type": "BINARY",
"linear_biases": [0, 0, 0, 0, 0, 0], "quadratic_biases": [], "quadratic_head": [], "quadratic_tail": []}`), "m.json", ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var model, cut strings.Builder
	if warnings, err := Write(&model, p, WriteOptions{Format: FormatDimod}); err != nil || warnings != nil || !strings.Contains(model.String(), labels) {
		t.Errorf("got %s, %q, %v", &model, warnings, err)
	}
	if err := WriteCut(&cut, p, make([]bool, 6)); err != nil || !strings.HasSuffix(cut.String(), "\n\"k\r=1+1\",0\n") {
		t.Errorf("got %q, %v", &cut, err)
	}
}

// The labels of a long list are looked up in batches, which must not change what it means or where it fails.
func TestLongListOfLabels(t *testing.T) {
	const n = 30_000
	name := func(v int) string { return []string{"", "v", "a longer name "}[v%3] + strconv.Itoa(v) }
	file := []byte("source,target,weight\n")
	for v := 1; v < n; v++ {
		file = fmt.Appendf(file, "%s,%s,%d.5\n", name(v/2), name(v), v)
	}
	p, _, err := Read(bytes.NewReader(file), "g.csv", ReadOptions{})
	if err != nil || p.NumVariables() != n || p.NumTerms() != n-1 {
		t.Fatal(p, err)
	}
	for e := range p.Graph().Edges() {
		if e.U != e.V/2 || e.Weight != float64(e.V)+0.5 || p.Name(e.V) != name(e.V) {
			t.Fatalf("%v ends at %q", e, p.Name(e.V))
		}
	}
	_, _, err = Read(bytes.NewReader(append(file, "v1,0,1\n"...)), "g.csv", ReadOptions{Duplicates: DuplicatesError})
	if want := fmt.Sprintf("line %d: the pair of line 2 ", n+1); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSavedInputs(t *testing.T) {
	const folder = "../../shared/inputs/saved"
	table, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	if err != nil {
		t.Skip(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		p, _, err := ReadFile(filepath.Join(folder, row[0]), ReadOptions{})
		if err != nil {
			if row[1] != "error" && row[2] != "yes" {
				t.Error(err)
			}
			continue
		}
		best := math.Inf(-1)
		for bits := range 1 << p.Graph().NumVertices() {
			best = max(best, p.Graph().CutWeight(assignmentOfBits(bits, p.Graph().NumVertices())))
		}
		if got := fmt.Sprint(p.Objective(best)); got != row[1] {
			t.Errorf("%s: got %s, want %s", row[0], got, row[1])
		}
	}
}
