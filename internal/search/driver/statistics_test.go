package driver

import (
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

func TestStatisticsShowEachPartAtWork(t *testing.T) {
	read := func(name string) *graphio.Problem {
		return must2(graphio.ReadFile("../../../testdata/"+name, graphio.ReadOptions{}))
	}
	for _, c := range []struct {
		file   string
		engine auto.Choice
		want   []string
	}{
		{"certificate.mc", auto.Auto, []string{"presolve.steps", "tree.nodes", "sdp.nodes", "tabu.moves", "rounding.hyperplanes"}},
		{"lattice.mc", auto.Cycles, []string{"cycles.nodes", "cycles.rounds", "cycles.separated", "cycles.work", "tree.merges"}},
		{"rounded.mc", auto.Elimination, []string{"elimination.nodes", "elimination.entries"}},
		{"constrained.lp", auto.Dense, []string{"constrained.nodes", "annealing_under_rows.sweeps"}},
	} {
		r := solve(t, read(c.file), Setup{Options: Options{Workers: 2, Engine: c.engine, Statistics: true}})
		for _, name := range c.want {
			if r.Statistics[name] <= 0 {
				t.Errorf("%s: no %s in %v", c.file, name, r.Statistics)
			}
		}
	}
	if r := solve(t, read("rounded.mc"), Setup{}); r.Statistics != nil {
		t.Errorf("got %v without asking", r.Statistics)
	}
}
