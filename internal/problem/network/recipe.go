package network

import (
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// MaxInputs is the most bits that a gate may depend on.
const MaxInputs = 8

// A Recipe records which rows, by their indices, become variables and definitions.
type Recipe struct {
	// Groups are one-of rows with no vertex in common.
	Groups []int32
	// Gates are in an order in which no output is the input of an earlier one. No output is in a group.
	Gates []Gate
}

// A Gate is a bit that takes just one value under some rows, whatever their other bits are.
type Gate struct {
	Output int32
	Rows   []int32
}

// Write encodes the recipe.
func (r Recipe) Write(w *wire.Writer) {
	indices := func(list []int32) {
		w.Count(len(list))
		for _, i := range list {
			w.Count(int(i))
		}
	}
	indices(r.Groups)
	w.Count(len(r.Gates))
	for _, g := range r.Gates {
		w.Count(int(g.Output))
		indices(g.Rows)
	}
}

// ReadRecipe decodes a recipe, which [Build] has yet to accept.
func ReadRecipe(r *wire.Reader) Recipe {
	indices := func() []int32 {
		list := make([]int32, r.Count(1))
		for k := range list {
			list[k] = int32(r.Index())
		}
		return list
	}
	recipe := Recipe{Groups: indices(), Gates: make([]Gate, r.Count(2))}
	for k := range recipe.Gates {
		recipe.Gates[k] = Gate{int32(r.Index()), indices()}
	}
	return recipe
}

// IsOneOf reports whether a row says that just one of its bits is 1.
func IsOneOf(row problem.Row) bool {
	return len(row.Terms) > 0 && row.Low == 1 && row.High == 1 && row.Exact == nil &&
		!slices.ContainsFunc(row.Terms, func(t problem.RowTerm) bool { return t.U != t.V || t.Coefficient != 1 })
}

// A truthTable has the output of a gate at each index, whose bit k is input k.
type truthTable struct {
	output int32
	inputs []int32
	values []int64
}

// Inputs returns the other bits of the rows of g, if those rows do define its output.
func (g Gate) Inputs(rows []problem.Row) (inputs []int32, defined bool) {
	table, defined := g.tabulate(rows)
	return table.inputs, defined
}

func (g Gate) tabulate(rows []problem.Row) (table truthTable, defined bool) {
	bits := []int32{g.Output}
	for _, r := range g.Rows {
		if r < 0 || int(r) >= len(rows) || rows[r].Exact != nil {
			return table, false
		}
		for _, t := range rows[r].Terms {
			for _, v := range [2]int32{t.U, t.V} {
				if !slices.Contains(bits, v) {
					bits = append(bits, v)
				}
			}
			if len(bits) > MaxInputs+1 {
				return table, false
			}
		}
	}
	holds := func(ones int) bool {
		for _, r := range g.Rows {
			var sum int64
			for _, t := range rows[r].Terms {
				sum += t.Coefficient * int64(ones>>slices.Index(bits, t.U)&(ones>>slices.Index(bits, t.V))&1)
			}
			if sum < rows[r].Low || sum > rows[r].High {
				return false
			}
		}
		return true
	}
	table = truthTable{g.Output, bits[1:], make([]int64, 1<<(len(bits)-1))}
	for index := range table.values {
		one := holds(2*index + 1)
		if one == holds(2*index) {
			return table, false
		}
		if one {
			table.values[index] = 1
		}
	}
	return table, true
}
