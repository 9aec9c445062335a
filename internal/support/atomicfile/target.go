package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks is the longest chain of symbolic links that is followed.
const maxLinks = 64

// A target is what a path leads to.
type target struct {
	path   string      // free of symbolic links, unless written in place
	info   fs.FileInfo // nil if there is no file yet
	stream *os.File    // standard output or error, if the path leads there
}

func (t target) inPlace() bool {
	return t.stream != nil || (t.info != nil && !t.info.Mode().IsRegular())
}

// locate finds the target of path and refuses one that may not be written.
func locate(path string) (target, error) {
	if path == "" {
		return target{}, errors.New("the name is empty")
	}
	info, err := os.Stat(path)
	t := target{path: path, info: info}
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errors.New("it is a folder")
	default:
		t.stream = standardStream(info)
		if t.inPlace() {
			return t, nil
		}
		// A rename would replace a read-only file without complaint.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return target{}, err
		}
		f.Close()
	}
	t.path, err = resolve(path)
	return t, err
}

// standardStream returns standard output or error if it is open on the file.
// Replacing that file would cut it off from all that the process prints.
func standardStream(info fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := stream.Stat(); err == nil && os.SameFile(info, open) {
			return stream
		}
	}
	return nil
}

// resolve returns path without symbolic links. The file need not exist, so the
// last link may dangle, but its folder must.
func resolve(path string) (string, error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil // not a link
		}
		if !filepath.IsAbs(link) {
			// Join would drop a "x/.." although x may itself be a link.
			link = folder + string(filepath.Separator) + link
		}
		path = link
	}
	return "", errors.New("too many symbolic links")
}

// Same reports whether two paths lead to one regular file, which need not
// exist yet. Writing to one of them would then destroy the other.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	a, errA = resolve(a)
	b, errB = resolve(b)
	if errA != nil || errB != nil || filepath.Base(a) != filepath.Base(b) {
		return false
	}
	infoA, errA = os.Stat(filepath.Dir(a))
	infoB, errB = os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
