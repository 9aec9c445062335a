// Package presolve shrinks a maximum cut problem to independent parts, and carries cuts
// between the parts and the original graph.
//
// Graphs must have whole weights with Σ|w| ≤ 2^51. No rule increases Σ|w| or makes the
// weight of a cut fractional, so every sum stays exact. docs/presolve.md states the rules.
package presolve

import (
	"errors"
	"fmt"

	"github.com/maxcut/maxcut/graphio"
)

// Reduction is a graph g taken apart, with max cut(g) = Offset + Σ max cut(part).
// It is safe to use from many goroutines.
type Reduction struct {
	Offset float64
	// Parts have whole cut values, though their weights may be halves. There are none when
	// the steps solve the problem outright.
	Parts []*graphio.Graph
	// Steps lead from g to Parts. They are empty when g itself is the only part.
	Steps []Step
	// Interrupted says that the context ended while rules might still have applied.
	Interrupted bool

	source  *graphio.Graph
	members [][]int32 // for each part, the working vertex behind each of its vertices
	stars   []star    // for each Eliminate step, the edges that it removed
	total   int       // vertices of source, plus one for each Split step
}

// Identity returns the reduction with no steps, whose only part is g.
func Identity(g *graphio.Graph) *Reduction {
	return &Reduction{Parts: []*graphio.Graph{g}, source: g}
}

// Replay rebuilds the reduction of g that had these steps, with the same parts in the same
// order, whichever release chose them. It fails if a step does not apply.
func Replay(g *graphio.Graph, steps []Step) (*Reduction, error) {
	if len(steps) == 0 {
		return Identity(g), nil
	}
	last := len(steps) - 1
	if steps[last].Rule != Separate {
		return nil, errors.New("presolve steps do not end by separating the parts")
	}
	w, ok := newWorkGraph(g)
	if !ok {
		return nil, errors.New("presolve needs whole weights whose magnitudes sum to at most 2^51")
	}
	for i, s := range steps[:last] {
		if !w.allows(s) {
			return nil, fmt.Errorf("presolve step %d does not apply to this graph", i+1)
		}
		w.apply(s)
	}
	r := w.separate(g)
	if _, ok := r.undo(nil); !ok {
		return nil, errors.New("a presolve step splits a vertex that does not separate the graph")
	}
	return r, nil
}
