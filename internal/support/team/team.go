// Package team shares loops among goroutines, when the loops are too short to wake one for each.
package team

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// MaxSize is the most goroutines in a team.
	MaxSize = 64
	// A goroutine that waits yields after so many looks. A helper leaves after so many yields, which take about a millisecond.
	looks, yields = 256, 4096
)

// A Team is one goroutine and its helpers, which watch for the next loop instead
// of sleeping. The zero value and nil have no helpers.
type Team struct {
	size    int
	loop    atomic.Pointer[loop]
	present [MaxSize]atomic.Bool
	helpers sync.WaitGroup
}

type loop struct {
	run                       func(worker, task int)
	workers                   int
	count                     int64
	taken, first, last, ended atomic.Int64
}

// Resize sets the number of goroutines, the caller's included. With one, it waits for the helpers to leave.
func (t *Team) Resize(size int) {
	t.size = min(size, MaxSize)
	if size <= 1 {
		t.loop.Store(nil)
		t.helpers.Wait()
	}
}

// Size returns the number of goroutines.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return max(t.size, 1)
}

// Run calls run for the tasks from 0 to count−1, on up to that many workers, of
// which number 0 is the caller. Alone, it takes them in order.
func (t *Team) Run(workers, count int, run func(worker, task int)) {
	workers = min(workers, count, t.Size())
	if workers <= 1 {
		for task := range count {
			run(0, task)
		}
		return
	}
	l := &loop{run: run, workers: workers, count: int64(count)}
	t.loop.Store(l)
	for worker := 1; worker < workers; worker++ {
		if !t.present[worker].Swap(true) {
			t.helpers.Go(func() { t.help(worker) })
		}
	}
	l.work(0)
	for look := 1; l.ended.Load() < l.count; look++ {
		if look%looks == 0 {
			runtime.Gosched()
		}
	}
}

func (t *Team) help(worker int) {
	defer t.present[worker].Store(false)
	var done *loop
	for look := 1; look < looks*yields; look++ {
		switch l := t.loop.Load(); {
		case l == nil:
			return
		case l != done && worker < l.workers:
			l.work(worker)
			done, look = l, 0
		case look%looks == 0:
			runtime.Gosched()
		}
	}
}

// work takes tasks from one end, so that a worker mostly meets the data that is in its cache.
func (l *loop) work(worker int) {
	for l.taken.Add(1) <= l.count {
		if worker%2 == 0 {
			l.run(worker, int(l.first.Add(1)-1))
		} else {
			l.run(worker, int(l.count-l.last.Add(1)))
		}
		l.ended.Add(1)
	}
}
