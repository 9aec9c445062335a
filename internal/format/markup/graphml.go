package markup

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

// maxKeys is the most attributes that a GraphML file may declare.
const maxKeys = 1000

// A tokenStream feeds a decoder of XML, which buffers a whole token,
// and fails if it takes too much since the last one.
type tokenStream struct {
	source *format.Source
	taken  int
}

func (t *tokenStream) Read(p []byte) (int, error) {
	if t.taken > format.MaxToken || t.source.Err() != nil {
		return 0, cmp.Or(t.source.Err(), format.ErrLongToken)
	}
	n, err := io.ReadFull(t.source, p[:min(len(p), 64<<10)])
	t.taken += n
	if errors.Is(err, io.ErrUnexpectedEOF) && t.source.Err() == nil {
		err = nil
	}
	return n, err
}

// A graphMLKey is an attribute that the file declares.
type graphMLKey struct {
	name, fallback      []byte
	hasDefault, ofEdges bool
	lastEdge            int // the latest edge that gave a value, from 1
}

type graphMLReader struct {
	*format.DeclaredGraph
	keys     map[string]*graphMLKey
	defaults []*graphMLKey
	open     []string // the elements around the current token
	graphs   int
	firsts   int // edges with the id 0

	key            *graphMLKey // being declared, or given a value
	text           []byte
	source, target string
}

func ReadGraphML(s *format.Source) (*format.Record, error) {
	stream := &tokenStream{source: s}
	decoder := xml.NewDecoder(stream)
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // decoded already
	s.Position = func() int {
		line, _ := decoder.InputPos()
		return line
	}
	r := graphMLReader{DeclaredGraph: format.NewDeclaredGraph(s), keys: map[string]*graphMLKey{}}
	for {
		token, err := decoder.Token()
		stream.taken = 0
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, s.Errorf("the XML is malformed or truncated: %.200s", syntax.Msg)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t)
		case xml.EndElement:
			r.end()
		case xml.CharData:
			if r.key != nil && len(r.text) < format.MaxToken {
				r.text = append(r.text, t...)
			}
		}
		switch {
		case errors.Is(err, io.EOF) && r.graphs == 0:
			return nil, s.Errorf("the file has no <graph>")
		case errors.Is(err, io.EOF):
			return r.Finish(nil)
		case err != nil:
			return nil, s.At(s.Number(), err)
		}
	}
}

func xmlAttribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}

// path returns the innermost open element and its parent.
func (r *graphMLReader) path() (parent, name string) {
	if len(r.open) > 1 {
		parent = r.open[len(r.open)-2]
	}
	return parent, r.open[len(r.open)-1]
}

func (r *graphMLReader) start(element xml.StartElement) error {
	r.open = append(r.open, strings.ToLower(element.Name.Local))
	if len(r.open) > format.MaxDepth {
		return format.ErrTooDeep
	}
	switch parent, name := r.path(); {
	case parent == "" && name != "graphml":
		return r.Source.Errorf("the XML is <%.40s>, not <graphml>", element.Name.Local)
	case parent == "graphml" && name == "key":
		id, domain := xmlAttribute(element, "id"), strings.ToLower(xmlAttribute(element, "for"))
		r.key = &graphMLKey{name: []byte(cmp.Or(xmlAttribute(element, "attr.name"), id)), ofEdges: domain == "edge" || domain == "all" || domain == ""}
		if r.key.ofEdges || r.keys[id] == nil {
			r.keys[id] = r.key
		}
		if len(r.keys) > maxKeys || len(r.defaults) > maxKeys {
			return r.Source.Errorf("the file has more than the limit of %d keys", maxKeys)
		}
	case parent == "key" && name == "default":
		r.text = r.text[:0]
	case name == "graph" && slices.Contains(r.open, "edge"), name == "hyperedge":
		return errors.New("hyperedges, and graphs inside edges, have no meaning in a cut")
	case parent == "graphml" && name == "graph":
		r.graphs++
		if r.graphs > 1 {
			return errors.New("the file holds a second graph; keep one")
		}
		if strings.EqualFold(xmlAttribute(element, "edgedefault"), "directed") {
			r.Source.Note("directions ignored")
			r.Directed = true
		}
	case parent == "graph" && name == "node":
		r.Declare([]byte(xmlAttribute(element, "id")))
	case parent == "graph" && name == "edge":
		r.source, r.target = xmlAttribute(element, "source"), xmlAttribute(element, "target")
		// networkx marks a multigraph only by numbering the edges of each pair from 0.
		if xmlAttribute(element, "id") == "0" {
			r.firsts++
			r.Multigraph = r.firsts > 1
		}
		if weight := xmlAttribute(element, "weight"); weight != "" { // not GraphML, but its meaning is plain
			r.Weights.See([]byte("weight"), []byte(weight))
		}
	case name == "data":
		id := xmlAttribute(element, "key")
		r.key, r.text = r.keys[id], r.text[:0]
		if r.key == nil || parent == "edge" && !r.key.ofEdges {
			r.key = &graphMLKey{name: []byte(id)}
		}
	}
	return nil
}

func (r *graphMLReader) end() {
	parent, name := r.path()
	r.open = r.open[:len(r.open)-1]
	switch {
	case parent == "graph" && name == "edge":
		for _, key := range r.defaults {
			if key.lastEdge != r.Listed+1 {
				r.Weights.See(key.name, key.fallback)
			}
		}
		r.Join([]byte(r.source), []byte(r.target))
	case r.key == nil:
	case parent == "key" && name == "default":
		r.key.fallback = bytes.Clone(bytes.TrimSpace(r.text))
		if r.key.ofEdges && !r.key.hasDefault && text.IsNumber(string(r.key.fallback)) {
			r.key.hasDefault, r.defaults = true, append(r.defaults, r.key)
		}
	case parent == "edge" && name == "data":
		r.Weights.See(r.key.name, bytes.TrimSpace(r.text))
		r.key.lastEdge, r.key = r.Listed+1, nil
	case name == "data":
		r.Source.PassOver(parent+"'s attribute", string(r.key.name), bytes.TrimSpace(r.text))
		r.key = nil
	case name == "key":
		r.key = nil
	}
}

// XMLNames reports whether XML has a way to write every character of names.
func XMLNames(names []string) bool {
	return format.NamesWithout("\ufffe\uffff")(names) && !slices.ContainsFunc(names, func(name string) bool {
		return strings.ContainsFunc(name, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' })
	})
}

func WriteGraphML(w *format.Sink, g *format.Record) error {
	w.Printf(`%s<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <graph edgedefault="undirected">
`, xml.Header)
	ids := make([]string, g.N)
	for v := range ids {
		var escaped strings.Builder
		_ = xml.EscapeText(&escaped, []byte(g.Name(v))) // a Builder never fails
		ids[v] = escaped.String()
		w.Printf("    <node id=\"%s\"/>\n", ids[v])
	}
	for _, e := range g.Pairs {
		w.Printf("    <edge source=\"%s\" target=\"%s\"><data key=\"weight\">%s</data></edge>\n", ids[e.U], ids[e.V], format.FormatNumber(e.Weight))
	}
	w.Printf("  </graph>\n</graphml>\n")
	return nil
}
