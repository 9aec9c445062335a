package relax

import (
	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/oracle"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// An Answer is what an oracle knows about the cuts that obey a query's signs.
type Answer struct {
	// Bound is certified: none of those cuts weighs more. It is not rounded.
	Bound float64
	// Interrupted says that the context ended before the work did.
	Interrupted bool

	// Branch is the free vertex to fix next, and Prefer the sign that the
	// relaxation leans to. Branch is −1 if all the cuts weigh Bound, up to
	// rounding.
	Branch int
	Prefer int8
	// Anchor is −1 unless no sign is fixed and Branch is a vertex. Then it is
	// another vertex, to fix at +1 in both branches: that loses nothing, since a
	// cut and its opposite weigh the same.
	Anchor int

	// Warm starts a later query from this one's end. It is nil if nothing was solved.
	Warm *WarmStart

	inner oracle.Answer
}

// Vectors returns a new matrix with a row for each vertex of the graph, or nil
// if it has none. The rows have unit length, and their inner products are the
// relaxation's solution, to about four digits. The fixed vertices share one row,
// times their signs.
func (a *Answer) Vectors() *mat.Dense { return a.inner.Vectors() }

// Dual returns the evidence for the bound, in new slices.
func (a *Answer) Dual() Dual { return newDual(a.inner.Evidence()) }

// Dual is the evidence for a bound, about the graph in which the fixed vertices
// are merged. Index 0 of that graph is the merged vertex, if any sign is fixed;
// the free vertices follow in order. With W its matrix of weights, where an edge
// to a fixed vertex is multiplied by that vertex's sign,
//
//	W/4 + Diag(Diagonal) − Σ Multiplier·bbᵀ
//
// is positive semidefinite. So no cut weighs more than C + Σ Diagonal − Σ Multiplier,
// where C is the weight of the cut among the fixed vertices plus half the weight
// of all edges with a free end.
type Dual struct {
	// Diagonal is nil if the bound is the trivial one: the cut among the fixed
	// vertices plus the positive weights of all edges with a free end. It is also nil if
	// the bound rests on constraints, whose multipliers only a certificate of package bnb holds.
	Diagonal     []float64
	Inequalities []Inequality
}

// An Inequality says (bᵀx)² ≥ 1 for all x ∈ {−1, +1}ⁿ.
type Inequality struct {
	Multiplier float64
	// Terms are odd in number and may repeat. Term ±(i+1) adds ±1 to bᵢ.
	Terms []int32
}

func newDual(r evidence.Record) Dual {
	if len(r.Products) > 0 {
		return Dual{}
	}
	d := Dual{Diagonal: r.Diagonal}
	for _, q := range r.Inequalities {
		d.Inequalities = append(d.Inequalities, Inequality(q))
	}
	return d
}

// A Round is the state of a call of Bound after one round of its method.
type Round struct {
	// Index counts the rounds from 0.
	Index int
	// Estimate is where the bound is heading. It is not certified.
	Estimate float64

	inner *oracle.Round
}

// Vectors is like Answer.Vectors, but the matrix is valid only as long as the round.
func (r *Round) Vectors() *mat.Dense { return r.inner.Vectors() }

// Certify returns the best bound so far and its evidence. It costs a few
// Cholesky factorisations, and stops early if the context of the call ends.
func (r *Round) Certify() (float64, Dual) {
	bound, why := r.inner.Certify()
	return bound, newDual(why())
}

// A WarmStart holds the vectors, inequalities and multipliers with which a query
// ended. A poor one costs time and never makes a bound wrong.
type WarmStart oracle.WarmStart

// Size returns the memory that s holds, in bytes.
func (s *WarmStart) Size() int { return (*oracle.WarmStart)(s).Size() }

// MarshalBinary encodes s, to send to another process or to store. It never fails.
func (s *WarmStart) MarshalBinary() ([]byte, error) { return (*oracle.WarmStart)(s).MarshalBinary() }

// UnmarshalBinary decodes what MarshalBinary wrote into a WarmStart that no one
// else uses yet. It checks the data, and leaves s alone on an error.
func (s *WarmStart) UnmarshalBinary(data []byte) error {
	return (*oracle.WarmStart)(s).UnmarshalBinary(data)
}
