//go:build !race

package cli

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Each test runs the program, which is this binary, on more input than its limit on data can hold.
func TestInputBeyondTheMemoryIsRefused(t *testing.T) {
	if line := os.Getenv("TEST_COMMAND"); line != "" {
		root := NewRoot()
		root.SetArgs(strings.Fields(line))
		os.Exit(Main(root))
	}
	for _, c := range []struct{ command, head, item, tail, later string }{
		{"batch", "", "~", "\nBw\n", `{"name":"-:2","status":"optimal"`},
		{"solve -", "2 100000000\n", "1 2 1\n", "", ""},
		{"solve -", "[", "[1,2],", "]", ""},
	} {
		input, part := []io.Reader{strings.NewReader(c.head)}, bytes.Repeat([]byte(c.item), 1<<20)
		for range 100 {
			input = append(input, bytes.NewReader(part))
		}
		cmd := exec.Command("sh", "-c", `ulimit -d 250000 && exec "$0" -test.run "$1"`, os.Args[0], t.Name())
		cmd.Env = append(os.Environ(), "TEST_COMMAND="+c.command, "GOMAXPROCS=2")
		cmd.Stdin = io.MultiReader(append(input, strings.NewReader(c.tail))...)
		out, err := cmd.CombinedOutput()
		if text := string(out); !strings.Contains(text, "not enough memory") || !strings.Contains(text, c.later) || strings.Contains(text, "goroutine") {
			t.Errorf("%s on many times %q: %v\n%.500s", c.command, c.item, err, out)
		}
	}
}

func TestLongLineIsNotCopiedOverAndOver(t *testing.T) {
	s := newSession(t)
	s.stdin = `{"problem": [` + strings.Repeat("[1,2,1],", 300_000) + "[1,2,1]]}\n"
	if bytes := allocated(func() { s.wantAnswers(exitOK, "batch", "-:1 optimal 300001") }); bytes > 20*uint64(len(s.stdin)) {
		t.Errorf("a line of %d bytes took %d", len(s.stdin), bytes)
	}
}
