package cycles

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
)

// A state is the pool and the z with which a node ended. It names vertices as
// the component does, and the fixed ones by the first of them.
type state struct{ stored }

type stored struct {
	// Cycle i has Lengths[i] vertices, which follow one another in Vertices.
	Multipliers []float32
	Lengths     []int32
	Vertices    []int32
	// The edge from Ends[2i] to Ends[2i+1] is cut to the extent Cut[i]. Those
	// that are not listed are satisfied.
	Ends []int32
	Cut  []float32

	LengthPenalty float64
	Promising     bool
}

// Size implements engine.State.
func (s *state) Size() int {
	return 160 + 4*(len(s.Multipliers)+len(s.Lengths)+len(s.Vertices)+len(s.Ends)+len(s.Cut))
}

// MarshalBinary implements engine.State.
func (s *state) MarshalBinary() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(s.stored)
	return b.Bytes(), err
}

// DecodeState implements engine.Engine.
func (Engine) DecodeState(data []byte) (engine.State, error) {
	s := &state{}
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&s.stored); err != nil {
		return nil, fmt.Errorf("state of the cycle engine: %w", err)
	}
	ok, total := len(s.Multipliers) == len(s.Lengths) && len(s.Ends) == 2*len(s.Cut), 0
	for _, length := range s.Lengths {
		ok, total = ok && length > 0, total+int(length)
	}
	if !ok || total != len(s.Vertices) || !(s.LengthPenalty >= leastLengthPenalty && s.LengthPenalty <= firstLengthPenalty) {
		return nil, errors.New("state of the cycle engine: its parts do not fit together")
	}
	return s, nil
}

// save returns the state of a run.
func (r *run) save(promising bool) *state {
	g, p := r.g, r.lagrangian
	s := &state{stored{LengthPenalty: r.separator.lengthPenalty, Promising: promising}}
	for _, c := range p.cycles {
		if c.multiplier > 0 {
			s.Multipliers = append(s.Multipliers, float32(math.Ldexp(float64(c.multiplier), -g.shift)))
			s.Lengths = append(s.Lengths, c.length)
			s.Vertices = g.walk(s.Vertices, p.edgesOf(&c))
		}
	}
	for i, e := range g.edges {
		if z := p.z(i); z > 0 {
			s.Ends = append(s.Ends, g.name[e.u], g.name[e.v])
			s.Cut = append(s.Cut, float32(math.Abs(float64(e.sign)-min(z, 1))))
		}
	}
	original := r.originals()
	for _, names := range [][]int32{s.Vertices, s.Ends} {
		for i, name := range names {
			names[i] = original[name]
		}
	}
	return s
}

// originals returns a vertex of the component for each vertex of the node's graph.
func (r *run) originals() []int32 {
	original := make([]int32, r.g.order())
	for v, name := range r.quotient.Index {
		original[name] = int32(v)
	}
	if !r.root() {
		original[0] = r.node.Path[0].Vertex
	}
	return original
}

// restore takes from a state what makes sense in this node.
func (r *run) restore(s *state) {
	g, p, q := r.g, r.lagrangian, r.quotient
	for _, names := range [][]int32{s.Vertices, s.Ends} {
		for _, v := range names {
			if v < 0 || int(v) >= len(q.Index) {
				return
			}
		}
	}
	here := func(v int32) int32 { return g.number[q.Index[v]] }
	for i, cut := range s.Cut {
		u, v := s.Ends[2*i], s.Ends[2*i+1]
		if e := g.between(here(u), here(v)); e >= 0 && cut >= 0 && cut <= 1 {
			p.setZ(e, math.Abs(float64(g.edges[e].sign^bit(q.Flip[u] != q.Flip[v]))-float64(cut)))
		}
	}
	var walk []int32
	searcher, rest := r.separator.searchers[0], s.Vertices
cycles:
	for i, length := range s.Lengths {
		vertices := rest[:length]
		walk, rest = walk[:0], rest[length:]
		for k, v := range vertices {
			if from, to := here(v), here(vertices[(k+1)%len(vertices)]); from != to {
				e := g.between(from, to)
				if e < 0 {
					continue cycles
				}
				walk = append(walk, e)
			}
		}
		multiplier := math.Ldexp(float64(s.Multipliers[i]), g.shift)
		if cycle := searcher.simplify(here(vertices[0]), walk); cycle != nil && multiplier >= 0 && multiplier < 1<<totalBits {
			p.add(cycle, int64(multiplier))
		}
	}
	r.separator.lengthPenalty = s.LengthPenalty
}
