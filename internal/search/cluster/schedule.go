package cluster

import "time"

const (
	shortSlice = 20 * time.Millisecond
	// Each slice that runs out returns a dozen or so nodes, and each of those
	// becomes a task. So slices grow with the cores, to keep the traffic level.
	longSlice    = 4 * time.Second
	longestSlice = 30 * time.Second
	slicePerCore = 30 * time.Millisecond
	// slicePerTask stretches short slices when many tasks are out, so that
	// together they return at most 2,000 results a second.
	slicePerTask = 500 * time.Microsecond
)

// A load is the state of a run, from which the pace of its tasks follows.
type load struct {
	open  int // nodes waiting in the search
	out   int // tasks queued, at a worker or on their way back
	cores int // of remote workers, busy or waiting
	local int // the search's own workers

	age time.Duration // since the first task
}

// wantsTask reports whether to lease another node: one for each remote core and,
// while the local workers have enough, a few more so that no core waits.
func (l load) wantsTask() bool {
	ahead := 0
	if l.open > l.local {
		ahead = min(l.cores, 2+l.cores/8)
	}
	return l.out < l.cores+ahead
}

// shortest is the slice while nodes are scarce, and the least time between preemptions.
func (l load) shortest() time.Duration {
	return max(shortSlice, time.Duration(l.out)*slicePerTask)
}

// slice is how long the next task may run. Even with nodes to spare, it is a
// small part of the run so far, which keeps the bound of a young search fresh.
func (l load) slice() time.Duration {
	if l.open < l.cores {
		return l.shortest()
	}
	long := min(max(longSlice, time.Duration(l.cores)*slicePerCore), longestSlice)
	return max(l.shortest(), min(long, l.age/4))
}

// shouldPreempt reports whether some worker is idle while others hold all the nodes.
func (l load) shouldPreempt() bool {
	return l.open == 0 && l.out > 0 && (l.out < l.cores || l.local > 0)
}

// shouldReclaim reports whether queued tasks are better off with the local workers.
func (l load) shouldReclaim() bool {
	return l.local > 0 && l.out > 0 && (l.open == 0 || l.cores == 0)
}
