// Package format is what the readers and writers of all formats share: the file
// being read, the rules for labels, repeats and loops, and the plain [Record] that
// comes of it. Each family of formats has a package below this one.
package format

import (
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/problem"
)

// Limits on a problem.
const (
	MaxVertices = 20_000_000
	MaxEdges    = 200_000_000
	// MaxMagnitude bounds Σ|w|, with room for any sum of weights to be rounded up.
	MaxMagnitude = math.MaxFloat64 * (1 - 0x1p-20)
)

// An Entry is an edge or a term on U and V, which are numbered from 0.
type Entry struct {
	U, V   int
	Weight float64
}

// A Kind is the form in which a problem is stated.
type Kind int

// The kinds of record.
const (
	KindCut Kind = iota
	KindQUBO
	KindIsing
)

// A Record is a problem as a file states it. Pairs may recur, and then add up. A writer
// is given entries that are sorted and distinct, with U < V in Pairs and no zero in Linear.
type Record struct {
	Kind   Kind
	N      int
	Names  []string // nil for "1" to "n"
	Pairs  []Entry  // edges, or products of two variables
	Linear []Entry  // U = V, at most one for a variable
	Offset float64
	Sense  string // Minimize, Maximize, or "" for that of the kind

	Constraints []problem.Constraint

	// Program is for a problem with integers, choices or higher terms. Only Sense then counts beside it.
	Program *problem.Program
}

// Name returns the name of variable v.
func (m *Record) Name(v int) string {
	if m.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return m.Names[v]
}

// Unweighted reports whether every pair weighs 1.
func (m *Record) Unweighted() bool {
	return !slices.ContainsFunc(m.Pairs, func(e Entry) bool { return e.Weight != 1 })
}

// Vartype returns dimod's word for the variables of a model.
func (m *Record) Vartype() string { return [...]string{KindQUBO: "BINARY", KindIsing: "SPIN"}[m.Kind] }

// InOrder yields the linear terms and the pairs together, row by row.
func (m *Record) InOrder() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for linear, pairs := m.Linear, m.Pairs; len(linear)+len(pairs) > 0; {
			next := &pairs
			if len(pairs) == 0 || len(linear) > 0 && linear[0].U <= pairs[0].U {
				next = &linear
			}
			if !yield((*next)[0]) {
				return
			}
			*next = (*next)[1:]
		}
	}
}

// BothDirections returns each edge twice, sorted by its first end.
func (m *Record) BothDirections() []Entry {
	arcs := slices.Grow(slices.Clone(m.Pairs), len(m.Pairs))
	for _, e := range m.Pairs {
		arcs = append(arcs, Entry{e.V, e.U, e.Weight})
	}
	SortByEnds(m.N, arcs)
	return arcs
}
