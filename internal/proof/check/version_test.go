package check

import (
	"bytes"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

func eliminatedDraft(t testing.TB, p *graphio.Problem) *draft {
	d := newDraft(t, seeded(1), p, plan{enumerate: true})
	d.version, d.nodes[0].tag, d.nodes[0].Kind = 2, byte(evidence.Eliminated), evidence.Eliminated
	for _, v := range seeded(1).Perm(p.Graph().NumVertices()) {
		d.nodes[0].Order = append(d.nodes[0].Order, int32(v))
	}
	return d
}

func TestVersion1HasFewerRules(t *testing.T) {
	ring := func(n int) *graphio.Graph {
		edges := make([]graphio.Edge, n)
		for v := range edges {
			edges[v] = graphio.Edge{U: v, V: (v + 1) % n, Weight: 1}
		}
		return mustGraph(t, n, edges...)
	}
	eliminated := func(n int) *evidence.Record { return eliminatedDraft(t, ring(n).Problem()).leaves()[0] }
	packed := &evidence.Record{Kind: evidence.Packed, Bound: 2, Packing: evidence.Packing{Cycles: []evidence.Cycle{{Multiplier: 1, Vertices: []int32{0, 1, 2}}}}}
	dual := &evidence.Record{Kind: evidence.Dual, Bound: 2, Diagonal: []float64{0.25, 0.25, 0.25}}
	rounded := &evidence.Record{Kind: evidence.Dual, Bound: 2, Diagonal: []float64{0.75, 0.75, 0.75}}
	for name, c := range map[string]struct {
		order   int
		records []*evidence.Record
		version byte
	}{
		"dual":                  {3, []*evidence.Record{dual}, 1},
		"dual on the lattice":   {3, []*evidence.Record{rounded}, 2},
		"trivial on it":         {3, nil, 2},
		"packing":               {3, []*evidence.Record{packed}, 2},
		"packing of no cycles":  {4, []*evidence.Record{{Kind: evidence.Packed, Bound: 4}}, 1},
		"contraction not taken": {3, []*evidence.Record{{Kind: evidence.Contracted}, dual}, 1},
		"small elimination":     {evidence.MaxEnumerated + 1, []*evidence.Record{eliminated(evidence.MaxEnumerated + 1)}, 1},
		"elimination":           {evidence.MaxEnumerated + 2, []*evidence.Record{eliminated(evidence.MaxEnumerated + 2)}, 2},
	} {
		d := bareDraft(ring(c.order))
		d.claim.Bounds[0] = float64(d.weight)
		data := assemble(t, d.claim, c.records)
		if v, err := Verify(t.Context(), d.problem, bytes.NewReader(data)); err != nil || !v.Optimal || data[len(certificate.Magic)] != certificate.NewestVersion {
			t.Errorf("%s: got version %d, %+v, %v", name, data[len(certificate.Magic)], v, err)
		}
		data[len(certificate.Magic)] = 1
		if _, err := Verify(t.Context(), d.problem, bytes.NewReader(seal(data[:len(data)-4]))); (err == nil) != (c.version == 1) {
			t.Errorf("%s in version 1: got %v", name, err)
		}
	}
}

func TestForgedOrders(t *testing.T) {
	g := bowTie(t)
	honest := evidence.Record{Kind: evidence.Eliminated, Order: []int32{4, 0, 3, 1, 2}}
	must(t, checkRecord(t, g, honest, 12))
	wantError(t, checkRecord(t, g, honest, 11), "a cut there weighs 12")
	for _, order := range [][]int32{nil, {4, 0, 3, 1}, {4, 0, 3, 1, 1}, {4, 0, 3, 1, 5}, {4, 0, 3, 1, -1}, {4, 0, 3, 1, 2, 2}} {
		wantError(t, checkRecord(t, g, evidence.Record{Kind: evidence.Eliminated, Order: order}, 12), "each index once")
	}
}

func TestRoundingFromStatedNumbersNeedsVersion2(t *testing.T) {
	d := bareDraft(bowTie(t))
	d.claim.Rounding, d.claim.Bounds[0] = evidence.RoundedUpStated, 15
	data := assemble(t, d.claim, nil)
	_, err := Verify(t.Context(), d.problem, bytes.NewReader(data))
	must(t, err)
	data[len(certificate.Magic)] = 1
	_, err = Verify(t.Context(), d.problem, bytes.NewReader(seal(data[:len(data)-4])))
	wantError(t, err, "statement is malformed")
}

// One inequality on all vertices bounds an odd clique exactly.
func TestLongInequalities(t *testing.T) {
	for n, version := range map[int]byte{maxOldTerms: 1, maxOldTerms + 2: 2} {
		d := bareDraft(mustGraph(t, 1))
		d.claim.Problem, d.claim.Side = randomGraph(t, seeded(1), n, 1, func() float64 { return 1 }).Problem(), make([]bool, n)
		r := evidence.Record{Kind: evidence.Dual, Bound: float64(n * n / 4), Inequalities: []evidence.Inequality{{Multiplier: 0.25}}}
		for v := range n {
			r.Diagonal, r.Inequalities[0].Terms = append(r.Diagonal, 0.25), append(r.Inequalities[0].Terms, int32(v+1))
			d.claim.Side[v] = v%2 == 1
		}
		d.claim.Bounds[0] = r.Bound
		data := assemble(t, d.claim, []*evidence.Record{&r})
		if v, err := Verify(t.Context(), d.claim.Problem, bytes.NewReader(data)); err != nil || !v.Optimal || data[len(certificate.Magic)] != certificate.NewestVersion {
			t.Errorf("%d terms: got version %d, %+v, %v", n, data[len(certificate.Magic)], v, err)
		}
		data[len(certificate.Magic)] = 1
		if _, err := Verify(t.Context(), d.claim.Problem, bytes.NewReader(seal(data[:len(data)-4]))); (err == nil) != (version == 1) {
			t.Errorf("%d terms in version 1: got %v", n, err)
		}
	}
}
