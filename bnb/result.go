package bnb

import (
	"math/big"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/search/driver"
)

// Status says why a search ended. The zero value is that of no result.
type Status int

// The ways a search can end.
const (
	// Optimal says that the solution is proved best: outright if Result.Exact,
	// and otherwise to Options.Tolerance.
	Optimal = Status(driver.Optimal)
	// GapLimit says that Options.Gap was reached. It is also the status, with a
	// warning, of a finished search whose numbers had to be rounded too coarsely
	// for Options.Tolerance.
	GapLimit    = Status(driver.GapLimit)
	TimeLimit   = Status(driver.TimeLimit)   // Options.TimeLimit was reached
	NodeLimit   = Status(driver.NodeLimit)   // Options.NodeLimit was reached
	MemoryLimit = Status(driver.MemoryLimit) // the search could not go on within Options.MemoryLimit
	Interrupted = Status(driver.Interrupted) // the context was cancelled or passed its deadline, or an error ended the search
	Bounded     = Status(driver.Bounded)     // [Bound] ran to its end
	Infeasible  = Status(driver.Infeasible)  // it is proved that no assignment obeys the constraints
	// Cutoff says that Bound is no better than Options.Cutoff, and Target that Value is as good
	// as Options.StopAt. Either is the status even if the solution happens to be proved best.
	Cutoff = Status(driver.Cutoff)
	Target = Status(driver.Target)
)

// String returns the name that the command line uses, such as "optimal" or "gap_limit".
func (s Status) String() string { return driver.Status(s).String() }

// Result is the outcome of a search, in the problem's own units and sense.
type Result struct {
	Status Status
	// Exact says that no number had to be rounded, so that Optimal holds for the
	// numbers as written and without a tolerance.
	Exact bool
	// Assignment is the best solution found. It has an entry for each variable,
	// which is true on one side of a cut, at 1 in a QUBO and at +1 in an Ising model.
	// It is nil if none was found that obeys the constraints.
	Assignment []bool
	// Values has the same solution if the problem is of graphio.KindModel, and is otherwise nil.
	// An integer or a choice is then true in Assignment unless it is 0.
	Values []int64
	// Value is the objective at Assignment: for a graph, the weight of the cut.
	// Without an Assignment it is −∞ when maximising and +∞ when minimising.
	Value float64
	// Bound is a value that no solution can beat: at least Value when
	// maximising, and at most Value when minimising. It is infinite, as Value
	// is, if the status is Infeasible.
	Bound float64
	// Gap is |Bound − Value| / max(|Bound|, |Value|), 0 when both are 0, and +∞
	// without an Assignment.
	Gap float64
	// Nodes is the number of nodes bounded. It and Elapsed include the runs before a resume.
	// Elapsed also includes the making of a list, which comes after the last point of Trace.
	Nodes   int64
	Elapsed time.Duration
	// Trace is the course of the search. Its last point is the result.
	Trace []Progress
	// Statistics, if Options.Statistics asks, counts the work of each engine, separator and
	// heuristic in this process and run. The keys, such as "cycles.rounds", may change.
	Statistics map[string]int64
	// Vectors is what BoundOptions.Vectors asks for.
	Vectors *mat.Dense

	// Solutions has what Options.AllOptima or Options.Best asked for, the best
	// first, and Count is the number that Options.Count asked for. A graph's cut
	// and its mirror image are one solution. If Exact is false, solutions tie when
	// they are equal on the rounded weights.
	Solutions []Solution
	Count     *big.Int
	// Levels has what Options.Levels asked for, the best first.
	Levels []Level
	// Complete says that a list or a count was asked for and no limit cut it short.
	Complete bool
}

// A Solution is an assignment, in the form of Result.Assignment, and its objective.
type Solution struct {
	Value      float64
	Assignment []bool
	Values     []int64 // as in Result
}

// A Level is a value and the number of solutions that have it.
type Level = struct {
	Value float64
	Count *big.Int
}

// Progress is a search at one moment. There is a point at the start, at each
// better solution, as the bound tightens, and at the end; the longer a search
// runs, the further apart they are. Neither Value nor Bound ever gets worse.
type Progress struct {
	Elapsed           time.Duration
	Value, Bound, Gap float64 // as in Result
	Nodes, Open       int64   // bounded so far; waiting or being bounded
}

func public(r driver.Result) Result { return Result(driver.Public[Status, Progress, Solution](r)) }
