package check

// latticeVersion is the first format in which a leaf's bound is rounded down to the lattice.
const latticeVersion = 2

// A lattice is the numbers origin + k·step.
type lattice struct{ origin, step int64 }

// lattice returns one that holds the weight of every cut. From the cut with all indices at +1,
// moving a set of free ones gains the sum of their weighted degrees, less twice each weight
// within the set. By symmetry index 0 never has to move.
func (g *nodeGraph) lattice() lattice {
	l, degrees := lattice{origin: g.base()}, make([]int64, g.size)
	for _, e := range g.edges {
		degrees[e.u] += e.doubled
		degrees[e.v] += e.doubled
		if e.u != 0 && e.v != 0 {
			l.step = gcd(e.doubled, l.step)
		}
	}
	for _, doubled := range degrees {
		l.step = gcd(doubled/2, l.step) // the difference of two cuts, so an integer
	}
	return l
}

// floor returns the greatest weight that a cut can have if it has at most x.
func (l lattice) floor(x int64) int64 {
	if l.step == 0 {
		if x < l.origin {
			return -beyond
		}
		return l.origin
	}
	return x - ((x-l.origin)%l.step+l.step)%l.step
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return magnitude(a)
}
