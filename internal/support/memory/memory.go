// Package memory tells how much this process can still allocate, so that a job
// that cannot fit is refused before the runtime or the kernel ends the process.
package memory

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"
)

// ErrTooLarge is wrapped by every refusal of Check.
var ErrTooLarge = errors.New("not enough memory")

// refresh is how long the limits of the system are trusted before they are read again.
const refresh = time.Second

// A limit is the most that the Go runtime may hold, and a name for its cause.
type limit struct {
	bytes  int64
	source string
}

var unlimited = limit{bytes: math.MaxInt64}

func (l limit) lower(other limit) limit {
	if other.bytes < l.bytes {
		return other
	}
	return l
}

var state = struct {
	sync.Mutex
	limit   limit
	expires time.Time
	samples []metrics.Sample
}{samples: []metrics.Sample{
	{Name: "/memory/classes/total:bytes"},
	{Name: "/memory/classes/heap/free:bytes"},
	{Name: "/memory/classes/heap/released:bytes"},
}}

// measure returns the least limit, and how much of it is in use.
func measure() (least limit, used int64) {
	state.Lock()
	defer state.Unlock()
	metrics.Read(state.samples)
	mapped := int64(state.samples[0].Value.Uint64())
	idle := int64(state.samples[1].Value.Uint64() + state.samples[2].Value.Uint64())
	if now := time.Now(); now.After(state.expires) {
		state.limit, state.expires = systemLimit(mapped), now.Add(refresh)
	}
	return state.limit, mapped - idle
}

// Available returns how many more bytes this process can allocate under the
// least of its resource limits, the limit of its control group and the physical
// memory, and a phrase that names that limit. It returns math.MaxInt64 and ""
// if none is known. Garbage that has not been collected counts as in use, and
// what other processes hold does not. A call takes about a microsecond.
func Available() (bytes int64, source string) {
	least, used := measure()
	if least == unlimited {
		return math.MaxInt64, ""
	}
	return max(0, least.bytes-used), least.source
}

// Check returns an error that wraps ErrTooLarge unless need more bytes fit in
// what is available and in flagLimit, the limit that the user set (0 for none).
// what is the subject of the message, such as "a graph of 9000 vertices".
func Check(what string, need, flagLimit int64) error {
	if flagLimit > 0 && need > flagLimit {
		return fmt.Errorf("%w: %s needs about %s, and the memory limit is %s", ErrTooLarge, what, format(need), format(flagLimit))
	}
	bytes, source := Available()
	if need > bytes {
		if least, _ := measure(); need <= least.bytes {
			runtime.GC() // it may fit once the garbage is gone
			bytes, source = Available()
		}
	}
	if need > bytes {
		return fmt.Errorf("%w: %s needs about %s, and %s leaves %s", ErrTooLarge, what, format(need), source, format(bytes))
	}
	return nil
}

func format(bytes int64) string {
	size, units := float64(bytes)/1024, "KMGTPE"
	for size >= 1000 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%.1f %ciB", size, units[0])
}
