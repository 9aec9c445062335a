package format

import (
	"cmp"
	"fmt"
	"slices"
)

// AsymmetryAdvice ends the refusal of a graph's matrix that is not symmetric.
const AsymmetryAdvice = "give --format qubo-matrix if it is the Q of a QUBO, or --duplicates sum to add both directions of each edge"

// repeats describes how the pairs of a list recur.
type repeats struct {
	extra    int     // entries beyond the first for their pair
	Mirrored bool    // every pair has the same weights in both directions
	clash    []Entry // two entries, U < V and U > V, of a pair whose directions differ
}

// SortPairs brings together the entries of each pair, and turns them so that
// U ≤ V. It leaves in V twice the vertex, plus one if the entry was turned.
func (e *Entries) SortPairs() repeats {
	if e.Source.Err() != nil {
		e.List = nil // it need not fit N
	}
	for i, x := range e.List {
		if x.U > x.V {
			e.List[i].U, e.List[i].V = x.V, 2*x.U+1
		} else {
			e.List[i].V = 2 * x.V
		}
	}
	SortByEnds(2*e.N, e.List)
	r := repeats{Mirrored: true}
	byWeight := func(a, b Entry) int { return cmp.Compare(a.Weight, b.Weight) }
	for start, end := 0, 0; start < len(e.List); start = end {
		first, turned := e.List[start], start
		for ; end < len(e.List) && e.List[end].U == first.U && e.List[end].V/2 == first.V/2; end++ {
			turned += 1 - e.List[end].V%2
		}
		if first.U == first.V/2 {
			continue
		}
		r.extra += end - start - 1
		forward, backward := e.List[start:turned], e.List[turned:end]
		if len(forward) == 0 || len(backward) == 0 {
			r.Mirrored = r.Mirrored && first.Weight == 0 && end == start+1
			continue
		}
		slices.SortFunc(forward, byWeight)
		slices.SortFunc(backward, byWeight)
		if slices.CompareFunc(forward, backward, byWeight) != 0 {
			r.Mirrored = false
			if r.clash == nil {
				r.clash = []Entry{{first.U, first.V / 2, forward[0].Weight}, {first.V / 2, first.U, backward[0].Weight}}
			}
		}
	}
	r.Mirrored = r.Mirrored && r.extra > 0
	return r
}

// Keep ends what sortPairs began. It drops the turned entries of pairs that have
// others if oneWay is set, and all but the first of each pair if once is.
func (e *Entries) Keep(oneWay, once bool) (summed int) {
	kept, firstTurned := e.List[:0], false
	for _, x := range e.List {
		turned := x.V%2 == 1
		x.V /= 2
		switch {
		case len(kept) == 0 || x.U == x.V || CompareByEnds(kept[len(kept)-1], x) != 0:
			firstTurned = turned
		case once || oneWay && turned != firstTurned:
			continue
		default:
			summed++
		}
		kept = append(kept, x)
	}
	e.List = kept
	if e.dropped > 0 {
		e.Source.Warn("%s dropped, keeping the first listing of each pair", Plural(e.dropped, "repeat was", "repeats were"))
	}
	return summed
}

// Merge applies the rules for repeats in a list of undirected pairs.
func (e *Entries) Merge() {
	r := e.SortPairs()
	automatic := e.Source.Options.Duplicates == ""
	e.BothWays = r.Mirrored || e.dropped > 0 && e.dropped == len(e.List)
	parallel := automatic && e.Multigraph
	r.Mirrored = r.Mirrored && (!parallel || e.Directed)
	summed := e.Keep(automatic && r.Mirrored, automatic && !parallel && !e.Weighted)
	if parallel && summed > 0 {
		e.Source.Note("%s summed", Plural(summed, "parallel edge", "parallel edges"))
		summed = 0
	}
	switch {
	case automatic && r.Mirrored:
		e.Source.Warn("every edge is listed both ways with the same weight, so each counts once; --duplicates sum adds them")
	case automatic && !parallel && !e.Weighted && r.extra > 0:
		e.Source.Warn("%s, and each pair counts once; --duplicates sum adds them", Plural(r.extra, "edge repeats a pair", "edges repeat a pair"))
	}
	e.WarnSummed(summed)
}

// WarnSummed reports the entries that are added to an earlier one.
func (e *Entries) WarnSummed(summed int) {
	if summed > 0 {
		e.Source.Warn("%s a pair, and the weights are summed; --duplicates once keeps the first", Plural(summed, "entry repeats", "entries repeat"))
	}
}

// MergeSymmetric is merge for a symmetric matrix, stored whole or in part.
func (e *Entries) MergeSymmetric(advice string) {
	r := e.SortPairs()
	if e.Source.Options.Duplicates == DuplicatesSum {
		e.WarnSummed(e.Keep(false, false))
		return
	}
	if e.Weighted && r.clash != nil {
		e.asymmetry(r.clash[0], r.clash[1].Weight, advice)
	}
	if !r.Mirrored && r.extra > 0 && !e.Weighted {
		e.Source.Warn("%s, and each pair counts once; --duplicates sum adds them", Plural(r.extra, "entry repeats a pair", "entries repeat a pair"))
	}
	summed := e.Keep(true, !e.Weighted)
	if !r.Mirrored && e.Weighted && r.extra > summed {
		e.Source.Fail(fmt.Errorf("the matrix is not symmetric: some entries have a mirror image and others have none; %s", advice))
	}
	e.WarnSummed(summed)
}

func (e *Entries) asymmetry(x Entry, mirror float64, advice string) {
	e.Source.Fail(fmt.Errorf("the matrix is not symmetric: entry (%s, %s) is %v and entry (%[2]s, %[1]s) is %[4]v; %[5]s",
		e.name(x.U), e.name(x.V), x.Weight, mirror, advice))
}

// MergeTerms is merge for terms that each count once wherever they stand, as in xᵀQx.
func (e *Entries) MergeTerms() {
	e.SortPairs()
	summed := 0
	for i := 1; i < len(e.List); i++ {
		if a, b := e.List[i-1], e.List[i]; a.U == b.U && (a.V == b.V || !e.Ordered && a.V/2 == b.V/2) {
			summed++
		}
	}
	e.Keep(false, false)
	e.WarnSummed(summed)
}

// checkMirrors refuses a matrix, listed row by row, that is neither symmetric nor triangular.
func (e *Entries) checkMirrors() {
	if !slices.ContainsFunc(e.List, func(x Entry) bool { return x.U < x.V }) || !slices.ContainsFunc(e.List, func(x Entry) bool { return x.U > x.V }) {
		return
	}
	for _, x := range e.List {
		mirror := 0.0
		if i, found := slices.BinarySearchFunc(e.List, Entry{U: x.V, V: x.U}, CompareByEnds); found {
			mirror = e.List[i].Weight
		}
		if mirror != x.Weight {
			e.asymmetry(x, mirror, AsymmetryAdvice)
			return
		}
	}
}
