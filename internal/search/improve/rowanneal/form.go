package rowanneal

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/penalties"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// denseOrder is the size up to which the weights are also kept as a matrix.
const denseOrder = 1024

// longRow is the most members of a row that are looked at for one move. More would make a sweep quadratic.
const longRow = 1024

// A form is a component as an objective and rows. For one with penalties, the
// objective is what they leave of the weights, and slack bits make rows into ranges.
type form struct {
	objective *model.Adjacency
	matrix    []float32 // the same weights, row by row, or nil
	reference int
	variables []int32 // all vertices but the reference and the slack bits
	rows      []row
	entries   [][]entry // by variable, in the order of the rows

	hasLongRows bool // linear ones
}

type row struct {
	low, high int64
	members   []entry
	// The members of a long linear row are kept in two runs: so many whose flip raises
	// its sum, and then those whose flip lowers it. In any other row this is −1.
	raising int
	scale   float64 // 1 over the mean magnitude of the coefficients
	oneOf   bool
	counts  bool         // it is any other row with all coefficients 1 or −1
	slack   []model.Term // largest first
}

// An entry is the part that a variable has in a row.
type entry struct {
	row, variable int32
	position      int32 // among the row's members; only a variable's own entry has it
	linear        int64
	products      *[]model.Term // with the other variable as V; nil if there are none
}

// change is what the row's sum gains if the variable flips.
func (e *entry) change(x []bool) int64 {
	sum := e.linear
	if e.products != nil {
		for _, t := range *e.products {
			if x[t.V] {
				sum += t.Coefficient
			}
		}
	}
	if x[e.variable] {
		return -sum
	}
	return sum
}

// miss is the distance of a sum from the row's range.
func (r *row) miss(sum int64) int64 { return max(r.low-sum, sum-r.high, 0) }

// fault grows faster than the miss, or an objective that gains ever more with each
// variable would run away from the row as soon as its price is a little low.
func (r *row) fault(sum int64) float64 {
	miss := float64(r.miss(sum)) * r.scale
	return miss * (1 + miss)
}

// newForm returns nil if the clock ends.
func newForm(clock *poll.Clock, c *model.Component) *form {
	n := c.Order()
	f := &form{objective: c.Adjacency(), reference: c.Reference(), entries: make([][]entry, n)}
	fixed := make([]bool, n)
	f.reserve(c)
	for _, r := range c.Rows {
		if !f.add(clock, r, nil) {
			return nil
		}
	}
	if len(c.Penalties) > 0 && !f.unfold(clock, c, fixed) {
		return nil
	}
	for v := range n {
		if !fixed[v] && v != f.reference {
			f.variables = append(f.variables, int32(v))
		}
	}
	if n <= denseOrder {
		f.matrix = make([]float32, n*n)
		for v := range n {
			to, weights := f.objective.Neighbours(v)
			for k, u := range to {
				f.matrix[v*n+int(u)] = float32(weights[k])
			}
		}
	}
	return f
}

// reserve makes room for the rows, with the linear entries of all variables in one piece of memory.
func (f *form) reserve(c *model.Component) {
	counts, total := make([]int32, len(f.entries)), 0
	for _, r := range c.Rows {
		for _, t := range r.Terms {
			if t.U == t.V {
				counts[t.U]++
				total++
			}
		}
	}
	room := make([]entry, total)
	for v, count := range counts {
		f.entries[v], room = room[:0:count], room[count:]
	}
	f.rows = make([]row, 0, len(c.Rows)+len(c.Penalties))
}

// unfold makes rows of the penalties, and marks their slack bits.
func (f *form) unfold(clock *poll.Clock, c *model.Component, slack []bool) (done bool) {
	u := penalties.Unfold(clock, c)
	if u == nil {
		return false
	}
	f.objective, f.reference = u.Objective, u.Reference
	for i, r := range u.Rows {
		for _, t := range u.Slack[i] {
			slack[t.U] = true
		}
		if !f.add(clock, r, u.Slack[i]) {
			return false
		}
	}
	return true
}

// add appends a row.
func (f *form) add(clock *poll.Clock, stated model.Row, slack []model.Term) (done bool) {
	r, index := row{low: stated.Low, high: stated.High, raising: -1, oneOf: model.IsOneOf(stated), slack: slack}, int32(len(f.rows))
	slices.SortFunc(slack, func(a, b model.Term) int { return cmp.Compare(magnitude(b.Coefficient), magnitude(a.Coefficient)) })
	variables := make([]int32, 0, len(stated.Terms))
	mass, linear := 0.0, true
	of := func(v int32) *entry {
		if list := f.entries[v]; len(list) == 0 || list[len(list)-1].row != index {
			f.entries[v] = append(list, entry{row: index, variable: v, position: int32(len(variables))})
			variables = append(variables, v)
		}
		return &f.entries[v][len(f.entries[v])-1]
	}
	for _, t := range stated.Terms {
		if clock.Ended(1) {
			return false
		}
		mass += math.Abs(float64(t.Coefficient))
		if t.U == t.V {
			of(t.U).linear = t.Coefficient
			continue
		}
		linear = false
		for _, half := range [2]model.Term{t, {U: t.V, V: t.U, Coefficient: t.Coefficient}} {
			e := of(half.U)
			if e.products == nil {
				e.products = new([]model.Term)
			}
			*e.products = append(*e.products, half)
		}
	}
	r.members = make([]entry, len(variables))
	for i, v := range variables {
		r.members[i] = *of(v)
	}
	if linear && len(variables) > longRow {
		r.raising, f.hasLongRows = 0, true
	}
	r.counts = !r.oneOf && mass == float64(len(stated.Terms))
	r.scale = float64(len(stated.Terms)+1) / (mass + 1)
	f.rows = append(f.rows, r)
	return true
}

// refile moves a variable's entry in a long linear row to the run in which it belongs.
func (f *form) refile(e *entry, raises bool) {
	r := &f.rows[e.row]
	if raises == (int(e.position) < r.raising) {
		return
	}
	border := r.raising
	if raises {
		r.raising++
	} else {
		r.raising--
		border--
	}
	others := f.entries[r.members[border].variable]
	k := sort.Search(len(others), func(k int) bool { return others[k].row >= e.row })
	r.members[e.position], r.members[border] = r.members[border], r.members[e.position]
	e.position, others[k].position = others[k].position, e.position
}

// movers returns members among which are all whose flip raises the sum, or else lowers it.
func (r *row) movers(raise bool) []entry {
	switch {
	case r.raising < 0:
		return r.members
	case raise:
		return r.members[:r.raising]
	}
	return r.members[r.raising:]
}

func magnitude(a int64) int64 { return max(a, -a) }

// weight returns that of an edge of the objective, to single precision.
func (f *form) weight(u, v int32) float64 {
	if f.matrix == nil {
		return f.objective.Between(u, v)
	}
	return float64(f.matrix[int(u)*len(f.entries)+int(v)])
}

// fillSlack sets the slack bits so that they take up what the variables leave of each row.
func (f *form) fillSlack(x []bool) {
	for _, r := range f.rows {
		if len(r.slack) == 0 {
			continue
		}
		room := r.high
		for _, e := range r.members {
			if x[e.variable] {
				room -= e.linear
			}
		}
		for _, t := range r.slack {
			takes := magnitude(t.Coefficient) <= room
			x[t.U] = takes == (t.Coefficient > 0)
			if takes {
				room -= magnitude(t.Coefficient)
			}
		}
	}
}
