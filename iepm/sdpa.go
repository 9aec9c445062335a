package iepm

import (
	"bufio"
	"io"
	"strconv"

	"github.com/maxcut/maxcut/internal/format/sdpa"
)

// ReadSDPA reads a file in the SDPA sparse format, gzipped or not. name is used
// in error messages.
//
// SDPA calls primal what Problem calls dual, and reverses the signs: the
// result has C = −F₀, Aᵢ = Fᵢ and b = c. In SDPA's terms a solution is x = −y,
// its X is Z and its Y is X, the primal objective is −[Result.DualObjective]
// and the dual objective is −[Result.PrimalObjective].
func ReadSDPA(r io.Reader, name string) (*Problem, error) {
	file, err := sdpa.Read(r, name)
	if err != nil {
		return nil, err
	}
	p := &Problem{Blocks: file.Blocks, Constraints: make([]Constraint, len(file.Cost))}
	for i, rhs := range file.Cost {
		p.Constraints[i].RHS = rhs
	}
	for _, e := range file.Entries {
		entry := Entry{Block: e.Block, Row: e.Row, Col: e.Col, Value: e.Value}
		if e.Matrix == 0 {
			entry.Value = -entry.Value
			p.Cost = append(p.Cost, entry)
		} else {
			c := &p.Constraints[e.Matrix-1]
			c.Entries = append(c.Entries, entry)
		}
	}
	return p, nil
}

// WriteSDPASolution writes a point in the terms of [ReadSDPA]'s file. The first
// line has x = −y. Each other line is "matrix block row column value" for a
// non-zero entry in the upper triangle of Z (matrix 1) or X (matrix 2), counting
// from 1. Numbers have the digits to be read back exactly.
func WriteSDPASolution(w io.Writer, p Point) error {
	out := bufio.NewWriter(w) // which keeps its first error for Flush
	var line []byte
	for i, y := range p.Y {
		if i > 0 {
			line = append(line, ' ')
		}
		line = strconv.AppendFloat(line, 0-y, 'g', -1, 64)
	}
	_, _ = out.Write(append(line, '\n'))
	for matrix, blocks := range [][]Block{p.Z, p.X} {
		for k, b := range blocks {
			writeBlock(out, matrix, k, b)
		}
	}
	return out.Flush()
}

func writeBlock(out *bufio.Writer, matrix, block int, b Block) {
	for i := range b.Order {
		for j := i; j < b.Order && (j == i || !b.Diagonal); j++ {
			if v := b.At(i, j); v != 0 {
				line := out.AvailableBuffer()
				for _, index := range [...]int{matrix, block, i, j} {
					line = append(strconv.AppendInt(line, int64(index+1), 10), ' ')
				}
				_, _ = out.Write(append(strconv.AppendFloat(line, v, 'g', -1, 64), '\n'))
			}
		}
	}
}
