package model

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// maxConflictTerms is the length of the longest row that is taken apart into pairs.
const maxConflictTerms = 8

// conflictSteps is what a row or a conflict counts for on the clock.
const conflictSteps = 4

// A Conflict is two values that no solution has together.
type Conflict = evidence.Conflict

// PenaliseConflicts moves the rows into the weights if they only forbid pairs of
// values, as x + y ≤ 1 does, and each variable has a value that is in no such pair.
// Presolve and every engine then apply. Otherwise, or if ctx ends first, it changes nothing.
// Dense conflicts would drown the semidefinite bound, so they stay rows unless evenDense is set.
//
// A conflict costs more than one of its variables can gain by its place in it. So
// Repair makes any cut that breaks a row heavier, and the maximum cuts are just the optima.
func (s *Scaled) PenaliseConflicts(ctx context.Context, evenDense bool) {
	clock := poll.New(ctx)
	conflicts := conflictsOf(&clock, s.Rows, s.Graph.NumVertices())
	s.DenseConflicts = !evenDense && NewComponent(s.Graph).areDense(len(conflicts))
	if conflicts == nil || s.DenseConflicts {
		return
	}
	reference, total := s.Graph.NumVertices()-1, 0.0
	s.gains = make([][2]float64, reference)
	for e := range s.Graph.Edges() {
		size := math.Abs(e.Weight)
		total += size
		if e.V == reference {
			s.gains[e.U] = [2]float64{s.gains[e.U][0] - e.Weight, s.gains[e.U][1] + e.Weight}
			continue
		}
		for _, v := range [2]int{e.U, e.V} {
			s.gains[v] = [2]float64{s.gains[v][0] + size, s.gains[v][1] + size}
		}
	}
	edges := slices.AppendSeq(make([]graphio.Edge, 0, s.Graph.NumEdges()+len(conflicts)+reference), s.Graph.Edges())
	fields, touched, shift := make([]float64, reference), make([]bool, reference), 0.0 // of the edges to the reference
	sign := map[bool]float64{false: -1, true: 1}
	for i, c := range conflicts {
		if clock.Ended(conflictSteps) {
			return
		}
		half := math.Floor(max(min(s.gain(c.U, c.XU), s.gain(c.V, c.XV)), 0)/2) + 1
		u, v := int(c.U), int(c.V)
		edges = append(edges, graphio.Edge{U: u, V: v, Weight: sign[c.XU] * sign[c.XV] * half})
		fields[u] -= sign[c.XU] * half
		fields[v] -= sign[c.XV] * half
		touched[u], touched[v] = true, true
		conflicts[i].Weight, total = int64(2*half), total+3*half
		if !c.XU && !c.XV {
			shift += 2 * half
		}
	}
	if total > integer.MaxTotal {
		return
	}
	for v, field := range fields {
		if touched[v] {
			edges = append(edges, graphio.Edge{U: v, V: reference, Weight: field})
		}
	}
	if g, err := graphio.NewGraph(reference+1, edges); err == nil {
		s.Graph, s.Rows, s.Conflicts, s.shift = g, nil, conflicts, shift
	}
}

// gain is the most that the objective can gain when variable v takes a value.
func (s *Scaled) gain(v int32, value bool) float64 {
	if value {
		return s.gains[v][1]
	}
	return s.gains[v][0]
}

// Repair ends the conflicts of an assignment, at no loss of weight.
func (s *Scaled) Repair(assignment []bool) {
	for _, c := range s.Conflicts {
		switch {
		case assignment[c.U] != c.XU || assignment[c.V] != c.XV:
		case s.gain(c.U, c.XU) <= s.gain(c.V, c.XV):
			assignment[c.U] = !c.XU
		default:
			assignment[c.V] = !c.XV
		}
	}
}

// conflictsOf returns conflicts that say all that the rows do, with each variable
// at only one of its values, or nil if it finds none such or the clock ends.
func conflictsOf(clock *poll.Clock, rows []Row, vertices int) (conflicts []Conflict) {
	for _, row := range rows {
		if clock.Ended(conflictSteps) {
			return nil
		}
		pairs := rowConflicts(row)
		if pairs == nil || row.Exact != nil {
			return nil
		}
		conflicts = append(conflicts, pairs...)
	}
	seen, risky := make([]bool, vertices), make([]bool, vertices)
	clashes := func(v int32, value bool) bool {
		clash := seen[v] && risky[v] != value
		seen[v], risky[v] = true, value
		return clash
	}
	if slices.ContainsFunc(conflicts, func(c Conflict) bool { return clashes(c.U, c.XU) || clashes(c.V, c.XV) }) {
		return nil
	}
	return conflicts
}

// rowConflicts takes apart x·y = 0, and a linear row that lets any one of its
// variables leave its safe value but no two.
func rowConflicts(row Row) (conflicts []Conflict) {
	terms := row.Terms
	if len(terms) == 1 && terms[0].U != terms[0].V && row.Low == 0 && row.High == 0 {
		return []Conflict{{U: terms[0].U, V: terms[0].V, XU: true, XV: true}}
	}
	if slices.ContainsFunc(terms, func(t Term) bool { return t.U != t.V }) {
		return nil
	}
	least, most := row.Extremes()
	upper, room := row.Low <= least, row.High-least
	if !upper {
		room = most - row.Low
	}
	if len(terms) > maxConflictTerms || !upper && row.High < most {
		return nil
	}
	for i, a := range terms {
		for _, b := range terms[:i] {
			x, y := max(a.Coefficient, -a.Coefficient), max(b.Coefficient, -b.Coefficient)
			if max(x, y) > room || x+y <= room {
				return nil
			}
			conflicts = append(conflicts, Conflict{U: b.U, V: a.U, XU: upper == (b.Coefficient > 0), XV: upper == (a.Coefficient > 0)})
		}
	}
	return conflicts
}
