package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// sdpEigenvalue minimises x with xI − F₀ ⪰ 0 and x ≥ 0. The solution is x = 3,
// with X = [1 −1; −1 1] ⊕ 3 and Y = [½ ½; ½ ½] ⊕ 0.
const sdpEigenvalue = "1\n2\n2 -1\n1\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n1 2 1 1 1\n"

func runSDP(ctx context.Context, input string, stderr io.Writer, args ...string) (status int, stdout string) {
	var out strings.Builder
	root := NewRoot()
	root.SetArgs(append([]string{"sdp"}, args...))
	root.SetIn(strings.NewReader(input))
	root.SetOut(&out)
	root.SetErr(stderr)
	return execute(ctx, root), out.String()
}

// An sdpJSON spells out the promised names, apart from the command's own struct.
type sdpJSON struct {
	Status   string    `json:"status"`
	Primal   float64   `json:"primal_objective"`
	Dual     float64   `json:"dual_objective"`
	Interior int       `json:"interior_iterations"`
	Exterior int       `json:"exterior_iterations"`
	Errors   []float64 `json:"dimacs_errors"`
	Seconds  float64   `json:"seconds"`
}

func decodeSDP(t *testing.T, stdout string) (r sdpJSON) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(stdout))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&r); err != nil || len(r.Errors) != 6 {
		t.Fatalf("error %v in %q", err, stdout)
	}
	return r
}

func TestSDPSolvesLogsAndWritesTheSolution(t *testing.T) {
	for _, method := range []string{"iepm", "pdim"} {
		path := filepath.Join(t.TempDir(), "solution")
		var stderr strings.Builder
		status, stdout := runSDP(t.Context(), sdpEigenvalue, &stderr, "-", "--json", "--method", method, "--tolerance", "1e-10", "--output", path)
		r := decodeSDP(t, stdout)
		if status != 0 || r.Status != "optimal" || math.Abs(r.Primal-3)+math.Abs(r.Dual-3) > 1e-8 || (r.Exterior > 0) != (method == "iepm") {
			t.Errorf("%s: exit %d with %s", method, status, stdout)
		}
		if log := stderr.String(); strings.Count(log, " interior ") != r.Interior || strings.Count(log, " exterior ") != r.Exterior {
			t.Errorf("%s: the log does not go with %s\n%s", method, stdout, log)
		}
		solution, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]float64{}
		for line := range strings.Lines(string(solution)) {
			at := strings.LastIndexByte(line, ' ') + 1
			var v float64
			if _, err := fmt.Sscan(line[at:], &v); err != nil {
				t.Fatal(err)
			}
			got[line[:at]] = v
		}
		for place, want := range map[string]float64{"": 3, "1 1 1 1 ": 1, "1 1 1 2 ": -1, "1 2 1 1 ": 3, "2 1 1 2 ": 0.5, "2 2 1 1 ": 0} {
			if math.Abs(got[place]-want) > 1e-6 {
				t.Errorf("%s: %q is %v, want %v", method, place, got[place], want)
			}
		}
	}
}

func TestSDPStatusesAreInTheWordsOfSDPA(t *testing.T) {
	for _, c := range []struct {
		want, input string
		args        []string
	}{
		{"optimal", sdpEigenvalue, nil},
		{"primal_infeasible", "1\n1\n-2\n0\n0 1 1 1 1\n1 1 1 1 1\n1 1 2 2 -1\n", nil}, // x ≥ 1 and x ≤ 0
		{"dual_infeasible", "1\n1\n-1\n-1\n1 1 1 1 1\n", nil},                         // minimise −x over x ≥ 0
		{"iteration_limit", sdpEigenvalue, []string{"--iteration-limit", "2"}},
		{"time_limit", sdpEigenvalue, []string{"--time-limit", "1ns"}},
		{"inaccurate", "2\n1\n2\n1 1.7\n0 1 1 2 0.3\n1 1 1 1 0.7\n2 1 2 2 1.1\n", []string{"--tolerance", "1e-300", "--method", "pdim"}},
	} {
		var stderr strings.Builder
		args := append([]string{"-", "--quiet"}, c.args...)
		status, stdout := runSDP(t.Context(), c.input, &stderr, append(args, "--json")...)
		if status != 0 || decodeSDP(t, stdout).Status != c.want {
			t.Errorf("%s: exit %d with %s", c.want, status, stdout)
		}
		if log := stderr.String(); c.want == "inaccurate" && !strings.HasPrefix(log, "warning: ") || c.want != "inaccurate" && log != "" {
			t.Errorf("%s: standard error has %q", c.want, log)
		}
		_, stdout = runSDP(t.Context(), c.input, &stderr, args...)
		if !strings.HasPrefix(stdout, "status  "+c.want+"\n") || strings.Contains(stdout, "\nprimal ") == strings.HasSuffix(c.want, "infeasible") {
			t.Errorf("%s: the text is\n%s", c.want, stdout)
		}
	}
}

// An sdpInterrupter is a log that signals at the first step.
type sdpInterrupter context.CancelCauseFunc

func (cancel sdpInterrupter) Write(line []byte) (int, error) {
	if strings.Contains(string(line), "interior") {
		cancel(signalError{syscall.SIGTERM})
	}
	return len(line), nil
}

func TestSDPDeliversItsBestPointAfterASignal(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	path := filepath.Join(t.TempDir(), "solution")
	status, stdout := runSDP(ctx, sdpEigenvalue, sdpInterrupter(cancel), "-", "--json", "--output", path)
	_, err := os.Stat(path)
	if r := decodeSDP(t, stdout); status != 143 || r.Status != "interrupted" || r.Interior != 1 || err != nil {
		t.Errorf("exit %d with %s and %v", status, stdout, err)
	}
}

func TestSDPRefusesBadInput(t *testing.T) {
	folder := t.TempDir()
	good := filepath.Join(folder, "good.dat-s")
	if err := os.WriteFile(good, []byte(sdpEigenvalue), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		want, input string
		args        []string
	}{
		{"standard input: line 11", sdpEigenvalue + "1 1 3 3 1\n", []string{"-"}},
		{"too large", "1\n1\n30000\n1\n1 1 1 1 1\n", []string{"-"}},
		{"missing", "", []string{filepath.Join(folder, "missing")}},
		{"--tolerance", "", []string{good, "--tolerance", "NaN"}},
		{"--iteration-limit", "", []string{good, "--iteration-limit", "-1"}},
		{"iepm or pdim", "", []string{good, "--method", "newton"}},
		{"overwrite the input", "", []string{good, "--output", good}},
		{"--output", "", []string{good, "--output", filepath.Join(folder, "no", "folder")}},
	} {
		var stderr strings.Builder
		if status, stdout := runSDP(t.Context(), c.input, &stderr, c.args...); status != 2 || stdout != "" || !strings.Contains(stderr.String(), c.want) {
			t.Errorf("%s: exit %d with %q and %q", c.want, status, stdout, &stderr)
		}
	}
}
