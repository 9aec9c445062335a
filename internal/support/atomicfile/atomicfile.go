// Package atomicfile replaces files so that a reader, or a crash, sees either
// the old content or the new and never a part of one.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Write gives path the content that fill writes. It fills a temporary file in
// the same folder, syncs it, renames it over path and syncs the folder. If
// fill or any step before the rename fails, the old file stays as it was. If
// the rename fails, as it does onto a bind mount or another user's file in a
// sticky folder, the new content is kept in a file that the error names.
//
// A symbolic link is followed and stays a link, and a replaced file keeps its
// permissions. Devices, pipes and the process's own standard streams cannot be
// replaced and are written through. The writer given to fill is buffered.
func Write(path string, fill func(io.Writer) error) error {
	t, err := locate(path)
	if err != nil {
		return describe(path, err)
	}
	if t.inPlace() {
		return describe(path, t.writeThrough(fill))
	}
	return describe(path, t.replace(fill))
}

// CheckWritable reports why Write would fail on path, as far as that can be
// known beforehand. It leaves path and its folder as they were.
func CheckWritable(path string) error {
	t, err := locate(path)
	if err != nil || t.inPlace() {
		// Opening a pipe to test it would block, and closing it would end its reader.
		return describe(path, err)
	}
	f, err := t.createTemporary()
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(f.Close(), os.Remove(f.Name())))
}

// CreateInPlace opens path for a log, which others read while it grows and
// which is therefore not replaced atomically. The file is emptied, unless it is
// one of the process's standard streams.
func CreateInPlace(path string) (io.WriteCloser, error) {
	t, err := locate(path)
	if err != nil {
		return nil, describe(path, err)
	}
	f, err := t.open()
	return f, describe(path, err)
}

func (t target) replace(fill func(io.Writer) error) error {
	f, err := t.createTemporary()
	if err != nil {
		return err
	}
	defer syncFolder(filepath.Dir(t.path))
	if err := t.fill(f, fill); err != nil {
		f.Close()
		os.Remove(f.Name())
		return err
	}
	return t.install(f.Name())
}

func (t target) fill(f *os.File, fill func(io.Writer) error) error {
	if t.info != nil {
		// The umask may have taken bits away. Some file systems have no modes at all.
		_ = f.Chmod(t.info.Mode().Perm())
	}
	if err := fillBuffered(f, fill); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	return f.Close()
}

// kept holds, for each path onto which a rename has failed, the file with its
// latest content. There is one for a path, however often that is written.
var kept = struct {
	sync.Mutex
	files map[string]string
}{files: map[string]string{}}

// install renames a finished temporary file over the target, or else keeps it.
func (t target) install(temporary string) error {
	err := os.Rename(temporary, t.path)
	kept.Lock()
	defer kept.Unlock()
	name, found := kept.files[t.path]
	if err == nil {
		delete(kept.files, t.path)
		if found {
			os.Remove(name)
		}
		return nil
	}
	if !found {
		// A hidden file that ends in .tmp would be overlooked, or tidied away.
		folder, base := filepath.Split(temporary)
		name = folder + strings.TrimSuffix(base[1:], ".tmp") + ".kept"
	}
	if os.Rename(temporary, name) != nil {
		os.Remove(name)
		name = temporary
	}
	kept.files[t.path] = name
	return fmt.Errorf("%w; the content is kept in %s", errors.Unwrap(err), name)
}

func (t target) writeThrough(fill func(io.Writer) error) error {
	f, err := t.open()
	if err != nil {
		return err
	}
	defer f.Close()
	if err := fillBuffered(f, fill); err != nil {
		return err
	}
	return f.Close()
}

// open empties the target and opens it for writing.
func (t target) open() (io.WriteCloser, error) {
	if t.stream != nil {
		return keptOpen{t.stream}, nil
	}
	f, err := os.OpenFile(t.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, err
	}
	return f, nil
}

type keptOpen struct{ io.Writer }

func (keptOpen) Close() error { return nil }

// createTemporary makes an empty file beside the target. The name does not
// hold the target's, which may already be as long as a name can be.
func (t target) createTemporary() (*os.File, error) {
	mode := fs.FileMode(0o666)
	if t.info != nil {
		mode = t.info.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(t.path), ".maxcut-"+rand.Text()[:12]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func fillBuffered(w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// syncFolder makes a rename durable where it can. Windows and some network
// file systems cannot sync a folder, and the new file is in place either way.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}

// describe names the caller's path in err, and not the temporary file's.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one has context to keep
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
