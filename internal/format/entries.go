package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// Entries collects the pairs that a file lists, and applies the rules for
// repeats and loops when it makes a problem of them.
type Entries struct {
	Source   *Source
	N        int
	Names    []string // nil for "1" to "n"
	List     []Entry  // in the direction listed
	Listed   int      // pairs in the file, with those dropped
	Weighted bool
	Ordered  bool // (i, j) and (j, i) are two places of a matrix, and no repeat
	// Multigraph is set if the file declares that repeats are parallel edges, and Directed if those have directions.
	Multigraph, Directed bool

	Constants []float64                   // the terms of no variable
	higher    []problem.Monomial[float64] // those of more than two

	lines    map[[2]int32]int // where each pair was first, for --duplicates once and error
	dropped  int              // by --duplicates once
	Loops    int              // of weight other than zero
	LoopLine int              // the first of them
	BothWays bool             // set by merge: every pair was listed in both directions alike
}

// Add takes one pair, within the limits.
func (e *Entries) Add(u, v int, weight float64) {
	e.Listed++
	if e.Listed > MaxEdges {
		e.Source.Failf("the file has more than the limit of %d edges", MaxEdges)
	}
	e.Source.Fail(e.Source.CheckEntries(e.Listed))
	if e.Source.failure != nil {
		return
	}
	if d := e.Source.Options.Duplicates; d == DuplicatesOnce || d == DuplicatesError {
		key := [2]int32{int32(u), int32(v)}
		if !e.Ordered && u > v {
			key[0], key[1] = key[1], key[0]
		}
		if first, seen := e.lines[key]; seen && d == DuplicatesError {
			e.Source.Failf("the pair of line %d is listed again, which --duplicates error forbids", first)
		} else if seen {
			e.dropped++
			return
		}
		if e.lines == nil {
			e.lines = map[[2]int32]int{}
		}
		e.lines[key] = e.Source.Number()
	}
	if u == v && weight != 0 {
		e.Loops++
		e.LoopLine = cmp.Or(e.LoopLine, e.Source.Number())
	}
	if len(e.List) == cap(e.List) {
		e.List = append(make([]Entry, 0, max(48, 2*len(e.List))), e.List...) // append alone would copy a long list five times over
	}
	e.List = append(e.List, Entry{u, v, weight})
}

// AddFields adds "i j" or "i j value", whose indices are numbered from first. The value is 1 if there is none.
func (e *Entries) AddFields(fields [][]byte, what string, first int) {
	u, v, weight := e.Source.Index(fields[0], what, first, e.N), e.Source.Index(fields[1], what, first, e.N), 1.0
	if len(fields) > 2 {
		weight = e.Source.Value(fields[2])
	}
	e.Add(u, v, weight)
}

func (e *Entries) name(v int) string {
	if e.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return text.Quote(e.Names[v])
}

// NameFromZero names the vertices "0" to "n−1".
func (e *Entries) NameFromZero() {
	e.Source.Fail(CheckUsed(e.N, e.Listed))
	if e.Source.failure != nil {
		return
	}
	e.Names = make([]string, e.N)
	for v := range e.Names {
		e.Names[v] = strconv.Itoa(v)
	}
}

// Graph returns the cut problem for a list of edges.
func (e *Entries) Graph() (*Record, error) {
	e.Merge()
	return e.MergedGraph()
}

// MergedGraph is Graph for entries that have been merged.
func (e *Entries) MergedGraph() (*Record, error) {
	if s := e.Source; e.Loops > 0 && e.Weighted && s.Options.Format == "" && s.mayBeModel() {
		s.Guessed = false
		advice := ListAdvice
		if !IsList(s.Format) {
			advice = fmt.Sprintf("--format %s for a graph, or else the format of the model", s.Format)
		}
		return nil, s.At(e.LoopLine, fmt.Errorf("the file seems to be a QUBO or an Ising model, whose entries on the diagonal would be dropped as loops; give %s", advice))
	} else if e.Loops > 0 {
		e.Source.Warn("%s dropped (the first on line %d), since no cut holds a loop; if the file is a QUBO, give its --format",
			Plural(e.Loops, "loop was", "loops were"), e.LoopLine)
	}
	return &Record{N: e.N, Names: e.Names, Pairs: e.List}, nil
}

// Listing returns the graph or the model of a list, as the format of the source says.
func (e *Entries) Listing() (*Record, error) {
	switch f := e.Source.Format; {
	case f != QUBOList && f != IsingList:
		return e.Graph()
	case !e.Weighted:
		return nil, errors.New("expected two variables and a coefficient on each line")
	case f == QUBOList:
		e.MergeTerms()
		return e.Model(Record{Kind: KindQUBO, Offset: e.Source.CommentedOffset()}, 1)
	}
	e.Merge()
	return e.Model(Record{Kind: KindIsing, Offset: e.Source.CommentedOffset()}, 1)
}

// Dense returns the graph or the model of a whole matrix, as the format of the source says.
func (e *Entries) Dense() (*Record, error) {
	s := e.Source
	SortByEnds(e.N, e.List)
	if kind, isModel := map[string]Kind{QUBOMatrix: KindQUBO, IsingList: KindIsing}[s.Format]; isModel {
		return e.Model(Record{Kind: kind}, 1)
	}
	if s.Options.Duplicates != DuplicatesSum {
		e.checkMirrors()
	}
	if e.Loops > 0 && s.Options.Format == "" {
		return nil, s.At(e.LoopLine, errors.New("the diagonal is not zero; give --format qubo-matrix if the matrix is the Q of a QUBO, or --format matrix to drop the diagonal of a graph"))
	}
	e.MergeSymmetric(AsymmetryAdvice)
	return e.MergedGraph()
}

// Model completes r with the merged entries, of which those off the diagonal count factor
// times. Those on it are the fields of an Ising model, unless r has its linear terms.
func (e *Entries) Model(r Record, factor float64) (*Record, error) {
	for i, x := range e.List {
		if x.U != x.V {
			e.List[i].Weight = e.Source.Numbers.Scale(x.Weight, factor)
		}
	}
	r.N, r.Names, r.Pairs = e.N, e.Names, e.List
	if r.Kind == KindIsing && r.Linear == nil {
		var run []float64
		for i, x := range e.List {
			if x.U != x.V {
				continue
			}
			run = append(run, x.Weight)
			if i+1 == len(e.List) || CompareByEnds(x, e.List[i+1]) != 0 {
				r.Linear, run = append(r.Linear, Entry{x.U, x.U, e.Source.Total(run)}), run[:0]
			}
		}
		r.Pairs = slices.DeleteFunc(e.List, func(x Entry) bool { return x.U == x.V })
	}
	if e.higher != nil && e.Source.Err() == nil {
		return r.withHigher(e.higher), nil
	}
	return &r, CheckUsed(e.N, e.Listed+len(r.Linear))
}
