package python

import (
	"fmt"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

// nodeLink reads what networkx's node_link_data returns. A node without an id is known by its place.
func (r *reader) nodeLink(v literal.Value) (*format.Record, error) {
	links, nodes := v.Get("links", "edges"), v.Get("nodes")
	if !links.IsSequence() || v.Get("links").IsSequence() && v.Get("edges").IsSequence() {
		return nil, r.s.Errorf(`expected one list of "links" or "edges"`)
	}
	r.passOver("key", v, "links", "edges", "nodes")
	var ids []literal.Value
	for node := range nodes.Items() {
		if node.Kind() == literal.Dict {
			r.passOver("nodes' attribute", node)
			node = node.Get("id")
			if node.Kind() == literal.Missing {
				node = literal.Parse([]byte(strconv.Itoa(len(ids))))
			}
		}
		ids = append(ids, node)
	}
	r.declare(ids)
	r.Multigraph, r.Directed = truths[string(v.Get("multigraph").Text())] == 1, truths[string(v.Get("directed").Text())] == 1
	if r.Directed {
		r.s.Note("directions ignored")
	}
	r.edges(each(links, itemOf))
	if nodes.IsSequence() {
		r.checkDeclared("nodes")
	} else {
		r.labels.Finish(r.Entries)
	}
	return r.Graph()
}

// declare takes the vertices in the order of their ids.
func (r *reader) declare(ids []literal.Value) {
	for i, id := range ids {
		if r.vertex(id) != i {
			r.s.Failf("the id %s is given twice", text.Quote(id.Label()))
		}
	}
	r.N, r.Names = len(ids), r.labels.Names
}

func (r *reader) checkDeclared(list string) {
	if len(r.labels.Names) > r.N {
		r.s.Fail(fmt.Errorf("%s is used, but is not among the %s", text.Quote(r.labels.Names[r.N]), list))
	}
}

// WriteNodeLink writes what networkx's node_link_graph reads, with the edges under "edges".
func WriteNodeLink(w *format.Sink, g *format.Record) error {
	ids := make([]string, g.N)
	for v := range ids {
		ids[v] = jsonLabel(g.Name(v))
	}
	w.Printf(`{"directed": false, "multigraph": false, "graph": {}`)
	writeList(w, "nodes", g.N, func(v int) string { return `{"id": ` + ids[v] + "}" })
	writeList(w, "edges", len(g.Pairs), func(k int) string {
		e := g.Pairs[k]
		return fmt.Sprintf(`{"source": %s, "target": %s, "weight": %s}`, ids[e.U], ids[e.V], format.FormatNumber(e.Weight))
	})
	w.Printf("}\n")
	return nil
}
