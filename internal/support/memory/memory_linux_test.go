package memory

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestControlGroups(t *testing.T) {
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   int64
	}{
		"none":      {"", nil, math.MaxInt64},
		"no limit":  {"0::/a\n", map[string]string{"a/memory.max": "max\n"}, math.MaxInt64},
		"parent":    {"0::/a/b\n", map[string]string{"a/b/memory.max": "900\n", "a/memory.max": "700\n", "c/memory.max": "1\n"}, 700},
		"container": {"0::/elsewhere\n", map[string]string{"memory.max": "500\n"}, 500},
		"version 1": {"5:cpu:/c\n4:blkio,memory:/a\n", map[string]string{"memory/a/memory.limit_in_bytes": "300\n", "c/memory.max": "1\n"}, 300},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for file, content := range c.files {
			root["sys/fs/cgroup/"+file] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := cgroupLimit(root).bytes; got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := Check("a job", 1<<20, 2<<20); err != nil {
		t.Error(err)
	}
	want := "not enough memory: a job needs about 3.0 GiB, and the memory limit is 2.0 MiB"
	if err := Check("a job", 3<<30, 2<<20); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	if err := Check("a job", math.MaxInt64, 0); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v for all the memory there can be", err)
	}
	if n := testing.AllocsPerRun(1000, func() { Available() }); n > 0 {
		t.Errorf("Available allocates %v times, so it does not keep the limits", n)
	}
}

// The test runs itself under each limit, where it allocates nearly all that is
// said to be available. The pages are never touched.
func TestWhatIsAvailableCanBeAllocated(t *testing.T) {
	if option := os.Getenv("TEST_ULIMIT"); option != "" {
		before, source := Available()
		if !strings.Contains(source, option) || before < 500<<20 {
			t.Fatalf("%q leaves %d bytes", source, before)
		}
		block := make([]byte, before/100*98)
		if err := Check("a second block", before/2, 0); !errors.Is(err, ErrTooLarge) {
			t.Errorf("got %v beside the first block", err)
		}
		runtime.KeepAlive(block)
		if err := Check("a second block", before/2, 0); err != nil {
			t.Errorf("got %v when the first block is garbage", err)
		}
		return
	}
	if bytes, _ := Available(); bytes < 4<<30 || underRace() {
		t.Skip("another limit is lower, or the race detector needs the address space")
	}
	for _, option := range []string{"-v", "-d"} {
		cmd := exec.Command("sh", "-c", `ulimit $TEST_ULIMIT 3000000 && exec "$0" -test.run "$1"`, os.Args[0], t.Name())
		cmd.Env = append(os.Environ(), "TEST_ULIMIT="+option, "GOMAXPROCS=2")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("ulimit %s: %v\n%s", option, err, out)
		}
	}
}

func underRace() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
