package check

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// crcResidue is the CRC-32 of any bytes that are followed by their own.
const crcResidue = 0x2144df1c

var errTruncated = errors.New("the file is truncated")

// Verify checks the certificate in r against p. It returns an error with the cause unless every
// claim in it holds. It reads r once, and uses every core.
func Verify(ctx context.Context, p *graphio.Problem, r io.Reader) (Verdict, error) {
	source := &summingReader{ctx: ctx, r: r}
	in := bufio.NewReader(source)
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
	p, encoding := problem.InBits(p)
	if encoding != nil && version < encodingVersion {
		return Verdict{}, errOtherProblem
	}
	taken, err := underRulesOf(version, p)
	if err != nil {
		return Verdict{}, err
	}
	in := newInstance(taken)
	s, err := readStatement(r, in, version)
	if err != nil {
		return Verdict{}, err
	}
	if s.OldestVersion() > version || s.Constrained != (len(in.rows) > 0) {
		return Verdict{}, certificate.ErrBadStatement
	}
	g, err := integerGraph(in, s)
	if err != nil {
		return Verdict{}, err
	}
	graphs, rows, bound, err := in.decompose(ctx, s, g)
	if err != nil {
		return Verdict{}, err
	}
	if len(graphs) != len(s.Bounds) {
		return Verdict{}, fmt.Errorf("it has %d bounds for %d components", len(s.Bounds), len(graphs))
	}
	for _, b := range s.Bounds {
		bound += b
		if bound > 2*certificate.MaxBound {
			return Verdict{}, errors.New("its bounds add up to more than 2^53")
		}
	}
	cut := g.cut(s.Side)
	if cut != s.Weight {
		return Verdict{}, fmt.Errorf("its cut weighs %d units, not the %d that it claims", cut, s.Weight)
	}
	if !s.Unsolved {
		if err := in.checkSolution(in.assignment(s.Side)); err != nil {
			return Verdict{}, err
		}
	}
	components := withRows(numbered(graphs, s.Bounds, 0, 0), rows)
	v := conclude(in, s, g, bound, slices.ContainsFunc(components, func(c component) bool { return len(c.rows) > 0 && c.bound < c.lightest() }))
	v.NoTolerance = taken != p
	if encoding != nil && v.Assignment != nil {
		if err := v.restate(encoding); err != nil {
			return Verdict{}, err
		}
	}
	if math.IsInf(v.Bound, 0) && !v.Infeasible {
		return Verdict{}, errors.New("its bound is beyond the range of float64")
	}
	v.Leaves, err = checkTrees(ctx, r, version, components)
	if err != nil {
		return Verdict{}, err
	}
	return v, nil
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

// readMagic reads the first line and the version.
func readMagic(r *bufio.Reader) (version byte, err error) {
	start := make([]byte, len(certificate.Magic)+1)
	n, err := io.ReadFull(r, start)
	known := min(n, len(certificate.Magic))
	switch {
	case err != nil && !isShort(err):
		return 0, err
	case n == 0:
		return 0, errors.New("the file is empty")
	case string(start[:known]) != certificate.Magic[:known]:
		return 0, errors.New("it is not a maxcut certificate")
	case err != nil:
		return 0, errTruncated
	case start[known] < 1 || start[known] > certificate.NewestVersion:
		return 0, fmt.Errorf("it has format version %d, and this release reads versions 1 to %d", start[known], certificate.NewestVersion)
	}
	return start[known], nil
}

// readStatement reads what follows the version, and matches the instance to it.
func readStatement(r *bufio.Reader, in *instance, version byte) (*certificate.Statement, error) {
	vertices, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	edges, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	if vertices != uint64(in.vertices()) || edges != uint64(len(in.edges)) {
		return nil, fmt.Errorf("it was written for another problem, whose graph has %d vertices and %d edges where this one has %d and %d",
			vertices, edges, in.vertices(), len(in.edges))
	}
	var digest [sha256.Size]byte
	if _, err := io.ReadFull(r, digest[:]); err != nil {
		return nil, err
	}
	b, err := certificate.ReadBlock(r, int(min(1<<24+256*(vertices+edges)+512*uint64(len(in.stated.Constraints)), math.MaxInt32)))
	if err != nil {
		return nil, err
	}
	content, err := new(certificate.Unpacker).Open(b)
	if err != nil {
		return nil, err
	}
	s, err := certificate.ParseStatement(content, in.vertices(), version)
	if err != nil {
		return nil, err
	}
	if in.match(digest, s.Order) != nil {
		return nil, in.explainMismatch(s)
	}
	return s, nil
}
