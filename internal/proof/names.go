package proof

import "github.com/maxcut/maxcut/internal/proof/evidence"

// The types of package evidence.
type (
	Kind        = evidence.Kind
	Fix         = evidence.Fix
	Inequality  = evidence.Inequality
	Product     = evidence.Product
	Cycle       = evidence.Cycle
	Packing     = evidence.Packing
	Contraction = evidence.Contraction
	Record      = evidence.Record
)

// The constants of package evidence.
const (
	Dual          = evidence.Dual
	Enumerated    = evidence.Enumerated
	Trivial       = evidence.Trivial
	Packed        = evidence.Packed
	Eliminated    = evidence.Eliminated
	Contracted    = evidence.Contracted
	Narrowed      = evidence.Narrowed
	MaxEnumerated = evidence.MaxEnumerated
	MaxShift      = evidence.MaxShift
	MaxTerms      = evidence.MaxTerms
)
