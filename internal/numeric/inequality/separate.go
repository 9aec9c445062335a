package inequality

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/team"
)

// Request says what to look for.
type Request struct {
	Known    []Inequality // not to be found again, and the seeds of the larger ones; best in order of size
	Most     int          // how many to return
	Tries    int          // searches for inequalities of five and seven terms
	Violated float32      // the least (1 − bᵀXb)/2 that counts
	// Separate shares its work among so many workers of the team, which may be nil.
	Team    *team.Team
	Workers int
}

// A Separator finds violated inequalities. The zero value is ready to use.
type Separator struct {
	Request
	n, ld int
	// signed has a row for each term, with its inner products with all indices,
	// and then a row of zeros. A term's own index and the padding hold NaN.
	signed []float32
	seen   filter
	hits   []kernel.Hit
	floor  float32      // the least violation of a triangle that is still wanted
	found  []Inequality // with the violation in place of the multiplier
	// exclude, if not nil, tells further inequalities that are known.
	exclude func(Inequality) bool

	helpers []*Separator // itself, and one for each further worker
	random  *rand.PCG
}

// Separate returns the most violated inequalities that it finds, with zero
// multipliers, in a slice that the next call reuses. x is square with rows of ld
// entries, a multiple of 16, and holds the lower triangle of a matrix of order n,
// at most kernel.MaxColumns. Separate returns early if ctx ends.
func (s *Separator) Separate(ctx context.Context, x []float32, n, ld int, r Request, random *rand.PCG) []Inequality {
	s.search(ctx, x, n, ld, r, random)
	return s.result()
}

// search leaves the most violated inequalities in found.
func (s *Separator) search(ctx context.Context, x []float32, n, ld int, r Request, random *rand.PCG) {
	s.Request, s.n, s.ld, s.found = r, n, ld, slices.Grow(s.found[:0], max(3*r.Most+16, r.Most+r.Tries))
	batches, strips := 0, 0
	if len(r.Known) > 0 && n > MaxSize+2 && r.Tries > 0 {
		batches, strips = (r.Tries+batch-1)/batch, (n+strip-1)/strip
		s.signed = kernel.Resize(s.signed, (2*ld+1)*ld)
	}
	r.Team.Run(r.Workers, 1+strips, func(_, task int) {
		if task > 0 {
			s.loadSigned(x, (task-1)*strip)
			return
		}
		s.seen.reset(len(r.Known)+r.Tries, random)
		for i := range r.Known {
			s.seen.add(&r.Known[i])
		}
	})
	workers := s.hire(random)
	var stopped atomic.Bool
	goesOn := func(task int) bool { // small matrices are not worth a look at ctx
		if n >= 256 && task%8 == 0 && !stopped.Load() && ctx.Err() != nil {
			stopped.Store(true)
		}
		return !stopped.Load()
	}
	r.Team.Run(len(workers), n, func(worker, i int) {
		if i >= 2 && goesOn(i) {
			workers[worker].triangles(x, i)
		}
	})
	r.Team.Run(len(workers), batches, func(worker, task int) {
		if w := workers[worker]; goesOn(task) {
			w.mutate(task, w.random)
		}
	})
	for _, w := range workers[1:] {
		for c := range w.found {
			if s.seen.add(&w.found[c]) {
				s.found = append(s.found, w.found[c])
			}
		}
	}
	s.keepMost()
}

// hire returns the separator and its helpers, ready to search.
func (s *Separator) hire(random *rand.PCG) []*Separator {
	s.random, s.floor, s.helpers = random, s.Violated, append(s.helpers[:0], s)
	s.hits = slices.Grow(s.hits[:0], s.n*(s.n/8+1)+1)
	for k := 1; k < s.Workers; k++ {
		s.helpers = slices.Grow(s.helpers, 1)[:k+1]
		if s.helpers[k] == nil {
			s.helpers[k] = new(Separator)
		}
		h := s.helpers[k]
		*h = Separator{
			Request: s.Request, n: s.n, ld: s.ld, signed: s.signed, floor: s.floor, random: rand.NewPCG(random.Uint64(), 1),
			seen: filter{append(h.seen.words[:0], s.seen.words...), s.seen.salt, s.seen.shift},
			hits: slices.Grow(h.hits[:0], s.n*(s.n/8+1)+1), found: h.found[:0],
		}
	}
	return s.helpers
}

func (s *Separator) excludes(q Inequality) bool { return s.exclude != nil && s.exclude(q) }

func (s *Separator) result() []Inequality {
	for i := range s.found {
		s.found[i].Lambda = 0
	}
	return s.found
}

// strip is the number of indices whose rows of signed are loaded in one task.
const strip = 16

// loadSigned fills the rows of the strip that starts at first.
func (s *Separator) loadSigned(x []float32, first int) {
	n, ld, nan := s.n, s.ld, float32(math.NaN())
	kernel.Transpose(ld-first, strip, x[first*ld+first:], ld, s.signed[2*first*ld+first:], 2*ld)
	one := []float32{1}
	for i := first; i < min(first+strip, n); i++ {
		plus, minus := s.signed[2*i*ld:][:ld], s.signed[(2*i+1)*ld:][:ld]
		copy(plus, x[i*ld:][:i])
		plus[i] = nan
		for j := n; j < ld; j++ {
			plus[j] = nan
		}
		kernel.ScaleRows(ld, minus, plus, one, -1, plus)
	}
	if first+strip >= n {
		clear(s.signed[2*n*ld:][:ld])
	}
}

// keepMost cuts the candidates down to the most violated, by quickselect.
func (s *Separator) keepMost() {
	a := s.found
	if len(a) <= s.Most {
		return
	}
	for lo, hi := 0, len(a)-1; lo < hi; {
		pivot, i, j := a[(lo+hi)/2].Lambda, lo, hi
		for i <= j {
			for a[i].Lambda > pivot {
				i++
			}
			for a[j].Lambda < pivot {
				j--
			}
			if i <= j {
				a[i], a[j] = a[j], a[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case s.Most <= j:
			hi = j
		case s.Most >= i:
			lo = i
		default:
			lo = hi
		}
	}
	s.found = a[:s.Most]
}
