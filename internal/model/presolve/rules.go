package presolve

import (
	"math/bits"
	"slices"
)

const (
	maxStar = 3
	// editSteps is what moving an edge counts for on the clock.
	editSteps = 8
)

// star holds the edges of an eliminated vertex. Unused entries have weight zero.
type star [maxStar]arc

// allows reports whether the conditions of a step hold. It does not check that a Split
// disconnects the graph; Reduction.postsolve does.
func (w *workGraph) allows(s Step) bool {
	if !w.has(s.Vertex) || s.Rule.merges() && (!w.has(s.Into) || s.Into == s.Vertex) {
		return false
	}
	u, v := s.Vertex, s.Into
	switch s.Rule {
	case Eliminate:
		return w.degree(u) >= 1 && w.degree(u) <= maxStar
	case Dominated:
		return 2*w.pull(s) >= min(w.vertices[u].mass, w.vertices[v].mass)
	case Triangle:
		return w.has(s.Third) && s.Third != u && s.Third != v && w.triangleHolds(s)
	case Twin:
		return w.pull(s) >= 0 && w.proportional(s)
	case Split:
		return w.canSplit(u, s.Moved)
	default:
		return false
	}
}

func (w *workGraph) has(v int32) bool {
	return v >= 0 && int(v) < len(w.vertices) && !w.vertices[v].gone
}

// sign is the product of the signs of the two vertices once they are merged.
func (s Step) sign() int64 {
	if s.Opposite {
		return -1
	}
	return 1
}

// pull is what the edge between the two vertices gains when a cut is made to obey the merge.
func (w *workGraph) pull(s Step) int64 { return -s.sign() * w.weight(s.Vertex, s.Into) }

// triangleHolds reports whether a cut that disobeys the merge can, wherever Third lies, move
// one of the two vertices at no loss.
func (w *workGraph) triangleHolds(s Step) bool {
	pull := w.pull(s)
	toU, toV := w.weight(s.Vertex, s.Third), w.weight(s.Into, s.Third)
	return pull > 0 && toU != 0 && toV != 0 && (toU > 0) == (s.sign()*toV > 0) &&
		2*(pull+abs(toU)) >= w.vertices[s.Vertex].mass &&
		2*(pull+abs(toV)) >= w.vertices[s.Into].mass
}

// proportional reports whether the weights from Vertex to all other vertices are those from
// Into times one factor, of the merge's sign.
func (w *workGraph) proportional(s Step) bool {
	u, v := &w.vertices[s.Vertex], &w.vertices[s.Into]
	if len(u.arcs) != len(v.arcs) {
		return false
	}
	between := abs(w.weight(s.Vertex, s.Into))
	for _, a := range u.arcs {
		if a.to == s.Into {
			continue
		}
		other := s.sign() * w.weight(s.Into, a.to)
		hiU, loU := bits.Mul64(uint64(abs(a.weight)), uint64(v.mass-between))
		hiV, loV := bits.Mul64(uint64(abs(other)), uint64(u.mass-between))
		if other == 0 || (other > 0) != (a.weight > 0) || hiU != hiV || loU != loV {
			return false
		}
	}
	return true
}

// canSplit reports whether moved are distinct neighbours of u whose weights have an integer sum.
func (w *workGraph) canSplit(u int32, moved []int32) bool {
	sorted := slices.Sorted(slices.Values(moved))
	var sum int64
	for i, x := range sorted {
		if !w.has(x) || w.find(u, x) < 0 || i > 0 && x == sorted[i-1] {
			return false
		}
		sum += w.weight(u, x)
	}
	return len(moved) > 0 && sum%2 == 0
}

// apply takes a step that the graph allows.
func (w *workGraph) apply(s Step) {
	w.steps = append(w.steps, s)
	if s.Rule == Split {
		w.Ended(editSteps * len(s.Moved))
	} else {
		w.Ended(editSteps * w.degree(s.Vertex))
	}
	switch s.Rule {
	case Eliminate:
		w.eliminate(s.Vertex)
	case Split:
		w.split(s.Vertex, s.Moved)
	default:
		w.merge(s)
	}
}

// eliminate replaces u by edges among its neighbours that weigh, with a constant, what the
// edges of u do when u takes its better side. The halving is exact because cuts weigh integers.
func (w *workGraph) eliminate(u int32) {
	var s star
	var sum int64
	for i := range w.degree(u) {
		s[i] = w.pop(u)
		sum += s[i].weight
	}
	together := max(0, sum)
	var alone [maxStar]int64 // with one neighbour apart from the other two
	for i, a := range s {
		alone[i] = max(a.weight, sum-a.weight)
	}
	for i := range maxStar {
		j, k := (i+1)%maxStar, (i+2)%maxStar
		if s[i].weight != 0 && s[j].weight != 0 {
			w.add(s[i].to, s[j].to, (alone[i]+alone[j]-alone[k]-together)/2)
		}
	}
	w.offset += together
	w.stars = append(w.stars, s)
	w.vertices[u] = vertex{gone: true}
}

func (w *workGraph) merge(s Step) {
	for w.degree(s.Vertex) > 0 {
		a := w.pop(s.Vertex)
		if s.Opposite {
			w.offset += a.weight
		}
		if a.to != s.Into {
			w.add(s.Into, a.to, s.sign()*a.weight)
		}
	}
	w.vertices[s.Vertex] = vertex{gone: true}
}

func (w *workGraph) split(u int32, moved []int32) {
	twin := int32(len(w.vertices))
	w.vertices = append(w.vertices, vertex{arcs: make([]arc, 0, len(moved))})
	for _, x := range moved {
		w.link(twin, x, w.unlink(u, w.find(u, x)).weight)
	}
}
