package driver

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// floatRow returns a constraint that about holds at the hidden assignment, as a program would compute it.
func floatRow(r *rand.Rand, n, kind int, hidden uint64) graphio.Constraint {
	c, scale := graphio.Constraint{Relation: graphio.Relation(r.IntN(3) - 1)}, r.Float64()
	for _, v := range r.Perm(n)[r.IntN(3):] {
		term := graphio.Term{I: v, J: v}
		switch kind {
		case 0:
			term.Value = r.Float64()
		case 1:
			term.Value = r.NormFloat64() * math.Pow(10, -6*r.Float64())
		case 2:
			term.Value = float64(1+r.IntN(4)) * scale / 3
		case 3:
			term.Value, term.J = r.NormFloat64(), r.IntN(n)
		case 4: // rounding swallows the small ones, which decide when the others meet the bound
			term.Value = []float64{1, 1, 2, 1e-30, -1e-30}[r.IntN(5)]
		}
		c.Terms, c.Bound = append(c.Terms, term), c.Bound+term.Value*float64(hidden>>term.I&(hidden>>term.J)&1)
	}
	if r.IntN(5) == 0 {
		c.Bound *= 1 + 3e-9*r.NormFloat64()
	}
	return c
}

// obeysAsWritten decides a constraint in rationals. A negative tolerance stands for the default.
func obeysAsWritten(c graphio.Constraint, tolerance float64) func([]bool) bool {
	decimal := func(x float64) *big.Rat {
		value, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
		return value
	}
	numbers, pairs := []float64{c.Bound}, map[[2]int]*big.Rat{}
	for _, t := range c.Terms {
		sum, pair := decimal(t.Value), [2]int{min(t.I, t.J), max(t.I, t.J)}
		if pairs[pair] != nil {
			sum.Add(sum, pairs[pair])
		}
		numbers, pairs[pair] = append(numbers, t.Value), sum
	}
	if tolerance < 0 {
		tolerance = 0
		if slices.ContainsFunc(numbers, func(x float64) bool { return strings.Index(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e") > 15 }) {
			tolerance = 1e-9
		}
	}
	allowed := decimal(math.Abs(c.Bound))
	for _, a := range pairs {
		if size := new(big.Rat).Abs(a); size.Cmp(allowed) > 0 {
			allowed = size
		}
	}
	roughly, _ := allowed.Mul(allowed, decimal(tolerance)).Float64()
	return func(x []bool) bool {
		excess := -c.Bound
		for _, t := range c.Terms {
			if x[t.I] && x[t.J] {
				excess += t.Value
			}
		}
		if math.Abs(excess) > roughly+1e-12 { // far beyond the errors of that sum
			return excess*float64(c.Relation) > 0
		}
		miss := decimal(-c.Bound)
		for pair, a := range pairs {
			if x[pair[0]] && x[pair[1]] {
				miss.Add(miss, a)
			}
		}
		return miss.Sign() == int(c.Relation) || miss.Abs(miss).Cmp(allowed) <= 0
	}
}

// floatCase returns a problem with rows of floats, its optimum and the number of its optima.
func floatCase(seed int) (p *graphio.Problem, optimum float64, count int64) {
	r, n := seeded(seed), 18+seed%2
	q, tolerance, hidden := graphio.QUBO{Variables: n, Sense: graphio.Maximize}, []float64{-1, 0, -1, 1e-3}[seed/5%4], r.Uint64()
	for range 4 * n {
		q.Terms = append(q.Terms, graphio.Term{I: r.IntN(n), J: r.IntN(n), Value: float64(r.IntN(4) - 1)})
	}
	p = must(q.Problem())
	if tolerance >= 0 {
		p = must(p.WithFeasibilityTolerance(tolerance))
	}
	var rules []func([]bool) bool
	for _, kind := range []int{seed % 5, r.IntN(5)}[:1+r.IntN(2)] {
		c := floatRow(r, n, kind, hidden)
		p, rules = must(p.WithConstraints(c)), append(rules, obeysAsWritten(c, tolerance))
	}
	signs, best := make([]int8, n+1), math.Inf(-1)
	signs[n], optimum = -1, best
	for side, weight := range bruteforce.Cuts(p.Graph(), signs) {
		if weight < best || slices.ContainsFunc(rules, func(obeys func([]bool) bool) bool { return !obeys(side) }) {
			continue
		}
		if weight > best {
			best, optimum, count = weight, p.Value(side[:n]), 0
		}
		count++
	}
	return p, optimum, count
}

func TestRowsHaveTheSolutionsOfTheirConstraints(t *testing.T) {
	const n = 7
	for seed := range trials(600) {
		r, tolerance := seeded(seed), []float64{-1, 0, 1e-15, 1e-3, 0.2, 1e-25}[seed/5%6]
		c := floatRow(r, n, seed%5, r.Uint64())
		p, obeys := must(must(graphio.QUBO{Variables: n}.Problem()).WithConstraints(c)), obeysAsWritten(c, tolerance)
		if tolerance >= 0 {
			p = must(p.WithFeasibilityTolerance(tolerance))
		}
		component, signs := must(model.Scale(p, model.OneOptimum)).Component(), make([]int8, n+1)
		signs[n] = -1
		for side := range bruteforce.Cuts(p.Graph(), signs) {
			if want := obeys(side); component.Feasible(side) != want || p.Feasible(side[:n]) != want {
				t.Fatalf("seed %d: %v at %v should be %v", seed, c, side, want)
			}
		}
		proved(t, p, Setup{Options: Options{Workers: 1}})
	}
}

func isRounded(p *graphio.Problem) bool {
	return slices.ContainsFunc(problem.Of(p).Rows, func(r problem.Row) bool { return r.Exact != nil })
}

func TestFloatRowsAgreeWithEnumeration(t *testing.T) {
	var rounded, branched, infeasible, tied int
	for seed := range trials(40) {
		p, optimum, count := floatCase(seed)
		t.Logf("seed %d", seed)
		o := Setup{Options: Options{Workers: 1, Engine: auto.Choice(seed / 3 % 2)}, noHeuristics: seed%3 > 0}
		r, _ := proved(t, p, o)
		wantConstrainedOptimum(t, p, r, optimum)
		wantConstrainedOptimum(t, p, must(solveRemotely(t.Context(), p, o, true, unreliable(t, nil, 0))), optimum)
		o.Count, o.AllOptima = true, true
		if all := solve(t, p, o); all.Count.Int64() != count || int64(len(all.Solutions)) != count || !all.Complete {
			t.Fatalf("seed %d: counted %v and listed %d, want %d", seed, all.Count, len(all.Solutions), count)
		}
		for counter, holds := range map[*int]bool{&rounded: isRounded(p), &branched: r.Nodes > 1, &infeasible: count == 0, &tied: count > 1} {
			if holds {
				*counter++
			}
		}
	}
	if !testing.Short() && min(rounded, branched, infeasible, tied) < 3 {
		t.Errorf("%d were rounded, %d branched, %d were infeasible and %d had ties", rounded, branched, infeasible, tied)
	}
}

// The rounded row is x₀ + … + x₁₉ ≤ 10, but with either of the other two variables only 9 fit.
func TestRoundedRowAdmitsAForbiddenOptimum(t *testing.T) {
	const n = 22
	q, c := graphio.QUBO{Variables: n, Sense: graphio.Maximize}, graphio.Constraint{Relation: graphio.AtMost, Bound: 10}
	for v := range n {
		q.Linear, c.Terms = append(q.Linear, float64(v+1)), append(c.Terms, graphio.Term{I: v, J: v, Value: 1})
	}
	c.Terms[n-1].Value, c.Terms[n-2].Value = 1e-30, 1e-30
	p := must(must(q.Problem()).WithConstraints(c))
	r, _ := proved(t, p, Setup{Options: Options{Workers: 1}, noHeuristics: true})
	wantConstrainedOptimum(t, p, r, 187)
	if !isRounded(p) {
		t.Error("the row was not rounded")
	}
	forbidden := slices.Clone(r.Assignment)
	forbidden[10] = true
	if _, err := Solve(t.Context(), p, Setup{Options: Options{Initial: forbidden}}); !errors.Is(err, ErrInput) {
		t.Errorf("a start that only the rounded row admits gives %v", err)
	}
}

func TestFilesKeepTheirFeasibilityTolerance(t *testing.T) {
	thirds := []graphio.Term{{I: 0, J: 0, Value: 1.0 / 3}, {I: 1, J: 1, Value: 1.0 / 3}, {I: 2, J: 2, Value: 1.0 / 3}}
	tolerant := must(must(graphio.QUBO{Variables: 3, Linear: []float64{1, 2, 3}}.Problem()).WithConstraints(graphio.Constraint{Terms: thirds, Bound: 1}))
	exact, loose := must(tolerant.WithFeasibilityTolerance(0)), must(tolerant.WithFeasibilityTolerance(0.5))
	problems := map[*graphio.Problem]float64{tolerant: 6, exact: math.Inf(1), loose: 3}
	for written, optimum := range problems {
		o := withFiles(t, Setup{})
		wantConstrainedOptimum(t, written, solve(t, written, o), optimum)
		_, certificate := proved(t, written, Setup{})
		for asked := range problems {
			_, err := check.Verify(t.Context(), asked, bytes.NewReader(certificate))
			if (err == nil) != (asked == written) || err != nil && !strings.Contains(err.Error(), "feasibility tolerance") {
				t.Errorf("checking the proof of %v against %v: %v", optimum, problems[asked], err)
			}
			var warning error
			r, err := Solve(t.Context(), asked, Setup{Options: Options{Resume: o.Checkpoint, Warn: func(err error) { warning = err }}})
			switch {
			case asked == written || asked == tolerant && written == exact: // as all checkpoints once were
				if err != nil || r.Value != optimum || (warning == nil) != (asked == written) {
					t.Errorf("resuming %v as %v gives %v, %v and the warning %v", optimum, problems[asked], r.Value, err, warning)
				}
			case !errors.Is(err, ErrInput):
				t.Errorf("resuming %v as %v gives %v", optimum, problems[asked], err)
			}
		}
	}
}
