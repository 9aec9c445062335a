package sdp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/relax"
)

// maxImpliedOrder is the size up to which a factorisation for each vertex is cheap.
const maxImpliedOrder = 256

// implied returns fixings that every cut of a node obeys if it is within gap of
// the bound that d proves.
//
// Such a cut has xᵀZx ≤ gap. With b = e₀ − s·eⱼ, one that does not put j on side s
// has (bᵀx)² = 4. So there is none if Z − t·bbᵀ ⪰ 0 for some t > gap/4. The inverse
// of Z finds the candidates, and a Cholesky factorisation decides.
func implied(ctx context.Context, c *model.Component, path []model.Fix, d relax.Dual, gap float64) (fixings []model.Fix) {
	n := len(d.Diagonal)
	if len(path) == 0 || n != c.Order()-len(path)+1 || n > maxImpliedOrder {
		return nil
	}
	q := c.Restrict(path)
	z, mass := dualMatrix(q.Component, d)
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(z) || factor.InverseTo(&inverse) != nil {
		return nil
	}
	// The margin covers forming Z and factoring it, as in package relax.
	terms := float64(n*(n+2) + 8)
	for _, q := range d.Inequalities {
		terms += float64(len(q.Terms) * len(q.Terms))
	}
	t := (gap + 0x1p-50*terms*(mass+4*gap)) / 4
	ld := kernel.CholeskyStride(n)
	trial := kernel.Resize([]float64(nil), n*ld)
	for v, j := range q.Index {
		s := math.Copysign(1, inverse.At(0, int(j)))
		if j == 0 || t*(inverse.At(0, 0)+inverse.At(int(j), int(j))-2*s*inverse.At(0, int(j))) >= 1 || ctx.Err() != nil {
			continue
		}
		for i := range n {
			copy(trial[i*ld:][i:n], z.RawSymmetric().Data[i*n:][i:n])
		}
		trial[0] -= t
		trial[j] += s * t
		trial[int(j)*(ld+1)] -= t
		if kernel.Cholesky(n, trial, ld) {
			fixings = append(fixings, model.Fix{Vertex: int32(v), Sign: int8(s)})
		}
	}
	return fixings
}

// dualMatrix returns W/4 + Diag(y) − Σ λbbᵀ, and the sum of the magnitudes of all its terms.
func dualMatrix(c *model.Component, d relax.Dual) (z *mat.SymDense, mass float64) {
	z = mat.NewSymDense(len(d.Diagonal), nil)
	add := func(i, j int, x float64) {
		mass += math.Abs(x)
		if i <= j {
			z.RawSymmetric().Data[i*len(d.Diagonal)+j] += x
		}
	}
	for e := range c.Graph.Edges() {
		add(e.U, e.V, e.Weight/4)
		add(e.V, e.U, e.Weight/4)
	}
	for i, y := range d.Diagonal {
		add(i, i, y)
	}
	for _, q := range d.Inequalities {
		for _, a := range q.Terms {
			for _, b := range q.Terms {
				add(int(max(a, -a))-1, int(max(b, -b))-1, math.Copysign(q.Multiplier, -float64(a*b)))
			}
		}
	}
	return z, mass
}
