package heuristics

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/kernel"
)

// planes is the number of hyperplanes that share one matrix product.
const planes = 8

// Round splits the rows of vectors with a random hyperplane through the origin,
// as Goemans and Williamson do, and improves that cut by local search. It returns
// the best of so many tries, and makes at least one. It panics unless vectors has
// a row for each vertex; for a graph without vertices it may be nil.
func (s *Searcher) Round(vectors *mat.Dense, tries int) (side []bool, weight float64) {
	if vectors == nil || vectors.IsEmpty() {
		s.mustFit(0)
		return []bool{}, 0
	}
	v, w := vectors.RawMatrix(), s.walk
	s.mustFit(v.Rows)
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
			w.descend(context.Background())
			w.keepIfBetter()
		}
	}
	return s.result(w.best, w.bestWeight)
}
