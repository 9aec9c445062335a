//go:build unix

package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// hasNoReader reports whether f is a pipe whose other end has been closed.
func hasNoReader(f *os.File) bool {
	if info, err := f.Stat(); err != nil || info.Mode()&os.ModeNamedPipe == 0 {
		return false
	}
	events := []unix.PollFd{{Fd: int32(f.Fd()), Events: unix.POLLOUT}}
	_, err := unix.Poll(events, 0)
	return err == nil && events[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0
}
