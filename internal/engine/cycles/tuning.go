package cycles

// These constants steer the work. No bound rests on any of them.

// Cycles are tried up to this mean degree, and below smallOrder, where the semidefinite bound is cheap, up to the second.
const maxDegree, maxSmallDegree, smallOrder = 10, 7, 200

// Work is counted in a sweep's visits to an edge. These steps take about as long as so many.
const (
	searchCost   = 14  // a search's visit to an arc
	roundCost    = 80  // the rest of a round, for each edge
	contractCost = 100 // the contraction before a dive, for each edge
	annealCost   = 4   // annealing's visit to a vertex or an edge
)

// The Lagrangian.
const (
	stiffness   = 4.0 // the z that an overload of one mean cost adds in an update
	updates     = 14  // in a round, each after one sweep
	idleRounds  = 2   // a cycle leaves the pool after so many rounds at λ = 0
	lengthShare = 0.3 // of the length penalty, which a cycle also pays in the Lagrangian
	poolLimit   = 64  // times the edges of the graph, for the lengths of all cycles
)

// Separation.
const (
	firstLengthPenalty = 0.025
	leastLengthPenalty = 1e-5
	// The length penalty shrinks by fastEase after a round that grew the pool by less
	// than the share few, and otherwise by slowEase. It rests while all loads together
	// pay less than the share easedShare of the gap.
	fastEase   = 0.8
	slowEase   = 0.9
	few        = 0.04
	easedShare = 0.3
	// A full edge is longer by fullLength, and one whose z is below −room by nothing.
	fullLength = 6.0
	room       = 0.5
	// A round's searches visit allowance arcs for each edge of the graph or of a
	// cycle. Those that found a cycle are charged only the share discount.
	allowance  = 1.5
	discount   = 0.25
	thinPasses = 3 // pass on the allowance that cheap searches leave
	// One end of a search gives way to the other once it has visited the share 1/turnShare and turnVisits more.
	turnShare, turnVisits = 4, 16
)

// Cuts.
const (
	firstDive  = 20  // round
	diveShare  = 0.2 // of the work
	diveShrink = 4   // a dive keeps one vertex in so many to thrice that, or more if z leaves them open
	diveRounds = 14
	// A dive into a graph of over two thirds of the vertices would cost as much as the node. One that halves
	// the graph dives again, unless at most leastDiveOrder vertices are left.
	leastDiveOrder = 100
	fineGrain      = 0.25 // of the mean weight: under it, a narrow gap is no sign that only the cut is missing
	maxFlips       = 16   // for each vertex in a local search, which keeps rounding linear
	diveNoise      = 0.1  // of each cost
	decided        = 0.1  // z is decided within so much of 0 or 1

	annealShare = 0.4 // of the work before it
	// The host's heuristics get these shares of the work, while the bound is on
	// its way and once it is slow. One of their visits costs several of a sweep's.
	hurriedShare = 0.015
	slowShare    = 0.12
)

// When to stop.
const (
	// A root is contracted once at most this share of its vertices is left, or
	// the second share once the bound is slow.
	contractEarly = 0.4
	contractLate  = 0.7
	// The bound is taken to fall at most reach times as far as it did in the last
	// window of rounds, of which a root makes at least rootRounds.
	rootWindow  = 8
	rootReach   = 4.0
	farReach    = 10.0 // at a root where branching is not promising
	nodeWindow  = 2
	nodeReach   = 2.0
	rootRounds  = 8
	leastWindow = 3     // rounds: fewer say nothing of the bound's pace, or that the cut has stopped improving
	creep       = 0.02  // of the grain: a bound that will fall less has stopped
	narrowGap   = 0.004 // of the cost that the packing proves
	branchGap   = 3.0   // mean weights
)

// Branching.
const (
	backboneZ   = 0.02 // an edge whose z is this near 0 or 1 belongs to the anchor's backbone
	leastOpen   = 1e-3 // lets doubt decide where z leaves no side open
	plainDoubt  = 0.2  // that even a decided edge has
	spreadSteps = 8    // for which doubt spreads along decided edges,
	spreadShare = 0.5  // and the share that crosses each
)
