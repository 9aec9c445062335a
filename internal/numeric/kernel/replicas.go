package kernel

import (
	"math"
	"unsafe"
)

// Replicas is the number of copies of a spin that are updated together.
const Replicas = 32

// Spins holds ±1 for one site in each replica.
type Spins [Replicas]int16

// A Site has Degree arcs, and at least one. Both halves of Heat are the same.
type Site struct {
	Degree int32
	Heat   [2]uint16
}

// An Arc leads to the site To/8. Both halves of Weight are the same, and above the least int16.
type Arc struct {
	To     uint32
	Weight [2]int16
}

// HasReplicas reports whether SweepReplicas has vector code on this processor.
func HasReplicas() bool { return active >= avx2 }

// SweepReplicas offers a move to each of some sites in turn, which start at first. Their arcs follow one another,
// and are trusted to be in range. Site i of them moves in replica r if
//
//	spin·Σ weight·(the spin at the other end) + ⌊heat·noise[i+r] / 2¹⁶⌋ > 0
//
// The sum saturates at each step, and noise is below 2¹⁵.
func SweepReplicas(spins []Spins, first int, sites []Site, arcs []Arc, noise []uint16) {
	own, noise := spins[first:][:len(sites)], noise[:len(sites)+Replicas]
	if HasReplicas() {
		sweepReplicasAsm(len(sites), &spins[0][0], &own[0][0], &sites[0].Degree, (*int32)(unsafe.Pointer(&arcs[0])), &noise[0])
		return
	}
	for i, site := range sites {
		var fields Spins
		for _, arc := range arcs[:site.Degree] {
			for r, spin := range &spins[arc.To/8] {
				fields[r] = int16(min(max(int32(fields[r])+int32(spin*arc.Weight[0]), math.MinInt16), math.MaxInt16))
			}
		}
		for r, field := range fields {
			if int32(own[i][r]*field)+int32(uint32(site.Heat[0])*uint32(noise[i+r])>>16) > 0 {
				own[i][r] *= -1
			}
		}
		arcs = arcs[site.Degree:]
	}
}
