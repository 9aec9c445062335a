package heuristics

import (
	"context"
	"math"
	"math/rand/v2"
)

const defaultMovesPerVertex = 200

// Tabu runs a tabu search of so many moves, or of 200 for each vertex if moves is
// not positive. It starts from a copy of start, or from a random cut if that is
// nil, and returns the best cut it has seen, also when ctx ends early. It panics
// if start has the wrong length.
func (s *Searcher) Tabu(ctx context.Context, start []bool, moves int) (side []bool, weight float64) {
	s.begin(start)
	if moves <= 0 {
		moves = defaultMovesPerVertex * len(s.walk.spin)
	}
	s.walk.tabu(ctx, s.rng, moves)
	return s.finish(ctx)
}

// tabu makes the best move that is not forbidden, again and again. A vertex that
// has moved stays put for a while, unless moving it makes the best cut so far.
func (w *walk) tabu(ctx context.Context, rng *rand.Rand, moves int) {
	n := len(w.spin)
	if n < 2 {
		return
	}
	w.freeAt = zeroed(w.freeAt, n)
	for move := range moves {
		if move%64 == 0 && ctx.Err() != nil {
			break
		}
		v, gain := w.choose(move, rng.IntN(n))
		if gain <= 0 {
			w.keepIfBetter()
		}
		w.flip(v)
		w.freeAt[v] = move + 2 + rng.IntN(min(n-1, 10+n/10))
	}
	w.keepIfBetter()
}

// choose returns the best allowed move. Of equals it takes the first from offset on.
func (w *walk) choose(move, offset int) (vertex int, gain float64) {
	gain = math.Inf(-1)
	record := max(w.bestWeight-w.weight, 0)
	for _, span := range [2][2]int{{offset, len(w.spin)}, {0, offset}} {
		spin := w.spin[span[0]:span[1]]
		field, freeAt := w.field[span[0]:][:len(spin)], w.freeAt[span[0]:][:len(spin)]
		for i, s := range spin {
			if g := s * field[i]; g > gain && (freeAt[i] <= move || g > record) {
				vertex, gain = span[0]+i, g
			}
		}
	}
	return vertex, gain
}
