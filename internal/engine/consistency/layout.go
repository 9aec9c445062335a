package consistency

import (
	"context"
	"math"
	"math/bits"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// fractionBits is how finely a unit of weight is divided, beside what the coefficients of rows call for.
const fractionBits = 10

// spareBits are left for messages, which can exceed the costs.
const spareBits = 4

// An arc is a table as one of its variables sees it.
type arc struct {
	other, width int32   // the other variable, and how many values it has
	mine, theirs int32   // where the messages to the two start
	twin, table  int32   // the arc of the other variable, and the table of both
	entries      []int64 // a row for each value of this variable
}

// An occurrence is the coefficient of a value in a row.
type occurrence struct {
	row         int32
	coefficient int64
}

// A layout is the costs of a component, indexed for the search.
type layout struct {
	*network.Costs
	network *network.Network
	plan    network.Plan
	header  []byte // of every proof

	arcs      []arc
	firstArc  []int32 // of each variable; those to earlier variables come first
	laterArc  []int32
	tableArc  []int32        // the arc of each table's X
	clausesOf [][]int32      // for each variable
	productOf [][]int32      // for each variable, the rows that have it in a product
	rowsOf    [][]occurrence // for each value, in order of the rows
	valueOf   []int32        // for each vertex, the value that sets its bit, or network.None
	volume    int64          // the work of a pass over everything
}

// newLayout fails with network.ErrPlan if the costs are too large, or with the error of ctx.
func newLayout(ctx context.Context, c *model.Component, penalties bool) (*layout, error) {
	n, recipe, err := c.Network(ctx, nil)
	if err != nil {
		return nil, err
	}
	l := &layout{network: n, plan: network.Plan{Shift: shiftFor(c, n), Conflicts: penalties || hasDenseConflicts(n), Splits: splitsFor(ctx, n), Penalties: penalties}}
	l.Costs, err = n.Costs(ctx, l.plan)
	if err != nil {
		return nil, err
	}
	var w wire.Writer
	recipe.Write(&w)
	l.plan.Write(&w)
	l.header = w.Data
	l.indexTables()
	l.indexRest(c.Order())
	return l, ctx.Err()
}

// shiftFor leaves room for the costs and for any cutoff. A multiplier is an integer, so rows with large coefficients want more bits.
func shiftFor(c *model.Component, n *network.Network) int {
	var coefficients uint64
	for _, row := range n.Rows {
		for _, t := range row.Terms {
			coefficients |= uint64(max(t.Coefficient, -t.Coefficient))
		}
	}
	room := math.Ilogb(network.MaxCost/(max(n.Mass(), -c.LeastBound(), c.TrivialBound())+1)) - spareBits
	return max(min(room, fractionBits+bits.Len64(coefficients>>1)), 0)
}

func (l *layout) variables() int32 { return int32(len(l.First) - 1) }

func (l *layout) indexTables() {
	n := l.variables()
	l.firstArc, l.laterArc = make([]int32, n+1), make([]int32, n)
	for _, t := range l.Tables {
		l.firstArc[t.X+1]++
		l.firstArc[t.Y+1]++
		l.laterArc[t.Y]++
	}
	nextEarlier, nextLater := make([]int32, n), make([]int32, n)
	for x := range n {
		l.firstArc[x+1] += l.firstArc[x]
		l.laterArc[x] += l.firstArc[x]
		nextEarlier[x], nextLater[x] = l.firstArc[x], l.laterArc[x]
	}
	l.arcs, l.tableArc = make([]arc, 2*len(l.Tables)), make([]int32, len(l.Tables))
	for k, t := range l.Tables {
		height, width := l.Size(t.X), l.Size(t.Y)
		transposed := make([]int64, len(t.Entries))
		for a := range height {
			for b := range width {
				transposed[b*height+a] = t.Entries[a*width+b]
			}
		}
		i, j := nextLater[t.X], nextEarlier[t.Y]
		nextLater[t.X]++
		nextEarlier[t.Y]++
		l.arcs[i] = arc{t.Y, width, t.Message, t.Message + height, j, int32(k), t.Entries}
		l.arcs[j] = arc{t.X, height, t.Message + height, t.Message, i, int32(k), transposed}
		l.tableArc[k] = i
		l.volume += int64(len(t.Entries))
	}
}

func (l *layout) indexRest(order int) {
	l.clausesOf, l.productOf = make([][]int32, l.variables()), make([][]int32, l.variables())
	for k, clause := range l.Clauses {
		for _, c := range clause.Conditions {
			x := l.Owner[c.Value]
			l.clausesOf[x] = append(l.clausesOf[x], int32(k))
		}
	}
	l.rowsOf = make([][]occurrence, len(l.Owner))
	for r, row := range l.Sums {
		for _, e := range row.Entries {
			l.rowsOf[e.Value] = append(l.rowsOf[e.Value], occurrence{int32(r), e.Coefficient})
		}
		for _, t := range row.Terms {
			for _, literal := range t.Literals {
				if rows := l.productOf[literal.Variable]; len(rows) == 0 || rows[len(rows)-1] != int32(r) {
					l.productOf[literal.Variable] = append(rows, int32(r))
				}
			}
		}
		l.volume += int64(len(row.Entries) + len(row.Terms))
	}
	l.valueOf = make([]int32, order)
	for v := range l.valueOf {
		l.valueOf[v] = network.None
	}
	for a := range l.Owner {
		if v := l.vertexOf(int32(a)); v != network.None {
			l.valueOf[v] = int32(a)
		}
		l.volume += int64(1 + len(l.Conflicts[a]))
	}
	l.volume += int64(len(l.Clauses))
}

func (l *layout) vertexOf(value int32) int32 {
	x := l.Owner[value]
	return l.network.Vertices[x][value-l.First[x]]
}

func (l *layout) arcsOf(x int32) []arc      { return l.arcs[l.firstArc[x]:l.firstArc[x+1]] }
func (l *layout) earlierArcs(x int32) []arc { return l.arcs[l.firstArc[x]:l.laterArc[x]] }
func (l *layout) laterArcs(x int32) []arc   { return l.arcs[l.laterArc[x]:l.firstArc[x+1]] }
