package oracle

import (
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
)

const (
	// maxAbsorbed is the most by which long inequalities may divide the scale.
	maxAbsorbed = 64
	// The tuning changes evenly between these orders.
	tunedSmall, tunedLarge = 110, 300
	// Under the cutoff the penalty falls in each round by a factor between these, down to a floor.
	smallReduction, largeReduction, leastDensePenalty = 0.85, 0.6, 0.02
	// With this share of the barrier's cost to spare under the cutoff, only every so many rounds add inequalities.
	quietRoom, quietRounds = 0.9, 4
)

// denseTuningFor returns the tuning of an order. In a large node the products
// outweigh the separation and branching gains little, so it pays to look harder
// for inequalities and to stay longer.
func denseTuningFor(order int) tuning {
	caution := min(max(float64(order-tunedSmall)/(tunedLarge-tunedSmall), 0), 1)
	between := func(small, large float64) float64 { return small + caution*(large-small) }
	return tuning{
		penalty: float32(between(0.29, 0.18)), barrier: float32(between(0.006, 0.003)), violated: float32(between(0.02, 0.01)),
		firstRank: 32, spare: between(2.1, 4), provingSpare: 6, steps: int(between(9, 10)), sweeps: 4,
		added: int(between(7, 14)), tries: int(between(8, 22)), horizon: between(2.1, 6), caution: caution,
	}
}

// denseRules steer the dense form. Once the estimate is under the cutoff, only the
// certification gap keeps a node open. The multipliers converge sooner under a lower penalty,
// and with fewer new inequalities.
type denseRules struct{ *tightening }

func (d denseRules) wantsInequalities(round int) bool {
	return round == 0 || (round+1)%quietRounds == 0 || !(d.cutoff()-d.estimate() > quietRoom*d.barrierCost())
}

func (d denseRules) adapt() {
	if d.estimate() < d.cutoff() {
		d.penalty = max(d.penalty*float32(smallReduction-(smallReduction-largeReduction)*d.caution), leastDensePenalty)
		d.form.SetPenalty(d.penalty)
	}
	d.tightening.adapt()
}

// startDense inherits a point, and gives the dense form the node's weights over the scale.
func (t *tightening) startDense() rules {
	n, prover, scale := t.node.order, &t.prover, t.node.scale()
	t.tuning, t.form, prover.cost = denseTuningFor(n), &t.dense, denseCost(n)
	t.loadShort, t.guessFromCut = prover.loadDense, prover.guessFromCut
	t.inherit(min(t.firstRank, n), 16)
	t.leastScale = scale / maxAbsorbed
	scale = t.scaleLeft(scale)
	t.quarter = scale / 4
	matrix, ld := t.dense.Reset(n, t.point.rank), factored.RoundUp(n)
	for _, e := range t.node.edges {
		matrix[int(e.j)*ld+int(e.i)] = float32(e.weight / scale)
	}
	t.separators = []separator{t.longSeparator(&t.dense), t.separateShort}
	return denseRules{t}
}

// scaleLeft returns the scale of the weights that the point's long inequalities
// leave, if that is far below the given one. Heavy cliques would otherwise drown the rest.
func (t *tightening) scaleLeft(scale float64) float64 {
	if len(t.point.long) == 0 {
		return scale
	}
	n, p := t.node.order, &t.prover
	p.loadDense(nil)
	p.addLong(t.point.long)
	squares, mean := make([]float64, n), 0.0
	for i := range n {
		for j, z := range p.upper[i*p.ld:][i+1 : n] {
			squares[i] += z * z
			squares[i+1+j] += z * z
		}
		mean += 4 * math.Sqrt(squares[i]) / float64(n)
	}
	if left := max(mean, t.leastScale); left < scale/2 {
		return left
	}
	return scale
}
