package presolve

import (
	"iter"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// candidates yields every step of a rule on n vertices, other than Split.
func candidates(rule Rule, n int32) iter.Seq[Step] {
	into, third, signs := n, int32(1), int32(2)
	switch rule {
	case Eliminate:
		into, signs = 1, 1
	case Triangle:
		third = n
	}
	return func(yield func(Step) bool) {
		for code := range n * into * third * signs {
			s := Step{Rule: rule, Vertex: code % n, Into: code / n % into, Third: code / n / into % third, Opposite: code/n/into/third == 1}
			if !yield(s) {
				return
			}
		}
	}
}

func hasHalves(r *Reduction) bool {
	return slices.ContainsFunc(r.Components, func(g *graphio.Graph) bool {
		return slices.ContainsFunc(slices.Collect(g.Edges()), func(e graphio.Edge) bool { return e.Weight != math.Trunc(e.Weight) })
	})
}

// Each rule is taken alone at a random place where its condition holds, whether or not Reduce
// would choose it, on integer weights and on the halves that an elimination leaves.
func TestEachRuleKeepsTheMaximum(t *testing.T) {
	for name, rule := range map[string]Rule{"eliminate": Eliminate, "dominated": Dominated, "triangle": Triangle, "twin": Twin} {
		t.Run(name, func(t *testing.T) {
			taken, halves := 0, 0
			for seed := range 5000 {
				rng := seeded(seed)
				g := smallGraph(t, rng)
				w, separate := inStages(t, g)
				take := func(rule Rule, degree int) bool {
					var allowed []Step
					for s := range candidates(rule, int32(g.NumVertices())) {
						if w.degree(s.Vertex) >= degree && w.allows(s) {
							allowed = append(allowed, s)
						}
					}
					if len(allowed) > 0 {
						w.apply(allowed[rng.IntN(len(allowed))])
					}
					return len(allowed) > 0
				}
				if seed%2 == 0 {
					take(Eliminate, 3)
				}
				if !take(rule, 1) {
					continue
				}
				r := separate()
				checkOptimum(t, g, r)
				checkCuts(t, rng, g, r)
				taken++
				if hasHalves(r) {
					halves++
				}
			}
			if taken < 1000 || halves < 30 {
				t.Errorf("the rule applied to only %d graphs, %d of them with halves", taken, halves)
			}
		})
	}
}

func TestSplittingBlocksKeepsTheMaximum(t *testing.T) {
	taken := 0
	for seed := range 4000 {
		rng := seeded(seed)
		g := smallGraph(t, rng)
		w, separate := inStages(t, g)
		d := reducer{workGraph: w}
		if !d.splitBlocks() {
			continue
		}
		taken++
		if d.splitBlocks() {
			t.Fatalf("seed %d: a block was left whole", seed)
		}
		r := separate()
		checkOptimum(t, g, r)
		checkCuts(t, rng, g, r)
	}
	if taken < 1000 {
		t.Errorf("only %d graphs were split", taken)
	}
}

func sameReduction(a, b *Reduction) bool {
	return a.Offset == b.Offset && reflect.DeepEqual(a.Steps, b.Steps) && slices.EqualFunc(a.Components, b.Components, func(g, h *graphio.Graph) bool {
		return g.NumVertices() == h.NumVertices() && slices.Equal(slices.Collect(g.Edges()), slices.Collect(h.Edges()))
	})
}

func TestReduceAgainstEnumeration(t *testing.T) {
	used := map[Rule]int{}
	for seed := range 8000 {
		rng := seeded(seed)
		g := smallGraph(t, rng)
		r := Reduce(t.Context(), g)
		checkOptimum(t, g, r)
		checkCuts(t, rng, g, r)
		steps, err := DecodeSteps(EncodeSteps(r.Steps))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if again, err := Replay(t.Context(), g, steps); err != nil || !sameReduction(r, again) {
			t.Fatalf("seed %d: replay gives %+v, %v; want %+v", seed, again, err, r)
		}
		for _, s := range r.Steps {
			used[s.Rule]++
		}
	}
	for rule := range Split + 1 {
		if used[rule] < 100 {
			t.Errorf("rule %d was used only %d times", rule, used[rule])
		}
	}
}

func TestReduceReachesAFixedPoint(t *testing.T) {
	for seed := range 2000 {
		g := smallGraph(t, seeded(seed))
		r := Reduce(t.Context(), g)
		w, _ := inStages(t, g)
		for _, s := range r.Steps[:max(len(r.Steps)-1, 0)] {
			w.apply(s)
		}
		for _, rule := range []Rule{Eliminate, Dominated, Triangle, Twin} {
			for s := range candidates(rule, int32(len(w.vertices))) {
				if w.degree(s.Vertex) > 0 && (rule == Eliminate || w.degree(s.Into) > 0) && w.allows(s) {
					t.Fatalf("seed %d: %+v still applies", seed, s)
				}
			}
		}
	}
}

// A damaged checkpoint may hold any steps. Those that Replay takes must keep the maximum.
func TestReplayTakesOnlySoundSteps(t *testing.T) {
	taken := map[Rule]int{}
	for seed := range 1500 {
		rng := seeded(seed)
		g := smallGraph(t, rng)
		vertex := func() int32 { return int32(rng.IntN(g.NumVertices()+2) - 1) }
		var steps []Step
		for range 40 {
			s := Step{Rule: Rule(rng.IntN(7)), Opposite: rng.IntN(2) == 0, Vertex: vertex(), Into: vertex(), Third: vertex()}
			s.Moved = []int32{vertex(), vertex()}[:rng.IntN(3)]
			if r, err := Replay(t.Context(), g, append(steps, s, Step{})); err == nil {
				steps = append(steps, s)
				taken[s.Rule]++
				checkOptimum(t, g, r)
				checkCuts(t, rng, g, r)
			}
		}
	}
	if len(taken) != 5 {
		t.Errorf("steps taken, by rule: %v; want rules 1 to 5", taken)
	}
}

func FuzzSteps(f *testing.F) {
	for seed := range 30 {
		f.Add(seed, EncodeSteps(Reduce(f.Context(), smallGraph(f, seeded(seed))).Steps))
	}
	f.Fuzz(func(t *testing.T, seed int, data []byte) {
		steps, err := DecodeSteps(data)
		if err != nil {
			return
		}
		g := smallGraph(t, seeded(seed))
		if r, err := Replay(t.Context(), g, steps); err == nil {
			checkOptimum(t, g, r)
		}
	})
}

func TestDamagedSteps(t *testing.T) {
	for name, data := range map[string][]byte{
		"newer version":      {2, 0},
		"no steps":           {1},
		"unknown rule":       {1, 6, 0},
		"torn":               {1, byte(Triangle), 0, 1},
		"huge count":         {1, byte(Split), 0, 0xff, 0xff, 0xff, 0xff, 0x07},
		"huge vertex":        {1, byte(Eliminate), 0xff, 0xff, 0xff, 0xff, 0x0f, 0},
		"opposite, no merge": {1, byte(Eliminate) | oppositeBit, 0, 0},
	} {
		if steps, err := DecodeSteps(data); err == nil {
			t.Errorf("%s: decoded %v", name, steps)
		}
	}
	path := mustGraph(t, 2, []graphio.Edge{{U: 0, V: 1, Weight: 1}})
	if _, err := Replay(t.Context(), path, []Step{{Rule: Eliminate}}); err == nil {
		t.Error("replayed steps that lack their end")
	}
}
