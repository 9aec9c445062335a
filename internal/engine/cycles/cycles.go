// Package cycles bounds nodes by packing frustrated cycles. At its best that is
// the odd-cycle bound of branch and cut, which is exact on planar graphs and
// nearly so on many other sparse ones. docs/cycles.md describes the method.
package cycles

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// Engine is the cycle engine. The zero value is ready to use.
type Engine struct{}

// Bytes implements engine.Engine.
func (Engine) Bytes(c *model.Component) int64 {
	return 1<<21 + 256*int64(c.Order()) + 800*int64(c.Graph.NumEdges())
}

// NewWorker implements engine.Engine.
func (Engine) NewWorker(seed uint64) engine.Worker {
	return &worker{rng: rand.New(rand.NewPCG(seed, 0))}
}

// Suits reports whether a component is sparse enough for cycles to be worth a
// try. A hub, such as the vertex of a field, does not count. A small component
// must be sparser, since the semidefinite bound is cheap there.
func Suits(c *model.Component) bool {
	n, degree := c.Order(), maxDegree
	if n < smallOrder {
		degree = maxSmallDegree
	}
	if c.Graph.NumEdges() > degree*n {
		return false
	}
	a := c.Adjacency()
	ends := len(a.To)
	if hub := hubOf(a); hub >= 0 {
		ends -= 2 * int(a.First[hub+1]-a.First[hub])
	}
	return ends <= degree*n
}

// Promising reports whether the open node at which this engine left a state
// came so near the cutoff that branching with cycles should close it.
// If not, a semidefinite engine is likely to do better.
func Promising(warm engine.State) bool {
	s, ok := warm.(*state)
	return ok && s.Promising
}

type worker struct{ rng *rand.Rand }

// Process implements engine.Worker.
func (w *worker) Process(ctx context.Context, c *model.Component, node engine.Node, host engine.Host) (engine.Outcome, error) {
	return newRun(c, node, host, w.rng).solve(ctx), nil
}
