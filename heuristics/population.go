package heuristics

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// The weights at a vertex are rounded so that their norm is rowNorm, which lets a field be 16 times that.
	rowNorm = 2048
	// noiseUnit is the mean of the noise, which is exponential up to 16 times that.
	noiseUnit = 2048
	// spareNoise is the number of places at which a sweep may start in the noise.
	spareNoise = 1 << 17
	// blockArcs is about the number of arcs between two looks at the context.
	blockArcs = 1 << 16
)

// A population is kernel.Replicas cuts that are annealed together. As it cools, heavy cuts replace
// light ones, so that it stays near equilibrium. That is population annealing; see Hukushima and Iba (2003).
type population struct {
	*walk
	rng      *rand.Rand
	vertices []int32 // at each site. They are in order of degree, which the processor then predicts
	sites    []kernel.Site
	arcs     []kernel.Arc
	blocks   [][2]int // the site and the arc at which each ends
	norms    []float64
	site     []int32 // of each vertex
	spins    []kernel.Spins
	noise    []uint16
}

func newPopulation(w *walk, norms []float64, rng *rand.Rand) *population {
	p := &population{walk: w, rng: rng, norms: norms, site: make([]int32, len(norms)), arcs: make([]kernel.Arc, 0, len(w.To))}
	for v, norm := range norms {
		if norm > 0 {
			p.vertices = append(p.vertices, int32(v))
		}
	}
	slices.SortStableFunc(p.vertices, func(u, v int32) int { return cmp.Compare(w.First[u+1]-w.First[u], w.First[v+1]-w.First[v]) })
	for i, v := range p.vertices {
		p.site[v] = int32(i)
	}
	for i, v := range p.vertices {
		to, value := w.Neighbours(int(v))
		due := 0.0 // the errors are carried along, as equal ones would add up to a field
		for k, u := range to {
			due += value[k] / norms[v] * rowNorm
			weight := int16(math.Round(due))
			due -= float64(weight)
			p.arcs = append(p.arcs, kernel.Arc{To: 8 * uint32(p.site[u]), Weight: [2]int16{weight, weight}})
		}
		p.sites = append(p.sites, kernel.Site{Degree: int32(len(to))})
		if len(p.arcs) > blockArcs*(len(p.blocks)+1) || i+1 == len(p.vertices) {
			p.blocks = append(p.blocks, [2]int{i + 1, len(p.arcs)})
		}
	}
	p.spins, p.noise = make([]kernel.Spins, len(p.sites)), make([]uint16, len(p.sites)+spareNoise+kernel.Replicas)
	for i := range p.noise {
		p.noise[i] = uint16(min(rng.ExpFloat64()*noiseUnit, math.MaxInt16))
	}
	return p
}

func (p *population) scatter() {
	for i := range p.spins {
		bits := p.rng.Uint32()
		for r := range p.spins[i] {
			p.spins[i][r] = int16(bits>>r&1)*2 - 1
		}
	}
}

func (p *population) setTemperature(temperature float64) {
	for i, v := range p.vertices {
		heat := uint16(min(temperature/p.norms[v]*(rowNorm<<16/noiseUnit), math.MaxUint16))
		p.sites[i].Heat = [2]uint16{heat, heat}
	}
}

// sweep offers every vertex of every replica a Metropolis move.
func (p *population) sweep(ctx context.Context) {
	var from [2]int
	for _, to := range p.blocks {
		kernel.SweepReplicas(p.spins, from[0], p.sites[from[0]:to[0]], p.arcs[from[1]:], p.noise[p.rng.IntN(spareNoise):])
		from = to
		if len(p.blocks) > 1 && ctx.Err() != nil {
			return
		}
	}
}

// weigh returns the weight of each cut, less one constant.
func (p *population) weigh() (weights [kernel.Replicas]float64) {
	for i, v := range p.vertices {
		to, value := p.Neighbours(int(v))
		for k, u := range to {
			if u < v {
				other, half := &p.spins[p.site[u]], value[k]/2
				for r, spin := range &p.spins[i] {
					weights[r] -= half * float64(spin*other[r])
				}
			}
		}
	}
	return weights
}

// resample copies each cut about in proportion to exp(step·weight), by systematic sampling.
func (p *population) resample(step float64) {
	shares, total := p.weigh(), 0.0
	heaviest := slices.Max(shares[:])
	for r, weight := range shares {
		shares[r] = math.Exp(step * (weight - heaviest))
		total += shares[r]
	}
	var extinct, copied []int
	due := p.rng.Float64()
	for r, share := range shares {
		due += share / total * kernel.Replicas
		copies := int(due)
		due -= float64(copies)
		if copies == 0 {
			extinct = append(extinct, r)
		}
		copied = append(copied, slices.Repeat([]int{r}, max(copies-1, 0))...)
	}
	for i := range p.spins {
		for k := range min(len(extinct), len(copied)) {
			p.spins[i][extinct[k]] = p.spins[i][copied[k]]
		}
	}
}

// extract moves the walk to the cut of a replica.
func (p *population) extract(replica int) {
	for i, v := range p.vertices {
		p.spin[v] = float64(p.spins[i][replica])
	}
	p.recount()
}
