package check

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// A restatement is a component as costs. Its leaves share it, as they start with the same header.
type restatement struct {
	*network.Costs
	network   *network.Network
	shift     int
	component int
	header    []byte
	lines     []line // of all tables, by message
}

// A line is a row or a column of a table.
type line struct {
	table, value int32
}

// restate reads the header of a searched leaf, and returns the moves that follow.
func (c *leafChecker) restate(ctx context.Context, content []byte) ([]byte, error) {
	if r := c.restated; r != nil && r.component == c.leaf.number && bytes.HasPrefix(content, r.header) {
		return content[len(r.header):], nil
	}
	in := wire.NewReader(content)
	recipe, plan := network.ReadRecipe(in), network.ReadPlan(in)
	if in.Err() != nil {
		return nil, fmt.Errorf("its header is malformed: %w", in.Err())
	}
	if plan.Penalties && len(c.rows) > 0 {
		return nil, network.ErrPlan
	}
	signs := make([]int8, c.leaf.vertices)
	signs[len(signs)-1] = 1
	n, err := network.Build(ctx, c.graph.networkEdges, c.rows, signs, recipe)
	if err != nil {
		return nil, err
	}
	r := &restatement{network: n, shift: plan.Shift, component: c.leaf.number, header: slices.Clone(content[:len(content)-len(in.Rest())])}
	r.Costs, err = n.Costs(ctx, plan)
	if err != nil {
		return nil, err
	}
	for k, t := range r.Tables {
		for _, x := range [2]int32{t.X, t.Y} {
			for value := r.First[x]; value < r.First[x+1]; value++ {
				r.lines = append(r.lines, line{int32(k), value})
			}
		}
	}
	c.restated = r
	return in.Rest(), nil
}

// searched follows the moves of a leaf, and returns the greatest weight that any of them sets aside.
func (c *leafChecker) searched(ctx context.Context, content []byte) (int64, error) {
	moves, err := c.restate(ctx, content)
	if err != nil {
		return 0, err
	}
	s := newSearch(c.restated, wire.NewReader(moves), poll.New(ctx))
	s.signs = make([]int8, c.leaf.vertices)
	for _, f := range c.leaf.path {
		s.signs[f.Vertex] = f.Sign
	}
	for number := 1; !s.ended; number++ {
		s.move()
		if s.clock.Ended(0) {
			return 0, s.clock.Err()
		}
		if len(s.trail) > maxTrail {
			s.in.Fail(errors.New("it has too much to undo"))
		}
		if s.in.Err() != nil {
			return 0, fmt.Errorf("move %d: %w", number, s.in.Err())
		}
	}
	return -s.cheapest >> s.shift, s.in.End()
}

const (
	// maxAmount limits every cost, message and amount, so that a few of them add up within an int64.
	maxAmount = 1 << 60
	// maxTrail limits the changes that wait to be undone.
	maxTrail = maxEntries / 2
)

// A search is the state that the moves of a leaf act on. Each solution that no move has set aside has only values
// that are left. It costs at least the constant and its unary costs, as what it pays in tables and clauses is not negative.
type search struct {
	*restatement
	in    *wire.Reader
	clock poll.Clock
	signs []int8 // of the leaf's path

	constant                     int64
	unary, messages, multipliers []int64
	entries                      [][]int64 // of each table
	gone, absorbed               []int64   // 1 for a value, and for a clause
	sizes                        []int64
	emptied                      int64 // 1 if no solution is left

	// The least unary cost of each variable, and their sum, are out of date for those that are stale.
	least   []int64
	sum     int128
	stale   []int32
	isStale []bool

	trail       []change
	branches    []branching
	lastMessage int64
	cheapest    int64 // of all that is set aside
	ended       bool
}

type change struct {
	at  *int64
	old int64
}

type branching struct {
	value int32
	trail int
	sum   int128
}

func newSearch(r *restatement, in *wire.Reader, clock poll.Clock) *search {
	n := len(r.First) - 1
	s := &search{
		restatement: r, in: in, clock: clock, constant: r.Constant, cheapest: beyond,
		unary: slices.Clone(r.Unary), messages: make([]int64, r.Messages), multipliers: make([]int64, len(r.Sums)),
		gone: make([]int64, len(r.Owner)), absorbed: make([]int64, len(r.Clauses)),
		sizes: make([]int64, n), least: make([]int64, n), isStale: make([]bool, n),
	}
	for x := range int32(n) {
		s.sizes[x] = int64(r.Size(x))
		s.touch(x)
	}
	for _, t := range r.Tables {
		if len(r.Clauses) > 0 {
			t.Entries = slices.Clone(t.Entries)
		}
		s.entries = append(s.entries, t.Entries)
	}
	return s
}

func (s *search) move() {
	code := s.in.Natural(math.MaxInt64)
	operand := code >> evidence.MoveBits
	within := func(i int64, count int) bool {
		if i < 0 || i >= int64(count) {
			s.in.Fail(errors.New("its operand is out of range"))
		}
		return s.in.Err() == nil
	}
	switch move := evidence.Move(code & (1<<evidence.MoveBits - 1)); {
	case move == evidence.Shift && within(s.lastMessage+(operand>>1^-(operand&1)), s.Messages):
		s.lastMessage += operand>>1 ^ -(operand & 1)
		s.shiftCost(s.lastMessage, s.in.Signed(maxAmount))
	case move == evidence.Remove && within(operand, len(s.Owner)):
		s.setAside(int32(operand))
		s.remove(int32(operand))
	case move == evidence.Branch && within(operand, len(s.Owner)):
		s.refresh()
		s.branches = append(s.branches, branching{int32(operand), len(s.trail), s.sum})
		s.decide(int32(operand), true)
	case move == evidence.Close && within(operand, 1):
		s.close()
	case move == evidence.Assume && within(operand/2, len(s.Owner)):
		s.assume(int32(operand/2), operand%2 == 0)
	case move == evidence.Absorb && within(operand, len(s.Clauses)):
		s.absorb(operand)
	case move == evidence.Filter && within(operand, len(s.Sums)):
		s.filter(s.Sums[operand])
	case move == evidence.Multiply && within(operand, len(s.Sums)):
		s.multiply(operand, s.in.Signed(maxAmount))
	case move == evidence.Exclude && within(operand, len(s.Owner)):
		s.exclude(int32(operand))
	case move == evidence.Clique && within(operand-1, len(s.Owner)):
		s.clique(operand, s.in.Natural(maxAmount))
	default:
		s.in.Fail(errors.New("there is no such move"))
	}
}

func (s *search) set(at *int64, to int64) {
	if len(s.branches) > 0 {
		s.trail = append(s.trail, change{at, *at})
	}
	*at = to
}

func (s *search) add(at *int64, amount int64) {
	s.set(at, *at+amount)
	if *at > maxAmount || *at < -maxAmount {
		s.in.Fail(errors.New("a cost is out of range"))
	}
}

func (s *search) touch(x int32) {
	if !s.isStale[x] {
		s.isStale[x], s.stale = true, append(s.stale, x)
	}
}

func (s *search) charge(value int32, amount int64) {
	s.add(&s.unary[value], amount)
	s.touch(s.Owner[value])
}

func (s *search) remove(value int32) {
	if x := s.Owner[value]; s.gone[value] == 0 {
		s.set(&s.gone[value], 1)
		s.set(&s.sizes[x], s.sizes[x]-1)
		s.touch(x)
		if s.sizes[x] == 0 {
			s.set(&s.emptied, 1)
		}
	}
}

func (s *search) refresh() {
	for _, x := range s.stale {
		least := int64(maxAmount)
		for value := s.First[x]; value < s.First[x+1]; value++ {
			if s.gone[value] == 0 {
				least = min(least, s.unary[value])
			}
		}
		s.sum = s.sum.add(widen(least - s.least[x]))
		s.set(&s.least[x], least)
		s.isStale[x] = false
		s.clock.Ended(int(s.Size(x)))
	}
	s.stale = s.stale[:0]
}

// setAside accounts for the solutions that have a value, or for all that are left if it is −1.
func (s *search) setAside(value int32) {
	s.refresh()
	if s.emptied == 1 || value >= 0 && s.gone[value] == 1 {
		return
	}
	cost := s.constant
	if value >= 0 {
		cost += s.unary[value] - s.least[s.Owner[value]]
	}
	if total := s.sum.add(widen(cost)); total.abs().bitLen() < 63 {
		s.cheapest = min(s.cheapest, int64(total.lo))
	} else if total.negative() {
		s.cheapest = -beyond // which is less than any solution costs
	}
}

// decide leaves a variable only a value, or only the others.
func (s *search) decide(value int32, taken bool) {
	s.lastMessage = 0
	x := s.Owner[value]
	for other := s.First[x]; other < s.First[x+1]; other++ {
		if (other == value) != taken {
			s.remove(other)
		}
	}
	s.clock.Ended(int(s.Size(x)))
}

// close sets the present node aside, and goes on with the other side of the last branching that has one left.
func (s *search) close() {
	s.setAside(-1)
	if len(s.branches) == 0 {
		s.ended = true
		return
	}
	last := s.branches[len(s.branches)-1]
	for _, c := range slices.Backward(s.trail[last.trail:]) {
		*c.at = c.old
	}
	s.trail, s.sum, s.branches = s.trail[:last.trail], last.sum, s.branches[:len(s.branches)-1]
	s.decide(last.value, false)
}

func (s *search) assume(value int32, taken bool) {
	vertex, one := s.network.Bit(s.Literal(value))
	product := s.signs[vertex] * s.signs[len(s.signs)-1]
	if product == 0 || product < 0 != (one == taken) {
		s.in.Fail(errors.New("it assumes what the path does not say"))
	}
	s.decide(value, taken)
}
