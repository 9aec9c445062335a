package search

// This file holds every budget of the heuristics. They count work and never
// time, so that one worker and one seed always take the same course.

// largeVertices is the size above which a part is annealed and its root may
// take long. Smaller parts get tabu search.
const largeVertices = 400

// Tabu search, in moves for each vertex.
const (
	openingMoves   = 10 // before the root
	polishMoves    = 5  // from each new best cut that rounding finds
	branchingMoves = 40 // when the root has to branch
	restartMoves   = 40 // from a random cut, after every restartEvery nodes
	restartEvery   = 16
	helpingMoves   = 300 // in one run of an idle worker
	helpingRuns    = 8   // of those for a small part
)

// maxHelpers limits the idle workers that run heuristics during a root.
const maxHelpers = 8

// hyperplanes is the number of roundings to try after a round of the oracle.
func hyperplanes(vertices, round int, root bool) int {
	switch {
	case vertices > largeVertices:
		return 2
	case root && round == 0:
		return 16
	case root || round == 1:
		return 6
	}
	return 0
}

// Annealing. Work is counted in visits to a vertex or an edge.
const (
	firstSweeps = 16
	maxSweeps   = 1 << 15
	// Before any root, large parts are annealed again and again, each time
	// openingGrowth times as long, within these limits for one run.
	openingGrowth = 4
	openingSweeps = 4096
	openingWork   = 4e8 // over all large parts
)

// annealWork is the work of annealing a part.
func annealWork(p *part, sweeps int) float64 { return float64(sweeps) * float64(p.size()) }

// roundWork is the annealing that a round of the oracle pays for: about as much
// as the round itself costs.
func roundWork(p *part) float64 {
	if n := float64(p.graph.NumVertices()); n <= maxTightVertices {
		return 60 * n * n
	}
	return 1000 * float64(p.size())
}

// certifies reports whether to pay for a bound after that round of a root, so
// that the series shows it fall.
func certifies(vertices, round int) bool {
	switch {
	case vertices > largeVertices:
		return round&(round-1) == 0 || round%6 == 0
	case vertices > 200:
		return round == 1 || round%8 == 4
	}
	return round%16 == 4
}
