package graphio

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

// fuzzReaders gives arbitrary bytes to the readers of some formats, or with none
// to detection. What is refused must name the file, and what is accepted must
// survive being written and read again.
func fuzzReaders(f *testing.F, formats ...Format) {
	for _, c := range slices.Concat(graphFiles, modelFiles, savedFiles, programFiles, exportedFiles) {
		if i := slices.Index(formats, c.format); i >= 0 || formats == nil {
			f.Add([]byte(c.text), uint8(max(i, 0)))
		}
	}
	if formats == nil {
		formats = []Format{""}
		for _, c := range slices.Concat(badFiles, doubtfulFiles, badPrograms, badExports) {
			f.Add([]byte(c.text), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		k := int(choice) / len(formats)
		p, r, err := Read(bytes.NewReader(data), "fuzz", ReadOptions{
			Format:     formats[int(choice)%len(formats)],
			Duplicates: []Duplicates{"", DuplicatesSum, DuplicatesOnce, DuplicatesError}[k%4],
			Header:     []Header{"", HeaderYes, HeaderNo}[k/4%3],
		})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "fuzz: ") || strings.Contains(err.Error(), "%!") && !bytes.Contains(data, []byte("%")) {
				t.Fatalf("badly formed error: %v", err)
			}
			return
		}
		if p.NumVariables() == 0 || p.NumVariables() > 200 || !p.Exact() || p.bits != nil {
			return
		}
		if p.NumConstraints() > 0 {
			checkSurvivesLP(t, p)
			return
		}
		var file bytes.Buffer
		if _, err := Write(&file, p.Graph().Problem(), WriteOptions{Format: FormatCSV}); err != nil {
			t.Fatal(err)
		}
		back, _, err := Read(&file, "back.csv", ReadOptions{})
		if err != nil || back.NumVariables() != p.Graph().NumVertices() || back.NumTerms() != p.Graph().NumEdges() {
			t.Fatalf("%s does not read back: %v", r.Summary, err)
		}
	})
}

func FuzzDetect(f *testing.F) { fuzzReaders(f) }
func FuzzCounted(f *testing.F) {
	fuzzReaders(f, FormatRudy, FormatBiqMac, FormatBQ, FormatMQLib, FormatDIMACS, FormatQbsolv, FormatMETIS, FormatQS, FormatQubist, FormatSpinGlass)
}
func FuzzList(f *testing.F) {
	fuzzReaders(f, FormatEdgeList, FormatCSV, FormatTSV, FormatQUBOList, FormatIsingList)
}
func FuzzMatrix(f *testing.F) { fuzzReaders(f, FormatMatrix, FormatQUBOMatrix, FormatMatrixMarket) }
func FuzzNested(f *testing.F) {
	fuzzReaders(f, FormatGML, FormatGraphML, FormatDimod, FormatNodeLink, FormatBQPJSON)
}
func FuzzProgram(f *testing.F) { fuzzReaders(f, FormatSDPA, FormatQPLIB) }
func FuzzLP(f *testing.F)      { fuzzReaders(f, FormatLP) }
func FuzzMPS(f *testing.F)     { fuzzReaders(f, FormatMPS) }
func FuzzOPB(f *testing.F)     { fuzzReaders(f, FormatOPB) }

func FuzzLine(f *testing.F) { fuzzReaders(f, FormatGraph6, FormatSparse6, FormatPauli) }
func FuzzArray(f *testing.F) {
	for file := range arrayFiles {
		f.Add([]byte(file), uint8(0))
	}
	fuzzReaders(f, "", FormatQUBOList, FormatQUBOMatrix)
}

func FuzzReadCut(f *testing.F) {
	g, _ := NewNamedGraph([]string{"1", "b", "c d"}, nil)
	for _, seed := range []string{"vertex,side\n1,1\nb,0\nc d,1\n", "1 -1 1\n", "b\nc d\n", `{"side": ["b"]}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if assignment, err := ReadCut(bytes.NewReader(data), g.Problem()); err == nil && len(assignment) != 3 {
			t.Fatalf("%d values for 3 vertices", len(assignment))
		}
	})
}
