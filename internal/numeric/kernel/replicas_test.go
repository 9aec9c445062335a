package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSweepReplicas(t *testing.T) {
	var want []Spins
	eachVariant(t, func(t *testing.T, rng *rand.Rand) {
		spins, sites, noise := make([]Spins, 40), make([]Site, 37), make([]uint16, 37+Replicas)
		var arcs []Arc
		for v := range spins {
			for r := range Replicas {
				spins[v][r] = int16(1 - 2*rng.IntN(2))
			}
		}
		for i := range sites {
			heat := uint16(rng.Uint32())
			sites[i] = Site{int32(1 + rng.IntN(9)), [2]uint16{heat, heat}}
			for range sites[i].Degree {
				weight := int16(rng.IntN(40001) - 20000)
				arcs = append(arcs, Arc{8 * rng.Uint32N(40), [2]int16{weight, weight}})
			}
		}
		for i := range noise {
			noise[i] = uint16(rng.Uint32N(1 << 15))
		}
		before := slices.Clone(spins)
		SweepReplicas(spins, 2, sites, arcs, noise)
		if want == nil {
			want = spins
		}
		if !slices.Equal(spins, want) || slices.Equal(spins, before) || spins[1] != before[1] || spins[39] != before[39] {
			t.Error("the sweep differs from the plain loop, or moves the wrong sites")
		}
	})
}
