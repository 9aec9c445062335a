package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/internal/format"
)

const (
	// A batch reads at most windowJobs problems, and windowBytes of their lines,
	// ahead of the first one that has no answer.
	windowJobs  = 1024
	windowBytes = 64 << 20
	// waitingListBytes is the longest list that waits for its turn while its worker goes on.
	waitingListBytes = 4 * windowBytes / windowJobs
	// keptBytes is the largest buffer that a job keeps for the next.
	keptBytes = 4 << 10
)

var (
	// requestFlags are the flags of solve that concern one problem, so that only a request can set them.
	requestFlags = []string{"initial", "checkpoint", "checkpoint-every", "resume", "certificate"}
	// solveOnlyFlags are those that have no place in a batch.
	solveOnlyFlags = []string{"json", "output", "trace", "plot"}
)

// A job is one problem on its way through a batch. Jobs are used again and again.
type job struct {
	ctx     context.Context // ends at an interrupt
	path    string          // of the file, or - for standard input
	number  int             // of the line, or 0 if the problem is the whole file
	line    []byte
	failure error // why there is no problem

	answer  []byte       // empty if the batch ended first
	list    solutionList // goes into the answer as that is printed
	remarks []string     // for standard error
	status  int          // the exit status that the answer calls for
	latest  atomic.Pointer[bnb.Progress]
	done    chan struct{}
	printed chan struct{} // nil unless the worker waits for that
}

func (j *job) weight() int64 { return min(int64(len(j.line)), windowBytes) }

// handOver passes an answered job on. It waits until a long list is printed, so that such lists do not pile up.
func (j *job) handOver() {
	if j.list.bytes() <= waitingListBytes {
		j.done <- struct{}{}
		return
	}
	printed := make(chan struct{})
	j.printed = printed
	j.done <- struct{}{}
	<-printed
}

// A batch is a pipeline. One goroutine reads jobs, the workers solve them, and one prints them in order.
type batch struct {
	ctx      context.Context
	settings solveCommand
	output   *batchOutput
	// warm serves one warm problem at a time, whichever worker has it.
	warm     bnb.Solver
	warmLock sync.Mutex

	free, unsolved, unprinted chan *job
	room                      *semaphore.Weighted
}

func newBatchCommand() *cobra.Command {
	b := new(batch)
	solve := b.settings.command()
	cmd := &cobra.Command{
		Use:   "batch [FILE...]",
		Short: "Solve many problems, and print a line of JSON for each",
		Long: `Solve many problems side by side, and print a line of JSON for each, in their order.

FILE is a problem, a folder of them, or a file with one on each line in graph6,
sparse6 or JSON. Without FILE, or for -, such lines are read from standard input,
and each is answered as soon as it is solved. Limits apply to each problem. One that
cannot be read gets the status "error", and the others go on; the exit status is then 2.`,
		Example: `  geng -c 9 | maxcut batch
  maxcut batch instances --time-limit 10s > results.jsonl
  echo '{"file": "graph.mc", "time_limit": 60, "progress": true}' | maxcut batch`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := b.settings.checkFlags(solve); err != nil {
				return UsageError(err)
			}
			return b.run(cmd, args)
		},
	}
	cmd.Flags().SortFlags = false
	solve.Flags().VisitAll(func(f *pflag.Flag) {
		f.Hidden = f.Name == "json"
		if f.Hidden || !slices.Contains(requestFlags, f.Name) && !slices.Contains(solveOnlyFlags, f.Name) {
			cmd.Flags().AddFlag(f)
		}
	})
	cmd.Flags().BoolVar(&b.settings.options.Warm, "warm", false, "start each problem from the last one of its size")
	cmd.Flag("workers").Usage = "problems solved at once (default: every core)"
	return cmd
}

func (b *batch) run(cmd *cobra.Command, paths []string) error {
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	workers := min(cmp.Or(b.settings.options.Workers, runtime.GOMAXPROCS(0)), windowJobs)
	b.ctx, b.settings.options.Workers, b.room = ctx, 1, semaphore.NewWeighted(windowBytes)
	b.free, b.unsolved, b.unprinted = make(chan *job, windowJobs), make(chan *job, windowJobs), make(chan *job, windowJobs)
	for range windowJobs {
		b.free <- &job{done: make(chan struct{}, 1)}
	}
	b.output = newBatchOutput(cmd, b.settings.result.quiet, stop)

	var group sync.WaitGroup
	for range workers {
		w := newBatchWorker(b)
		group.Go(func() {
			for j := range b.unsolved {
				w.answer(j)
				j.handOver()
			}
		})
	}
	group.Go(func() {
		defer close(b.unprinted)
		defer close(b.unsolved)
		readBatch(b, cmd.InOrStdin(), paths)
	})
	for j, more := b.output.next(b.unprinted); more; j, more = b.output.next(b.unprinted) {
		b.output.print(j)
		if j.printed != nil {
			close(j.printed)
		}
		b.room.Release(j.weight())
		j.list, j.printed = solutionList{}, nil
		j.line, j.answer = reusable(j.line), reusable(j.answer)
		b.free <- j
	}
	group.Wait()
	if err := b.output.close(); err != nil {
		return outputError(err)
	}
	if b.output.failed == 0 {
		return nil
	}
	return withStatus(fmt.Errorf("%d of %s failed", b.output.failed, format.Plural(b.output.printed, "problem", "problems")), b.output.status)
}

func reusable(buffer []byte) []byte {
	if cap(buffer) > keptBytes {
		return nil
	}
	return buffer[:0]
}

// submit queues a problem, or the reason why there is none. It waits for room, unless the batch ends.
func (b *batch) submit(ctx context.Context, path string, number int, line []byte, failure error) {
	if b.ctx.Err() != nil || errors.Is(failure, context.Canceled) {
		return
	}
	j := <-b.free
	if len(line) <= lineBuffer {
		line = append(j.line, line...)
	}
	j.ctx, j.path, j.number, j.line, j.failure = ctx, path, number, line, failure
	j.latest.Store(nil)
	if b.room.Acquire(b.ctx, j.weight()) == nil {
		b.unprinted <- j
		b.unsolved <- j
	}
}
