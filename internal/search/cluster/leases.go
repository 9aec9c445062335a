package cluster

import (
	"maps"
	"slices"
	"sync"
	"time"
)

// A leaseTable holds the leases that a run has out, and the cores it has for them.
type leaseTable struct {
	// changed holds a token after anything that may make room for another task.
	changed chan struct{}

	mu      sync.Mutex
	objects map[uint64]string // by lease: the task's object, or ""
	cores   int
	lastEnd time.Time
}

func newLeaseTable() *leaseTable {
	return &leaseTable{changed: make(chan struct{}, 1), objects: map[uint64]string{}, lastEnd: time.Now()}
}

func (l *leaseTable) add(e envelope) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.objects[e.lease] = e.object
}

func (l *leaseTable) has(lease uint64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, out := l.objects[lease]
	return out
}

// end removes a lease. Of all calls for one lease, one finds it out.
func (l *leaseTable) end(lease uint64) (object string, out bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	object, out = l.objects[lease]
	if out {
		delete(l.objects, lease)
		l.lastEnd = time.Now()
	}
	return object, out
}

func (l *leaseTable) ids() []uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Collect(maps.Keys(l.objects))
}

func (l *leaseTable) setCores(cores int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cores = cores
}

// quietFor returns the time since a lease last ended.
func (l *leaseTable) quietFor() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.lastEnd)
}

func (l *leaseTable) counts() (out, cores int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.objects), l.cores
}

func (l *leaseTable) signal() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
