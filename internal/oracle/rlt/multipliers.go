package rlt

import (
	"cmp"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// maxInherited is the largest scaled number that is taken from Multipliers.
const maxInherited = 1000

// Multipliers are the rows' part of a warm start. They are in units of weight, so
// that they mean the same at every node. The zero value has none.
type Multipliers struct {
	diagonal    []float32 // the multiplier of each vertex's unit length
	integrality []float32 // of each hidden row
	products    []product // in order of their sides
}

// A product is a factored.Product in terms of vertices.
type product struct {
	side, vertex int32
	multiplier   float32 // with the sign of the term
}

// Size returns the memory that s holds, in bytes.
func (s *Multipliers) Size() int { return 4*(cap(s.diagonal)+cap(s.integrality)) + 12*cap(s.products) }

// Encode writes s.
func (s *Multipliers) Encode(w *wire.Writer) {
	for _, list := range [][]float32{s.diagonal, s.integrality} {
		w.Count(len(list))
		for _, x := range list {
			w.Float(float64(x))
		}
	}
	w.Count(len(s.products))
	for _, p := range s.products {
		w.Uint(uint64(p.side))
		w.Uint(uint64(p.vertex))
		w.Float(float64(p.multiplier))
	}
}

// DecodeMultipliers reads what Encode wrote.
func DecodeMultipliers(r *wire.Reader) (s Multipliers) {
	for _, list := range []*[]float32{&s.diagonal, &s.integrality} {
		*list = make([]float32, r.Count(8))
		for k := range *list {
			(*list)[k] = float32(r.Float())
		}
	}
	s.products = make([]product, r.Count(10))
	for k := range s.products {
		s.products[k] = product{int32(r.Uint(math.MaxInt32)), int32(r.Uint(uint64(max(len(s.diagonal), 1) - 1))), float32(r.Float())}
	}
	return s
}

// Multipliers records where the form has ended.
func (r *Relaxation) Multipliers() (s Multipliers) {
	if !r.started {
		return s
	}
	n := len(r.vertex)
	s.diagonal = make([]float32, len(r.signs))
	if !r.isStated() {
		s.integrality, _ = r.nextIntegrality()
	}
	for i := 0; i < n && !r.sparse; i++ {
		s.diagonal[r.vertex[i]] = float32((r.rest[i*n+i] + r.scale*float64(r.form.Radial()[i])) * r.unit)
	}
	for k := range r.sides {
		by := r.scale * r.unit / r.sides[k].length()
		for _, q := range r.held[k].Products {
			if q.Lambda > 0 {
				s.products = append(s.products, product{r.sides[k].side(), r.vertex[q.Term.Index()], float32(by*float64(q.Term.Sign())) * q.Lambda})
			}
		}
	}
	return s
}

// scaled turns a multiplier of the parent into one of the form.
func (r *Relaxation) scaled(x float64) float32 {
	x /= r.scale * r.unit
	if math.Abs(x) < maxInherited {
		return float32(x)
	}
	return 0
}

// hint returns the parent's diagonal, as the dense form's Hint.
func (r *Relaxation) hint() []float32 {
	n := len(r.vertex)
	hint := make([]float32, n)
	for i := 1; i < n && len(r.parent.diagonal) == len(r.signs); i++ {
		hint[i] = r.scaled(float64(r.parent.diagonal[r.vertex[i]]) - r.unit*r.rest[i*n+i])
	}
	return hint
}

// inherit gives the sides the products of the parent. One with a variable
// that has been fixed becomes the side itself, or nothing.
func (r *Relaxation) inherit() {
	if len(r.parent.diagonal) != len(r.signs) {
		return
	}
	for k := range r.sides {
		s, list := &r.sides[k], r.parent.products
		first, _ := slices.BinarySearchFunc(list, s.side(), func(p product, side int32) int { return cmp.Compare(p.side, side) })
		by, own := s.length(), float32(0)
		for list = list[first:]; len(list) > 0 && list[0].side == s.side(); list = list[1:] {
			signed, v := r.scaled(by*float64(list[0].multiplier)), list[0].vertex
			switch term := inequality.Term(2*r.index[v]) | inequality.Term(math.Float32bits(signed)>>31); {
			case r.signs[v] != 0:
				own += max(0, float32(r.signs[v])*signed)
			case s.other == nil:
				r.held[k].Products = append(r.held[k].Products, factored.Product{Term: term, Lambda: max(signed, -signed)})
			}
		}
		if own > 0 {
			r.held[k].Products = append(r.held[k].Products, factored.Product{Lambda: own})
		}
	}
}
