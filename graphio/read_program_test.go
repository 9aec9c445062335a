package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// One model in every dialect: 3 + a − 2b + 5c + 3ab − c², subject to 1 ≤ a + b + c ≤ 2 and 2bc − a ≤ 1.
const (
	sampleValues = "[- 4 1 5 7 8 - -]"

	sampleLP = "Minimize\n obj: a - 2 b + 5 c + [ 6 a * b - 2 c ^2 ] / 2 + 3\nSubject To\n r: 1 <= a + b + c <= 2\n q: - a + [ 2 b * c ] <= 1\nBinaries\n a b c\nEnd\n"

	mpsRows    = "ROWS\n N obj\n G r\n L q\n"
	mpsColumns = "COLUMNS\n M 'MARKER' 'INTORG'\n a obj 1 r 1\n a q -1\n b obj -2 r 1\n c obj 5 r 1\n M 'MARKER' 'INTEND'\n"
	mpsLinear  = "NAME sample\n" + mpsRows + mpsColumns + "RHS\n rhs obj -3 r 1\n rhs q 1\nRANGES\n rng r 1\n"
	mpsProduct = "QUADOBJ\n a b 3\n c c -2\n"
	mpsRow     = "QCMATRIX q\n b c 1\n c b 1\n"
	sampleMPS  = mpsLinear + mpsProduct + mpsRow + "ENDATA\n"

	sampleOPB = "min: +3 +1 x1 -2 x2 +4 x3 +3 x1 x2;\n+1 x1 +1 x2 +1 x3 >= 1;\n-1 x1 -1 x2 -1 x3 >= -2;\n+1 x1 -2 x2 x3 >= -1;\n"

	qplibRows   = "minimize\n3\n2\n2\n2 1 6\n3 3 -2\n1\n2\n2 -2\n3 5\n3\n1\n2 3 2 4\n4\n1 1 1\n1 2 1\n1 3 1\n2 1 -1\n1e30\n-1e30\n1\n1 1\n2\n1\n2 1\n"
	qplibEnd    = "0\n0\n0\n0\n0\n0\n3\n1 a\n2 b\n3 c\n1\n2 q\n"
	sampleQPLIB = "sample\nQBQ\n" + qplibRows + qplibEnd
)

// edit replaces each old text, which must occur, by the new one that follows it.
func edit(text string, pairs ...string) string {
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			panic(fmt.Sprintf("%q is not in %q", pair[0], text))
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

func programFile(f Format, text, want, warning string) fileCase {
	return fileCase{name: "model", text: text, format: f, want: want, warning: warning}
}

// ranged is a row of MPS over a + 2b + 4c, with the right-hand side 3.
func ranged(kind, width string) string {
	return "ROWS\n N o\n " + kind + " r\nCOLUMNS\n a r 1\n b r 2\n c r 4\nRHS\n r 3\nRANGES\n r " + width + "\nBOUNDS\n BV a\n BV b\n BV c\nENDATA\n"
}

var programFiles = []fileCase{
	programFile(FormatLP, sampleLP, "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "Minimize", "\\ a remark\nMAX", "Subject To", "s.t.", "<=", "=<", "Binaries", "bin"), "max "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, " + ", "\n+", " * ", "*", "/ 2", "/2"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "+ [ 6 a * b - 2 c ^2 ]", "- [ 2 c * c - 6 b * a ]"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "6 a * b - 2 c ^2 ] / 2", "3 a * b - c ^2 ]"), "min "+sampleValues, "no /2"),
	programFile(FormatLP, edit(sampleLP, "Binaries", "Bounds\n 0 <= a <= 1\n b <= 1\n 1 >= c\nGenerals"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "Binaries", "Bounds\n a = 1\nBinaries"), "min [- 4 - 5 - 8 - -]", ""),
	programFile(FormatLP, edit(sampleLP, "End\n", ""), "min "+sampleValues, "truncated"),
	// The variables that writers add: for a constant, for a range, and for a quadratic objective.
	programFile(FormatLP, edit(sampleLP, "+ 3", "+ 3 ONE", "Binaries", " one: ONE = 1\nBinaries"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "+ 3", "+ 3 Constant", "Binaries", "Bounds\n Constant = 1\nBinaries"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "1 <= a + b + c <= 2", "a + b + c - Rgr = 1", "Binaries", "Bounds\n Rgr <= 1\nBinaries"), "min "+sampleValues, ""),
	programFile(FormatLP, edit(sampleLP, "[ 6 a * b - 2 c ^2 ] / 2", "z", "Binaries", " z: - z + [ 3 a * b - c^2 ] <= 0\nBounds\n z free\nBinaries"), "min "+sampleValues, ""),
	programFile(FormatLP, "min\n x\nst\n 0.1 x + 0.2 y = 0.3\nbin\n x y\nend\n", "min [- - - 1]", ""),

	programFile(FormatMPS, sampleMPS, "min "+sampleValues, ""),
	programFile(FormatMPS, edit(sampleMPS, mpsProduct, "QMATRIX\n a b 3\n b a 3\n c c -2\n"), "min "+sampleValues, ""),
	programFile(FormatMPS, edit(sampleMPS, mpsProduct, mpsProduct+" b a 3\n"), "min "+sampleValues, "both triangles"),
	programFile(FormatMPS, edit(sampleMPS, "QUADOBJ", "QSECTION obj", mpsRow, "QSECTION q\n c b 2\n"), "min "+sampleValues, ""),
	programFile(FormatMPS, edit(sampleMPS, "ROWS", "OBJSENSE\n    MAXIMIZE\nROWS"), "max "+sampleValues, ""),
	programFile(FormatMPS, edit(sampleMPS, "ROWS", "OBJSENSE MAX\nROWS"), "max "+sampleValues, ""),
	programFile(FormatMPS, "*SENSE:Maximize\n"+sampleMPS, "max "+sampleValues, ""),
	programFile(FormatMPS, edit(sampleMPS, "ROWS", "OBJNAME obj\nROWS\n N other", " a q -1", " a q -1 other 9"), "min "+sampleValues, "type N"),
	programFile(FormatMPS, edit(sampleMPS, "QUADOBJ", "BOUNDS\n UP bnd a 1\n FX bnd b 0\n BV bnd c\nQUADOBJ"), "min [- 4 - - 7 8 - -]", ""),
	programFile(FormatMPS, ranged("E", "2"), "min [- - - 0 0 0 - -]", ""),
	programFile(FormatMPS, ranged("E", "-2"), "min [- 0 0 0 - - - -]", ""),
	programFile(FormatMPS, ranged("G", "-2"), "min [- - - 0 0 0 - -]", ""),
	programFile(FormatMPS, ranged("L", "2"), "min [- 0 0 0 - - - -]", ""),
	programFile(FormatMPS, "NAME\nROWS\n N  my cost\nCOLUMNS\n    item 1    my cost   4\nBOUNDS\n BV BND       item 1\nENDATA\n", "min [0 4]", ""),

	programFile(FormatOPB, sampleOPB, "min "+sampleValues, ""),
	programFile(FormatOPB, edit(sampleOPB, "min: +3 +1 x1", "max: +4 -1 ~x1", "+1 x1 -2 x2 x3 >= -1", "+2 x2 ~x3 -2 x2 -1 ~x1 >= -2"), "max "+sampleValues, ""),
	programFile(FormatOPB, "min: +5 ~x2 ~x1 +7 x1 ~x1 +1 x2 x2;\n", "min [5 0 1 1]", ""),
	programFile(FormatOPB, "min: +5 x3 x1 ~x2 -1 x1 x2 x3 x1 +9 x1 x2 ~x1;\n+2 ~x3 ~x2 x1 +1 x2 <= 1;\n", "min [0 - 0 0 0 5 0 -1]", ""),
	programFile(FormatPauli, "ZZZ 2\nIIZ 1\nIII 5\n", "min [2 8 6 4 6 4 2 8]", ""),
	programFile(FormatPauli, "2 [Z0 Z1 Z2]\n1 [Z1 Z0 Z1]\n5 []\n", "min [2 8 6 4 6 4 2 8]", ""),
	{name: "ising", text: `{"()": 4, "(2, 1, 0)": "2", "(0,)": 1, "(1, 1)": 1}`, format: FormatIsingList, want: "min [2 8 6 4 6 4 2 8]"},
	{name: "qubo", text: `{('a', 'b', 'c'): 2, ('a',): 1, ('b', 'b'): 3}`, format: FormatQUBOList, want: "min [0 1 3 4 0 1 3 6]"},
	{name: "qubo", text: `[((1, 0), 6), ((0,), -1), ((1,), 2)]`, format: FormatQUBOList, want: "min " + smallQUBO},
	programFile(FormatOPB, "* #variable= 2 #constraint= 1\n+1 x2 = 1;\n", "min [- - 0 0]", ""),
	programFile(FormatOPB, "* #variable= 1 #constraint= 2\n+1 x1 <= 0;\n", "min [0 -]", "truncated"),

	programFile(FormatQPLIB, sampleQPLIB, "min "+sampleValues, ""),
	programFile(FormatQPLIB, edit(sampleQPLIB, "QBQ", "QBL", "1\n2 3 2 4\n", ""), "min [- 4 1 5 7 8 5 -]", ""),
	programFile(FormatQPLIB, "sample\nQIQ\n"+qplibRows+"0\n0\n1\n0\n"+qplibEnd, "min "+sampleValues, ""),
	programFile(FormatQPLIB, "sample\nQGQ\n"+qplibRows+"0\n0\n1\n0\n1\n1\n2 2\n"+qplibEnd, "min "+sampleValues, ""),
}

var badPrograms = []badFile{
	{text: edit(sampleLP, " a b c\n", " a c\n"), want: `variable "b" is continuous from 0 to infinity`},
	{text: edit(sampleLP, "End", "Semi-continuous\n c\nEnd"), want: `variable "c" is semi-continuous`},
	{text: edit(sampleLP, "+ 3", "+ z", "Binaries", " z: - z + a >= 0\nBounds\n z free\nBinaries"), want: `variable "z" is continuous`},
	{text: edit(sampleLP, "a * b", "a * b * c"), want: "line 2: a product of more than two"},
	{text: edit(sampleLP, " q: ", " q: a = 1 -> "), want: "line 5: an indicator"},
	{text: edit(sampleLP, "End", "SOS\n s: S1:: a:1 b:2\nEnd"), want: `the section "SOS"`},
	{text: edit(sampleLP, "<= 1\n", "<= b\n"), want: `line 5: expected a number, found "b"`},
	{text: edit(sampleLP, "2 b +", "2,5 b +"), want: "line 2"},

	{text: edit(sampleMPS, " M 'MARKER' 'INTORG'\n", ""), want: `variable "a" is continuous`},
	{text: "min\n x\nst\n x - y <= 3\ngen\n x y\nend\n", want: `variable "x" is an integer from 0 to infinity`},
	{text: "min\n t\nst\n t - x >= -1\nbounds\n x <= 3\ngen\n x\nend\n", want: `variable "t" is continuous`},
	{text: "min\n t\nst\n 3 t - x = 0\nbounds\n x <= 3\ngen\n x\nend\n", want: `variable "t" is continuous`},
	{text: "min\n s + t\nst\n s - t + x = 2\nbounds\n x <= 3\ngen\n x\nend\n", want: `variable "s" is continuous`},
	{text: `{"(0, 1, 2)": 1}`, want: "give --format qubo-list"},
	{name: "ising", text: `{(0, 1, 2): 1, 3: 1}`, want: "expected a tuple"},
	{name: "ising", text: `{(0, 1, 2): 1}`, options: ReadOptions{Duplicates: DuplicatesOnce}, want: "is for pairs"},
	{text: edit(sampleMPS, "QUADOBJ", "BOUNDS\n SC bnd c 1\nQUADOBJ"), want: `variable "c" is semi-continuous`},
	{text: edit(sampleMPS, " a q -1", " a z -1"), want: "line 9: expected a name, and once or twice a row"},
	{text: edit(sampleMPS, " a b 3", " a z 3"), want: "expected two variables of COLUMNS"},
	{text: edit(sampleMPS, " a b 3", " a b 3\n b a 4"), want: "two different values"},
	{text: edit(sampleMPS, "QUADOBJ", "QMATRIX"), want: "QUADOBJ"},
	{text: edit(sampleMPS, " rhs q 1", " other q 1"), want: "two vectors"},
	{text: edit(sampleMPS, " L q", " L r"), want: "two rows have the name"},
	{text: edit(sampleMPS, "ENDATA", "SOS\n S1 s\nENDATA"), want: "none in SOS"},
	{text: edit(sampleMPS, "ENDATA\n", ""), want: "truncated"},

	{text: edit(sampleOPB, ">= -1;\n", ">= -1"), want: "truncated"},
	{text: edit(sampleOPB, ">= 1", "> 1.5"), want: "line 2: a constraint with < or > must have only integers"},
	{text: "* #variable= 1 #constraint= 1\nsoft: 3;\n[2] +1 x1 >= 1;\n", want: "soft constraints"},

	{text: "sample\nQCQ\n" + qplibRows + "0\n0\n1\n0\n" + qplibEnd, want: `variable "a" is continuous from 0 to 1`},
	{text: edit(sampleQPLIB, "2 1 -1", "3 1 -1"), want: "constraint 3 is outside"},
	{text: "sample\nQBQ\n" + qplibRows, want: "truncated"},
}

func TestProgramsKeepTheirNames(t *testing.T) {
	for _, file := range []string{sampleLP, sampleMPS, sampleQPLIB} {
		p, _, err := Read(strings.NewReader(file), "model", ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if rows := p.Constraints(); p.Name(0)+p.Name(1)+p.Name(2) != "abc" || len(rows) != 3 || rows[2].Name != "q" {
			t.Errorf("%q has the constraints %v, and %q for its first variable", file, rows, p.Name(0))
		}
	}
}

func TestConstraintsSurviveLP(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 14))
	for range 200 {
		p := arbitraryProblem(t, rng)
		if p.Kind() != KindQUBO {
			continue
		}
		rows, n := make([]Constraint, 1+rng.IntN(2)), p.NumVariables()
		for k := range rows {
			rows[k] = Constraint{Name: awkwardNames[rng.IntN(len(awkwardNames))], Relation: Relation(rng.IntN(3) - 1), Bound: float64(rng.IntN(7)-3) / 10}
			for range rng.IntN(5) {
				rows[k].Terms = append(rows[k].Terms, Term{rng.IntN(n), rng.IntN(n), float64(rng.IntN(7)-3) / 10})
			}
		}
		p, err := p.WithConstraints(rows...)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range []Format{FormatQPLIB, FormatMPS, FormatRudy} {
			if _, err := Write(io.Discard, p, WriteOptions{Format: f}); !errors.Is(err, errors.ErrUnsupported) {
				t.Fatalf("constraints written as %s give %v", f, err)
			}
		}
		checkSurvivesLP(t, p)
	}
}

func checkSurvivesLP(t *testing.T, p *Problem) {
	var file bytes.Buffer
	if _, err := Write(&file, p, WriteOptions{Format: FormatLP}); err != nil {
		t.Fatal(err)
	}
	back, _, err := Read(bytes.NewReader(file.Bytes()), "model", ReadOptions{})
	if err != nil || back.NumConstraints() != p.NumConstraints() || p.NumVariables() <= 8 && describeProblem(back) != describeProblem(p) {
		t.Fatalf("%s\nis not read back as it was: %v", &file, err)
	}
}
