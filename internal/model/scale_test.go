package model

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func scaleText(t *testing.T, format graphio.Format, text string) *Scaled {
	t.Helper()
	p, _, err := graphio.Read(strings.NewReader(text), "file", graphio.ReadOptions{Format: format, Sense: graphio.Maximize})
	if err != nil {
		t.Fatal(err)
	}
	s, err := Scale(p, OneOptimum)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// The search prunes a whole unit above its best cut, so its speed rests on small integers.
func TestNearMultiplesKeepSmallIntegers(t *testing.T) {
	for style, c := range map[string]struct {
		divisor float64
		exact   bool
	}{"%.2f": {100, true}, "%v": {3, false}, "%.18e": {10, false}} {
		var text strings.Builder
		for k := 1; k <= 20; k++ {
			fmt.Fprintf(&text, "%d %d "+style+"\n", k, k+1, float64(k)/c.divisor)
		}
		s := scaleText(t, graphio.FormatRudy, "21 20\n"+text.String())
		for e := range s.Graph.Edges() {
			if e.Weight != float64(e.V) {
				t.Fatalf("%s: edge %v, want the weight %d", style, e, e.V)
			}
		}
		if bound, want := s.Bound(210), 210/c.divisor; s.Exact() != c.exact || math.Abs(bound-want) > 1e-15*want {
			t.Errorf("%s: exact %v with the bound %v, want %v with about %v", style, s.Exact(), bound, c.exact, want)
		}
	}
}

// Some formats multiply, add or repeat their numbers as they are read.
func TestWhatAReaderRoundsIsCharged(t *testing.T) {
	const tail = "0\n1e30\n0\n0\n0\n0\n0\n0\n"
	for _, c := range []struct {
		format        graphio.Format
		text, optimum string
		exact         bool
	}{
		{graphio.FormatBiqMac, "2 3\n1 1 -0.1\n2 2 -0.1\n1 2 0.15\n", "0.1", true},
		{graphio.FormatBiqMac, "2 3\n1 1 -1\n2 2 -1\n1 2 1.00000000000000011\n", "2.2e-16", false},
		{graphio.FormatBiqMac, "2 1\n1 2 0.30000000000000004\n", "0.60000000000000008", false},
		{graphio.FormatQPLIB, "p\nQBN\nmaximize\n2\n1\n2 1 0.3\n0\n0\n" + tail, "0.15", true},
		{graphio.FormatQPLIB, "p\nQBN\nmaximize\n2\n1\n2 1 0.60000000000000009\n0\n0\n" + tail, "0.300000000000000045", false},
		{graphio.FormatQPLIB, "p\nQBN\nmaximize\n9\n0\n1.00000000000000011\n0\n-9" + tail[1:], "9.9e-16", false},
		{graphio.FormatIsingList, "a a 0.1\na a 0.2\na b 1\n", "1.3", true},
		{graphio.FormatIsingList, "a a 0.6666666666666666\na a 0.3333333333333333\na a -1\nb b 0\n", "1e-16", true},
		{graphio.FormatIsingList, "a a -1\na a -1e-20\nb b 0\n", "1.00000000000000000001", false},
		{graphio.FormatIsingList, "a a 1.00000000000000011\na a -1\nb b 0\n", "1.1e-16", false},
		{graphio.FormatSDPA, "2\n1\n2\n1 1\n0 1 1 1 1\n0 1 2 2 1e-20\n0 1 1 2 1\n1 1 1 1 1\n2 1 2 2 1\n", "3.00000000000000000001", false},
	} {
		s := scaleText(t, c.format, c.text)
		_, units := bruteforce.Max(s.Graph, nil)
		optimum, _ := new(big.Rat).SetString(c.optimum)
		nearest, _ := optimum.Float64()
		if bound := s.Bound(units); s.Exact() != c.exact || c.exact && bound != nearest ||
			!c.exact && new(big.Rat).SetFloat64(bound).Cmp(optimum) < 0 || bound > nearest+1e-14 {
			t.Errorf("%q: exact %v with the bound %v, want %v with %s", c.text, s.Exact(), bound, c.exact, c.optimum)
		}
	}
}

func TestBetterSeesWhatTheIntegersDoNot(t *testing.T) {
	s := scaleText(t, graphio.FormatRudy, "5 4\n1 2 0.3333333333333333\n1 3 0.6666666666666666\n1 4 1\n1 5 1.6666666666666667\n")
	thirds, one := []bool{false, true, true, false, false}, []bool{false, false, false, true, false}
	if s.Graph.CutWeight(thirds) != s.Graph.CutWeight(one) || !s.Better(one, thirds) || s.Better(thirds, one) || s.Better(one, one) {
		t.Error("1 is not better than 0.3333333333333333 + 0.6666666666666666")
	}
}
