package bnb

import (
	"time"

	"github.com/maxcut/maxcut/internal/search"
	"github.com/maxcut/maxcut/relax"
)

// Options configure a search. The zero value searches on every core, without
// limits, until the optimum is proved. Negative numbers are refused.
type Options struct {
	// Workers is the number of nodes that are bounded at once. Zero means
	// runtime.GOMAXPROCS(0).
	Workers int
	// Seed decides all random choices. With one worker, one seed gives the same
	// solution and node count each time, unless time or the context ends the search.
	Seed uint64
	// Method is the form of the method that bounds the nodes. The default,
	// relax.Factored, is much the faster.
	Method relax.Method
	// Initial is a known solution, in the form of Result.Assignment. The result
	// is no worse. It may be nil, and is not changed.
	Initial []bool
	// NoPresolve searches the graph as it is, without reducing it and splitting
	// it into parts first. A resumed search keeps the choice of its first run.
	NoPresolve bool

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
	// goes depth-first, before it gives up. Zero means none.
	//
	// The search does not configure the garbage collector, and so leaves over
	// half of the limit for garbage. It uses more if the caller has set
	// runtime/debug.SetMemoryLimit to no more than this limit.
	MemoryLimit int64

	// Progress is called with each point of Result.Trace as it arises, and after
	// a resume first with those of the earlier runs. Calls of Progress and Warn
	// come from any goroutine but never overlap, and the search waits for them.
	Progress func(Progress)
	// Warn is told of trouble that does not end the search, such as a checkpoint
	// that could not be written. If it is nil, such trouble goes unreported.
	Warn func(error)

	// Checkpoint is the path of a file that is replaced, atomically, by the state
	// of the search: at its start, on a timer, and when it ends for any reason.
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
}

func (o Options) internal() search.Options {
	inner := search.Options{
		Workers: o.Workers, Seed: o.Seed, Method: o.Method, Initial: o.Initial, NoPresolve: o.NoPresolve,
		TimeLimit: o.TimeLimit, NodeLimit: o.NodeLimit, Gap: o.Gap, MemoryLimit: o.MemoryLimit,
		Warn:       o.Warn,
		Checkpoint: o.Checkpoint, CheckpointEvery: o.CheckpointEvery, Resume: o.Resume, Certificate: o.Certificate,
	}
	if o.Progress != nil {
		inner.Progress = func(p search.Progress) { o.Progress(Progress(p)) }
	}
	return inner
}
