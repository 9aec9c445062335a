package inequality

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// gram returns the inner products of n random unit vectors in a few dimensions.
func gram(r *rand.Rand, n, ld, rank int) []float32 {
	v, x := make([]float32, n*rank), kernel.Resize[float32](nil, ld*ld)
	for i := range v {
		v[i] = float32(r.NormFloat64())
	}
	kernel.Retract(rank, v, v, 0, v)
	for i := range n {
		for j := range i + 1 {
			x[i*ld+j] = kernel.Dot(v[i*rank:][:rank], v[j*rank:])
		}
	}
	return x
}

func violation(q Inequality, x []float32, ld int) float32 {
	var form float32
	for _, s := range q.Terms() {
		for _, t := range q.Terms() {
			form += float32(s.Sign()*t.Sign()) * x[max(s.Index(), t.Index())*ld+min(s.Index(), t.Index())]
		}
	}
	return (1 - form) / 2
}

func TestTrianglesAreTheMostViolated(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{3, 9, 16, 17, 41} {
		ld := (n + 15) &^ 15
		x := gram(r, n, ld, 4)
		var all []float32
		for i := range Term(n) {
			for j := range 2 * i {
				for k := range j &^ 1 {
					if v := violation(Inequality{Term: [MaxSize]Term{2 * i, j, k}, Size: 3}, x, ld); v > 0.02 {
						all = append(all, v)
					}
				}
			}
		}
		slices.Sort(all)
		want := all[max(0, len(all)-n):]

		var got []float32
		for _, q := range new(Separator).Separate(t.Context(), x, n, ld, Request{Most: n, Violated: 0.02}, rand.NewPCG(1, 1)) {
			got = append(got, violation(q, x, ld))
		}
		slices.Sort(got)
		if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-5 }) {
			t.Errorf("n = %d: violations %v, want %v", n, got, want)
		}
	}
}

func TestLargerInequalitiesAreViolatedAndNew(t *testing.T) {
	const n, ld = 30, 32
	x := gram(rand.New(rand.NewPCG(2, 1)), n, ld, 8)
	known := []Inequality{{Term: [MaxSize]Term{0, 0, 2, 5, 7}, Size: 5}}
	seen, sizes := map[uint32]bool{known[0].hash(): true}, map[uint16]int{}
	var s Separator
	for round := range uint64(6) {
		request := Request{Known: known, Most: 1000, Tries: 300, Violated: 0.05}
		for _, q := range s.Separate(t.Context(), x, n, ld, request, rand.NewPCG(round, 1)) {
			if v := violation(q, x, ld); v < 0.0499 || seen[q.hash()] || q.Lambda != 0 {
				t.Fatalf("%v: violation %v, seen before: %v", q, v, seen[q.hash()])
			}
			seen[q.hash()], known = true, append(known, q)
			sizes[q.Size]++
		}
	}
	if len(sizes) != 3 || sizes[5] < 20 || sizes[7] < 20 {
		t.Errorf("found these numbers of each size: %v", sizes)
	}
}

func TestMerge(t *testing.T) {
	of := func(lambda float32, terms ...Term) Inequality {
		q := Inequality{Size: uint16(len(terms)), Lambda: lambda}
		copy(q.Term[:], terms)
		return q
	}
	to := []Term{0, 1, 2, 4, 6} // index 1 becomes −index 0
	got := new(Merger).Merge(nil, []Inequality{
		of(1, 0, 4, 6),
		of(2, 2, 7, 5),        // the first one, negated
		of(4, 0, 2, 4),        // cancels down to one term
		of(8, 0, 3, 4),        // 2e₀ + e₁, which any X obeys
		of(16, 0, 2, 4, 6, 8), // cancels down to three terms
	}, to)
	if len(got) != 2 || got[0].Lambda != 3 || got[1].hash() != (&Inequality{Term: [MaxSize]Term{2, 4, 6}, Size: 3}).hash() {
		t.Errorf("got %v", got)
	}
}

func TestFilterMistakesFewAndOthersEachTime(t *testing.T) {
	random := rand.NewPCG(1, 1)
	triangle := func(c int) *Inequality {
		return &Inequality{Size: 3, Term: [MaxSize]Term{Term(c % 100), Term(100 + c/100), 400}}
	}
	const members, others, resets = 2000, 5000, 4
	mistakes, always := map[int]int{}, 0
	var f filter
	for range resets {
		f.reset(members, random)
		for c := range members {
			f.add(triangle(c))
			if f.add(triangle(c)) || !f.has(triangle(c)) {
				t.Fatalf("member %d is not known", c)
			}
		}
		for c := members; c < members+others; c++ {
			if f.has(triangle(c)) {
				mistakes[c]++
				always += mistakes[c] / resets
			}
		}
	}
	if len(mistakes) > resets*others/40 || always > 0 {
		t.Errorf("%d of %d were mistaken for members in %d tries, and %d of them each time", len(mistakes), others, resets, always)
	}
}
