package python

import (
	"bytes"
	"cmp"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

// An item is an edge or a term as a literal has it. Only its ends are always there.
type item struct {
	u, v  literal.Value
	key   literal.Value // which tells apart the parallel edges of a multigraph
	value literal.Value // a number or a dictionary
	whole literal.Value
}

// tupleOf returns a key as a tuple if it spells one, since JSON can hold it only as a string.
func tupleOf(key literal.Value) literal.Value {
	if key.Kind() != literal.String || !bytes.ContainsRune(key.Text(), ',') && !shortTuple().Match(key.Text()) {
		return key
	}
	if tuple := literal.Parse(key.Text()); tuple.IsSequence() {
		return tuple
	}
	return literal.Parse(slices.Concat([]byte("("), key.Text(), []byte(")")))
}

var shortTuple = text.Pattern(`^(\(\)|\[.*\])$`)

// pairOf returns the two ends in a key.
func pairOf(key literal.Value) item {
	it := item{whole: key}
	key = tupleOf(key)
	if ends, count := key.Unpack(); key.IsSequence() && count == 2 {
		it.u, it.v = ends[0], ends[1]
	}
	return it
}

func isPair(key literal.Value) bool { return pairOf(key).u.Kind() != literal.Missing }

// members yields the items of a dictionary that is keyed by pairs.
func members(terms iter.Seq2[literal.Value, literal.Value]) iter.Seq[item] {
	return func(yield func(item) bool) {
		for key, value := range terms {
			it := pairOf(key)
			it.value = value
			if !yield(it) {
				return
			}
		}
	}
}

// itemOf reads (u, v), (u, v, value), (u, v, key, dictionary) or a dictionary with a source and a target.
func itemOf(v literal.Value) item {
	parts, count := v.Unpack()
	switch {
	case v.Kind() == literal.Dict:
		return item{u: v.Get(format.SourceNames...), v: v.Get(format.TargetNames...), value: v, whole: v}
	case count == 4 && parts[3].Kind() == literal.Dict:
		return item{parts[0], parts[1], parts[2], parts[3], v}
	case count == 2 || count == 3:
		return item{u: parts[0], v: parts[1], value: parts[2], whole: v}
	}
	return item{whole: v}
}

func each(list literal.Value, read func(literal.Value) item) iter.Seq[item] {
	return func(yield func(item) bool) {
		for v := range list.Items() {
			if !yield(read(v)) {
				return
			}
		}
	}
}

func every[T any](values iter.Seq[T], test func(T) bool) bool {
	for v := range values {
		if !test(v) {
			return false
		}
	}
	return true
}

func (r *reader) dictionary(v literal.Value) (*format.Record, error) {
	if first, count := v.Unpack(); count == 0 || !tupleOf(first[0]).IsSequence() {
		return nil, errNotKeyedByPairs
	}
	return r.keyed(v.Members())
}

// keyed reads numbers that are keyed by pairs, or by tuples of any length.
func (r *reader) keyed(terms iter.Seq2[literal.Value, literal.Value]) (*format.Record, error) {
	for key := range terms {
		if !isPair(key) {
			return r.polynomial(terms)
		}
	}
	return r.list(members(terms), true)
}

// polynomial reads terms of any order, in which a variable that recurs is multiplied by itself.
func (r *reader) polynomial(terms iter.Seq2[literal.Value, literal.Value]) (*format.Record, error) {
	name := cmp.Or(r.s.Options.Format, r.s.NamedList())
	m := format.Record{Kind: listKinds[name]}
	for key, value := range terms {
		if r.s.Err() != nil {
			break
		}
		tuple := tupleOf(key)
		if !tuple.IsSequence() {
			return nil, r.expected(key, "a tuple of variables")
		}
		var variables []int
		for v := range tuple.Items() {
			variables = append(variables, r.labels.Vertex(r.at(key), v.Label()))
		}
		r.AddProduct(m.Kind, variables, r.number(value))
	}
	if m.Kind == format.KindCut {
		return nil, errors.New("the keys are terms of a polynomial; give --format qubo-list if its variables are 0 or 1, or ising-list if they are -1 or 1")
	}
	r.s.Become(name)
	r.s.Note("Python literal")
	m.Offset = r.s.NoteOffset(r.s.Total(append(r.Constants, r.s.CommentedOffset())))
	r.labels.Finish(r.Entries)
	r.SortPairs()
	r.Keep(false, false)
	return r.Model(m, 1)
}

var listKinds = map[string]format.Kind{format.QUBOList: format.KindQUBO, format.IsingList: format.KindIsing}

// sequence reads a list of edges, of terms or of rows.
func (r *reader) sequence(list literal.Value) (*format.Record, error) {
	rows, n := list.Unpack()
	r.List = slices.Grow(r.List, n) // an entry for each item, unless they are rows
	_, width := rows[0].Unpack()
	numeric := func(v literal.Value) bool { return v.Kind() == literal.Word }
	pair := func(v literal.Value) bool {
		parts, count := v.Unpack()
		return v.IsSequence() && count == 2 && parts[0].IsSequence() && parts[1].Kind() != literal.String && !isPair(parts[1])
	}
	switch {
	case rows[0].Kind() < literal.List:
		return nil, r.expected(rows[0], "an edge such as (0, 1), or a row of a matrix")
	case every(list.Items(), pair): // the items of a dictionary
		return r.keyed(func(yield func(key, value literal.Value) bool) {
			every(each(list, itemOf), func(it item) bool { return yield(it.u, it.v) })
		})
	case !rows[0].IsSequence() || !every(rows[0].Items(), numeric):
		return r.list(each(list, itemOf), false)
	}
	var small []float64
	if n == width && n <= 3 {
		for row := range list.Items() {
			for cell := range row.Items() {
				x, _ := strconv.ParseFloat(string(cell.Text()), 64)
				small = append(small, x)
			}
		}
	}
	if isMatrix, err := isMatrix(r.s, n, width, small, rows[0].Kind() == literal.Tuple); err != nil {
		return nil, r.s.Errorf("%w", err)
	} else if !isMatrix {
		return r.list(each(list, itemOf), false)
	}
	return r.matrix(list, n)
}

func (r *reader) matrix(rows literal.Value, n int) (*format.Record, error) {
	r.s.Note("nested lists")
	r.N, r.Weighted, r.Ordered = n, true, true
	u := 0
	for row := range rows.Items() {
		if _, count := row.Unpack(); count != n || !row.IsSequence() {
			return nil, r.at(row).Errorf("the matrix is not square: it has %d rows, and row %d has %d numbers", n, u+1, count)
		}
		v := 0
		for cell := range row.Items() {
			x, isTruth := truths[string(cell.Text())]
			r.at(cell)
			if !isTruth {
				x = r.number(cell)
			}
			if x != 0 {
				r.Add(u, v, x)
			}
			v++
		}
		u++
	}
	return r.Dense()
}

var truths = map[string]float64{"True": 1, "true": 1, "False": 0, "false": 0}

var errTwoPairs = errors.New("the line may hold two edges or one edge between tuples; put brackets around each edge, or quotes around each label")

// lines reads values that no bracket holds together: pairs that a weight may follow, triples or rows.
func (r *reader) lines(root literal.Value) (*format.Record, error) {
	if every(root.Items(), func(v literal.Value) bool { return v.Kind() >= literal.List && !isAttributes(v) }) {
		if first, count := root.Unpack(); count > 2 && first[0].Line() == first[1].Line() && first[1].Line() < first[2].Line() {
			return nil, r.s.Errorf("%w", errTwoPairs)
		}
		return r.sequence(root)
	}
	var items []item
	for v := range root.Items() {
		last := len(items) - 1
		switch word := string(v.Text()); {
		case v.IsSequence() && last >= 0 && items[last].value.Kind() == literal.Missing && items[last].whole.Line() == v.Line():
			return nil, r.at(v).Errorf("%w", errTwoPairs)
		case v.IsSequence():
			items = append(items, pairOf(v))
		case last < 0 && (word == "Coords" || word == "Values"): // as SciPy heads a sparse matrix
		case last < 0 || items[last].value.Kind() != literal.Missing || items[last].whole.Line() != v.Line():
			return nil, r.expected(v, "a pair such as (0, 1) and perhaps its weight")
		default:
			items[last].value = v
		}
	}
	return r.list(slices.Values(items), false)
}

func isAttributes(v literal.Value) bool {
	return v.Kind() == literal.Dict && v.Get(format.SourceNames...).Kind() == literal.Missing
}

// list reads items as edges or as terms, by the options, the file's name and the diagonal.
func (r *reader) list(items iter.Seq[item], keyed bool) (*format.Record, error) {
	numeric, diagonal, attributed := false, false, false
	for it := range items {
		if it.u.Kind() == literal.Missing || it.v.Kind() == literal.Missing {
			return nil, r.expected(it.whole, "a pair, or a pair and a weight")
		}
		if it.hasNumber() {
			numeric, diagonal = true, diagonal || bytes.Equal(it.u.Label(), it.v.Label())
		}
		if it.value.Kind() == literal.Missing && r.s.Options.Format == "" && isFraction(it.u) != isFraction(it.v) {
			return nil, r.at(it.whole).Errorf("%s seems to be a term with its coefficient, not an edge; give --format edgelist if both are labels", text.Quote(it.whole.Label()))
		}
		first, count := it.value.Unpack()
		attributed = attributed || it.value.Kind() == literal.Dict
		if numeric && attributed || count > 0 && (it.value.Kind() == literal.List || it.value.Kind() == literal.Dict && first[0].Kind() != literal.String) {
			return nil, r.at(it.whole).Errorf("the literal seems to be an adjacency list, which is not read; print G.edges(data=True) instead")
		}
	}
	name, err := listFormat(r.s, numeric, diagonal, keyed)
	if err != nil {
		return nil, err
	}
	r.s.Note("Python literal")
	if name != format.EdgeList {
		return r.terms(name, items, literal.Value{})
	}
	if keys := numeric && !keyed && hasKeys(items); keys && r.s.Options.Weight == "" && r.wrapper != "MultiEdgeView" && r.wrapper != "OutMultiEdgeView" {
		return nil, errors.New("the third numbers may be weights or the keys of a multigraph's edges; give --weight weight or --weight none")
	} else if keys && r.s.Options.Weight != "weight" {
		r.Multigraph, r.s.Options.Weight = true, format.NoWeight
	}
	r.Multigraph, r.Directed = r.Multigraph || strings.Contains(r.wrapper, "Multi"), strings.HasPrefix(r.wrapper, "Out")
	r.edges(items)
	r.labels.Finish(r.Entries)
	return r.Graph()
}

func isFraction(v literal.Value) bool {
	_, whole := text.Int(v.Text())
	return v.Kind() == literal.Word && !whole && text.IsNumber(string(v.Text()))
}

func (it item) hasNumber() bool {
	word := string(it.value.Text())
	return it.value.Kind() != literal.Missing && it.value.Kind() != literal.Dict && word != "None" && word != "null"
}

// hasKeys reports whether the value of each item is the number of earlier ones for its pair.
func hasKeys(items iter.Seq[item]) bool {
	seen := map[[2]string]int{}
	return every(items, func(it item) bool {
		pair := [2]string{string(it.u.Label()), string(it.v.Label())}
		seen[pair]++
		return string(it.value.Text()) == strconv.Itoa(seen[pair]-1)
	})
}

func (r *reader) edges(items iter.Seq[item]) {
	weights := format.AttributeWeights{Source: r.s}
	for it := range items {
		r.at(it.whole)
		if it.hasNumber() {
			weights.See([]byte("weight"), it.value.Label())
		}
		attributes(it.value, func(name, value literal.Value) {
			if value != it.u && value != it.v {
				weights.See(name.Text(), value.Label())
			}
		})
		r.Multigraph = r.Multigraph || it.key.Kind() != literal.Missing
		r.add(it.u, it.v, weights.Weight())
	}
	weights.Finish(r.Entries)
}

// attributes calls see for the members of a dictionary, and for those of one in which a writer has nested them.
func attributes(v literal.Value, see func(name, value literal.Value)) {
	for name, value := range v.Members() {
		if value.Kind() == literal.Dict && slices.Contains([]string{"data", "attrs", "attributes", "properties", "graph"}, string(name.Text())) {
			attributes(value, see)
		} else {
			see(name, value)
		}
	}
}

// passOver reports the members of a dictionary that have none of the names.
func (r *reader) passOver(what string, v literal.Value, used ...string) {
	attributes(v, func(name, value literal.Value) {
		if !slices.Contains(used, string(name.Text())) {
			r.s.PassOver(what, string(name.Label()), value.Label())
		}
	})
}

// terms reads the rest of a model, in which (u, v) and (v, u) both count, as they do in dimod.
func (r *reader) terms(name string, items iter.Seq[item], offset literal.Value) (*format.Record, error) {
	m := format.Record{Kind: listKinds[name]}
	r.Weighted, r.Ordered = true, true
	for it := range items {
		r.at(it.whole)
		if it.u.Kind() == literal.Missing {
			return nil, r.expected(it.whole, "a pair of variables")
		}
		if it.value.Kind() == literal.Dict {
			coefficient := it.value.Get(format.WeightNames...)
			for name, value := range it.value.Members() {
				if value != it.u && value != it.v && value != coefficient {
					r.s.PassOver("key", string(name.Label()), value.Label())
				}
			}
			it.value = coefficient
		}
		r.add(it.u, it.v, r.number(it.value))
	}
	if offset.Kind() != literal.Missing {
		m.Offset = r.s.NoteOffset(r.number(offset))
	} else {
		m.Offset = r.s.CommentedOffset()
	}
	r.labels.Finish(r.Entries)
	r.MergeTerms()
	return r.Model(m, 1)
}

// model reads the (Q, offset) of to_qubo, the (h, J, offset) of to_ising, or a printed BinaryQuadraticModel.
func (r *reader) model(v literal.Value) (*format.Record, error) {
	parts, count := v.Unpack()
	linear, rest, name := literal.Value{}, parts[:], format.QUBOList
	if parts[1].Kind() == literal.Dict {
		linear, rest, name = parts[0], parts[1:], format.IsingList
	}
	stated := map[string]string{"BINARY": format.QUBOList, "SPIN": format.IsingList}[strings.TrimPrefix(string(rest[2].Text()), "Vartype.")]
	switch chosen, named := r.s.Options.Format, r.s.NamedList(); {
	case count > len(parts) || stated == "" && (rest[2].Kind() != literal.Missing || len(v.Text()) > 0):
		return nil, r.s.Errorf("expected (Q, offset), (h, J, offset) or a BinaryQuadraticModel")
	case stated != "":
		name = stated
	case chosen == format.QUBOList || chosen == format.IsingList:
		name = chosen
	case named != "" && named != name:
		return nil, errors.New("the file's name and its shape disagree on whether the variables are bits or spins; give --format qubo-list or ising-list")
	}
	r.s.Become(name)
	r.s.Note("Python literal")
	for key, value := range linear.Members() {
		r.add(key, key, r.number(value))
	}
	if linear.IsSequence() {
		for i, value := range slices.Collect(linear.Items()) {
			key := literal.Parse([]byte(strconv.Itoa(i)))
			r.add(key, key, r.number(value))
		}
	}
	for it := range members(rest[0].Members()) {
		if linear.Kind() != literal.Missing && name == format.IsingList && it.u.Kind() != literal.Missing && bytes.Equal(it.u.Label(), it.v.Label()) {
			return nil, r.at(it.whole).Errorf("J couples the spin %s to itself", text.Quote(it.u.Label()))
		}
	}
	return r.terms(name, members(rest[0].Members()), rest[1])
}
