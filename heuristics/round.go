package heuristics

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// planes is the number of hyperplanes that share one matrix product.
const planes = 8

// Round splits the rows of vectors with a random hyperplane through the origin,
// as Goemans and Williamson do, and improves that cut by local search. It returns
// the best of so many tries, and makes at least one. It panics unless vectors has
// a row for each vertex; for a graph without vertices it may be nil.
func (s *Searcher) Round(vectors *mat.Dense, tries int) (side []bool, weight float64) {
	return s.RoundContext(context.Background(), vectors, tries)
}

// RoundContext is [Searcher.Round], but cuts its local search short and makes no
// further try once ctx ends.
func (s *Searcher) RoundContext(ctx context.Context, vectors *mat.Dense, tries int) (side []bool, weight float64) {
	if vectors == nil || vectors.IsEmpty() {
		s.mustFit(0)
		return []bool{}, 0
	}
	v, w := vectors.RawMatrix(), s.walk
	s.mustFit(v.Rows)
	if !s.compact.IsFull() {
		rows := mat.NewDense(len(w.spin), v.Cols, nil)
		for i := range w.spin {
			rows.SetRow(i, vectors.RawRowView(int(s.compact.Outer(int32(i)))))
		}
		v = rows.RawMatrix()
	}
	s.normals = kernel.Resize(s.normals, v.Cols*planes)
	s.heights = kernel.Resize(s.heights, v.Rows*planes)
	w.bestWeight = math.Inf(-1)
	for left := max(tries, 1); left > 0; left -= planes {
		for i := range s.normals {
			s.normals[i] = s.rng.NormFloat64()
		}
		kernel.Gemm(v.Rows, planes, v.Cols, 1, v.Data, v.Stride, 1, s.normals, planes, false, s.heights, planes)
		for plane := range min(left, planes) {
			for i := range w.spin {
				w.spin[i] = math.Copysign(1, s.heights[i*planes+plane])
			}
			w.recount()
			w.descend(ctx)
			w.keepIfBetter()
			if ctx.Err() != nil {
				return s.result(w.best, w.bestWeight)
			}
		}
	}
	return s.result(w.best, w.bestWeight)
}
