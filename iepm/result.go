package iepm

import "time"

// Block is one block of a symmetric block-diagonal matrix.
type Block struct {
	// Order is the number of rows.
	Order int
	// Diagonal says that only the diagonal is stored.
	Diagonal bool
	// Data holds the diagonal, or else all Order² entries row by row, as
	// gonum's mat.NewSymDense takes them. Of a warm start only the upper
	// triangle is read.
	Data []float64
}

// At returns the entry in row i and column j, counted from 0.
func (b Block) At(i, j int) float64 {
	switch {
	case !b.Diagonal:
		return b.Data[i*b.Order:][:b.Order][j]
	case i == j:
		return b.Data[i]
	}
	return 0
}

// Point holds the primal and dual variables of a [Problem].
type Point struct {
	X, Z []Block
	Y    []float64
}

// Status says why [Solve] stopped. Primal and dual are meant as in [Problem].
type Status string

const (
	// Optimal means that the violation, and so each DIMACS error, is within
	// the tolerance.
	Optimal Status = "optimal"
	// Inaccurate means that no phase could lower the violation any further.
	Inaccurate Status = "inaccurate"
	// PrimalInfeasible means that no X is feasible. The result's point is the
	// evidence: bᵀy = 1, Z ⪰ 0 and Z + Σ yᵢAᵢ ≈ 0.
	PrimalInfeasible Status = "primal_infeasible"
	// DualInfeasible means that no y is feasible. The result's point is the
	// evidence: C•X = −1, X ⪰ 0 and Aᵢ•X ≈ 0.
	DualInfeasible Status = "dual_infeasible"
	// IterationLimit means that Settings.IterationLimit was reached.
	IterationLimit Status = "iteration_limit"
	// TimeLimit means that Settings.TimeLimit or the context's deadline passed.
	TimeLimit Status = "time_limit"
	// Interrupted means that the context was cancelled.
	Interrupted Status = "interrupted"
)

// Result is the outcome of [Solve].
type Result struct {
	Status Status
	// Point is the iterate with the least violation, unless the status reports
	// infeasibility. It can serve as a warm start.
	Point
	// PrimalObjective is C•X and DualObjective is bᵀy. They are accurate to
	// about the violation, and neither is a certified bound.
	PrimalObjective, DualObjective float64
	// Violation is the relative violation t of the optimality conditions. It
	// is at least the size of each DIMACS error.
	Violation float64
	// Errors holds the six DIMACS errors: the residual of the primal equations,
	// the distance of X from the cone, the same two for the dual, the signed
	// gap between the objectives, and X•Z, all relative.
	Errors [6]float64
	// InteriorIterations and ExteriorIterations count the steps of each phase.
	InteriorIterations, ExteriorIterations int
	Elapsed                                time.Duration
}

// Phase is the kind of a step.
type Phase string

const (
	// Interior is a predictor-corrector step along the central path.
	Interior Phase = "interior"
	// Exterior is a semismooth Newton step on the augmented Lagrangian.
	Exterior Phase = "exterior"
)

// Iteration describes the point that a step has reached.
type Iteration struct {
	// Index counts the steps of both phases from 1.
	Index int
	Phase Phase
	// Point is the solver's own memory: read it only during the call. Its X
	// and Z are positive semidefinite up to rounding.
	Point
	PrimalObjective, DualObjective float64
	// PrimalResidual and DualResidual are the first and third DIMACS errors.
	PrimalResidual, DualResidual float64
	Violation                    float64
	// PrimalStep and DualStep are the fractions of the Newton step taken.
	PrimalStep, DualStep float64
	Elapsed              time.Duration
}
