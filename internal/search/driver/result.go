package driver

import (
	"math/big"
	"strconv"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/mat"
)

// Status is bnb.Status.
type Status int

// The ways a search can end, which bnb documents.
const (
	Optimal Status = iota + 1
	GapLimit
	TimeLimit
	NodeLimit
	MemoryLimit
	Interrupted
	Bounded
	Infeasible
	Cutoff
	Target
)

var statuses = []string{
	Optimal: "optimal", GapLimit: "gap_limit", TimeLimit: "time_limit", NodeLimit: "node_limit",
	MemoryLimit: "memory_limit", Interrupted: "interrupted", Bounded: "bounded", Infeasible: "infeasible",
	Cutoff: "cutoff", Target: "target",
}

// String returns the name that the command line uses, such as "optimal" or "gap_limit".
func (s Status) String() string {
	if s < Optimal || int(s) >= len(statuses) {
		return "Status(" + strconv.Itoa(int(s)) + ")"
	}
	return statuses[s]
}

// Result is bnb.Result in this package's types.
type Result = ResultOf[Status, Progress, Solution]

// Public returns r with the types that bnb declares. It converts to a bnb.Result.
func Public[S ~int, P ~Progress, X ~Solution](r Result) ResultOf[S, P, X] {
	return *(*ResultOf[S, P, X])(unsafe.Pointer(&r)) // the constraints make the layouts the same
}

// ResultOf has the fields of bnb.Result.
type ResultOf[S ~int, P ~Progress, X ~Solution] struct {
	Status     S
	Exact      bool
	Assignment []bool
	Values     []int64
	Value      float64
	Bound      float64
	Gap        float64
	Nodes      int64
	Elapsed    time.Duration
	Trace      []P
	Statistics map[string]int64
	Vectors    *mat.Dense

	Solutions []X
	Count     *big.Int
	Levels    []Level
	Complete  bool
}

// Solution is bnb.Solution.
type Solution = struct {
	Value      float64
	Assignment []bool
	Values     []int64
}

// Level is bnb.Level.
type Level = struct {
	Value float64
	Count *big.Int
}

// Progress is bnb.Progress.
type Progress = struct {
	Elapsed           time.Duration
	Value, Bound, Gap float64
	Nodes, Open       int64
}
