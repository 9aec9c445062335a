package check

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// A draft is a certificate taken apart, so that a test can forge any piece of it.
type draft struct {
	problem *graphio.Problem
	claim   evidence.Claim
	weight  int64
	version byte
	nodes   []draftNode // the trees in preorder
}

type draftNode struct {
	tag    byte
	vertex int32
	sequel certificate.Sequel
	evidence.Record
}

// A plan says how to draft a proof. The zero value bounds the whole graph by one basic dual.
type plan struct {
	presolve     bool
	depth        int
	inequalities int
	enumerate    bool
	cycles       int // if positive, leaves are packings
}

// newDraft proves a bound for a problem small enough to enumerate.
func newDraft(t testing.TB, rng *rand.Rand, p *graphio.Problem, how plan) *draft {
	edges := slices.Collect(p.Graph().Edges())
	weights := make([]float64, len(edges))
	for i, e := range edges {
		weights[i] = e.Weight
	}
	multiples, unit, exact := integer.Scale(weights)
	for i := range edges {
		edges[i].Weight = multiples[i]
	}
	g := mustGraph(t, p.Graph().NumVertices(), edges...)
	r := presolve.Identity(g)
	if how.presolve {
		r = presolve.Reduce(t.Context(), g)
	}
	weight, side := bestCut(g, nil)
	d := &draft{problem: p, weight: int64(weight), version: 1, claim: evidence.Claim{
		Problem: p, Unit: unit.Rat(), Rounding: rounding(exact), Steps: presolve.EncodeSteps(r.Steps), Side: side,
	}}
	for i, component := range r.Components {
		d.claim.Bounds = append(d.claim.Bounds, 0)
		d.grow(rng, i, component, nil, how)
	}
	return d
}

func (d *draft) grow(rng *rand.Rand, component int, g *graphio.Graph, path []evidence.Fix, how plan) {
	if len(path) < min(how.depth, g.NumVertices()) {
		v := int32(rng.IntN(g.NumVertices()))
		for slices.ContainsFunc(path, func(f evidence.Fix) bool { return f.Vertex == v }) {
			v = (v + 1) % int32(g.NumVertices())
		}
		tag, signs := byte(certificate.TagBranch), []int8{1, -1}
		if len(path) == 0 {
			tag, signs = certificate.TagAnchor, signs[:1]
		}
		d.nodes = append(d.nodes, draftNode{tag: tag, vertex: v})
		for _, sign := range signs {
			d.grow(rng, component, g, append(slices.Clone(path), evidence.Fix{Vertex: v, Sign: sign}), how)
		}
		return
	}
	r := evidence.Record{Part: component, Path: path, Kind: evidence.Enumerated}
	if how.enumerate || g.NumVertices() == 0 {
		r.Bound, _ = bestCut(g, path)
	} else if how.cycles > 0 {
		r, d.version = packedRecord(rng, g, path, how.cycles), 2
		r.Part = component
	} else {
		r = dualRecord(rng, g, path, how.inequalities)
		r.Part = component
	}
	d.claim.Bounds[component] = max(d.claim.Bounds[component], r.Bound)
	d.nodes = append(d.nodes, draftNode{tag: byte(r.Kind), Record: r})
}

// nodeMatrix returns W/4 and C for a node, as docs/certificate-format.md defines them.
func nodeMatrix(g *graphio.Graph, path []evidence.Fix) (*mat.SymDense, float64) {
	index, sign := make([]int, g.NumVertices()), make([]float64, g.NumVertices())
	for _, f := range path {
		sign[f.Vertex] = float64(f.Sign)
	}
	n := min(len(path), 1)
	for v := range sign {
		if sign[v] == 0 {
			index[v], sign[v] = n, 1
			n++
		}
	}
	z, constant := mat.NewSymDense(n, nil), 0.0
	for e := range g.Edges() {
		i, j, w := index[e.U], index[e.V], e.Weight*sign[e.U]*sign[e.V]
		constant += e.Weight / 2
		if i == j {
			constant -= w / 2
		} else {
			z.SetSym(i, j, z.At(i, j)+w/4)
		}
	}
	return z, constant
}

// dualRecord bounds a node with random inequalities, a few coordinate sweeps for y, and a shift
// by the least eigenvalue.
func dualRecord(rng *rand.Rand, g *graphio.Graph, path []evidence.Fix, inequalities int) evidence.Record {
	z, bound := nodeMatrix(g, path)
	n := z.SymmetricDim()
	_, size := math.Frexp(mat.Norm(z, math.Inf(1)) / float64(n) / float64(1+inequalities))
	r := evidence.Record{Path: path, Kind: evidence.Dual, Diagonal: make([]float64, n)}
	for range inequalities {
		q := evidence.Inequality{Multiplier: math.Ldexp(float64(rng.Float32()), size-4)}
		b := mat.NewVecDense(n, nil)
		for range 3 + 2*rng.IntN(3) {
			i, sign := rng.IntN(n), 1-2*rng.IntN(2)
			b.SetVec(i, b.AtVec(i)+float64(sign))
			q.Terms = append(q.Terms, int32(sign*(i+1)))
		}
		z.SymRankOne(z, -q.Multiplier, b)
		bound -= q.Multiplier
		r.Inequalities = append(r.Inequalities, q)
	}
	const rank = 6
	v := make([][rank]float64, n)
	for i := range v {
		for k := range rank {
			v[i][k] = rng.NormFloat64()
		}
	}
	for range 20 {
		for i := range v {
			var pull [rank]float64
			for j := range v {
				if w := z.At(i, j); j != i && w != 0 {
					for k := range rank {
						pull[k] -= w * v[j][k]
					}
				}
			}
			length := 0.0
			for _, x := range pull {
				length += x * x
			}
			length = math.Sqrt(length)
			for k := range rank {
				v[i][k] = pull[k] / max(length, 1e-300)
			}
			r.Diagonal[i] = length - z.At(i, i)
		}
	}
	for i, y := range r.Diagonal {
		z.SetSym(i, i, z.At(i, i)+y)
	}
	var eigen mat.EigenSym
	eigen.Factorize(z, false)
	shift := 0x1p-48*mat.Trace(z) - eigen.Values(nil)[0]
	for i := range r.Diagonal {
		r.Diagonal[i] += shift
		bound += r.Diagonal[i]
	}
	r.Bound = math.Floor(bound + 2*float64(n*(n+1))*0x1p-53*mat.Trace(z) + 0x1p-48*math.Abs(bound))
	return r
}

// bytes writes the draft with no compression and no questions asked.
func (d *draft) bytes() []byte {
	in := newInstance(d.problem)
	s := &certificate.Statement{Version: d.version, Rounding: d.claim.Rounding, Unit: d.claim.Unit, Side: d.claim.Side, Weight: d.weight, Steps: d.claim.Steps}
	first := len(d.claim.Bounds)
	for _, k := range d.claim.Contractions {
		first -= k.Count
	}
	for _, b := range d.claim.Bounds[:first] {
		s.Bounds = append(s.Bounds, int64(b))
	}
	out := head(in, s)
	for _, n := range d.nodes {
		out = append(out, n.tag)
		switch n.tag {
		case certificate.TagBranch, certificate.TagAnchor:
			out = binary.AppendUvarint(out, uint64(n.vertex))
		case byte(evidence.Narrowed):
			out = certificate.AppendFixes(out, n.Implied)
		}
		if write := certificate.Layouts[evidence.Kind(n.tag)].Write; write != nil {
			out = appendPlain(out, slices.Concat(write(new(certificate.Encoder), &n.Record)...))
		}
		if n.tag == byte(evidence.Contracted) {
			out = appendPlain(out, n.sequel.Content())
		}
	}
	return seal(append(out, certificate.TagEnd))
}

func appendPlain(out, content []byte) []byte {
	return append(append(binary.AppendUvarint(out, uint64(len(content))), 0), content...)
}

// seal appends the checksum.
func seal(data []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(data), crc32.ChecksumIEEE(data))
}

func (d *draft) verify(t testing.TB) (Verdict, error) {
	return Verify(t.Context(), d.problem, bytes.NewReader(d.bytes()))
}

// leaves returns the records of the draft, to read or to change.
func (d *draft) leaves() []*evidence.Record {
	var records []*evidence.Record
	for i := range d.nodes {
		if _, isLeaf := certificate.Layouts[evidence.Kind(d.nodes[i].tag)]; isLeaf {
			records = append(records, &d.nodes[i].Record)
		}
	}
	return records
}

// bestCut tries every cut that obeys path.
func bestCut(g *graphio.Graph, path []evidence.Fix) (float64, []bool) {
	side, best := bruteforce.Max(g, model.Signs(g.NumVertices(), path))
	return best, side
}

func mustGraph(t testing.TB, n int, edges ...graphio.Edge) *graphio.Graph {
	t.Helper()
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func randomGraph(t testing.TB, rng *rand.Rand, n int, density float64, weight func() float64) *graphio.Graph {
	var edges []graphio.Edge
	for v := range n {
		for u := range v {
			if rng.Float64() < density {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: weight()})
			}
		}
	}
	return mustGraph(t, n, edges...)
}

// upTo draws integer weights from −size to size.
func upTo(rng *rand.Rand, size int64) func() float64 {
	return func() float64 { return float64(rng.Int64N(2*size+1) - size) }
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// rounding is that of the weights of a graph, if they fit their lattice or not.
func rounding(fits bool) evidence.Rounding {
	if fits {
		return evidence.RoundedNearest
	}
	return evidence.RoundedUp
}

func head(in *instance, s *certificate.Statement) []byte {
	s.Edges, s.Digest = len(in.edges), in.digest()
	return s.Head()
}

// plain returns a block that is not compressed.
func plain(content []byte) certificate.Block {
	b, err := certificate.ReadBlock(bufio.NewReader(bytes.NewReader(appendPlain(nil, content))), len(content))
	if err != nil {
		panic(err)
	}
	return b
}
