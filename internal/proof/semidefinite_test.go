package proof

import (
	"bytes"
	"io"
	"math"
	"math/big"
	"slices"
	"testing"

	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/graphio"
)

func checkRecord(t testing.TB, g *graphio.Graph, r Record, bound float64) error {
	content := slices.Concat(new(dualWriter).sections(r.Diagonal, r.Inequalities)...)
	c := leafChecker{memory: semaphore.NewWeighted(maxEntries)}
	return c.check(t.Context(), doubled(g), leaf{path: r.Path, block: block{len(content), content}}, int64(bound))
}

func TestInt128AgainstBigIntegers(t *testing.T) {
	rng := seeded(1)
	for range 5000 {
		x, y, want := make([]int64, rng.IntN(8)), make([]int64, 8), new(big.Int)
		var sum int128
		for i := range x {
			x[i], y[i] = int64(rng.Uint64())>>(2+rng.IntN(4)*20), int64(rng.Uint64())>>(1+rng.IntN(4)*20)
			want.Add(want, new(big.Int).Mul(big.NewInt(x[i]), big.NewInt(y[i])))
			sum = sum.add(product(x[i], y[i]))
		}
		if got := exactDot(x, y); got != sum || got.big().Cmp(want) != 0 || got.abs().big().Cmp(want.Abs(want)) != 0 {
			t.Fatalf("%v·%v: got %v, want magnitude %v", x, y, got.big(), want)
		}
		value, scale := math.Ldexp(rng.NormFloat64(), rng.IntN(200)-140), rng.IntN(60)
		big.NewFloat(math.Ldexp(value, scale)).Int(want)
		if got := fixed(value, scale).big(); got.Cmp(want) != 0 {
			t.Fatalf("fixed(%v, %d) = %v, want %v", value, scale, got, want)
		}
	}
}

// The residual must count every entry of the square matrix, those outside the envelope too.
func TestResidualAgainstTheWholeMatrix(t *testing.T) {
	rng := seeded(1)
	for range 20 {
		n := 1 + rng.IntN(40)
		var c dualChecker
		for i := range n {
			first := rng.IntN(i + 1)
			c.first, c.base = append(c.first, int32(first)), append(c.base, len(c.z)-first)
			for range i + 1 - first {
				c.z = append(c.z, int128{uint64(int64(rng.Uint64()) >> 5), rng.Uint64()})
				c.factor = append(c.factor, int64(rng.Uint64())>>4)
			}
		}
		stored := func(i, j int) bool { return j >= int(c.first[i]) && j <= i }
		want := new(big.Int)
		for i := range n {
			for j := range n {
				r := new(big.Int)
				if stored(max(i, j), min(i, j)) {
					r = c.z[c.at(int32(i), int32(j))].big()
				}
				for k := range n {
					if stored(i, k) && stored(j, k) {
						r.Sub(r, new(big.Int).Mul(big.NewInt(c.factor[c.base[i]+k]), big.NewInt(c.factor[c.base[j]+k])))
					}
				}
				want.Add(want, r.Abs(r))
			}
		}
		if got, err := c.residual(t.Context()); err != nil || got.Cmp(want) != 0 {
			t.Fatalf("order %d: got %v, %v; want %v", n, got, err, want)
		}
	}
}

// Z = B·Bᵀ for a whole B of few, nearly dependent columns is exactly singular, and leaves a plain
// factorisation nothing but rounding errors to divide by.
func TestSingularDualsNeedOnlyTheStatedMargin(t *testing.T) {
	for seed := range 400 {
		rng := seeded(seed)
		n, rank, size := 2+rng.IntN(30), 1+rng.IntN(6), 1<<rng.IntN(19)
		b := make([][]float64, n)
		for i := range b {
			for k := range rank {
				x := upTo(rng, size)()
				if i > 0 && i < rank+2 && seed%2 == 0 {
					x = b[0][k] + upTo(rng, 1)()
				}
				b[i] = append(b[i], x)
			}
		}
		var edges []graphio.Edge
		r, objective, trace := Record{}, 0.0, 0.0
		for i := range n {
			for j := range i {
				w := 4 * floatDot(b[i], b[j])
				edges, objective = append(edges, graphio.Edge{U: j, V: i, Weight: w}), objective+w/2
			}
			r.Diagonal = append(r.Diagonal, floatDot(b[i], b[i]))
			trace += r.Diagonal[i]
		}
		g, margin := mustGraph(t, n, edges...), 2*float64(n*(n+1))*0x1p-53*trace
		if err := checkRecord(t, g, r, objective+trace+math.Floor(margin)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if checkRecord(t, g, r, objective+trace-1) == nil {
			t.Errorf("seed %d: accepted less than the dual objective", seed)
		}
	}
}

func TestDualsOfReorderedMatrices(t *testing.T) {
	for seed, c := range []struct {
		density      float64
		size, number int
	}{{0.01, 1, 0}, {0.01, 1e12, 0}, {0.01, 10, 30}, {0.5, 1e10, 300}} {
		rng := seeded(seed)
		g := randomGraph(t, rng, maxPlainOrder+20, c.density, upTo(rng, c.size))
		r := dualRecord(rng, g, []Fix{{5, 1}, {9, -1}, {200, 1}}[:seed], c.number)
		if err := checkRecord(t, g, r, r.Bound); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
		for i := range r.Diagonal {
			r.Diagonal[i] -= 1e-5 * float64(c.size)
		}
		wantError(t, checkRecord(t, g, r, r.Bound), "not positive semidefinite")
	}
}

// An even torus of unit weights is cut whole, and y = 1 proves it with a singular matrix that
// would not fit in maxEntries if it were stored whole.
func TestLargeSparseDual(t *testing.T) {
	const long, short = 2000, 10
	number := seeded(1).Perm(long * short)
	var edges []graphio.Edge
	for v := range long * short {
		edges = append(edges, graphio.Edge{U: number[v], V: number[(v+short)%(long*short)], Weight: 1},
			graphio.Edge{U: number[v], V: number[v-v%short+(v+1)%short], Weight: 1})
	}
	g, r := mustGraph(t, long*short, edges...), Record{Diagonal: slices.Repeat([]float64{1}, long*short)}
	must(t, checkRecord(t, g, r, 2*long*short))
	wantError(t, checkRecord(t, g, r, 2*long*short-1), "above the claimed")
}

// BenchmarkLeaf measures a typical leaf: 95 vertices and 2,000 inequalities.
func BenchmarkLeaf(b *testing.B) {
	rng := seeded(1)
	g := randomGraph(b, rng, 100, 0.5, func() float64 { return 1 })
	const depth = 6
	claim := Claim{Problem: g.Problem(), Unit: big.NewRat(1, 1), Exact: true, Side: make([]bool, 100), Bounds: []float64{0}}
	d := draft{problem: g.Problem(), claim: claim}
	d.grow(rng, 0, g, nil, plan{depth: depth, inequalities: 2000})
	records, certificate := d.leaves(), assemble(b, claim, d.leaves())
	perLeaf := func(b *testing.B) {
		b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*len(records)), "µs/leaf")
		b.ReportMetric(float64(len(certificate)/len(records)), "bytes/leaf")
	}
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			j, _ := fill(b, records)
			must(b, j.Assemble(io.Discard, claim))
			must(b, j.Close())
		}
		perLeaf(b)
	})
	b.Run("check", func(b *testing.B) {
		for b.Loop() {
			_, err := Verify(b.Context(), d.problem, bytes.NewReader(certificate))
			must(b, err)
		}
		perLeaf(b)
	})
}
