package factored

import (
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/team"
)

// workerEntries is the least part of V that is worth a goroutine in a pass.
const workerEntries = 6000

// passes are the kernels that go over matrices of the shape of V. Each goroutine of
// a team takes the same rows in all of them, which then stay in its cache.
type passes[T kernel.Float] struct {
	n, rank int
	team    *team.Team
	sums    [team.MaxSize][3]T
}

func (p *passes[T]) sharers() int { return min(p.team.Size(), p.n*p.rank/workerEntries) }

// share runs pass on the entries from a up to b of each goroutine, and adds up its results.
func (p *passes[T]) share(pass func(a, b int) [3]T) (sum [3]T) {
	count := p.sharers()
	p.team.Run(count, count, func(_, k int) { p.sums[k] = pass(k*p.n/count*p.rank, (k+1)*p.n/count*p.rank) })
	for _, s := range p.sums[:count] {
		sum = [3]T{sum[0] + s[0], sum[1] + s[1], sum[2] + s[2]}
	}
	return sum
}

// A goroutine that is alone calls each kernel itself, since a closure would be garbage.

func (p *passes[T]) combine(dst, src []T, alpha T, x, z []T) T {
	if p.sharers() <= 1 {
		return kernel.Update(dst, src, alpha, x, z)
	}
	return p.share(func(a, b int) [3]T { return [3]T{kernel.Update(dst[a:b], src[a:], alpha, x[a:], z[a:])} })[0]
}

func (p *passes[T]) scaleRows(dst, src, factor []T, gain T, z []T) T {
	if p.sharers() <= 1 {
		return kernel.ScaleRows(p.rank, dst, src, factor, gain, z)
	}
	return p.share(func(a, b int) [3]T {
		return [3]T{kernel.ScaleRows(p.rank, dst[a:b], src[a:], factor[a/p.rank:], gain, z[a:])}
	})[0]
}

func (p *passes[T]) secant(s, y, v, g, factor []T) (sy, yy, sg T) {
	if p.sharers() <= 1 {
		return kernel.Secant(p.rank, s, y, v, g, factor)
	}
	sum := p.share(func(a, b int) (part [3]T) {
		part[0], part[1], part[2] = kernel.Secant(p.rank, s[a:b], y[a:], v[a:], g[a:], factor[a/p.rank:])
		return part
	})
	return sum[0], sum[1], sum[2]
}

func (p *passes[T]) retract(dst, src []T, alpha T, d []T) {
	if p.sharers() <= 1 {
		kernel.Retract(p.rank, dst, src, alpha, d)
		return
	}
	p.share(func(a, b int) (none [3]T) {
		kernel.Retract(p.rank, dst[a:b], src[a:], alpha, d[a:])
		return none
	})
}

func (p *passes[T]) project(g, v, radial []T) {
	if p.sharers() <= 1 {
		kernel.Project(p.rank, g, v, radial)
		return
	}
	p.share(func(a, b int) (none [3]T) {
		kernel.Project(p.rank, g[a:b], v[a:], radial[a/p.rank:])
		return none
	})
}
