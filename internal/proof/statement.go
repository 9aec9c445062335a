package proof

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
)

const (
	magic         = "maxcut proof\n"
	newestVersion = 3

	maxUnitBytes = 512
	// maxBound is above any cut of a graph whose integer weights are within maxTotalWeight.
	maxBound = 1 << 52

	// constrainedFlag is added to the rounding of a problem that has rows.
	constrainedFlag = 4
)

var errBadStatement = errors.New("its statement is malformed")

// statement is the head of a certificate: everything but the trees.
type statement struct {
	version  byte // whose rules it is read by
	rounding model.Rounding
	unit     *big.Rat
	order    []int // the vertices in order of their names; nil for 0, 1, 2, …
	side     []bool
	weight   int64 // of side, in units
	steps    []byte
	bounds   []int64

	clip int64 // as in a Claim

	constrained bool
	unsolved    bool  // side means nothing
	rows        []int // that the tree heeds, as places among the usable ones
	conflicts   []conflict
	tolerance   problem.Tolerance // for messages: the checker goes by that of its problem
}

// newStatement checks that a claim has the right shape. It leaves the weight unset.
func newStatement(in *instance, c Claim) (*statement, error) {
	if c.Unit == nil || c.Unit.Sign() <= 0 {
		return nil, errors.New("the unit is not positive")
	}
	unsolved := c.Side == nil && len(in.rows) > 0
	if unsolved {
		c.Side = make([]bool, in.vertices())
	}
	if len(c.Side) != in.vertices() {
		return nil, fmt.Errorf("the cut has %d vertices and the graph %d", len(c.Side), in.vertices())
	}
	rows, err := in.nameRows(c.Rows)
	if err != nil {
		return nil, err
	}
	s := &statement{
		version: newestVersion, rounding: c.Rounding, clip: c.Clip, unit: c.Unit, side: c.Side, steps: c.Steps,
		constrained: len(in.rows) > 0, unsolved: unsolved, rows: rows, tolerance: in.tolerance(),
	}
	sign := map[bool]int8{false: zero, true: one}
	for _, k := range c.Conflicts {
		s.conflicts = append(s.conflicts, conflict{[2]Fix{{Vertex: k.U, Sign: sign[k.XU]}, {Vertex: k.V, Sign: sign[k.XV]}}, k.Weight / 2})
	}
	if order := in.byName(); !slices.IsSorted(order) {
		s.order = order
	}
	for component, b := range c.Bounds {
		if b != math.Floor(b) || b < 0 && len(rows) == 0 || math.Abs(b) > maxBound {
			return nil, fmt.Errorf("the bound of component %d, %g, is not an integer from 0 to 2^52", component, b)
		}
		s.bounds = append(s.bounds, int64(b))
	}
	return s, nil
}

// oldestVersion returns the first format that can hold the statement.
func (s *statement) oldestVersion() byte {
	switch {
	case s.rounding == model.RoundedTerms:
		return 3
	case s.rounding == model.RoundedUpStated || s.constrained:
		return 2
	}
	return 1
}

// head returns the start of the certificate, up to the first tree.
func (s *statement) head(in *instance) []byte {
	out := append([]byte(magic), s.version)
	out = binary.AppendUvarint(out, uint64(in.vertices()))
	out = binary.AppendUvarint(out, uint64(len(in.edges)))
	digest := in.digest()
	return new(packer).appendBlock(append(out, digest[:]...), s.content())
}

func (s *statement) content() []byte {
	b := appendField(appendField([]byte{byte(s.rounding)}, s.unit.Num().Bytes()), s.unit.Denom().Bytes())
	if s.rounding == model.RoundedTerms {
		b = binary.AppendUvarint(b, uint64(s.clip))
	}
	b = binary.AppendUvarint(b, uint64(len(s.order)))
	for _, v := range s.order {
		b = binary.AppendUvarint(b, uint64(v))
	}
	side := make([]byte, (len(s.side)+7)/8)
	for v, in := range s.side {
		if in {
			side[v/8] |= 1 << (v % 8)
		}
	}
	b = appendField(binary.AppendVarint(append(b, side...), s.weight), s.steps)
	if s.constrained {
		b[0] += constrainedFlag
		b = s.appendConstraints(b)
	}
	b = binary.AppendUvarint(b, uint64(len(s.bounds)))
	for _, bound := range s.bounds {
		if len(s.rows) > 0 {
			b = binary.AppendVarint(b, bound)
		} else {
			b = binary.AppendUvarint(b, uint64(bound))
		}
	}
	if s.tolerance.Given {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(s.tolerance.Value))
	}
	return b
}

func (s *statement) appendConstraints(b []byte) []byte {
	solutions := byte(1)
	if s.unsolved {
		solutions = 0
	}
	b = binary.AppendUvarint(append(b, solutions), uint64(len(s.rows)))
	for _, place := range s.rows {
		b = binary.AppendUvarint(b, uint64(place))
	}
	b = binary.AppendUvarint(b, uint64(len(s.conflicts)))
	for _, k := range s.conflicts {
		b = binary.AppendUvarint(appendFix(appendFix(b, k.ends[0]), k.ends[1]), uint64(k.half))
	}
	return b
}

func (s *statement) readConstraints(c *cursor) {
	s.unsolved, s.rows = c.count(1) == 0, make([]int, c.count(len(c.data)))
	for i := range s.rows {
		s.rows[i] = c.count(math.MaxInt32)
	}
	s.conflicts = make([]conflict, c.count(len(c.data)/3))
	last := 2*int64(len(s.side)-1) - 1 // the code of a variable
	for i := range s.conflicts {
		s.conflicts[i] = conflict{[2]Fix{fixOf(c.unsigned(last)), fixOf(c.unsigned(last))}, c.unsigned(maxTotalWeight)}
	}
}

// readMagic reads the first line and the version.
func readMagic(r *bufio.Reader) (version byte, err error) {
	start := make([]byte, len(magic)+1)
	n, err := io.ReadFull(r, start)
	known := min(n, len(magic))
	switch {
	case err != nil && !isShort(err):
		return 0, err
	case n == 0:
		return 0, errors.New("the file is empty")
	case string(start[:known]) != magic[:known]:
		return 0, errors.New("it is not a maxcut certificate")
	case err != nil:
		return 0, errTruncated
	case start[known] < 1 || start[known] > newestVersion:
		return 0, fmt.Errorf("it has format version %d, and this release reads versions 1 to %d", start[known], newestVersion)
	}
	return start[known], nil
}

// readStatement reads what follows the version, and matches the instance to it.
func readStatement(r *bufio.Reader, in *instance, version byte) (*statement, error) {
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
	b, err := readBlock(r, int(min(1<<24+256*(vertices+edges)+512*uint64(len(in.stated.Constraints)), math.MaxInt32)))
	if err != nil {
		return nil, err
	}
	content, err := new(unpacker).open(b)
	if err != nil {
		return nil, err
	}
	s, err := parseStatement(content, in.vertices(), version)
	if err != nil {
		return nil, err
	}
	if in.match(digest, s.order) != nil {
		return nil, s.explainMismatch(in)
	}
	return s, nil
}

func parseStatement(content []byte, n int, version byte) (*statement, error) {
	c := cursor{data: content}
	flags := c.count(int(model.RoundedTerms) + constrainedFlag)
	rounding := flags &^ constrainedFlag
	s := &statement{version: version, rounding: model.Rounding(rounding), constrained: flags != rounding, side: make([]bool, n)}
	num := new(big.Int).SetBytes(c.bytes(c.count(maxUnitBytes)))
	den := new(big.Int).SetBytes(c.bytes(c.count(maxUnitBytes)))
	if s.rounding == model.RoundedTerms {
		s.clip = c.unsigned(maxTotalWeight)
	}
	s.order = readPermutation(&c, n)
	side := c.bytes((n + 7) / 8)
	s.weight = c.signed(maxTotalWeight)
	s.steps = c.field()
	if s.constrained {
		s.readConstraints(&c)
	}
	s.bounds = make([]int64, c.count(len(c.data)))
	for i := range s.bounds {
		if len(s.rows) > 0 {
			s.bounds[i] = c.signed(maxBound)
		} else {
			s.bounds[i] = c.unsigned(maxBound)
		}
	}
	if version >= toleranceVersion && len(c.data) > 0 {
		s.tolerance = problem.Tolerance{Given: true, Value: c.float()}
	}
	if !c.done() {
		return nil, errBadStatement
	}
	if num.Sign() == 0 || den.Sign() == 0 {
		return nil, errors.New("its unit is not a positive number")
	}
	s.unit = new(big.Rat).SetFrac(num, den)
	for v := range s.side {
		s.side[v] = side[v/8]>>(v%8)&1 == 1
	}
	return s, nil
}

// readPermutation reads a count of 0, for which it returns nil, or of n and then each of 0 to
// n−1 once.
func readPermutation(c *cursor, n int) []int {
	count := c.count(n)
	if count == 0 {
		return nil
	}
	order, seen := make([]int, count), make([]bool, n)
	for i := range order {
		v := c.count(n - 1)
		if seen[v] || count != n {
			c.fail()
			return nil
		}
		order[i], seen[v] = v, true
	}
	return order
}
