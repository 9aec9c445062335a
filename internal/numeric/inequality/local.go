package inequality

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	ballSize = 48
	// ballCover is the mean number of balls of a search that hold a vertex.
	ballCover = 8
	maxHubs   = 4
)

// Local finds violated inequalities of X = VVᵀ in a large sparse graph. It runs a
// Separator on balls, which are small sets of vertices near some centre.
//
// After Reset, each search is a call of Start, the calls of Search that it asks
// for, which may run at the same time, and a call of Found.
type Local struct {
	Request
	start, column []int32 // the graph
	// A hub is joined to much of the graph, as the vertex of a field is. Every
	// ball holds the hubs, and none grows through them.
	hubs  []int32
	order []int32

	v       []float32
	rank    int
	known   set
	at      [][]int32 // for each vertex, known inequalities that name it
	centres []int32
	seed    uint64
	balls   []*ball // for each worker
	chosen  Separator
}

// ball is the memory of one worker.
type ball struct {
	Separator
	members          []int32
	place            []int32 // of each vertex in members, plus 1
	seeds, all       []Inequality
	rows, columns, x []float32
}

// Reset takes a graph, in which the neighbours of i are column[start[i]:start[i+1]].
func (l *Local) Reset(start, column []int32) {
	n := len(start) - 1
	l.start, l.column, l.hubs, l.order = start, column, l.hubs[:0], l.order[:0]
	visited := make([]bool, n)
	for i := range int32(n) {
		if len(l.neighbours(i)) > max(ballSize, 8*len(column)/n) && len(l.neighbours(i)) > n/16 && len(l.hubs) < maxHubs {
			l.hubs, l.order, visited[i] = append(l.hubs, i), append(l.order, i), true
		}
	}
	for root, next := int32(0), len(l.order); next < n; next++ {
		for ; next == len(l.order); root++ {
			if !visited[root] {
				l.order, visited[root] = append(l.order, root), true
			}
		}
		for _, j := range l.neighbours(l.order[next]) {
			if !visited[j] {
				l.order, visited[j] = append(l.order, j), true
			}
		}
	}
}

// Order lists the vertices breadth first, so that work on them in turn stays in the cache.
func (l *Local) Order() []int32 { return l.order }

func (l *Local) neighbours(i int32) []int32 { return l.column[l.start[i]:l.start[i+1]] }

// Start returns the number of balls to search, by that many workers.
func (l *Local) Start(v []float32, rank int, r Request, workers int, source *rand.PCG) (balls int) {
	n, random := len(l.order), rand.New(source)
	l.Request, l.v, l.rank, l.seed = r, v, rank, random.Uint64()
	l.known.reset(len(r.Known) + 2*r.Most)
	l.at = buffer.Resize(l.at, n)
	for i := range l.at {
		l.at[i] = l.at[i][:0]
	}
	for c := range r.Known {
		l.known.add(r.Known[c].hash())
		for _, t := range r.Known[c].Terms() {
			l.at[t.Index()] = append(l.at[t.Index()], int32(c))
		}
	}

	l.centres = l.centres[:0]
	stride := max(1, min(ballSize, n)/ballCover)
	for k := len(l.hubs); k < n; k += stride {
		l.centres = append(l.centres, l.order[k+random.IntN(min(stride, n-k))])
	}
	for len(l.balls) < workers {
		l.balls = append(l.balls, new(ball))
	}
	for _, b := range l.balls {
		b.all = b.all[:0]
		if len(b.place) < n {
			b.place = make([]int32, n)
		}
	}
	return len(l.centres)
}

// Search looks in one ball.
func (l *Local) Search(worker, index int) {
	b, source := l.balls[worker], rand.NewPCG(l.seed, uint64(index)*0x9e3779b97f4a7c15)
	l.grow(b, l.centres[index], rand.New(source))
	b.exclude = func(q Inequality) bool { return l.known.has(b.lift(&q).hash()) }
	share := func(total int) int { return (total + len(l.centres) - 1) / len(l.centres) }
	request := Request{Known: b.seeds, Most: 2 * share(l.Most), Tries: share(l.Tries), Violated: l.Violated}
	ld := b.gram(l.v, l.rank)
	b.search(context.Background(), b.x, len(b.members), ld, request, source)
	for c := range b.found {
		b.all = append(b.all, *b.lift(&b.found[c]))
	}
	for _, i := range b.members {
		b.place[i] = 0
	}
}

// grow fills a ball: with the hubs, the vertices of some inequalities at the
// centre, which become its seeds, and then breadth first.
func (l *Local) grow(b *ball, centre int32, random *rand.Rand) {
	b.members, b.seeds = b.members[:0], b.seeds[:0]
	for _, i := range l.hubs {
		b.admit(i)
	}
	b.admit(centre)
	at := l.at[centre]
	for tries := min(2*len(at), ballSize/2); tries > 0 && len(b.members) < ballSize/2; tries-- {
		for _, t := range l.Known[at[random.IntN(len(at))]].Terms() {
			b.admit(int32(t.Index()))
		}
	}
	for k := len(l.hubs); k < len(b.members) && len(b.members) < ballSize; k++ {
		around := l.neighbours(b.members[k])
		first := random.IntN(max(len(around), 1))
		for step := 0; step < len(around) && len(b.members) < ballSize; step++ {
			b.admit(around[(first+step)%len(around)])
		}
	}
	for _, c := range at {
		if q := l.Known[c]; b.lower(&q) {
			b.seeds = append(b.seeds, q)
		}
	}
}

func (b *ball) admit(i int32) {
	if b.place[i] == 0 {
		b.members = append(b.members, i)
		b.place[i] = int32(len(b.members))
	}
}

// lower renumbers q from the graph to the ball, and reports whether the ball holds it.
func (b *ball) lower(q *Inequality) bool {
	for a, t := range q.Terms() {
		if b.place[t.Index()] == 0 {
			return false
		}
		q.Term[a] = Term(2*(b.place[t.Index()]-1)) | t&1
	}
	return true
}

// lift renumbers q from the ball to the graph, and returns it.
func (b *ball) lift(q *Inequality) *Inequality {
	for a, t := range q.Terms() {
		q.Term[a] = Term(2*b.members[t.Index()]) | t&1
	}
	return q
}

// gram forms the lower triangle of X on the ball, and returns the length of its rows.
func (b *ball) gram(v []float32, rank int) (ld int) {
	ld = (len(b.members) + 15) &^ 15
	b.rows, b.columns, b.x = kernel.Resize(b.rows, ld*rank), kernel.Resize(b.columns, ld*rank), kernel.Resize(b.x, ld*ld)
	for k, i := range b.members {
		copy(b.rows[k*rank:][:rank], v[int(i)*rank:])
	}
	clear(b.rows[len(b.members)*rank:])
	kernel.Transpose(ld, rank, b.rows, rank, b.columns, ld)
	kernel.GemmLower(ld, rank, b.rows, rank, 1, b.columns, ld, b.x, ld)
	return ld
}

// Found returns the most violated inequalities of all balls, as Separate does.
func (l *Local) Found() []Inequality {
	s := &l.chosen
	s.Request, s.found = l.Request, s.found[:0]
	for _, b := range l.balls {
		for c := range b.all {
			if _, isNew := l.known.add(b.all[c].hash()); isNew {
				s.found = append(s.found, b.all[c])
			}
		}
	}
	s.keepMost()
	return s.result()
}
