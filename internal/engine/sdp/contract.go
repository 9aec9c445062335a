package sdp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/oracle"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// Weights are fine if their mean magnitude is at least fineWeight units. The other
// constants of this group are shares of that mean.
const (
	fineWeight = 20
	// The sparse form stops at these errors. On fine weights a contraction is cheaper than going on.
	coarseError, fineError = 0.02, 0.15
	// The penalty of a merge is the root's gap, within these limits.
	leastPenalty, mostPenalty = 0.06, 0.4
)

const (
	mergedShare   = 0.85 // of the vertices at first, and of the last try's merges later
	leastFirmness = 0.9
	contractTries = 3
)

// meanWeight returns the mean magnitude of the weights.
func meanWeight(c *model.Component) (mean float64) {
	for e := range c.Graph.Edges() {
		mean += math.Abs(e.Weight) / float64(c.Graph.NumEdges())
	}
	return mean
}

// sparseError returns the error at which the sparse form stops, for that mean weight.
func sparseError(mean float64) float64 {
	if mean >= fineWeight {
		return fineError * mean
	}
	return coarseError * mean
}

// toleranceFor returns the relative tolerance that allows that error in a value near the cutoff.
func toleranceFor(allowed, cutoff float64) float64 {
	return min(allowed/max(math.Abs(cutoff), 1), 1e-3)
}

// contract serves a root whose relaxation is as good as exact, but whose weights
// are too fine for any bound to tell the incumbent from the cuts that nearly tie with it.
//
// It takes merges that the relaxation is sure of, and bounds the graph in which
// a cut gains a penalty for each merge that it disobeys. If that bound is less
// than a penalty above the cutoff, no such cut is worth finding.
func (w *Worker) contract(ctx context.Context, answer *oracle.Answer, estimate float64, host engine.Host, out *engine.Outcome) error {
	c, gap := w.component, answer.Bound-host.Cutoff()
	mean := meanWeight(c)
	if mean < fineWeight || gap < 0 || gap > mostPenalty*mean || estimate-host.Cutoff() > gap/2 {
		return nil
	}
	penalty := math.Ceil(max(gap, leastPenalty*mean))
	for try, count := 0, mergedShare*float64(c.Order()); try < contractTries; try, count = try+1, count*mergedShare {
		merges := firmest(c, answer.Vectors(), host.Incumbent(), int(count))
		tilted, offset, err := tilt(c.Graph, merges, penalty)
		if err != nil || len(merges) < c.Order()/4 {
			return err
		}
		workspace := oracle.New(tilted, oracle.Rows{}, oracle.Settings{Form: oracle.Sparse, Seed: w.seed}).NewWorkspace()
		cutoff := host.Cutoff() + penalty - offset
		answer, err = workspace.Bound(ctx, oracle.Query{
			Cutoff: &cutoff, Tolerance: toleranceFor(penalty/8, cutoff), Warm: answer.Warm, Count: host.Count,
			Incumbent: slices.Clone(host.Incumbent()),
			Workers:   func() int { return 1 + host.Idle() },
			Observe:   func(*oracle.Round) { host.Tick(roundWork(c, true)) },
		})
		if err != nil {
			return err
		}
		if answer.Bound < cutoff {
			why := func() evidence.Record {
				r := answer.Evidence()
				r.Penalty = int64(penalty)
				return r
			}
			out.Next = engine.Contract{Merges: merges, Excluded: math.Floor(answer.Bound) + offset - penalty, Evidence: why}
			return nil
		}
		if answer.Interrupted {
			out.Next = engine.Interrupted{}
			break
		}
	}
	return nil
}

// firmest returns up to count merges that form a forest and that a cut obeys: those
// whose vectors agree with it best.
func firmest(c *model.Component, vectors *mat.Dense, side []bool, count int) (merges []model.Merge) {
	type candidate struct {
		model.Merge
		firmness float64
	}
	for v := range side {
		row := vectors.RawRowView(v)
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	var candidates []candidate
	for e := range c.Graph.Edges() {
		k := candidate{model.Merge{U: int32(e.U), V: int32(e.V), Opposite: side[e.U] != side[e.V]}, 0}
		k.firmness = floats.Dot(vectors.RawRowView(e.U), vectors.RawRowView(e.V))
		if k.Opposite {
			k.firmness = -k.firmness
		}
		if k.firmness > leastFirmness && e.Weight != 0 {
			candidates = append(candidates, k)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.firmness, a.firmness) })
	forest := forest.New(len(side))
	for _, k := range candidates {
		if len(merges) < count && forest.Union(k.U, k.V, false) {
			merges = append(merges, k.Merge)
		}
	}
	return merges
}

// tilt returns the graph in which a cut, with the offset, weighs a penalty more than
// in g for each merge that it disobeys.
func tilt(g *graphio.Graph, merges []model.Merge, penalty float64) (tilted *graphio.Graph, offset float64, err error) {
	edges := slices.Collect(g.Edges())
	for _, m := range merges {
		e := graphio.Edge{U: int(m.U), V: int(m.V), Weight: penalty}
		if m.Opposite {
			e.Weight, offset = -penalty, offset+penalty
		}
		edges = append(edges, e)
	}
	tilted, err = graphio.NewGraph(g.NumVertices(), edges)
	return tilted, offset, err
}
