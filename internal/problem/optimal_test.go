package problem

import (
	"slices"
	"testing"
)

func TestTheGapAtZeroIsAtMostAMillionthOfACoefficient(t *testing.T) {
	for _, c := range []struct {
		terms             int
		tolerance, inside float64
	}{{10, 0, 1e-8}, {50_000, 0, 1e-6}, {50_000, 1e-9, 1e-9}} {
		rule := Model{Terms: slices.Values(slices.Repeat([]Term{{Value: 1}}, c.terms))}.Rule(c.terms)
		if !rule.Optimal(0, 0.99*c.inside, 0, c.tolerance) || rule.Optimal(0, 1.01*c.inside, 0, c.tolerance) {
			t.Errorf("%+v: the slack is %v", c, rule.Slack(0, 0, c.tolerance))
		}
	}
}
