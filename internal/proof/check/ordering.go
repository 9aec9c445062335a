package check

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// sparseOrder lists the indices in an order that keeps the Cholesky factor sparse: by least
// approximate fill for each row eliminated, with hubs last. Any order would be correct.
func sparseOrder(ctx context.Context, m *dualMatrix) ([]int32, error) {
	n := m.g.size
	q := quotient{rows: make([]rowGroup, n), cliques: make([]clique, n), queue: make([][]int32, n+1)}
	var hubs []int32
	entries := 0
	for v := range int32(n) {
		g := &q.rows[v]
		q.stamp++
		for u := range m.neighbours(v) {
			if q.rows[u].mark != q.stamp {
				q.rows[u].mark, g.others = q.stamp, append(g.others, u)
			}
		}
		entries += len(g.others)
		if entries > 2*maxEntries {
			return nil, errTooManyEntries
		}
		if float64(len(g.others)) > min(10*math.Sqrt(float64(n)), float64(n/2)) {
			hubs, g.others = append(hubs, v), nil
		} else {
			g.indices = []int32{v}
			q.enqueue(v, len(g.others), 0)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	for q.left = n - len(hubs); q.left > 0; {
		q.eliminate(q.pop())
		if q.entries > maxEntries {
			return nil, errTooManyEntries
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return append(q.order, hubs...), nil
}

// quotient is the pattern that is left as rows are eliminated. The fill is kept as cliques, so it
// never takes more memory than the matrix.
type quotient struct {
	rows    []rowGroup
	cliques []clique // each has the number of the row whose elimination made it
	order   []int32
	left    int       // rows, hubs apart
	entries int       // of the factor so far
	queue   [][]int32 // by score, among stale entries
	least   int       // no score in queue is lower
	stamp   int
}

// A rowGroup is rows that have the same pattern, and so are eliminated together.
type rowGroup struct {
	indices []int32 // nil once it is eliminated or has joined another, and for a hub
	cliques []int32
	others  []int32 // the neighbours that share no clique with it
	outside int     // at least its neighbouring rows outside the newest clique
	hash    int
	score   int
	mark    int
}

type clique struct {
	groups  []int32 // nil once a later clique holds them all
	size    int     // in rows
	outside int     // its rows outside the newest clique, if mark is the stamp
	mark    int
}

// enqueue scores a group that has degree neighbouring rows, of which joined form a clique.
func (q *quotient) enqueue(v int32, degree, joined int) {
	g := &q.rows[v]
	fill := float64(degree-joined) * float64(degree+joined)
	g.score = int(math.Sqrt(fill / float64(len(g.indices))))
	q.queue[g.score], q.least = append(q.queue[g.score], v), min(q.least, g.score)
}

// pop returns a group of least score. There must be one.
func (q *quotient) pop() int32 {
	for {
		bucket := q.queue[q.least]
		if len(bucket) == 0 {
			q.least++
			continue
		}
		v := bucket[0]
		q.queue[q.least] = bucket[1:]
		if q.rows[v].indices != nil && q.rows[v].score == q.least {
			return v
		}
	}
}

// eliminate places the group p, and makes a clique of its neighbours.
func (q *quotient) eliminate(p int32) {
	pivot := q.rows[p]
	q.rows[p], q.order, q.left = rowGroup{}, append(q.order, pivot.indices...), q.left-len(pivot.indices)
	q.stamp++
	var made clique
	join := func(groups []int32) {
		for _, v := range groups {
			if g := &q.rows[v]; g.indices != nil && g.mark != q.stamp {
				g.mark, made.groups, made.size = q.stamp, append(made.groups, v), made.size+len(g.indices)
			}
		}
	}
	join(pivot.others)
	for _, c := range pivot.cliques {
		join(q.cliques[c].groups)
		q.cliques[c].groups = nil
	}
	q.entries += len(pivot.indices) * made.size
	for _, v := range made.groups {
		for _, number := range q.rows[v].cliques {
			c := &q.cliques[number]
			if c.mark != q.stamp {
				c.mark, c.outside = q.stamp, c.size
			}
			c.outside -= len(q.rows[v].indices)
		}
	}
	for _, v := range made.groups {
		q.prune(&q.rows[v], p)
	}
	made.groups = q.mergeAlike(made.groups)
	for _, v := range made.groups {
		g := &q.rows[v]
		q.enqueue(v, min(made.size+g.outside, q.left)-len(g.indices), made.size-len(g.indices))
	}
	q.cliques[p] = made
}

// prune puts g in the new clique p, and takes out of its lists what that makes redundant.
func (q *quotient) prune(g *rowGroup, p int32) {
	g.outside, g.hash = 0, 0
	g.cliques = append(slices.DeleteFunc(g.cliques, func(number int32) bool {
		c := &q.cliques[number]
		if c.groups == nil || c.outside == 0 {
			c.groups = nil
			return true
		}
		g.outside, g.hash = g.outside+c.outside, g.hash+int(number)
		return false
	}), p)
	g.others = slices.DeleteFunc(g.others, func(v int32) bool {
		other := &q.rows[v]
		if other.indices == nil || other.mark == q.stamp {
			return true
		}
		g.outside, g.hash = g.outside+len(other.indices), g.hash+int(v)
		return false
	})
}

// mergeAlike joins the groups that lie in the same cliques and have no other neighbours, and
// returns those that are left.
func (q *quotient) mergeAlike(groups []int32) []int32 {
	slices.SortFunc(groups, func(u, v int32) int { return cmp.Or(q.rows[u].hash-q.rows[v].hash, int(u-v)) })
	kept := groups[:0]
	for _, v := range groups {
		if g := &q.rows[v]; len(kept) > 0 && len(g.others) == 0 {
			if last := &q.rows[kept[len(kept)-1]]; len(last.others) == 0 && slices.Equal(last.cliques, g.cliques) {
				last.indices, *g = append(last.indices, g.indices...), rowGroup{}
				continue
			}
		}
		kept = append(kept, v)
	}
	return kept
}
