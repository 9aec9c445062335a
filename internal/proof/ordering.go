package proof

import (
	"context"
	"math"
	"slices"
)

// sparseOrder lists the indices in an order that keeps the Cholesky factor sparse: by minimum
// degree until the rest is dense, with hubs last. Any order would be correct.
func sparseOrder(ctx context.Context, m *dualMatrix) ([]int32, error) {
	n := m.g.size
	e := elimination{lists: make([][]int32, n), placed: make([]bool, n), mark: make([]int, n), queue: make([][]int32, n)}
	var hubs []int32
	for v := range int32(n) {
		e.stamp++
		for u := range m.neighbours(v) {
			if e.mark[u] != e.stamp {
				e.mark[u], e.lists[v] = e.stamp, append(e.lists[v], u)
			}
		}
		if float64(len(e.lists[v])) > min(10*math.Sqrt(float64(n)), float64(n/2)) {
			hubs, e.placed[v], e.lists[v] = append(hubs, v), true, nil
		}
		e.size += len(e.lists[v])
		if err := e.check(ctx); err != nil {
			return nil, err
		}
	}
	e.size = 0
	for v, list := range e.lists {
		e.lists[v] = nil
		e.update(int32(v), slices.DeleteFunc(list, func(u int32) bool { return e.placed[u] }))
	}
	for left := n - len(hubs); left > 0; left = n - len(hubs) - len(e.order) {
		v := e.pop()
		if 2*len(e.lists[v]) >= left {
			break
		}
		e.eliminate(v)
		if err := e.check(ctx); err != nil {
			return nil, err
		}
	}
	for v, placed := range e.placed {
		if !placed {
			e.order = append(e.order, int32(v))
		}
	}
	return append(e.order, hubs...), nil
}

// elimination is the graph of the entries that are left as rows are eliminated.
type elimination struct {
	lists  [][]int32
	size   int // of all lists, those of eliminated rows included
	placed []bool
	order  []int32
	queue  [][]int32 // by degree, among stale entries
	least  int       // no degree in queue is lower
	mark   []int
	stamp  int
}

func (e *elimination) check(ctx context.Context) error {
	if e.size > 2*maxEntries {
		return errTooManyEntries
	}
	return ctx.Err()
}

func (e *elimination) update(v int32, list []int32) {
	e.size += len(list) - len(e.lists[v])
	e.lists[v] = list
	e.queue[len(list)], e.least = append(e.queue[len(list)], v), min(e.least, len(list))
}

// pop returns a row of least degree. There must be one.
func (e *elimination) pop() int32 {
	for {
		bucket := e.queue[e.least]
		if len(bucket) == 0 {
			e.least++
			continue
		}
		v := bucket[0]
		if e.queue[e.least] = bucket[1:]; !e.placed[v] && len(e.lists[v]) == e.least {
			return v
		}
	}
}

// eliminate places v, and with it the neighbours that have no others, and joins up the rest.
func (e *elimination) eliminate(v int32) {
	clique := append(e.lists[v], v)
	e.stamp++
	for _, u := range clique {
		e.mark[u] = e.stamp
	}
	inside := func(u int32) bool { return e.mark[u] == e.stamp }
	outside := func(u int32) bool { return !inside(u) }
	var rest []int32
	for _, u := range slices.Backward(clique) {
		if len(e.lists[u]) >= len(clique) || slices.ContainsFunc(e.lists[u], outside) {
			rest = append(rest, u)
		} else {
			e.order, e.placed[u], e.lists[u] = append(e.order, u), true, nil
		}
	}
	for i, u := range rest {
		list := e.lists[u][:0]
		for _, t := range e.lists[u] {
			if !inside(t) {
				list = append(list, t)
			}
		}
		e.update(u, append(append(list, rest[:i]...), rest[i+1:]...))
	}
}
