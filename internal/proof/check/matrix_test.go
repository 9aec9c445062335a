package check

import (
	"math"
	"math/big"
	"slices"
	"testing"
)

func TestRepeatedTermsAreSummed(t *testing.T) {
	const n, length = 6, math.MaxUint16
	rng := seeded(1)
	g, b := &nodeGraph{size: n}, make([]int64, n)
	d := &dual{diagonal: make([]float64, n), multipliers: []float64{3}, lengths: []uint16{length}, terms: []uint32{0, 1}}
	for len(d.terms) < length { // index 0 has cancelled, and index 1 is mostly negative
		code := uint32(3 + rng.IntN(2*n-3))
		d.terms = append(d.terms, code)
		b[code>>1] += 1 - 2*int64(code&1)
	}
	var m dualMatrix
	_, err := m.load(t.Context(), g, d)
	must(t, err)
	if len(m.codes) >= n {
		t.Errorf("%d terms are left of %d indices", len(m.codes), n)
	}
	for v := range int32(n) {
		column := make([]int128, n)
		m.addColumn(column, []int32{0, 1, 2, 3, 4, 5}, v)
		equal := func(got int128, bu int64) bool {
			return got.big().Cmp(new(big.Int).Lsh(big.NewInt(-3*bu*b[v]), uint(m.scale))) == 0
		}
		if !slices.EqualFunc(column, b, equal) {
			t.Errorf("column %d is not that of −3·b·bᵀ", v)
		}
	}
}
