package driver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"time"
	"unsafe"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/remote"
	"github.com/maxcut/maxcut/relax"
)

// ErrInput is bnb.ErrInput.
var ErrInput = errors.New("invalid input")

// inputError marks an error as the caller's without adding to its text.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

func inputErrorf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// Options are bnb.Options in this package's types.
type Options OptionsOf[auto.Choice, Progress, Solution]

// Private returns the options in this package's types.
func (o OptionsOf[E, P, X]) Private() Options {
	return *(*Options)(unsafe.Pointer(&o)) // the constraints make the layouts the same
}

// OptionsOf has the fields of bnb.Options, which converts to it.
type OptionsOf[E ~int, P ~Progress, X ~Solution] struct {
	Workers       int
	Seed          uint64
	Engine        E
	Method        relax.Method
	Initial       []bool
	InitialValues []int64
	Offers        <-chan X
	Warm          bool
	NoPresolve    bool
	Tolerance     float64

	AllOptima, Count bool
	Best, Levels     int
	MaxSolutions     int

	Cutoff, StopAt *float64
	Heuristic      bool

	TimeLimit   time.Duration
	NodeLimit   int64
	Gap         float64
	MemoryLimit int64

	Progress   func(P)
	Found      func(X)
	Warn       func(error)
	Note       func(string)
	Statistics bool

	Checkpoint        string
	CheckpointEvery   time.Duration
	Resume            string
	Certificate       string
	CertificateWriter io.Writer
}

// A Setup is the options together with what the public API cannot ask for.
type Setup struct {
	Options
	// Remote is nil if all workers are local.
	Remote *remote.End

	warm      *warmStart // of a Solver
	rootsOnly bool       // for Bound

	// Tests replace the engine, and take away the heuristics that hide a wrong bound.
	engine       engine.Engine
	noHeuristics bool
	penalisesAll bool // dense conflicts too, as in the checkpoints of earlier releases
}

func (o *Options) paths() checkpoint.Paths {
	return checkpoint.Paths{Checkpoint: o.Checkpoint, Resume: o.Resume, Certificate: o.Certificate}
}

func (o *Options) certifies() bool { return o.Certificate != "" || o.CertificateWriter != nil }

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
	case !(o.Gap >= 0 && o.Gap <= math.MaxFloat64):
		return o, inputErrorf("the gap must be a finite number of at least 0, not %v", o.Gap)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return o, inputErrorf("the tolerance must be at least 0 and under 1, not %v", o.Tolerance)
	case o.Cutoff != nil && math.IsNaN(*o.Cutoff), o.StopAt != nil && !(math.Abs(*o.StopAt) <= math.MaxFloat64):
		return o, inputErrorf("the cutoff must be a number, and the value to stop at a finite one")
	case o.Certificate != "" && o.CertificateWriter != nil:
		return o, inputErrorf("give a Certificate or a CertificateWriter, not both")
	case o.Heuristic && o.TimeLimit == 0 && o.StopAt == nil:
		return o, inputErrorf("a heuristic search needs a time limit or a value to stop at")
	case o.Heuristic && o.lists():
		return o, inputErrorf("a heuristic search cannot list or count solutions")
	case o.CheckpointEvery < 0:
		return o, inputErrorf("the checkpoint interval is negative: %v", o.CheckpointEvery)
	case o.Engine < 0 || o.Engine >= auto.Choices:
		return o, inputErrorf("unknown engine %d", o.Engine)
	case o.Method != relax.Factored && o.Method != relax.Newton:
		return o, inputErrorf("unknown method %d", o.Method)
	}
	paths := o.paths()
	if err := paths.Check(); err != nil {
		return o, inputError{err}
	}
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, time.Minute)
	return o, nil
}
