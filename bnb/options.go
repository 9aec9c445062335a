package bnb

import (
	"io"
	"time"

	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/driver"
	"github.com/maxcut/maxcut/relax"
)

// ErrInput is wrapped by the errors that are the caller's to put right, all of
// which come before the search starts: an option that makes no sense, a path
// that cannot be written, a checkpoint that is damaged, in use or of another
// problem, a problem that does not fit in memory.
var ErrInput = driver.ErrInput

// Options configure a search. The zero value searches on every core, without
// limits, until the optimum is proved. Negative numbers are refused.
type Options struct {
	// Workers is the number of nodes that are bounded at once. Zero means
	// runtime.GOMAXPROCS(0).
	Workers int
	// Seed decides all random choices. With one worker, one seed gives the same
	// solution and node count each time, unless time or the context ends the search.
	Seed uint64
	// Engine bounds the nodes. The default chooses by itself.
	Engine Engine
	// Method is the form of the method that solves semidefinite relaxations. The
	// default, relax.Factored, is much the faster. With relax.Newton, EngineAuto
	// uses no other engine.
	Method relax.Method
	// Initial is a known solution, in the form of Result.Assignment. The result
	// is no worse. It may be nil, and is not changed.
	Initial []bool
	// InitialValues can take its place, with values as graphio.Problem.Evaluate has them.
	// A problem with integers or choices takes only this form.
	InitialValues []int64
	// Offers, if not nil, is read while the search runs, and may be closed. Each solution
	// counts by its Values or else its Assignment, and belongs to the search from then on. One that
	// breaks a constraint is passed over with a warning. A callback must not wait to send.
	Offers <-chan Solution
	// Warm lets a [Solver] start from the solution and the semidefinite relaxation of its last
	// Warm problem, if that had as many variables. All weights and constraints may differ:
	// the nearer they are, the more work is saved. The optimum's value is the same as without.
	Warm bool
	// NoPresolve searches the graph as it is, without reducing it and splitting
	// it into components first. A resumed search keeps the choice of its first run.
	NoPresolve bool
	// Tolerance is the relative gap at which a problem whose numbers had to be rounded
	// counts as solved. Zero means 1e-9, and whatever a fine rounding adds. The rule for
	// values near 0 and for huge ones is in docs/formats.md. An exact search ignores it.
	Tolerance float64

	// AllOptima asks for every optimum in Result.Solutions, and Count for their
	// number. Best asks instead for that many of the best solutions. None of them
	// can go with a Certificate, and a resumed search must ask for the same.
	AllOptima, Count bool
	Best             int
	// Levels asks instead for that many of the best distinct values, at most 1,000, each with
	// the number of its solutions. It cannot go with a Certificate or a Checkpoint.
	Levels int
	// MaxSolutions caps the list. Zero means 10,000.
	MaxSolutions int

	// Cutoff, if not nil, says that only strictly better solutions are wanted. The search
	// proves that there is none, with the status [Cutoff], or finds the optimum. Lists and
	// counts leave out the others. StopAt, if not nil, ends the search at the
	// first solution that is at least as good, with the status [Target].
	Cutoff, StopAt *float64
	// Heuristic spends the time on the solution, unless a proof comes quickly. It needs a TimeLimit
	// or StopAt, and fits its runs to the limit. The bound is valid, but may be weak.
	Heuristic bool

	// TimeLimit ends the search after this long. Like NodeLimit it counts from
	// the start of this call, also after a resume. Zero means none. The last
	// checkpoint and the certificate are written after it.
	TimeLimit time.Duration
	// NodeLimit ends the search when this many nodes have been bounded. Zero means none.
	NodeLimit int64
	// Gap ends the search when Result.Gap is at most this: 0.01 is 1%.
	Gap float64
	// MemoryLimit is the size in bytes that a process which does nothing else is
	// to stay under. The search uses fewer workers, then drops warm starts, then
	// goes depth-first, before it gives up. It always heeds the limits that the
	// system sets, and zero means no other.
	//
	// The search does not configure the garbage collector, and so leaves over
	// half of the limit for garbage. It uses more if the caller has set
	// runtime/debug.SetMemoryLimit to no more than this limit.
	MemoryLimit int64

	// Progress is called with each point of Result.Trace as it arises, and after
	// a resume first with those of the earlier runs. Calls of Progress, Found and Warn
	// come from any goroutine but never overlap, and the search waits for them.
	Progress func(Progress)
	// Found is called with each solution that is better than all before it, and may keep it.
	Found func(Solution)
	// Warn is told of trouble that does not end the search, such as a checkpoint
	// that could not be written. If it is nil, such trouble goes unreported.
	Warn func(error)
	// Note, if not nil, is told before the first point what the search has found
	// out about the problem, such as constraints in a QUBO's penalties. The words may change.
	Note func(string)
	// Statistics asks for Result.Statistics.
	Statistics bool

	// Checkpoint is the path of a file that is replaced, atomically, by the state
	// of the search: at its start, on a timer, and when it ends for any reason.
	// An unfinished search in that file is first moved aside, with a warning,
	// unless it is the one to resume. A file that is no checkpoint is refused.
	Checkpoint string
	// CheckpointEvery is the interval of that timer. Zero means a minute.
	CheckpointEvery time.Duration
	// Resume is the path of a checkpoint of the same problem to go on from. It
	// may be the same as Checkpoint, and the other options may differ from before.
	Resume string
	// Certificate is the path of a file that receives a proof of the result for
	// [Verify], also after a limit. With Checkpoint, the unfinished proof is kept
	// at Checkpoint + ".journal". To resume with a certificate takes that file,
	// so the first run must have asked for one too.
	Certificate string
	// CertificateWriter can take the place of Certificate. It receives the proof when
	// the search ends. Until then that is in a temporary file, or beside the Checkpoint.
	CertificateWriter io.Writer
}

// CheckpointFiles returns the path of a checkpoint and those of the files that a search may keep beside it.
func CheckpointFiles(path string) []string { return checkpoint.Files(path) }

func (o Options) private() driver.Options {
	return driver.OptionsOf[Engine, Progress, Solution](o).Private()
}
