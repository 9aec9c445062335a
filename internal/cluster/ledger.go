package cluster

import (
	"maps"
	"slices"
	"sync"
	"time"
)

// A ledger lists the leases that a run has out, and the cores it has for them.
type ledger struct {
	// changed holds a token after anything that may make room for another task.
	changed chan struct{}

	mu         sync.Mutex
	objects    map[uint64]string // by lease: the task's object, or ""
	cores      int
	lastSettle time.Time
}

func newLedger() *ledger {
	return &ledger{changed: make(chan struct{}, 1), objects: map[uint64]string{}, lastSettle: time.Now()}
}

func (l *ledger) add(e envelope) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.objects[e.lease] = e.object
}

func (l *ledger) has(lease uint64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, out := l.objects[lease]
	return out
}

// settle strikes a lease off. Of all calls for one lease, one finds it out.
func (l *ledger) settle(lease uint64) (object string, out bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if object, out = l.objects[lease]; out {
		delete(l.objects, lease)
		l.lastSettle = time.Now()
	}
	return object, out
}

func (l *ledger) leases() []uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Collect(maps.Keys(l.objects))
}

func (l *ledger) setCores(cores int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cores = cores
}

// quietFor returns the time since a lease was last settled.
func (l *ledger) quietFor() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.lastSettle)
}

func (l *ledger) counts() (out, cores int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.objects), l.cores
}

func (l *ledger) signal() {
	select {
	case l.changed <- struct{}{}:
	default:
	}
}
