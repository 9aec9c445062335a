package certificate

import (
	"crypto/sha256"
	"errors"
	"math/big"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	// A certificate starts with Magic and a version from 1 to NewestVersion.
	Magic         = "maxcut proof\n"
	NewestVersion = 3
	// ToleranceVersion is the first format in which a constraint may be missed.
	ToleranceVersion = 3

	maxUnitBytes = 512

	// constrainedFlag is added to the rounding of a problem that has rows.
	constrainedFlag = 4
)

// ErrBadStatement says that a statement does not have the form of its version.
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
	Weight   int64 // of Side, in units
	Steps    []byte
	Bounds   []int64

	Clip int64 // as in a Claim

	Constrained bool
	Unsolved    bool  // Side means nothing
	Rows        []int // that the tree heeds, as places among the usable ones
	Conflicts   []evidence.Conflict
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
	w := wire.Writer{Data: append([]byte(Magic), s.Version)}
	w.Count(len(s.Side))
	w.Count(s.Edges)
	return new(Packer).AppendBlock(append(w.Data, s.Digest[:]...), s.Content())
}

// Content returns what the statement's block holds.
func (s *Statement) Content() []byte {
	w := wire.Writer{Data: []byte{byte(s.Rounding)}}
	w.Bytes(s.Unit.Num().Bytes())
	w.Bytes(s.Unit.Denom().Bytes())
	if s.Rounding == evidence.RoundedTerms {
		w.Uint(uint64(s.Clip))
	}
	w.Data = appendList(w.Data, s.Order)
	w.RawBits(s.Side)
	w.Int(s.Weight)
	w.Bytes(s.Steps)
	if s.Constrained {
		w.Data[0] += constrainedFlag
		w.Flag(!s.Unsolved)
		w.Data = appendList(w.Data, s.Rows)
		w.Count(len(s.Conflicts))
		for _, k := range s.Conflicts {
			w.Data = appendCode(appendCode(w.Data, k.U, k.XU), k.V, k.XV)
			w.Uint(uint64(k.Weight / 2))
		}
	}
	w.Count(len(s.Bounds))
	for _, bound := range s.Bounds {
		if len(s.Rows) > 0 {
			w.Int(bound)
		} else {
			w.Uint(uint64(bound))
		}
	}
	if s.Tolerance.Given {
		w.Float(s.Tolerance.Value)
	}
	return w.Data
}

func (s *Statement) readConstraints(c *wire.Reader) {
	s.Unsolved, s.Rows = !c.Flag(), make([]int, c.Count(1))
	for i := range s.Rows {
		s.Rows[i] = c.Index()
	}
	s.Conflicts = make([]evidence.Conflict, c.Count(3))
	last := 2*int64(len(s.Side)-1) - 1 // the code of a variable
	for i := range s.Conflicts {
		u, v, half := c.Natural(last), c.Natural(last), c.Natural(MaxTotalWeight)
		s.Conflicts[i] = evidence.Conflict{U: int32(u >> 1), XU: u&1 == 1, V: int32(v >> 1), XV: v&1 == 1, Weight: 2 * half}
	}
}

// ParseStatement reads the Content of a statement about n vertices.
func ParseStatement(content []byte, n int, version byte) (*Statement, error) {
	c := wire.NewReader(content)
	flags := c.UpTo(int(evidence.RoundedTerms) + constrainedFlag)
	rounding := flags &^ constrainedFlag
	s := &Statement{Version: version, Rounding: evidence.Rounding(rounding), Constrained: flags != rounding}
	num := new(big.Int).SetBytes(c.Raw(c.UpTo(maxUnitBytes)))
	den := new(big.Int).SetBytes(c.Raw(c.UpTo(maxUnitBytes)))
	if s.Rounding == evidence.RoundedTerms {
		s.Clip = c.Natural(MaxTotalWeight)
	}
	s.Order = ReadPermutation(c, n)
	s.Side = c.RawBits(n)
	s.Weight = c.Signed(MaxTotalWeight)
	s.Steps = c.Bytes()
	if s.Constrained {
		s.readConstraints(c)
	}
	s.Bounds = make([]int64, c.Count(1))
	for i := range s.Bounds {
		if len(s.Rows) > 0 {
			s.Bounds[i] = c.Signed(MaxBound)
		} else {
			s.Bounds[i] = c.Natural(MaxBound)
		}
	}
	if version >= ToleranceVersion && len(c.Rest()) > 0 {
		s.Tolerance = problem.Tolerance{Given: true, Value: c.Float()}
	}
	if c.End() != nil {
		return nil, ErrBadStatement
	}
	if num.Sign() == 0 || den.Sign() == 0 {
		return nil, errors.New("its unit is not a positive number")
	}
	s.Unit = new(big.Rat).SetFrac(num, den)
	return s, nil
}

// ReadPermutation reads a count of 0, for which it returns nil, or of n and then each of 0 to
// n−1 once.
func ReadPermutation(c *wire.Reader, n int) []int {
	count := c.UpTo(n)
	if count == 0 {
		return nil
	}
	order, seen := make([]int, count), make([]bool, n)
	for i := range order {
		v := c.UpTo(n - 1)
		if seen[v] || count != n {
			c.Fail(errors.New("it is not a permutation"))
			return nil
		}
		order[i], seen[v] = v, true
	}
	return order
}
