package driver

import (
	"errors"
	"math"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
)

// initialBits returns the initial solution, in whichever form it was given, as one of the problem that is searched.
func initialBits(p *graphio.Problem, initial []bool, values []int64) ([]bool, error) {
	switch {
	case values != nil && initial != nil:
		return nil, inputErrorf("give the initial solution as Initial or as InitialValues, not both")
	case values == nil && p.Kind() == graphio.KindModel && initial != nil:
		return nil, inputErrorf("a model with integers or choices takes its initial solution as InitialValues")
	case values == nil && initial == nil:
		return nil, nil
	case len(values)+len(initial) != p.NumVariables():
		return nil, inputErrorf("the initial solution has %d values but the problem has %d variables", len(values)+len(initial), p.NumVariables())
	}
	bits, _ := problem.InBits(p)
	if values == nil && bits == p {
		return initial, nil
	} else if values == nil {
		return bits.Assignment(p.Side(initial)), nil
	}
	assignment, err := bitsOf(p, values)
	if err != nil {
		return nil, inputErrorf("the initial solution %w", err)
	}
	return assignment, nil
}

// bitsOf returns the assignment that is searched for in place of some values.
func bitsOf(p *graphio.Problem, values []int64) ([]bool, error) {
	value, feasible := p.Evaluate(values)
	if math.IsNaN(value) {
		return nil, errors.New("gives a variable a value that it cannot take")
	}
	if _, encoding := problem.InBits(p); encoding != nil && !feasible {
		return nil, errors.New("breaks a constraint")
	} else if encoding != nil {
		return encoding.Assignment(values), nil
	}
	assignment := make([]bool, len(values))
	for i, value := range values {
		assignment[i] = value == 1
	}
	return assignment, nil
}

// Decode turns an assignment of the problem that was searched, or nil, into the Assignment and Values of p.
func Decode(p *graphio.Problem, bits []bool) (assignment []bool, values []int64) {
	_, encoding := problem.InBits(p)
	if encoding == nil || bits == nil {
		return bits, nil
	}
	values = encoding.Decode(bits)
	assignment = encoding.Program.Truth(values)
	if p.Kind() != graphio.KindModel {
		values = nil
	}
	return assignment, values
}

// decodeResult restates a result in the variables of p.
func decodeResult(r *Result, p *graphio.Problem) {
	r.Assignment, r.Values = Decode(p, r.Assignment)
	for i, s := range r.Solutions {
		r.Solutions[i].Assignment, r.Solutions[i].Values = Decode(p, s.Assignment)
	}
}
