package cycles

import (
	"slices"
)

// Searches run in the double cover of the graph. Its point 2v+s is vertex v on
// side s, and an arc leads to the side that satisfies its edge. A path between the
// two points of one vertex is a frustrated closed walk.

const (
	unreached  = 1 << 28
	mostVisits = 1 << 19 // of one search, which cannot be interrupted
)

// A link is an arc with its length.
type link struct{ head, length int32 }

// A label holds the distance of a point from each end of a search, and the arc
// by which it was reached.
type label struct{ distance, via [2]int32 }

// A searcher is the workspace of one goroutine's searches.
type searcher struct {
	g      *graph
	labels []label
	queues [2]queue
	place  []int32 // of a vertex in the walk being simplified, from 1
	walk   []int32
	visits int64
}

func newSearcher(g *graph) *searcher {
	s := &searcher{g: g, labels: make([]label, 2*g.order()), place: make([]int32, g.order())}
	for i := range s.labels {
		s.labels[i].distance = [2]int32{unreached, unreached}
	}
	return s
}

// begin forgets the last search, and starts one from two points.
func (s *searcher) begin(sources [2]int32, limit int32) {
	for end, point := range sources {
		for _, e := range s.queues[end].entries {
			s.labels[e.point].distance[end] = unreached
		}
		s.labels[point].distance[end], s.labels[point].via[end] = 0, -1
		s.queues[end].reset(point, limit)
	}
}

// connect looks for the shortest path below limit that closes a frustrated
// cycle with an edge, by Dijkstra's method from both ends. It returns the point
// where the two halves meet, or −1, and the number of arcs that it looked at.
//
// It never leaves the hub: a cycle passes it once, so both ends can walk to it.
func (s *searcher) connect(links []link, start *edge, limit int32) (meet int32, visits int) {
	s.begin([2]int32{2 * start.u, 2*start.v + int32(start.sign^1)}, limit)
	first, labels, hub := s.g.first, s.labels, s.g.hub
	var spent [2]int
	atHub := [2]int32{unreached, unreached}
	for meet = -1; spent[0]+spent[1] < mostVisits; {
		near0, near1 := s.queues[0].near, s.queues[1].near
		open0, open1 := near0+min(near1, atHub[1])+1 < limit, near1+min(near0, atHub[0])+1 < limit
		if !open0 && !open1 {
			break
		}
		end := bit(!open0 || open1 && spent[1] < spent[0]) & 1
		q := &s.queues[end]
		// One end goes on for a while, which keeps its data at hand.
		for distance, until := q.near, spent[end]+spent[end]/turnShare+turnVisits; q.near == distance && spent[end] < until; q.advance() {
			point := q.pop()
			if distance > labels[point].distance[end] {
				continue
			}
			v := point >> 1
			if v == hub {
				atHub[end] = min(atHub[end], distance)
				continue
			}
			from := first[v]
			around := links[from:first[v+1]]
			spent[end] += len(around)
			for k, l := range around {
				to, far := l.head^point&1, distance+l.length
				label := &labels[to]
				if far >= min(limit, label.distance[end]) {
					continue
				}
				label.distance[end], label.via[end] = far, from+int32(k)
				q.push(to, far)
				if whole := far + label.distance[end^1]; whole < limit {
					limit, meet = whole, to
				}
			}
		}
	}
	return meet, spent[0] + spent[1]
}

// trace returns the edges, in order, of a simple frustrated cycle within the
// walk that the last search found. The slice is reused.
func (s *searcher) trace(start, meet int32) []int32 {
	g := s.g
	s.walk = s.walk[:0]
	for end := range 2 {
		for point := meet; s.labels[point].via[end] >= 0; {
			id := g.arcs[s.labels[point].via[end]].edge
			e := &g.edges[id]
			s.walk = append(s.walk, id)
			point ^= 2*(e.u^e.v) + int32(e.sign)
		}
		if end == 0 {
			slices.Reverse(s.walk)
		}
	}
	s.walk = append(s.walk, start)
	return s.simplify(g.edges[start].u, s.walk)
}

// simplify returns the first frustrated cycle that a closed walk from a vertex
// completes, or nil. It overwrites the walk.
func (s *searcher) simplify(from int32, walk []int32) (cycle []int32) {
	edges, place := s.g.edges, s.place
	// The path so far is walk[:kept], and place holds 2×(position+1) + side along it.
	kept, v, side := int32(0), from, int32(0)
	place[v] = 2
	unwind := func(v, to int32) {
		for ; kept > to; kept-- {
			place[v] = 0
			v ^= edges[walk[kept-1]].u ^ edges[walk[kept-1]].v
		}
	}
	for _, id := range walk {
		e := &edges[id]
		next := v ^ e.u ^ e.v
		side ^= int32(e.sign)
		walk[kept] = id
		if place[next] == 0 {
			kept++
			place[next] = 2*(kept+1) + side
		} else if back := place[next]>>1 - 1; place[next]&1 == side {
			unwind(v, back)
		} else {
			cycle = walk[back : kept+1]
			break
		}
		v = next
	}
	unwind(v, 0)
	place[from] = 0
	return cycle
}
