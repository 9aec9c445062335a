package heuristics

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	defaultMovesPerVertex = 200
	// A vertex is held for up to minTenures moves, and one more for every
	// verticesPerTenure vertices.
	minTenures        = 3
	verticesPerTenure = 8
	// queueCost is the number of vertices that can be scanned for the price of one
	// update of a moveQueue.
	queueCost = 64
	// checkMoves is the number of moves between looks at the context.
	checkMoves = 64
	// A cycle ends with so many moves a vertex.
	polishMoves = 2
)

// Tabu runs a tabu search of about so many moves, or of 200 for each vertex if
// moves is not positive. It moves single vertices and whole clusters, and crosses
// its best cut with new ones. It starts from a copy of start, or from a random cut
// if that is nil, and returns the best cut it has seen, also when ctx ends early.
// It panics if start has the wrong length.
func (s *Searcher) Tabu(ctx context.Context, start []bool, moves int) (side []bool, weight float64) {
	s.begin(start)
	w := s.walk
	if len(w.To) == 0 || ctx.Err() != nil {
		return s.finish(ctx)
	}
	if moves <= 0 {
		moves = defaultMovesPerVertex * len(w.spin)
	}
	r := run{ctx: ctx, rng: s.rng, moves: moves, polish: polishMoves}
	r.converge(w)
	r.tournament(w, func() bool {
		w.scatter(s.rng)
		r.cycle(w, nil)
		return true
	})
	return s.finish(ctx)
}

// converge runs cycles until they stop gaining.
func (r *run) converge(w *walk) {
	for before := math.Inf(-1); w.weight > before && !r.over(); {
		before = w.weight
		r.cycle(w, nil)
	}
}

// tabu makes the best move that is not forbidden, again and again, and leaves the
// walk at the best cut on the way. A vertex that has moved stays put for a while.
func (r *run) tabu(w *walk, moves int) {
	n := len(w.spin)
	if n < 2 || r.over() {
		return
	}
	moves = min(moves, r.moves)
	r.moves -= moves
	w.freeAt = buffer.Zeros(w.freeAt, n)
	tenures := min(n-1, minTenures+n/verticesPerTenure)
	queued := !w.isDense() && n > queueCost*(1+len(w.To)/n)
	if queued {
		w.queue.reset(w, r.rng, tenures+2)
	}
	// The trail is the moves since the best cut.
	record, trail := w.weight, w.trail[:0]
	for move := range moves {
		if move%checkMoves == 0 && r.ctx.Err() != nil {
			break
		}
		var v int
		if queued {
			v = w.queue.choose(w, r.rng, move)
		} else {
			v = w.choose(move, r.rng.IntN(n), record-w.weight)
		}
		w.flip(v)
		w.freeAt[v] = move + 2 + r.rng.IntN(tenures)
		if queued {
			w.queue.moved(w, r.rng, v, move)
		}
		trail = append(trail, int32(v))
		if w.weight >= record {
			record, trail = w.weight, trail[:0]
		}
	}
	w.trail = trail
	if len(trail) > 0 {
		for _, v := range trail {
			w.spin[v] = -w.spin[v]
		}
		w.recount()
	}
}

// choose returns the best move of those that are allowed or gain more than
// deficit. Of equals it takes the first from offset on.
func (w *walk) choose(move, offset int, deficit float64) (vertex int) {
	gain := math.Inf(-1)
	for _, span := range [2][2]int{{offset, len(w.spin)}, {0, offset}} {
		spin := w.spin[span[0]:span[1]]
		field, freeAt := w.field[span[0]:][:len(spin)], w.freeAt[span[0]:][:len(spin)]
		for i, s := range spin {
			if g := s * field[i]; g > gain && (freeAt[i] <= move || g > deficit) {
				vertex, gain = span[0]+i, g
			}
		}
	}
	return vertex
}
