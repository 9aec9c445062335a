package check

import (
	"fmt"
	"slices"
)

// An eliminated leaf is checked by dynamic programming. After a prefix of the order, the
// frontier is the later indices that have an edge to the prefix. A table holds, for each way to
// place the frontier, the best weight of the edges that have an end in the prefix. This file
// decides what the tables are indexed by, and eliminated.go computes them.

const (
	// maxFrontier keeps two tables of the narrowest entries within maxEntries.
	maxFrontier = 29
	// A stage works on blocks of up to 2^maxRowBits rows of 2^maxColumnBits entries.
	maxRowBits, maxColumnBits = 8, 8
	maxStageSteps             = 32

	noPin = -1
)

// An arc is an edge to an index that is eliminated later.
type arc struct {
	to     int32
	weight int64
}

// A layout says where a table keeps a placement of the frontier. Mirror images weigh the same,
// so only those with the pin at +1 are kept, if there is a pin. Bit k of the position is set if
// index bits[k] is at −1.
type layout struct {
	pin  int32
	bits []int32
}

// flip returns the bits of the position that change when v changes sides.
func (l layout) flip(v int32) int {
	if v == l.pin {
		return 1<<len(l.bits) - 1
	}
	if k := slices.Index(l.bits, v); k >= 0 {
		return 1 << k
	}
	return 0
}

// A stage eliminates the indices first, first+1 and so on, one a step. Those that stay in the
// frontier all the while are the pin, the columns and the outer ones. Each way to place the outer
// ones gives a block, which goes through the steps on its own.
type stage struct {
	before         layout
	first          int32
	pin            int32
	columns, outer []int32
	// rows[k] is the rest of the frontier after k steps.
	rows [][]int32
	// No entry, at any step, is further than reach from the first of the table before.
	reach int64
}

func (s *stage) after() layout {
	return layout{s.pin, slices.Concat(s.columns, s.rows[len(s.rows)-1], s.outer)}
}

// eachStage divides the elimination of 0, 1, 2, … into stages, until visit fails.
func eachStage(later [][]arc, visit func(*stage) error) error {
	before := layout{pin: noPin}
	crossing := make([]int64, len(later)) // Σ|w| over the edges from an index to the prefix
	for first := int32(0); int(first) < len(later); {
		s, err := newStage(later, before, first)
		if err != nil {
			return err
		}
		for _, v := range before.bits {
			s.reach += crossing[v]
		}
		for range s.rows[1:] {
			for _, a := range later[first] {
				size := magnitude(a.weight)
				s.reach, crossing[a.to] = s.reach+size, crossing[a.to]+size
			}
			first++
		}
		if err := visit(s); err != nil {
			return err
		}
		before = s.after()
	}
	return nil
}

func newStage(later [][]arc, before layout, first int32) (*stage, error) {
	frontier := slices.Clone(before.bits)
	if before.pin != noPin {
		frontier = append(frontier, before.pin)
	}
	rowBits := min(max(len(frontier)-1-maxColumnBits, 3), maxRowBits)
	if len(later[first]) > maxFrontier {
		return nil, errTooWide
	}
	// A table may be indexed by more than it depends on. That lets the first step always fit.
	if wider := advanceFrontier(frontier, first, later); len(wider)-len(frontier) >= rowBits-1 {
		frontier = wider
		if slices.Contains(before.bits, first) || before.pin == first {
			frontier = append(frontier, first)
		}
	}

	// Take steps while the rows are few enough: they are the frontier but for what outlasts the stage.
	frontiers, widest := [][]int32{frontier}, len(frontier)
	lasting := frontier
	for u := first; int(u) < len(later) && u < first+maxStageSteps && len(later[u]) <= maxFrontier; u++ {
		next, left := advanceFrontier(frontiers[len(frontiers)-1], u, later), without(lasting, u)
		if len(next) > maxFrontier {
			return nil, errTooWide
		}
		widest = max(widest, len(next))
		if u > first && widest-len(left) > rowBits {
			break
		}
		frontiers, lasting = append(frontiers, next), left
	}

	s := &stage{before: before, first: first, pin: noPin}
	for _, f := range frontiers {
		s.rows = append(s.rows, without(f, lasting...))
	}
	if slices.Contains(lasting, before.pin) {
		s.pin = before.pin
	} else if len(lasting) > 0 {
		s.pin = slices.Max(lasting)
	}
	lasting = without(lasting, s.pin)
	columns := min(len(lasting), maxColumnBits)
	s.columns, s.outer = lasting[:columns], lasting[columns:]
	return s, nil
}

var errTooWide = fmt.Errorf("its order has a frontier of more than %d indices", maxFrontier)

// advanceFrontier returns the frontier after u is eliminated.
func advanceFrontier(frontier []int32, u int32, later [][]arc) []int32 {
	next := without(frontier, u)
	for _, a := range later[u] {
		if !slices.Contains(next, a.to) {
			next = append(next, a.to)
		}
	}
	return next
}

// without returns a copy of a list that lacks some indices.
func without(list []int32, gone ...int32) []int32 {
	return slices.DeleteFunc(slices.Clone(list), func(v int32) bool { return slices.Contains(gone, v) })
}
