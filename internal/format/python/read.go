// Package python has what Python programs print and save: literals, NumPy arrays,
// and the JSON of dimod, networkx and bqpjson.
//
// A literal or an array is a way to write a list of edges or terms, or a matrix.
// Its reader sets the format of the source to the one that it turns out to hold.
package python

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/pauli"
	"github.com/maxcut/maxcut/internal/format/text"
)

var (
	// opening matches a bracket, perhaps in an assignment or a call, and the start of a value.
	opening  = text.Pattern(`^(\w+\s*=\s*)?([A-Za-z_][\w.]*\(<.*?>, |([A-Za-z_][\w.]*\()*)([\[({])\s*([-\d.'"\[({\]}#]|np\.|SparsePauliOp\(|$)`)
	scipy    = text.Pattern(`^<.* sparse (matrix|array) of `)
	nextLine = text.Pattern(`^(\w+\s*=|[\[({]|[-+.\de]+$|np\.|$)`)
)

// Detect reports whether head opens with a literal or JSON. A title in brackets is
// neither, and nor is a list of edges whose labels are tuples.
func Detect(head []byte) bool {
	var lines [][]byte
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if len(line) > 0 && !text.IsComment(line) {
			lines = append(lines, line)
			if len(lines) == 2 {
				break
			}
		}
	}
	lines = append(lines, nil, nil)
	first := lines[0][:min(len(lines[0]), 4096)]
	m := opening().FindSubmatchIndex(first)
	if m == nil || string(first) == "(" && pauli.IsTerm(lines[1]) { // PennyLane puts a long sum in brackets
		return scipy().Match(first)
	}
	bracket, depth := m[8], 0
	end := bytes.IndexFunc(first[bracket:], func(r rune) bool {
		depth += format.Nesting(r)
		return depth == 0
	})
	if bracket > 0 || end < 0 {
		return true
	}
	inside, rest := first[1:end], bytes.TrimSpace(first[end+1:])
	if first[0] == '{' && (len(rest) == 0 || len(inside) == 0 || bytes.ContainsRune(inside, ':')) {
		return true
	}
	weight := bytes.TrimLeft(rest, ":= \t")
	return (len(rest) == 0 || rest[0] == ',' || rest[0] == '#' || bytes.HasPrefix(weight, []byte("{")) || text.IsNumber(string(bytes.TrimSuffix(weight, []byte(","))))) &&
		(bytes.ContainsAny(inside, ",[") || lines[1] == nil || len(rest) == 0 && bytes.HasPrefix(lines[1], []byte("["))) && nextLine().Match(lines[1])
}

// A reader makes a record of the values of a document.
type reader struct {
	*format.Entries
	s       *format.Source
	labels  format.Labels
	wrapper string
	line    int // of the value being read
}

// Read reads a literal or JSON, and goes by its shape.
func Read(s *format.Source) (*format.Record, error) {
	document, err := literal.Read(s)
	if err != nil {
		return nil, err
	}
	r := &reader{Entries: &format.Entries{Source: s}, s: s, wrapper: document.Wrapper}
	s.Numbers.Mark, s.Position = '.', func() int { return r.line }
	root := document.Root()
	top, count := root.Unpack()
	v := top[0]
	if count > 1 {
		v = root
	}
	items, size := v.Unpack()
	r.line = top[0].Line()
	switch {
	case v.Kind() == literal.Dict && items[0].Kind() == literal.String && !tupleOf(items[0]).IsSequence():
		return r.object(v)
	case r.isOperator(v):
		return r.operator(v)
	case size == 2 && items[1].Kind() == literal.Word && r.isOperator(items[0]):
		return r.operator(items[0], items[1])
	case slices.Contains([]string{format.Dimod, format.BQPJSON, format.NodeLink}, s.Options.Format):
		return nil, s.Errorf("expected one JSON object")
	case v.Kind() == literal.Dict:
		return r.dictionary(v)
	case !v.IsSequence() || items[0].Kind() == literal.Missing:
		return nil, s.Errorf("expected a list of edges, a matrix or a dictionary that is not empty")
	case items[0].Kind() == literal.Dict && items[0].Get(format.SourceNames...).Kind() == literal.Missing || isModel(v):
		return r.model(v)
	case size == 2 && (isVectorAndMatrix(items[0], items[1]) || isVectorAndMatrix(items[1], items[0])):
		return nil, ErrTwoArrays
	case len(v.Text()) > 0:
		return nil, s.Errorf("what Python prints of a %s is not read", text.Quote(v.Text()))
	case count > 1:
		return r.lines(root)
	}
	return r.sequence(v)
}

// isModel reports whether v opens with linear terms, as a list or a dictionary, and quadratic ones.
func isModel(v literal.Value) bool {
	items, _ := v.Unpack()
	terms, count := items[1].Unpack()
	return items[1].Kind() == literal.Dict && count > 0 && terms[0].Kind() == literal.Tuple
}

// ErrTwoArrays refuses an Ising model that is a matrix and a vector.
var ErrTwoArrays = errors.New(`the file seems to hold couplings J and fields h as two arrays, which is not read; write lines "i j J" and "i i h" for --format ising-list, or pass (h, J) to maxcut.solve in Python`)

func isVectorAndMatrix(vector, matrix literal.Value) bool {
	numbers, n := vector.Unpack()
	rows, m := matrix.Unpack()
	return n == m && numbers[0].Kind() == literal.Word && rows[0].Kind() == literal.List
}

// object reads a dictionary whose keys are words.
func (r *reader) object(v literal.Value) (*format.Record, error) {
	has := func(keys ...string) bool { return v.Get(keys...).IsSequence() }
	first, _ := v.Unpack()
	seen := map[string]bool{}
	for key := range v.Members() {
		if seen[string(key.Text())] {
			return nil, r.at(key).Errorf("%s is given twice", text.Quote(key.Text()))
		}
		seen[string(key.Text())] = true
	}
	name, read := "", r.dimod
	switch chosen := r.s.Options.Format; {
	case chosen == format.BQPJSON || seen["variable_domain"]:
		name, read = format.BQPJSON, r.bqpjson
	case chosen == format.Dimod || seen["variable_labels"] || seen["linear_biases"] || seen["variable_type"]:
		name = format.Dimod
	case chosen == format.NodeLink || has("links", "edges"):
		name, read = format.NodeLink, r.nodeLink
	case pauli.IsString(first[0].Text()):
		return r.operator(v)
	case seen["type"]:
		name = format.Dimod
	case has("adjacency") && has("nodes"):
		return nil, errors.New("the JSON is an adjacency list of networkx, which is not read; write node_link_data(G) instead")
	default:
		return nil, errNotKeyedByPairs
	}
	r.s.Become(name)
	return read(v)
}

var errNotKeyedByPairs = errors.New("the dictionary is not keyed by pairs, and is not the JSON of dimod, bqpjson or networkx's node_link_data; an adjacency list or a table of columns must be written as a list of edges")

// at moves the source to the line of v.
func (r *reader) at(v literal.Value) *format.Source {
	r.line = cmp.Or(v.Line(), r.line)
	return r.s
}

func (r *reader) expected(v literal.Value, what string) error {
	if v.Kind() == literal.Missing {
		return r.s.Errorf("expected %s, which is missing", what)
	}
	return r.at(v).Errorf("expected %s, found %s", what, text.Quote(v.Label()))
}

func (r *reader) number(v literal.Value) float64 {
	if v.Kind() == literal.Missing {
		r.s.Failf("expected a number, which is missing")
	}
	return r.at(v).Value(v.Label())
}

// add takes an entry between two labels.
func (r *reader) add(u, v literal.Value, weight float64) { r.Add(r.vertex(u), r.vertex(v), weight) }

func (r *reader) vertex(v literal.Value) int {
	if v.Kind() == literal.Missing || v.Kind() == literal.Dict {
		r.s.Fail(r.expected(v, "a label"))
	}
	return r.labels.Vertex(r.at(v), v.Label())
}
