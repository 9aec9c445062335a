package graphio

// An Ising model is the problem of optimising, over s ∈ {−1, +1}ⁿ, the energy
//
//	Σ Jᵢⱼ·sᵢ·sⱼ + Σ Fields[i]·sᵢ + Offset
//
// where the first sum has one product for each listed coupling. There is no
// leading minus sign: when minimising, a positive coupling favours opposite spins.
type Ising struct {
	Spins     int       // n
	Names     []string  // n distinct names, or none for "1" to "n"
	Fields    []float64 // n fields, or none
	Couplings []Term    // a spin coupled to itself adds a constant
	Offset    float64
	Sense     Sense // unset minimises
}

// Problem checks and copies the model, and reduces it to maximum cut.
func (m Ising) Problem() (*Problem, error) {
	return quadraticModel{
		spins:     true,
		variables: m.Spins, names: m.Names, linear: m.Fields, terms: m.Couplings, offset: m.Offset, sense: m.Sense,
	}.copyAndReduce()
}
