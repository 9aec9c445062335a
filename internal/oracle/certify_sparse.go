package oracle

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/definite"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// polishCost is the share of the polishing that a test is charged, for each entry of Z.
const polishCost = 2000

// sparseDual is Z off its diagonal, on the edges and the pairs that inequalities name.
type sparseDual struct {
	matrix kernel.Sparse[float64]
	factor *definite.Sparse // nil until the first test of matrix

	// order is one of elimination for this node, in which a factorisation took flops.
	order []int32
	flops float64
	// tooLarge says that a factor of this node would not have fitted.
	tooLarge bool

	pairs   factored.Pairs
	indices []int32
	places  []uint32
	values  []float64 // by place
	entries []float64 // that go to the first places
}

// loadSparse is loadDense for a Z that is mostly zero. It subtracts the RLT terms of any sides.
func (p *prover) loadSparse(list []inequality.Inequality, sideTerms func(add func(i, j int32, x float64)) rlt.Sum) {
	z := &p.sparse
	p.loadList(list, p.sparseDefinite, p.cost)
	p.terms = 4 * len(p.inequalities)
	z.factor, z.places, z.indices = nil, z.places[:0], buffer.Resize(z.indices, p.node.order)
	for i := range z.indices {
		z.indices[i] = int32(i)
	}
	z.entries = z.entries[:0]
	add := func(i, j int32, x float64) {
		if i != j && x != 0 {
			z.places, z.entries = append(z.places, factored.Key(int(i), int(j))), append(z.entries, x)
		}
	}
	for _, e := range p.node.edges {
		add(e.i, e.j, e.weight/4)
	}
	if sideTerms != nil {
		p.account(sideTerms(add))
	}
	for c := range p.inequalities {
		terms := p.inequalities[c].Terms()
		for a, s := range terms {
			for _, t := range terms[:a] {
				z.places = append(z.places, factored.Key(s.Index(), t.Index()))
			}
		}
	}
	z.pairs.Number(z.indices, z.places)

	z.values = buffer.Zeros(z.values, len(z.pairs.Keys))
	for e, x := range z.entries {
		z.values[z.places[e]] += x
	}
	places := z.places[len(z.entries):]
	var sum float64
	for c := range p.inequalities {
		lambda, terms := float64(p.inequalities[c].Lambda), p.inequalities[c].Terms()
		signed := [2]float64{lambda, -lambda}
		for a, s := range terms {
			p.lift[s.Index()] += lambda
			for b, t := range terms[:a] {
				z.values[places[b]] -= signed[(s^t)&1]
				if s.Index() == t.Index() {
					p.lift[s.Index()] += 2 * signed[(s^t)&1]
				}
			}
			places = places[a:]
		}
		sum += lambda
		p.mass += lambda * float64(len(terms)*len(terms))
	}
	for _, lift := range p.lift {
		sum -= lift
	}
	p.base -= sum

	z.matrix.Start, z.matrix.Column = z.pairs.Start, z.pairs.Column
	z.matrix.Value = buffer.Resize(z.matrix.Value, len(z.pairs.Place))
	for e, place := range z.pairs.Place {
		z.matrix.Value[e] = z.values[place]
	}
}

func (p *prover) sparseDefinite(ctx context.Context, diagonal []float64) bool {
	z := &p.sparse
	if z.factor == nil && (z.tooLarge || !z.analyse(ctx)) {
		return false
	}
	p.cost = z.factor.Flops() + polishCost*float64(len(z.values))
	return z.factor.Test(ctx, 1, diagonal)
}

// analyse keeps the order of elimination until the pattern has outgrown it. It
// reports false if ctx ends or the factor would be too large.
func (z *sparseDual) analyse(ctx context.Context) bool {
	var (
		factor *definite.Sparse
		err    error
	)
	if z.order != nil {
		factor, err = definite.NewOrdered(ctx, &z.matrix, z.order)
	}
	if z.order == nil || err != nil || factor.Flops() > 2*z.flops || factor.Entries() > maxFactorEntries {
		factor, err = definite.New(ctx, &z.matrix)
		if err != nil {
			z.tooLarge = ctx.Err() == nil
			return false
		}
		z.order, z.flops = slices.Clone(factor.Order()), factor.Flops()
	}
	z.tooLarge = factor.Entries() > maxFactorEntries
	if !z.tooLarge {
		z.factor = factor
	}
	return z.factor != nil
}

// guessSparseFromCut is guessFromCut after loadSparse.
func (p *prover) guessSparseFromCut(x []int8) {
	z := &p.sparse.matrix
	for i := range p.guess {
		p.guess[i] = 0
		for e := z.Start[i]; e < z.Start[i+1]; e++ {
			p.guess[i] -= z.Value[e] * float64(x[i]*x[z.Column[e]])
		}
	}
}
