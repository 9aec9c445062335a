package report

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

const traceHeader = "seconds,value,bound,gap,nodes,open\n"

// A Trace writes the points of a search to a CSV file, each row as it arrives. The file is
// made at the first point, so a run that is refused leaves an earlier trace alone.
type Trace struct {
	path string
	file io.WriteCloser
	err  error
}

// NewTrace returns a trace that will replace the file at path.
func NewTrace(path string) *Trace { return &Trace{path: path} }

// Add writes a row. The first failure is returned once here and again by
// Close; no row is written after it.
func (t *Trace) Add(p bnb.Progress) error {
	if t.err != nil {
		return nil
	}
	row := fmt.Sprintf("%.6f,%s,%s,%s,%d,%d\n",
		p.Elapsed.Seconds(), cell(p.Value), cell(p.Bound), cell(p.Gap), p.Nodes, p.Open)
	if t.file == nil {
		row = traceHeader + row
		t.file, t.err = atomicfile.CreateInPlace(t.path)
		if t.err != nil {
			return t.err
		}
	}
	_, t.err = io.WriteString(t.file, row)
	return t.err
}

// cell leaves a number that does not exist empty, as readers of CSV expect.
func cell(v float64) string { return strings.TrimSuffix(Number(v), none) }

// Close closes the file and reports whether every row reached it.
func (t *Trace) Close() error {
	if t.file == nil {
		return t.err
	}
	return errors.Join(t.err, t.file.Close())
}
