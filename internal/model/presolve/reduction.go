// Package presolve shrinks a maximum cut problem to independent components, and carries
// cuts between them and the original graph.
//
// Every cut of a graph must weigh an integer, which allows halves for weights, and Σ|w| must
// be at most 2^51. The rules preserve both, so every sum stays exact and a component can be reduced
// again. docs/presolve.md states the rules.
package presolve

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/compact"
)

// Reduction is a graph g taken apart, with max cut(g) = Offset + Σ max cut(component).
// It is safe to use from many goroutines.
type Reduction struct {
	Offset float64
	// Components have integer cut values, though their weights may be halves. There are none when
	// the steps solve the problem outright.
	Components []*graphio.Graph
	// Steps lead from g to Components. They are empty when g itself is the only component.
	Steps []Step
	// Interrupted says that the context ended, and that there are no steps for that reason.
	Interrupted bool

	source  compact.Graph
	steps   []Step    // Steps, in the numbers of source
	members [][]int32 // for each component, the working vertex behind each of its vertices
	stars   []star    // for each Eliminate step, the edges that it removed
	total   int       // vertices of source, plus one for each Split step
}

// Identity returns the reduction with no steps, whose only component is g.
func Identity(g *graphio.Graph) *Reduction {
	return &Reduction{Components: []*graphio.Graph{g}}
}

// Components is Reduce with no rule but the separation of connected components.
func Components(ctx context.Context, g *graphio.Graph) *Reduction {
	r, err := Replay(ctx, g, []Step{{Rule: Separate}})
	if err != nil {
		return unreduced(g, err)
	}
	return r
}

// unreduced is the result of a reduction that failed with err.
func unreduced(g *graphio.Graph, err error) *Reduction {
	r := Identity(g)
	r.Interrupted = !errors.Is(err, errWeights)
	return r
}

// Replay rebuilds the reduction of g that had these steps, with the same components in the same
// order, whichever release chose them. It fails if a step does not apply, or with the error of ctx.
func Replay(ctx context.Context, g *graphio.Graph, steps []Step) (*Reduction, error) {
	if len(steps) == 0 {
		return Identity(g), nil
	}
	last := len(steps) - 1
	if steps[last].Rule != Separate {
		return nil, errors.New("presolve steps do not end by separating the components")
	}
	source := compact.New(g)
	w, err := newWorkGraph(ctx, source.Graph)
	if err != nil {
		return nil, err
	}
	for i, s := range renumber(steps[:last], source, source.Inner) {
		if !w.allows(s) {
			return nil, fmt.Errorf("presolve step %d does not apply to this graph", i+1)
		}
		w.apply(s)
		if w.Ended(editSteps) {
			return nil, w.Err()
		}
	}
	r, err := w.separate(source)
	if err != nil {
		return nil, err
	}
	if _, ok := r.postsolve(nil); !ok {
		return nil, errors.New("a presolve step splits a vertex that does not separate the graph")
	}
	return r, nil
}

// renumber carries steps to or from the numbers of a graph without its isolated vertices.
func renumber(steps []Step, source compact.Graph, number func(int32) int32) []Step {
	if source.IsFull() {
		return steps
	}
	steps = slices.Clone(steps)
	for i := range steps {
		s := &steps[i]
		if s.Rule != Separate {
			s.Vertex = number(s.Vertex)
		}
		if s.Rule.merges() {
			s.Into = number(s.Into)
		}
		if s.Rule == Triangle {
			s.Third = number(s.Third)
		}
		s.Moved = slices.Clone(s.Moved)
		for k, v := range s.Moved {
			s.Moved[k] = number(v)
		}
	}
	return steps
}
