package factored

import "context"

// An Extension makes package relax bound one anchored node with constraints. It
// travels in the context of the call, which keeps it out of the public API.
// Matrices have an index for the fixed vertices, 0, and one for each free vertex.
type Extension interface {
	// Start takes the node's symmetric W, whose entries are to be multiplied by
	// 2^exponent, and returns what the form will divide them by.
	Start(ctx context.Context, n int, w []float64, exponent int) (scale float64)
	// Form returns the form, with vectors of that rank for the caller to fill.
	Form(rank int) *Constrained
	// Amend takes Z above its diagonal, and a diagonal that suits the form's
	// matrix. It subtracts from both a quadratic form that no feasible cut makes
	// negative, and makes the diagonal suit Z.
	Amend(z []float64, ld int, diagonal []float64) Amendment
	// Keep says that the last amendment is part of the best bound so far.
	Keep()
	// Implies hands over a function, valid until the oracle's next query, that
	// returns what holds in every feasible cut that reaches a cutoff.
	Implies(func(ctx context.Context, cutoff float64) Implication)
	// IsRoot reports whether the search has fixed nothing but the anchor.
	IsRoot() bool
	// WantsRestart reports, after a round, whether a new start would close most of that gap, in units of weight.
	WantsRestart(gap float64) bool
}

// An Amendment describes the quadratic form that was subtracted from Z. Its trace
// and each entry are sums of at most Terms numbers, which add up to Mass in magnitude.
type Amendment struct {
	Trace, Mass float64
	Terms       int
}

// An Implication has a sign for each index, or 0, and the dual point that shows
// them with the last amendment, as in a relax.Dual. It is empty if no sign is known.
type Implication struct {
	Signs       []int8
	Diagonal    []float64
	Multipliers []float64
	Terms       [][]int32
}

type extensionKey struct{}

// WithExtension returns a context that carries e.
func WithExtension(ctx context.Context, e Extension) context.Context {
	return context.WithValue(ctx, extensionKey{}, e)
}

// ExtensionOf returns the extension that ctx carries, or nil.
func ExtensionOf(ctx context.Context) Extension {
	e, _ := ctx.Value(extensionKey{}).(Extension)
	return e
}
