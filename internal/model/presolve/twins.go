package presolve

// printsMatch is a constant-time test that the ends of an edge of u pass if they are twins:
// without that edge, their fingerprints are in the ratio of their masses.
func (d *reducer) printsMatch(u int32, a arc) bool {
	x, y := &d.vertices[u], &d.vertices[a.to]
	size := abs(a.weight)
	left := (x.print - uint64(a.weight)*scatter(a.to)) * uint64(y.mass-size)
	right := (y.print - uint64(a.weight)*scatter(u)) * uint64(x.mass-size)
	if a.weight > 0 {
		right = -right
	}
	return left == right
}

// mergeTwins merges twins that are not neighbours, and reports whether it found any.
func (d *reducer) mergeTwins() bool {
	before := len(d.steps)
	seen := make(map[uint64]int32)
	for u := range int32(len(d.vertices)) {
		if !d.scan(u) {
			return false
		}
		if d.degree(u) == 0 {
			continue
		}
		key := d.vertices[u].direction()
		if v, ok := seen[key]; !ok || !d.tryTwins(u, v) {
			seen[key] = u
		}
	}
	return len(d.steps) > before
}

func (d *reducer) tryTwins(u, v int32) bool {
	for _, opposite := range [2]bool{false, true} {
		if s := (Step{Rule: Twin, Vertex: u, Into: v, Opposite: opposite}); d.allows(s) {
			d.apply(s)
			return true
		}
	}
	return false
}

// direction hashes the weights of x up to a factor of either sign. Equal ratios of integers
// below 2^53 round to equal floats.
func (x *vertex) direction() uint64 {
	var key uint64
	for _, a := range x.arcs {
		share := int64(float64(a.weight) / float64(x.mass) * (1<<40 - 1))
		key += uint64(share) * scatter(a.to)
	}
	return min(key, -key)
}
