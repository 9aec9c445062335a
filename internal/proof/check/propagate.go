package check

import (
	"context"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// In a tree with rows the last vertex is at +1, so these signs stand for the values of a variable.
const (
	zero int8 = 1
	one  int8 = -1
)

// termExtent returns the least and the most that a term can be, given the signs of its variables.
func termExtent(coefficient int64, u, v int8) (least, most int64) {
	switch {
	case u == zero || v == zero:
		return 0, 0
	case u == one && v == one:
		return coefficient, coefficient
	}
	return min(coefficient, 0), max(coefficient, 0)
}

// extent adds that up over a row. With no signs, all variables are free.
func extent(r row, signs []int8) (least, most int64) {
	for _, t := range r.Terms {
		var u, v int8
		if signs != nil {
			u, v = signs[t.U], signs[t.V]
		}
		low, high := termExtent(t.Coefficient, u, v)
		least, most = least+low, most+high
	}
	return least, most
}

// wideExtent is extent for integers of any size.
func wideExtent(w problem.WideRow, signs []int8) (least, most *big.Int) {
	least, most = new(big.Int), new(big.Int)
	for _, t := range w.Terms {
		var u, v int8
		if signs != nil {
			u, v = signs[t.U], signs[t.V]
		}
		low, high := termExtent(int64(t.Coefficient.Sign()), u, v)
		if low != 0 {
			least.Add(least, t.Coefficient)
		}
		if high != 0 {
			most.Add(most, t.Coefficient)
		}
	}
	return least, most
}

// A propagator finds the values that rows force at a node.
type propagator struct {
	signs []int8
	path  []evidence.Fix
	// changes holds what each variable, at 0 and at 1, adds to the extent of the current row.
	changes [][2]struct{ least, most int64 }
}

// close returns a path with the last vertex at +1 and all that the rows then force, which is valid
// until the next call. It returns nil if no solution is left.
func (p *propagator) close(ctx context.Context, c component, path []evidence.Fix) ([]evidence.Fix, error) {
	p.signs, p.changes = buffer.Zeros(p.signs, c.vertices), buffer.Zeros(p.changes, c.vertices)
	p.path = append(append(p.path[:0], evidence.Fix{Vertex: int32(c.vertices - 1), Sign: zero}), path...)
	for _, f := range p.path {
		p.signs[f.Vertex] = f.Sign
	}
	for known := 0; known < len(p.path); {
		known = len(p.path)
		for _, r := range c.rows {
			if !p.visit(r) {
				return nil, nil
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	for _, r := range c.rows {
		if slices.ContainsFunc(r.Exact, p.breaks) {
			return nil, nil
		}
	}
	return p.path, nil
}

// breaks reports whether the signs break the exact row behind a rounded one.
func (p *propagator) breaks(w problem.WideRow) bool {
	least, most := wideExtent(w, p.signs)
	return least.Cmp(w.High) > 0 || most.Cmp(w.Low) < 0
}

// visit fixes the variables that would break r at their other value, or reports that r is broken.
func (p *propagator) visit(r row) (ok bool) {
	least, most := extent(r, p.signs)
	if least > r.High || most < r.Low {
		return false
	}
	if least >= r.Low && most <= r.High {
		return true
	}
	for _, t := range r.Terms {
		p.note(t, t.U, t.V)
		if t.U != t.V {
			p.note(t, t.V, t.U)
		}
	}
	for _, t := range r.Terms {
		for _, v := range [2]int32{t.U, t.V} {
			for value, other := range [2]int8{one, zero} {
				change := &p.changes[v][value]
				if p.signs[v] == 0 && (least+change.least > r.High || most+change.most < r.Low) {
					p.signs[v], p.path = other, append(p.path, evidence.Fix{Vertex: v, Sign: other})
				}
				change.least, change.most = 0, 0
			}
		}
	}
	return true
}

// note adds to the changes of v, if it is free, those of a term that it has with w.
func (p *propagator) note(t problem.RowTerm, v, w int32) {
	if p.signs[v] != 0 {
		return
	}
	least, most := termExtent(t.Coefficient, 0, p.signs[w])
	for value, sign := range [2]int8{zero, one} {
		other := p.signs[w]
		if w == v {
			other = sign
		}
		low, high := termExtent(t.Coefficient, sign, other)
		p.changes[v][value].least += low - least
		p.changes[v][value].most += high - most
	}
}
