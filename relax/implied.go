package relax

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// impliedShift is the share of the gap that is spent on making Z safely definite.
	impliedShift = 0.1
	// maxImpliedOrder is the size up to which a factorisation for each index is cheap.
	maxImpliedOrder = 600
)

// implied returns, for each index, the sign that it has in every cut that reaches
// the cutoff, or 0, and the dual point that shows it. It works on the dense Z that was loaded last.
//
// A cut x weighs at most bound − xᵀZx. With b = e₀ − s·eⱼ, one that does not give
// j the sign s has (bᵀx)² = 4. So it falls short if Z − t·bbᵀ ⪰ 0 for some
// t > (bound − cutoff)/4. The inverse of Z finds the candidates, and a
// factorisation decides, under the margin of price: the trace has only fallen.
func (p *prover) implied(ctx context.Context, cutoff float64) (signs []int8, why certificate) {
	n, ld := len(p.guess), p.ld
	bound, _ := p.price(p.shift)
	if n > maxImpliedOrder || !(bound >= cutoff) || math.IsInf(cutoff, 0) {
		return nil, why
	}
	bound, margin := p.price(p.shift + impliedShift*(bound-cutoff)/float64(n))
	if !p.denseDefinite(ctx, p.trial) {
		return nil, why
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
	signs = make([]int8, n)
	for j := 1; j < n; j++ {
		if s := math.Copysign(1, products[j]); t*(squares[0]+squares[j]-2*s*products[j]) < 1 {
			entry, first, own := p.upper[j], p.trial[0], p.trial[j]
			p.upper[j], p.trial[0], p.trial[j] = entry+s*t, first-t, own-t
			if p.denseDefinite(ctx, p.trial) {
				signs[j] = int8(s)
			}
			p.upper[j], p.trial[0], p.trial[j] = entry, first, own
		}
	}
	if !slices.ContainsFunc(signs, func(s int8) bool { return s != 0 }) {
		return nil, why
	}
	return signs, p.certificate(bound, margin)
}
