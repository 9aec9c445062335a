package proof

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// Assemble writes the certificate for c, with only those records that its bounds need. A record
// covers its whole subtree, and the trivial bound or a contraction may cover a component. If the
// records do not cover every cut, Assemble fails before it writes anything.
func (j *Journal) Assemble(w io.Writer, c Claim) error {
	in := newInstance(c.Problem)
	s, err := newStatement(in, c)
	if err != nil {
		return err
	}
	g, err := integerGraph(in, s)
	if err != nil {
		return fmt.Errorf("the claim is not valid: %w", err)
	}
	s.weight = g.cut(s.side)
	a := assembly{journal: j.file, bounds: s.bounds, contractions: make(map[int]Contraction), sequels: make(map[int][]byte)}
	for _, k := range c.Contractions {
		if k.Count < 0 || k.Count > 0 && (k.First <= k.Component || k.First > len(s.bounds)-k.Count) {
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
	a.forest, err = plantForest(j.file, end, s.bounds, a.contractions)
	if err != nil {
		return fmt.Errorf("reading the proof journal %s: %w", j.file.Name(), err)
	}
	first, err := a.choose(in, s, g)
	if err != nil {
		return err
	}
	s.bounds = s.bounds[:first]

	sum := crc32.NewIEEE()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), bufferSize)
	if _, err := out.Write(s.head(in)); err != nil {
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
	contractions map[int]Contraction

	trees   []int          // the components that the certificate needs, in its order
	sequels map[int][]byte // a block for each of them that is contracted

	checker  leafChecker
	packer   packer
	unpacker unpacker
}

// choose covers each component that the certificate needs, or fails. It returns how many the
// first presolve leaves.
func (a *assembly) choose(in *instance, s *statement, g graph) (int, error) {
	if len(a.contractions) == 0 && !slices.ContainsFunc(a.roots, func(root int) bool { return !a.nodes[root].covered }) {
		for i := range a.roots {
			a.trees = append(a.trees, i)
		}
		return len(a.roots), nil
	}
	graphs, rows, _, err := s.decompose(context.Background(), in, g)
	if err != nil {
		return 0, fmt.Errorf("the claim is not valid: %w", err)
	}
	if len(graphs) > len(a.bounds) || len(graphs) < len(a.bounds) && len(a.contractions) == 0 {
		return 0, fmt.Errorf("the claim has %d bounds for %d components", len(a.bounds), len(graphs))
	}
	var p pending
	for p.push(withRows(numbered(graphs, a.bounds, 0, 0), rows)); len(p) > 0; {
		c := p.pop()
		a.trees = append(a.trees, c.number)
		if a.root(c.number).covered || a.coverTrivially(c) {
			continue
		}
		children, err := a.contract(c)
		if err != nil {
			return 0, err
		}
		p.push(children)
	}
	return len(graphs), nil
}

func (a *assembly) coverTrivially(c component) bool {
	root, node := treeNode{covered: true, tag: byte(Trivial)}, &a.checker.node
	if feasible, _ := a.checker.enter(context.Background(), c, nil); feasible && node.trivial > c.bound {
		root.covered = node.lattice().floor(node.trivial) <= c.bound
	}
	*a.root(c.number) = root
	return root.covered
}

// contract covers c by its contraction, and returns the components that this leaves.
func (a *assembly) contract(c component) ([]component, error) {
	k, claimed := a.contractions[c.number]
	root := a.contracted[c.number]
	if !claimed || !root.covered {
		return nil, fmt.Errorf("the proof journal lacks a record that the bound %d of component %d needs", c.bound, c.number)
	}
	b, err := readBlock(bufio.NewReader(io.NewSectionReader(a.journal, root.at, root.size)), maxPackingBytes)
	if err != nil {
		return nil, err
	}
	content, err := a.unpacker.open(b)
	if err != nil {
		return nil, err
	}
	s := sequel{steps: k.Steps, bounds: a.bounds[k.First : k.First+k.Count]}
	children, err := c.children(context.Background(), content, s, k.First)
	if err != nil {
		return nil, fmt.Errorf("the claim is not valid: component %d: %w", c.number, err)
	}
	*a.root(c.number), a.sequels[c.number] = root, a.packer.appendBlock(nil, s.content())
	return children, nil
}

// write writes the trees and the end tag.
func (a *assembly) write(out *bufio.Writer) error {
	var b []byte
	for component, node := range a.preorder(a.trees) {
		b = resize(b, 1+int(node.size))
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
	return out.WriteByte(tagEnd)
}
