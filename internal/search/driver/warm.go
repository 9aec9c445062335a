package driver

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/model"
)

// A warmStart is what one search leaves for the next of the same size. A nil one does nothing.
type warmStart struct {
	assignment []bool
	index      map[*model.Component]int // of the components of the running search
	roots      []engine.State           // by that index; only the holder of a root uses its entry
}

// begin offers the last solution to the components of a new search.
func (w *warmStart) begin(ctx context.Context, d *decomposition) {
	if w == nil {
		return
	}
	last := w.roots
	w.index, w.roots = map[*model.Component]int{}, make([]engine.State, len(d.pools))
	for i, p := range d.pools {
		w.index[p.Component] = i
	}
	if len(w.assignment) == d.Problem.NumVariables() {
		copy(w.roots, last)
		d.suggest(ctx, w.assignment)
	}
}

func (w *warmStart) end(assignment []bool) {
	if w == nil {
		return
	}
	w.index = nil
	if assignment != nil {
		w.assignment = slices.Clone(assignment)
	}
}

// around returns a worker that starts each root where the last search's ended.
func (w *warmStart) around(inner engine.Worker) engine.Worker {
	if w == nil {
		return inner
	}
	return warmWorker{inner, w}
}

type warmWorker struct {
	inner engine.Worker
	*warmStart
}

func (w warmWorker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	i, known := w.index[c]
	if !known || len(n.Path) > 0 {
		return w.inner.Process(ctx, c, n, host)
	}
	n.Warm = w.roots[i]
	out, err := w.inner.Process(ctx, c, n, host)
	if auto.Portable(out.Warm) {
		w.roots[i] = out.Warm
	}
	return out, err
}
