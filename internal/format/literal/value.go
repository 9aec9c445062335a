// Package literal parses what Python prints of lists, tuples, sets, dictionaries
// and NumPy arrays. JSON is one way to write those, and is parsed too.
package literal

import (
	"iter"
	"slices"
	"strings"
)

// A Kind is the sort of a value.
type Kind uint8

// The kinds of value.
const (
	Missing Kind = iota
	Word         // a number, or a name such as None
	String
	List  // or a set
	Tuple // or the arguments of a call, whose name is its text
	Dict
)

// A Document is the values of one file, in 12 bytes each beside their text.
type Document struct {
	// Wrapper is the name of the first call that only wraps a value, as array(…) does.
	Wrapper string

	// The nodes, each before its items, are in pages, so that a long document is never copied.
	pages [][]node
	count int
	text  []byte
}

const (
	pageSize = 1 << 14
	kindBits = 3
	maxLine  = 1<<(32-kindBits) - 1 // which stands for all later ones
)

type node struct {
	place uint32 // its line, and below that its kind
	end   uint32 // the node after the last of its items
	text  uint32 // where its text starts; it ends where that of the next node starts
}

func (d *Document) at(i uint32) *node { return &d.pages[i/pageSize][i%pageSize] }

// add appends a node that has no items yet.
func (d *Document) add(kind Kind, line, text int) {
	page := d.count / pageSize
	if page == len(d.pages) {
		d.pages = append(d.pages, make([]node, 0, max(8, min(d.count, pageSize))))
	}
	n := node{uint32(min(line, maxLine))<<kindBits | uint32(kind), uint32(d.count + 1), uint32(text)}
	d.pages[page] = append(d.pages[page][:d.count%pageSize], n)
	d.count++
}

func (n node) kind() Kind { return Kind(n.place % (1 << kindBits)) }

// Root returns a list of the values that stand outside all brackets.
func (d *Document) Root() Value { return Value{d, 0} }

// A Value is a place in a document. The zero value is Missing.
type Value struct {
	d *Document
	i uint32
}

func (v Value) node() node {
	if v.d == nil {
		return node{}
	}
	return *v.d.at(v.i)
}

// Kind returns the sort of v.
func (v Value) Kind() Kind { return v.node().kind() }

// IsSequence reports whether v is a list or a tuple.
func (v Value) IsSequence() bool { return v.Kind() == List || v.Kind() == Tuple }

// Line returns the line on which v starts.
func (v Value) Line() int { return int(v.node().place >> kindBits) }

// Text returns a word, or a string without its quotes and escapes.
func (v Value) Text() []byte {
	if v.d == nil {
		return nil
	}
	return slices.Clip(v.d.text[v.node().text:v.d.at(v.i+1).text])
}

// Items yields the items of a sequence, or the keys and values of a dictionary in turn.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for i := v.i + 1; i < v.node().end && yield(Value{v.d, i}); i = v.d.at(i).end {
		}
	}
}

// Unpack returns the first four items, and how many there are in all.
func (v Value) Unpack() (first [4]Value, count int) {
	for item := range v.Items() {
		if count < len(first) {
			first[count] = item
		}
		count++
	}
	return first, count
}

// Members yields the keys of a dictionary with their values.
func (v Value) Members() iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		for i := v.i + 1; v.Kind() == Dict && i < v.node().end; {
			j := v.d.at(i).end
			if !yield(Value{v.d, i}, Value{v.d, j}) {
				return
			}
			i = v.d.at(j).end
		}
	}
}

// Get returns the value of the first member that has one of the keys.
func (v Value) Get(keys ...string) Value {
	for key, value := range v.Members() {
		if slices.Contains(keys, string(key.Text())) {
			return value
		}
	}
	return Value{}
}

var escaper = strings.NewReplacer(`\`, `\\`, `'`, `\'`, "\n", `\n`)

// Label returns v as the name of a vertex. A sequence is written as a tuple, which Parse reads back.
func (v Value) Label() []byte {
	if v.Kind() < List {
		return v.Text()
	}
	return v.appendLabel(nil)
}

func (v Value) appendLabel(label []byte) []byte {
	if v.Kind() == String {
		return append(append(append(label, '\''), escaper.Replace(string(v.Text()))...), '\'')
	}
	label = append(label, v.Text()...)
	if v.Kind() == Word {
		return label
	}
	label, separator := append(label, '('), ""
	for item := range v.Items() {
		label, separator = item.appendLabel(append(label, separator...)), ", "
	}
	return append(label, ')')
}
