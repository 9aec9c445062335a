package iepm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"
)

const (
	// progressRatio is what an interior step must cut the violation to.
	progressRatio = 0.99
	// maxStalls is the number of stalled interior steps that ends the phase,
	// unless the violation halves in between.
	maxStalls = 12
	// Exterior steps converge once the eigenvalues that vanish at the solution
	// have parted from the rest, which comes later in a larger block. They are
	// tried at a violation below localViolation and localScale/n².
	localViolation, localScale = 2e-5, 0.5
	// warmViolation is the same for a warm start, whose point is complementary
	// already and has no interior steps to lose.
	warmViolation = 1e-3
	// The exterior phase is left after this many steps that fail to halve its
	// merit: few while interior steps can go on, more once they cannot.
	exteriorPatience, lastPatience = 2, 6
	// retryRatio is how far the violation must fall before they are tried again.
	retryRatio = 1e-2
)

// Solve solves a semidefinite program with the Newton form of the method.
//
// It returns an error only for an invalid problem, one that would not fit in the
// memory of this process, or invalid settings. A limit, the end of the context
// and infeasibility are statuses. Solve uses one goroutine, only reads p, and may
// be called concurrently.
func Solve(ctx context.Context, p *Problem, settings Settings) (*Result, error) {
	if err := settings.fillDefaults(); err != nil {
		return nil, err
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	s := newNewtonSolver(p, settings)
	if settings.Warm != nil {
		if err := s.load(s.exterior.point, settings.Warm); err != nil {
			return nil, fmt.Errorf("warm start: %w", err)
		}
		s.solveWarm(ctx)
	}
	if s.result.Status == "" || math.IsInf(s.best.violation, 1) {
		s.coldStart(s.interior.point)
		s.followPath(ctx)
	}
	return s.finish(ctx), nil
}

// newtonSolver switches between the phases and keeps the best iterate.
type newtonSolver struct {
	*newtonWorkspace
	settings Settings
	began    time.Time
	interior *interiorPhase
	exterior *exteriorPhase
	best     *iterate
	result   Result // its Status is "" until the run is over
}

func newNewtonSolver(p *Problem, settings Settings) *newtonSolver {
	began := time.Now()
	w := newNewtonWorkspace(newProgram(p), settings.Tolerance)
	return &newtonSolver{
		newtonWorkspace: w, settings: settings, began: began,
		interior: newInteriorPhase(w), exterior: newExteriorPhase(w), best: newIterate(w.program),
	}
}

// solveWarm starts from the caller's point, which is in s.exterior.point.
func (s *newtonSolver) solveWarm(ctx context.Context) {
	p := s.exterior.point
	if !s.exterior.clip(ctx, p.x, s.exterior.dx) || !s.exterior.clip(ctx, p.z, s.exterior.dx) {
		return
	}
	s.measure(p)
	s.consider(p)
	s.recentre(s.interior.point, p)
	if p.violation <= warmViolation {
		s.exteriorSteps(ctx, p, exteriorPatience)
	}
	if s.running(ctx) {
		s.followPath(ctx)
	}
}

// followPath takes interior steps from s.interior.point, and hands over to the
// exterior phase where that may do better. It returns when the run is over or
// neither phase gains any more.
func (s *newtonSolver) followPath(ctx context.Context) {
	p := s.interior.point
	ok := s.interior.enter(ctx)
	s.consider(p)
	local := min(localViolation, localScale/float64(max(1, s.widest*s.widest)))
	stalls, mark := 0, p.kktMeasures
	for ok && stalls < maxStalls && s.running(ctx) {
		before := p.kktMeasures
		ok = s.interior.step(ctx)
		if !ok {
			break
		}
		s.record(Interior, p, s.interior.primalStep, s.interior.dualStep)
		stalled := !p.improves(before, progressRatio, s.tolerance)
		if p.improves(mark, 0.5, s.tolerance) {
			stalls, mark = 0, p.kktMeasures
		} else if stalled {
			stalls++
		}
		// Nothing is cheaper than one more interior step, if at the present
		// rate that is the last.
		lastButOne := p.violation*(p.violation/before.violation) <= s.tolerance
		if p.violation <= local && !lastButOne || stalled && stalls == 1 {
			local = min(local, retryRatio*p.violation)
			s.exteriorSteps(ctx, p, exteriorPatience)
			if ctx.Err() == nil {
				s.measure(p)
			}
		}
	}
	if ctx.Err() == nil && s.result.Status == "" {
		s.testInfeasibility(p, fairEvidence)
	}
	s.exteriorSteps(ctx, s.best, lastPatience)
}

// improves reports whether the violation has fallen to the given ratio of an
// earlier one. Far from the solution the objectives shrink with the gap, or the
// gap must grow while feasibility is gained, so the gap is taken on the earlier
// scale and a gain in feasibility counts too.
func (m kktMeasures) improves(earlier kktMeasures, ratio, tolerance float64) bool {
	infeasibility := max(earlier.primal, earlier.dual)
	return max(m.primal, m.dual, m.gap/max(m.gapScale, earlier.gapScale)) < ratio*earlier.violation ||
		infeasibility > tolerance && max(m.primal, m.dual) < ratio*infeasibility
}

// exteriorSteps takes exterior steps from a point for as long as they converge.
func (s *newtonSolver) exteriorSteps(ctx context.Context, from *iterate, patience int) {
	e := s.exterior
	if s.settings.Method == PDIM || !s.running(ctx) || !e.enter(ctx, from) {
		return
	}
	mark := e.merit
	for idle := 0; idle < patience && s.running(ctx) && e.step(ctx); {
		s.record(Exterior, e.point, 1, 1)
		idle++
		if e.merit < mark/2 {
			idle, mark = 0, e.merit
		}
	}
}

// running reports whether another step may be taken, and if not notes why.
func (s *newtonSolver) running(ctx context.Context) bool {
	r := &s.result
	switch err := ctx.Err(); {
	case r.Status != "":
	case errors.Is(err, context.DeadlineExceeded):
		r.Status = TimeLimit
	case err != nil:
		r.Status = Interrupted
	case r.InteriorIterations+r.ExteriorIterations >= s.settings.IterationLimit:
		r.Status = IterationLimit
	}
	return r.Status == ""
}

// consider keeps p if it is the best so far or settles the problem.
func (s *newtonSolver) consider(p *iterate) {
	if p.violation < s.best.violation {
		s.best.set(p)
	}
	if p.violation <= s.tolerance {
		s.result.Status = Optimal
	} else {
		s.testInfeasibility(p, firmEvidence)
	}
}

func (s *newtonSolver) testInfeasibility(p *iterate, accuracy float64) {
	if status := s.infeasibility(p, accuracy); status != "" {
		s.best.set(p)
		s.result.Status = status
	}
}

// record counts and reports a step that reached p.
func (s *newtonSolver) record(phase Phase, p *iterate, primalStep, dualStep float64) {
	r := &s.result
	if phase == Interior {
		r.InteriorIterations++
	} else {
		r.ExteriorIterations++
	}
	s.consider(p)
	if s.settings.Observe != nil {
		s.settings.Observe(Iteration{
			Index: r.InteriorIterations + r.ExteriorIterations, Phase: phase, Point: p.view,
			PrimalObjective: p.primalObjective, DualObjective: p.dualObjective,
			PrimalResidual: p.primalError, DualResidual: p.dualError, Violation: p.violation,
			PrimalStep: primalStep, DualStep: dualStep, Elapsed: time.Since(s.began),
		})
	}
}

func (s *newtonSolver) finish(ctx context.Context) *Result {
	if s.running(ctx) {
		s.result.Status = Inaccurate
	}
	p, r := s.best, s.result
	if r.Status == PrimalInfeasible {
		p.scale(1 / p.dualObjective)
	}
	if r.Status == DualInfeasible {
		p.scale(-1 / p.primalObjective)
	}
	if r.Status == PrimalInfeasible || r.Status == DualInfeasible || math.IsInf(p.violation, 1) {
		s.measure(p) // any other iterate has its measures
	}
	r.Point, r.PrimalObjective, r.DualObjective = p.view, p.primalObjective, p.dualObjective
	r.Errors = s.dimacsErrors(ctx, p)
	// Rounding can leave a projected matrix outside the cone, by an amount that
	// matters if the matrix is huge beside the data.
	r.Violation = max(p.violation, r.Errors[1], r.Errors[3])
	if r.Status == Optimal && r.Violation > s.tolerance {
		r.Status = Inaccurate
	}
	r.Elapsed = time.Since(s.began)
	return &r
}
