package check

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/wire"
)

var errBadPacking = errors.New("the packing of cycles is malformed")

// A packing has been laid on a node's graph. To violate an edge, by cutting a negative one or
// leaving a positive one uncut, costs |w|. Every cut violates an edge of each frustrated cycle.
type packing struct {
	g      *nodeGraph
	edgeAt map[uint64]int32 // by pair
	shift  uint
	total  int128   // Σλ, in units of 2^−shift
	loads  []int128 // likewise, of each edge
}

// An exit is an edge that a walk has left an index by.
type exit struct{ to, edge int32 }

// walker follows the cycles of a packing.
type walker struct {
	*packing
	multipliers, lengths, indices, moves wire.Reader

	exits  [][]exit
	listed int // exits
	clock  poll.Clock
}

// readPacking reads the rest of in, and checks that each cycle is closed and frustrated.
func readPacking(ctx context.Context, in *wire.Reader, g *nodeGraph) (*packing, error) {
	p := &packing{g: g, shift: uint(in.UpTo(evidence.MaxShift)), edgeAt: make(map[uint64]int32, len(g.edges)), loads: make([]int128, len(g.edges))}
	for i, e := range g.edges {
		p.edgeAt[pair(e.u, e.v)] = int32(i)
	}
	w := walker{packing: p, clock: poll.New(ctx), exits: make([][]exit, g.size)}
	streams := [...]*wire.Reader{&w.multipliers, &w.lengths, &w.indices, &w.moves}
	var sizes [len(streams)]int
	for i := range sizes {
		sizes[i] = in.Count(1)
	}
	for i, s := range streams {
		*s = *wire.NewReader(in.Raw(sizes[i]))
	}
	if in.End() != nil {
		return nil, errBadPacking
	}
	for cycle := 1; len(w.multipliers.Rest()) > 0; cycle++ {
		if err := w.walk(); err != nil {
			return nil, fmt.Errorf("cycle %d: %w", cycle, err)
		}
	}
	if w.lengths.End() != nil || w.indices.End() != nil || w.moves.End() != nil {
		return nil, errBadPacking
	}
	return p, nil
}

func (w *walker) walk() error {
	multiplier := widen(w.multipliers.Natural(math.MaxInt64))
	length, start := w.lengths.UpTo(len(w.moves.Rest())), int32(w.indices.UpTo(w.g.size-1))
	if w.multipliers.Err() != nil || w.lengths.Err() != nil || w.indices.Err() != nil {
		return errBadPacking
	}
	at, frustrated := start, false
	for range length {
		if w.clock.Ended(0) {
			return w.clock.Err()
		}
		a, err := w.step(at)
		if err != nil {
			return err
		}
		w.loads[a.edge] = w.loads[a.edge].add(multiplier)
		at, frustrated = a.to, frustrated != (w.g.edges[a.edge].doubled > 0)
	}
	switch {
	case at != start:
		return errors.New("it does not end where it starts")
	case !frustrated:
		return errors.New("it has an even number of positive edges, so it is not frustrated")
	}
	w.total = w.total.add(multiplier)
	return nil
}

func (w *walker) step(from int32) (exit, error) {
	if place := w.moves.UpTo(len(w.exits[from])); place > 0 {
		return w.exits[from][place-1], nil
	}
	to := int32(w.indices.UpTo(w.g.size - 1))
	edge, ok := w.edgeAt[pair(from, to)]
	w.listed++
	switch {
	case w.moves.Err() != nil || w.indices.Err() != nil:
		return exit{}, errBadPacking
	case !ok:
		return exit{}, fmt.Errorf("there is no edge between indices %d and %d", from, to)
	case w.listed > 2*len(w.g.edges):
		return exit{}, errBadPacking
	}
	w.exits[from] = append(w.exits[from], exit{to, edge})
	return exit{to, edge}, nil
}

// reducedCost returns |w| − load, in units of 2^−(shift+1).
func (p *packing) reducedCost(edge int32) int128 {
	return widen(magnitude(p.g.edges[edge].doubled)).shift(p.shift).sub(p.loads[edge].shift(1))
}

// bound returns what the packing proves of the cuts that cost penalty more than it counts on.
// The penalty has the units of a reduced cost, in which no sum here reaches 2^117.
func (p *packing) bound(penalty int128) int64 {
	doubled, cost := 2*p.g.base(), p.total.shift(1).add(penalty)
	for i, e := range p.g.edges {
		doubled += max(e.doubled, 0)
		if reduced := p.reducedCost(int32(i)); reduced.negative() {
			cost = cost.add(reduced)
		}
	}
	return floorShifted(widen(doubled).shift(p.shift).sub(cost).big(), p.shift+1)
}

func (c *leafChecker) packed(ctx context.Context, content []byte) (int64, error) {
	p, err := readPacking(ctx, wire.NewReader(content), &c.node)
	if err != nil {
		return 0, err
	}
	return p.bound(int128{}), nil
}
