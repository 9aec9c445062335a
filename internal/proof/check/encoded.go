package check

import (
	"errors"
	"math"

	"github.com/maxcut/maxcut/internal/problem"
)

// encodingVersion is the first format for problems that are encoded in bits.
const encodingVersion = 3

// restate tests the solution of an encoded problem in the model's own variables and numbers, and takes its value there.
func (v *Verdict) restate(e *problem.Encoding) error {
	values := e.Decode(v.Assignment)
	for i, value := range values {
		if !e.Program.Variables[i].Has(value) {
			return errors.New("its solution gives a variable a value that it cannot take")
		}
	}
	if !e.Program.Feasible(values) {
		return errors.New("its solution breaks a constraint of the model")
	}
	value, _ := e.Program.Value(values, e.Notation).Float64()
	if v.Exact && value != v.Value {
		return errors.New("its solution has another value in the model than in bits")
	}
	v.Value, v.Gap = value, relativeGap(value, v.Bound)
	return nil
}

func relativeGap(value, bound float64) float64 {
	if bound == value {
		return 0
	}
	return min(math.Abs(bound-value)/max(math.Abs(bound), math.Abs(value)), 2)
}
