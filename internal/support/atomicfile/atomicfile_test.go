package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantEntries(t *testing.T, folder string, want int) {
	t.Helper()
	if entries, err := os.ReadDir(folder); err != nil || len(entries) != want {
		t.Errorf("the folder holds %v (%v), want %d entries", entries, err, want)
	}
}

func TestOldContentStaysUntilTheNewIsWhole(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, strings.Repeat("n", 250))
	must(t, Write(path, text("old")))

	broken := errors.New("disk full")
	err := Write(path, func(w io.Writer) error {
		must(t, text(strings.Repeat("x", 1<<20))(w))
		wantContent(t, path, "old")
		return broken
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v, want the error of fill", err)
	}
	wantContent(t, path, "old")
	wantEntries(t, folder, 1)

	must(t, Write(path, text("new")))
	wantContent(t, path, "new")
	wantEntries(t, folder, 1)
}

func TestCheckWritable(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	must(t, CheckWritable(file))
	wantEntries(t, folder, 0)
	must(t, Write(file, text("kept")))
	must(t, CheckWritable(file))
	wantContent(t, file, "kept")

	for _, path := range []string{
		"", folder, filepath.Join(folder, "missing", "x"), filepath.Join(file, "x"),
		filepath.Join(folder, "missing") + string(filepath.Separator), filepath.Join(folder, strings.Repeat("n", 300)),
	} {
		for _, err := range []error{CheckWritable(path), Write(path, text("x"))} {
			if err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
				t.Errorf("%q: got %v, want an error that names the path", path, err)
			}
		}
	}
	wantEntries(t, folder, 1)
}

func TestStandardStreamIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log, err := os.Create(path)
	must(t, err)
	defer log.Close()
	defer func(old *os.File) { os.Stderr = old }(os.Stderr)
	os.Stderr = log

	must(t, text("before ")(log))
	must(t, Write(path, text("file ")))
	must(t, text("after")(log))
	wantContent(t, path, "before file after")
}

func TestContentOutlivesAFailedRename(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, content := range []string{"first", "second", "third"} {
		// No file can be renamed onto a folder, which appears while the content is written.
		err := Write("out", func(w io.Writer) error { return errors.Join(os.Mkdir("out", 0o755), text(content)(w)) })
		must(t, os.Remove("out"))
		left, _ := filepath.Glob("*")
		if len(left) != 1 || err == nil || !strings.HasSuffix(err.Error(), "kept in "+left[0]) {
			t.Fatalf("got %v, with the files %v", err, left)
		}
		wantContent(t, left[0], content)
	}
	must(t, Write("out", text("last")))
	if left, _ := filepath.Glob("*"); len(left) != 1 {
		t.Errorf("outdated content is left among %v", left)
	}
}
