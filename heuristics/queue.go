package heuristics

import (
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A moveQueue finds the best allowed move in logarithmic time, for graphs so
// large and sparse that looking at every vertex would cost more than the move.
type moveQueue struct {
	// keys is a tournament: keys[n+v] is the gain of v plus a random fraction that
	// breaks ties, or −∞ while v may not move, and keys[i] = max(keys[2i], keys[2i+1]).
	keys []float64
	// The vertices that are freed at a move form a list, which starts at
	// due[move % len(due)] and goes on through next. Both hold v+1, or 0 at the end.
	due, next []int32
}

// reset allows every move. No vertex may be held for horizon moves or more.
func (q *moveQueue) reset(w *walk, rng *rand.Rand, horizon int) {
	n := len(w.spin)
	q.keys, q.due, q.next = buffer.Zeros(q.keys, 2*n), buffer.Zeros(q.due, horizon), buffer.Zeros(q.next, n)
	for v := range n {
		q.keys[n+v] = w.key(v, rng)
	}
	for i := n - 1; i > 0; i-- {
		q.keys[i] = max(q.keys[2*i], q.keys[2*i+1])
	}
}

func (w *walk) key(v int, rng *rand.Rand) float64 { return w.spin[v]*w.field[v] + rng.Float64() }

func (q *moveQueue) set(v int, key float64) {
	for i := len(q.next) + v; i > 0 && q.keys[i] != key; i /= 2 {
		q.keys[i] = key
		key = max(key, q.keys[i^1])
	}
}

// choose frees the vertices that are due, and returns the best move.
func (q *moveQueue) choose(w *walk, rng *rand.Rand, move int) int {
	for head := &q.due[move%len(q.due)]; *head != 0; *head = q.next[*head-1] {
		v := int(*head - 1)
		q.set(v, w.key(v, rng))
	}
	i, n := 1, len(q.next)
	for i < n {
		i *= 2
		if q.keys[i+1] > q.keys[i] {
			i++
		}
	}
	return i - n
}

// moved holds v until w.freeAt[v], and takes note of its neighbours' new gains.
func (q *moveQueue) moved(w *walk, rng *rand.Rand, v, move int) {
	q.set(v, math.Inf(-1))
	head := &q.due[w.freeAt[v]%len(q.due)]
	q.next[v], *head = *head, int32(v+1)
	to, _ := w.Neighbours(v)
	for _, u := range to {
		if w.freeAt[u] <= move {
			q.set(int(u), w.key(int(u), rng))
		}
	}
}
