// Package definite tests sparse symmetric matrices for positive definiteness by
// a Cholesky factorisation: vertices of low degree first, the rest as a dense block.
package definite

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/kernel"
)

// Limits on the factor.
const (
	maxDense  = 6000 // order of the dense block
	maxDegree = 256  // entries in a sparse row
)

// Sparse tests matrices that differ only on the diagonal.
type Sparse struct {
	a     *kernel.Sparse[float64]
	place []int32 // of each index in the order of elimination
	// The sparse rows of the factor, without their diagonal, by place.
	start, column []int32
	value, pivot  []float64
	dense         []float64
}

// New analyses the pattern of a, which is symmetric with sorted rows and no
// diagonal. It returns nil if the factor would be too large or ctx ends.
func New(ctx context.Context, a *kernel.Sparse[float64]) *Sparse {
	n := len(a.Start) - 1
	s := &Sparse{a: a, place: make([]int32, n), start: []int32{0}}
	s.order(ctx)
	if ctx.Err() != nil || n-s.rows() > maxDense {
		return nil
	}
	for p, j := range s.column {
		s.column[p] = s.place[j]
	}
	for k := range s.rows() {
		slices.Sort(s.column[s.start[k]:s.start[k+1]])
	}
	s.value, s.pivot = make([]float64, len(s.column)), make([]float64, s.rows())
	return s
}

func (s *Sparse) rows() int { return len(s.start) - 1 }

// order eliminates a vertex of least degree for as long as that is cheaper than
// leaving it to the dense block.
func (s *Sparse) order(ctx context.Context) {
	n := len(s.place)
	neighbours := make([][]int32, n) // sorted, and with eliminated vertices until next touched
	degree := make([]int, n)
	var buckets [maxDegree + 1][]int32 // with stale entries
	file := func(v int32) {
		if degree[v] <= maxDegree {
			buckets[degree[v]] = append(buckets[degree[v]], v)
		}
	}
	for v := range int32(n) {
		neighbours[v] = slices.Clone(s.a.Column[s.a.Start[v]:s.a.Start[v+1]])
		s.place[v], degree[v] = -1, len(neighbours[v])
		file(v)
	}
	gone := func(v int32) bool { return s.place[v] >= 0 }
	for least := 0; least <= min(maxDegree, (n-s.rows())/16) && ctx.Err() == nil; {
		last := len(buckets[least]) - 1
		if last < 0 {
			least++
			continue
		}
		v := buckets[least][last]
		buckets[least] = buckets[least][:last]
		if gone(v) || degree[v] != least {
			continue
		}
		s.place[v] = int32(s.rows())
		clique := slices.DeleteFunc(neighbours[v], gone)
		s.column = append(s.column, clique...)
		s.start = append(s.start, int32(len(s.column)))
		for _, u := range clique {
			if len(neighbours[u]) > 2*degree[u] {
				neighbours[u] = slices.DeleteFunc(neighbours[u], gone)
			}
			before := len(neighbours[u])
			neighbours[u] = join(neighbours[u], clique, u)
			degree[u] += len(neighbours[u]) - before - 1
			file(u)
			least = min(least, degree[u])
		}
		neighbours[v] = nil
	}
	next := int32(s.rows())
	for v := range int32(n) {
		if !gone(v) {
			s.place[v] = next
			next++
		}
	}
}

// join adds the members of a sorted clique, except self, to a sorted list.
func join(list, clique []int32, self int32) []int32 {
	from := 0
	for _, v := range clique {
		at, found := slices.BinarySearch(list[from:], v)
		if from += at; !found && v != self {
			list = slices.Insert(list, from, v)
		}
	}
	return list
}

// Test reports whether the factorisation of scale·A + Diag(diagonal) runs to its
// end. It obeys the error bound of kernel.Cholesky.
func (s *Sparse) Test(scale float64, diagonal []float64) bool {
	rows := s.rows()
	order := len(s.place) - rows
	ld := kernel.CholeskyStride(order)
	s.dense = kernel.Resize(s.dense, order*ld)
	clear(s.dense)
	clear(s.value)
	for v, i := range s.place {
		if int(i) < rows {
			s.pivot[i] = diagonal[v]
		} else {
			s.dense[(int(i)-rows)*(ld+1)] = diagonal[v]
		}
		for p := s.a.Start[v]; p < s.a.Start[v+1]; p++ {
			switch j := s.place[s.a.Column[p]]; {
			case j < i:
			case int(i) < rows:
				at, _ := slices.BinarySearch(s.column[s.start[i]:s.start[i+1]], j)
				s.value[int(s.start[i])+at] = scale * s.a.Value[p]
			default:
				s.dense[(int(i)-rows)*ld+int(j)-rows] = scale * s.a.Value[p]
			}
		}
	}
	for k := range rows {
		if !s.eliminate(k, ld) {
			return false
		}
	}
	return kernel.Cholesky(order, s.dense, ld)
}

// eliminate finishes row k of the factor and subtracts its outer product from the later rows.
func (s *Sparse) eliminate(k, ld int) bool {
	if !(s.pivot[k] > 0 && s.pivot[k] <= math.MaxFloat64) {
		return false
	}
	rows, root := s.rows(), math.Sqrt(s.pivot[k])
	column, value := s.column[s.start[k]:s.start[k+1]], s.value[s.start[k]:s.start[k+1]]
	for p := range value {
		value[p] /= root
	}
	for p, i := range column {
		if int(i) >= rows {
			row := s.dense[(int(i)-rows)*ld:]
			for q := p; q < len(column); q++ {
				row[int(column[q])-rows] -= value[p] * value[q]
			}
			continue
		}
		s.pivot[i] -= value[p] * value[p]
		at := s.start[i]
		for q := p + 1; q < len(column); q++ {
			for s.column[at] != column[q] {
				at++
			}
			s.value[at] -= value[p] * value[q]
		}
	}
	return true
}
