package elimination

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// allWeights returns the weights of all cuts up to mirroring, the heaviest first.
func allWeights(c *model.Component) (weights []float64) {
	signs := make([]int8, c.Order())
	if c.Order() > 0 {
		signs[0] = -1
	}
	for _, weight := range bruteforce.Cuts(c.Graph, signs) {
		weights = append(weights, weight)
	}
	slices.Sort(weights)
	slices.Reverse(weights)
	return weights
}

func TestCountsAndListsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for trial := range 300 {
		c := randomComponent(rng, rng.IntN(13))
		if trial%3 == 0 {
			c = lattice(rng, 1+rng.IntN(3), 4, rng.IntN(2) == 0, rng.IntN(2) == 0)
		}
		weights := allWeights(c)
		within := func(slack float64) (n int) {
			for n < len(weights) && weights[n] >= weights[0]-slack {
				n++
			}
			return n
		}
		levels, err := Engine{}.Levels(t.Context(), c, nil, 1+trial%4, math.Inf(1))
		if err != nil || len(levels) != min(1+trial%4, len(slices.Compact(slices.Clone(weights)))) {
			t.Fatalf("trial %d: %v (%v) for %v", trial, levels, err, weights)
		}
		counted := 0
		for _, l := range levels {
			counted += int(l.Count.Int64())
			if counted != within(-l.Weight) {
				t.Fatalf("trial %d: %v for %v", trial, levels, weights)
			}
		}

		k, slack := 1+rng.IntN(1<<rng.IntN(9)), []float64{0, 2, math.Inf(1)}[rng.IntN(3)]
		cuts, err := Engine{}.Best(t.Context(), c, nil, k, slack)
		if err != nil || len(cuts) != min(k, within(slack)) {
			t.Fatalf("trial %d: %d cuts (%v), want %d", trial, len(cuts), err, min(k, within(slack)))
		}
		seen := map[string]bool{}
		for i, cut := range cuts {
			seen[fmt.Sprint(cut.Side)] = true
			if len(seen) <= i || cut.Weight != weights[i] || c.Weigh(cut.Side) != weights[i] || c.Order() > 0 && cut.Side[0] {
				t.Fatalf("trial %d: cut %d is %v, want a new one of weight %v", trial, i, cut, weights[i])
			}
		}
	}
}

// triangles returns a chain of triangles, each of which can be cut in three ways.
func triangles(count int) *model.Component {
	var edges []graphio.Edge
	for v := 0; v < 2*count; v += 2 {
		edges = append(edges, graphio.Edge{U: v, V: v + 1, Weight: 1}, graphio.Edge{U: v, V: v + 2, Weight: 1}, graphio.Edge{U: v + 1, V: v + 2, Weight: 1})
	}
	return component(2*count+1, edges)
}

func TestCountsBeyondSixtyFourBits(t *testing.T) {
	got, err := Engine{}.Levels(t.Context(), triangles(200), nil, 1, 0)
	if want := new(big.Int).Exp(big.NewInt(3), big.NewInt(200), nil); err != nil || got[0].Count.Cmp(want) != 0 {
		t.Errorf("%v (%v), want %v", got, err, want)
	}
}

func TestACountIsTheLengthOfTheList(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(2, 4)), 6, 15, true, true)
	e := Engine{1 << 22}
	count, err := e.Levels(t.Context(), c, nil, 1, 0)
	cuts, other := e.Best(t.Context(), c, nil, math.MaxInt, 0)
	if err != nil || other != nil || len(cuts) < 10 || count[0].Count.Int64() != int64(len(cuts)) {
		t.Errorf("counted %v (%v) and listed %d (%v)", count, err, len(cuts), other)
	}
}

func TestCountsAndListsHaveLimits(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, test := range []struct {
		ctx  context.Context
		e    Engine
		c    *model.Component
		want error
	}{
		{t.Context(), Engine{}, complete(40), ErrTooWide},
		{t.Context(), Engine{200}, triangles(50), ErrTooWide},
		{ended, Engine{}, triangles(50), context.Canceled},
	} {
		_, counting := test.e.Levels(test.ctx, test.c, nil, 1, 0)
		_, listing := test.e.Best(test.ctx, test.c, nil, 100, 0)
		if !errors.Is(counting, test.want) || !errors.Is(listing, test.want) {
			t.Errorf("%v and %v, want %v", counting, listing, test.want)
		}
	}
}
