package search

import (
	"math"
	"slices"
	"sync"
	"time"
)

// history is what the user has been shown: the series, and the best assignment.
type history struct {
	elapsed    time.Duration
	points     []Progress
	assignment []bool
}

// series follows a tree in the user's units. It keeps the best assignment,
// thins the points, stops the search at the gap limit, and makes the calls of
// Options.Progress and Options.Warn, one at a time.
type series struct {
	options   *Options
	ending    *ending
	model     *model
	tree      *tree
	tolerance *tolerance
	start     time.Time // earlier than this run's own, after a resume

	mu         sync.Mutex
	points     []Progress
	assignment []bool
	value      float64 // of assignment, from the problem itself
	bound      float64
	seen       tally // the sums behind value and bound
	credit     int   // work done since the parts' cuts were last put together
}

// begin replays an earlier run's points and shows this run's first.
func (s *series) begin(past history, initial []bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.start = s.start.Add(-past.elapsed)
	for _, point := range past.points {
		s.emit(point)
	}
	s.seen = tally{value: math.NaN(), bound: math.NaN()}
	s.consider(past.assignment)
	s.consider(initial)
	s.emit(s.measure(true))
}

// update notes that some work has been done on a part.
func (s *series) update(p *part) {
	s.mu.Lock()
	defer s.mu.Unlock()
	// Putting the cuts together takes a pass over the whole problem. With many
	// parts it waits until that is no more than the work since the last time.
	s.credit += 16 * p.size()
	whole := s.model.scaled
	now := s.measure(s.credit >= whole.NumVertices()+whole.NumEdges())
	if due(s.points[len(s.points)-1], now) {
		s.emit(now)
	}
}

// finish shows the last point and returns it.
func (s *series) finish() Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, last := s.measure(true), s.points[len(s.points)-1]
	if last.Open == 0 && len(s.points) > 1 && last == (Progress{last.Elapsed, now.Value, now.Bound, now.Gap, now.Nodes, now.Open}) {
		return last // the last node has shown it already
	}
	s.emit(now)
	return now
}

// due thins the series. Every better value gets a point. Other changes wait for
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

// measure returns the present point, and acts on it.
func (s *series) measure(lift bool) Progress {
	t := s.tree.tally()
	if lift && t.value != s.seen.value {
		s.seen.value, s.credit = t.value, 0
		s.consider(s.model.assignment())
	}
	if t.bound != s.seen.bound {
		s.seen.bound, s.bound = t.bound, s.model.objective(t.bound)
	}
	// Value and bound are rounded apart, and may cross by the last digit.
	if s.model.better(s.value, s.bound) || s.model.exact() && t.bound == s.seen.value {
		s.bound = s.value
	}
	gap := RelativeGap(s.value, s.bound)
	if s.options.Gap > 0 && gap <= s.options.Gap {
		s.ending.stop(GapLimit)
	}
	if changed := s.tolerance.adjust(s.value, s.bound); changed != nil {
		s.tree.reconsider(changed...)
	}
	return Progress{time.Since(s.start), s.value, s.bound, gap, t.nodes, t.open}
}

// consider keeps an assignment, which may be nil, if it is the best so far.
func (s *series) consider(assignment []bool) {
	if len(assignment) != s.model.problem.NumVariables() {
		return
	}
	value := s.model.problem.Value(assignment)
	if s.assignment == nil || s.model.better(value, s.value) {
		s.assignment, s.value = append([]bool{}, assignment...), value
	}
}

func (s *series) emit(point Progress) {
	s.points = append(s.points, point)
	if s.options.Progress != nil {
		s.call(func() { s.options.Progress(point) })
	}
}

// warn passes on an error, unless it is nil.
func (s *series) warn(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil && s.options.Warn != nil {
		s.call(func() { s.options.Warn(err) })
	}
}

// call runs the user's code, whose panic fails the search on whatever goroutine.
func (s *series) call(callback func()) {
	_ = s.ending.guard(func() error { callback(); return nil })
}

func (s *series) history() history {
	s.mu.Lock()
	defer s.mu.Unlock()
	return history{time.Since(s.start), slices.Clip(s.points), s.assignment}
}
