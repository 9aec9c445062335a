// Package forest is a union-find with sides.
package forest

import "github.com/maxcut/maxcut/internal/support/buffer"

// A Forest is a union-find of vertices in which each lies beside its parent or opposite it.
// An entry is twice the parent, plus 1 if opposite, or at a root minus the size of its group.
type Forest []int32

// New returns n groups of one vertex.
func New(n int) Forest { return Forest(nil).Reset(n) }

// Reset is New in the memory of f, if there is room.
func (f Forest) Reset(n int) Forest {
	f = buffer.Resize(f, n)
	for v := range f {
		f[v] = -1
	}
	return f
}

// Find returns the root of the group of v, and whether v lies opposite it.
func (f Forest) Find(v int32) (root int32, opposite bool) {
	var side int32
	for f[v] >= 0 {
		if above := f[f[v]>>1]; above >= 0 {
			f[v] = above ^ f[v]&1
		}
		v, side = f[v]>>1, side^f[v]&1
	}
	return v, side == 1
}

// Size is the number of vertices in the group of a root.
func (f Forest) Size(root int32) int32 { return -f[root] }

// Union puts u beside v or opposite it, unless they are in one group already.
func (f Forest) Union(u, v int32, opposite bool) (joined bool) {
	u, flipU := f.Find(u)
	v, flipV := f.Find(v)
	if u == v {
		return false
	}
	if f.Size(u) > f.Size(v) {
		u, v = v, u
	}
	f[v] += f[u]
	f[u] = 2 * v
	if opposite != (flipU != flipV) {
		f[u]++
	}
	return true
}

// Opposite reports whether two vertices of one group lie on opposite sides.
func (f Forest) Opposite(u, v int32) bool {
	_, flipU := f.Find(u)
	_, flipV := f.Find(v)
	return flipU != flipV
}

// Number fills index with the group of each vertex, numbered in order of their least vertices.
func (f Forest) Number(index []int32) (groups int32) {
	for v := range index {
		index[v] = -1
	}
	for v := range index {
		root, _ := f.Find(int32(v))
		if index[root] < 0 {
			index[root] = groups
			groups++
		}
		index[v] = index[root]
	}
	return groups
}
