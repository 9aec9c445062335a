// Package evidence has the plain records by which an engine says why its bound holds. Package
// certificate stores them, and package check confirms them.
package evidence

import (
	"math"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// Kind says how a node was bounded. The numbers are the leaf tags of a certificate.
type Kind uint8

// The kinds of Record.
const (
	// Dual bounds the node by a positive semidefinite matrix.
	Dual Kind = 0
	// Enumerated bounds a node of at most MaxEnumerated free vertices by trying every cut.
	Enumerated Kind = 1
	// Trivial bounds the node by the cut among its fixed vertices plus the positive weights
	// of the edges that have a free end.
	Trivial Kind = 2
	// Packed bounds the node by a packing of frustrated cycles.
	Packed Kind = 5
	// Eliminated bounds the node by dynamic programming along an order of its indices.
	Eliminated Kind = 6
	// Contracted, which only a root may be, bounds just the cuts that disobey one
	// of its merges. A Contraction of the Claim covers the others.
	Contracted Kind = 7
	// Narrowed, which a root may not be, is a Dual that bounds just the cuts that disobey one of
	// its Implied fixings. Records whose paths go on with all of them cover the others.
	Narrowed Kind = 8
	// Decomposed bounds the node by bucket elimination on its cost function network.
	Decomposed Kind = 9
	// Searched bounds the node by a depth-first search that moves costs between the factors of its component.
	Searched Kind = 10
)

// MaxEnumerated is the most free vertices that an Enumerated node may have. A root may have one
// more, which symmetry fixes.
const MaxEnumerated = 16

// Fix puts a vertex of a component on one side: Sign is +1 or −1.
type Fix struct {
	Vertex int32
	Sign   int8
}

// A Merge joins two vertices, on the same side or on opposite sides.
type Merge struct {
	U, V     int32
	Opposite bool
}

// Inequality says (bᵀx)² ≥ 1. Term ±(i+1) adds ±1 to b_i, where i is an index of the node's
// graph. There is an odd number of terms, below 2¹⁶, and they may repeat.
type Inequality struct {
	Multiplier float64
	Terms      []int32
}

// MaxTerms is the most terms that an inequality may have.
const MaxTerms = math.MaxUint16

// MaxSparseProducts limits a dual point of more than 4,096 indices: it is the most that its products
// may have of pairs of a term of the slack and a term of the factor other than the constant.
const MaxSparseProducts = 1 << 22

// A Product is the slack of a row, at its upper side or its lower, times a factor
// that is linear in the signs of the node. With m the sparse vector, the factor is
// m₀ + Σ mᵢsᵢ for an equality, and otherwise m₀ + Σ (|mᵢ| + mᵢsᵢ) with m₀ ≥ 0.
// A row that is still quadratic at the node takes only m₀.
type Product struct {
	Row   int
	Upper bool
	Index []int32 // increasing
	Value []float64
}

// Cycle is a closed walk through indices of the node's graph: the last is joined to the first.
// Its edges have nonzero merged weights, and an odd number of them are positive.
type Cycle struct {
	Multiplier int64 // not negative
	Vertices   []int32
}

// Packing is a list of cycles whose multipliers are in units of 2^−Shift.
type Packing struct {
	Shift  int // from 0 to MaxShift
	Cycles []Cycle
}

// MaxShift is the largest Shift of a Packing.
const MaxShift = 62

// Contraction says what became of a component after its last Contracted record.
type Contraction struct {
	Component int
	// Steps presolve the contracted graph. As in a Claim, none leave it as the one component.
	Steps []byte
	// The components that are left have the numbers First to First+Count−1.
	First, Count int
}

// Record says that no cut of a component that obeys Path weighs more than Bound.
type Record struct {
	// Part is the number of the component.
	Part int
	// Path is empty at the root. Its first Fix is the anchor, at +1 by symmetry, and the
	// paths of siblings differ in the last sign.
	Path []Fix
	// Bound is an integer.
	Bound float64
	Kind  Kind
	// Diagonal and Inequalities belong to a Dual. One without a Diagonal counts as Trivial.
	Diagonal     []float64
	Inequalities []Inequality
	// Products belong to a Dual of a component with rows.
	Products []Product
	// Implied belongs to a Narrowed, and has only vertices that are free at the node.
	Implied []Fix
	// Packing belongs to a Packed or a Contracted.
	Packing Packing
	// Order belongs to an Eliminated, and lists each index of the node's graph once.
	Order []int32
	// Recipe makes the node a cost function network.
	Recipe network.Recipe
	// Cutset and Clusters belong to a Decomposed, and together list each variable of that network once.
	Cutset   []int32
	Clusters [][]int32
	// Moves belong to a Searched. They are its block, in pieces.
	Moves [][]byte
	// Merges belong to a Contracted, and are edges of the component.
	Merges []Merge
	// Penalty, if positive, says that a Contracted has the fields of a Dual instead of a
	// Packing. They bound the graph in which a cut gains that for each merge that it disobeys.
	Penalty int64
}
