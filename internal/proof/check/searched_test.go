package check

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// searchable is a component of 9 bits: a group of three, the gate x₇ = x₃x₄, three conflicts and two longer rows.
func searchable(rng *rand.Rand) (c component, recipe network.Recipe) {
	bit := func(v int32, a int64) problem.RowTerm { return problem.RowTerm{U: v, V: v, Coefficient: a} }
	of := func(low, high int64, terms ...problem.RowTerm) row { return row{Terms: terms, Low: low, High: high} }
	c.vertices = 10
	c.rows = []row{
		of(1, 1, bit(0, 1), bit(1, 1), bit(2, 1)),
		of(0, 0, problem.RowTerm{U: 3, V: 4, Coefficient: 1}, bit(7, -1)),
		of(0, 1, bit(5, 1), bit(6, 1)), of(0, 1, bit(5, 1), bit(8, 1)), of(0, 1, bit(6, 1), bit(8, 1)),
		of(-1, 2+rng.Int64N(2), bit(1, 2), bit(2, -2), bit(3, 1), bit(5, 2)),
		of(0, 2, bit(0, 1), bit(6, 1), bit(7, 1)),
	}
	for v := range int32(c.vertices) {
		for u := range v {
			c.edges = append(c.edges, edge{u, v, 2 * (1 + rng.Int64N(4)) * (1 - 2*rng.Int64N(2))})
		}
	}
	return c, network.Recipe{Groups: []int32{0}, Gates: []network.Gate{{Output: 7, Rows: []int32{1}}}}
}

// weights has the weight of each solution of such a component that obeys a path, by its bits.
func weights(c component, path []evidence.Fix) map[int64]int64 {
	all := map[int64]int64{}
	for bits := range int64(1) << (c.vertices - 1) {
		obeys := !slices.ContainsFunc(path, func(f evidence.Fix) bool { return f.Sign != int8(1-2*(bits>>f.Vertex&1)) })
		for _, r := range c.rows {
			sum := int64(0)
			for _, t := range r.Terms {
				sum += t.Coefficient * (bits >> t.U & (bits >> t.V) & 1)
			}
			obeys = obeys && r.Low <= sum && sum <= r.High
		}
		weight := int64(0)
		for _, e := range c.edges {
			weight += e.doubled / 2 * ((bits>>e.u ^ bits>>e.v) & 1)
		}
		if obeys {
			all[bits] = weight
		}
	}
	return all
}

func move(m evidence.Move, operand int, rest ...byte) []byte {
	return append(binary.AppendUvarint(nil, uint64(operand)<<evidence.MoveBits|uint64(m)), rest...)
}

func checkerFor(rng *rand.Rand, c component, recipe network.Recipe, path []evidence.Fix) (checker *leafChecker, header []byte) {
	var w wire.Writer
	recipe.Write(&w)
	network.Plan{Shift: 2, Conflicts: true, Splits: []byte{byte(rng.Int()), byte(rng.Int()), byte(rng.Int())}}.Write(&w)
	return &leafChecker{graph: c.graph, rows: c.rows, leaf: leaf{component: c, path: path}}, w.Data
}

func randomMove(rng *rand.Rand, kind evidence.Move) []byte {
	switch amount := byte(rng.IntN(48)); kind {
	case evidence.Shift, evidence.Multiply:
		return move(kind, rng.IntN([]int{3, 60}[rng.IntN(2)]), amount)
	case evidence.Assume:
		return move(kind, rng.IntN(26))
	case evidence.Clique:
		return move(kind, 2, amount, byte(8+2*rng.IntN(3)), byte(7+rng.IntN(6)))
	case evidence.Close:
		return move(kind, 0)
	}
	return move(kind, rng.IntN(13))
}

// accountsFor reports whether a solution is set aside at no more than its cost, waits on the other side
// of a branching, or is left and costs at least its parts, of which no table's is negative.
func accountsFor(s *search, bits, cost int64) bool {
	side := make([]bool, len(s.signs))
	for v := range side {
		side[v] = bits>>v&1 == 1
	}
	values := s.network.Values(side)
	left, bound := s.emptied == 0 && !s.ended, s.constant
	for x, a := range values {
		left, bound = left && s.gone[s.First[x]+a] == 0, bound+s.unary[s.First[x]+a]
	}
	waits := slices.ContainsFunc(s.branches, func(b branching) bool { return s.First[s.Owner[b.value]]+values[s.Owner[b.value]] != b.value })
	if !left {
		return s.cheapest <= cost || waits
	}
	for k, t := range s.Tables {
		a, b := values[t.X], values[t.Y]
		entry := s.entries[k][a*s.Size(t.Y)+b] - s.messages[t.Message+a] - s.messages[t.Message+s.Size(t.X)+b]
		if entry < 0 {
			return false
		}
		bound += entry
	}
	for k, clause := range s.Clauses {
		fails := func(c network.Condition) bool {
			return (s.Literal(c.Value).Value == values[s.Owner[c.Value]]) == c.Negated
		}
		if s.absorbed[k] == 0 && !slices.ContainsFunc(clause.Conditions, fails) {
			bound += clause.Cost
		}
	}
	return bound <= cost
}

// A forger tries random moves, and keeps those that the checker takes.
func TestNoMovesLoseASolution(t *testing.T) {
	var taken [evidence.Clique + 1]int
	for seed := range 150 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		c, recipe := searchable(rng)
		path := []evidence.Fix{{Vertex: 9, Sign: 1}}
		for _, v := range rng.Perm(9)[:seed%4] {
			path = append(path, evidence.Fix{Vertex: int32(v), Sign: []int8{1, 1, -1}[rng.IntN(3)]})
		}
		checker, header := checkerFor(rng, c, recipe, path)
		_, err := checker.restate(t.Context(), header)
		must(t, err)
		solutions, moves := weights(c, path), []byte(nil)
		for range 200 {
			kind := evidence.Move(rng.IntN(len(taken)))
			if kind == evidence.Remove && rng.IntN(8) > 0 { // which would soon excuse every solution
				continue
			}
			longer := slices.Concat(moves, randomMove(rng, kind))
			s := newSearch(checker.restated, wire.NewReader(longer), poll.New(t.Context()))
			for s.signs = model.Signs(c.vertices, path); len(s.in.Rest()) > 0 && !s.ended; {
				s.move()
			}
			if s.in.Err() != nil {
				continue
			}
			for bits, weight := range solutions {
				if !accountsFor(s, bits, -weight<<s.shift) {
					t.Fatalf("seed %d: the moves %v lose the solution %b", seed, longer, bits)
				}
			}
			if kind != evidence.Close || seed%4 == 0 && !s.ended {
				moves = longer
			}
			taken[kind]++
		}
	}
	if slices.Contains(taken[:], 0) {
		t.Errorf("the forger made only the moves %v", taken)
	}
}

func TestFalseMovesAreRefused(t *testing.T) {
	rng := seeded(1)
	c, recipe := searchable(rng)
	// Values 0 to 2 are the group's. Bits 3, 4, 5, 6 and 8 have the pairs that follow.
	checker, header := checkerFor(rng, c, recipe, []evidence.Fix{{Vertex: 9, Sign: 1}, {Vertex: 3, Sign: -1}, {Vertex: 4, Sign: 1}})
	huge := binary.AppendVarint(nil, maxAmount)
	for cause, moves := range map[string][]byte{
		"more from a table":       move(evidence.Shift, 0, 2*60),
		"the path does not say":   move(evidence.Assume, 2*3),
		"what the path does not":  move(evidence.Assume, 2*8),
		"do not conflict":         move(evidence.Clique, 2, 1, 4, 8),
		"clique do not":           move(evidence.Clique, 2, 1, 8, 8),
		"is not taken":            move(evidence.Exclude, 8),
		"has no table":            move(evidence.Absorb, 0),
		"has products":            move(evidence.Multiply, 1, 2),
		"by too much":             move(evidence.Multiply, 0, huge...),
		"a cost is out of range":  slices.Repeat(move(evidence.Shift, 0, binary.AppendVarint(nil, -maxAmount)...), 2),
		"operand is out of range": move(evidence.Remove, 13),
		"no such move":            move(15, 0),
		"ends too soon":           move(evidence.Branch, 0),
		"data after its end":      move(evidence.Close, 0),
	} {
		_, err := checker.searched(t.Context(), slices.Concat(header, moves, move(evidence.Close, 0)))
		wantError(t, err, cause)
	}
}
