package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/graph6"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/support/memory"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// maxBatchLine is the longest line of a batch, in bytes.
	maxBatchLine = 1 << 30
	// lineBuffer is the size of the buffer of a stream. A longer line has memory of its own.
	lineBuffer = 64 << 10
	// lineCopies is how often a line must fit in memory to be read, which is the least that solving it takes.
	lineCopies = 8
)

var errLongBatchLine = fmt.Errorf("the line is longer than the limit of %d GiB; put the problem in a file", maxBatchLine>>30)

// A batchReader turns files, folders and lines into jobs.
type batchReader struct {
	*batch
	// current is the context of the jobs since the last interrupt.
	current   context.Context
	interrupt context.CancelFunc
}

func readBatch(b *batch, stdin io.Reader, paths []string) {
	r := &batchReader{batch: b}
	r.current, r.interrupt = context.WithCancel(b.ctx)
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	for _, path := range paths {
		switch info, err := os.Stat(path); {
		case path == "-":
			r.stream(path, stdin)
		case err != nil:
			r.fail(path, err)
		case info.IsDir():
			if r.folder(path) == 0 {
				r.fail(path, fmt.Errorf("%s is a folder without files", path))
			}
		default:
			r.file(path, info.Mode().IsRegular())
		}
	}
}

func (r *batchReader) fail(path string, err error) { r.submit(r.current, path, 0, nil, err) }

// folder reads the files in and below a folder in the order of their names, and
// returns their number. It passes over what is hidden, and links to folders.
func (r *batchReader) folder(path string) (files int) {
	entries, err := os.ReadDir(path)
	if err != nil {
		r.fail(path, err)
		files++
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || r.ctx.Err() != nil {
			continue
		}
		inner := filepath.Join(path, entry.Name())
		if entry.IsDir() {
			files += r.folder(inner)
		} else if info, err := os.Stat(inner); err != nil || info.Mode().IsRegular() && !r.output.isFile(info) {
			r.file(inner, true)
			files++
		}
	}
	return files
}

// file reads a file. One that is not regular, such as a pipe, is like standard input.
func (r *batchReader) file(path string, regular bool) {
	f, err := poll.Await(r.ctx, func() (*os.File, error) { return os.Open(path) })
	if err != nil {
		r.fail(path, err)
		return
	}
	defer f.Close()
	switch {
	case !regular:
		r.stream(path, f)
	case holdsLines(io.NewSectionReader(f, 0, text.MaxSize), path, r.settings.input.options):
		r.decoded(path, f)
	default:
		r.submit(r.current, path, 0, nil, nil)
	}
}

// holdsLines reports whether a file has a problem on each of several lines, or a request.
func holdsLines(f io.Reader, path string, o graphio.ReadOptions) bool {
	t, err := text.NewReader(f, path, o.Encoding)
	if err != nil {
		return false
	}
	next := func() bool {
		for t.Next() {
			if !isBlank(bytes.TrimSpace(t.Line())) {
				return true
			}
		}
		return t.Err() != nil
	}
	if !next() {
		return false
	}
	first := bytes.TrimSpace(t.Line())
	var members request
	if isJSON(first) && json.Unmarshal(first, &members) == nil {
		// An object without a list is an edge, and such lines together are one graph.
		return members.isRequest() || members.hasList() && next()
	}
	byName := slices.Contains([]string{".g6", ".s6", ".graph6", ".sparse6", ".jsonl", ".ndjson"}, format.Extension(path))
	byFlag := o.Format == graphio.FormatGraph6 || o.Format == graphio.FormatSparse6
	byContent := o.Format == "" && graphio.FormatOf(path) == "" && graph6.Detect(first, true) != ""
	return (byName || byFlag || byContent) && next()
}

func isBlank(trimmed []byte) bool { return len(trimmed) == 0 || trimmed[0] == '#' }

// isJSON tells JSON from graph6, which may open with a bracket too but has no quote, digit or comma.
func isJSON(line []byte) bool {
	return len(line) > 0 && (line[0] == '{' || line[0] == '[') && slices.ContainsFunc(line, func(b byte) bool { return b < '?' })
}

// stream reads lines from a writer that may wait for each answer, and so does not
// look ahead, unless the first bytes are those of compressed data or of UTF-16.
func (r *batchReader) stream(path string, source io.Reader) {
	in := bufio.NewReaderSize(&cancellableReader{ctx: r.ctx, source: source}, lineBuffer)
	head, _ := in.Peek(2)
	if string(head) == "BZ" { // a line of graph6 too
		head, _ = in.Peek(3)
	}
	if slices.Contains([]string{"\x1f\x8b", "BZh", "\xfd7", "\xff\xfe", "\xfe\xff"}, string(head)) {
		r.decoded(path, in)
	} else {
		r.lines(path, in)
	}
}

func (r *batchReader) decoded(path string, source io.Reader) {
	if t, err := text.NewReader(source, path, r.settings.input.options.Encoding); err != nil {
		r.fail(path, err)
	} else {
		r.lines(path, bufio.NewReader(t))
	}
}

func (r *batchReader) lines(path string, in *bufio.Reader) {
	for number := 1; r.ctx.Err() == nil; number++ {
		line, err := readLine(in)
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			r.submit(r.current, path, number, nil, err)
		case isBlank(line), string(line) == ">>graph6<<", string(line) == ">>sparse6<<":
		case path == "-" && isInterrupt(line):
			r.interrupt()
			r.current, r.interrupt = context.WithCancel(r.ctx)
		default:
			r.submit(r.current, path, number, line, nil)
		}
		if err != nil && !errors.Is(err, errLongBatchLine) && !errors.Is(err, memory.ErrTooLarge) {
			return
		}
	}
}

// readLine returns the next line, which is valid until the next call unless it is longer
// than the buffer. It skips one that is beyond the limit or does not fit in memory.
func readLine(in *bufio.Reader) ([]byte, error) {
	part, err := in.ReadSlice('\n')
	if !errors.Is(err, bufio.ErrBufferFull) {
		return part, err
	}
	var parts [][]byte
	var refusal error
	for length := int64(len(part)); ; length += int64(len(part)) {
		if length > maxBatchLine {
			refusal = errLongBatchLine
		} else if refusal == nil {
			refusal = memory.Check("the start of the line", lineCopies*length, 0)
		}
		if refusal == nil {
			parts = append(parts, bytes.Clone(part))
		} else {
			parts = nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return slices.Concat(parts...), cmp.Or(refusal, err)
		}
		part, err = in.ReadSlice('\n')
	}
}

func isInterrupt(line []byte) bool {
	if len(line) > 64 || !bytes.Contains(line, []byte(`"interrupt"`)) {
		return false
	}
	var members map[string]bool
	return json.Unmarshal(line, &members) == nil && len(members) == 1 && members["interrupt"]
}
