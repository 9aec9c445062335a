package heuristics

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// denseShare: with an edge for one pair in so many, a vector operation on a
	// full row beats a loop over the neighbours.
	denseShare = 8
	// checkEvery is the number of vertices visited between looks at the context.
	checkEvery = 1024
)

// A walk is a cut that changes a vertex at a time. Its weights are integers
// whose magnitudes add up to at most 2⁵¹, so all its arithmetic is exact.
type walk struct {
	model.Adjacency
	total float64 // Σ w over the edges
	// rows is the adjacency matrix, and is empty if the graph is sparse.
	rows   []float64
	stride int

	spin   []float64 // ±1
	field  []float64 // Σᵤ wᵤᵥ·spin[u]; moving v gains spin[v]·field[v]
	weight float64

	best       []float64 // spins
	bestWeight float64

	// The rest is workspace, made on first use.
	freeAt  []int // the tabu move from which each vertex may move again
	trail   []int32
	queue   moveQueue
	coarser *contraction
}

// prepare sizes the rest of the walk for its lists of neighbours.
func (w *walk) prepare() {
	n := w.Order()
	w.total = 0
	for _, weight := range w.Weight {
		w.total += weight
	}
	w.total /= 2
	line := kernel.Line[float64]()
	w.stride = (n + line - 1) / line * line
	w.spin, w.best = buffer.Zeros(w.spin, w.stride)[:n], buffer.Zeros(w.best, n)
	w.field = kernel.Resize(w.field, w.stride)
	clear(w.field)
	w.rows = w.rows[:0]
	if n == 0 || len(w.To)/n < n/denseShare {
		return
	}
	w.rows = kernel.Resize(w.rows, n*w.stride)
	clear(w.rows)
	for v := range n {
		row := w.row(v)
		to, value := w.Neighbours(v)
		for i, u := range to {
			row[u] = value[i]
		}
	}
}

func (w *walk) isDense() bool { return len(w.rows) > 0 }

func (w *walk) row(v int) []float64 { return w.rows[v*w.stride:][:w.stride] }

// load moves the walk to the given spins.
func (w *walk) load(spins []float64) {
	copy(w.spin, spins)
	w.recount()
}

// scatter moves the walk to a random cut.
func (w *walk) scatter(rng *rand.Rand) {
	for v := range w.spin {
		w.spin[v] = float64(2*rng.IntN(2) - 1)
	}
	w.recount()
}

// recount computes the fields and the weight from the spins.
func (w *walk) recount() {
	agreement := 0.0 // 2·(weight uncut − weight cut)
	for v, spin := range w.spin {
		field := 0.0
		if w.isDense() {
			field = kernel.Dot(w.row(v), w.spin[:w.stride])
		} else {
			field = w.Field(v, w.spin)
		}
		w.field[v] = field
		agreement += spin * field
	}
	w.weight = (w.total - agreement/2) / 2
}

// flip moves v to the other side.
func (w *walk) flip(v int) {
	spin, field := w.spin[v], w.field
	w.weight += spin * field[v]
	w.spin[v] = -spin
	change := -2 * spin
	if w.isDense() {
		kernel.Axpy(change, w.row(v), field)
		return
	}
	w.Spread(v, change, field)
}

// descend makes gaining moves until there is none or the context ends.
func (w *walk) descend(ctx context.Context) {
	for moved := true; moved; {
		moved = false
		for v, spin := range w.spin {
			if v%checkEvery == checkEvery-1 && ctx.Err() != nil {
				return
			}
			if spin*w.field[v] > 0 {
				w.flip(v)
				moved = true
			}
		}
	}
}

// keep makes the present cut the best one.
func (w *walk) keep() {
	copy(w.best, w.spin)
	w.bestWeight = w.weight
}

func (w *walk) keepIfBetter() {
	if w.weight > w.bestWeight {
		w.keep()
	}
}
