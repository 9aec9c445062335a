package cli

import (
	"math"
	"strconv"
	"testing"
)

func TestBoundOfAFiveCycle(t *testing.T) {
	s := newSession(t)
	s.write("c5.mc", "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n")
	semidefinite := 2.5 * (1 + math.Cos(math.Pi/5))
	for _, method := range []string{"factored", "newton"} {
		basic := s.result("bound c5.mc --relaxation basic --tolerance 1e-6 --method " + method)
		if basic.Status != "bounded" || basic.Value != 4 || basic.Bound < semidefinite || basic.Bound > semidefinite*(1+1e-6) {
			t.Errorf("%s, basic: got %+v, want the bound %v", method, basic, semidefinite)
		}
		// Triangle inequalities close the gap of any planar graph.
		if tight := s.result("bound c5.mc --method " + method); tight.Value != 4 || tight.Bound < 4 || tight.Bound > 4.05 {
			t.Errorf("%s, tight: got %+v", method, tight)
		}
	}
}

func TestBoundHoldsAtAnyScaleAndInEitherSense(t *testing.T) {
	s := newSession(t)
	for seed, suffix := range []string{"", "e-12", "e12", "e-1"} {
		g := newSample(13, uint64(seed))
		s.write("g.mc", g.text(suffix))
		scaled := func(weight float64) float64 {
			v, _ := strconv.ParseFloat(strconv.Itoa(int(weight))+suffix, 64)
			return v
		}
		least, greatest := g.extremes()
		for _, flags := range []string{"", " --relaxation basic", " --time-limit 1ns"} {
			for sense, optimum := range map[string]float64{"min": scaled(least), "max": scaled(greatest)} {
				r := s.result("bound g.mc --sense " + sense + flags)
				if r.Value != scaled(g.weighSide(r.Side)) || math.Abs(r.Bound) < math.Abs(optimum) || r.Bound*optimum < 0 {
					t.Errorf("weights %q, %s%s: got %+v, and the optimum is %v", suffix, sense, flags, r, optimum)
				}
			}
		}
	}
}

func TestBoundOfModelsAndEmptyGraphs(t *testing.T) {
	s := newSession(t)
	s.write("m.qubo", sampleQUBO)
	s.write("m.json", sampleIsing)
	s.write("lone.mc", "1 0\n")
	s.write("negative.mc", "3 2\n1 2 -1\n2 3 -2\n")
	for file, optimum := range map[string]float64{"m.qubo": -7, "m.json": 7, "lone.mc --sense min": 0, "negative.mc --sense min": -3} {
		if r := s.result("bound --output cut " + file); r.Value != optimum || r.Bound > optimum || r.Bound < optimum-0.1 {
			t.Errorf("%s: got %+v, want %v", file, r, optimum)
		}
		s.result("solve --initial cut " + file)
	}
	// A bound a rounding error above a cut of 0 would be a gap of 100%.
	if r := s.result("bound negative.mc"); r.Value != 0 || r.Bound != 0 || r.Gap != 0 {
		t.Errorf("negative weights: got %+v", r)
	}
}

func TestBoundSaysWhyItStopped(t *testing.T) {
	s := newSession(t)
	s.write("g.mc", newSample(60, 1).text(""))
	if r := s.result("bound g.mc --time-limit 1ns"); r.Status != "time_limit" || r.Bound <= r.Value {
		t.Errorf("got %+v", r)
	}
}
