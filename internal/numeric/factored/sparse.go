package factored

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	taskRows = 64 // rows that a goroutine takes at a time
	// workerPairs is the least share of a goroutine that is worth waking it.
	workerPairs = 8000
	// maxScatterers limits the copies of M. More would wait for the largest shape.
	maxScatterers = 4
)

// MaxDenseOrder is the largest order of a Dense.
const MaxDenseOrder = 3000

// PrefersSparse reports whether Sparse is the better form for a graph of that many
// vertices and edges.
func PrefersSparse(n, edges int) bool { return n > MaxDenseOrder || n > 450 && edges <= 8*n }

// Sparse is the Form that holds X and M only on the edges and on the pairs that
// inequalities name. The zero value is ready for Reset.
type Sparse struct {
	penalised

	local  inequality.Local
	pairs  Pairs
	edges  []uint32 // their places
	weight []float32
	sides  []Side
	terms  []uint32 // for each side, the places of its terms, and then those of each of its products
	// numbered counts each shape's entries of Index that are places. The rest are keys.
	numbered [len(pool{}.shapes)]int
	moved    []uint32

	w, x []float32 // by place
}

// Reset starts a problem with no inequalities, for the matrix w over scale, whose
// order is at most inequality.MaxIndices. The sides keep the products that they have,
// and gain none. The caller then fills Vectors. rank is a multiple of 16.
func (s *Sparse) Reset(w *kernel.Sparse[float64], scale float64, rank int, sides []Side) {
	n := len(w.Start) - 1
	s.resize(n, rank)
	s.reset(min(n, 512), keyStride)
	s.local.Reset(w.Start, w.Column)
	s.edges, s.weight = s.edges[:0], s.weight[:0]
	for i := range n {
		for p := w.Start[i]; p < w.Start[i+1]; p++ {
			if j := int(w.Column[p]); j < i {
				s.edges, s.weight = append(s.edges, Key(i, j)), append(s.weight, float32(w.Value[p]/scale))
			}
		}
	}
	clear(s.numbered[:])
	s.listTerms(sides)
	s.pairs.Number(s.local.Order(), s.edges, s.terms)
}

// Add implements Form. It also forgets the pairs that nothing names any more.
func (s *Sparse) Add(list []inequality.Inequality) {
	for i := range list {
		s.add(&list[i])
	}
	s.moved = buffer.Zeros(s.moved, len(s.pairs.Keys)) // an unused place becomes the pair (0, 0)
	old, fresh := [][]uint32{s.edges, s.terms}, [][]uint32{s.moved}
	for k, count := range s.numbered {
		old, fresh = append(old, s.shapes[k].Index[:count]), append(fresh, s.shapes[k].Index[count:])
	}
	for _, places := range old {
		for _, place := range places {
			s.moved[place] = s.pairs.Keys[place]
		}
	}
	s.pairs.Number(s.local.Order(), fresh...)
	for _, places := range old {
		for e, place := range places {
			places[e] = s.moved[place]
		}
	}
	s.noteNumbered()

	s.w, s.x = buffer.Resize(s.w, len(s.pairs.Keys)), buffer.Resize(s.x, len(s.pairs.Keys))
	clear(s.w)
	for e, place := range s.edges {
		s.w[place] = s.weight[e]
	}
	s.current = false
}

func (s *Sparse) noteNumbered() {
	for k := range s.shapes {
		s.numbered[k] = len(s.shapes[k].Index)
	}
}

// Separate implements Form. It looks among vertices that are near each other.
func (s *Sparse) Separate(ctx context.Context, r inequality.Request, random *rand.PCG) (found []inequality.Inequality) {
	workers := s.team.Size()
	s.team.Run(workers, s.local.Start(s.v, s.rank, r, workers, random), func(worker, task int) {
		if ctx.Err() == nil {
			s.local.Search(worker, task)
		}
	})
	if ctx.Err() == nil {
		found = s.local.Found()
		s.Add(found)
	}
	return found
}

// Round implements Form. It must follow a call of Add.
func (s *Sparse) Round(ctx context.Context, steps int) Outcome {
	s.evaluate(s.objective)
	productStiffness(s.sides, s.factor)
	s.precondition()
	out := s.round(ctx, s.objective, steps)
	out.Lagrangian += updateProducts(s.sides)
	s.noteNumbered()
	out.Work = float64(steps+1) * float64(s.rank) * float64(16*len(s.x)+s.n*(4*s.rank+100))
	return out
}

// eachBlock runs work on blocks of rows, from first up to end.
func (s *Sparse) eachBlock(team []part, work func(p *part, first, end int)) {
	s.team.Run(len(team), (s.n+taskRows-1)/taskRows, func(worker, task int) {
		work(&team[worker], task*taskRows, min((task+1)*taskRows, s.n))
	})
}

// objective returns F and leaves ∇F = MV − νV(VᵀV + δI)⁻¹ in g.
func (s *Sparse) objective(v, g []float32) float64 {
	team, rank := s.hire((len(s.x)+4*s.n)/workerPairs), s.rank
	if !s.current {
		s.multiply(team, v)
	}
	s.penalise(team[:min(len(team), maxScatterers)])
	s.eachBlock(team, func(_ *part, first, end int) {
		kernel.Gemm(end-first, rank, rank, s.barrier, v[first*rank:], rank, 1, s.inverse, rank, false, g[first*rank:], rank)
	})
	s.eachBlock(team, func(_ *part, first, end int) {
		for _, i := range s.local.Order()[first:end] {
			s.addProduct(g[int(i)*rank:][:rank], i, v)
		}
	})
	return s.total()
}

// addProduct adds row i of MV to out.
func (s *Sparse) addProduct(out []float32, i int32, v []float32) {
	from, to := s.pairs.Start[i], s.pairs.Start[i+1]
	kernel.AddRows(out, v, s.pairs.Column[from:to], s.pairs.Place[from:to], s.parts[0].m)
}

// multiply computes what depends on V alone.
func (s *Sparse) multiply(team []part, v []float32) {
	rank, pairs := s.rank, &s.pairs
	for k := range team {
		team[k].gram, team[k].value = kernel.Resize(team[k].gram, rank*rank), 0
		clear(team[k].gram)
	}
	s.eachBlock(team, func(p *part, first, end int) {
		for k := first; k < end; k++ {
			i, from, to := int(s.local.Order()[k]), pairs.first[k], pairs.first[k+1]
			kernel.DotRows(s.x[from:to], v[i*rank:][:rank], v, pairs.partner[from:to])
		}
		p.value += float64(kernel.Dot(s.w[pairs.first[first]:pairs.first[end]], s.x[pairs.first[first]:]))
		for j := 0; j < rank; j += 16 {
			block := v[first*rank+j:]
			kernel.Gemm(rank-j, 16, end-first, 1, block, 1, rank, block, rank, true, p.gram[j*rank+j:], rank)
		}
	})
	s.inverse, s.cost = kernel.Resize(s.inverse, rank*rank), 0
	clear(s.inverse)
	for _, p := range team {
		kernel.Axpy(1, p.gram, s.inverse)
		s.cost += p.value
	}
	s.invert()
	s.current = true
}

// penalise sets the penalty and M.
func (s *Sparse) penalise(team []part) {
	for k := range team {
		team[k].m, team[k].value = buffer.Resize(team[k].m, len(s.w)), 0
		clear(team[k].m)
	}
	s.team.Run(len(team), len(s.shapes), func(worker, task int) {
		shape := &s.shapes[len(s.shapes)-1-task] // the long lists first
		team[worker].value += s.gather(shape, s.x)
		shape.Scatter(team[worker].m)
	})
	kernel.Axpy(1, s.w, team[0].m)
	s.penalty = team[0].value + s.applyProducts(team[0].m)
	for _, p := range team[1:] {
		kernel.Axpy(1, p.m, team[0].m)
		s.penalty += p.value
	}
}

// listTerms takes the sides, and lists the keys of their terms.
func (s *Sparse) listTerms(sides []Side) {
	s.sides, s.terms = sides, s.terms[:0]
	for k := range sides {
		side := &sides[k]
		for _, q := range slices.Concat([]Product{{}}, side.Products) {
			for p, j := range side.Index {
				s.terms = append(s.terms, Key(int(j), int(side.partner(p, int32(q.Term.Index())))))
			}
		}
	}
}

// applyProducts returns their penalty, and adds its gradient to M.
func (s *Sparse) applyProducts(m []float32) (penalty float64) {
	terms := s.terms
	for k := range s.sides {
		side := &s.sides[k]
		own, value, sum := terms, side.gather(terms, s.x), float32(0)
		side.rho = s.rho
		for p := range side.Products {
			q, sign := &side.Products[p], float32(side.Products[p].Term.Sign())
			terms = terms[len(side.Value):]
			q.mu = max(0, q.Lambda-side.rho*(value+sign*side.gather(terms, s.x)))
			penalty += float64((q.mu - q.Lambda) * (q.mu + q.Lambda) / (2 * side.rho))
			sum += q.mu
			side.subtract(terms, sign*q.mu, m)
		}
		side.subtract(own, sum, m)
		terms = terms[len(side.Value):]
	}
	return penalty
}

func (s *Side) gather(places []uint32, x []float32) (sum float32) {
	for p, a := range s.Value {
		sum += a * x[places[p]]
	}
	return sum
}

func (s *Side) subtract(places []uint32, mu float32, m []float32) {
	for p := 0; p < len(s.Value) && mu != 0; p++ {
		m[places[p]] -= mu * s.Value[p]
	}
}
