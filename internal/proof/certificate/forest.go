package certificate

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// forest holds the paths of the records that are strong enough. A node may have been split on
// several vertices, if it was searched again after a resume.
type forest struct {
	nodes      []treeNode
	children   map[fork]int      // the +1 child; the −1 child is the next node
	roots      []int             // of each component
	contracted map[int]treeNode  // the last Contracted record of a component
	narrowings map[int]narrowing // by the node that they lead to
}

// A narrowing covers the node at some depth, once the one that obeys its fixings is covered.
type narrowing struct {
	depth int
	leaf  treeNode
}

type fork struct {
	parent int
	vertex int32
}

type treeNode struct {
	// How the node is covered: by a record of its own, or else by the children of vertex.
	covered bool
	tag     byte
	vertex  int32
	at      int64 // where in the journal the record's block is
	size    int64
	next    int // where a Narrowed leads
}

// plantForest reads the journal as far as end, and checks that it is what was written.
func plantForest(file io.ReaderAt, end Mark, bounds []int64, contractions map[int]evidence.Contraction) (*forest, error) {
	f := &forest{children: make(map[fork]int), roots: make([]int, len(bounds)), contracted: make(map[int]treeNode)}
	f.narrowings = make(map[int]narrowing)
	f.replant(0, len(bounds))
	sum := crc32.NewIEEE()
	r := bufio.NewReaderSize(io.TeeReader(io.NewSectionReader(file, 0, end.Size), sum), bufferSize)
	at := int64(len(journalMagic))
	if _, err := r.Discard(int(at)); err != nil {
		return nil, err
	}
	var record evidence.Record
	var prefix [binary.MaxVarintLen64]byte
	for at < end.Size {
		size, err := binary.ReadUvarint(r)
		if err != nil {
			return nil, err
		}
		body, err := readBytes(r, int64(min(size, math.MaxInt32)))
		if err != nil {
			return nil, err
		}
		at += int64(binary.PutUvarint(prefix[:], size) + len(body))
		block, err := parseRecord(body, &record)
		if err != nil {
			return nil, err
		}
		leaf := treeNode{
			covered: record.Part < len(bounds) && record.Bound <= float64(bounds[record.Part]),
			tag:     byte(record.Kind), at: at - int64(len(block)), size: int64(len(block)),
		}
		if record.Kind == evidence.Contracted {
			// Before a resume, other graphs may have had the numbers of its children.
			f.replant(contractions[record.Part].First, contractions[record.Part].Count)
			f.contracted[record.Part] = leaf
		} else if leaf.covered {
			f.insert(record, leaf)
		}
	}
	if sum.Sum32() != end.Checksum {
		return nil, errors.New("it has changed since it was written")
	}
	return f, nil
}

// replant forgets the records of count components.
func (f *forest) replant(first, count int) {
	for i := first; i < first+count; i++ {
		f.roots[i], f.nodes = len(f.nodes), append(f.nodes, treeNode{})
		delete(f.contracted, i)
	}
}

// insert makes a record the leaf at its path, and marks the ancestors that are now covered.
func (f *forest) insert(r evidence.Record, leaf treeNode) {
	forks := make([]fork, len(r.Path)+len(r.Implied))
	node := f.roots[r.Part]
	for i, fix := range slices.Concat(r.Path, r.Implied) {
		forks[i] = fork{node, fix.Vertex}
		plus, ok := f.children[forks[i]]
		if !ok {
			plus = len(f.nodes)
			f.children[forks[i]] = plus
			f.nodes = append(f.nodes, treeNode{}, treeNode{})
		}
		node = plus
		if fix.Sign < 0 {
			node++
		}
	}
	switch old := f.nodes[node]; {
	case r.Kind == evidence.Narrowed:
		leaf.next = node
		f.narrowings[node] = narrowing{len(r.Path), leaf}
	case !old.covered || old.forks() || old.narrows() || old.size > leaf.size:
		f.nodes[node] = leaf
	}
	for len(forks) > 0 && f.nodes[node].covered {
		depth := len(forks) - 1
		cover := treeNode{covered: true, tag: TagBranch, vertex: forks[depth].vertex}
		plus := f.children[forks[depth]]
		switch n, narrowed := f.narrowings[node]; {
		case narrowed:
			depth, cover = n.depth, n.leaf
		case depth == 0:
			cover.tag, cover.covered = TagAnchor, node == plus
		default:
			cover.covered = f.nodes[plus].covered && f.nodes[plus+1].covered
		}
		node, forks = forks[depth].parent, forks[:depth]
		if f.nodes[node].covered || !cover.covered {
			return
		}
		f.nodes[node] = cover
	}
}

func (n treeNode) narrows() bool { return n.tag == byte(evidence.Narrowed) }

func (n treeNode) forks() bool { return n.tag == TagBranch || n.tag == TagAnchor }

// root is the root of a component's tree.
func (f *forest) root(component int) *treeNode { return &f.nodes[f.roots[component]] }

// preorder yields the nodes of the trees of some components, which must be covered.
func (f *forest) preorder(components []int) iter.Seq2[int, treeNode] {
	return func(yield func(int, treeNode) bool) {
		var stack []int
		for _, component := range components {
			for stack = append(stack, f.roots[component]); len(stack) > 0; {
				at := stack[len(stack)-1]
				stack = stack[:len(stack)-1]
				node := f.nodes[at]
				if !yield(component, node) {
					return
				}
				switch plus := f.children[fork{at, node.vertex}]; node.tag {
				case TagBranch:
					stack = append(stack, plus+1, plus)
				case TagAnchor:
					stack = append(stack, plus)
				case byte(evidence.Narrowed):
					stack = append(stack, node.next)
				}
			}
		}
	}
}
