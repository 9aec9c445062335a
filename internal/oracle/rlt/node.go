package rlt

import (
	"slices"

	"github.com/maxcut/maxcut/internal/model"
)

// Rows are the constraints of a graph, whose variables are read against its last vertex.
type Rows struct {
	// Stated rows hold in every cut that is bounded.
	Stated []model.Row
	// Hidden rows constrain nothing, and serve only if none is stated.
	Hidden []model.Penalty
}

// Pairs is about the number of entries that the rows add to the sparse form. It is
// huge if that form cannot do them justice: they are hidden, or one is too long to multiply.
func (r Rows) Pairs() (pairs int) {
	const unsuited = 1 << 30
	for _, row := range r.Stated {
		switch terms := len(row.Terms); {
		case slices.ContainsFunc(row.Terms, func(t model.Term) bool { return t.U != t.V }):
			pairs += terms
		case terms < shortRow:
			pairs += terms * (terms - 1) / 2
		default:
			return unsuited
		}
	}
	if len(r.Stated) == 0 && len(r.Hidden) > 0 {
		return unsuited
	}
	return pairs
}

// A node is a set of signs, with what is left of the rows.
type node struct {
	Rows
	signs  []int8
	index  []int32 // of each vertex, as model.Number gives it
	vertex []int32 // of each index; the reference vertex for 0

	sparse bool // an equality is held as two sides

	equalities []slack // linear ones, stated or hidden
	sides      []slack // of the other rows, unless every cut of the node obeys them
}

// A slack is twice the amount by which a cut clears one side of a row. In the signs s
// of the node's indices, with s₀ = 1, it is Σ value·s_index·s_other. The first term is the constant.
type slack struct {
	row   int
	upper bool
	index []int32
	other []int32 // nil if the row is linear at this node, so that all are 0
	value []float64
}

// side numbers the sides of all rows.
func (s *slack) side() int32 {
	if s.upper {
		return int32(2*s.row + 1)
	}
	return int32(2 * s.row)
}

func (nd *node) isStated() bool { return len(nd.Stated) > 0 }

func (nd *node) load(rows Rows, signs []int8, index []int32) {
	nd.Rows, nd.signs, nd.index, nd.vertex = rows, signs, index, append(nd.vertex[:0], int32(len(signs)-1))
	for v, sign := range signs {
		if sign == 0 {
			nd.vertex = append(nd.vertex, int32(v))
		}
	}
	nd.equalities, nd.sides = nd.equalities[:0], nd.sides[:0]
	linear := make([]int64, len(nd.vertex))
	for k, row := range nd.Stated {
		nd.restrict(k, row, linear)
	}
	if !nd.isStated() {
		for k, p := range nd.Hidden {
			nd.restrict(k, p.Row, linear)
		}
	}
}

// restrict adds what is left of a row. It works in integers, so that each value is
// rounded once. linear is all zeros before and after.
func (nd *node) restrict(k int, row model.Row, linear []int64) {
	var (
		fixed, least, most int64 // the sum of the fixed terms, and the range of the others
		touched            []int32
		pairs              []model.Term
		quarters           wide // four times the mean of the others
	)
	for _, t := range row.Terms {
		i, j := nd.index[t.U], nd.index[t.V]
		switch {
		case nd.signs[t.U] > 0 || nd.signs[t.V] > 0:
			continue
		case i == 0 && j == 0:
			fixed += t.Coefficient
			continue
		case i == 0 || j == 0 || i == j:
			i = max(i, j)
			linear[i], touched = linear[i]+2*t.Coefficient, append(touched, i)
			quarters.add(t.Coefficient, 2)
		default:
			linear[i], linear[j] = linear[i]+t.Coefficient, linear[j]+t.Coefficient
			touched, pairs = append(touched, i, j), append(pairs, model.Term{U: i, V: j, Coefficient: t.Coefficient})
			quarters.add(t.Coefficient, 1)
		}
		least, most = least+min(t.Coefficient, 0), most+max(t.Coefficient, 0)
	}
	s := slack{row: k, index: []int32{0}, value: []float64{0}}
	slices.Sort(touched)
	for _, i := range touched {
		if linear[i] != 0 {
			s.index, s.value = append(s.index, i), append(s.value, -float64(linear[i])/2)
			linear[i] = 0
		}
	}
	if len(pairs) > 0 {
		s.other = make([]int32, len(s.index))
	}
	for _, t := range pairs {
		s.index, s.other, s.value = append(s.index, t.V), append(s.other, t.U), append(s.value, float64(t.Coefficient)/2)
	}
	if len(s.index) == 1 {
		return
	}
	above := func(side int64) float64 {
		sum := quarters
		sum.add(fixed-side, 4)
		return sum.float() / 2
	}
	s.value[0] = above(row.Low)
	switch {
	case row.Low == row.High && s.other == nil && !nd.sparse:
		nd.equalities = append(nd.equalities, s)
		return
	case fixed+least < row.Low:
		nd.sides = append(nd.sides, s)
	}
	if fixed+most > row.High {
		s.upper, s.value = true, slices.Clone(s.value)
		s.value[0] = above(row.High)
		for p := range s.value {
			s.value[p] = -s.value[p]
		}
		nd.sides = append(nd.sides, s)
	}
}

// wide is the integer high·2³² + low, for sums that an int64 cannot hold.
type wide struct{ high, low int64 }

func (w *wide) add(x, times int64) {
	w.low += x & (1<<32 - 1) * times
	w.high, w.low = w.high+x>>32*times+w.low>>32, w.low&(1<<32-1)
}

// float rounds once.
func (w *wide) float() float64 { return float64(w.high)*(1<<32) + float64(w.low) }
