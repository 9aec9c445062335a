package cli

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

func TestGenWritesWhatItsFlagsDescribe(t *testing.T) {
	s := newSession(t)
	for line, o := range map[string]graphio.GenerateOptions{
		"random --seed 5 --density 0.2":           {Family: "random", Seed: 5, Density: 0.2},
		"complete --min-weight -3 --max-weight 0": {Family: "complete", Seed: 1, MinWeight: -3},
		"Torus2D --weights pm1":                   {Family: "torus2d", Seed: 1, Weights: "pm1"},
		"chain --sigma 3 --seed 0":                {Family: "chain", Sigma: 3},
	} {
		o.Vertices = 16
		g, err := graphio.Generate(o)
		if err != nil {
			t.Fatal(err)
		}
		for flag, format := range map[string]graphio.Format{"": graphio.FormatRudy, " --to mqlib": graphio.FormatMQLib} {
			var want strings.Builder
			if _, err := graphio.Write(&want, g.Problem(), graphio.WriteOptions{Format: format}); err != nil {
				t.Fatal(err)
			}
			if got, _ := s.run(exitOK, "gen --vertices 16 "+line+flag); got != want.String() {
				t.Errorf("gen %s%s wrote\n%s\nwant\n%s", line, flag, got, &want)
			}
		}
	}
	for _, family := range newGenCommand().ValidArgs {
		if got, stderr := s.run(exitOK, "gen --vertices 64 "+family); !strings.HasPrefix(got, "64 ") || stderr != "" {
			t.Errorf("gen %s printed %.20q and %q", family, got, stderr)
		}
	}
}

// A seed is a promise: this fails if the random family ever draws another graph.
func TestGenMadeTheSampleInstance(t *testing.T) {
	want, err := os.ReadFile("../../../testdata/random100.mc")
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := newSession(t).run(exitOK, "gen random --vertices 100"); got != string(want) {
		t.Error("testdata/random100.mc is not what gen writes")
	}
}

func TestGenRefusesBadUsage(t *testing.T) {
	s := newSession(t)
	for line, cause := range map[string]string{
		"--vertices 5":                                      "accepts 1 arg",
		"random":                                            "--vertices is required",
		"wheel --vertices 5":                                "unknown family",
		"torus2d --vertices 10":                             "9 and 16",
		"random --vertices 5 --density 0":                   "above 0",
		"chain --vertices 5 --sigma 0":                      "above 0",
		"random --vertices 5 --max-weight 3":                "go together",
		"random --vertices 5 --min-weight 0 --max-weight 0": "other than 0",
		"random --vertices 5 --to png":                      "want rudy",
	} {
		s.refuse("gen "+line, cause)
	}
}

func TestGenSaysWhenItWasCutShort(t *testing.T) {
	s := newSession(t)
	ctx, cancel := context.WithCancel(s.ctx)
	cancel()
	s.ctx = ctx
	if stdout, stderr := s.run(exitFailure, "gen random --vertices 5"); stdout != "" || !strings.Contains(stderr, "incomplete") {
		t.Errorf("printed %q and %q", stdout, stderr)
	}
}
