package check

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// narrowedRecord turns a dual into a Narrowed, with the bound that Z⁻¹ gives. The path must fix the first vertices.
func narrowedRecord(t *testing.T, g *graphio.Graph, r evidence.Record, implied []evidence.Fix) evidence.Record {
	z, bound := nodeMatrix(g, r.Path)
	for i := range r.Diagonal {
		r.Diagonal[i] += 0.01
		z.SetSym(i, i, z.At(i, i)+r.Diagonal[i])
		bound += r.Diagonal[i]
	}
	var inverse mat.Dense
	must(t, inverse.Inverse(z))
	r.Kind, r.Implied, r.Bound = evidence.Narrowed, implied, math.Inf(-1)
	for _, f := range implied {
		j := int(f.Vertex) - len(r.Path) + 1
		r.Bound = max(r.Bound, math.Floor(bound-4/(inverse.At(0, 0)+inverse.At(j, j)-2*float64(f.Sign)*inverse.At(0, j))+1e-7))
	}
	return r
}

func TestNarrowingAgainstTheInverseAndEnumeration(t *testing.T) {
	for seed := range 200 {
		rng, n, density := seeded(seed), 4+seed%8, 0.8
		if seed%50 == 0 { // a sparse factor, with its rows in another order
			n, density = maxPlainOrder+30, 0.03
		}
		g, path := randomGraph(t, rng, n, density, upTo(rng, 1000)), []evidence.Fix{{Vertex: 0, Sign: 1}, {Vertex: 1, Sign: -1}}
		var implied []evidence.Fix
		for _, v := range rng.Perm(n - 2)[:1+rng.IntN(2)] {
			implied = append(implied, evidence.Fix{Vertex: int32(v + 2), Sign: int8(1 - 2*rng.IntN(2))})
		}
		r := narrowedRecord(t, g, dualRecord(rng, g, path, 0), implied)
		if n > maxPlainOrder {
			must(t, checkRecord(t, g, r, r.Bound))
			wantError(t, checkRecord(t, g, r, r.Bound-1), "above the claimed")
			continue
		}
		least := wantLeastBound(t, g, r)
		for _, f := range implied {
			f.Sign = -f.Sign
			if best, _ := bestCut(g, append(path[:2:2], f)); best > least {
				t.Fatalf("seed %d: accepted %v, but a cut that disobeys weighs %v", seed, least, best)
			}
		}
	}
}

func TestNarrowingNeedsItsSubtree(t *testing.T) {
	rng := seeded(1)
	g := randomGraph(t, rng, 8, 1, upTo(rng, 9))
	path := []evidence.Fix{{Vertex: 0, Sign: 1}, {Vertex: 3, Sign: -1}, {Vertex: 5, Sign: 1}}
	narrowed := narrowedRecord(t, g, dualRecord(rng, g, path[:1], 0), path[1:])
	d := bareDraft(g)
	d.claim.Bounds[0] = max(narrowed.Bound, float64(d.weight))
	rest := evidence.Record{Kind: evidence.Enumerated, Path: path, Bound: float64(d.weight)}
	for _, records := range [][]*evidence.Record{{&narrowed, &rest}, {&rest, &narrowed}} {
		if v, err := Verify(t.Context(), d.problem, bytes.NewReader(assemble(t, d.claim, records))); err != nil || v.Leaves != 2 {
			t.Errorf("got %+v, %v", v, err)
		}
	}
	j, _ := fill(t, []*evidence.Record{&narrowed})
	wantError(t, assembleTo(j, new(bytes.Buffer), d.claim), "lacks a record")

	anchor, leaf := draftNode{tag: certificate.TagAnchor}, draftNode{tag: byte(evidence.Enumerated)}
	narrow := func(implied ...evidence.Fix) draftNode {
		r := narrowed
		r.Implied = implied
		return draftNode{tag: byte(evidence.Narrowed), Record: r}
	}
	for cause, nodes := range map[string][]draftNode{
		"a leaf is missing": {anchor, narrow(path[1:]...)},
		"narrows a root":    {narrow(path[1]), leaf},
		"by no fixing":      {anchor, narrow(), leaf},
		"fixes 0":           {anchor, narrow(path[0]), leaf},
		"fixes 3":           {anchor, narrow(slices.Repeat(path[1:2], 2)...), leaf},
		"fixes 8":           {anchor, narrow(evidence.Fix{Vertex: 8}), leaf},
	} {
		d.version, d.nodes = 2, nodes
		_, err := d.verify(t)
		wantError(t, err, cause)
	}
}
