// Package markup has GML and GraphML.
package markup

import (
	"bytes"
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
)

var GMLOpening = text.Pattern(`(?im)^\s*graph\s*(#.*\s*)*\[`)

// A gmlReader reads nested lists of keys and values, of which it keeps the
// nodes and edges of the one graph.
type gmlReader struct {
	*format.DeclaredGraph
	rest   []byte // of the current line
	quoted []byte
	labels []string // by vertex

	// Of the node or edge being read:
	key, id, label, source, target []byte
}

// Kinds of token, besides the brackets.
const (
	gmlEnd   = 0
	gmlValue = 'v'
)

// token returns the next token, which is valid until the one after.
func (r *gmlReader) token() (kind byte, token []byte, err error) {
	for r.rest = bytes.TrimSpace(r.rest); len(r.rest) == 0 || r.rest[0] == '#'; r.rest = bytes.TrimSpace(r.Source.Line()) {
		if !r.Source.Next() {
			return gmlEnd, nil, r.Source.Err()
		}
	}
	kind = r.rest[0]
	switch kind {
	case '[', ']':
		token, r.rest = r.rest[:1], r.rest[1:]
		return kind, token, nil
	case '"':
		r.quoted, r.rest = r.quoted[:0], r.rest[1:]
		for opened := r.Source.Number(); ; r.rest = r.Source.Line() {
			part, rest, closed := bytes.Cut(r.rest, []byte(`"`))
			if len(r.quoted)+len(part) > format.MaxToken {
				return 0, nil, r.Source.At(opened, format.ErrLongToken)
			}
			r.quoted = append(r.quoted, part...)
			if closed {
				r.rest = rest
				return gmlValue, r.quoted, nil
			}
			r.quoted = append(r.quoted, '\n')
			if !r.Source.Next() {
				return 0, nil, r.Source.Errorf("the quotation mark of line %d is never closed", opened)
			}
		}
	}
	n := bytes.IndexFunc(r.rest, func(c rune) bool { return c == '[' || c == ']' || c == '"' || unicode.IsSpace(c) })
	if n < 0 {
		n = len(r.rest)
	}
	token, r.rest = r.rest[:n], r.rest[n:]
	return gmlValue, token, nil
}

func ReadGML(s *format.Source) (*format.Record, error) {
	r := gmlReader{DeclaredGraph: format.NewDeclaredGraph(s)}
	depth, graphs := 0, 0
	inGraph, inNode, inEdge := false, false, false
	for {
		kind, token, err := r.token()
		switch {
		case err != nil:
			return nil, err
		case kind == gmlEnd && depth > 0:
			return nil, s.Errorf("the file ends inside a list; it may be truncated")
		case kind == gmlEnd && graphs == 0:
			return nil, s.Errorf("the file has no graph [ … ]")
		case kind == gmlEnd:
			return r.Finish(r.chooseNames())
		case kind == ']' && depth > 0:
			depth--
			if depth == 1 {
				r.closeItem(inNode, inEdge)
				inNode, inEdge = false, false
			}
			continue
		case kind != gmlValue || len(token) == 0 || token[0] < 'A':
			return nil, s.Errorf("expected a key, found %s", text.Quote(token))
		}
		r.key = append(r.key[:0], token...)
		kind, token, err = r.token()
		switch {
		case err != nil:
			return nil, err
		case kind == '[':
			depth++
			if depth > format.MaxDepth {
				return nil, s.Errorf("%w", format.ErrTooDeep)
			}
			if depth == 1 {
				inGraph = r.keyIs("graph")
				if inGraph {
					graphs++
				}
			} else if depth == 2 && inGraph {
				inNode, inEdge = r.keyIs("node"), r.keyIs("edge")
			}
			if inGraph && (depth == 2 && !inNode && !inEdge || depth == 3 && (inNode || inEdge)) {
				s.PassOver("list", string(r.key), []byte("[1]"))
			}
			if graphs > 1 {
				return nil, s.Errorf("the file holds a second graph; keep one")
			}
		case kind != gmlValue:
			return nil, s.Errorf("the key %s has no value", text.Quote(r.key))
		case depth == 2:
			r.attribute(inNode, inEdge, token)
		case depth == 1 && r.keyIs("directed") && string(token) == "1":
			s.Note("directions ignored")
			r.Directed = true
		case depth == 1 && r.keyIs("multigraph"):
			r.Multigraph = string(token) == "1"
		case depth == 1 && inGraph:
			s.PassOver("attribute", string(r.key), token)
		}
	}
}

func (r *gmlReader) keyIs(key string) bool { return bytes.EqualFold(r.key, []byte(key)) }

func (r *gmlReader) attribute(inNode, inEdge bool, value []byte) {
	switch {
	case inNode && r.keyIs("id"):
		r.id = append(r.id[:0], value...)
	case inNode && (r.keyIs("label") || r.keyIs("name") && len(r.label) == 0):
		r.label = append(r.label[:0], value...)
	case inEdge && r.keyIs("source"):
		r.source = append(r.source[:0], value...)
	case inEdge && r.keyIs("target"):
		r.target = append(r.target[:0], value...)
	case inEdge:
		r.Weights.See(r.key, value)
	case inNode:
		r.Source.PassOver("nodes' attribute", string(r.key), value)
	}
}

func (r *gmlReader) closeItem(isNode, isEdge bool) {
	id, label, source, target := r.id, r.label, r.source, r.target
	r.id, r.label, r.source, r.target = id[:0], label[:0], source[:0], target[:0]
	if isEdge {
		r.Join(source, target)
	} else if !isNode {
		return
	} else if v := r.Declare(id); len(label) > 0 {
		r.labels = append(r.labels, make([]string, max(0, v+1-len(r.labels)))...)
		r.labels[v], r.Source.Named = html.UnescapeString(string(label)), true
	}
}

// chooseNames returns the labels if every node has one of its own, and otherwise nil.
func (r *gmlReader) chooseNames() []string {
	if len(r.labels) == len(r.IDs.Names) && !slices.Contains(r.labels, "") && format.CheckDistinctNames(r.labels) == nil {
		return r.labels
	}
	if len(r.labels) > 0 {
		r.Source.Note("vertices named by id, as some labels are missing or repeated")
	}
	return nil
}

func WriteGML(w *format.Sink, g *format.Record) error {
	w.Printf("graph [\n")
	for v := range g.N {
		w.Printf("  node [ id %d label \"", v+1)
		for _, r := range g.Name(v) {
			// A reference to 128–159 would be read as Windows-1252.
			if r < ' ' || r == '"' || r == '&' || r >= 0xa0 {
				w.Printf("&#%d;", r)
			} else {
				w.Printf("%c", r)
			}
		}
		w.Printf("\" ]\n")
	}
	for _, e := range g.Pairs {
		weight := format.FormatNumber(e.Weight)
		if !strings.Contains(weight, ".") { // a real number of GML has a point
			weight = strings.Replace(weight, "e", ".0e", 1)
		}
		w.Printf("  edge [ source %d target %d weight %s ]\n", e.U+1, e.V+1, weight)
	}
	w.Printf("]\n")
	return nil
}
