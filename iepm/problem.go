package iepm

import (
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/support/memory"
)

// Problem is a semidefinite program in standard form, together with its dual:
//
//	minimise C•X  subject to  Aᵢ•X = bᵢ,       X ⪰ 0    (primal)
//	maximise bᵀy  subject to  Z = C − Σ yᵢAᵢ,  Z ⪰ 0    (dual)
//
// All matrices are symmetric and share one block-diagonal structure.
type Problem struct {
	// Blocks holds the order of each block. A negative order −n stands for a
	// diagonal block, which is n non-negative variables.
	Blocks []int
	// Cost is C. It may be empty.
	Cost []Entry
	// Constraints may be empty, and need not be linearly independent.
	Constraints []Constraint
}

// Entry is a value of a sparse symmetric matrix. It stands at both (Row, Col)
// and (Col, Row), so a pair is given once, in either order, and off the diagonal
// it counts twice in an inner product. Repeats add up. Indices start at 0.
type Entry struct {
	Block, Row, Col int
	Value           float64
}

// Constraint is the equation A•X = RHS.
type Constraint struct {
	Entries []Entry
	RHS     float64
}

const (
	// No number may be over maxMagnitude, and C, b and each Aᵢ must be zero or
	// reach minMagnitude. That keeps the iteration's products far from overflow.
	minMagnitude, maxMagnitude = 1e-50, 1e50
	// maxWorkspace is the most memory, in bytes, that Solve will ask for.
	maxWorkspace = 16 << 30
	// matrixCopies and schurCopies are the numbers of matrices with the block
	// structure, and of m×m matrices, that a solver holds.
	matrixCopies = 16
	schurCopies  = 2
	// Beside those it needs about so many bytes for each entry of a constraint,
	// and for each row of the largest dense block.
	entryBytes, rowBytes = 96, 2200
)

func (p *Problem) check() error {
	if p == nil || len(p.Blocks) == 0 {
		return errors.New("the problem has no blocks")
	}
	if err := p.checkSize(); err != nil {
		return err
	}
	if err := p.checkEntries(p.Cost); err != nil {
		return fmt.Errorf("cost: %w", err)
	}
	largestRHS := 0.0
	for i, c := range p.Constraints {
		err := p.checkEntries(c.Entries)
		if err == nil {
			err = checkNumbers(c.RHS)
		}
		if err != nil {
			return fmt.Errorf("constraint %d (counting from 0): %w", i, err)
		}
		largestRHS = max(largestRHS, math.Abs(c.RHS))
	}
	if err := checkScale(largestRHS); err != nil {
		return fmt.Errorf("right-hand side: %w", err)
	}
	return nil
}

func (p *Problem) checkSize() error {
	m := float64(len(p.Constraints))
	numbers, largest := schurCopies*m*m, 0
	for i, order := range p.Blocks {
		n := float64(order)
		switch {
		case order == 0:
			return fmt.Errorf("block %d (counting from 0) has order 0", i)
		case order > 0:
			numbers += matrixCopies * n * n
			largest = max(largest, order)
		default:
			numbers += matrixCopies * -n
		}
	}
	bytes := 8 * numbers
	what := fmt.Sprintf("the problem (constraints %d, largest dense block %d)", len(p.Constraints), largest)
	if bytes > maxWorkspace {
		return fmt.Errorf("%s is too large: it needs %.1f GiB, and the limit is %d GiB", what, bytes/(1<<30), maxWorkspace>>30)
	}
	entries := 0
	for _, c := range p.Constraints {
		entries += len(c.Entries)
	}
	return memory.Check(what, int64(bytes)+entryBytes*int64(entries)+rowBytes*int64(largest), 0)
}

func (p *Problem) checkEntries(entries []Entry) error {
	largest := 0.0
	for _, e := range entries {
		if e.Block < 0 || e.Block >= len(p.Blocks) {
			return fmt.Errorf("block %d does not exist: there are %d", e.Block, len(p.Blocks))
		}
		order := p.Blocks[e.Block]
		if n := max(order, -order); min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= n {
			return fmt.Errorf("entry (%d, %d) is outside block %d, of order %d", e.Row, e.Col, e.Block, n)
		}
		if order < 0 && e.Row != e.Col {
			return fmt.Errorf("entry (%d, %d) is off the diagonal of diagonal block %d", e.Row, e.Col, e.Block)
		}
		if err := checkNumbers(e.Value); err != nil {
			return err
		}
		largest = max(largest, math.Abs(e.Value))
	}
	return checkScale(largest)
}

func checkScale(largest float64) error {
	if 0 < largest && largest < minMagnitude {
		return fmt.Errorf("the largest number, %g, is under %g in size; scale it up", largest, minMagnitude)
	}
	return nil
}

func checkNumbers(values ...float64) error {
	for _, v := range values {
		if !(math.Abs(v) <= maxMagnitude) {
			return fmt.Errorf("%g is not a number between %g and %g", v, -maxMagnitude, maxMagnitude)
		}
	}
	return nil
}
