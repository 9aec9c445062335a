package proof

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/maxcut/maxcut/graphio"
)

// crcResidue is the CRC-32 of any bytes that are followed by their own.
const crcResidue = 0x2144df1c

var errTruncated = errors.New("the file is truncated")

// Verify checks the certificate in r against p. It returns an error with the cause unless every
// claim in it holds. It reads r once, and uses every core.
func Verify(ctx context.Context, p *graphio.Problem, r io.Reader) (Verdict, error) {
	source := &summingReader{ctx: ctx, r: r}
	in := bufio.NewReaderSize(source, bufferSize)
	version, err := readMagic(in)
	if err != nil {
		return Verdict{}, err
	}
	verdict, err := check(ctx, p, in, version)
	// Read on after a failure too: damage is a better explanation than its symptom.
	left, _ := io.Copy(io.Discard, in)
	switch {
	case ctx.Err() != nil:
		return Verdict{}, ctx.Err()
	case source.err != nil:
		return Verdict{}, source.err
	case source.sum != crcResidue && (isShort(err) || err == nil && left < crc32.Size):
		return Verdict{}, errTruncated
	case source.sum != crcResidue:
		return Verdict{}, errors.New("the file is damaged: its checksum does not match")
	case err != nil:
		return Verdict{}, err
	case left != crc32.Size:
		return Verdict{}, errors.New("its checksum does not come right after the last tree")
	}
	return verdict, nil
}

// check reads from after the version to before the checksum.
func check(ctx context.Context, p *graphio.Problem, r *bufio.Reader, version byte) (Verdict, error) {
	taken, err := underRulesOf(version, p)
	if err != nil {
		return Verdict{}, err
	}
	in := newInstance(taken)
	s, err := readStatement(r, in, version)
	if err != nil {
		return Verdict{}, err
	}
	if s.oldestVersion() > version || s.constrained != (len(in.rows) > 0) {
		return Verdict{}, errBadStatement
	}
	g, err := integerGraph(in, s)
	if err != nil {
		return Verdict{}, err
	}
	graphs, rows, bound, err := s.decompose(ctx, in, g)
	if err != nil {
		return Verdict{}, err
	}
	if len(graphs) != len(s.bounds) {
		return Verdict{}, fmt.Errorf("it has %d bounds for %d components", len(s.bounds), len(graphs))
	}
	for _, b := range s.bounds {
		bound += b
		if bound > 2*maxBound {
			return Verdict{}, errors.New("its bounds add up to more than 2^53")
		}
	}
	cut := g.cut(s.side)
	if cut != s.weight {
		return Verdict{}, fmt.Errorf("its cut weighs %d units, not the %d that it claims", cut, s.weight)
	}
	if !s.unsolved {
		if err := in.checkSolution(in.assignment(s.side)); err != nil {
			return Verdict{}, err
		}
	}
	v := conclude(in, s, g, bound)
	v.NoTolerance = taken != p
	if math.IsInf(v.Bound, 0) && !v.Infeasible {
		return Verdict{}, errors.New("its bound is beyond the range of float64")
	}
	v.Leaves, err = checkTrees(ctx, r, version, withRows(numbered(graphs, s.bounds, 0, 0), rows))
	if err != nil {
		return Verdict{}, err
	}
	return v, nil
}

// decompose returns the graphs that need a tree, and the rows that it heeds if there is just one.
// No solution weighs more in g than offset plus their heaviest cuts that obey those rows.
func (s *statement) decompose(ctx context.Context, in *instance, g graph) (graphs []graph, rows []row, offset int64, err error) {
	rows, err = in.namedRows(s.rows)
	if err != nil {
		return nil, nil, 0, err
	}
	if len(rows) > 0 && len(s.steps) > 0 {
		return nil, nil, 0, errors.New("it presolves a graph whose tree heeds constraints")
	}
	g, shift, err := in.penalise(g, s.conflicts)
	if err != nil {
		return nil, nil, 0, err
	}
	graphs, offset, err = replay(ctx, g, s.steps)
	return graphs, rows, offset - shift, err
}

func withRows(components []component, rows []row) []component {
	if len(rows) > 0 {
		components[0].rows = rows
	}
	return components
}

func isShort(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// summingReader keeps the checksum of what it has read and the first failure of r, and stops
// when its context ends.
type summingReader struct {
	ctx context.Context
	r   io.Reader
	sum uint32
	err error
}

func (s *summingReader) Read(p []byte) (int, error) {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	s.sum = crc32.Update(s.sum, crc32.IEEETable, p[:n])
	if !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}
