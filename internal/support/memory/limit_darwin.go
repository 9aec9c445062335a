package memory

import "golang.org/x/sys/unix"

// systemLimit returns the physical memory. Resource limits are not consulted.
func systemLimit(int64) limit {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unlimited
	}
	return limit{int64(bytes), "the machine's memory"}
}
