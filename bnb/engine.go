package bnb

import (
	"strconv"

	"github.com/maxcut/maxcut/internal/engine/auto"
)

// An Engine is a method of bounding nodes. Every one proves the same optimum.
type Engine int

// The engines. All but the first are for experiments.
const (
	// EngineAuto chooses for each component, and hands over when an engine stalls.
	EngineAuto = Engine(auto.Auto)
	// EngineDense and EngineSparse are the two forms of the semidefinite relaxation.
	EngineDense  = Engine(auto.Dense)
	EngineSparse = Engine(auto.Sparse)
	// EngineCycles packs frustrated cycles.
	EngineCycles = Engine(auto.Cycles)
	// EngineElimination is dynamic programming along an order of the vertices.
	EngineElimination = Engine(auto.Elimination)
	// EngineConsistency moves costs between the factors of a model, and dives depth-first.
	EngineConsistency = Engine(auto.Consistency)
)

var engines = [auto.Choices]string{
	EngineAuto: "auto", EngineDense: "dense", EngineSparse: "sparse", EngineCycles: "cycles", EngineElimination: "elimination",
	EngineConsistency: "consistency",
}

// String returns the name that the command line uses, such as "auto" or "cycles".
func (e Engine) String() string {
	if e < 0 || int(e) >= len(engines) {
		return "Engine(" + strconv.Itoa(int(e)) + ")"
	}
	return engines[e]
}
