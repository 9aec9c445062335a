package improve

import "github.com/maxcut/maxcut/internal/search/primal"

// This file holds every budget of the heuristics. They count work and never
// time, so that one worker and one seed always take the same course.

// largeVertices is the size above which a component is annealed and its root may
// take long. Smaller components get tabu search.
const largeVertices = 400

// Between these sizes the dense relaxation makes better use of idle workers than the heuristics do.
const (
	leastSharedVertices, sharedVertices = 200, 1000
	sharedShare                         = 0.2 // of the engine's work, for annealing
	// Above this size a proof is unlikely, so idle workers first anneal for as long as the cut improves.
	provableVertices = 600
)

// Tabu search, in moves for each vertex.
const (
	openingMoves   = 10 // before the root
	polishMoves    = 5  // from each new best cut that rounding finds
	branchingMoves = 40 // when the root has to branch, unless an idle worker has searched
	restartMoves   = 40 // from a random cut, after every restartEvery nodes
	restartEvery   = 16
	helpingMoves   = 300 // in one run of an idle worker
	helpingRuns    = 8   // of those for a small component
)

// Annealing. Work is counted in visits to a vertex or an edge.
const (
	firstSweeps = 16
	maxSweeps   = 1 << 15
	// Before any root, large components are annealed again and again, each time
	// openingGrowth times as long, within these limits for one run.
	openingGrowth = 4
	openingSweeps = 4096
	openingWork   = 4e8 // over all large components
)

// Large components that are sparse. Their engines are often done within a few
// thousand sweeps' worth of work, and can use idle workers.
const (
	sparseDegree        = 16 // the greatest mean degree
	sparseOpeningSweeps = 256
	maxSparseSweeps     = 1 << 17
	memeticSweeps       = 2048 // the shortest run that recombines cuts
	// After so many such runs in a row that find nothing, idle workers are left to the engine.
	spareStalls = 3
)

// Components with rows, which are annealed whatever their size.
const (
	rowsOpeningSweeps = 256
	roundingSweeps    = 6       // from each rounding of a relaxation
	maxRowsSweeps     = 1 << 11 // on a small component, where more runs do better than longer ones
	rowsShare         = 0.25    // of the engine's work, once there is a solution
	freeShare         = 4       // under penalties, one sweep in so many goes to a run that ignores them
	rowsOpeningDepth  = 4       // the most opening sweeps for each vertex, which spares small components
	chainWork         = 200     // of trying one move
)

// The search in the variables of a model.
const (
	choiceWork    = 3       // of one of its steps
	openingThrift = 4       // the opening runs are so many times shorter, for models that are solved in milliseconds
	maxViewSize   = 1 << 21 // above which it is left out, as each worker has its own copy of the terms
	laggingShare  = 8       // while windows gain and fresh starts do not, these get one sweep in so many
	gatedShare    = 1.0 / 3 // of the bits are auxiliary in a component that is left to it whatever its rows
)

// annealWork is the work of annealing a component.
func annealWork(p *primal.Pool, sweeps int) float64 {
	if hasRows(p) {
		return float64(sweeps) * float64(chainWork*p.Order()+p.Size()/4)
	}
	return float64(sweeps) * float64(p.Size())
}
