package graphio

import (
	"cmp"
	"slices"
)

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
	if err := m.quadratic().check(); err != nil {
		return nil, err
	}
	m.Names, m.Fields, m.Couplings = slices.Clone(m.Names), slices.Clone(m.Fields), slices.Clone(m.Couplings)
	m.Sense = cmp.Or(m.Sense, Minimize)
	return m.reduce(), nil
}

func (m Ising) quadratic() quadraticModel {
	return quadraticModel{
		spins:     true,
		variables: m.Spins, names: m.Names, linear: m.Fields, terms: m.Couplings, offset: m.Offset, sense: m.Sense,
	}
}

func (m Ising) reduce() *Problem {
	p := m.quadratic().reduce()
	p.ising = &m
	return p
}
