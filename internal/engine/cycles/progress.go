package cycles

// progress follows the bound and the cutoff of a node from round to round, and
// judges whether they will meet. All is in units of weight.
type progress struct {
	root       bool
	meanWeight float64

	bounds   []float64 // after each round
	cost     float64   // that the packing proves
	headroom float64   // more than a smaller length penalty could take off the bound

	cutoff float64
	// grain is the step from the incumbent to the cutoff, or the mean weight if that is less.
	grain float64
	found int // the round in which the cutoff last rose
}

func (p *progress) record(bound, cost, headroom float64) {
	p.bounds, p.cost, p.headroom = append(p.bounds, bound), cost, headroom
}

func (p *progress) raise(cutoff, incumbent float64) {
	p.cutoff, p.grain, p.found = cutoff, min(max(cutoff-incumbent, 1), p.meanWeight), len(p.bounds)
}

func (p *progress) gap() float64 { return p.bounds[len(p.bounds)-1] - p.cutoff }

// narrow reports whether the gap is a small part of what the packing has achieved.
func (p *progress) narrow() bool { return p.gap() < narrowGap*p.cost }

// promising reports whether a small tree should close the gap.
func (p *progress) promising() bool { return p.narrow() || p.gap() < branchGap*p.meanWeight }

// slow reports whether the bound is falling too slowly to pass the cutoff.
func (p *progress) slow() bool {
	last := len(p.bounds) - 1
	window, reach := min(max(leastWindow, last/3), rootWindow), rootReach
	if !p.root {
		window, reach = nodeWindow, nodeReach
	} else if p.gap() > branchGap*p.meanWeight {
		reach = farReach // what comes after is much dearer than a round
	}
	if last < window {
		return false
	}
	// A bound may also tend to the cutoff itself, and never pass it.
	toCome := reach*(p.bounds[last-window]-p.bounds[last]) + p.headroom
	return toCome <= max(p.gap(), creep*p.grain)
}

// tailingOff reports whether to give up. A root waits while its cut still
// improves, and longer if the gap is narrow, since the cut is then likely to be
// all that is missing.
func (p *progress) tailingOff() bool {
	rounds := len(p.bounds)
	switch {
	case !p.slow():
		return false
	case !p.root:
		return true
	case p.narrow():
		return rounds >= rootRounds+2*p.found
	default:
		return rounds >= max(rootRounds, p.found+leastWindow)
	}
}
