package substitution

import (
	"context"
	"iter"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/forest"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// Mark comes before the presolve steps of a checkpoint or a certificate whose rows were substituted.
const Mark = 2

// A Split is a graph with rows, taken apart. Its solutions are those of the components
// put together, and weigh Offset more than those do.
type Split struct {
	// Components starts with all that is free of rows. Each has a reference vertex of its own, at the end.
	Components []Component
	Offset     int64
	// Changed is false if the second component is the graph itself, with all its rows.
	Changed bool

	places []place // of each vertex
}

// A Component has edges that may recur, and rows that cannot be split further.
type Component struct {
	Order int
	Edges []network.Edge
	Rows  []problem.Row
}

// A place is a vertex of a component, or its opposite.
type place struct {
	component, vertex int32
	flipped           bool
}

// fixed is the vertex of a place at a reference vertex.
const fixed = -1

// New splits a graph of that order, whose last vertex is the reference. The only error is that of ctx.
func New(ctx context.Context, order int, edges iter.Seq[network.Edge], stated []problem.Row) (*Split, error) {
	s := &substituter{clock: poll.New(ctx), groups: forest.New(order), reference: int32(order - 1), kept: make([]bool, order)}
	rows := s.substitute(stated)
	if s.clock.Err() != nil {
		return nil, s.clock.Err()
	}
	split := &Split{Components: []Component{{Order: 1}}, places: slices.Repeat([]place{{vertex: fixed}}, order), Changed: true}
	if s.broken {
		split.Components = append(split.Components, Component{Order: 1, Rows: []problem.Row{{Low: 1, High: 1}}})
		return split, nil
	}
	split.number(s, edges, rows)
	split.Changed = s.joined > 0 || len(rows) < len(stated) || len(split.Components) != 2 || split.Components[0].Order > 1
	if split.Changed && s.clock.Err() == nil {
		split.share(s, edges, rows)
	}
	return split, s.clock.Err()
}

// number places the groups. Components with rows, and the groups within each, are in order of their least vertices.
func (split *Split) number(s *substituter, edges iter.Seq[network.Edge], rows []problem.Row) {
	linked := forest.New(len(split.places))
	for e := range edges {
		if s.clock.Ended(termSteps) {
			return
		}
		u, _, freeU := s.bit(e.U)
		v, _, freeV := s.bit(e.V)
		if freeU != 0 && freeV != 0 && e.Twice != 0 {
			linked.Union(u, v, false)
		}
	}
	var bound []int32
	for _, row := range s.each(slices.All(rows)) {
		bits := bitsOf(row)
		for _, v := range bits {
			linked.Union(bits[0], v, false)
		}
		bound = append(bound, bits[0])
	}
	const unnumbered = -1
	components := make([]int32, len(split.places)) // by the roots of linked
	for _, v := range bound {
		root, _ := linked.Find(v)
		components[root] = unnumbered
	}
	for v := range split.places {
		root, constant, slope := s.bit(int32(v))
		if slope != 0 && split.places[root].vertex == fixed {
			top, _ := linked.Find(root)
			if components[top] == unnumbered {
				components[top], split.Components = int32(len(split.Components)), append(split.Components, Component{Order: 1})
			}
			c := &split.Components[components[top]]
			split.places[root] = place{components[top], int32(c.Order - 1), slope < 0}
			c.Order++
		}
		if slope == 0 {
			split.places[v].flipped = constant == 1
		} else {
			at := split.places[root]
			split.places[v] = place{at.component, at.vertex, at.flipped != (slope < 0)}
		}
	}
}

// share gives the components their edges and rows.
func (split *Split) share(s *substituter, edges iter.Seq[network.Edge], rows []problem.Row) {
	var twiceOffset int64
	for e := range edges {
		if s.clock.Ended(termSteps) {
			return
		}
		u, v := split.places[e.U], split.places[e.V]
		if u.flipped != v.flipped {
			twiceOffset, e.Twice = twiceOffset+e.Twice, -e.Twice
		}
		if u.vertex == fixed {
			u, v = v, u
		}
		c := &split.Components[u.component]
		if v.vertex == fixed {
			v.vertex = int32(c.Order - 1)
		}
		if u.vertex != fixed && u.vertex != v.vertex && e.Twice != 0 {
			c.Edges = append(c.Edges, network.Edge{U: min(u.vertex, v.vertex), V: max(u.vertex, v.vertex), Twice: e.Twice})
		}
	}
	split.Offset = twiceOffset / 2
	for _, row := range s.each(slices.All(rows)) {
		c := &split.Components[split.places[bitsOf(row)[0]].component]
		c.Rows = append(c.Rows, split.renumber(row))
	}
}

// renumber writes a row in the vertices of its component.
func (split *Split) renumber(row problem.Row) problem.Row {
	renumbered := rewrite(row, func(v int32) (int32, int64, int64) {
		if at := split.places[v]; at.flipped {
			return at.vertex, 1, -1
		}
		return split.places[v].vertex, 0, 1
	})
	for _, exact := range row.Exact {
		exact.Terms = slices.Clone(exact.Terms)
		for k, t := range exact.Terms {
			exact.Terms[k].U, exact.Terms[k].V = split.places[t.U].vertex, split.places[t.V].vertex
		}
		renumbered.Exact = append(renumbered.Exact, exact)
	}
	return renumbered
}

// Lift puts together a cut of each component.
func (split *Split) Lift(sides [][]bool) []bool {
	side := make([]bool, len(split.places))
	for v, at := range split.places {
		own := sides[at.component]
		side[v] = at.flipped != (at.vertex != fixed && own[at.vertex] != own[len(own)-1])
	}
	return side
}

// Project returns the cuts of the components that Lift turns into this one, if it obeys the rows.
func (split *Split) Project(side []bool) [][]bool {
	sides := make([][]bool, len(split.Components))
	for k, c := range split.Components {
		sides[k] = make([]bool, c.Order)
	}
	for v, at := range split.places {
		if at.vertex != fixed {
			sides[at.component][at.vertex] = at.flipped != (side[v] != side[len(side)-1])
		}
	}
	return sides
}
