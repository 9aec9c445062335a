package search

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/proof"
	"github.com/maxcut/maxcut/relax"
)

// rules are what all solvers of a search, here or remote, have in common.
type rules struct {
	relax  relax.Settings
	prove  bool // write a record for each bound
	probes probes
}

// solver bounds nodes for one goroutine. It knows nothing of where they come from.
type solver struct {
	rules
	improver
	encoder      proof.Encoder
	inequalities []proof.Inequality // of the record being encoded
	bounded      int                // nodes so far

	// Only the last part's oracle is kept, so that memory does not grow with the number of parts.
	oracle     *relax.Oracle
	oraclePart *part

	// rootRound, if set, is called after each round of a root. When the round
	// proved a lower bound it gets that and its record, and stores the bound in
	// the node; otherwise it gets the node's bound.
	rootRound func(root *node, bound float64, records [][]byte)
}

// newSolver returns a solver whose random numbers depend on the seed and on stream.
func newSolver(r rules, stream uint64, improved func(*part)) *solver {
	return &solver{rules: r, improver: improver{
		off:      r.probes.noHeuristics,
		seeds:    rand.New(rand.NewPCG(r.relax.Seed, stream)),
		improved: improved,
	}}
}

// process bounds a node and then closes it or splits it in two. If ctx ends
// first, the node comes back open and is not counted.
func (s *solver) process(ctx context.Context, n *node) (outcome, error) {
	if n.prunable() {
		return outcome{closed: n.wholeBound()}, nil
	}
	if s.probes.enumerable(n.part.graph, len(n.path)) {
		return s.exhaust(n), nil
	}
	answer, err := s.bound(ctx, n)
	if err != nil {
		return outcome{}, fmt.Errorf("bounding a node: %w", err)
	}
	rest := &node{subtree: n.subtree, part: n.part, warm: newWarmStart(answer.Warm)}
	out := outcome{nodes: 1}
	if answer.Bound < n.bound {
		rest.bound = answer.Bound
		out.records = s.record(n, answer.Bound, answer.Dual)
	}
	if !rest.prunable() && !answer.Interrupted {
		s.beforeBranching(ctx, n)
	}
	switch {
	case rest.prunable():
		out.closed = rest.wholeBound()
	case answer.Interrupted:
		out.open, out.nodes = []*node{rest}, 0
	default:
		out.open = branch(rest, answer)
	}
	return out, nil
}

// exhaust closes a small node by enumeration.
func (s *solver) exhaust(n *node) outcome {
	best := enumerate(n.part.graph, n.signs())
	s.offer(n.part, best.side, best.weight)
	out := outcome{closed: best.weight, nodes: 1}
	if s.prove {
		out.records = [][]byte{s.encoder.Encode(proof.Record{
			Part: n.part.index, Path: n.path, Bound: best.weight, Kind: proof.Enumerated,
		})}
	}
	return out
}

// bound asks the oracle about a node, and looks for better cuts as it goes.
func (s *solver) bound(ctx context.Context, n *node) (*relax.Answer, error) {
	p := n.part
	if s.oraclePart != p {
		oracle, err := relax.New(p.graph, s.relax)
		if err != nil {
			return nil, err
		}
		s.oracle, s.oraclePart = oracle, p
	}
	ctx, enough := context.WithCancel(ctx)
	defer enough()

	cutoff, known := p.level(), p.best.Load()
	query := relax.Query{
		Signs: n.signs(), Relaxation: s.probes.relaxation, Cutoff: &cutoff, Incumbent: slices.Clone(known.side),
	}
	if n.warm != nil {
		query.Warm = n.warm.start
	}
	rounded := false
	query.Observe = func(r *relax.Round) {
		if tries := hyperplanes(p.graph.NumVertices(), r.Index, n.isRoot()); tries > 0 && !s.off {
			s.round(ctx, p, r.Vectors(), tries)
			rounded = true
		}
		if n.isRoot() && s.rootRound != nil {
			s.showRound(ctx, n, r)
		}
		s.keepPace(ctx, p)
		if best := p.best.Load(); best != known {
			known = best
			copy(query.Incumbent, best.side)
		}
		cutoff = p.level()
		if n.prunable() {
			enough()
		}
	}
	answer, err := s.oracle.Bound(ctx, query)
	if err != nil {
		return nil, err
	}
	s.probes.watch(n, answer.Bound)
	if !rounded && !s.off && !answer.Interrupted && answer.Bound >= p.level() {
		s.round(ctx, p, answer.Vectors(), hyperplanes(p.graph.NumVertices(), 1, n.isRoot()))
	}
	return answer, nil
}

// showRound reports a round of a root, now and then with a certified bound.
func (s *solver) showRound(ctx context.Context, root *node, r *relax.Round) {
	if ctx.Err() == nil && certifies(root.part.graph.NumVertices(), r.Index) {
		bound, dual := r.Certify()
		s.probes.watch(root, bound)
		if bound < root.bound {
			s.rootRound(root, bound, s.record(root, bound, func() relax.Dual { return dual }))
			return
		}
	}
	s.rootRound(root, root.bound, nil)
}

// beforeBranching spends on heuristics in step with the growth of the tree.
func (s *solver) beforeBranching(ctx context.Context, n *node) {
	s.bounded++
	switch {
	case n.isRoot():
		s.tabu(ctx, n.part, nil, branchingMoves)
	case s.bounded%restartEvery == 0:
		s.tabu(ctx, n.part, nil, restartMoves)
	}
}

// record encodes the proof of a bound, unless none is wanted or the node's
// present bound, which has its proof already, is as good in whole numbers.
func (s *solver) record(n *node, bound float64, dual func() relax.Dual) [][]byte {
	if !s.prove || math.Floor(bound) >= n.wholeBound() {
		return nil
	}
	d := dual()
	r := proof.Record{Part: n.part.index, Path: n.path, Bound: math.Floor(bound), Kind: proof.Trivial}
	if d.Diagonal != nil {
		r.Kind, r.Diagonal = proof.Dual, d.Diagonal
		s.inequalities = slices.Grow(s.inequalities[:0], len(d.Inequalities))
		for _, q := range d.Inequalities {
			s.inequalities = append(s.inequalities, proof.Inequality(q))
		}
		r.Inequalities = s.inequalities
	}
	return [][]byte{s.encoder.Encode(r)}
}

func (p probes) watch(n *node, bound float64) {
	if p.bounded != nil {
		p.bounded(n.part.graph, n.signs(), bound)
	}
}
