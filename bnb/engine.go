package bnb

import (
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/search/driver"
)

// An Engine is a method of bounding nodes. Every one proves the same optimum.
// Its String method returns the name that the command line uses, such as "auto" or "cycles".
type Engine = driver.Engine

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
)
