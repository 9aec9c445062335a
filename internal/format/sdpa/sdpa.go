// Package sdpa reads semidefinite programs in the SDPA sparse format.
package sdpa

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/maxcut/maxcut/internal/format/text"
)

// Limits on the sizes that a file may state.
const (
	maxSize    = 10_000_000 // constraints, blocks, and rows of all blocks together
	maxEntries = 200_000_000
)

// An Entry is one number of one matrix. It stands for its mirror image too.
type Entry struct {
	Matrix   int // 0 is F0, and k is the matrix of Cost[k-1]
	Block    int // from 0
	Row, Col int // from 0 within the block, with Row ≤ Col
	Value    float64
}

// A File is the program: minimise Cost·x subject to Σ xₖFₖ − F0 ⪰ 0.
type File struct {
	Blocks  []int // the order of each block, negative for a diagonal one
	Cost    []float64
	Entries []Entry // sorted by matrix, block, row and column, each place at most once
}

// Read reads a file, which may be compressed. Errors give the name and the line.
func Read(r io.Reader, name string) (*File, error) {
	t, err := text.NewReader(r, name, "")
	if err != nil {
		return nil, err
	}
	return Parse(t, new(text.Numbers))
}

// Parse is Read for a caller that has opened the text itself.
func Parse(t *text.Reader, numbers *text.Numbers) (*File, error) {
	p := parser{t: t, numbers: numbers}
	if err := p.header(); err != nil {
		return nil, err
	}
	for p.nextLine() {
		if err := p.entry(); err != nil {
			return nil, t.At(t.Number(), err)
		}
	}
	if t.Err() != nil {
		return nil, t.Err()
	}
	if err := p.finish(); err != nil {
		return nil, t.At(0, err)
	}
	return &p.file, nil
}

type parser struct {
	t       *text.Reader
	numbers *text.Numbers
	rest    []byte // of the current line
	file    File
}

// IsComment reports whether line is a comment of the format.
func IsComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) > 0 && (line[0] == '"' || line[0] == '*') || text.IsComment(line)
}

func isSeparator(r rune) bool {
	switch r {
	case ' ', '\t', ',', '(', ')', '{', '}', '=', '\f', '\u00a0':
		return true
	}
	return false
}

// nextLine moves to the next line that has a token.
func (p *parser) nextLine() bool {
	for p.t.Next() {
		p.rest = bytes.TrimLeftFunc(p.t.Line(), isSeparator)
		if len(p.rest) > 0 && !IsComment(p.rest) {
			return true
		}
	}
	return false
}

// token takes the next token of the current line; it is empty at the end.
func (p *parser) token() []byte {
	n := bytes.IndexFunc(p.rest, isSeparator)
	if n < 0 {
		n = len(p.rest)
	}
	token := p.rest[:n]
	p.rest = bytes.TrimLeftFunc(p.rest[n:], isSeparator)
	return token
}

// list passes count tokens to take. They start on a new line, may run over
// several, and may be followed by a label such as "= mDIM".
func (p *parser) list(what string, count int, take func([]byte) error) error {
	p.rest = nil
	for range count {
		if len(p.rest) == 0 && !p.nextLine() {
			if p.t.Number() == 0 {
				return p.t.Errorf("the file is empty")
			}
			return p.t.Errorf("the file ends in or before %s", what)
		}
		if err := take(p.token()); err != nil {
			return p.t.Errorf("%s: %w", what, err)
		}
	}
	if extra := p.token(); text.IsNumber(string(extra)) {
		return p.t.Errorf("%s: expected %d, found more numbers than that", what, count)
	}
	return nil
}

func (p *parser) header() error {
	var constraints, blocks, rows int
	size := func(into *int) func([]byte) error {
		return func(s []byte) (err error) {
			*into, err = inRange(s, 1, maxSize)
			return err
		}
	}
	if err := p.list("the number of constraints", 1, size(&constraints)); err != nil {
		return err
	}
	if err := p.list("the number of blocks", 1, size(&blocks)); err != nil {
		return err
	}
	err := p.list("the block sizes", blocks, func(s []byte) error {
		order, err := inRange(s, -maxSize, maxSize)
		rows += max(order, -order)
		switch {
		case err != nil:
			return err
		case order == 0:
			return errors.New("a block cannot have size 0")
		case rows > maxSize:
			return fmt.Errorf("they add up to more than the limit of %d", maxSize)
		}
		p.file.Blocks = append(p.file.Blocks, order)
		return p.t.CheckEntries(len(p.file.Blocks))
	})
	if err != nil {
		return err
	}
	return p.list("the cost vector", constraints, func(s []byte) error {
		x, err := p.numbers.Parse(s)
		p.file.Cost = append(p.file.Cost, x)
		return cmp.Or(err, p.t.CheckEntries(len(p.file.Cost)))
	})
}

func inRange(s []byte, low, high int) (int, error) {
	k, ok := text.Int(s)
	if !ok {
		return 0, fmt.Errorf("%s is not a whole number", text.Quote(s))
	}
	if k < int64(low) || k > int64(high) {
		return 0, fmt.Errorf("%s is outside the limits %d to %d", text.Quote(s), low, high)
	}
	return int(k), nil
}

func (p *parser) entry() error {
	var f [5][]byte
	for i := range f {
		f[i] = p.token()
	}
	if len(f[4]) == 0 || len(p.rest) > 0 && !IsComment(p.rest) {
		return fmt.Errorf("expected the five numbers \"matrix block row column value\", found %s", text.Quote(p.t.Line()))
	}
	matrix, err := inRange(f[0], 0, len(p.file.Cost))
	if err != nil {
		return fmt.Errorf("matrix %w", err)
	}
	block, err := inRange(f[1], 1, len(p.file.Blocks))
	if err != nil {
		return fmt.Errorf("block %w", err)
	}
	order := p.file.Blocks[block-1]
	row, err := inRange(f[2], 1, max(order, -order))
	if err != nil {
		return fmt.Errorf("row %w", err)
	}
	col, err := inRange(f[3], 1, max(order, -order))
	if err != nil {
		return fmt.Errorf("column %w", err)
	}
	value, err := p.numbers.Parse(f[4])
	switch {
	case err != nil:
		return err
	case order < 0 && row != col:
		return fmt.Errorf("entry (%d, %d) is off the diagonal of the diagonal block %d", row, col, block)
	case len(p.file.Entries) == maxEntries:
		return fmt.Errorf("more than the limit of %d entries", maxEntries)
	}
	if entries := p.file.Entries; len(entries) == cap(entries) { // append alone would copy a long list five times over
		p.file.Entries = append(make([]Entry, 0, max(72, 2*len(entries))), entries...)
	}
	p.file.Entries = append(p.file.Entries, Entry{matrix, block - 1, min(row, col) - 1, max(row, col) - 1, value})
	return p.t.CheckEntries(len(p.file.Entries))
}

// finish sorts the entries. A place given twice with one value, as when both
// triangles are written, counts once; solvers disagree on any other repeat.
func (p *parser) finish() error {
	byPlace := func(a, b Entry) int {
		return cmp.Or(a.Matrix-b.Matrix, a.Block-b.Block, a.Row-b.Row, a.Col-b.Col)
	}
	slices.SortFunc(p.file.Entries, byPlace)
	entries := slices.Compact(p.file.Entries)
	if len(entries) == 0 {
		return errors.New("the file ends before the first entry of a matrix")
	}
	for i, e := range entries[1:] {
		if byPlace(entries[i], e) == 0 {
			return fmt.Errorf("entry (%d, %d) of block %d of matrix %d is given twice, as %v and as %v",
				e.Row+1, e.Col+1, e.Block+1, e.Matrix, entries[i].Value, e.Value)
		}
	}
	p.file.Entries = entries
	return nil
}
