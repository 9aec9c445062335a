// Package checkpoint stores a search: snapshots as plain data, and the journal
// of the proof so far. docs/checkpoints.md specifies the format.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/substitution"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/search/codec"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	magic   = "maxcut checkpoint\n"
	version = 3 // the latest; a search is written in the first version that holds it
)

// A Snapshot is a search at one instant.
type Snapshot struct {
	Fingerprint [sha256.Size]byte // of the problem
	Unit        string            // of the cuts and bounds in Tree
	// Presolved is false if the run ended during the presolve. The next one starts it again.
	Presolved bool
	Steps     []byte
	Tree      Tree
	Wanted    engine.Wanted
	History   History
	Journal   *JournalState // nil if the run kept no proof
}

// A Tree is the state of the branch and bound.
type Tree struct {
	// Components has those of the first presolve, and then those of each contraction.
	Components   []Component
	Contractions []Contraction
	Nodes        int64
}

// A Contraction replaces a component by what presolve leaves of it after some merges.
type Contraction struct {
	Component int
	Bound     float64 // of the component's root
	Merges    []model.Merge
	Steps     []byte
}

// A Component is all that must be kept of one to go on with it later.
type Component struct {
	Side   []bool  // empty while no cut is known that obeys the rows
	Closed float64 // the largest bound of a closed node
	Open   []node.Subtree
	// If cuts are wanted: those listed, and how many closed ones weigh Closed, which may be nil.
	List  [][]bool
	Count *big.Int
}

// Bound is the largest bound of the component's nodes.
func (c Component) Bound() float64 {
	bound := c.Closed
	for _, open := range c.Open {
		bound = max(bound, open.Bound)
	}
	return bound
}

// History is what the user has been shown: the trace, and the best assignment.
type History struct {
	Elapsed    time.Duration
	Points     []Point
	Assignment []bool // empty while there is no solution
}

// A Point is bnb.Progress.
type Point = struct {
	Elapsed           time.Duration
	Value, Bound, Gap float64
	Nodes, Open       int64
}

// A JournalState names the journal that proves the bounds of a snapshot.
type JournalState struct {
	Name string // without its folder
	Mark certificate.Mark
}

// Finished reports whether no node is left to search.
func (t Tree) Finished() bool {
	return !slices.ContainsFunc(t.Components, func(c Component) bool { return len(c.Open) > 0 })
}

// Fingerprint identifies a problem whatever the file, format and names it came with.
func Fingerprint(p *graphio.Problem) [sha256.Size]byte {
	hash := sha256.New()
	var w wire.Writer
	w.Count(int(p.Kind()))
	w.Flag(p.Sense() == graphio.Minimize)
	w.Float(p.Objective(0) + 0) // −0 + 0 is 0
	w.Count(p.NumVariables())
	w.Count(p.Graph().NumVertices())
	for e := range p.Graph().Edges() {
		w.Count(e.U)
		w.Count(e.V)
		w.Float(e.Weight)
		if len(w.Data) > 1<<16 {
			hash.Write(w.Data)
			w.Data = w.Data[:0]
		}
	}
	if rows := problem.Of(p).Rows; len(rows) > 0 {
		w.Data = append(w.Data, 0, 0) // which no edge begins with
		codec.WriteRows(&w, rows)
	}
	hash.Write(w.Data)
	return [sha256.Size]byte(hash.Sum(nil))
}

// Encode returns the content of a checkpoint file.
func (s *Snapshot) Encode() []byte {
	w := &wire.Writer{Data: append([]byte(magic), 1)}
	w.Data = append(w.Data, s.Fingerprint[:]...)
	w.Bytes([]byte(s.Unit))
	w.Flag(s.Presolved)
	w.Bytes(s.Steps)

	w.Uint(uint64(s.Tree.Nodes))
	w.Count(len(s.Tree.Components))
	for _, c := range s.Tree.Components {
		w.Bits(c.Side)
		w.Float(c.Closed)
		w.Count(len(c.Open))
		for _, open := range c.Open {
			codec.WriteSubtree(w, open)
		}
	}

	w.Uint(uint64(s.History.Elapsed))
	w.Bits(s.History.Assignment)
	w.Count(len(s.History.Points))
	for _, p := range s.History.Points {
		w.Uint(uint64(p.Elapsed))
		w.Float(p.Value)
		w.Float(p.Bound)
		w.Uint(uint64(p.Nodes))
		w.Uint(uint64(p.Open))
	}

	w.Flag(s.Journal != nil)
	if s.Journal != nil {
		w.Bytes([]byte(s.Journal.Name))
		w.Uint(uint64(s.Journal.Mark.Size))
		w.Uint(uint64(s.Journal.Mark.Checksum))
	}
	if substituted := bytes.HasPrefix(s.Steps, []byte{substitution.Mark}); substituted || len(s.Tree.Contractions) > 0 || s.Wanted.Cuts > 0 {
		w.Data[len(magic)] = 2
		if substituted {
			w.Data[len(magic)] = 3
		}
		w.Count(len(s.Tree.Contractions))
		for _, c := range s.Tree.Contractions {
			w.Count(c.Component)
			w.Float(c.Bound)
			codec.WriteMerges(w, c.Merges)
			w.Bytes(c.Steps)
		}
		s.writeLists(w)
	}
	return w.Sealed()
}

var (
	errEmpty   = errors.New("the file is empty")
	errForeign = errors.New("it is not a maxcut checkpoint")
	errTorn    = errors.New("the file is truncated or damaged: its checksum does not match")
)

// Malformed is the error for a checkpoint that no search can have written.
func Malformed(cause error) error { return fmt.Errorf("the checkpoint is malformed: %w", cause) }

// Read looks at the first bytes before it reads more, as a wrong file may be huge.
func Read(file io.Reader) (*Snapshot, error) {
	const headBytes = len(magic) + 1
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(file, int64(headBytes))); err != nil {
		return nil, err
	}
	head := data.Bytes()
	switch known := min(len(head), len(magic)); {
	case len(head) == 0:
		return nil, errEmpty
	case string(head[:known]) != magic[:known]:
		return nil, errForeign
	case len(head) < headBytes:
		return nil, errTorn
	case head[known] > version:
		return nil, fmt.Errorf("it was written by a newer release: it has format version %d, and this one reads up to version %d",
			head[known], version)
	}
	if _, err := data.ReadFrom(file); err != nil {
		return nil, err
	}
	body, ok := wire.Unseal(data.Bytes())
	if !ok || len(body) < headBytes || body[headBytes-1] == 0 {
		return nil, errTorn
	}
	s, err := decode(wire.NewReader(body[headBytes:]), body[headBytes-1])
	if err != nil {
		return nil, Malformed(err)
	}
	return s, nil
}

// The least sizes of the items of a checkpoint's lists.
const (
	componentBytes = 10
	pointBytes     = 19
)

// decode reads what lies between the version and the checksum.
func decode(r *wire.Reader, version byte) (*Snapshot, error) {
	s := new(Snapshot)
	copy(s.Fingerprint[:], r.Raw(sha256.Size))
	s.Unit, s.Presolved, s.Steps = string(r.Bytes()), r.Flag(), r.Bytes()

	s.Tree.Nodes = r.Size()
	s.Tree.Components = make([]Component, r.Count(componentBytes))
	for i := range s.Tree.Components {
		c := &s.Tree.Components[i]
		c.Side, c.Closed, c.Open = r.Bits(), r.Float(), make([]node.Subtree, r.Count(codec.LeastSubtreeBytes))
		for k := range c.Open {
			c.Open[k] = codec.ReadSubtree(r)
		}
	}

	s.History.Elapsed, s.History.Assignment = time.Duration(r.Size()), r.Bits()
	s.History.Points = make([]Point, r.Count(pointBytes))
	for i := range s.History.Points {
		p := &s.History.Points[i]
		p.Elapsed, p.Value, p.Bound = time.Duration(r.Uint(uint64(s.History.Elapsed))), r.Float(), r.Float()
		p.Gap, p.Nodes, p.Open = model.RelativeGap(p.Value, p.Bound), r.Size(), r.Size()
	}

	if r.Flag() {
		s.Journal = &JournalState{string(r.Bytes()), certificate.Mark{Size: r.Size(), Checksum: uint32(r.Uint(math.MaxUint32))}}
	}
	if version >= 2 {
		for range r.Count(componentBytes) {
			s.Tree.Contractions = append(s.Tree.Contractions, Contraction{r.Index(), r.Float(), codec.ReadMerges(r), r.Bytes()})
		}
		s.readLists(r)
	}
	return s, r.End()
}

// Check refuses a state that no search of the component can have been in.
func (c Component) Check(of *model.Component) error {
	hasCut := len(c.Side) > 0 || len(of.Rows) == 0
	if hasCut && len(c.Side) != of.Order() {
		return errors.New("it has a cut of the wrong size")
	}
	if err := codec.CheckRemains(of, node.Subtree{Bound: of.TrivialBound()}, c.Open, c.Closed); err != nil {
		return err
	}
	if hasCut && (of.Weigh(c.Side) > c.Bound() || !of.Feasible(c.Side)) {
		return errors.New("it has a cut that weighs more than its bound or breaks a constraint")
	}
	return nil
}
