package problem

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"
	"strconv"
)

// rowBits is the size of the sum of the magnitudes in a row.
const rowBits = 61

// A Row is a constraint in integers: Low ≤ Σ Coefficient·x_U·x_V ≤ High. The magnitudes of
// the coefficients add up to less than 2⁶¹, and Low and High lie between the sum of
// the negative and that of the positive ones. The one exception is the row that
// no assignment obeys, which has no terms and Low = High = 1.
type Row struct {
	Terms     []RowTerm // sorted by U and then V, with no pair twice and no coefficient 0
	Low, High int64
	// Exact is nil unless the row was rounded outwards from these, which were too long. It then
	// serves for bounds and propagation, but a solution must obey them too.
	Exact []WideRow
}

// A RowTerm has U ≤ V, and is linear if they are equal.
type RowTerm struct {
	U, V        int32
	Coefficient int64
}

// Rows restates constraints in integers. The first coefficient of a row is positive.
// Constraints with proportional sums become one row, and those that their sums cannot miss
// become none.
func Rows(constraints []Constraint) []Row {
	var rows []Row
	var key []byte
	place := map[string]int{}
	for _, c := range constraints {
		row := c.row()
		if least, most := row.Extremes(); row.Low == least && row.High == most && row.Exact == nil {
			continue
		}
		key = key[:0]
		for _, t := range row.Terms {
			key = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(key, int64(t.U)), int64(t.V)), t.Coefficient)
		}
		if i, seen := place[string(key)]; seen {
			rows[i].Low, rows[i].High = max(rows[i].Low, row.Low), min(rows[i].High, row.High)
			rows[i].Exact = append(rows[i].Exact, row.Exact...)
		} else {
			place[string(key)], rows = len(rows), append(rows, row)
		}
	}
	if slices.ContainsFunc(rows, func(r Row) bool { return r.Low > r.High }) {
		return []Row{{Low: 1, High: 1}}
	}
	return rows
}

// Label returns the quoted name of the constraint at index k, or else its number from 1.
func (c Constraint) Label(k int) string {
	if c.Name == "" {
		return strconv.Itoa(k + 1)
	}
	return fmt.Sprintf("%.60q", c.Name)
}

// Extremes returns the sums of the negative and of the positive coefficients.
func (r Row) Extremes() (least, most int64) {
	for _, t := range r.Terms {
		least, most = least+min(t.Coefficient, 0), most+max(t.Coefficient, 0)
	}
	return least, most
}

// Oriented returns r with a first coefficient that is positive, in the memory of r.
func (r Row) Oriented() Row {
	if len(r.Terms) > 0 && r.Terms[0].Coefficient < 0 {
		for i := range r.Terms {
			r.Terms[i].Coefficient *= -1
		}
		r.Low, r.High = -r.High, -r.Low
	}
	return r
}

// row returns c in small integers if those have the same solutions, or else in its own if they
// fit, or else rounded. Low exceeds High if it cannot hold.
func (c Constraint) row() Row {
	w := c.wide()
	least, most := w.extremes()
	switch {
	case w.Low.Cmp(w.High) > 0:
		return Row{Low: 1}
	case w.Low.Cmp(least) == 0 && w.High.Cmp(most) == 0:
		return Row{}
	}
	for _, unit := range w.SmallUnits(c.Share()) {
		if row, same := w.inUnits(unit); same {
			return row
		}
	}
	bits := most.Sub(most, least).BitLen()
	if bits <= rowBits {
		row, _ := w.inUnits(big.NewRat(1, 1))
		return row
	}
	// One bit is left for the halves that rounding may add.
	row, _ := w.inUnits(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(bits-rowBits+1))))
	row.Exact = []WideRow{w}
	return row
}
