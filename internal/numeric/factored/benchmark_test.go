package factored

import (
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
)

func BenchmarkEvaluation(b *testing.B) {
	p := newTestProblem(100, 32)
	for b.Loop() {
		p.current = false
		p.objective(p.v, p.g)
	}
}

func BenchmarkSeparation(b *testing.B) {
	p := newTestProblem(100, 32)
	p.multiply(p.v)
	request := inequality.Request{Known: p.list, Most: 300, Tries: 300, Violated: 0.02}
	for b.Loop() {
		p.separator.Separate(b.Context(), p.x, p.n, p.ld, request, rand.NewPCG(1, 2))
	}
}
