package kernel

// Pairs is a group of inequalities of one shape, each a list of entries of a
// matrix. The shapes are those of 3, 5 or 7 signed terms. The assembly trusts
// the indices to be in range.
type Pairs struct {
	Size    int       // entries in a list
	Opposed int       // how many of them, at its start, pair terms of opposite signs
	Index   []uint32  // the lists, one after another
	Lambda  []float32 // a multiplier for each list
	Mu      []float32 // set by Gather
	Active  []int32   // set by Gather: the lists with μ > 0. Needs room for all.
}

// Gather sets, for each list,
//
//	μ = max(0, λ + rho·(offset + Σ opposed entries of x − Σ its other entries))
//
// and returns Σ μ² − λ².
func (p *Pairs) Gather(x []float32, offset, rho float32) (penalty float32) {
	count, found := len(p.Lambda), 0
	index, mu, list := p.Index[:count*p.Size], p.Mu[:count], p.Active[:count]
	if active != plain && count > 0 {
		found, penalty = gatherPairsAsm(p.Size, p.Opposed, count, &index[0], &x[0], &p.Lambda[0], &mu[0], &list[0], offset, rho)
		p.Active = list[:found]
		return penalty
	}
	for c, lambda := range p.Lambda {
		entries, sum := index[c*p.Size:][:p.Size], offset
		for _, i := range entries[:p.Opposed] {
			sum += x[i]
		}
		for _, i := range entries[p.Opposed:] {
			sum -= x[i]
		}
		mu[c] = 0
		if v := lambda + rho*sum; v > 0 {
			mu[c], list[found] = v, int32(c)
			found++
		}
		penalty += (mu[c] - lambda) * (mu[c] + lambda)
	}
	p.Active = list[:found]
	return penalty
}

// Scatter adds each active list's μ to its opposed entries of m and subtracts it from its others.
func (p *Pairs) Scatter(m []float32) {
	if active != plain && len(p.Active) > 0 {
		scatterPairsAsm(p.Size, p.Opposed, len(p.Active), &p.Index[0], &m[0], &p.Mu[0], &p.Active[0])
		return
	}
	for _, c := range p.Active {
		entries, mu := p.Index[int(c)*p.Size:][:p.Size], p.Mu[c]
		for _, i := range entries[:p.Opposed] {
			m[i] += mu
		}
		for _, i := range entries[p.Opposed:] {
			m[i] -= mu
		}
	}
}

// Hit names up to 16 triangles (i, j, k) that share i and j.
type Hit = uint64

// Unpack returns j, and the k as first plus the positions of the bits in mask.
func Unpack(h Hit) (j, first int, mask uint16) { return int(h >> 32), int(uint16(h >> 16)), uint16(h) }

// Triangles finds every k < j < i with
//
//	max(|xᵢₖ + xⱼₖ| − xᵢⱼ, |xᵢₖ − xⱼₖ| + xᵢⱼ) > limit
//
// and may name some k ≥ j too. ld is a multiple of 16, and hits needs room for i·(i/8+1)+1.
func Triangles(i int, x []float32, ld int, limit float32, hits []Hit) []Hit {
	row := x[i*ld:][:ld]
	hits = hits[:i*(i/8+1)+1]
	if active != plain && i > 0 {
		return hits[:trianglesAsm(i, &x[0], ld, &row[0], limit, &hits[0])]
	}
	hits = hits[:0]
	for j, xij := range row[:i] {
		above, below := limit+xij, limit-xij
		above, below = above*abs(above), below*abs(below)
		for first := 0; first < j; first += 8 {
			mask := 0
			for k, xjk := range x[j*ld+first:][:8] {
				if sum, diff := row[first+k]+xjk, row[first+k]-xjk; sum*sum > above || diff*diff > below {
					mask |= 1 << k
				}
			}
			if mask != 0 {
				hits = append(hits, Hit(j)<<32|Hit(first<<16|mask))
			}
		}
	}
	return hits
}
