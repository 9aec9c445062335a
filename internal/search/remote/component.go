package remote

import (
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/search/codec"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/wire"
)

func writeComponent(w *wire.Writer, p *primal.Pool) {
	w.Count(p.Index)
	w.Count(p.Order())
	w.Count(p.Graph.NumEdges())
	u := 0
	for e := range p.Graph.Edges() {
		w.Count(e.U - u)
		w.Count(e.V - e.U)
		w.Int(int64(2 * e.Weight))
		u = e.U
	}
	codec.WriteRows(w, p.Rows)
	w.Count(len(p.Penalties))
	for _, penalty := range p.Penalties {
		writePenalty(w, penalty)
	}
}

// readComponent returns nil only after an error.
func readComponent(r *wire.Reader) *primal.Pool {
	index, vertices := r.Index(), r.Index()
	edges, u, total := make([]graphio.Edge, r.Count(3)), 0, 0.0
	for k := range edges {
		u += r.Index()
		edges[k] = graphio.Edge{U: u, V: u + r.Index(), Weight: float64(r.Int()) / 2}
		total += math.Abs(edges[k].Weight)
	}
	if total > 2*integer.MaxTotal {
		r.Fail(errors.New("its weights are too large"))
	}
	g, err := graphio.NewGraph(vertices, edges)
	if err != nil {
		r.Fail(err)
	}
	c := &model.Component{Graph: g, Rows: codec.ReadRows(r, vertices)}
	for range r.Count(10) {
		c.Penalties = append(c.Penalties, readPenalty(r, vertices))
	}
	if r.Err() != nil {
		return nil
	}
	return primal.NewPool(index, c)
}

func writePenalty(w *wire.Writer, p model.Penalty) {
	codec.WriteRows(w, []model.Row{p.Row})
	w.Float(p.Weight)
	w.Count(len(p.Slack))
	for _, v := range p.Slack {
		w.Count(int(v))
	}
}

func readPenalty(r *wire.Reader, vertices int) (p model.Penalty) {
	if rows := codec.ReadRows(r, vertices); len(rows) == 1 {
		p.Row = rows[0]
	}
	p.Weight = r.Float()
	ok := len(p.Terms) > 0 && p.Weight > 0 && !math.IsInf(p.Weight, 0)
	for range r.Count(1) {
		v := int32(r.Index())
		p.Slack = append(p.Slack, v)
		ok = ok && slices.ContainsFunc(p.Terms, func(t model.Term) bool { return t.U == v })
	}
	if !ok {
		r.Fail(errors.New("it has an impossible penalty"))
	}
	return p
}
