package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/relax"
)

// ErrInput is wrapped by the errors that are the user's to put right: a bad
// option, a foreign or torn checkpoint, a path that cannot be written.
var ErrInput = errors.New("invalid input")

// inputError marks an error as the user's without adding to its text.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

func inputErrorf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// Status says why a search ended.
type Status string

// The ways a search can end.
const (
	Optimal     Status = "optimal"
	GapLimit    Status = "gap_limit"
	TimeLimit   Status = "time_limit"
	NodeLimit   Status = "node_limit"
	MemoryLimit Status = "memory_limit"
	Interrupted Status = "interrupted"
)

// DefaultCheckpointEvery is the interval that a zero Options.CheckpointEvery stands for.
const DefaultCheckpointEvery = time.Minute

// Options configure Solve. The zero value searches on every core until the
// optimum is proved. Package bnb documents the fields that it shares.
type Options struct {
	Workers     int // 0: every core
	Seed        uint64
	TimeLimit   time.Duration
	NodeLimit   int64
	Gap         float64
	MemoryLimit int64 // bytes
	Method      relax.Method
	Initial     []bool // an assignment of the problem's variables
	NoPresolve  bool
	Progress    func(Progress) // calls of Progress and Warn never overlap
	Warn        func(error)

	Checkpoint      string
	CheckpointEvery time.Duration
	Resume          string
	Certificate     string

	Remote         Remote
	CoordinateOnly bool // no local workers; needs Remote

	probes probes
}

// probes let tests take away the aids that hide a wrong bound, and watch the bounds.
type probes struct {
	noHeuristics  bool
	noEnumeration bool
	relaxation    relax.Relaxation // Basic makes small graphs branch
	treeBytes     int64            // if not 0, the memory of the tree
	// bounded is told each certified bound, in the part's whole numbers.
	bounded func(part *graphio.Graph, signs []int8, bound float64)
}

// Remote lends other machines to a search.
type Remote interface {
	// Run runs beside the local workers until ctx ends, which it does when the
	// search does. An error before then ends the search with that error.
	Run(ctx context.Context, c *Coordinator) error
}

// Progress is one point of the series of a search, in the user's units and sense.
type Progress struct {
	Elapsed           time.Duration
	Value, Bound, Gap float64
	Nodes, Open       int64
}

// Result is the outcome of a search, in the user's units and sense.
type Result struct {
	Status            Status
	Exact             bool
	Value, Bound, Gap float64
	Assignment        []bool
	Nodes             int64
	Elapsed           time.Duration
	Trace             []Progress
}

// checked refuses options that make no sense and fills in the defaults.
func (o Options) checked(p *graphio.Problem) (Options, error) {
	switch {
	case p == nil:
		return o, inputErrorf("no problem to solve")
	case o.Workers < 0:
		return o, inputErrorf("the number of workers is negative: %d", o.Workers)
	case o.TimeLimit < 0:
		return o, inputErrorf("the time limit is negative: %v", o.TimeLimit)
	case o.NodeLimit < 0:
		return o, inputErrorf("the node limit is negative: %d", o.NodeLimit)
	case o.MemoryLimit < 0:
		return o, inputErrorf("the memory limit is negative: %d", o.MemoryLimit)
	case o.Gap < 0 || math.IsNaN(o.Gap) || math.IsInf(o.Gap, 0):
		return o, inputErrorf("the gap must be a finite number of at least 0, not %v", o.Gap)
	case o.CheckpointEvery < 0:
		return o, inputErrorf("the checkpoint interval is negative: %v", o.CheckpointEvery)
	case o.Method != relax.Factored && o.Method != relax.Newton:
		return o, inputErrorf("unknown method %d", o.Method)
	case o.Initial != nil && len(o.Initial) != p.NumVariables():
		return o, inputErrorf("the initial solution has %d values but the problem has %d variables",
			len(o.Initial), p.NumVariables())
	case o.CoordinateOnly && o.Remote == nil:
		return o, inputErrorf("a search without local workers needs remote ones")
	}
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	if o.CheckpointEvery == 0 {
		o.CheckpointEvery = DefaultCheckpointEvery
	}
	return o, nil
}
