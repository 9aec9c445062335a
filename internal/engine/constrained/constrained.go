// Package constrained is the engine for a component with rows, whether they are
// stated or were found in its penalties. It extends the dense semidefinite
// relaxation, and docs/constraints-method.md describes how.
package constrained

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/relax"
)

// An Engine bounds the cuts that obey a component's Rows. If it has none, the
// engine bounds all cuts, and uses the Penalties only to get there sooner.
type Engine struct{}

// A root is bounded again if new tolls promise the first share of its gap, and at once if they promise the second.
const (
	leastGain, restartGain = 0.1, 0.6
	maxPasses              = 5
)

var plain = sdp.Engine{Form: relax.FormDense}

// Suits reports whether c is for this engine. Penalties are no reason to leave the sparse form.
func Suits(c *model.Component) bool {
	return len(c.Rows) > 0 || len(c.Penalties) > 0 && c.Order() <= factored.MaxDenseOrder && !factored.PrefersSparse(c.Order(), c.Graph.NumEdges())
}

// Bytes implements engine.Engine.
func (Engine) Bytes(c *model.Component) int64 {
	n := int64(c.Order())
	if n > factored.MaxDenseOrder {
		return plain.Bytes(c)
	}
	return plain.Bytes(c) + 24*n*n + 80*n*int64(len(c.Rows)+len(c.Penalties))
}

// NewWorker implements engine.Engine.
func (Engine) NewWorker(seed uint64) engine.Worker { return &worker{sdp: sdp.NewWorker(plain, seed)} }

type worker struct {
	sdp        *sdp.Worker
	relaxation relaxation
}

// Process implements engine.Worker.
func (w *worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	parent, _ := n.Warm.(*state)
	n.Warm = nil
	if parent != nil && len(parent.diagonal) == c.Order() {
		n.Warm = parent.warm
	} else {
		parent = nil
	}
	signs := model.Signs(c.Order(), n.Path)
	if len(n.Path) > 0 && signs[c.Reference()] != 1 { // a tree that was begun without the penalties
		return w.sdp.Process(ctx, c, n, host)
	}
	feasible, ended := rows.Propagate(ctx, c, signs)
	if ended != nil {
		return engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}, nil
	}
	if !feasible {
		return engine.Outcome{Bound: math.Inf(-1), Evidence: bareEvidence(evidence.Trivial)}, nil
	}
	r := &w.relaxation
	r.load(c, signs, parent, len(n.Path) == 0)
	if len(c.Rows) > 0 && len(r.vertex) <= maxEnumerated {
		return engine.Outcome{Bound: r.enumerate(host), Evidence: bareEvidence(evidence.Enumerated)}, nil
	}
	for pass := 1; ; pass++ {
		r.mayRestart = r.root && pass < maxPasses
		out, err := w.sdp.Bound(factored.WithExtension(ctx, r), c, n, signs, amending{host, r})
		warm, _ := out.Warm.(*relax.WarmStart)
		out.Evidence, out.Warm = r.amended(out.Evidence), nil
		if advice, ok := out.Next.(engine.Branch); ok {
			advice.Anchor = c.Reference()
			if warm != nil && out.Bound >= host.Cutoff() {
				advice.Implied = func(cutoff float64) []model.Fix { return r.implied(ctx, cutoff) }
				advice.WhyImplied = r.amended(r.whyImplied)
			}
			out.Next = advice
		}
		if err != nil || warm == nil || out.Bound < host.Cutoff() {
			return out, err
		}
		next, gain := r.state(warm)
		out.Warm = next
		if !r.mayRestart || out.Interrupted() || gain < leastGain*(out.Bound-host.Cutoff()) {
			return out, nil
		}
		host.Improve(out.Bound, out.Evidence)
		n.Warm = warm
		r.load(c, signs, next, true)
	}
}

func bareEvidence(kind evidence.Kind) engine.Evidence {
	return func() evidence.Record { return evidence.Record{Kind: kind} }
}

// amending is a host that completes the evidence for the interim bounds of a root.
type amending struct {
	engine.Host
	relaxation *relaxation
}

func (a amending) Improve(bound float64, why engine.Evidence) {
	a.Host.Improve(bound, a.relaxation.amended(why))
}

// amended adds the products of the rows to the evidence of the plain relaxation.
func (r *relaxation) amended(why engine.Evidence) engine.Evidence {
	return func() evidence.Record {
		record := why()
		switch {
		case len(record.Diagonal) == 0:
		case len(r.component.Rows) > 0:
			record.Products = r.products()
		default:
			if r.kept {
				r.addTolls(&record)
			}
			if r.root {
				freeReference(&record)
			}
		}
		return record
	}
}

// freeReference renumbers the dual point of a root without stated rows. In a
// certificate that has no anchor, so the reference vertex is its last index.
func freeReference(record *evidence.Record) {
	record.Diagonal = slices.Concat(record.Diagonal[1:], record.Diagonal[:1])
	last := int32(len(record.Diagonal))
	for k := range record.Inequalities {
		terms := slices.Clone(record.Inequalities[k].Terms)
		for a, t := range terms {
			sign := max(-1, min(t, 1))
			terms[a] = t - sign
			if t == sign {
				terms[a] = sign * last
			}
		}
		record.Inequalities[k].Terms = terms
	}
}
