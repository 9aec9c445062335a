package definite

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// matrix returns a symmetric matrix with random values on some pairs, and with
// its indices shuffled.
func matrix(n int, pairs [][2]int) *kernel.Sparse[float64] {
	r := rand.New(rand.NewPCG(uint64(n), 1))
	name, rows := r.Perm(n), make([][]int32, n)
	for _, p := range pairs {
		if i, j := name[p[0]], name[p[1]]; i != j {
			rows[i], rows[j] = append(rows[i], int32(j)), append(rows[j], int32(i))
		}
	}
	a := &kernel.Sparse[float64]{Start: []int32{0}}
	for i, row := range rows {
		slices.Sort(row)
		for _, j := range slices.Compact(row) {
			value := math.Sin(float64(i+1) * float64(j+1))
			a.Column, a.Value = append(a.Column, j), append(a.Value, value)
		}
		a.Start = append(a.Start, int32(len(a.Column)))
	}
	return a
}

func torus(side, dimensions int) (n int, pairs [][2]int) {
	n = 1
	for range dimensions {
		n *= side
	}
	for v := range n {
		for step := 1; step < n; step *= side {
			at := v / step % side
			pairs = append(pairs, [2]int{v, v + ((at+1)%side-at)*step})
		}
	}
	return n, pairs
}

// expander returns random pairs. With skew, the low indices become hubs.
func expander(n, degree int, skew bool) (int, [][2]int) {
	r, pairs := rand.New(rand.NewPCG(uint64(n), uint64(degree))), make([][2]int, n*degree/2)
	for k := range pairs {
		pairs[k] = [2]int{r.IntN(n), r.IntN(n)}
		if skew && k%3 == 0 {
			pairs[k][1] = 0
		}
	}
	return n, pairs
}

// cells returns a square of cells of 8 vertices, with most of the pairs between
// cells that are close. Inequalities leave such a pattern on a Chimera graph.
func cells(side int) (n int, pairs [][2]int) {
	r, n := rand.New(rand.NewPCG(1, 1)), 8*side*side
	for v := range n {
		for u := range v {
			dx, dy := v/8%side-u/8%side, v/8/side-u/8/side
			if dx*dx+dy*dy <= 5 && r.IntN(4) > 0 {
				pairs = append(pairs, [2]int{u, v})
			}
		}
	}
	return n, pairs
}
