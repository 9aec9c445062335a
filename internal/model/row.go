package model

import (
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
)

// A Row is a constraint on the cuts of a component:
//
//	Low ≤ Σ Coefficient·x_U·x_V ≤ High,
//
// where x_v is 1 if vertex v lies opposite the component's reference vertex and
// 0 if beside it. Σ|Coefficient|, |Low| and |High| are at most MaxActivity. A side that
// the user left open stands at the least or the greatest that the sum could be.
type Row = problem.Row

// MaxActivity keeps the sums over a row, and their differences, within an int64.
const MaxActivity = 1 << 61

// A Term has U ≤ V, and is linear if they are equal. Neither is the reference vertex.
type Term = problem.RowTerm

// A Penalty is a row that was found squared among a component's weights. It
// constrains nothing, and only steers the engines and the heuristics.
type Penalty struct {
	// Row is a linear equality, with any slack bits among its terms.
	Row
	// Weight·(Σ − Low)² is about what a cut loses by missing the row.
	Weight float64
	// Slack lists the vertices that seem to serve only as slack bits of this row.
	Slack []int32
}

// Reference is the vertex that the variables of rows are read against: the last.
func (c *Component) Reference() int { return c.Order() - 1 }

// Feasible reports whether a cut obeys all rows, exactly.
func (c *Component) Feasible(side []bool) bool {
	for _, row := range c.Rows {
		var sum int64
		for _, t := range row.Terms {
			if zero := side[c.Reference()]; side[t.U] != zero && side[t.V] != zero {
				sum += t.Coefficient
			}
		}
		if sum < row.Low || sum > row.High {
			return false
		}
	}
	return c.admits(func(v int32) int8 {
		if side[v] == side[c.Reference()] {
			return 1
		}
		return -1
	})
}

// Admits reports whether the sums of the exact rows behind the rounded ones can still meet their
// ranges. In signs a free variable is 0, and the reference vertex is +1.
func (c *Component) Admits(signs []int8) bool {
	return c.admits(func(v int32) int8 { return signs[v] })
}

func (c *Component) admits(sign func(v int32) int8) bool {
	broken := func(w problem.WideRow) bool {
		var least, most big.Int
		for _, t := range w.Terms {
			u, v := sign(t.U), sign(t.V)
			if u > 0 || v > 0 {
				continue
			}
			counts := u < 0 && v < 0
			if counts || t.Coefficient.Sign() < 0 {
				least.Add(&least, t.Coefficient)
			}
			if counts || t.Coefficient.Sign() > 0 {
				most.Add(&most, t.Coefficient)
			}
		}
		return least.Cmp(w.High) > 0 || most.Cmp(w.Low) < 0
	}
	return !slices.ContainsFunc(c.Rows, func(r Row) bool { return slices.ContainsFunc(r.Exact, broken) })
}

// IsOneOf reports whether a row says that just one of its variables is 1.
func IsOneOf(row Row) bool {
	return row.Low == 1 && row.High == 1 && !slices.ContainsFunc(row.Terms, func(t Term) bool { return t.Coefficient != 1 || t.U != t.V })
}
