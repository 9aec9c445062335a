package cluster

import (
	"fmt"
	"sync"
	"time"
)

// Traffic is what has passed between a coordinator and its remote workers.
type Traffic struct {
	Tasks          int64         // whose results were applied
	Redelivered    int64         // of those, the ones that a first worker did not finish
	Sent, Received int64         // bytes of tasks, and of applied results
	Elapsed        time.Duration // from the first task to the last result
}

// String gives the totals and their rates on one line.
func (t Traffic) String() string {
	if t.Tasks == 0 {
		return "no tasks done by remote workers"
	}
	seconds := max(t.Elapsed.Seconds(), 1e-3)
	sent, received := float64(t.Sent)/1e6, float64(t.Received)/1e6
	return fmt.Sprintf("%d tasks in %.1f s (%.1f/s), %d redelivered; sent %.1f MB (%.2f MB/s), received %.1f MB (%.2f MB/s)",
		t.Tasks, seconds, float64(t.Tasks)/seconds, t.Redelivered, sent, sent/seconds, received, received/seconds)
}

// A meter adds up Traffic from many goroutines.
type meter struct {
	mu    sync.Mutex
	first time.Time
	total Traffic
}

func (m *meter) sent(bytes int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.first.IsZero() {
		m.first = time.Now()
	}
	m.total.Sent += int64(bytes)
}

func (m *meter) received(bytes int, redelivered bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.total.Tasks++
	m.total.Received += int64(bytes)
	m.total.Elapsed = time.Since(m.first)
	if redelivered {
		m.total.Redelivered++
	}
}

func (m *meter) read() Traffic {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.total
}

// age returns the time since the first task.
func (m *meter) age() time.Duration {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.first.IsZero() {
		return 0
	}
	return time.Since(m.first)
}
