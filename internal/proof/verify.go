package proof

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/big"

	"github.com/maxcut/maxcut/graphio"
)

// Tolerance is the relative gap within which a proof that is not exact counts as optimal.
const Tolerance = 1e-6

// crcResidue is the CRC-32 of any bytes that are followed by their own.
const crcResidue = 0x2144df1c

var errTruncated = errors.New("the file is truncated")

// Verdict is what a certificate proves, in the problem's own units and sense.
type Verdict struct {
	// Value is attained by Assignment, and nothing is better than Bound.
	Value, Bound float64
	// Gap is |Bound − Value| / max(|Bound|, |Value|), and 0 when they are equal.
	Gap float64
	// Optimal says that Value is the optimum: outright if Exact, and otherwise to within Tolerance.
	Optimal bool
	// Exact says that the proof is about the problem's own weights, not about rounded ones.
	Exact      bool
	Assignment []bool
	// Leaves is the number of leaves that were checked.
	Leaves int64
}

// Verify checks the certificate in r against p. It returns an error with the cause unless every
// claim in it holds. It reads r once, and uses every core.
func Verify(ctx context.Context, p *graphio.Problem, r io.Reader) (Verdict, error) {
	source := &summingReader{ctx: ctx, r: r}
	in := bufio.NewReaderSize(source, bufferSize)
	if err := readMagic(in); err != nil {
		return Verdict{}, err
	}
	verdict, err := check(ctx, p, in)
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
func check(ctx context.Context, p *graphio.Problem, r *bufio.Reader) (Verdict, error) {
	in := newInstance(p)
	s, err := readStatement(r, in)
	if err != nil {
		return Verdict{}, err
	}
	g, err := wholeGraph(in, s)
	if err != nil {
		return Verdict{}, err
	}
	parts, bound, err := replay(ctx, g, s.steps)
	if err != nil {
		return Verdict{}, err
	}
	if len(parts) != len(s.bounds) {
		return Verdict{}, fmt.Errorf("it has %d bounds for %d parts", len(s.bounds), len(parts))
	}
	for _, b := range s.bounds {
		if bound += b; bound > 2*maxBound {
			return Verdict{}, errors.New("its bounds add up to more than 2^53")
		}
	}
	cut := g.cut(s.side)
	if cut != s.weight {
		return Verdict{}, fmt.Errorf("its cut weighs %d units, not the %d that it claims", cut, s.weight)
	}
	v := conclude(in, s, bound)
	if math.IsInf(v.Bound, 0) {
		return Verdict{}, errors.New("its bound is beyond the range of float64")
	}
	if v.Leaves, err = checkTrees(ctx, r, parts, s.bounds); err != nil {
		return Verdict{}, err
	}
	return v, nil
}

// conclude restates a cut and a bound, both in units, in the problem's own terms.
func conclude(in *instance, s *statement, bound int64) Verdict {
	p := in.problem
	v := Verdict{Exact: s.exact && p.Exact(), Assignment: in.assignment(s.side)}
	v.Bound = p.Objective(inUnits(bound, s.unit, !v.Exact))
	if v.Exact {
		v.Value = p.Objective(inUnits(s.weight, s.unit, false))
	} else {
		v.Value = p.Value(v.Assignment) // the graph's weights may have been rounded up
	}
	// Weights that only nearly fit their unit can put the value a rounding error past the bound.
	if (v.Value > v.Bound) == (p.Sense() == graphio.Maximize) {
		v.Bound = v.Value
	}
	if v.Bound != v.Value {
		size := max(math.Abs(v.Bound), math.Abs(v.Value))
		v.Gap = min(math.Abs(v.Bound-v.Value)/size, 2)
	}
	v.Optimal = v.Exact && s.weight == bound || !v.Exact && v.Gap <= Tolerance
	return v
}

// inUnits returns k·unit, rounded up or to nearest.
func inUnits(k int64, unit *big.Rat, up bool) float64 {
	exact := new(big.Rat).Mul(big.NewRat(k, 1), unit)
	x, _ := exact.Float64()
	if up && !math.IsInf(x, 0) && new(big.Rat).SetFloat64(x).Cmp(exact) < 0 {
		return math.Nextafter(x, math.Inf(1))
	}
	return x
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
