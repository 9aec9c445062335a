package graphio

// A Term is the coefficient of the product of variables I and J, which are
// numbered from 0. Terms for the same pair, in either order, add up.
type Term struct {
	I, J  int
	Value float64
}

// A QUBO is the problem of optimising, over x ∈ {0, 1}ⁿ,
//
//	xᵀQx + Σ Linear[i]·xᵢ + Offset
//
// Each term is one entry of Q, which may be triangular, symmetric or neither:
// an entry that is listed on both sides of the diagonal counts twice.
type QUBO struct {
	Variables int       // n
	Names     []string  // n distinct names, or none for "1" to "n"
	Linear    []float64 // n coefficients, or none
	Terms     []Term    // the entries of Q
	Offset    float64
	Sense     Sense // unset minimises
}

// Problem checks and copies the model, and reduces it to maximum cut.
func (q QUBO) Problem() (*Problem, error) {
	return quadraticModel{
		variables: q.Variables, names: q.Names, linear: q.Linear, terms: q.Terms, offset: q.Offset, sense: q.Sense,
	}.copyAndReduce()
}
