package check

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"testing"

	"golang.org/x/sync/semaphore"
	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// newLeaf returns a checker of some version, and a leaf for it.
func newLeaf(g *graphio.Graph, r evidence.Record, bound float64, version byte) (*leafChecker, leaf) {
	var content []byte
	if write := certificate.Layouts[r.Kind].Write; write != nil {
		content = slices.Concat(write(new(certificate.Encoder), &r)...)
	}
	return &leafChecker{version: version, memory: semaphore.NewWeighted(maxEntries)},
		leaf{component{graph: doubled(g), bound: int64(bound)}, r.Path, r.Kind, plain(content), r.Implied}
}

// checkRecord checks r by the rules of the oldest version that has its kind.
func checkRecord(t testing.TB, g *graphio.Graph, r evidence.Record, bound float64) error {
	c, l := newLeaf(g, r, bound, certificate.Layouts[r.Kind].Version)
	return c.check(t.Context(), l)
}

func TestInt128AgainstBigIntegers(t *testing.T) {
	rng := seeded(1)
	for range 5000 {
		draw := func() int64 { return int64(rng.Uint64()) >> (1 + rng.IntN(4)*20) }
		x, y, z := draw(), draw(), int128{uint64(draw()), rng.Uint64()}
		want := new(big.Int).Mul(big.NewInt(x), big.NewInt(y))
		want.Sub(z.big(), want)
		got := z.sub(product(x, y))
		if got.big().Cmp(want) != 0 || got.abs().big().Cmp(want.Abs(want)) != 0 {
			t.Fatalf("%v − %d·%d: got %v, want magnitude %v", z.big(), x, y, got.big(), want)
		}
		value, scale := math.Ldexp(rng.NormFloat64(), rng.IntN(200)-140), rng.IntN(60)
		big.NewFloat(math.Ldexp(value, scale)).Int(want)
		if got := fixed(value, scale).big(); got.Cmp(want) != 0 {
			t.Fatalf("fixed(%v, %d) = %v, want %v", value, scale, got, want)
		}
	}
}

// The residual must count every entry of Z − L·Lᵀ, those outside the pattern too. Here Z is
// formed again from its definition, in rational numbers.
func TestResidualAgainstTheWholeMatrix(t *testing.T) {
	shared := 0
	for seed := range 10 {
		rng := seeded(seed)
		order, density := maxPlainOrder*(seed%3)/2+10, 0.005*float64(1+seed)
		if seed == 9 {
			order, density = 200, 0.15
		}
		g := randomGraph(t, rng, order, density, upTo(rng, 100))
		r := dualRecord(rng, g, []evidence.Fix{{Vertex: 5, Sign: 1}, {Vertex: 9, Sign: -1}}[:seed%2*2], 2*seed)
		leaves, l := newLeaf(g, r, r.Bound, 1)
		must(t, leaves.check(t.Context(), l))
		c, n := &leaves.matrices, len(r.Diagonal)
		c.factor.shift = math.Ldexp(1e-6, c.matrix.scale)
		got, err := c.factor.factorise(t.Context(), &c.matrix, 0)
		must(t, err)

		residual := make([]big.Int, n*n)
		add := func(i, j int32, x float64) {
			scaled, _ := big.NewFloat(math.Ldexp(x, c.matrix.scale)).Int(nil)
			entry := &residual[int(i)*n+int(j)]
			entry.Add(entry, scaled)
		}
		w, _ := nodeMatrix(g, r.Path)
		for i := range int32(n) {
			add(i, i, r.Diagonal[i])
			for j := range int32(n) {
				add(i, j, w.At(int(i), int(j)))
			}
		}
		for _, q := range r.Inequalities {
			for _, a := range q.Terms {
				for _, b := range q.Terms {
					add(max(a, -a)-1, max(b, -b)-1, math.Copysign(q.Multiplier, -float64(a*b)))
				}
			}
		}
		values := c.factor.values
		for _, s := range c.supernodes {
			at := func(row, k int) int64 { return int64(values[row*s.width+k]) - bias }
			for a, i := range s.rows {
				for b, j := range s.rows {
					var sum int128
					for k := range min(s.width, a+1, b+1) {
						sum = sum.add(product(at(a, k), at(b, k)))
					}
					entry := &residual[int(c.index[i])*n+int(c.index[j])]
					entry.Sub(entry, sum.big())
				}
			}
			values = values[len(s.rows)*s.width:]
		}
		want := new(big.Int)
		for i := range residual {
			want.Add(want, residual[i].Abs(&residual[i]))
		}
		if got.Cmp(want) != 0 || n > maxPlainOrder && density < 0.1 && c.entries > n*n/3 {
			t.Fatalf("seed %d, order %d, %d entries: got %v, want %v", seed, n, c.entries, got, want)
		}
		shared += c.factor.shared
	}
	if shared == 0 {
		t.Error("no matrix was large enough for several cores")
	}
}

// Z = B·Bᵀ for an integer B of few, nearly dependent columns is exactly singular, and leaves a plain
// factorisation nothing but rounding errors to divide by.
func TestSingularDualsNeedOnlyTheStatedMargin(t *testing.T) {
	for seed := range 400 {
		rng := seeded(seed)
		n, rank, size := 2+rng.IntN(30), 1+rng.IntN(6), int64(1)<<rng.IntN(19)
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
		r, objective, trace := evidence.Record{}, 0.0, 0.0
		for i := range n {
			for j := range i {
				w := 4 * floats.Dot(b[i], b[j])
				edges, objective = append(edges, graphio.Edge{U: j, V: i, Weight: w}), objective+w/2
			}
			r.Diagonal = append(r.Diagonal, floats.Dot(b[i], b[i]))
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

// With y = 0 no pivot is negative, so only the residual stands between C and a false bound.
func TestResidualPaysForZeroPivots(t *testing.T) {
	g, r := mustGraph(t, 2, graphio.Edge{U: 0, V: 1, Weight: 10}), evidence.Record{Diagonal: []float64{0, 0}}
	must(t, checkRecord(t, g, r, 10))
	wantError(t, checkRecord(t, g, r, 9), "prove a bound of 10")
}

func TestDualsOfReorderedMatrices(t *testing.T) {
	for seed, c := range []struct {
		density float64
		size    int64
		number  int
	}{{0.01, 1, 0}, {0.01, 1e12, 0}, {0.01, 10, 30}, {0.5, 1e10, 300}} {
		rng := seeded(seed)
		g := randomGraph(t, rng, maxPlainOrder+100, c.density, upTo(rng, c.size))
		r := dualRecord(rng, g, []evidence.Fix{{Vertex: 5, Sign: 1}, {Vertex: 9, Sign: -1}, {Vertex: 200, Sign: 1}}[:seed], c.number)
		if err := checkRecord(t, g, r, r.Bound); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
		for i := range r.Diagonal {
			r.Diagonal[i] -= 1e-5 * float64(c.size)
		}
		wantError(t, checkRecord(t, g, r, r.Bound), "not positive semidefinite")
	}
}

// balanced returns a graph in which every edge can be satisfied, with the dual values that prove
// it by a singular matrix, and its maximum cut.
func balanced(t testing.TB, n int, earlier func(v int) []int) (*graphio.Graph, evidence.Record, float64) {
	rng := seeded(1)
	number, r, best := rng.Perm(n), evidence.Record{Diagonal: make([]float64, n)}, 0.0
	var edges []graphio.Edge
	for v := 1; v < n; v++ {
		for _, u := range earlier(v) {
			e := graphio.Edge{U: number[u], V: number[v], Weight: float64((number[u]^number[v])&1*2 - 1)}
			edges, best = append(edges, e), best+max(e.Weight, 0)
			r.Diagonal[e.U] += 0.25
			r.Diagonal[e.V] += 0.25
		}
	}
	return mustGraph(t, n, edges...), r, best
}

func grid(width int) func(v int) []int {
	return func(v int) []int { return []int{v - 1, max(v-width, 0)} }
}

// These matrices would not fit in maxEntries if they were stored whole.
func TestLargeSparseDuals(t *testing.T) {
	rng := seeded(1)
	for name, earlier := range map[string]func(v int) []int{
		"strip":     grid(20),
		"tree":      func(v int) []int { return []int{rng.IntN(v)} },
		"with hubs": func(v int) []int { return []int{rng.IntN(v), rng.IntN(min(v, 3))} },
	} {
		t.Run(name, func(t *testing.T) {
			g, r, best := balanced(t, 20_000, earlier)
			must(t, checkRecord(t, g, r, best))
			wantError(t, checkRecord(t, g, r, best-1), "above the claimed")
		})
	}
}

func TestFactorHasALimit(t *testing.T) {
	g, r, _ := balanced(t, 3, grid(2))
	c, l := newLeaf(g, r, 10, 1)
	must(t, c.check(t.Context(), l))
	for spare, want := range map[int]error{6: nil, 5: errTooManyEntries} {
		c.matrices.entries = maxEntries - spare
		if err := c.matrices.planSparse(t.Context(), &c.matrices.matrix); !errors.Is(err, want) {
			t.Errorf("with room for %d entries: got %v, want %v", spare, err, want)
		}
	}
}

func BenchmarkLargeLeaf(b *testing.B) {
	rng := seeded(1)
	random := func(count int) func(v int) []int {
		return func(v int) []int { return rng.Perm(v)[:min(v, count)] }
	}
	for _, c := range []struct {
		name    string
		n       int
		earlier func(v int) []int
	}{{"dense800", 800, random(100)}, {"dense3000", 3000, random(100)}, {"sparse5000", 5000, random(2)}, {"grid90000", 90_000, grid(300)}} {
		b.Run(c.name, func(b *testing.B) {
			g, r, best := balanced(b, c.n, c.earlier)
			for b.Loop() {
				must(b, checkRecord(b, g, r, best+1))
			}
		})
	}
}

// BenchmarkLeaf measures a typical leaf: 95 vertices and 2,000 inequalities.
func BenchmarkLeaf(b *testing.B) {
	rng := seeded(1)
	g := randomGraph(b, rng, 100, 0.5, func() float64 { return 1 })
	const depth = 6
	claim := evidence.Claim{Problem: g.Problem(), Unit: big.NewRat(1, 1), Rounding: evidence.RoundedNearest, Side: make([]bool, 100), Bounds: []float64{0}}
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
			must(b, assembleTo(j, io.Discard, claim))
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
