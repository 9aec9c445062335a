package certificate

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"math/big"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	Magic         = "maxcut proof\n"
	NewestVersion = 3
	// ToleranceVersion is the first format in which a constraint may be missed.
	ToleranceVersion = 3

	maxUnitBytes = 512

	// constrainedFlag is added to the rounding of a problem that has rows.
	constrainedFlag = 4
)

var ErrBadStatement = errors.New("its statement is malformed")

// Statement is the head of a certificate: everything but the trees.
type Statement struct {
	Version  byte // whose rules it is read by
	Edges    int  // of the problem
	Digest   [sha256.Size]byte
	Rounding evidence.Rounding
	Unit     *big.Rat
	Order    []int // the vertices in order of their names; nil for 0, 1, 2, …
	Side     []bool
	Weight   int64 // of side, in units
	Steps    []byte
	Bounds   []int64

	Clip int64 // as in a Claim

	Constrained bool
	Unsolved    bool  // side means nothing
	Rows        []int // that the tree heeds, as places among the usable ones
	Conflicts   []Conflict
	Tolerance   problem.Tolerance // for messages: the checker goes by that of its problem
}

// OldestVersion returns the first format that can hold the statement.
func (s *Statement) OldestVersion() byte {
	switch {
	case s.Rounding == evidence.RoundedTerms:
		return 3
	case s.Rounding == evidence.RoundedUpStated || s.Constrained:
		return 2
	}
	return 1
}

// Head returns the start of the certificate, up to the first tree.
func (s *Statement) Head() []byte {
	out := append([]byte(Magic), s.Version)
	out = binary.AppendUvarint(out, uint64(len(s.Side)))
	out = binary.AppendUvarint(out, uint64(s.Edges))
	return new(Packer).AppendBlock(append(out, s.Digest[:]...), s.Content())
}

func (s *Statement) Content() []byte {
	b := appendField(appendField([]byte{byte(s.Rounding)}, s.Unit.Num().Bytes()), s.Unit.Denom().Bytes())
	if s.Rounding == evidence.RoundedTerms {
		b = binary.AppendUvarint(b, uint64(s.Clip))
	}
	b = binary.AppendUvarint(b, uint64(len(s.Order)))
	for _, v := range s.Order {
		b = binary.AppendUvarint(b, uint64(v))
	}
	side := make([]byte, (len(s.Side)+7)/8)
	for v, in := range s.Side {
		if in {
			side[v/8] |= 1 << (v % 8)
		}
	}
	b = appendField(binary.AppendVarint(append(b, side...), s.Weight), s.Steps)
	if s.Constrained {
		b[0] += constrainedFlag
		b = s.appendConstraints(b)
	}
	b = binary.AppendUvarint(b, uint64(len(s.Bounds)))
	for _, bound := range s.Bounds {
		if len(s.Rows) > 0 {
			b = binary.AppendVarint(b, bound)
		} else {
			b = binary.AppendUvarint(b, uint64(bound))
		}
	}
	if s.Tolerance.Given {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(s.Tolerance.Value))
	}
	return b
}

func (s *Statement) appendConstraints(b []byte) []byte {
	solutions := byte(1)
	if s.Unsolved {
		solutions = 0
	}
	b = binary.AppendUvarint(append(b, solutions), uint64(len(s.Rows)))
	for _, place := range s.Rows {
		b = binary.AppendUvarint(b, uint64(place))
	}
	b = binary.AppendUvarint(b, uint64(len(s.Conflicts)))
	for _, k := range s.Conflicts {
		b = binary.AppendUvarint(appendFix(appendFix(b, k.Ends[0]), k.Ends[1]), uint64(k.Half))
	}
	return b
}

func (s *Statement) readConstraints(c *Cursor) {
	s.Unsolved, s.Rows = c.Count(1) == 0, make([]int, c.Count(len(c.Data)))
	for i := range s.Rows {
		s.Rows[i] = c.Count(math.MaxInt32)
	}
	s.Conflicts = make([]Conflict, c.Count(len(c.Data)/3))
	last := 2*int64(len(s.Side)-1) - 1 // the code of a variable
	for i := range s.Conflicts {
		s.Conflicts[i] = Conflict{[2]evidence.Fix{FixOf(c.Unsigned(last)), FixOf(c.Unsigned(last))}, c.Unsigned(MaxTotalWeight)}
	}
}

func ParseStatement(content []byte, n int, version byte) (*Statement, error) {
	c := Cursor{Data: content}
	flags := c.Count(int(evidence.RoundedTerms) + constrainedFlag)
	rounding := flags &^ constrainedFlag
	s := &Statement{Version: version, Rounding: evidence.Rounding(rounding), Constrained: flags != rounding, Side: make([]bool, n)}
	num := new(big.Int).SetBytes(c.Bytes(c.Count(maxUnitBytes)))
	den := new(big.Int).SetBytes(c.Bytes(c.Count(maxUnitBytes)))
	if s.Rounding == evidence.RoundedTerms {
		s.Clip = c.Unsigned(MaxTotalWeight)
	}
	s.Order = c.Permutation(n)
	side := c.Bytes((n + 7) / 8)
	s.Weight = c.Signed(MaxTotalWeight)
	s.Steps = c.Field()
	if s.Constrained {
		s.readConstraints(&c)
	}
	s.Bounds = make([]int64, c.Count(len(c.Data)))
	for i := range s.Bounds {
		if len(s.Rows) > 0 {
			s.Bounds[i] = c.Signed(MaxBound)
		} else {
			s.Bounds[i] = c.Unsigned(MaxBound)
		}
	}
	if version >= ToleranceVersion && len(c.Data) > 0 {
		s.Tolerance = problem.Tolerance{Given: true, Value: c.Float()}
	}
	if !c.Done() {
		return nil, ErrBadStatement
	}
	if num.Sign() == 0 || den.Sign() == 0 {
		return nil, errors.New("its unit is not a positive number")
	}
	s.Unit = new(big.Rat).SetFrac(num, den)
	for v := range s.Side {
		s.Side[v] = side[v/8]>>(v%8)&1 == 1
	}
	return s, nil
}

// A Conflict is two variables at values that no solution gives them both. A cut that does loses
// twice half.
type Conflict struct {
	Ends [2]evidence.Fix
	Half int64
}
