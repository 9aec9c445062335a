package graphio

import (
	"reflect"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/internal/problem"
)

func readProgram(t *testing.T, text string, format Format) *Problem {
	t.Helper()
	p, _, err := Read(strings.NewReader(text), "model", ReadOptions{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func withRow(t *testing.T, row string) *Problem {
	t.Helper()
	return readProgram(t, "Maximize\n x + y + z\nSubject To\n "+row+"\nBinaries\n x y z\nEnd\n", FormatLP)
}

func TestOnlyPrintedRowsAreTolerant(t *testing.T) {
	for row, feasible := range map[string]bool{
		"0.333333333333333 x + 0.333333333333333 y + 0.333333333333333 z = 1": true,
		"0.33333333333333 x + 0.33333333333333 y + 0.33333333333333 z = 1":    false,
		"0.1 x + 0.2 y = 0.30000000000000004":                                 true,
		"1.0000000000000000000 x + 0.000000000000000000001 y <= 1":            false,
		"1125899906842624 x + y <= 1125899906842624":                          false,
		"3.333333333333333e29 x + 6.666666666666666e29 y = 1e30":              true,
		"2 x + 0.000000001999999999999999 y <= 2":                             true,
		"2 x + 0.000000002000000000000001 y <= 2":                             false,
	} {
		p := withRow(t, row)
		if got := p.Feasible([]bool{true, true, true}); got != feasible {
			t.Errorf("%s: got %v", row, got)
		}
	}
}

func TestTolerantRowsBecomeSmallIntegers(t *testing.T) {
	for printed, small := range map[string]string{
		"0.3333333333333333 x + 0.6666666666666666 y + z = 1":             "x + 2 y + 3 z = 3",
		"-0.1 x + 0.30000000000000004 y + 5.551115123125783e-17 z <= 0.2": "x - 3 y >= -2",
		"1234.5600000000002 x + 98765.43 y + 0.07 z = 1234.63":            "123456 x + 9876543 y + 7 z = 123463",
		"0.3333333333333333 x + 0.6666666666666666 y + [ 1 x * z ] = 0.5": "x = 2",
	} {
		if got, want := withRow(t, printed).rows(), withRow(t, small).rows(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", printed, got, want)
		}
	}
}

func TestFeasibilityToleranceStaysWithTheProblem(t *testing.T) {
	p, err := withRow(t, "x <= 1").WithFeasibilityTolerance(0.25)
	if err != nil {
		t.Fatal(err)
	}
	p, err = p.WithSense(Minimize).WithConstraints(Constraint{Terms: []Term{{0, 0, 4}, {1, 1, 1}, {2, 2, 1}}, Relation: AtMost, Bound: 4})
	if err != nil || !p.Feasible([]bool{true, true, false}) || p.Feasible([]bool{true, true, true}) {
		t.Errorf("a later constraint is not missed by just 1: %v", err)
	}
	if _, err := p.WithFeasibilityTolerance(-1e-9); err == nil {
		t.Error("a negative tolerance is taken")
	}
}

func TestBoundBeyondFloat64IsFinite(t *testing.T) {
	want := []problem.Row{withRow(t, "x + y + z <= 2").rows()[0]}
	for format, text := range map[Format]string{
		FormatLP:  "Maximize\n x + y + z\nSubject To\n 1e308 x + 1e308 y + 1e308 z <= 2e308\nBinaries\n x y z\nEnd\n",
		FormatOPB: "min: -1 x1;\n-1e308 x1 -1e308 x2 -1e308 x3 >= -2" + strings.Repeat("0", 308) + ";\n",
		FormatMPS: "NAME m\nROWS\n N obj\n L r\nCOLUMNS\n x r 1e308\n y r 1e308\n z r 1e308\nRHS\n rhs r 2e308\n" +
			"BOUNDS\n BV b x\n BV b y\n BV b z\nENDATA\n",
		FormatQPLIB: "m\nLBL\nminimize\n3\n1\n0\n0\n0\n3\n1 1 1e308\n1 2 1e308\n1 3 1e308\n1e400\n-1e400\n0\n2e308\n0\n0\n0\n0\n0\n0\n0\n0\n0\n",
	} {
		if got := readProgram(t, text, format).rows(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", format, got)
		}
	}
}
