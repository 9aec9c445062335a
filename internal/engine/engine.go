// Package engine is the contract between the search tree and the methods that
// bound its nodes. The tree knows nothing of how a node is bounded, and an
// engine knows nothing of the tree, of files or of the network.
package engine

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// An Engine is a method of bounding nodes. It is safe to share between goroutines.
type Engine interface {
	// Bytes estimates the memory that one worker needs for a component.
	Bytes(*model.Component) int64
	// NewWorker returns a worker whose course depends only on the seed and on its calls.
	NewWorker(seed uint64) Worker
	// DecodeState reads what a State of this engine marshals to.
	DecodeState([]byte) (State, error)
}

// A Worker bounds nodes on one goroutine, and keeps its buffers from one
// component to the next.
type Worker interface {
	// Process bounds a node until the bound is below the host's cutoff, or more
	// work is not worth it. When ctx ends it returns within 0.1 s.
	Process(context.Context, *model.Component, Node, Host) (Outcome, error)
}

// A Node is the set of a component's cuts that obey a path, up to mirroring.
type Node struct {
	// Path is empty at the root, and below it starts with a vertex at +1.
	Path []model.Fix
	// Bound is the best that has been certified for the node.
	Bound float64
	// Warm comes from the outcome of some node of this component, at best the
	// parent. It may be nil or another engine's.
	Warm State
	// Prove says that evidence will be asked for. It is the same for all nodes of a search.
	Prove bool
	// OneOptimum says that no list or count is wanted, for all nodes of a search. A bound may then
	// leave out cuts by a rule for the whole component that keeps one of its heaviest.
	OneOptimum bool
	// MaxBytes, unless it is 0, is the room for the evidence and the parts of the outcome.
	MaxBytes int
}

// A State lets one node start where another ended. It is a pointer to something
// that never changes, and a poor one costs only time.
type State interface {
	// Size is the memory that it holds, in bytes.
	Size() int
	MarshalBinary() ([]byte, error)
}

// Evidence returns the proof of a bound, in which the tree fills in the
// component, the path and the bound. It is called only if a certificate is
// wanted, and before the worker's next step.
type Evidence func() evidence.Record

// A Host is the search as an engine sees it during one call of Process, from
// the goroutine of that call.
type Host interface {
	// Cutoff is the least weight of a cut that is still worth finding: a bound
	// below it closes the node. It rises as cuts are found, here or elsewhere.
	Cutoff() float64
	// Incumbent is the best cut of the component. It must not be changed, and is
	// nil while no cut is known that obeys the component's rows.
	Incumbent() []bool
	// Offer weighs a cut of the component, and keeps a copy if it is feasible and the best.
	Offer(side []bool) (better bool)
	// Round looks for cuts by splitting unit vectors, one for each vertex of the
	// component, with so many hyperplanes.
	Round(vectors *mat.Dense, hyperplanes int)
	// Tick ends a round. Heuristics may run for about as much work as it took,
	// counted in visits to a vertex or an edge, and progress may be shown.
	Tick(work float64)
	// Improve reports a certified bound on a root before its outcome, so that
	// the trace shows the bound fall and a limit finds it there.
	Improve(bound float64, why Evidence)
	// Idle is the number of the search's other workers that have nothing to do.
	// The engine may run as many goroutines beside its own during the next round.
	Idle() int
	// Count adds to the statistics, under a name that starts with the engine's.
	Count(name string, n int64)
}

// Wanted says which cuts a search must find, beside one optimum.
type Wanted struct {
	Cuts  int  // the best so many
	Ties  bool // but only optima
	Count bool // and the number of optima
	// Levels asks for the number of cuts at so many of the greatest weights. Cuts then only helps to find a cutoff.
	Levels int
}

// An Outcome is what an engine has found out about a node.
type Outcome struct {
	// Bound is certified: no cut of the node weighs more. It need not be an
	// integer, and is +∞ if the engine has none and −∞ if no cut obeys the rows.
	Bound    float64
	Evidence Evidence
	Warm     State // may be nil
	// Next is what to do if Bound leaves the node open. If it is nil, the tree branches as it likes.
	Next Next
}

// Next is one of [Solved], [Branch], [Contract], [Searched] and [Interrupted].
type Next interface{ isNext() }

func (Solved) isNext()      {}
func (Branch) isNext()      {}
func (Contract) isNext()    {}
func (Searched) isNext()    {}
func (Interrupted) isNext() {}

// Solved says that the bound is the weight of a cut, and that the engine can list the node.
type Solved struct {
	// List offers the host the k heaviest cuts, and Count counts those of the k greatest weights.
	// Both may leave out what is below the cutoff. If they cannot do the work, ok is false.
	List  func(k int) (ok bool)
	Count func(k int) (levels model.Spectrum, ok bool)
}

// Branch advises how to split a node. The tree replaces advice that it cannot follow.
type Branch struct {
	// Vertex is the free vertex to fix next, and Prefer its likelier sign. At the
	// root, Anchor is another vertex, which both children fix at +1.
	Anchor, Vertex int
	Prefer         int8
	// Implied, if set, returns fixings that every cut of the node obeys if it reaches
	// a cutoff. They are certified, but only lists use them unless WhyImplied is set.
	// That returns the dual point behind the last ones, and is called after the outcome's Evidence.
	Implied    func(cutoff float64) []model.Fix
	WhyImplied Evidence
}

// Contract asks the tree to contract a root and presolve it again, instead of branching.
type Contract struct {
	// Merges are obeyed by the incumbent and by every cut that weighs more than
	// Excluded, which is below the cutoff. Evidence proves that.
	Merges   []model.Merge
	Excluded float64
	Evidence Evidence
}

// Searched says that the engine has searched below the node, and has offered the host every cut that it met.
type Searched struct {
	// No cut outside the open parts weighs more than Closed. Weights has one for each that reaches the cutoff, and some more.
	Closed  float64
	Weights []float64
	// Parts are the leaves of a tree under the node. There are none if the outcome's Bound is Closed.
	Parts []Part
}

// A Part is the cuts of a node that obey some more fixings. Under a root, these follow the reference vertex at +1.
type Part struct {
	Fixings  []model.Fix
	Open     bool
	Bound    float64
	Evidence Evidence
}

// Interrupted says that the context ended before the work did.
type Interrupted struct{}

// Interrupted reports whether that is what comes next.
func (o Outcome) Interrupted() bool {
	_, interrupted := o.Next.(Interrupted)
	return interrupted
}
