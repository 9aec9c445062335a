//go:build linux || darwin

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestLinksAreFollowedAndModesKept(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll("deep/er", 0o755))
	must(t, os.Symlink("deep/er", "short"))
	must(t, os.Symlink("../file", "deep/er/link"))
	must(t, Write("short/link", text("first"))) // the link dangles
	must(t, os.Chmod("deep/file", 0o662))
	must(t, Write("short/link", text("second")))

	wantContent(t, "deep/file", "second")
	if info, err := os.Stat("deep/file"); err != nil || info.Mode().Perm() != 0o662 {
		t.Errorf("the mode changed: %v, %v", info, err)
	}
	if _, err := os.Readlink("deep/er/link"); err != nil {
		t.Errorf("the link is gone: %v", err)
	}
	must(t, os.Symlink("loop", "loop"))
	if CheckWritable("loop") == nil {
		t.Error("a loop of links passed")
	}
}

func TestPipeIsWrittenThrough(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	must(t, CheckWritable(path)) // with no reader yet
	done := make(chan error)
	go func() { done <- Write(path, text("through")) }()
	wantContent(t, path, "through")
	must(t, <-done)
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		t.Errorf("the pipe was replaced: %v, %v", info, err)
	}
}

func TestSame(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	must(t, Write("old", text("x")))
	must(t, os.Link("old", "hard"))
	must(t, os.Symlink("new", "dangling"))
	must(t, os.Mkdir("sub", 0o755))
	for _, test := range []struct {
		a, b string
		want bool
	}{
		{"old", "./old", true},
		{"old", "hard", true},
		{"new", filepath.Join(folder, "new"), true},
		{"new", "sub/../new", true},
		{"new", "dangling", true},
		{"new", "sub/new", false},
		{"new", "old", false},
		{"new", "newer", false},
		{os.DevNull, os.DevNull, false},
	} {
		if got := Same(test.a, test.b); got != test.want {
			t.Errorf("Same(%q, %q) = %v", test.a, test.b, got)
		}
	}
}
