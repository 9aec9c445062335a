package cli

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// A verifyJSON spells out the promised names, apart from the command's own structs.
type verifyJSON struct {
	Valid   bool     `json:"valid"`
	Status  string   `json:"status"`
	Reason  string   `json:"reason"`
	Exact   bool     `json:"exact"`
	Sense   string   `json:"sense"`
	Value   float64  `json:"value"`
	Bound   float64  `json:"bound"`
	Gap     float64  `json:"gap"`
	Side    []string `json:"side"`
	Leaves  int      `json:"leaves"`
	Seconds float64  `json:"seconds"`
}

func verifyResult(s *session, status int, args string) (v verifyJSON) {
	s.Helper()
	stdout, _ := s.run(status, "verify --json "+args)
	decoder := json.NewDecoder(strings.NewReader(stdout))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&v); err != nil {
		s.Fatalf("%s: %v in %q", args, err, stdout)
	}
	return v
}

func TestVerifyAgreesWithSolve(t *testing.T) {
	g := newSample(24, 1)
	for _, c := range []struct {
		name, content, read, limit, status string
		exact                              bool
	}{
		{"cut", g.text(""), "", "", "optimal", true},
		{"minimum", g.text("e-3"), "--sense min", "", "optimal", true},
		{"QUBO", g.text(""), "--format biqmac", "", "optimal", true},
		{"inexact", strings.Replace(g.text(""), "\n2 3 ", "e-17\n2 3 ", 1), "", "", "optimal", false},
		{"stopped", newSample(60, 1).text(""), "", "--gap 0.5", "bounded", true},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSession(t)
			s.write("g.mc", c.content)
			r := s.result("solve g.mc --workers 1 --certificate proof " + c.read + " " + c.limit)
			v := verifyResult(s, exitOK, "g.mc proof "+c.read)
			slack := 0.0
			if !c.exact {
				slack = 1e-14 // the solver estimates the rounding that the checker computes
			}
			if !v.Valid || v.Status != c.status || v.Exact != c.exact || v.Leaves == 0 ||
				v.Sense != r.Sense || v.Value != r.Value || math.Abs(v.Bound-r.Bound) > slack*math.Abs(r.Bound) || math.Abs(v.Gap-r.Gap) > slack || !slices.Equal(v.Side, r.Side) {
				t.Errorf("verify says %+v, and solve %+v", v, r)
			}
			s.stdin = s.read("proof")
			stdout, stderr := s.run(exitOK, "verify g.mc - --quiet "+c.read)
			if !strings.HasPrefix(stdout, "status  "+c.status) || strings.Contains(stdout, "tolerance") == c.exact ||
				strings.Contains(stdout, "absolute") == c.exact || stderr != "" {
				t.Errorf("printed %q and %q", stdout, stderr)
			}
		})
	}
}

func TestVerifyRequiresAnOptimum(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(60, 1).text(""))
	s.result("solve g.mc --workers 1 --certificate proof --gap 0.5")
	// A tolerance does not apply to exact weights.
	if v := verifyResult(s, exitFailure, "g.mc proof --require-optimal --tolerance 0.9"); !v.Valid || v.Status != "bounded" {
		t.Errorf("got %+v, want a bound that holds", v)
	}

	// The rounding of these weights leaves a gap of about 1e-6, where they differ by 1.
	s.write("g.mc", "3 3\n1 2 10000000001.00000001\n1 3 -10000000000\n2 3 -10000000000\n")
	s.result("solve g.mc --workers 1 --certificate proof")
	if v := verifyResult(s, exitFailure, "g.mc proof --require-optimal"); !v.Valid || v.Status != "bounded" {
		t.Errorf("got %+v, want a bound that holds", v)
	}
	if v := verifyResult(s, exitOK, "g.mc proof --require-optimal --tolerance 1e-5"); v.Status != "optimal" {
		t.Errorf("got %+v, want an optimum", v)
	}
	s.refuse("verify g.mc proof --tolerance -1", "tolerance")
}

func TestVerifyExitStatuses(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(20, 1).text(""))
	s.write("other.mc", newSample(20, 2).text(""))
	s.write("bad.mc", "3 2\n1 2 x\n")
	s.result("solve g.mc --certificate proof")
	s.write("torn", s.read("proof")[:60])

	for args, cause := range map[string]string{
		"other.mc proof":         "another problem",
		"g.mc proof --sense min": "another problem",
		"g.mc torn":              "truncated",
		"g.mc g.mc":              "not a maxcut certificate",
	} {
		if stdout, stderr := s.run(exitFailure, "verify "+args); stdout != "" || !strings.Contains(stderr, cause) {
			t.Errorf("%s: printed %q and %q, want only a message with %q", args, stdout, stderr, cause)
		}
		if v := verifyResult(s, exitFailure, args); v.Valid || v.Status != "rejected" || !strings.Contains(v.Reason, cause) {
			t.Errorf("%s: %+v, want a rejection with %q", args, v, cause)
		}
	}
	s.refuse("verify g.mc", "2 arg")
	s.refuse("verify - -", "both be standard input")
	s.refuse("verify g.mc absent", "absent")
	s.refuse("verify g.mc . --json", "read .")
	s.refuse("verify bad.mc proof --json", "bad.mc")

	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(signalError{syscall.SIGINT})
	s.ctx = ctx
	if stdout, _ := s.run(130, "verify g.mc proof --json"); stdout != "" {
		t.Errorf("an interrupted check printed %q", stdout)
	}
}

func TestVerifyConstraints(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(24, 1).text(""))
	r := s.result("solve g.mc --side-size half --certificate proof")
	if v := verifyResult(s, exitOK, "g.mc proof --side-size half --require-optimal"); v.Value != r.Value || len(v.Side) != 12 {
		t.Errorf("got %+v, want a bisection of %v", v, r.Value)
	}
	for _, flags := range []string{"", "--side-size 11"} {
		if v := verifyResult(s, exitFailure, "g.mc proof "+flags); !strings.Contains(v.Reason, "another problem") {
			t.Errorf("with %q: got %+v", flags, v)
		}
	}

	s.write("m.lp", "Maximize\n obj: x + y + z\nSubject To\n a: x + y = 1\n b: y + z = 1\n c: x + z = 1\nBinary\n x y z\nEnd\n")
	s.run(exitOK, "solve m.lp --certificate proof")
	if v := verifyResult(s, exitOK, "m.lp proof --require-optimal"); !v.Valid || v.Status != "infeasible" || v.Side != nil {
		t.Errorf("got %+v, want infeasible", v)
	}
	if stdout, _ := s.run(exitOK, "verify m.lp proof"); !strings.Contains(stdout, "infeasible: the certificate holds") {
		t.Errorf("printed %q", stdout)
	}
}
