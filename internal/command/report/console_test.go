package report

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/maxcut/maxcut/bnb"
)

func point(seconds, value, bound float64, nodes int64) bnb.Progress {
	p := bnb.Progress{Elapsed: time.Duration(seconds * 1e9), Value: value, Bound: bound, Nodes: nodes, Open: nodes / 2}
	if value != bound {
		p.Gap = math.Abs(bound-value) / max(math.Abs(bound), math.Abs(value))
	}
	return p
}

func TestNumber(t *testing.T) {
	for want, v := range map[string]float64{
		"0": math.Copysign(0, -1), "70000000000024": 70000000000024, "3.41e-08": 3.41e-8, "-0.31": -0.31, "1e+300": 1e300,
	} {
		if got := Number(v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPipedConsoleHasARowForEachPoint(t *testing.T) {
	var out bytes.Buffer
	console := NewConsole(&out)
	console.Add(point(0.5, 90, 100, 0))
	console.Add(point(75, 95, 95, 8))
	console.Finish()
	want := "time best bound gap nodes open left 0.500s 90 100 10% 0 0 - 1m15s 95 95 0% 8 4 -"
	if got := strings.Join(strings.Fields(out.String()), " "); got != want || strings.Count(out.String(), "\n") != 3 {
		t.Errorf("got\n%s", &out)
	}
}

// screen returns the lines that a terminal shows after output.
func screen(output string) []string {
	var lines []string
	for line := range strings.Lines(output) {
		shown := ""
		for pass := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), "\r") {
			shown = pass + shown[min(len(pass), len(shown)):]
		}
		lines = append(lines, strings.TrimRight(shown, " "))
	}
	return lines
}

func TestLiveLine(t *testing.T) {
	for width, want := range map[int]string{
		80: "3.000s  best -92  bound -96  gap 4.17%  closed 60%  nodes 9  open 4",
		30: "3.000s  best -92  bound -96",
		3:  "",
	} {
		var out bytes.Buffer
		line := newLiveLine(&out, func() int { return width })
		line.Add(point(0, 0, -1234567890, 0))
		fmt.Fprintln(line, "w")
		line.Add(point(1, -90, -100, 1))
		line.Add(point(3, -92, -96, 9))
		line.Finish()
		fmt.Fprintln(line, "e")
		if got := strings.Join(screen(out.String()), "|"); got != "w|"+want+"|e" {
			t.Errorf("width %d shows %q", width, got)
		}
		for _, pass := range strings.FieldsFunc(out.String(), func(c rune) bool { return c == '\r' || c == '\n' }) {
			if len(pass) >= width {
				t.Errorf("width %d: %q wraps", width, pass)
			}
		}
	}
}

func TestTraceIsWrittenAsItGoes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte("earlier"), 0o600); err != nil {
		t.Fatal(err)
	}
	want := func(content string) {
		t.Helper()
		if got, err := os.ReadFile(path); err != nil || string(got) != content {
			t.Errorf("got %q (%v), want %q", got, err, content)
		}
	}
	trace := NewTrace(path)
	want("earlier")
	if err := trace.Add(point(0.25, 90, 100, 2)); err != nil {
		t.Fatal(err)
	}
	want("seconds,value,bound,gap,nodes,open\n0.250000,90,100,0.1,2,1\n")
	if err := trace.Close(); err != nil {
		t.Error(err)
	}
}

func TestFailedTraceComplainsOnceAndAtTheEnd(t *testing.T) {
	trace := NewTrace(filepath.Join(t.TempDir(), "missing", "trace.csv"))
	first, second, last := trace.Add(point(0, 1, 2, 0)), trace.Add(point(1, 2, 2, 1)), trace.Close()
	if first == nil || second != nil || last == nil {
		t.Errorf("got %v, %v and %v", first, second, last)
	}
}
