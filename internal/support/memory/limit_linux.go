package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	// arena is the step in which the Go heap reserves address space.
	arena = 64 << 20
	// threadBytes is the address space that the C library gives a thread, for its stack and its heap.
	threadBytes = 72 << 20
	// spareThreads is how many threads the runtime usually has beside those that run Go code.
	spareThreads = 5
)

// systemLimit returns the least limit on a runtime that has mapped so many bytes.
func systemLimit(mapped int64) limit {
	root := os.DirFS("/")
	least := cgroupLimit(root)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		least = least.lower(limit{int64(info.Totalram) * int64(info.Unit), "the machine's memory"})
	}
	// Without /proc the counts stay zero, and the limits are taken as they are.
	var size, data, skipped int64
	_, _ = fmt.Sscan(read(root, "proc/self/statm"), &size, &skipped, &skipped, &skipped, &skipped, &data)
	page := int64(os.Getpagesize())
	space := resourceLimit(unix.RLIMIT_AS, max(0, size*page-mapped)+arena, "the limit on address space (ulimit -v)")
	if space != unlimited {
		space.bytes -= min(comingThreads()*threadBytes, space.bytes/2)
	}
	least = least.lower(space)
	return least.lower(resourceLimit(unix.RLIMIT_DATA, max(0, data*page-mapped), "the limit on data (ulimit -d)"))
}

// comingThreads is how many more threads the C library is likely to start.
func comingThreads() int64 {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"}) {
		return 0
	}
	threads, _ := runtime.ThreadCreateProfile(nil)
	return int64(max(0, runtime.GOMAXPROCS(0)+spareThreads-threads))
}

// resourceLimit returns what is left of an rlimit after the bytes that count
// against it and cannot hold data: code, the stacks of threads, and the address
// space that the runtime reserves for its tables.
func resourceLimit(resource int, overhead int64, source string) limit {
	var r unix.Rlimit
	if unix.Getrlimit(resource, &r) != nil || r.Cur >= math.MaxInt64 {
		return unlimited
	}
	return limit{max(0, int64(r.Cur)-overhead), source}
}

// cgroupLimit returns the least limit of the process's control group and of
// those above it, in version 1 or 2. A container often sees its own group at the
// root of the mount, where the walk ends.
func cgroupLimit(root fs.FS) limit {
	least := unlimited
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			if bytes, err := strconv.ParseInt(read(root, path.Join(mount, group, file)), 10, 64); err == nil {
				least = least.lower(limit{bytes, "the limit of the control group"})
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// read returns the text of a file, or "" if there is none.
func read(root fs.FS, name string) string {
	content, _ := fs.ReadFile(root, name)
	return strings.TrimSpace(string(content))
}
