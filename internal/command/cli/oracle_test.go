package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestCutoffAndStopAt(t *testing.T) {
	s, g := newSession(t), newSample(14, 1)
	s.write("g.mc", g.text(""))
	least, greatest := g.extremes()
	for flags, want := range map[string]string{
		fmt.Sprint("--cutoff ", greatest): "cutoff", fmt.Sprint("--cutoff ", greatest-0.5): "optimal",
		fmt.Sprint("--stop-at ", greatest): "target", fmt.Sprint("--stop-at ", greatest+0.5): "optimal",
		fmt.Sprint("--sense min --cutoff ", least): "cutoff", fmt.Sprint("--sense min --cutoff ", least+1): "optimal",
		fmt.Sprint("--sense min --stop-at ", least+1): "target",
	} {
		if solved, batched := s.result("solve g.mc "+flags), s.answers(exitOK, "batch g.mc "+flags)[0]; solved.Status != want || batched.Status != want {
			t.Errorf("%s: %s and %s, want %s", flags, solved.Status, batched.Status, want)
		}
	}
	s.refuse("solve g.mc --cutoff nan", "finite")
	s.result(fmt.Sprint("solve g.mc --certificate proof --cutoff ", greatest+3))
	for cutoff, want := range map[float64]bool{greatest + 3: true, greatest - 1: false} {
		if v := verifyResult(s, exitOK, fmt.Sprint("g.mc proof --cutoff ", cutoff)); (v.Status == "cutoff") != want {
			t.Errorf("verify at %v: %s", cutoff, v.Status)
		}
	}
}

func TestLevels(t *testing.T) {
	s := newSession(t)
	s.write("ising.json", sampleIsing)
	for line, want := range map[string]string{
		"solve ising.json --levels 2":        "level   7 has 1\nlevel   10 has 1\n",
		"solve ising.json --levels 2 --json": `"levels":[{"value":7,"count":"1"},{"value":10,"count":"1"}],"complete":true`,
		"batch ising.json --levels 1":        `"levels":[{"value":7,"count":"1"}],"complete":true`,
	} {
		if stdout, _ := s.run(exitOK, line); !strings.Contains(stdout, want) {
			t.Errorf("%s: %s", line, stdout)
		}
	}
	s.refuse("solve ising.json --levels 0", "at least 1")
	s.refuse("solve ising.json --levels 2 --count", "cannot go with")
}

func TestFixingsAndParts(t *testing.T) {
	s := newSession(t)
	s.write("k4.csv", "source,target,weight\na,b,1\na,c,2\na,d,3\nb,c,4\nb,d,5\nc,d,6\n")
	s.write("ising.json", sampleIsing)
	for _, c := range []struct {
		line   string
		value  float64
		values string
	}{
		{"k4.csv --fix a=1,b=0 --fix c=0,d=0", 6, ""},
		{"k4.csv --parts 3 --fix a=2,b=1,c=2", 19, `{"a":2,"b":1,"c":2,"d":0}`},
		{"ising.json --fix d=-1", 10, ""},
		{"ising.json --side-size 2", 12, ""},
	} {
		stdout, _ := s.run(exitOK, "batch "+c.line)
		if r := s.result("solve " + c.line); r.Value != c.value || string(r.Values) != c.values ||
			!strings.Contains(stdout, fmt.Sprintf(`"value":%v,`, c.value)) || !strings.Contains(stdout, c.values) {
			t.Errorf("%s: %v at %s, and from batch %s", c.line, r.Value, r.Values, stdout)
		}
		if r := s.result("bound " + c.line); r.Status != "bounded" || r.Value != c.value || r.Bound != c.value {
			t.Errorf("bound %s: %s in [%v, %v]", c.line, r.Status, r.Value, r.Bound)
		}
	}
	s.stdin = `{"file": "k4.csv", "name": "fixed", "parts": 3, "fix": {"a": 2, "c": 2}}` + "\n" + `{"file": "k4.csv", "name": "free"}`
	s.wantAnswers(exitOK, "batch --workers 1", "fixed optimal 19", "free optimal 14")
	s.refuse("solve k4.csv --fix e=1", `nothing named "e"`)
}

func TestBatchStreamsSolutionsAndGivesBounds(t *testing.T) {
	s, g := newSession(t), newSample(50, 1)
	s.write("g.mc", g.text(""))
	type line struct {
		decodedResult
		Incumbent *listedSolution
		Vectors   [][]float64
	}
	ask := func(requests ...string) (lines []line) {
		s.stdin = `{"file": "g.mc", ` + strings.Join(requests, "}\n"+`{"file": "g.mc", `) + "}"
		stdout, _ := s.run(exitOK, "batch --workers 1")
		if err := json.Unmarshal([]byte("["+strings.ReplaceAll(strings.TrimSpace(stdout), "\n", ",")+"]"), &lines); err != nil {
			t.Fatal(err)
		}
		return lines
	}
	lines := ask(`"incumbents": true`)
	answer, last := lines[len(lines)-1], lines[len(lines)-2].Incumbent
	if last.Value != answer.Value || !slices.Equal(last.Side, answer.Side) || g.weighSide(last.Side) != last.Value {
		t.Errorf("the last solution is %+v, and the answer %+v", last, answer)
	}
	lines = ask(`"warm": true, "statistics": true`, `"warm": true, "statistics": true`)
	if cold, warm := lines[0].Statistics["sdp.steps"], lines[1].Statistics["sdp.steps"]; warm >= cold || lines[1].Value != answer.Value {
		t.Errorf("%d steps from cold and %d warm, to %v", cold, warm, lines[1].Value)
	}
	basic, relaxed := ask(`"bound": true, "vectors": true, "relaxation": "basic"`)[0], 0.0
	for _, e := range g.edges {
		product := 0.0
		for k, x := range basic.Vectors[e[0]-1] {
			product += x * basic.Vectors[e[1]-1][k]
		}
		relaxed += float64(e[2]) * (1 - product) / 2
	}
	if basic.Status != "bounded" || basic.Bound < answer.Value || math.Abs(relaxed/basic.Bound-1) > 1e-3 {
		t.Errorf("%s at %v, where the vectors give %v", basic.Status, basic.Bound, relaxed)
	}
	s.stdin = `{"file": "g.mc", "bound": true, "count": true}` + "\n" + `{"file": "g.mc", "vectors": true}`
	s.wantAnswers(exitUsage, "batch", "-:1 error 0", "-:2 error 0")
}
