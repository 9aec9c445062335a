package oracle

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/iepm"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	maxNewtonRounds = 50
	// A step costs the cube of the number of inequalities, so few are kept.
	newtonAdded     = 2    // a round, for each index
	newtonMostAdded = 300  // a round
	newtonTries     = 6    // searches for larger ones, for each index
	newtonViolated  = 1e-3 // less than the low-rank form asks, as X is more accurate
	newtonMostKept  = 2000
	newtonInactive  = 1e-4 // the scaled multiplier under which one is dropped
	newtonTolerance = 1e-5 // in each round of a tight relaxation
)

// solveNewton solves a relaxation with the Newton form, for more and more inequalities.
func (w *Workspace) solveNewton(ctx context.Context) error {
	n, scale := w.node.order, w.node.scale()
	settings := iepm.Settings{Tolerance: newtonTolerance}
	if w.query.Basic {
		settings.Tolerance = w.allowance(w.oracle.mass) / w.oracle.mass / 20
	}
	if w.query.Warm != nil {
		w.inherit(1, 16)
		w.point.long = nil
		w.point.inequalities = w.point.inequalities[:min(len(w.point.inequalities), newtonMostKept)]
	}
	previous := math.Inf(1)
	for round := range maxNewtonRounds {
		if w.point.rank > 0 {
			settings.Warm = w.newtonStart(scale)
		}
		result, err := iepm.Solve(ctx, w.newtonProblem(scale), settings)
		if err != nil {
			return err
		}
		if w.finishing(ctx).Err() != nil {
			break
		}
		w.adoptNewton(w.finishing(ctx), result, scale)
		estimate := w.node.constant - result.PrimalObjective*scale/2
		w.prover.search(w.finishing(ctx), settings.Tolerance*scale/4, 2)
		w.dropInactive(newtonInactive * scale / 4)
		w.observe(round, estimate, func() {})

		gain := previous - estimate
		tailingOff := round >= 2 && w.query.Cutoff != nil && estimate-w.cutoff() > 2*gain
		if w.query.Basic || w.isCutOff() || tailingOff || gain < w.allowance(estimate) || ctx.Err() != nil {
			break
		}
		ld := factored.RoundUp(n)
		x := kernel.Resize[float32](nil, ld*ld)
		for i := range n {
			setScaled(x[i*ld:][:n], 1, result.X[0].Data[i*n:][:n])
		}
		known := w.point.inequalities
		added := w.separator.Separate(ctx, x, n, ld, inequality.Request{
			Known: known, Most: min(newtonAdded*n, newtonMostAdded), Tries: newtonTries * n, Violated: newtonViolated,
		}, &w.random)
		if len(added) == 0 || len(known) > newtonMostKept {
			break
		}
		w.point.inequalities, previous = append(known, added...), estimate
	}
	return nil
}

// newtonProblem is to minimise ½⟨W, X⟩/scale with a unit diagonal, and for each
// inequality ½·bᵀXb − slack = ½, with the diagonal of X moved to the right.
func (w *Workspace) newtonProblem(scale float64) *iepm.Problem {
	n, list := w.node.order, w.point.inequalities
	p := &iepm.Problem{Blocks: []int{n}}
	if len(list) > 0 {
		p.Blocks = append(p.Blocks, -len(list))
	}
	for _, e := range w.node.edges {
		p.Cost = append(p.Cost, iepm.Entry{Row: int(e.i), Col: int(e.j), Value: e.weight / scale / 2})
	}
	for i := range n {
		p.Constraints = append(p.Constraints, iepm.Constraint{Entries: []iepm.Entry{{Row: i, Col: i, Value: 1}}, RHS: 1})
	}
	for c := range list {
		terms := list[c].Terms()
		row := iepm.Constraint{Entries: []iepm.Entry{{Block: 1, Row: c, Col: c, Value: -1}}, RHS: float64(1-len(terms)) / 2}
		for a, s := range terms {
			for _, t := range terms[:a] {
				if sign := float64(s.Sign() * t.Sign()); s.Index() == t.Index() {
					row.RHS -= sign
				} else {
					row.Entries = append(row.Entries, iepm.Entry{Row: s.Index(), Col: t.Index(), Value: sign / 2})
				}
			}
		}
		p.Constraints = append(p.Constraints, row)
	}
	return p
}

// newtonStart writes the workspace's point as one of newtonProblem.
func (w *Workspace) newtonStart(scale float64) *iepm.Point {
	n, p := w.node.order, &w.point
	v, x := setScaled[float64](nil, 1, p.vectors), make([]float64, n*n)
	kernel.Dgemm(false, true, n, n, p.rank, 1, v, p.rank, v, p.rank, 0, x, n)
	start := &iepm.Point{X: []iepm.Block{{Order: n, Data: x}}, Y: setScaled[float64](nil, -2/scale, p.diagonal)}
	slack := make([]float64, len(p.inequalities))
	for c := range slack {
		q := &p.inequalities[c]
		for _, s := range q.Terms() {
			for _, t := range q.Terms() {
				slack[c] += float64(s.Sign()*t.Sign()) * x[s.Index()*n+t.Index()]
			}
		}
		slack[c] = max(0, (slack[c]-1)/2)
		start.Y = append(start.Y, min(float64(q.Lambda)*4/scale, maxInherited))
	}
	if len(slack) > 0 {
		start.X = append(start.X, iepm.Block{Order: len(slack), Diagonal: true, Data: slack})
	}
	for i, y := range start.Y {
		if !(math.Abs(y) < 1e6) {
			start.Y[i] = 0
		}
	}
	return start
}

// adoptNewton makes a solution the workspace's point and the prover's guess.
func (w *Workspace) adoptNewton(ctx context.Context, result *iepm.Result, scale float64) {
	n, p := w.node.order, &w.point
	for c := range p.inequalities {
		p.inequalities[c].Lambda = float32(max(0, result.Y[n+c]) * scale / 4)
	}
	w.prover.loadDense(p.inequalities)
	w.prover.guess = setScaled(w.prover.guess, -scale/2, result.Y[:n])
	p.diagonal = setScaled(p.diagonal, 1, w.prover.guess)

	// V is the Cholesky factor of X, made definite; or failing that, random.
	p.rank, p.vectors = n, buffer.Resize(p.vectors, n*n)
	factor := make([]float64, n*n)
	for ridge := 1e-9; ridge < 1 && ctx.Err() == nil; ridge *= 100 {
		copy(factor, result.X[0].Data)
		for i := range n {
			factor[i*n+i] += ridge
		}
		if kernel.CholeskyContext(ctx, n, factor, n) {
			clear(p.vectors)
			for i := range n {
				for r := range i + 1 {
					p.vectors[i*n+r] = float32(factor[r*n+i])
				}
			}
			kernel.Retract(n, p.vectors, p.vectors, 0, p.vectors)
			return
		}
	}
	factored.Noise(p.vectors, 1, &w.random)
	kernel.Retract(n, p.vectors, p.vectors, 0, p.vectors)
}

func (w *Workspace) dropInactive(least float64) {
	kept := w.point.inequalities[:0]
	for _, q := range w.point.inequalities {
		if float64(q.Lambda) > least {
			kept = append(kept, q)
		}
	}
	w.point.inequalities = kept
}
