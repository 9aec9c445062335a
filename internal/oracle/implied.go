package oracle

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	// impliedShift is the share of the gap that is spent on making Z safely definite.
	impliedShift = 0.1
	// maxImpliedOrder is the size up to which a factorisation for each index is cheap.
	maxImpliedOrder = 600
)

// Implied returns fixings that every feasible cut of the last query obeys if it reaches the cutoff,
// and the dual point that shows them. It finds none unless that query ended with a dense Z.
//
// A cut x weighs at most bound − xᵀZx. With b = e₀ − s·eⱼ, one that does not give
// j the sign s has (bᵀx)² = 4. So it falls short if Z − t·bbᵀ ⪰ 0 for some
// t > (bound − cutoff)/4. The inverse of Z finds the candidates, and a
// factorisation decides, under the margin of price: the trace has only fallen.
func (w *Workspace) Implied(ctx context.Context, cutoff float64) (fixings []model.Fix, why func() evidence.Record) {
	p, n, ld := &w.prover, w.node.order, w.prover.ld
	cutoff = -scaleUp(-cutoff, -w.oracle.exponent)
	bound, _ := p.price(p.shift)
	if !p.isDense || !w.node.anchored || n > maxImpliedOrder || !(bound >= cutoff) || math.IsInf(cutoff, 0) {
		return nil, nil
	}
	bound, margin := p.price(p.shift + impliedShift*(bound-cutoff)/float64(n))
	if !p.denseDefinite(ctx, p.trial) {
		return nil, nil
	}
	t := (1.000001*(bound-cutoff) + margin) / 4

	// With Z = UᵀU, bᵀZ⁻¹b is the squared length of U⁻ᵀb.
	inverse := make([]float64, n*n)
	for i := range n {
		inverse[i*n+i] = 1
	}
	kernel.SolveUpperTrans(n, n, p.factor, ld, inverse, n)
	squares, products := make([]float64, n), make([]float64, n)
	for i := range n {
		for j, x := range inverse[i*n:][:i+1] {
			squares[j], products[j] = squares[j]+x*x, products[j]+x*inverse[i*n]
		}
	}
	for v, j := range w.node.index {
		if s := math.Copysign(1, products[j]); j > 0 && t*(squares[0]+squares[j]-2*s*products[j]) < 1 {
			entry, first, own := p.upper[j], p.trial[0], p.trial[j]
			p.upper[j], p.trial[0], p.trial[j] = entry+s*t, first-t, own-t
			if p.denseDefinite(ctx, p.trial) {
				fixings = append(fixings, model.Fix{Vertex: int32(v), Sign: int8(s)})
			}
			p.upper[j], p.trial[0], p.trial[j] = entry, first, own
		}
	}
	if len(fixings) == 0 {
		return nil, nil
	}
	return fixings, p.certificate(bound, margin).record
}
