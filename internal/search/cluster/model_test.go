package cluster

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"sync"
	"time"
)

// The tests of this package run a model of a search on a real server. A subtree
// is a range of units, and searching it does the first and returns the rest in
// two halves. The model applies whatever it is given, so it shows any result
// that the transport loses, repeats or mixes up.

type span struct{ from, to uint32 }

const spanBytes = 8

// encode pads the span to size bytes with a pattern that depends on the job.
func (s span) encode(job []byte, size int) []byte {
	data := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, s.from), s.to)
	return append(data, bytes.Repeat(job[:1], max(size-spanBytes, 1))...)
}

func decodeSpan(job, data []byte) (span, error) {
	if len(data) <= spanBytes || bytes.Count(data[spanBytes:], job[:1]) != len(data)-spanBytes {
		return span{}, errors.New("damaged, or of another job")
	}
	return span{binary.BigEndian.Uint32(data), binary.BigEndian.Uint32(data[4:])}, nil
}

// A modelCut is worth its length, and is a lie unless all its bytes are 1.
type modelCut struct {
	cutMu   sync.Mutex
	cut     []byte
	changed chan struct{}
}

func cutWorth(n int) []byte { return bytes.Repeat([]byte{1}, n) }

func (m *modelCut) Incumbent() ([]byte, <-chan struct{}) {
	m.cutMu.Lock()
	defer m.cutMu.Unlock()
	if m.changed == nil {
		m.changed = make(chan struct{})
	}
	return m.cut, m.changed
}

func (m *modelCut) Offer(cut []byte) error {
	if !bytes.Equal(cut, cutWorth(len(cut))) {
		return errors.New("not a cut")
	}
	m.believe(cut)
	return nil
}

func (m *modelCut) believe(cut []byte) {
	m.cutMu.Lock()
	defer m.cutMu.Unlock()
	if len(cut) > len(m.cut) {
		m.cut = cut
		if m.changed != nil {
			close(m.changed)
			m.changed = nil
		}
	}
}

func (m *modelCut) worth() int {
	cut, _ := m.Incumbent()
	return len(cut)
}

// A modelSource is the coordinator's side of the model.
type modelSource struct {
	modelCut
	job      []byte
	size     func(span) int // of a task
	finished chan struct{}

	mu     sync.Mutex
	open   []span
	grown  chan struct{}
	leases map[uint64]span
	lastID uint64
	done   []int // how often each unit was done
	left   int
}

func newModel(job []byte, units int) *modelSource {
	return &modelSource{
		job: job, size: func(span) int { return 0 }, finished: make(chan struct{}),
		open: []span{{0, uint32(units)}}, grown: make(chan struct{}, 1),
		leases: map[uint64]span{}, done: make([]int, units), left: units,
	}
}

func (m *modelSource) Job() []byte    { return m.job }
func (m *modelSource) LimitTasks(int) {}

func (m *modelSource) Open() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.open)
}

func (m *modelSource) Lease(ctx context.Context, _ time.Duration) (uint64, []byte, error) {
	for m.Open() == 0 {
		select {
		case <-m.grown:
		case <-ctx.Done():
			return 0, nil, ctx.Err()
		}
	}
	m.mu.Lock()
	s := m.open[0]
	m.open = m.open[1:]
	m.lastID++
	id := m.lastID
	m.leases[id] = s
	m.mu.Unlock()
	return id, s.encode(m.job, m.size(s)), nil
}

func (m *modelSource) push(s span) {
	if s.from < s.to {
		m.open = append(m.open, s)
		select {
		case m.grown <- struct{}{}:
		default:
		}
	}
}

func (m *modelSource) Release(id uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.push(m.leases[id])
	delete(m.leases, id)
}

func (m *modelSource) Complete(id uint64, result []byte) error {
	s, err := decodeSpan(m.job, result)
	if err != nil {
		return err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.leases, id)
	m.done[s.from]++
	middle := (s.from + 1 + s.to) / 2
	m.push(span{s.from + 1, middle})
	m.push(span{middle, s.to})
	m.left--
	if m.left == 0 {
		close(m.finished)
	}
	return nil
}

// firstFault returns a unit that was not done exactly once, or -1.
func (m *modelSource) firstFault() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.IndexFunc(m.done, func(times int) bool { return times != 1 })
}

// A modelSearcher is a worker's side of the model. Its result is its task.
type modelSearcher struct {
	modelCut
	job []byte
	// during, if set, runs in each task, and may replace its result.
	during func(t modelTask) ([]byte, error)
}

type modelTask struct {
	span
	ctx      context.Context
	stop     <-chan struct{}
	searcher *modelSearcher
	result   []byte
}

func (m *modelSearcher) Run(ctx context.Context, task []byte, stop <-chan struct{}, _ int) ([]byte, error) {
	s, err := decodeSpan(m.job, task)
	if err != nil || m.during == nil {
		return task, err
	}
	return m.during(modelTask{s, ctx, stop, m, task})
}
