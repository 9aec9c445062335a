package constrained

import (
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// maxEnumerated is the most indices of a node that is enumerated, as in a certificate.
const maxEnumerated = evidence.MaxEnumerated + 1

// enumeration tries the cuts of a node depth first, and leaves out those that a
// row's range rules out. Each free variable starts at 0.
type enumeration struct {
	signs []int8
	index []int32
	order int
	// decided[i] lists the terms of rows whose later free variable has index i.
	decided    [maxEnumerated][]rowTerm
	rise, fall []int64 // how far each row's least sum may yet rise, and its greatest fall
	weights    [maxEnumerated][maxEnumerated]float64
	gain       [maxEnumerated + 1][maxEnumerated]float64 // of setting each later variable to 1, at each depth

	best     float64
	bestOnes uint32
}

type rowTerm struct {
	row         int
	ones        uint32 // the indices that must be 1 for it to count
	coefficient int64
}

// run offers the best cut that obeys the rows, and returns its weight or −∞.
func (e *enumeration) run(c *model.Component, host engine.Host) float64 {
	e.rise, e.fall, e.best = make([]int64, len(c.Rows)), make([]int64, len(c.Rows)), math.Inf(-1)
	for k, row := range c.Rows {
		e.addRow(k, row)
	}
	for v, i := range e.index {
		if i == 0 {
			continue
		}
		to, weights := c.Adjacency().Neighbours(v)
		for p, u := range to {
			e.gain[1][i] += float64(e.signs[u]|1) * weights[p]
			e.weights[i][e.index[u]] = weights[p]
		}
	}
	e.descend(1, 0, 0)
	if math.IsInf(e.best, -1) {
		return e.best
	}
	side := make([]bool, len(e.signs))
	for v, i := range e.index {
		side[v] = e.signs[v] < 0 || e.bestOnes>>i&1 == 1
	}
	host.Offer(side)
	return c.Weigh(side)
}

func (e *enumeration) addRow(k int, row model.Row) {
	e.rise[k], e.fall[k] = row.High, -row.Low
	for _, t := range row.Terms {
		i, j := e.index[t.U], e.index[t.V]
		switch {
		case e.signs[t.U] > 0 || e.signs[t.V] > 0:
		case i == 0 && j == 0:
			e.rise[k], e.fall[k] = e.rise[k]-t.Coefficient, e.fall[k]+t.Coefficient
		default:
			e.rise[k], e.fall[k] = e.rise[k]-min(t.Coefficient, 0), e.fall[k]+max(t.Coefficient, 0)
			e.decided[max(i, j)] = append(e.decided[max(i, j)], rowTerm{k, (1<<i | 1<<j) &^ 1, t.Coefficient})
		}
	}
}

func (e *enumeration) descend(i int, ones uint32, weight float64) {
	n := e.order
	if i == n {
		if weight > e.best {
			e.best, e.bestOnes = weight, ones
		}
		return
	}
	if e.decide(i, ones, 1) {
		e.gain[i+1] = e.gain[i]
		e.descend(i+1, ones, weight)
	}
	e.decide(i, ones, -1)
	ones |= 1 << i
	if e.decide(i, ones, 1) {
		for j := i + 1; j < n; j++ {
			e.gain[i+1][j] = e.gain[i][j] - 2*e.weights[i][j]
		}
		e.descend(i+1, ones, weight+e.gain[i][i])
	}
	e.decide(i, ones, -1)
}

// decide narrows the rows by the terms that index i decides, and reports whether
// they can still hold. With the direction −1 it undoes that.
func (e *enumeration) decide(i int, ones uint32, direction int64) bool {
	var signs int64
	for _, t := range e.decided[i] {
		change := t.coefficient
		if ones&t.ones != t.ones {
			change = -change
		}
		e.rise[t.row] -= direction * max(change, 0)
		e.fall[t.row] += direction * min(change, 0)
		signs |= e.rise[t.row] | e.fall[t.row]
	}
	return signs >= 0
}
