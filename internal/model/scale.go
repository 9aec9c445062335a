package model

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Scaled is a problem with its weights as integer multiples of one unit. No
// solution is better than the Bound of the weight of a maximum cut of Graph, and
// if the scaling is exact every cut has the value of its weight.
type Scaled struct {
	Problem  *graphio.Problem
	Graph    *graphio.Graph
	Unit     integer.Unit
	Rounding evidence.Rounding
	// Clip is the most grains that a rounded coefficient may have.
	Clip float64
	// Blurred says that the rounding may tie solutions whose values plainly differ.
	Blurred bool
	// Rows are the constraints that the search must heed, on the cuts of Graph.
	Rows []Row
	// Conflicts, after PenaliseConflicts, stand in the weights of Graph instead.
	Conflicts []Conflict
	// DenseConflicts says that PenaliseConflicts has left them among the rows, for being dense.
	DenseConflicts bool

	stated problem.Model
	exact  bool
	// If no cut exceeds k units, no solution is better than base and k times Step together.
	base       *big.Rat
	zeroIsBest bool // there is no offset, and no term can improve the objective

	rule          problem.Rule
	roundingError float64 // the most that the rounding adds to the gap of an optimum

	shift float64      // what the conflicts add to the weight of a cut that obeys them
	gains [][2]float64 // for each variable and value, see gain
}

// Scale writes a problem in integer units.
func Scale(p *graphio.Problem, goal Goal) (*Scaled, error) {
	s := newScaled(p)
	if s.exact {
		return s, s.scaleExactly()
	}
	if goal == OneOptimum && hasCloseNumbers(s.stated) {
		return ScaleEdges(p) // rounded up, such numbers stay apart
	}
	return s, s.roundTerms(goal)
}

func newScaled(p *graphio.Problem) *Scaled {
	s := &Scaled{Problem: p, Graph: p.Graph(), Rounding: evidence.RoundedNearest, Clip: integer.MaxTotal, stated: problem.Of(p)}
	s.exact, s.Rows = s.stated.Reduction.Exact(), s.stated.Rows
	s.zeroIsBest = !s.exact && p.Kind() != graphio.KindIsing && s.stated.Offset == 0 && !s.stated.Vanished && len(s.Rows) == 0
	for t := range s.stated.Terms {
		if !s.zeroIsBest || s.direction()*t.Value > 0 {
			s.zeroIsBest = false
			break
		}
	}
	return s
}

func (s *Scaled) scaleExactly() error {
	weights := weightsOf(s.Graph)
	grid := integer.NewGrid(weights)
	s.Unit, s.base = grid.Unit, s.stated.Reduction.Value(s.Problem.Assignment(make([]bool, s.Graph.NumVertices())))
	if slices.Equal(grid.Multiples, weights) {
		return nil
	}
	return s.setWeights(slices.AppendSeq(make([]graphio.Edge, 0, len(weights)), s.Graph.Edges()), grid.Multiples)
}

func weightsOf(g *graphio.Graph) []float64 {
	weights := make([]float64, 0, g.NumEdges())
	for e := range g.Edges() {
		weights = append(weights, e.Weight)
	}
	return weights
}

// setWeights makes the graph that of these edges, with these weights.
func (s *Scaled) setWeights(edges []graphio.Edge, weights []float64) (err error) {
	for i, w := range weights {
		edges[i].Weight = w
	}
	s.Graph, err = graphio.NewGraph(s.Graph.NumVertices(), edges)
	return err
}

// doubt bounds what the numbers as written may be worth beyond their float64 values, in the notation of those.
func (s *Scaled) doubt() float64 {
	if s.stated.Lost == integer.Both {
		return s.stated.Doubt
	}
	return 0
}

// steepness is what the objective gains when a cut weighs 1 more, before the scaling.
func (s *Scaled) steepness() float64 {
	if s.Problem.Kind() == graphio.KindIsing {
		return 2
	}
	return 1
}

// direction is 1 if the problem is maximised, and otherwise −1.
func (s *Scaled) direction() float64 {
	if s.Problem.Sense() == graphio.Minimize {
		return -1
	}
	return 1
}

// Component returns the whole problem as one component.
func (s *Scaled) Component() *Component { return &Component{Graph: s.Graph, Rows: s.Rows} }

// Feasible reports whether an assignment obeys the rows, be they penalised or not.
func (s *Scaled) Feasible(assignment []bool) bool {
	return len(s.stated.Rows) == 0 || (&Component{Graph: s.Graph, Rows: s.stated.Rows}).Feasible(s.Problem.Side(assignment))
}

// Worst is the value of no solution: −∞ if the problem is maximised, and otherwise +∞.
func (s *Scaled) Worst() float64 { return math.Inf(-int(s.direction())) }

// Exact reports whether the maximum cuts of Graph are the optima of the numbers as written.
func (s *Scaled) Exact() bool { return s.exact }

// Bound turns a bound on the cuts of Graph, which need not be an integer, into
// one on the objective. If the scaling is exact, the weight of a cut gives its value.
func (s *Scaled) Bound(units float64) float64 {
	if shifted := units - s.shift; s.shift != 0 && units != math.Floor(units) {
		units = math.Nextafter(shifted, math.Inf(1))
	} else {
		units = shifted
	}
	sign, attained := s.direction(), s.exact && units == math.Floor(units)
	switch {
	case s.zeroIsBest && units >= 0:
		return 0
	case math.IsInf(units, 0) || math.IsNaN(units):
		return sign * units
	case attained && s.Problem.Kind() == graphio.KindCut:
		return s.Problem.Objective(s.Unit.Times(units))
	}
	bound := s.limit(units)
	switch {
	case attained:
		nearest, _ := bound.Float64()
		return nearest
	case sign < 0:
		return 0 - integer.Up(bound.Neg(bound))
	}
	return integer.Up(bound)
}

// limit is the objective that no solution beats if no cut exceeds so many units, shift aside.
func (s *Scaled) limit(units float64) *big.Rat {
	limit := new(big.Rat).SetFloat64(s.direction() * s.steepness() * units)
	return limit.Add(s.base, limit.Mul(limit, s.Unit.Rat()))
}

// Scaling names the unit and the rounding, for a checkpoint.
func (s *Scaled) Scaling() string {
	text := s.Unit.Rat().String()
	if s.Rounding == evidence.RoundedTerms {
		text = fmt.Sprintf("%v, terms up to %.0f", s.Unit.Rat(), s.Clip)
	}
	if s.DenseConflicts {
		text += DenseConflictsMark
	}
	return text
}

// DenseConflictsMark ends the Scaling of a problem with DenseConflicts.
const DenseConflictsMark = ", conflicts as rows"

// Step is about what one unit of cut is worth in the objective. It is positive.
func (s *Scaled) Step() float64 { return s.Unit.Times(s.steepness()) }

// SlackShare is the part of a tolerance that a search uses. The rest is for rounding.
const SlackShare = 0.9

// Slack is the gap, in units, that a search may leave if it ends at a value from a to b. A tolerance
// of 0 is the default.
func (s *Scaled) Slack(a, b, tolerance float64) float64 {
	if s.exact || math.IsInf(a, 0) {
		return 0
	}
	// Clipped terms play no part in the search, even if they are so many that they pass for ordinary.
	return SlackShare * min(s.rule.Slack(a, b, tolerance)/s.Step(), cmp.Or(tolerance, problem.DefaultTolerance)*s.Clip)
}

// Proves reports whether an integer bound on the cuts of Graph makes a solution optimal.
func (s *Scaled) Proves(units float64, assignment []bool, tolerance float64) bool {
	if s.exact {
		return s.Graph.CutWeight(s.Problem.Side(assignment)) == units
	}
	exact, limit := s.stated.Reduction.Value(assignment), s.limit(units-s.shift)
	if s.zeroIsBest {
		limit.SetInt64(0)
	}
	value, _ := exact.Float64()
	gap, _ := limit.Sub(limit, exact).Float64()
	return s.rule.Optimal(value, math.Abs(gap), s.roundingError, tolerance)
}

// Better reports whether assignment a is strictly better than b, also where
// their values round to the same float64.
func (s *Scaled) Better(a, b []bool) bool {
	if !s.exact {
		return s.stated.Reduction.Value(a).Cmp(s.stated.Reduction.Value(b)) == int(s.direction())
	}
	return s.Graph.CutWeight(s.Problem.Side(a)) > s.Graph.CutWeight(s.Problem.Side(b))
}

// RelativeGap is |bound − value| / max(|bound|, |value|), and 0 when both are 0.
// It is +∞ if the value is infinite, as it is while there is no solution.
func RelativeGap(value, bound float64) float64 {
	size := max(math.Abs(bound), math.Abs(value))
	switch gap := math.Abs(bound - value); {
	case math.IsInf(value, 0):
		return math.Inf(1)
	case bound == value:
		return 0
	case math.IsInf(size, 0):
		return 1
	case math.IsInf(gap, 0):
		return math.Abs(bound/size - value/size)
	default:
		return gap / size
	}
}
