package oracle

import (
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// diagonalShare is so small that the diagonal scores only where there are no inequalities.
const diagonalShare = 1e-3

// advise picks the vertices to branch on. A vertex scores by the multipliers of
// the inequalities that name it, and by how much fixing it would decide.
func (w *Workspace) advise() (anchor, branch int, prefer int8) {
	nd, p := &w.node, &w.point
	if w.isConstant() {
		return -1, -1, 0
	}
	first, second, lean := 0, 1, float32(0)
	if p.rank > 0 {
		stake := make([]float32, nd.order)
		for i, y := range p.diagonal {
			stake[i] = diagonalShare * max(y, -y)
		}
		for c := range p.inequalities {
			for _, t := range p.inequalities[c].Terms() {
				stake[t.Index()] += p.inequalities[c].Lambda
			}
		}
		if !nd.anchored {
			first = max(0, slices.Index(stake, slices.Max(stake)))
			second = 1 - min(first, 1)
		}
		top := 0.0
		leans, reach := w.against(first)
		for j, s := range stake {
			if score := float64(s) * float64(s) * float64(reach[j]); j != first && score > top {
				second, top, lean = j, score, leans[j]
			}
		}
	}
	anchor, branch, prefer = -1, slices.Index(nd.index, int32(second)), 1
	if !nd.anchored {
		anchor = first
	}
	if lean < 0 {
		prefer = -1
	}
	return anchor, branch, prefer
}

// against returns each row's product with the anchor's, and Σₖ Cⱼₖ² for the covariance
// C = X − xxᵀ that is left once the anchor is known.
func (w *Workspace) against(anchor int) (x, reach []float32) {
	p, n, rank := &w.point, w.node.order, w.point.rank
	x, reach = make([]float32, n), make([]float32, n)
	w.residual = kernel.Resize(w.residual, (n+rank+6)*rank)
	u, gram, row := w.residual[:n*rank], w.residual[n*rank:], w.residual[(n+rank)*rank:]
	copy(u, p.vectors)
	for j := range n {
		x[j] = kernel.Dot(p.vectors[anchor*rank:][:rank], u[j*rank:])
		kernel.Axpy(-x[j], p.vectors[anchor*rank:][:rank], u[j*rank:])
	}
	kernel.Gemm(rank, rank, n, 1, u, 1, rank, u, rank, false, gram, rank)
	for j := range n {
		if j%6 == 0 {
			kernel.Gemm(min(6, n-j), rank, rank, 1, u[j*rank:], rank, 1, gram, rank, false, row, rank)
		}
		reach[j] = kernel.Dot(row[j%6*rank:][:rank], u[j*rank:])
	}
	return x, reach
}
