package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// Worker searches the subtrees that a Coordinator leases. Its methods are safe
// from many goroutines.
type Worker struct {
	job        *job
	cutChanged signal

	mu   sync.Mutex
	idle []*solver // kept between tasks
}

// NewWorker returns a worker for the job that Coordinator.Job describes.
func NewWorker(message []byte) (*Worker, error) {
	j, err := decodeJob(message)
	if err != nil {
		return nil, fmt.Errorf("refusing the job: %w", err)
	}
	return &Worker{job: j}, nil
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
	p := t.node.part
	p.tolerance.Store(t.tolerance)
	if p.offer(t.side) {
		w.cutChanged.raise()
	}
	err = catch(func() error {
		s := w.borrow()
		out, err := dive(ctx, s, t, stop, maxBytes)
		if err == nil {
			result = w.job.encodeResult(t.node, out, maxBytes)
			w.restore(s)
		}
		return err
	})
	return result, err
}

// dive is the loop of a remote worker.
func dive(ctx context.Context, s *solver, t task, stop <-chan struct{}, maxBytes int) (outcome, error) {
	start := time.Now()
	all := outcome{open: []*node{t.node}}
	recordBytes := 0
	for len(all.open) > 0 && all.nodes < t.allowance && ctx.Err() == nil {
		last := len(all.open) - 1
		out, err := s.process(ctx, all.open[last])
		if err != nil {
			return outcome{}, err
		}
		open := slices.Concat(all.open[:last], out.open)
		for _, record := range out.records {
			recordBytes += len(record) + 5
		}
		if size := resultBytes(t.node, open) + recordBytes; size > maxBytes {
			if all.nodes == 0 {
				return outcome{}, fmt.Errorf("the result of one node takes %d bytes, and a message may have %d", size, maxBytes)
			}
			break // this node's work is lost, and it stays open
		}
		all = outcome{open, max(all.closed, out.closed), all.nodes + out.nodes, append(all.records, out.records...)}
		if time.Since(start) >= t.slice || isClosed(stop) {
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

func (w *Worker) borrow() *solver {
	w.mu.Lock()
	defer w.mu.Unlock()
	if last := len(w.idle) - 1; last >= 0 {
		s := w.idle[last]
		w.idle = w.idle[:last]
		return s
	}
	// Workers of one job share a seed, and must not all try the same cuts.
	return newSolver(w.job.rules, rand.Uint64(), func(*part) { w.cutChanged.raise() })
}

func (w *Worker) restore(s *solver) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.idle = append(w.idle, s)
}

// Incumbent returns the best cut, and a channel that is closed when there is a better one.
func (w *Worker) Incumbent() (cut []byte, changed <-chan struct{}) {
	changed = w.cutChanged.next()
	return w.job.incumbent(), changed
}

// Offer weighs a cut from Coordinator.Incumbent or another worker, and keeps what is better in it.
func (w *Worker) Offer(cut []byte) error {
	return w.job.offer(cut, func(*part) { w.cutChanged.raise() })
}
