package relax_test

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/relax"
)

func TestWarmStartSavesRounds(t *testing.T) {
	oracle := must(relax.New(generate(graphio.FamilyWeighted, 60, 1), relax.Settings{}))
	parent := must(oracle.Bound(t.Context(), relax.Query{Tolerance: 1e-3}))
	signs := make([]int8, 60)
	signs[parent.Anchor], signs[parent.Branch] = 1, parent.Prefer

	var reached [2]int
	for i, warm := range []*relax.WarmStart{parent.Warm, nil} {
		must(oracle.Bound(t.Context(), relax.Query{Signs: signs, Warm: warm, Observe: func(r *relax.Round) {
			if bound, _ := r.Certify(); bound > parent.Bound*1.002 {
				reached[i] = r.Index + 1
			}
		}}))
	}
	if reached[1] < 3*(reached[0]+1) {
		t.Errorf("rounds to come near the parent's bound: %d warm, %d cold", reached[0], reached[1])
	}
}

// The graphs differ in their weights, in the largest of those, and in their units.
func TestWarmStartFromOtherWeights(t *testing.T) {
	g, r := generate(graphio.FamilyWeighted, 60, 1), rand.New(rand.NewPCG(1, 1))
	warm := measure(t.Context(), g, relax.Settings{}, relax.Query{Tolerance: 1e-3}).Warm
	for _, unit := range []float64{1, 0.77, 1000, 1e-9} {
		edges := slices.Collect(g.Edges())
		for k := range edges {
			edges[k].Weight *= unit * (1 + 0.02*r.NormFloat64())
		}
		other := must(graphio.NewGraph(60, edges))
		cutoff := 1.002 * measure(t.Context(), other, relax.Settings{}, relax.Query{Tolerance: 1e-3}).Bound
		cold := measure(t.Context(), other, relax.Settings{}, relax.Query{Cutoff: &cutoff})
		e := measure(t.Context(), other, relax.Settings{}, relax.Query{Cutoff: &cutoff, Warm: warm})
		checkDual(t, other, make([]int8, 60), e.Bound, e.Dual())
		if e.Bound >= cutoff || 3*e.rounds > cold.rounds {
			t.Errorf("unit %v: bound %v for %v after %d rounds, and %d from cold", unit, e.Bound, cutoff, e.rounds, cold.rounds)
		}
	}
}

func smallWarmStart(ctx context.Context, form relax.Form) (*relax.Oracle, *relax.WarmStart, []byte) {
	oracle := must(relax.New(cycle(7), relax.Settings{Form: form}))
	warm := must(oracle.Bound(ctx, relax.Query{Signs: []int8{1, 0, 0, -1, 0, 0, 0}})).Warm
	data, err := warm.MarshalBinary()
	if err != nil {
		panic(err)
	}
	return oracle, warm, data
}

func TestWarmStartSurvivesMarshalling(t *testing.T) {
	for _, form := range []relax.Form{relax.FormDense, relax.FormSparse} {
		t.Run(form.String(), func(t *testing.T) { surviveMarshalling(t, form) })
	}
}

func surviveMarshalling(t *testing.T, form relax.Form) {
	oracle, warm, data := smallWarmStart(t.Context(), form)
	var decoded relax.WarmStart
	for size := range data {
		if decoded.UnmarshalBinary(data[:size]) == nil {
			t.Fatalf("took the first %d of %d bytes", size, len(data))
		}
	}
	if err := decoded.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	want := must(oracle.Bound(t.Context(), relax.Query{Warm: warm})).Bound
	if got := must(oracle.Bound(t.Context(), relax.Query{Warm: &decoded})).Bound; got != want {
		t.Errorf("bound %v, want %v", got, want)
	}
}

func TestStoredWarmStartsOpen(t *testing.T) {
	for _, name := range []string{"warm-v1", "warm-v2-sparse", "warm-v2-long", "warm-v3-rows"} {
		t.Run(name, func(t *testing.T) { openStored(t, "testdata/"+name) })
	}
}

func openStored(t *testing.T, path string) {
	stored, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var warm relax.WarmStart
	if err := warm.UnmarshalBinary(stored); err != nil {
		t.Fatal(err)
	}
	if again, _ := warm.MarshalBinary(); !bytes.Equal(again, stored) {
		t.Error("something was lost")
	}
}

// Whatever a warm start holds, the bound is valid.
func FuzzWarmStart(f *testing.F) {
	oracle, _, data := smallWarmStart(f.Context(), relax.FormDense)
	f.Add(data)
	for _, at := range []int{8, 34, 42, len(data) - 12} { // huge diagonals and multipliers, and NaN
		for _, high := range []byte{0x7e, 0x7f} {
			spoilt := append([]byte(nil), data...)
			spoilt[at], spoilt[at+1] = 0xff, high
			f.Add(spoilt)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var warm relax.WarmStart
		if warm.UnmarshalBinary(data) != nil {
			return
		}
		if a, err := oracle.Bound(t.Context(), relax.Query{Warm: &warm}); err == nil && (a.Bound < 6 || math.IsNaN(a.Bound)) {
			t.Errorf("bound %v under the maximum cut 6", a.Bound)
		}
	})
}
