package remote

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// A Worker searches the subtrees that a Coordinator leases. Its methods are safe
// from many goroutines.
type Worker struct {
	// Engine is the job's. Tests may replace it before the first task.
	Engine engine.Engine

	job        *job
	cutChanged Signal

	mu   sync.Mutex
	idle []*node.Solver // kept between tasks
}

// NewWorker returns a worker for the job that Coordinator.Job describes.
func NewWorker(message []byte) (*Worker, error) {
	j, err := decodeJob(message)
	if err != nil {
		return nil, fmt.Errorf("refusing the job: %w", err)
	}
	w := &Worker{Engine: j.Engine, job: j}
	for _, p := range j.Pools {
		p.Improved = func(*primal.Pool) { w.cutChanged.Raise() }
	}
	return w, nil
}

// Run searches the subtree of a task depth-first, so that few nodes are left,
// and returns the result for Coordinator.Complete. It stops at once when ctx
// ends, and after the current node when the task's slice is over or stop is
// closed; the result is valid in each case. It keeps the result within
// maxBytes, unless that is 0, and fails if the proof of one node is larger.
func (w *Worker) Run(ctx context.Context, message []byte, stop <-chan struct{}, maxBytes int) (result []byte, err error) {
	t, err := w.job.decodeTask(message)
	if err != nil {
		return nil, fmt.Errorf("refusing the task: %w", err)
	}
	if maxBytes <= 0 {
		maxBytes = math.MaxInt
	}
	t.Pool.Tolerance.Store(t.tolerance)
	err = node.Catch(func() error {
		s := w.borrow()
		s.MaxBytes = maxBytes
		out, err := dive(ctx, s, t, stop, maxBytes)
		if err == nil {
			result = w.job.encodeResult(t.Node, out, maxBytes)
			w.restore(s)
		}
		return err
	})
	return result, err
}

// dive is the loop of a remote worker.
func dive(ctx context.Context, s *node.Solver, t task, stop <-chan struct{}, maxBytes int) (node.Outcome, error) {
	start := time.Now()
	all := node.Untouched(t.Node)
	for len(all.Open) > 0 && all.Nodes < t.allowance && ctx.Err() == nil {
		last := len(all.Open) - 1
		out, err := s.Process(ctx, all.Open[last])
		if err != nil {
			return out, err
		}
		out.Open, out.Records = slices.Concat(all.Open[:last], out.Open), append(all.Records, out.Records...)
		out.Closed, out.Nodes = max(all.Closed, out.Closed), all.Nodes+out.Nodes
		if size := resultBytes(t.Node, out); size > maxBytes {
			if all.Nodes == 0 {
				return out, fmt.Errorf("the result of one node takes %d bytes, and a message may have %d", size, maxBytes)
			}
			break // this node's work is lost, and it stays open
		}
		all = out
		if time.Since(start) >= t.slice || isClosed(stop) || len(out.Merges) > 0 {
			break
		}
	}
	return all, nil
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

func (w *Worker) borrow() *node.Solver {
	w.mu.Lock()
	defer w.mu.Unlock()
	if last := len(w.idle) - 1; last >= 0 {
		s := w.idle[last]
		w.idle = w.idle[:last]
		return s
	}
	// Workers of one job share a seed, and must not all try the same cuts.
	improver := improve.New(w.job.Seed, rand.Uint64())
	return &node.Solver{Worker: w.Engine.NewWorker(w.job.Seed), Improver: improver, Prove: w.job.Prove}
}

func (w *Worker) restore(s *node.Solver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.idle = append(w.idle, s)
}

// Incumbent returns the best cut, and a channel that is closed when there is a better one.
func (w *Worker) Incumbent() (cut []byte, changed <-chan struct{}) {
	changed = w.cutChanged.Next()
	return w.job.incumbent(), changed
}

// Offer weighs a cut from Coordinator.Incumbent or another worker, and keeps what is better in it.
func (w *Worker) Offer(cut []byte) error { return w.job.offer(cut) }
