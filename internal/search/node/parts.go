package node

import (
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// adopt makes the open parts of a node that an engine has searched into nodes of the tree, and records the proofs of all parts.
func (h *host) adopt(out *Outcome, n Node, below engine.Searched) {
	out.Closed = max(out.Closed, min(h.lattice.Floor(below.Closed), n.IntegerBound()))
	var met model.Spectrum
	for _, weight := range below.Weights {
		met.Add(max(n.Pool.Wanted().Levels, 1), weight, big.NewInt(1))
	}
	if wanted := n.Pool.Wanted(); wanted.Levels > 0 {
		n.Pool.Tally(met)
	} else if wanted.Count && len(met) > 0 && met[0].Weight == out.Closed {
		out.Count = met[0].Count
	}
	stem := n.Path
	if n.IsRoot() {
		stem = []model.Fix{{Vertex: int32(n.Pool.Reference()), Sign: 1}}
	}
	for _, part := range slices.Backward(below.Parts) {
		child := Node{Subtree{slices.Concat(stem, part.Fixings), min(h.roundDown(part.Bound), n.Bound)}, n.Pool, n.Warm}
		if part.Open {
			child.Bound = max(child.Bound, n.Pool.LeastBound())
			out.Open = append(out.Open, child)
		} else {
			child.Bound = min(child.Bound, out.Closed)
		}
		if h.Prove && child.IntegerBound() < n.IntegerBound() {
			r := part.Evidence()
			r.Part, r.Path, r.Bound = n.Pool.Index, child.Path, math.Floor(child.Bound)
			out.Records = append(out.Records, h.encoder.Encode(r))
		}
	}
}
