package factored

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// While inequalities come and go, both forms have the same F and the same gradient.
func TestSparseAgreesWithDense(t *testing.T) {
	const n, rank = 330, 32
	source := rand.NewPCG(1, 1)
	r, w := rand.New(source), kernel.Sparse[float64]{Start: []int32{0}}
	weight := func(i, j int) float64 { return math.Sin(float64(i * j)) }
	for i := range n {
		for j := range n {
			if i != j && (i+j)%37 == 0 {
				w.Column, w.Value = append(w.Column, int32(j)), append(w.Value, weight(i, j))
			}
		}
		w.Start = append(w.Start, int32(len(w.Column)))
	}
	var (
		s      Sparse
		d      Dense
		active []inequality.Inequality
	)
	s.Reset(&w, 2, rank, nil)
	Noise(s.v, 1, source)
	kernel.Retract(rank, s.v, s.v, 0, s.v)
	for round := range 4 {
		added := make([]inequality.Inequality, 10*n)
		for c := range added {
			added[c] = inequality.Inequality{Size: uint16(3 + 2*r.IntN(3)), Lambda: r.Float32() / 5}
			for a := range added[c].Size {
				added[c].Term[a] = inequality.Term(r.IntN(2 * n)) // some repeat
			}
		}
		lower := d.Reset(n, rank)
		for i := range n {
			for p := w.Start[i]; p < w.Start[i+1] && int(w.Column[p]) < i; p++ {
				lower[i*d.ld+int(w.Column[p])] = float32(w.Value[p] / 2)
			}
		}
		copy(d.v, s.v)
		for _, f := range []Form{&s, &d} {
			f.SetBarrier(0.01)
			f.SetPenalty(0.1)
			f.Add(added)
		}
		d.Add(active)
		s.SetTeam(teamOf(t, round))
		if got, want := s.objective(s.v, s.g), d.objective(d.v, d.g); !(math.Abs(got-want) < 1e-2) {
			t.Fatalf("round %d: value %v, want %v", round, got, want)
		}
		for e, want := range d.g {
			if !(math.Abs(float64(s.g[e]-want)) < 1e-3) {
				t.Fatalf("round %d: derivative %d is %v, want %v", round, e, s.g[e], want)
			}
		}
		active = slices.Clone(s.Round(t.Context(), 3).Active)
	}
	if len(s.parts) < 3 {
		t.Errorf("only %d goroutines took part", len(s.parts))
	}
}
