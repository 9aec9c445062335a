package presolve

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/support/forest"
)

// Lift turns one cut of each component into a cut of the original graph, which weighs Offset plus
// the weights of those cuts. A nil cut stands for all of the component's vertices on one side.
// It visits vertices and steps but no edges, and so is quick enough to follow a limit.
func (r *Reduction) Lift(sides [][]bool) []bool {
	if len(r.Steps) == 0 {
		side := make([]bool, r.Components[0].NumVertices())
		copy(side, sides[0])
		return side
	}
	f, _ := r.postsolve(sides)
	side := make([]bool, r.source.NumVertices())
	for v := range side {
		_, side[v] = f.Find(int32(v))
	}
	return r.source.Expand(side)
}

// postsolve takes the steps back, last first. It keeps the vertices in groups, any of which can
// change sides as a whole at no cost, so that rejoining a split vertex moves a block in constant
// time. It reports false if the two copies of a split vertex are already in one group, which
// does not depend on sides.
func (r *Reduction) postsolve(sides [][]bool) (forest.Forest, bool) {
	f := forest.New(r.total)
	for p, component := range r.members {
		for i, v := range component {
			f.Union(v, component[0], sides != nil && sides[p] != nil && sides[p][i] != sides[p][0])
		}
	}
	stars, twin := r.stars, int32(r.total)
	for _, s := range slices.Backward(r.steps) {
		switch s.Rule {
		case Separate:
		case Eliminate:
			restore(f, s.Vertex, stars[len(stars)-1])
			stars = stars[:len(stars)-1]
		case Split:
			twin--
			if !f.Union(twin, s.Vertex, false) {
				return nil, false
			}
		default:
			f.Union(s.Vertex, s.Into, s.Opposite)
		}
	}
	return f, true
}

// Project turns a cut of the original graph into one cut of each component, which Lift turns into a
// cut that is no lighter. It may take as long as Replay.
//
// If ctx ends first, it returns nil.
func (r *Reduction) Project(ctx context.Context, side []bool) [][]bool {
	if len(r.Steps) == 0 {
		return [][]bool{slices.Clone(side)}
	}
	side = slices.Clone(r.source.Shrink(side))
	w, err := newWorkGraph(ctx, r.source.Graph)
	if err != nil { // of ctx, as it succeeded when the steps were taken
		return nil
	}
	for _, s := range r.steps[:len(r.steps)-1] {
		switch {
		case s.Rule == Split:
			side = append(side, side[s.Vertex])
		case s.Rule.merges() && (side[s.Vertex] != side[s.Into]) != s.Opposite:
			// The rule promises that moving one of the two loses nothing.
			if w.gain(s.Vertex, side) < 0 {
				side[s.Into] = !side[s.Into]
			}
		}
		w.apply(s)
		if w.Ended(editSteps) {
			return nil
		}
	}
	sides := make([][]bool, len(r.members))
	for p, component := range r.members {
		sides[p] = make([]bool, len(component))
		for i, v := range component {
			sides[p][i] = side[v]
		}
	}
	return sides
}

// gain is what the cut gains if u changes sides.
func (w *workGraph) gain(u int32, side []bool) int64 {
	var sum int64
	for _, a := range w.vertices[u].arcs {
		if side[a.to] == side[u] {
			sum += a.weight
		} else {
			sum -= a.weight
		}
	}
	return sum
}

// restore puts an eliminated vertex on its better side.
func restore(f forest.Forest, u int32, s star) {
	first := s[0].to
	var gain int64 // of lying opposite the first neighbour
	for _, a := range s {
		if a.weight == 0 {
			break
		}
		f.Union(a.to, first, false)
		if !f.Opposite(a.to, first) {
			gain += a.weight
		} else {
			gain -= a.weight
		}
	}
	f.Union(u, first, gain > 0)
}
