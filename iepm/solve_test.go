package iepm

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

var bothMethods = []Method{IEPM, PDIM}

func TestSolveFindsPlantedOptima(t *testing.T) {
	for seed := range seeds(300) {
		p, optimum := plantedProblem(seed)
		for _, method := range bothMethods {
			t.Run(fmt.Sprint(method, seed), func(t *testing.T) {
				r := mustSolve(t, p, Settings{Method: method})
				wantOptimal(t, p, r, defaultTolerance)
				wantObjective(t, r, optimum, 1e-6*(1+math.Abs(optimum)))
				if method == PDIM && r.ExteriorIterations > 0 {
					t.Error("pdim took exterior steps")
				}
			})
		}
	}
}

func TestSolveIsIndifferentToTheScaleOfTheData(t *testing.T) {
	want := mustSolve(t, withInequalities(elliptopeProblem(1, 12), 1, 20), Settings{}).DualObjective
	for _, scale := range [][3]float64{{1e-12, 1, 1}, {1e12, 1, 1}, {1, 1e-12, 1}, {1, 1e12, 1}, {1, 1, 1e-9}, {1, 1, 1e5}, {1e-20, 1e-20, 1}} {
		t.Run(fmt.Sprint(scale), func(t *testing.T) {
			p := withInequalities(elliptopeProblem(1, 12), 1, 20)
			for i := range p.Cost {
				p.Cost[i].Value *= scale[0]
			}
			for i := range p.Constraints {
				c, row := &p.Constraints[i], math.Pow(scale[2], float64(i%2))
				c.RHS *= scale[1] * row
				for j := range c.Entries {
					c.Entries[j].Value *= row
				}
			}
			r, optimum := mustSolve(t, p, Settings{}), want*scale[0]*scale[1]
			wantOptimal(t, p, r, defaultTolerance)
			wantObjective(t, r, optimum, 1e-6*math.Abs(optimum))
		})
	}
}

func TestSolveDegenerateProblems(t *testing.T) {
	// Σ Xᵢⱼ = 0 leaves no X strictly feasible. With X₀₁ = −1 the rest is free.
	balanced := elliptopeProblem(1, 6)
	balanced.Cost = []Entry{{Row: 0, Col: 1, Value: 1}}
	var ones Constraint
	for i := range 6 {
		for j := range i + 1 {
			ones.Entries = append(ones.Entries, Entry{Row: i, Col: j, Value: 1})
		}
	}
	balanced.Constraints = append(balanced.Constraints, ones)
	noCost := elliptopeProblem(1, 5)
	noCost.Cost = nil

	for name, c := range map[string]struct {
		problem *Problem
		optimum float64
	}{
		"no constraints":        {linearProblem([]float64{1, 2}), 0},
		"no data":               {&Problem{Blocks: []int{2, -1}}, 0},
		"no cost":               {noCost, 0},
		"empty constraint":      {linearProblem([]float64{1, 2}, []float64{1, 1, 3}, []float64{0, 0, 0}), 3},
		"dependent constraints": {linearProblem([]float64{1, 2}, []float64{1, 1, 3}, []float64{2, 2, 6}, []float64{1, 1, 3}), 3},
		"zero right-hand side":  {linearProblem([]float64{1, 2}, []float64{1, -1, 0}), 0},
		"split free variable":   {linearProblem([]float64{1, -1, 0}, []float64{1, -1, -1, -4}), -4},
		"no interior":           {balanced, -2},
		"distant X":             {linearProblem([]float64{1, 0}, []float64{1e-9, -1, 1}), 1e9},
		"distant y":             {linearProblem([]float64{-1, 0}, []float64{1e-9, 1, 1}), -1e9},
	} {
		for _, method := range bothMethods {
			t.Run(fmt.Sprint(name, " ", method), func(t *testing.T) {
				r := mustSolve(t, c.problem, Settings{Method: method})
				if r.Status != Optimal {
					t.Errorf("status %s", r.Status)
				}
				wantObjective(t, r, c.optimum, 1e-6*(1+math.Abs(c.optimum)))
			})
		}
	}
}

func TestSolveGivesEvidenceOfInfeasibility(t *testing.T) {
	tooLarge := elliptopeProblem(2, 8)
	tooLarge.Constraints = append(tooLarge.Constraints, Constraint{Entries: []Entry{{Row: 0, Col: 1, Value: 0.5}}, RHS: 1.01})
	unbounded := elliptopeProblem(2, 8)
	unbounded.Constraints = unbounded.Constraints[:4]

	for name, c := range map[string]struct {
		problem *Problem
		want    Status
	}{
		"negative sum":       {linearProblem([]float64{1, 2}, []float64{1, 1, -1}), PrimalInfeasible},
		"contradiction":      {linearProblem([]float64{1, 2}, []float64{1, 1, 1}, []float64{1, 1, 2}), PrimalInfeasible},
		"zero equals one":    {linearProblem([]float64{1, 2}, []float64{0, 0, 1}), PrimalInfeasible},
		"correlation over 1": {tooLarge, PrimalInfeasible},
		"linear ray":         {linearProblem([]float64{-1, 0}, []float64{1, -1, 1}), DualInfeasible},
		"no constraints":     {linearProblem([]float64{3, -1}), DualInfeasible},
		"free diagonal":      {unbounded, DualInfeasible},
	} {
		for _, method := range bothMethods {
			t.Run(fmt.Sprint(name, " ", method), func(t *testing.T) {
				r := mustSolve(t, c.problem, Settings{Method: method})
				if r.Status != c.want {
					t.Fatalf("status %s, want %s", r.Status, c.want)
				}
				a := auditPoint(t, c.problem, r.Point)
				objective, residual, outside := a.dualObjective, a.adjointPlusZ, a.errors[3]
				if c.want == DualInfeasible {
					objective, residual, outside = -a.primalObjective, floats.Norm(a.applied, 2), a.errors[1]
				}
				if !(math.Abs(objective-1) < 1e-9 && residual < 1e-7 && outside < 1e-9) {
					t.Errorf("the ray gains %g, with residual %g, %g outside the cone", objective, residual, outside)
				}
			})
		}
	}
}

// With C = vvᵀ and no constraints, C•X is negative only by rounding.
func TestRoundingIsNoEvidenceOfInfeasibility(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 9))
		u, v := float64(1+random.IntN(30)), float64(1+random.IntN(30))
		p := &Problem{Blocks: []int{2}, Cost: []Entry{{0, 0, 0, u * u}, {0, 0, 1, u * v}, {0, 1, 1, v * v}}}
		if r := mustSolve(t, p, Settings{Tolerance: 1e-30}); r.Status == DualInfeasible {
			t.Errorf("C = (%g, %g)² is called infeasible", u, v)
		}
	}
}

// In these programs the residuals can be made as small as one likes at points
// whose objectives are wrong.
func TestSolveDoesNotCallIllPosedProblemsOptimal(t *testing.T) {
	corner := Constraint{Entries: []Entry{{Row: 0, Col: 0, Value: 1}}}
	link := Entry{Row: 0, Col: 1, Value: 1}
	for name, p := range map[string]*Problem{
		"weakly infeasible": {Blocks: []int{2}, Cost: []Entry{{Row: 1, Col: 1, Value: 1}}, Constraints: []Constraint{corner, {Entries: []Entry{link}, RHS: 2}}},
		"weakly unbounded":  {Blocks: []int{2}, Cost: []Entry{link}, Constraints: []Constraint{{Entries: corner.Entries, RHS: 1}}},
	} {
		for _, method := range bothMethods {
			if r := mustSolve(t, p, Settings{Method: method}); r.Status == Optimal {
				t.Errorf("%s, %s: optimal at %g", name, method, r.PrimalObjective)
			}
		}
	}
}

func TestSolveKeepsTheBestIterateWhenTheToleranceIsOutOfReach(t *testing.T) {
	p := elliptopeProblem(3, 20)
	for _, method := range bothMethods {
		least, steps := math.Inf(1), 0
		r := mustSolve(t, p, Settings{Method: method, Tolerance: 1e-30, Observe: func(i Iteration) {
			steps++
			if i.Index != steps {
				t.Errorf("step %d has index %d", steps, i.Index)
			}
			least = min(least, i.Violation)
		}})
		if r.Status != Inaccurate || r.Violation != max(least, r.Errors[1], r.Errors[3]) || least > 1e-9 || steps != r.InteriorIterations+r.ExteriorIterations {
			t.Errorf("%s: status %s, violation %g, least seen %g in %d steps", method, r.Status, r.Violation, least, steps)
		}
	}
}

// Data that span the whole permitted range may defeat the method, but the result
// must be made of numbers, and optimal only within the tolerance.
func TestSolveReturnsNumbersForExtremeData(t *testing.T) {
	for seed := range seeds(1500) {
		random := rand.New(rand.NewPCG(seed, 8))
		number := func() float64 {
			return random.NormFloat64() * []float64{0, 1, 1, 1, 1e-8, 1e8, 1e49, 1e-49, 1e-160, 1e-310}[random.IntN(10)]
		}
		entries := func() []Entry {
			return []Entry{{0, 0, 0, number()}, {0, 0, 1, number()}, {0, 1, 1, number()}, {1, 0, 0, number()}}[random.IntN(4):]
		}
		p := &Problem{Blocks: []int{2, -1}, Cost: entries()}
		for range random.IntN(4) {
			p.Constraints = append(p.Constraints, Constraint{Entries: entries(), RHS: number()})
		}
		r, err := Solve(t.Context(), p, Settings{IterationLimit: 60})
		if err != nil {
			if !strings.Contains(err.Error(), "scale it up") {
				t.Error(err)
			}
			continue
		}
		all := slices.Concat(r.Errors[:], r.Y, r.X[0].Data, r.X[1].Data, r.Z[0].Data, r.Z[1].Data, []float64{r.PrimalObjective, r.DualObjective})
		if !(largestEntry(all) <= math.MaxFloat64) {
			t.Errorf("seed %d: status %s with the numbers %v", seed, r.Status, all)
		}
		if r.Status == Optimal && largestEntry(r.Errors[:]) > defaultTolerance {
			t.Errorf("seed %d: optimal with the errors %v", seed, r.Errors)
		}
	}
}

func TestSolveStopsAtLimits(t *testing.T) {
	p := elliptopeProblem(4, 20)
	full := mustSolve(t, p, Settings{})
	for limit := 1; limit < full.InteriorIterations+full.ExteriorIterations; limit++ {
		ctx, cancel := context.WithCancel(t.Context())
		cancelled, err := Solve(ctx, p, Settings{Observe: func(i Iteration) {
			if i.Index == limit {
				cancel()
			}
		}})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		for want, r := range map[Status]*Result{Interrupted: cancelled, IterationLimit: mustSolve(t, p, Settings{IterationLimit: limit})} {
			if steps := r.InteriorIterations + r.ExteriorIterations; r.Status != want || steps != limit {
				t.Errorf("status %s after %d steps, want %s after %d", r.Status, steps, want, limit)
			}
			if a := auditPoint(t, p, r.Point); !floats.EqualApprox(a.errors[:], r.Errors[:], 1e-10) {
				t.Errorf("the errors are %v and are reported as %v", a.errors, r.Errors)
			}
		}
	}
	for _, warm := range []*Point{nil, {}} {
		r := mustSolve(t, p, Settings{Warm: warm, TimeLimit: time.Millisecond, Observe: func(Iteration) { time.Sleep(time.Second / 10) }})
		if r.Status != TimeLimit {
			t.Errorf("status %s at the time limit", r.Status)
		}
	}
}

func TestSolveReturnsASoundPointWhereverItIsCancelled(t *testing.T) {
	p := withInequalities(elliptopeProblem(5, 7), 5, 3)
	for _, warm := range []*Point{nil, {}} {
		for looks := 0; ; looks += 7 {
			r, err := Solve(polltest.After(looks), p, Settings{Warm: warm})
			if err != nil {
				t.Fatal(err)
			}
			if r.Status == Optimal {
				wantOptimal(t, p, r, defaultTolerance)
				break
			}
			if a := auditPoint(t, p, r.Point); r.Status != Interrupted || !floats.EqualApprox(a.errors[:], r.Errors[:], 1e-10) {
				t.Fatalf("after %d looks: status %s, errors %v reported as %v", looks, r.Status, a.errors, r.Errors)
			}
		}
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	entry := func(e Entry) *Problem {
		return &Problem{Blocks: []int{2, -2}, Constraints: []Constraint{{Entries: []Entry{e}}}}
	}
	good := entry(Entry{Value: 1})
	for _, c := range []struct {
		problem  *Problem
		settings Settings
		want     string
	}{
		{nil, Settings{}, "no blocks"},
		{&Problem{Blocks: []int{1, 0}}, Settings{}, "order 0"},
		{&Problem{Blocks: []int{20000}}, Settings{}, "too large"},
		{&Problem{Blocks: []int{math.MinInt}}, Settings{}, "too large"},
		{&Problem{Blocks: []int{1}, Constraints: make([]Constraint, 40000)}, Settings{}, "too large"},
		{&Problem{Blocks: []int{1}, Cost: []Entry{{Value: math.Inf(1)}}}, Settings{}, "cost: +Inf"},
		{&Problem{Blocks: []int{1}, Constraints: []Constraint{{RHS: math.NaN()}}}, Settings{}, "NaN"},
		{entry(Entry{Block: 2}), Settings{}, "block 2 does not exist"},
		{entry(Entry{Row: 2}), Settings{}, "outside block 0"},
		{entry(Entry{Col: -1}), Settings{}, "outside block 0"},
		{entry(Entry{Block: 1, Col: 1}), Settings{}, "off the diagonal"},
		{entry(Entry{Value: 1e200}), Settings{}, "1e+200"},
		{entry(Entry{Value: 1e-200}), Settings{}, "scale it up"},
		{&Problem{Blocks: []int{1}, Constraints: []Constraint{{RHS: 1e-60}}}, Settings{}, "right-hand side"},
		{good, Settings{Method: 7}, "method"},
		{good, Settings{Tolerance: math.NaN()}, "tolerance"},
		{good, Settings{IterationLimit: -1}, "iteration limit"},
		{good, Settings{TimeLimit: -1}, "time limit"},
		{good, Settings{Warm: &Point{Y: []float64{1, 2}}}, "2 entries for 1"},
		{good, Settings{Warm: &Point{Y: []float64{math.NaN()}}}, "NaN"},
		{good, Settings{Warm: &Point{X: []Block{{}}}}, "1 blocks"},
		{good, Settings{Warm: &Point{Z: []Block{{Order: 2}, {}}}}, "Z: block 0"},
	} {
		if _, err := Solve(t.Context(), c.problem, c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error %v, want one with %q", err, c.want)
		}
	}
}

func TestNewtonStepsDoNotAllocate(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector makes sync.Pool drop the kernel's buffers")
	}
	s := newNewtonSolver(withInequalities(elliptopeProblem(6, 12), 6, 10), Settings{Tolerance: defaultTolerance})
	ctx := t.Context()
	s.coldStart(s.interior.point)
	allocations := testing.AllocsPerRun(5, func() {
		if !s.interior.enter(ctx) || !s.interior.step(ctx) || !s.exterior.enter(ctx, s.interior.point) || !s.exterior.step(ctx) {
			t.Error("a step failed")
		}
	})
	if allocations > 0 {
		t.Errorf("%g allocations in a step of each phase", allocations)
	}
}

func BenchmarkSolveWithInequalities(b *testing.B) {
	p := withInequalities(elliptopeProblem(1, 50), 1, 400)
	for _, method := range bothMethods {
		b.Run(method.String(), func(b *testing.B) {
			for b.Loop() {
				if r, err := Solve(b.Context(), p, Settings{Method: method}); err != nil || r.Status != Optimal {
					b.Fatal("not solved", err)
				}
			}
		})
	}
}
