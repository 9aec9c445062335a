package proof

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// Assemble writes the certificate for c, with only those records that its bounds need. A record
// covers its whole subtree, and the trivial bound may cover a part. If the records do not cover
// every cut, Assemble fails before it writes anything.
func (j *Journal) Assemble(w io.Writer, c Claim) error {
	in := newInstance(c.Problem)
	s, err := newStatement(in, c)
	if err != nil {
		return err
	}
	g, err := wholeGraph(in, s)
	if err != nil {
		return fmt.Errorf("the claim is not valid: %w", err)
	}
	s.weight = g.cut(s.side)
	end, err := j.flush()
	if err != nil {
		return err
	}
	f, err := plantForest(j.file, end, s.bounds)
	if err != nil {
		return fmt.Errorf("reading the proof journal %s: %w", j.file.Name(), err)
	}
	if err := f.coverTrivially(g, s); err != nil {
		return err
	}

	sum := crc32.NewIEEE()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), bufferSize)
	if _, err := out.Write(s.head(in)); err != nil {
		return err
	}
	if err := f.write(out, j.file, len(s.bounds)); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = w.Write(binary.LittleEndian.AppendUint32(nil, sum.Sum32()))
	return err
}

// forest holds the paths of the records that are strong enough. Node i is the root of part i. A
// node may have been split on several vertices, if it was searched again after a resume.
type forest struct {
	nodes    []treeNode
	children map[fork]int // the +1 child; the −1 child is the next node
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
	at      int64 // where in the journal a Dual's block is
	size    int64
}

// plantForest reads the journal as far as end, and checks that it is what was written.
func plantForest(file io.ReaderAt, end Mark, bounds []int64) (*forest, error) {
	f := &forest{nodes: make([]treeNode, len(bounds)), children: make(map[fork]int)}
	sum := crc32.NewIEEE()
	r := bufio.NewReaderSize(io.TeeReader(io.NewSectionReader(file, 0, end.Size), sum), bufferSize)
	at := int64(len(journalMagic))
	if _, err := r.Discard(int(at)); err != nil {
		return nil, err
	}
	var record Record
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
		if record.Part < len(bounds) && record.Bound <= float64(bounds[record.Part]) {
			size := int64(len(block))
			f.insert(record, treeNode{covered: true, tag: byte(record.Kind), at: at - size, size: size})
		}
	}
	if sum.Sum32() != end.Checksum {
		return nil, errors.New("it has changed since it was written")
	}
	return f, nil
}

// insert makes a record the leaf at its path, and marks the ancestors that are now covered.
func (f *forest) insert(r Record, leaf treeNode) {
	forks := make([]fork, len(r.Path))
	node := r.Part
	for i, fix := range r.Path {
		forks[i] = fork{node, fix.Vertex}
		plus, ok := f.children[forks[i]]
		if !ok {
			plus = len(f.nodes)
			f.children[forks[i]] = plus
			f.nodes = append(f.nodes, treeNode{}, treeNode{})
		}
		if node = plus; fix.Sign < 0 {
			node++
		}
	}
	if old := f.nodes[node]; old.covered && old.tag <= byte(Trivial) && old.size <= leaf.size {
		return
	}
	f.nodes[node] = leaf
	for depth, above := range slices.Backward(forks) {
		plus, tag := f.children[above], byte(tagBranch)
		if depth == 0 {
			tag = tagAnchor
		}
		if f.nodes[above.parent].covered || !f.nodes[plus].covered || tag == tagBranch && !f.nodes[plus+1].covered {
			return
		}
		f.nodes[above.parent] = treeNode{covered: true, tag: tag, vertex: above.vertex}
	}
}

// coverTrivially covers each part that the records do not, or fails.
func (f *forest) coverTrivially(g graph, s *statement) error {
	roots := f.nodes[:len(s.bounds)]
	if !slices.ContainsFunc(roots, func(n treeNode) bool { return !n.covered }) {
		return nil
	}
	parts, _, err := replay(context.Background(), g, s.steps)
	if err != nil {
		return fmt.Errorf("the claim is not valid: %w", err)
	}
	if len(parts) != len(roots) {
		return fmt.Errorf("the claim has %d bounds for %d parts", len(roots), len(parts))
	}
	var node nodeGraph
	for i, part := range parts {
		if roots[i].covered {
			continue
		}
		if node.build(part, nil); node.checkTrivial(s.bounds[i]) != nil {
			return fmt.Errorf("the proof journal lacks a record that the bound %d of part %d needs", s.bounds[i], i)
		}
		roots[i] = treeNode{covered: true, tag: byte(Trivial)}
	}
	return nil
}

// write writes the trees in preorder, and the end tag.
func (f *forest) write(out *bufio.Writer, journal io.ReaderAt, parts int) error {
	var stack []int
	var b []byte
	for root := range parts {
		for stack = append(stack, root); len(stack) > 0; {
			at := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			node := f.nodes[at]
			b = resize(b, 1+int(node.size))
			b[0] = node.tag
			switch node.tag {
			case byte(Dual):
				if _, err := journal.ReadAt(b[1:], node.at); err != nil {
					return err
				}
			case tagBranch, tagAnchor:
				plus := f.children[fork{at, node.vertex}]
				if node.tag == tagBranch {
					stack = append(stack, plus+1)
				}
				stack = append(stack, plus)
				b = binary.AppendUvarint(b, uint64(node.vertex))
			}
			if _, err := out.Write(b); err != nil {
				return err
			}
		}
	}
	return out.WriteByte(tagEnd)
}
