package constrained

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/support/wire"
	"github.com/maxcut/maxcut/relax"
)

// maxInherited is the largest scaled number that is taken from a state.
const maxInherited = 1000

// A state is a warm start with the multipliers of the rows. They are in units of
// weight, so that they mean the same at every node.
type state struct {
	warm     *relax.WarmStart
	diagonal []float32 // the multiplier of each vertex's unit length
	tolls    []float32 // of each penalty
	products []product // in order of their sides
}

// A product is a factored.Product in terms of vertices.
type product struct {
	side, vertex int32
	multiplier   float32 // with the sign of the term
}

// Size implements engine.State.
func (s *state) Size() int {
	return s.warm.Size() + 4*(cap(s.diagonal)+cap(s.tolls)) + 12*cap(s.products)
}

// MarshalBinary implements engine.State.
func (s *state) MarshalBinary() ([]byte, error) {
	warm, err := s.warm.MarshalBinary()
	var w wire.Writer
	w.Bytes(warm)
	for _, list := range [][]float32{s.diagonal, s.tolls} {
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
	return w.Data, err
}

// DecodeState implements engine.Engine.
func (Engine) DecodeState(data []byte) (engine.State, error) {
	r := wire.NewReader(data)
	s, warm := &state{warm: new(relax.WarmStart)}, r.Bytes()
	for _, list := range []*[]float32{&s.diagonal, &s.tolls} {
		*list = make([]float32, r.Count(8))
		for k := range *list {
			(*list)[k] = float32(r.Float())
		}
	}
	s.products = make([]product, r.Count(10))
	for k := range s.products {
		s.products[k] = product{int32(r.Uint(math.MaxInt32)), int32(r.Uint(uint64(max(len(s.diagonal), 1) - 1))), float32(r.Float())}
	}
	return s, errors.Join(r.End(), s.warm.UnmarshalBinary(warm))
}

// state records where the form has ended. gain is about what the new tolls would take off the bound.
func (r *relaxation) state(warm *relax.WarmStart) (s *state, gain float64) {
	s, n := &state{warm: warm, diagonal: make([]float32, len(r.signs))}, len(r.vertex)
	if !r.started {
		return s, 0
	}
	if !r.isStated() {
		s.tolls, gain = r.nextTolls()
	}
	for i, y := range r.form.Radial() {
		s.diagonal[r.vertex[i]] = float32((r.rest[i*n+i] + r.scale*float64(y)) * r.unit)
	}
	for k := range r.sides {
		by := r.scale * r.unit / r.sides[k].length()
		for _, q := range r.form.Sides[k].Products {
			s.products = append(s.products, product{r.sides[k].side(), r.vertex[q.Term.Index()], float32(by*float64(q.Term.Sign())) * q.Lambda})
		}
	}
	return s, gain
}

// inherit gives the form the multipliers of the parent. A product with a variable
// that has been fixed becomes the side itself, or nothing.
func (r *relaxation) inherit() {
	if r.parent == nil {
		return
	}
	n, f := len(r.vertex), &r.form
	scaled := func(x float64) float32 {
		x /= r.scale
		if math.Abs(x) < maxInherited {
			return float32(x)
		}
		return 0
	}
	f.Hint = make([]float32, n)
	for i := 1; i < n; i++ {
		f.Hint[i] = scaled(float64(r.parent.diagonal[r.vertex[i]])/r.unit - r.rest[i*n+i])
	}
	for k := range r.sides {
		s, list := &r.sides[k], r.parent.products
		first, _ := slices.BinarySearchFunc(list, s.side(), func(p product, side int32) int { return cmp.Compare(p.side, side) })
		by, own := s.length()/r.unit, float32(0)
		for list = list[first:]; len(list) > 0 && list[0].side == s.side(); list = list[1:] {
			signed, v := scaled(by*float64(list[0].multiplier)), list[0].vertex
			switch term := inequality.Term(2*r.index[v]) | inequality.Term(math.Float32bits(signed)>>31); {
			case r.signs[v] != 0:
				own += max(0, float32(r.signs[v])*signed)
			case s.other == nil:
				f.Sides[k].Products = append(f.Sides[k].Products, factored.Product{Term: term, Lambda: max(signed, -signed)})
			}
		}
		if own > 0 {
			f.Sides[k].Products = append(f.Sides[k].Products, factored.Product{Lambda: own})
		}
	}
}
