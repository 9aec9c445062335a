package network

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// These numbers are part of the format of certificates.
const (
	// MaxCost bounds the [Network.Mass] of scaled costs, and Forbidden is far above it.
	MaxCost, Forbidden = 1 << 56, 1 << 60
	// EntriesPerTerm is what a term pays towards the table of its variables. A table must be paid in full, which keeps memory linear.
	EntriesPerTerm, entriesPerRow = 64, 8
	// A term pays for the pairs in it up to this order, and rows go into tables up to this size.
	maxPayingOrder, maxRowTable = 4, 4096
)

// ErrPlan says that a plan does not suit its network.
var ErrPlan = errors.New("its costs are too large for their scale, or its plan does not match its terms")

// A Plan has the choices that [Network.Costs] leaves open. All but the last keep the restatement exact.
type Plan struct {
	// Shift makes a unit of weight 2^Shift units of cost.
	Shift int
	// Conflicts keeps the rows that forbid one pair of values of two binary variables out of the tables.
	Conflicts bool
	// Splits has a byte for each term that [Network.IsCubic], in order. Two bits for each quarter of the term
	// say which of its first two literals are negated in the clause that the quarter becomes.
	Splits []byte
	// Penalties takes each product for a conflict. It needs a component without rows in which [Network.ArePenalties],
	// and is the one choice that loses assignments, though never all the heaviest.
	Penalties bool
}

// Write encodes the plan.
func (p Plan) Write(w *wire.Writer) {
	w.Count(p.Shift)
	w.Flag(p.Conflicts)
	w.Bytes(p.Splits)
	w.Flag(p.Penalties)
}

// ReadPlan decodes a plan.
func ReadPlan(r *wire.Reader) Plan { return Plan{r.Index(), r.Flag(), r.Bytes(), r.Flag()} }

// Costs restate a network for minimisation. An assignment that obeys its rows costs −2^Shift times its weight,
// which is the sum of Constant, Unary, Tables and Clauses. Any other meets a Forbidden entry, has a conflict,
// or breaks one of Sums. Values are numbered through all variables.
type Costs struct {
	First     []int32 // the first value of each variable, and then the number of values
	Owner     []int32 // the variable of each value
	Constant  int64
	Unary     []int64
	Tables    []Table
	Clauses   []Clause
	Conflicts [][]int32 // for each value, those that it excludes, in order
	Sums      []LinearRow
	Messages  int // the number of rows and columns in all tables

	pairs map[[2]int32]int32
}

// A Table has a cost, never negative, for each value of X and then of Y, where X < Y.
type Table struct {
	X, Y    int32
	Entries []int64
	Message int32 // the number of rows and columns in the tables before it
}

// A Clause has a positive cost, which is due where all its conditions hold. They are in order of their variables.
type Clause struct {
	Cost       int64
	Conditions []Condition
}

// A Condition says that a value is taken, or that it is not.
type Condition struct {
	Value   int32
	Negated bool
}

// A LinearRow is a Row whose Terms are only its products. Its other terms are Entries, in order.
type LinearRow struct {
	Row
	Entries []Entry
}

// An Entry is the coefficient of a value.
type Entry struct {
	Value       int32
	Coefficient int64
}

// Size is the number of values of a variable.
func (c *Costs) Size(x int32) int32 { return c.First[x+1] - c.First[x] }

// Value is the number of the value in a literal.
func (c *Costs) Value(l Literal) int32 { return c.First[l.Variable] + l.Value }

// Literal is the inverse of [Costs.Value].
func (c *Costs) Literal(value int32) Literal {
	return Literal{c.Owner[value], value - c.First[c.Owner[value]]}
}

// TableOf returns the index of the table of two variables x < y.
func (c *Costs) TableOf(x, y int32) (index int32, found bool) {
	index, found = c.pairs[[2]int32{x, y}]
	return index, found
}

// Mass is at least the sum of the magnitudes of all costs, before they are scaled.
func (n *Network) Mass() float64 {
	total := math.Abs(float64(n.Constant))
	for _, t := range n.Terms {
		total += math.Abs(float64(t.Coefficient)) * float64(len(t.Literals)*len(t.Literals))
	}
	return total
}

// IsCubic reports whether a term is on three variables of two values each.
func (n *Network) IsCubic(t Term) bool {
	return len(t.Literals) == 3 && !slices.ContainsFunc(t.Literals, func(l Literal) bool { return len(n.Vertices[l.Variable]) != 2 })
}

// Conflict returns the pair of values that a row forbids, if it is on two binary variables and forbids just one.
func (n *Network) Conflict(row Row) (a, b Literal, found bool) {
	x, y, paired := pairOf(row)
	if !paired || len(n.Vertices[x]) != 2 || len(n.Vertices[y]) != 2 {
		return a, b, false
	}
	count := 0
	n.breaches(row, x, y, func(s, t Literal) { a, b, count = s, t, count+1 })
	return a, b, count == 1
}

// ArePenalties reports whether the network has only bits and no rows, and each product is of two bits and loses at
// least what one of them gains by itself. That one can then be set to 0 at no loss, until no product is left.
func (n *Network) ArePenalties() bool {
	gains := make([]int64, len(n.Vertices))
	for _, t := range n.Terms {
		if len(t.Literals) == 1 {
			gains[t.Literals[0].Variable] = t.Coefficient
		}
	}
	other := func(t Term) bool {
		l := t.Literals
		return len(l) > 2 || len(l) == 2 && -t.Coefficient < max(min(gains[l[0].Variable], gains[l[1].Variable]), 0)
	}
	isGroup := func(vertices []int32) bool { return vertices[0] != None }
	return len(n.Rows)+len(n.gates) == 0 && !slices.ContainsFunc(n.Vertices, isGroup) && !slices.ContainsFunc(n.Terms, other)
}

// pairOf returns the variables x < y of a row that has just two.
func pairOf(row Row) (x, y int32, paired bool) {
	x, y = -1, -1
	for _, t := range row.Terms {
		for _, l := range t.Literals {
			switch v := l.Variable; {
			case v == x || v == y:
			case x >= 0:
				return 0, 0, false
			default:
				x, y = min(y, v), max(y, v)
			}
		}
	}
	return x, y, x >= 0
}

// breaches visits the pairs of values that break a row on two variables.
func (n *Network) breaches(row Row, x, y int32, visit func(a, b Literal)) {
	for i := range n.Vertices[x] {
		for j := range n.Vertices[y] {
			a, b, sum := Literal{x, int32(i)}, Literal{y, int32(j)}, int64(0)
			for _, t := range row.Terms {
				if !slices.ContainsFunc(t.Literals, func(l Literal) bool { return l != a && l != b }) {
					sum += t.Coefficient
				}
			}
			if sum < row.Low || sum > row.High {
				visit(a, b)
			}
		}
	}
}

// Costs restates the network by a plan. The error is [ErrPlan] or that of ctx.
func (n *Network) Costs(ctx context.Context, plan Plan) (*Costs, error) {
	if math.Ldexp(max(n.Mass(), 1), plan.Shift) > MaxCost || plan.Penalties && !n.ArePenalties() {
		return nil, ErrPlan
	}
	c := &Costs{First: []int32{0}, Constant: -n.Constant << plan.Shift, pairs: map[[2]int32]int32{}}
	for x, vertices := range n.Vertices {
		c.Owner = append(c.Owner, slices.Repeat([]int32{int32(x)}, len(vertices))...)
		c.First = append(c.First, int32(len(c.Owner)))
	}
	c.Unary, c.Conflicts = make([]int64, len(c.Owner)), make([][]int32, len(c.Owner))
	clock := poll.New(ctx)
	rows := n.Rows
	if plan.Penalties {
		for _, t := range n.Terms {
			if len(t.Literals) == 2 {
				rows = append(rows, Row{Terms: []Term{{1, t.Literals}}})
			}
		}
	}
	if plan.Conflicts || plan.Penalties {
		rows = c.takeConflicts(&clock, n, rows)
	}
	terms := slices.DeleteFunc(slices.Clone(n.Terms), func(t Term) bool {
		return len(t.Literals) == 2 && c.Excludes(c.Value(t.Literals[0]), c.Value(t.Literals[1]))
	})
	terms = collect(terms) // for their order, which must not depend on that of the edges
	c.layTables(&clock, terms, rows)
	splits := plan.Splits
	for _, t := range terms {
		switch cost := -t.Coefficient << plan.Shift; {
		case clock.Ended(lookupSteps * len(t.Literals)):
			return nil, clock.Err()
		case !n.IsCubic(t):
			c.add(cost, t.Literals)
		case len(splits) == 0:
			return nil, ErrPlan
		default:
			c.split(cost, t.Literals, splits[0])
			splits = splits[1:]
		}
	}
	for _, t := range c.Tables {
		least := slices.Min(t.Entries)
		c.Constant += least
		for k := range t.Entries {
			t.Entries[k] -= least
		}
	}
	c.addRows(&clock, n, rows)
	return c, clock.Err()
}

// lookupSteps is what a visit to a map counts for on the clock.
const lookupSteps = 16

// Excludes reports whether two values are a conflict.
func (c *Costs) Excludes(a, b int32) bool {
	_, found := slices.BinarySearch(c.Conflicts[a], b)
	return found
}

// takeConflicts returns the other rows.
func (c *Costs) takeConflicts(clock *poll.Clock, n *Network, rows []Row) (rest []Row) {
	for _, row := range rows {
		if clock.Ended(lookupSteps) {
			return nil
		}
		if s, t, found := n.Conflict(row); found {
			a, b := c.Value(s), c.Value(t)
			c.Conflicts[a], c.Conflicts[b] = append(c.Conflicts[a], b), append(c.Conflicts[b], a)
		} else {
			rest = append(rest, row)
		}
	}
	for _, others := range c.Conflicts {
		slices.Sort(others)
	}
	return rest
}

// layTables makes the tables, in the order in which their pairs come to pay for them.
func (c *Costs) layTables(clock *poll.Clock, terms []Term, rows []Row) {
	paid := map[[2]int32]int{}
	pay := func(x, y int32, entries int) {
		pair, size := [2]int32{x, y}, int(c.Size(x))*int(c.Size(y))
		if _, laid := c.pairs[pair]; laid || clock.Ended(lookupSteps) {
			return
		}
		if paid[pair]+entries < size {
			paid[pair] += entries
			return
		}
		c.pairs[pair] = int32(len(c.Tables))
		c.Tables = append(c.Tables, Table{x, y, make([]int64, size), int32(c.Messages)})
		c.Messages += int(c.Size(x) + c.Size(y))
	}
	for _, t := range terms {
		for k := 1; k < len(t.Literals) && len(t.Literals) <= maxPayingOrder; k++ {
			for _, l := range t.Literals[:k] {
				pay(l.Variable, t.Literals[k].Variable, EntriesPerTerm)
			}
		}
	}
	for _, row := range rows {
		if x, y, paired := pairOf(row); paired {
			pay(x, y, entriesPerRow)
		}
	}
}

// entry returns the place of two literals in their table, or nil.
func (c *Costs) entry(a, b Literal) *int64 {
	t, found := c.TableOf(a.Variable, b.Variable)
	if !found {
		return nil
	}
	return &c.Tables[t].Entries[int(a.Value)*int(c.Size(b.Variable))+int(b.Value)]
}

// add adds a cost that is due where all literals hold. A negative one on p·l is as much on p, less as much on p·¬l.
func (c *Costs) add(cost int64, literals []Literal) {
	for ; len(literals) > 1; literals = literals[:len(literals)-1] {
		if len(literals) == 2 {
			if entry := c.entry(literals[0], literals[1]); entry != nil {
				*entry += cost
				return
			}
		}
		conditions := c.addClause(max(cost, -cost), literals)
		if cost > 0 {
			return
		}
		conditions[len(literals)-1].Negated = true
	}
	if len(literals) == 0 {
		c.Constant += cost
	} else {
		c.Unary[c.Value(literals[0])] += cost
	}
}

func (c *Costs) addClause(cost int64, literals []Literal) []Condition {
	conditions := make([]Condition, len(literals))
	for k, l := range literals {
		conditions[k].Value = c.Value(l)
	}
	c.Clauses = append(c.Clauses, Clause{cost, conditions})
	return conditions
}

// split turns a cubic term into clauses, and takes back the lower terms that these bring with them.
func (c *Costs) split(cost int64, literals []Literal, quarters byte) {
	var shares [4]int64
	size := max(cost, -cost)
	shares[quarters&3] = size % 4
	for k := range 4 {
		shares[quarters>>(2*k)&3] += size / 4
	}
	for negated, share := range shares {
		if share == 0 {
			continue
		}
		if (bits.OnesCount(uint(negated)) == 1) != (cost < 0) {
			negated |= 4 // the third literal gives the product its sign
		}
		conditions := c.addClause(share, literals)
		for k := range conditions {
			conditions[k].Negated = negated>>k&1 == 1
		}
		for absent := negated; absent > 0; absent = (absent - 1) & negated {
			var lower []Literal
			for k, l := range literals {
				if absent>>k&1 == 0 {
					lower = append(lower, l)
				}
			}
			c.add(share*int64(bits.OnesCount(uint(negated&^absent))%2*2-1), lower)
		}
	}
}

func (c *Costs) addRows(clock *poll.Clock, n *Network, rows []Row) {
	for _, row := range rows {
		if clock.Ended(lookupSteps + len(row.Terms)) {
			return
		}
		x, y, paired := pairOf(row)
		if t, found := c.TableOf(x, y); paired && found && len(c.Tables[t].Entries) <= maxRowTable {
			n.breaches(row, x, y, func(a, b Literal) { *c.entry(a, b) = Forbidden })
			clock.Ended(len(c.Tables[t].Entries) * len(row.Terms))
			continue
		}
		sum := LinearRow{Row: Row{Low: row.Low, High: row.High}}
		for _, t := range row.Terms {
			if len(t.Literals) == 1 {
				sum.Entries = append(sum.Entries, Entry{c.Value(t.Literals[0]), t.Coefficient})
			} else {
				sum.Terms = append(sum.Terms, t)
			}
		}
		slices.SortFunc(sum.Entries, func(a, b Entry) int { return cmp.Compare(a.Value, b.Value) })
		c.Sums = append(c.Sums, sum)
	}
}
