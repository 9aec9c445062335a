package factored

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/support/team"
)

func TestPassesOnATeamAgreeWithThoseAlone(t *testing.T) {
	const n, rank = 1201, 16
	run := func(size int) []float64 {
		p := passes[float64]{n: n, rank: rank, team: new(team.Team)}
		p.team.Resize(size)
		defer p.team.Resize(1)
		if p.sharers() != size {
			t.Fatalf("%d of %d goroutines take part", p.sharers(), size)
		}
		all := make([]float64, 4*n*rank+2*n)
		Noise(all, 1, rand.NewPCG(1, 1))
		m := slices.Collect(slices.Chunk(all, n*rank))
		factor, radial := m[4][:n], m[4][n:]
		p.retract(m[0], m[1], 0.5, m[2])
		p.project(m[1], m[0], radial)
		sums := []float64{p.combine(m[2], m[1], -2, m[3], m[0]), p.scaleRows(m[3], m[2], factor, 3, m[1])}
		sy, yy, sg := p.secant(m[2], m[3], m[0], m[1], factor)
		return slices.Concat(sums, []float64{sy, yy, sg}, all)
	}
	want := run(1)
	for i, got := range run(3) {
		if !(math.Abs(got-want[i]) < 1e-8) {
			t.Fatalf("number %d is %v on a team, and %v alone", i, got, want[i])
		}
	}
}
