package driver

import (
	"slices"
	"sync"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
)

// trace thins and keeps the points of a search, and makes the calls of
// Options.Progress, Found and Warn, one at a time.
type trace struct {
	options     *Options
	stated      *graphio.Problem // as the caller gave it
	termination *termination
	start       time.Time // earlier than this run's own, after a resume

	mu     sync.Mutex
	points []Progress
}

// replay shows the points of earlier runs.
func (t *trace) replay(past checkpoint.History) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.start = t.start.Add(-past.Elapsed)
	for _, point := range past.Points {
		t.emit(point)
	}
}

// add shows a point if it is due, or if always is set.
func (t *trace) add(now Progress, always bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now.Elapsed = time.Since(t.start)
	if always || due(t.points[len(t.points)-1], now) {
		t.emit(now)
	}
}

// end shows the last point, unless the last node has shown it already, and returns it.
func (t *trace) end(now Progress) Progress {
	t.mu.Lock()
	defer t.mu.Unlock()
	last := t.points[len(t.points)-1]
	now.Elapsed = last.Elapsed
	if now != last || last.Open > 0 || len(t.points) == 1 {
		now.Elapsed = time.Since(t.start)
		t.emit(now)
	}
	return now
}

// due thins the trace. Every better value gets a point. Other changes wait for
// 1% of the time so far: at least 10 ms if the bound moved and a second if
// only the counts did, and at most a minute.
func due(last, now Progress) bool {
	wait := time.Second
	switch {
	case now.Value != last.Value:
		return true
	case now.Bound != last.Bound && last.Nodes == 0:
		return true
	case now.Bound != last.Bound:
		wait = 10 * time.Millisecond
	case now.Nodes == last.Nodes:
		return false
	}
	return now.Elapsed-last.Elapsed >= min(max(now.Elapsed/100, wait), time.Minute)
}

func (t *trace) emit(point Progress) {
	t.points = append(t.points, point)
	if t.options.Progress != nil {
		t.call(func() { t.options.Progress(point) })
	}
}

// found passes on a solution of the problem that is searched, in the caller's variables.
func (t *trace) found(s Solution) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.options.Found != nil {
		s.Assignment, s.Values = Decode(t.stated, slices.Clone(s.Assignment))
		t.call(func() { t.options.Found(s) })
	}
}

// warn passes on an error, unless it is nil.
func (t *trace) warn(err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err != nil && t.options.Warn != nil {
		t.call(func() { t.options.Warn(err) })
	}
}

// call runs the caller's code, whose panic fails the search on whatever goroutine.
func (t *trace) call(callback func()) {
	_ = t.termination.guard(func() error { callback(); return nil })
}

func (t *trace) history() checkpoint.History {
	t.mu.Lock()
	defer t.mu.Unlock()
	return checkpoint.History{Elapsed: time.Since(t.start), Points: slices.Clone(t.points)}
}
