package model

// A Forest is a union-find of vertices in which each lies beside its parent or opposite it.
// The root of a group is its least vertex.
type Forest struct {
	parent   []int32
	opposite []bool
}

// NewForest returns n groups of one vertex.
func NewForest(n int) Forest {
	f := Forest{make([]int32, n), make([]bool, n)}
	for v := range f.parent {
		f.parent[v] = int32(v)
	}
	return f
}

// Find returns the root of the group of v, and whether v lies opposite it.
func (f Forest) Find(v int32) (root int32, opposite bool) {
	for up := f.parent[v]; up != v; up = f.parent[v] {
		f.parent[v], f.opposite[v] = f.parent[up], f.opposite[v] != f.opposite[up]
		v, opposite = f.parent[v], opposite != f.opposite[v]
	}
	return v, opposite
}

// Join puts u beside v or opposite it. If they are in one group already it changes nothing,
// and reports whether they lie that way.
func (f Forest) Join(u, v int32, opposite bool) (consistent bool) {
	u, flipU := f.Find(u)
	v, flipV := f.Find(v)
	opposite = opposite != (flipU != flipV)
	if u == v {
		return !opposite
	}
	f.parent[max(u, v)], f.opposite[max(u, v)] = min(u, v), opposite
	return true
}
