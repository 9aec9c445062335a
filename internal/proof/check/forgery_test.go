package check

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// honestDraft is a proof with four dual leaves, which holds until a test changes it.
func honestDraft(t testing.TB) *draft {
	rng := seeded(7)
	d := newDraft(t, rng, randomGraph(t, rng, 10, 0.9, upTo(rng, 9)).Problem(), plan{depth: 3, inequalities: 4})
	if _, err := d.verify(t); err != nil {
		t.Fatal(err)
	}
	return d
}

func wantError(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got error %v, want one that says %q", err, cause)
	}
}

func TestForgeries(t *testing.T) {
	first := func(d *draft) *evidence.Record { return d.leaves()[0] }
	multiplier := func(x float64) func(*draft) {
		return func(d *draft) { first(d).Inequalities[1].Multiplier = x }
	}
	terms := func(terms ...int32) func(*draft) {
		return func(d *draft) { first(d).Inequalities[1].Terms = terms }
	}
	dualValue := func(x float64) func(*draft) { return func(d *draft) { first(d).Diagonal[2] = x } }
	step := func(s presolve.Step) func(*draft) {
		return func(d *draft) { d.claim.Steps = presolve.EncodeSteps([]presolve.Step{s, {}}) }
	}
	unit := func(x *big.Rat) func(*draft) { return func(d *draft) { d.claim.Unit = x } }
	huge := new(big.Int).Lsh(big.NewInt(1), 4000)

	for _, c := range []struct {
		name  string
		forge func(*draft)
		cause string
	}{
		{"missing leaf", func(d *draft) { d.nodes = d.nodes[:len(d.nodes)-1] }, "a leaf is missing"},
		{"no tree", func(d *draft) { d.nodes = nil }, "a leaf is missing"},
		{"extra leaf", func(d *draft) { d.nodes = append(d.nodes, draftNode{tag: byte(evidence.Trivial)}) }, "more trees than components"},
		{"symmetry used twice", func(d *draft) { d.nodes[1].tag = certificate.TagAnchor }, "symmetry below the root"},
		{"vertex fixed twice", func(d *draft) { d.nodes[1].vertex = d.nodes[0].vertex }, "not a free vertex"},
		{"vertex out of range", func(d *draft) { d.nodes[1].vertex = 10 }, "not a free vertex"},
		{"unknown node", func(d *draft) { d.nodes[1].tag = 9 }, "no node of kind 9"},
		{"swapped leaves", func(d *draft) { d.nodes[3], d.nodes[4] = d.nodes[4], d.nodes[3] }, "not positive semidefinite"},
		{"dual called trivial", func(d *draft) { d.nodes[3].tag = byte(evidence.Trivial) }, "the trivial bound is"},

		{"negative multiplier", multiplier(-0.25), "negative multiplier"},
		{"tiny negative multiplier", multiplier(-5e-324), "negative multiplier"},
		{"raised multiplier", multiplier(50), "not positive semidefinite"},
		{"even inequality", terms(1, -2, 3, 4), "even number of terms"},
		{"empty inequality", terms(), "even number of terms"},
		{"term out of range", terms(1, 2, 9), "names index 8"},
		{"257 terms", terms(slices.Repeat([]int32{1}, 257)...), "malformed"},
		{"lowered dual value", func(d *draft) { first(d).Diagonal[2] -= 0.5 }, "not positive semidefinite"},
		{"dual values lowered a little", func(d *draft) {
			for i := range first(d).Diagonal {
				first(d).Diagonal[i] -= 1e-6
			}
		}, "not positive semidefinite"},
		{"raised dual value", dualValue(1000), "above the claimed"},
		{"dual value missing", func(d *draft) { first(d).Diagonal = first(d).Diagonal[1:] }, "7 dual values for 8 vertices"},

		{"wrong cut", func(d *draft) { clear(d.claim.Side) }, "its cut weighs 0 units"},
		{"wrong weight", func(d *draft) { d.weight++ }, "its cut weighs"},
		{"lowered bound", func(d *draft) { d.claim.Bounds[0]-- }, "above the claimed"},
		{"component left out", func(d *draft) { d.claim.Bounds, d.nodes = nil, nil }, "0 bounds for 1 components"},

		{"NaN dual value", dualValue(math.NaN()), "malformed"},
		{"infinite dual value", dualValue(math.Inf(-1)), "out of range"},
		{"dual value that wraps to zero", dualValue(-0x1p128), "out of range"},
		{"least dual value", dualValue(-math.Nextafter(0x1p72, 0)), "not positive semidefinite"},
		{"greatest dual value", dualValue(math.Nextafter(0x1p72, 0)), "above the claimed"},
		{"NaN multiplier", multiplier(math.NaN()), "out of range"},
		{"huge multiplier", multiplier(math.MaxFloat64), "out of range"},
		{"multipliers whose sum wraps to zero", func(d *draft) {
			q := evidence.Inequality{Multiplier: 0x1p71, Terms: slices.Repeat([]int32{1}, 255)}
			first(d).Inequalities = slices.Repeat([]evidence.Inequality{q}, 1<<10)
		}, "not positive semidefinite"},
		{"huge values that cancel", func(d *draft) {
			first(d).Inequalities = []evidence.Inequality{{Multiplier: 0x1p71, Terms: []int32{1}}}
			clear(first(d).Diagonal)
			first(d).Diagonal[0] = 0x1p71
			d.claim.Bounds[0] = float64(d.weight - 1)
		}, "above the claimed"},
		{"negative bound", func(d *draft) { d.claim.Bounds[0] = -1 }, "malformed"},
		{"huge bound", func(d *draft) { d.claim.Bounds[0] = 1 << 62 }, "malformed"},
		{"huge weight", func(d *draft) { d.weight = math.MinInt64 }, "malformed"},

		{"zero unit", unit(new(big.Rat)), "not a positive number"},
		{"doubled unit", unit(big.NewRat(2, 1)), "not a multiple of its unit"},
		{"unit off by a rounding", unit(big.NewRat(1<<60+1, 1<<60)), "not a multiple of its unit"},
		{"huge unit", unit(new(big.Rat).SetInt(huge)), "not a multiple of its unit"},
		{"tiny unit", unit(new(big.Rat).SetFrac(big.NewInt(1), huge)), "more than 2^51 units"},
		{"unit that overflows the sum", unit(big.NewRat(1, 1<<47)), "more than 2^51 units"},
		{"huge inexact unit", func(d *draft) {
			d.claim.Unit, d.claim.Rounding, d.weight = new(big.Rat).SetInt(huge), evidence.RoundedUp, 0
			clear(d.claim.Side)
		}, "beyond the range"},

		{"high degree eliminated", step(presolve.Step{Rule: presolve.Eliminate}), "eliminates a vertex of degree"},
		{"light edge contracted", step(presolve.Step{Rule: presolve.Dominated, Into: 1}), "dominates at neither end"},
		{"light triangle", step(presolve.Step{Rule: presolve.Triangle, Into: 1, Third: 2}), "does not outweigh"},
		{"false twins", step(presolve.Step{Rule: presolve.Twin, Into: 1}), "not twins"},
		{"vertex merged with itself", step(presolve.Step{Rule: presolve.Twin}), "one vertex twice"},
		{"absent edge split off", step(presolve.Step{Rule: presolve.Split, Moved: []int32{0}}), "edge that is not there"},
		{"unknown rule", func(d *draft) { d.claim.Steps = []byte{1, 6, 0, 1, 0} }, "no rule 6"},
		{"steps without end", func(d *draft) { d.claim.Steps = []byte{1} }, "do not end"},
		{"newer steps", func(d *draft) { d.claim.Steps = []byte{2, 0} }, "version 2"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := honestDraft(t)
			c.forge(d)
			_, err := d.verify(t)
			wantError(t, err, c.cause)
		})
	}
}

// A unit that fits to 2^-50 must not hide a difference that an exact unit would show.
func TestUnitCannotBlurWeights(t *testing.T) {
	for _, w := range [][2]float64{{1, 1 + 0x1p-49}, {0.6, 0.600000000000001}} {
		g := mustGraph(t, 3, graphio.Edge{U: 0, V: 1, Weight: w[0]}, graphio.Edge{U: 0, V: 2, Weight: w[0]}, graphio.Edge{U: 1, V: 2, Weight: w[1]})
		d := newDraft(t, seeded(1), g.Problem(), plan{enumerate: true})
		if v, err := d.verify(t); err != nil || !v.Exact || !v.Optimal {
			t.Fatalf("weights %v: got %+v, %v", w, v, err)
		}
		middle := new(big.Rat).Add(new(big.Rat).SetFloat64(w[0]), new(big.Rat).SetFloat64(w[1]))
		d.claim.Unit = middle.Mul(middle, big.NewRat(1+1<<60, 1<<61))
		d.claim.Side, d.weight, d.claim.Bounds[0] = []bool{true, false, false}, 2, 2
		if v, err := d.verify(t); err != nil {
			wantError(t, err, "not a multiple of its unit")
		} else if v.Exact || v.Bound < w[0]+w[1] {
			t.Errorf("weights %v: got %+v, %v; want a bound that covers the difference", w, v, err)
		}
	}
}

func TestAnotherProblem(t *testing.T) {
	d := honestDraft(t)
	g := d.problem.Graph()
	edges := slices.Collect(g.Edges())
	changed := slices.Clone(edges)
	changed[3].Weight += 100
	for name, p := range map[string]*graphio.Problem{
		"weight": mustGraph(t, 10, changed...).Problem(),
		"edge":   mustGraph(t, 10, edges[5:]...).Problem(),
		"vertex": mustGraph(t, 11, edges...).Problem(),
		"sense":  d.problem.WithSense(graphio.Minimize),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Verify(t.Context(), p, bytes.NewReader(d.bytes()))
			wantError(t, err, "another problem")
		})
	}
	// The digest is a courtesy: with the right one, the proof still fails on its merits.
	d.problem = mustGraph(t, 10, changed...).Problem()
	d.weight = int64(d.problem.Value(d.claim.Side))
	_, err := d.verify(t)
	wantError(t, err, "component 0, node")
}

func TestDamagedFiles(t *testing.T) {
	d := honestDraft(t)
	verify := func(data []byte) error {
		_, err := Verify(t.Context(), d.problem, bytes.NewReader(data))
		return err
	}
	data := d.bytes()
	for size := 1; size < len(data); size++ {
		wantError(t, verify(data[:size]), "truncated")
	}
	for at := range data {
		damaged := slices.Clone(data)
		damaged[at] ^= 1 << (at % 8)
		if verify(damaged) == nil {
			t.Errorf("accepted a change of byte %d", at)
		}
	}
	body := data[:len(data)-4]
	newer := slices.Clone(body)
	newer[len(certificate.Magic)] = certificate.NewestVersion + 1
	wantError(t, verify(nil), "empty")
	wantError(t, verify([]byte("3 2\n1 2 1\n2 3 1\n")), "not a maxcut certificate")
	wantError(t, verify(seal(newer)), "format version 4")
	wantError(t, verify(seal(data)), "does not come right after")

	d.nodes = nil
	head := d.bytes()
	head = append(head[:len(head)-5], byte(evidence.Dual))
	wantError(t, verify(seal(binary.AppendUvarint(slices.Clone(head), 1<<63))), "over the limit")
	bomb := new(certificate.Packer).AppendBlock(nil, make([]byte, 1<<20))[3:] // without its size
	wantError(t, verify(seal(slices.Concat(head, binary.AppendUvarint(nil, 1000), bomb, []byte{certificate.TagEnd}))), "cannot be decompressed")
}

func TestEnumeratedLeafHasALimit(t *testing.T) {
	for n, cause := range map[int]string{evidence.MaxEnumerated + 1: "a cut there weighs 1", evidence.MaxEnumerated + 2: "too many to enumerate"} {
		d := draft{
			version: 1,
			problem: mustGraph(t, n, graphio.Edge{U: n - 2, V: n - 1, Weight: 1}).Problem(),
			claim:   evidence.Claim{Unit: big.NewRat(1, 1), Rounding: evidence.RoundedNearest, Side: make([]bool, n), Bounds: []float64{0}},
			nodes:   []draftNode{{tag: byte(evidence.Enumerated)}},
		}
		_, err := d.verify(t)
		wantError(t, err, cause)
	}
}
