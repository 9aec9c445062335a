package checkpoint

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/gofrs/flock"

	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

const lockSuffix = ".lock"

// Paths are the files that a run names. Any may be empty.
type Paths struct{ Checkpoint, Resume, Certificate string }

// Files returns the checkpoint at path and the files that may lie beside it.
func Files(path string) []string {
	return []string{path, path + journalSuffix, path + journalSuffix + stagedSuffix, path + lockSuffix}
}

// Check refuses outputs that cannot be written or that would destroy another file of the run.
func (p *Paths) Check() error {
	for _, path := range []string{p.Checkpoint, p.Certificate} {
		if path == "" {
			continue
		}
		if err := atomicfile.CheckWritable(path); err != nil {
			return err
		}
	}
	for _, path := range []string{p.Checkpoint, p.Resume} {
		overwritten := func(file string) bool { return atomicfile.Same(p.Certificate, file) }
		if path != "" && p.Certificate != "" && slices.ContainsFunc(Files(path), overwritten) {
			return fmt.Errorf("the certificate %s would overwrite a file of the checkpoint %s", p.Certificate, path)
		}
	}
	return nil
}

// isSpecial reports whether path is a device or a pipe, which holds no saved work.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// ErrInUse is the error of Lock for a checkpoint that another run writes.
var ErrInUse = errors.New("another run is writing it")

// Lock keeps other runs from the checkpoint at path until unlock is called or
// the process ends, however it does. The lock is on a file of its own, because
// the checkpoint is replaced by renaming. Some network file systems have no locks.
func Lock(path string) (unlock func(), err error) {
	unlock = func() {}
	if path == "" || isSpecial(path) {
		return unlock, nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	for {
		lock := flock.New(path+lockSuffix, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		if locked, err := lock.TryLock(); err != nil {
			return unlock, err
		} else if !locked {
			return unlock, ErrInUse
		}
		held, err := lock.Stat()
		if err != nil {
			return unlock, errors.Join(err, lock.Unlock())
		}
		if named, err := os.Stat(lock.Path()); err == nil && os.SameFile(held, named) {
			return func() {
				if held.Size() == 0 { // anything else is not ours
					_ = os.Remove(lock.Path())
				}
				_ = lock.Unlock()
			}, nil
		}
		_ = lock.Unlock() // the last holder removed the file meanwhile
	}
}

// MakeRoom readies the path of the checkpoint for this run. It refuses a file
// that is no checkpoint. An unfinished search is moved aside with its journal,
// and the warning says where, unless this run resumes it and discards nothing.
func (p *Paths) MakeRoom(discards bool) (warning, err error) {
	path := p.Checkpoint
	resumed := p.Resume != "" && atomicfile.Same(path, p.Resume)
	if path == "" || isSpecial(path) || resumed && !discards {
		return nil, nil
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	old, err := Read(file)
	file.Close()
	switch {
	case errors.Is(err, errForeign):
		return nil, fmt.Errorf("refusing to overwrite %s: %w", path, err)
	case errors.Is(err, errEmpty), err == nil && old.Presolved && old.Tree.Finished():
		return nil, nil
	}
	exists := func(file string) bool { _, err := os.Lstat(file); return err == nil }
	aside := path
	for i := 1; aside == p.Certificate || slices.ContainsFunc(Files(aside), exists); i++ {
		aside = path + "." + strconv.Itoa(i)
	}
	target, err := filepath.EvalSymlinks(path) // a link stays, to lead to the new checkpoint
	if err == nil {
		err = os.Rename(target, aside)
	}
	moved := aside
	for _, suffix := range []string{journalSuffix, journalSuffix + stagedSuffix} {
		if err == nil && exists(path+suffix) {
			err, moved = os.Rename(path+suffix, aside+suffix), moved+" and "+aside+suffix
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot move the unfinished search in %s aside: %w", path, err)
	}
	if resumed {
		p.Resume = aside
	}
	return fmt.Errorf("%s held an unfinished search, which has been moved to %s", path, moved), nil
}
