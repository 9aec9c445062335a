package improve

import "github.com/maxcut/maxcut/internal/search/primal"

// OpeningRuns gives every component a cut quickly, and the large ones better and
// better cuts, before any time goes into a root.
func OpeningRuns(pools []*primal.Pool) []Run {
	var (
		runs  []Run
		large []*primal.Pool
		sweep float64
	)
	for _, p := range pools {
		if hasRows(p) {
			runs = append(runs, openingWithRows(p)...)
		} else if isLarge(p) {
			large = append(large, p)
			sweep += annealWork(p, 1)
			runs = append(runs, Run{p, firstSweeps})
		} else {
			runs = append(runs, Run{p, openingMoves})
		}
	}
	for n := firstSweeps * openingGrowth; n <= openingSweeps && float64(n)*sweep <= openingWork; n *= openingGrowth {
		for _, p := range large {
			if n <= sparseOpeningSweeps || !isSparse(p) {
				runs = append(runs, Run{p, n})
			}
		}
	}
	return runs
}

func isLarge(p *primal.Pool) bool { return p.Graph.NumVertices() > largeVertices }

// isShared reports whether p is large and dense, but small enough for good cuts to come soon.
func isShared(p *primal.Pool) bool {
	return isLarge(p) && !isSparse(p) && !hasRows(p) && p.Graph.NumVertices() <= sharedVertices
}

func isAnnealed(p *primal.Pool) bool { return isLarge(p) || hasRows(p) }

func isSparse(p *primal.Pool) bool { return 2*p.Graph.NumEdges() <= sparseDegree*p.Graph.NumVertices() }

func mayRecombine(p *primal.Pool, sweeps int) bool {
	return isSparse(p) && !hasRows(p) && sweeps >= memeticSweeps
}

// nextSweeps is the length of the next annealing run, which is twice the last. The effort must be locked.
func nextSweeps(p *primal.Pool) int {
	limit := maxSweeps
	if hasRows(p) && !isLarge(p) {
		limit = maxRowsSweeps
	} else if isSparse(p) {
		limit = maxSparseSweeps
	}
	return min(max(2*p.Effort.Longest, firstSweeps), limit)
}

func wasHelped(p *primal.Pool) bool {
	e := &p.Effort
	e.Lock()
	defer e.Unlock()
	return e.Helped > 0
}

func isMemeticTurn(p *primal.Pool) bool {
	e := &p.Effort
	e.Lock()
	defer e.Unlock()
	return !e.Plain
}

// annealed records a run. Those that find nothing make the next ones rarer. Recombination suits
// lattices and plain annealing suits random graphs, so each gives way to the other when it finds nothing.
func annealed(p *primal.Pool, sweeps int, better bool) {
	e := &p.Effort
	e.Lock()
	defer e.Unlock()
	if better || e.Plain || !mayRecombine(p, sweeps) { // else annealing gets a turn of the same length
		e.Longest = max(e.Longest, sweeps)
	}
	e.Failures++
	if better {
		e.Failures, e.Stalls = 0, 0
	} else if mayRecombine(p, sweeps) {
		e.Stalls, e.Plain = e.Stalls+1, !e.Plain
	}
}

// earn credits the work of an engine and returns the sweeps now due, if any.
func earn(p *primal.Pool, work float64) (sweeps int) {
	e := &p.Effort
	e.Lock()
	defer e.Unlock()
	e.Credit += work / float64(max(1, e.Failures))
	sweeps = nextSweeps(p)
	if e.Credit < annealWork(p, sweeps) {
		return 0
	}
	e.Credit -= annealWork(p, sweeps)
	return sweeps
}

// SpareRun returns a run for an idle worker, unless the component has had enough.
func SpareRun(p *primal.Pool) (c Run, ok bool) {
	e := &p.Effort
	e.Lock()
	defer e.Unlock()
	if hasRows(p) {
		return Run{p, nextSweeps(p)}, e.Failures < helpingRuns
	}
	switch {
	case isShared(p):
		return Run{p, nextSweeps(p)}, e.Failures == 0 && p.Graph.NumVertices() > provableVertices
	case isLarge(p):
		return Run{p, nextSweeps(p)}, e.Stalls < spareStalls
	case p.Graph.NumVertices() >= leastSharedVertices:
		e.Helped++
		return Run{p, branchingMoves}, e.Helped == 1
	}
	e.Helped++
	return Run{p, helpingMoves}, e.Helped <= helpingRuns
}

// openingWithRows returns the runs that come before the root.
func openingWithRows(p *primal.Pool) (runs []Run) {
	for n := firstSweeps; n <= min(rowsOpeningSweeps, rowsOpeningDepth*p.Order()); n *= openingGrowth {
		runs = append(runs, Run{p, n})
	}
	return runs
}

// hasRows reports whether the component has constraints, stated or hidden in penalties.
func hasRows(p *primal.Pool) bool { return len(p.Rows)+len(p.Penalties) > 0 }

// isFree reports whether the heuristics that know nothing of rows are of use. With
// penalties they are, as the optimum may break a row whose penalty is weak.
func isFree(p *primal.Pool) bool { return len(p.Rows) == 0 }
