package penalties

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// penalty writes a block as a row that is read against the reference vertex.
func (b block) penalty(constant int64, slack []int32, hub, reference int) model.Penalty {
	signed := signedRow{int32(hub): 2 * constant}
	for i, v := range b.members {
		signed[v] = b.coefficients[i]
		signed[int32(hub)] -= b.coefficients[i]
	}
	slack = slices.DeleteFunc(slack, func(v int32) bool { return int(v) == reference })
	return model.Penalty{Row: signed.against(reference), Weight: b.weight, Slack: slack}
}

// A signedRow is an equality Σ a_v·s_v = 0 on the signs of all vertices, with Σ a_v even.
type signedRow map[int32]int64

// against returns the row in the variables that are read against a vertex, with a positive constant.
func (s signedRow) against(vertex int) (row model.Row) {
	for _, a := range s {
		row.Low += a
	}
	for v, a := range s {
		if int(v) != vertex && a != 0 {
			row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: a})
		}
	}
	slices.SortFunc(row.Terms, func(a, b model.Term) int { return cmp.Compare(a.U, b.U) })
	row.Low /= 2
	if row.Low < 0 {
		row.Low = -row.Low
		for i := range row.Terms {
			row.Terms[i].Coefficient *= -1
		}
	}
	row.High = row.Low
	return row
}

// Describe says in a few words what kinds of rows there are, such as "18 one-of rows".
func Describe(penalties []model.Penalty) string {
	var oneOf, cardinality, weighted, slack int
	for _, p := range penalties {
		slack += len(p.Slack)
		switch {
		case model.IsOneOf(p.Row):
			oneOf++
		case slices.ContainsFunc(p.Terms, func(t model.Term) bool { return t.Coefficient != 1 && t.Coefficient != -1 }):
			weighted++
		default:
			cardinality++
		}
	}
	var parts []string
	count := func(n int, noun string) {
		if n == 1 {
			parts = append(parts, "1 "+noun)
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d %ss", n, noun))
		}
	}
	count(oneOf, "one-of row")
	count(cardinality, "cardinality row")
	count(weighted, "weighted row")
	count(slack, "slack bit")
	return strings.Join(parts, ", ")
}

// Unfolded is a component as an objective and rows, read against a vertex of its own.
type Unfolded struct {
	Objective *model.Adjacency // what the penalties leave of the weights
	Reference int
	// Rows are without their Slack bits, which make them into ranges.
	Rows  []model.Row
	Slack [][]model.Term
}

// Unfold takes the penalties of c out of its weights. It returns nil if the clock ends.
func Unfold(clock *poll.Clock, c *model.Component) *Unfolded {
	f := &Unfolded{Objective: c.Adjacency(), Reference: hubOf(c.Adjacency())}
	edges, slack := slices.Collect(c.Graph.Edges()), make([]bool, c.Order())
	for _, p := range c.Penalties {
		signed := signedRow{int32(c.Reference()): 2 * p.Low}
		for _, t := range p.Terms {
			signed[t.U] = t.Coefficient
			signed[int32(c.Reference())] -= t.Coefficient
		}
		r := signed.against(f.Reference)
		constant := 2 * r.Low
		for i, t := range r.Terms {
			if clock.Ended(i) {
				return nil
			}
			constant -= t.Coefficient
			for _, u := range r.Terms[:i] {
				edges = append(edges, graphio.Edge{U: int(u.U), V: int(t.U), Weight: -p.Weight * (float64(u.Coefficient) * float64(t.Coefficient))})
			}
		}
		var bits []model.Term
		for _, t := range r.Terms {
			edges = append(edges, graphio.Edge{U: int(t.U), V: f.Reference, Weight: -p.Weight * (float64(constant) * float64(t.Coefficient))})
			if slices.Contains(p.Slack, t.U) {
				bits, slack[t.U] = append(bits, t), true
				r.Low, r.High = r.Low-max(t.Coefficient, 0), r.High-min(t.Coefficient, 0)
			}
		}
		r.Terms = slices.DeleteFunc(r.Terms, func(t model.Term) bool { return slices.Contains(bits, t) })
		f.Rows, f.Slack = append(f.Rows, r), append(f.Slack, bits)
	}
	edges = slices.DeleteFunc(edges, func(e graphio.Edge) bool { return slack[e.U] || slack[e.V] })
	if g, err := graphio.NewGraph(c.Order(), edges); err == nil {
		f.Objective = model.NewAdjacency(g)
	}
	return f
}
