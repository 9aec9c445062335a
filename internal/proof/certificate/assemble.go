package certificate

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// An Outline is a claim as the checker will read it. The checker makes it, because the writer must
// name the rows and number the components just as the checker does.
type Outline struct {
	// Statement has the bounds of all components, including those that contractions leave.
	Statement    *Statement
	Contractions []evidence.Contraction
	// Components returns those that the first presolve leaves.
	Components func() ([]Component, error)
}

// A Component is a graph that has a tree of its own.
type Component interface {
	Number() int
	// Trivial reports whether its bound holds without a record.
	Trivial() bool
	// Children returns what is left, numbered from first, after the merges in a Contracted's block.
	Children(content []byte, s Sequel, first int) ([]Component, error)
}

// Assemble writes a certificate, with only those records that its bounds need. A record
// covers its whole subtree, and the trivial bound or a contraction may cover a component. If the
// records do not cover every cut, Assemble fails before it writes anything.
func (j *Journal) Assemble(w io.Writer, o Outline) error {
	s := *o.Statement
	a := assembly{journal: j.file, bounds: s.Bounds, contractions: make(map[int]evidence.Contraction), sequels: make(map[int][]byte)}
	for _, k := range o.Contractions {
		if k.Count < 0 || k.Count > 0 && (k.First <= k.Component || k.First > len(s.Bounds)-k.Count) {
			return fmt.Errorf("the claim gives the children of component %d numbers that are out of range", k.Component)
		}
		if k.Count == 0 {
			k.First = 0
		}
		a.contractions[k.Component] = k
	}
	end, err := j.flush()
	if err != nil {
		return err
	}
	a.forest, err = plantForest(j.file, end, s.Bounds, a.contractions)
	if err != nil {
		return fmt.Errorf("reading the proof journal %s: %w", j.file.Name(), err)
	}
	first, err := a.choose(o)
	if err != nil {
		return err
	}
	s.Bounds = s.Bounds[:first]

	sum := crc32.NewIEEE()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), bufferSize)
	if _, err := out.Write(s.Head()); err != nil {
		return err
	}
	if err := a.write(out); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = w.Write(binary.LittleEndian.AppendUint32(nil, sum.Sum32()))
	return err
}

// assembly is a certificate in the making. Components have the numbers of the Claim.
type assembly struct {
	*forest
	journal      io.ReaderAt
	bounds       []int64
	contractions map[int]evidence.Contraction

	trees   []int          // the components that the certificate needs, in its order
	sequels map[int][]byte // a block for each of them that is contracted

	packer   Packer
	unpacker Unpacker
}

// choose covers each component that the certificate needs, or fails. It returns how many the
// first presolve leaves.
func (a *assembly) choose(o Outline) (int, error) {
	if len(a.contractions) == 0 && !slices.ContainsFunc(a.roots, func(root int) bool { return !a.nodes[root].covered }) {
		for i := range a.roots {
			a.trees = append(a.trees, i)
		}
		return len(a.roots), nil
	}
	stack, err := o.Components()
	if err != nil {
		return 0, err
	}
	first := len(stack)
	slices.Reverse(stack)
	for len(stack) > 0 {
		c := stack[len(stack)-1]
		stack = slices.Delete(stack, len(stack)-1, len(stack))
		a.trees = append(a.trees, c.Number())
		switch root := a.root(c.Number()); {
		case root.covered:
		case c.Trivial():
			*root = treeNode{covered: true, tag: byte(evidence.Trivial)}
		default:
			children, err := a.contract(c)
			if err != nil {
				return 0, err
			}
			slices.Reverse(children)
			stack = append(stack, children...)
		}
	}
	return first, nil
}

// contract covers c by its contraction, and returns the components that this leaves.
func (a *assembly) contract(c Component) ([]Component, error) {
	number := c.Number()
	k, claimed := a.contractions[number]
	root := a.contracted[number]
	if !claimed || !root.covered {
		return nil, fmt.Errorf("the proof journal lacks a record that the bound %d of component %d needs", a.bounds[number], number)
	}
	b, err := ReadBlock(bufio.NewReader(io.NewSectionReader(a.journal, root.at, root.size)), maxPackingBytes)
	if err != nil {
		return nil, err
	}
	content, err := a.unpacker.Open(b)
	if err != nil {
		return nil, err
	}
	s := Sequel{Steps: k.Steps, Bounds: a.bounds[k.First : k.First+k.Count]}
	children, err := c.Children(content, s, k.First)
	if err != nil {
		return nil, fmt.Errorf("the claim is not valid: component %d: %w", number, err)
	}
	*a.root(number), a.sequels[number] = root, a.packer.AppendBlock(nil, s.Content())
	return children, nil
}

// write writes the trees and the end tag.
func (a *assembly) write(out *bufio.Writer) error {
	var b []byte
	for component, node := range a.preorder(a.trees) {
		b = buffer.Zeros(b, 1+int(node.size))
		b[0] = node.tag
		if node.size > 0 {
			if _, err := a.journal.ReadAt(b[1:], node.at); err != nil {
				return err
			}
		}
		if node.forks() {
			b = binary.AppendUvarint(b, uint64(node.vertex))
		}
		if _, err := out.Write(append(b, a.sequels[component]...)); err != nil {
			return err
		}
	}
	return out.WriteByte(TagEnd)
}
