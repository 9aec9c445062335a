package search

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/maxcut/maxcut/internal/presolve"
	"github.com/maxcut/maxcut/internal/proof"
)

// docs/checkpoints.md specifies the format.
const (
	checkpointMagic   = "maxcut checkpoint\n"
	checkpointVersion = 1
)

// checkpoint is a search at one instant.
type checkpoint struct {
	identity
	// presolved is false if the run ended during the presolve. The next one starts it again.
	presolved bool
	steps     []byte
	tree      treeState
	history   history
	journal   *journalState // nil if the run kept no proof
}

// identity says what problem a checkpoint is of, and in what unit its bounds are.
type identity struct {
	fingerprint [sha256.Size]byte
	unit        string
}

// journalState names the journal that proves the bounds of a checkpoint.
type journalState struct {
	name string // without its folder
	mark proof.Mark
}

func (c *checkpoint) encode() []byte {
	w := writer{data: append([]byte(checkpointMagic), checkpointVersion)}
	w.data = append(w.data, c.fingerprint[:]...)
	w.bytes([]byte(c.unit))
	w.flag(c.presolved)
	w.bytes(c.steps)

	w.uint(uint64(c.tree.nodes))
	w.count(len(c.tree.parts))
	for _, p := range c.tree.parts {
		w.bits(p.side)
		w.float(p.closed)
		w.count(len(p.open))
		for _, s := range p.open {
			w.subtree(s)
		}
	}

	w.uint(uint64(c.history.elapsed))
	w.bits(c.history.assignment)
	w.count(len(c.history.points))
	for _, p := range c.history.points {
		w.uint(uint64(p.Elapsed))
		w.float(p.Value)
		w.float(p.Bound)
		w.uint(uint64(p.Nodes))
		w.uint(uint64(p.Open))
	}

	if w.flag(c.journal != nil); c.journal != nil {
		w.bytes([]byte(c.journal.name))
		w.uint(uint64(c.journal.mark.Size))
		w.uint(uint64(c.journal.mark.Checksum))
	}
	return w.sealed()
}

// readCheckpoint looks at the first bytes before it reads more, as a wrong file may be huge.
func readCheckpoint(file io.Reader) (*checkpoint, error) {
	const headBytes = len(checkpointMagic) + 1
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(file, int64(headBytes))); err != nil {
		return nil, err
	}
	head := data.Bytes()
	switch known := min(len(head), len(checkpointMagic)); {
	case len(head) == 0:
		return nil, errors.New("the file is empty")
	case string(head[:known]) != checkpointMagic[:known]:
		return nil, errors.New("it is not a maxcut checkpoint")
	case len(head) < headBytes:
		return nil, errTorn
	case head[known] > checkpointVersion:
		return nil, fmt.Errorf("it was written by a newer release: it has format version %d, and this one reads version %d",
			head[known], checkpointVersion)
	}
	if _, err := data.ReadFrom(file); err != nil {
		return nil, err
	}
	body, ok := unseal(data.Bytes())
	if !ok || len(body) < headBytes || body[headBytes-1] != checkpointVersion {
		return nil, errTorn
	}
	c, err := decodeCheckpoint(body[headBytes:])
	if err != nil {
		return nil, malformed(err)
	}
	return c, nil
}

var errTorn = errors.New("the file is truncated or damaged: its checksum does not match")

func malformed(cause error) error { return fmt.Errorf("the checkpoint is malformed: %w", cause) }

// The least sizes of the items of a checkpoint's lists.
const (
	partStateBytes = 10
	pointBytes     = 19
)

// decodeCheckpoint reads what lies between the version and the checksum.
func decodeCheckpoint(body []byte) (*checkpoint, error) {
	r, c := &reader{data: body}, new(checkpoint)
	copy(c.fingerprint[:], r.raw(sha256.Size))
	c.unit, c.presolved, c.steps = string(r.bytes()), r.flag(), r.bytes()

	c.tree.nodes = r.size()
	c.tree.parts = make([]partState, r.count(partStateBytes))
	for i := range c.tree.parts {
		p := &c.tree.parts[i]
		p.side, p.closed, p.open = r.bits(), r.float(), make([]subtree, r.count(subtreeBytes))
		for k := range p.open {
			p.open[k] = r.subtree()
		}
	}

	c.history.elapsed, c.history.assignment = time.Duration(r.size()), r.bits()
	c.history.points = make([]Progress, r.count(pointBytes))
	for i := range c.history.points {
		p := &c.history.points[i]
		p.Elapsed, p.Value, p.Bound = time.Duration(r.uint(uint64(c.history.elapsed))), r.float(), r.float()
		p.Gap, p.Nodes, p.Open = RelativeGap(p.Value, p.Bound), r.size(), r.size()
	}

	if r.flag() {
		c.journal = &journalState{string(r.bytes()), proof.Mark{Size: r.size(), Checksum: uint32(r.uint(math.MaxUint32))}}
	}
	return c, r.end()
}

// resume reads the checkpoint at path and splits the model as it was split then.
func resume(path string, m *model) (*checkpoint, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inputErrorf("cannot resume: %w", err)
	}
	defer file.Close()
	c, err := readCheckpoint(file)
	if err == nil {
		err = c.restore(m)
	}
	if err != nil {
		return nil, inputErrorf("cannot resume from %s: %w", path, err)
	}
	return c, nil
}

// restore splits the model, and checks that the checkpoint can be a state of its search.
func (c *checkpoint) restore(m *model) error {
	switch own := m.identity(); {
	case c.fingerprint != own.fingerprint:
		return errors.New("it was written for another problem: the weights, the order of the vertices, the sense or the offset differ")
	case c.unit != own.unit:
		return errors.New("it was written by a release that scales these weights differently")
	case len(c.history.assignment) != m.problem.NumVariables():
		return malformed(errors.New("its best solution has the wrong size"))
	case !c.presolved:
		return nil
	}
	steps, err := presolve.DecodeSteps(c.steps)
	if err != nil {
		return malformed(err)
	}
	reduction, err := presolve.Replay(m.scaled, steps)
	if err != nil {
		return malformed(err)
	}
	if len(c.tree.parts) != len(reduction.Parts) {
		return malformed(fmt.Errorf("it has %d parts where its presolve leaves %d", len(c.tree.parts), len(reduction.Parts)))
	}
	m.split(reduction)
	for i, p := range m.parts {
		if err := c.tree.parts[i].check(p); err != nil {
			return malformed(err)
		}
	}
	return nil
}

// check refuses a state that no search of p can have been in.
func (s partState) check(p *part) error {
	vertices := p.graph.NumVertices()
	if len(s.side) != vertices {
		return errors.New("it has a cut of the wrong size")
	}
	if err := checkRemains(subtree{bound: p.trivialBound()}, vertices, s.open, s.closed); err != nil {
		return err
	}
	bound := s.closed
	for _, open := range s.open {
		bound = max(bound, open.bound)
	}
	if p.weigh(s.side) > bound {
		return errors.New("it has a cut that weighs more than its bound")
	}
	return nil
}
