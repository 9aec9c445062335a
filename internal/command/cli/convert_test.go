package cli

import (
	"slices"
	"strings"
	"testing"
)

func TestConvertKeepsTheOptimum(t *testing.T) {
	s := newSession(t)
	// The least of 10 + a − 2b + 3ab is 4, at a = −1 and b = +1.
	s.write("model.json", `{"variable_type": "SPIN", "variable_labels": ["a", "b"], "offset": 10, "linear_biases": [1, -2],
		"quadratic_biases": [3], "quadratic_head": [0], "quadratic_tail": [1]}`)
	if _, stderr := s.run(exitOK, "convert model.json --output model.qplib"); stderr != "read model.json: dimod, 2 spins, 1 coupling, minimise the Ising energy\n" {
		t.Errorf("standard error has %q", stderr)
	}
	if r := s.result("solve model.qplib"); r.Value != 4 || !slices.Equal(r.Side, []string{"b"}) {
		t.Errorf("got %+v", r)
	}
	stdout, stderr := s.run(exitOK, "convert model.json --to qbsolv --quiet")
	if !strings.HasPrefix(stderr, "warning: qbsolv cannot hold the offset: add 14 ") {
		t.Errorf("standard error has %q", stderr)
	}
	s.stdin = stdout
	if r := s.result("solve -"); r.Value != 4-14 {
		t.Errorf("got %+v", r)
	}
}

func TestConvertLosesNoFile(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", "30000 1\n1 2 5\n")
	s.write("bad.mc", "3 2\n1 2 5\n")
	s.write("out.csv", "kept")
	s.refuse("convert g.mc", "--to")
	s.refuse("convert g.mc --to xls", "--to")
	s.refuse("convert g.mc --output g.mc", "overwrite the input")
	s.refuse("convert bad.mc --output out.csv", "bad.mc: line 2")
	s.refuse("convert g.mc --to matrix --output out.csv", "cannot hold")
	if got := s.read("out.csv"); got != "kept" {
		t.Errorf("out.csv holds %q", got)
	}
}

func TestInputFlags(t *testing.T) {
	s := newSession(t)
	s.write("t.txt", "Fr\xe5n;Till;Id;Km\n\xa3a;b;1;1.500\nb;\xa3a;2;2.000\n")
	s.refuse("convert t.txt --to csv", "--weight")
	const flags = "--format csv --header yes --source 1 --target till --weight km --decimal comma --encoding windows-1250 --duplicates once --sense min"
	stdout, stderr := s.run(exitOK, "convert t.txt --to tsv "+flags)
	if stdout != "\ufeffsource\ttarget\tweight\nŁa\tb\t1500\n" || !strings.Contains(stderr, "--sense min") {
		t.Errorf("printed %q and %q", stdout, stderr)
	}
}
