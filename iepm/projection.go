package iepm

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

const (
	// The positive eigenvalues are taken in groups that lie within groupSpread
	// of each other, and the last of maxGroups takes all that are left.
	groupSpread = 32
	maxGroups   = 6
)

// coneProjection splits a matrix as W = X − σZ with X ⪰ 0, Z ⪰ 0 and XZ = 0, so
// that X is the projection Π(W) onto the cone, and differentiates Π there:
//
//	Π′[D] = Q(Ω ∘ QᵀDQ)Qᵀ
//
// Q has the eigenvectors. Ω is 1 between two eigenvalues of X, 0 between two of
// Z, and x/(x + σz) between one of each.
type coneProjection struct {
	*newtonWorkspace
	// For each block, the eigenvalues of X − Z, ascending if it is dense, and
	// the eigenvectors as rows. They do not depend on σ.
	values  [][]float64
	vectors []float64
	weights []float64
}

func newConeProjection(w *newtonWorkspace, vectors []float64) coneProjection {
	c := coneProjection{newtonWorkspace: w, vectors: vectors, weights: make([]float64, w.widest)}
	for _, b := range w.blocks {
		c.values = append(c.values, make([]float64, b.n))
	}
	return c
}

// split finds X and Z from W, which is given in z.
func (c *coneProjection) split(ctx context.Context, x, z []float64, sigma float64) bool {
	for i := range c.blocks {
		b, values := &c.blocks[i], c.values[i]
		if b.diagonal {
			for j, w := range b.of(z) {
				values[j], x[b.offset+j] = w, max(w, 0)
			}
		} else {
			copy(c.work1, b.of(z))
			if !c.eigen.Decompose(ctx, b.n, c.work1, values, b.of(c.vectors), c.work2, c.work3) {
				return false
			}
			first := firstPositive(values)
			linalg.Expand(ctx, b.n, values[first:], b.of(c.vectors)[first*b.n:], b.of(x), c.work1)
		}
		for j, v := range values {
			if v < 0 {
				values[j] = v / sigma
			}
		}
	}
	for i, w := range z {
		z[i] = (x[i] - w) / sigma
	}
	return ctx.Err() == nil
}

func firstPositive(ascending []float64) int {
	if i := slices.IndexFunc(ascending, func(v float64) bool { return v > 0 }); i >= 0 {
		return i
	}
	return len(ascending)
}

// differentiate computes D ← Π′[D], in 8n²r operations for a block where X has
// rank r.
func (c *coneProjection) differentiate(ctx context.Context, d []float64, sigma float64) {
	for i := 0; i < len(c.blocks) && ctx.Err() == nil; i++ {
		b, values := &c.blocks[i], c.values[i]
		part := b.of(d)
		if b.diagonal {
			for j, v := range values {
				if v <= 0 {
					part[j] = 0
				}
			}
			continue
		}
		n, first := b.n, firstPositive(values)
		rank := n - first
		if rank == 0 {
			clear(part)
			continue
		}
		q := b.of(c.vectors)
		positive, thin, rotated := q[first*n:], c.work2, c.work3
		linalg.Product(ctx, false, false, rank, n, n, 1, positive, n, part, n, 0, thin, n)
		linalg.Product(ctx, false, true, rank, n, n, 1, thin, n, q, n, 0, rotated, n)
		for k, x := range values[first:] {
			row := rotated[k*n:][:n]
			for j, minusZ := range values[:first] {
				row[j] *= x / (x - sigma*minusZ)
			}
			linalg.Scale(0.5, row[first:])
		}
		linalg.Product(ctx, false, false, rank, n, n, 1, rotated, n, q, n, 0, thin, n)
		linalg.Product(ctx, true, false, n, n, rank, 1, positive, n, thin, n, 0, part, n)
		if ctx.Err() == nil {
			linalg.AddTranspose(n, 1, part)
		}
	}
}

// approximate adds to the Schur complement a matrix close to σ·AΠ′Aᵀ. If the
// eigenvalues of X in a group were equal, their part of Ω would have rank one,
// and their part of the matrix would be a Schur complement tr(A_k P A_l R). So
// the sum is within a factor groupSpread of the truth, however ill-conditioned
// that is. p and r are work matrices.
func (c *coneProjection) approximate(ctx context.Context, sigma float64, p, r []float64) {
	for i := range c.blocks {
		b, values := &c.blocks[i], c.values[i]
		if b.diagonal {
			for j, v := range values {
				p[j], r[j] = 0, sigma
				if v > 0 {
					p[j] = 1
				}
			}
			c.schur.add(ctx, b, p, r, nil, nil, nil)
			continue
		}
		n, q, weights := b.n, b.of(c.vectors), c.weights[:b.n]
		first := firstPositive(values)
		for end, groups := n, 1; end > first && ctx.Err() == nil; groups++ {
			start := end - 1
			for start > first && (groups == maxGroups || groupSpread*values[start-1] >= values[end-1]) {
				start--
			}
			x := values[(start+end)/2]
			for j, v := range values {
				weights[j] = 1
				if j < first {
					weights[j] = 2 * x / (x - sigma*v)
				}
			}
			linalg.Expand(ctx, n, weights[start:end], q[start*n:], p, c.work1)
			linalg.Scale(sigma, weights)
			linalg.Expand(ctx, n, weights, q, r, c.work1)
			c.schur.add(ctx, b, p, r, c.work1, c.work2, c.work3)
			end = start
		}
	}
}
