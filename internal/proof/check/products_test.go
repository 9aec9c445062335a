package check

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestListedProductsGiveTheSameMatrix(t *testing.T) {
	const n = 40
	r := rand.New(rand.NewPCG(1, 1))
	d := dual{diagonal: make([]float64, n)}
	for range 5 {
		e := expansion{largest: 20}
		for k := range int32(4) {
			i := min(k, 1) * r.Int32N(8)
			e.slack, e.factor = append(e.slack, monomial{i: i, value: r.Int64N(99) - 50}), append(e.factor, monomial{i: i, value: r.Int64N(99) - 50})
		}
		d.products = append(d.products, e)
	}
	var listed, dense dualMatrix
	got, err := listed.load(t.Context(), &nodeGraph{size: n}, &d)
	d.products[0].slack = append(d.products[0].slack, make([]monomial, n*n)...) // zeros
	want, errDense := dense.load(t.Context(), &nodeGraph{size: n}, &d)
	if err != nil || errDense != nil || listed.listed == nil || dense.listed != nil || got.Sign() == 0 || got.Cmp(want) != 0 {
		t.Fatalf("objectives %v and %v, errors %v and %v", got, want, err, errDense)
	}
	row := make([]int32, n)
	for v := range row {
		row[v] = int32(v)
	}
	for _, v := range row {
		a, b := make([]int128, n), make([]int128, n)
		listed.addColumn(a, row, v)
		dense.addColumn(b, row, v)
		for u := range listed.neighbours(v) {
			a[u], b[u] = a[u].sub(b[u]), int128{}
		}
		if zeros := make([]int128, n); !slices.Equal(a, zeros) || !slices.Equal(b, zeros) {
			t.Errorf("column %d differs, or has an entry outside its neighbours", v)
		}
	}
}
