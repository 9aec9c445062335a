package bnb_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

// A written model is a problem with its numbers as text.
type written struct {
	kind   graphio.Kind
	sense  graphio.Sense
	n      int
	terms  []writtenTerm // i = j is linear
	offset string        // "" for none, as in every graph
}

type writtenTerm struct {
	i, j  int
	value string
}

func rat(text string) *big.Rat {
	x, _ := new(big.Rat).SetString("0" + strings.TrimPrefix(text, "-"))
	if strings.HasPrefix(text, "-") {
		x.Neg(x)
	}
	return x
}

// read passes the model through a file.
func (m written) read(t *testing.T) *graphio.Problem {
	t.Helper()
	o := graphio.ReadOptions{Format: graphio.FormatRudy, Sense: m.sense, Duplicates: graphio.DuplicatesSum, Decimal: graphio.DecimalPoint}
	var file strings.Builder
	if m.kind == graphio.KindCut {
		fmt.Fprintln(&file, m.n, len(m.terms))
		for _, x := range m.terms {
			fmt.Fprintln(&file, x.i+1, x.j+1, x.value)
		}
	} else {
		o.Format = graphio.FormatDimod
		var labels, heads, tails, biases []string
		linear := strings.Fields(strings.Repeat("0 ", m.n))
		for i := range m.n {
			labels = append(labels, strconv.Itoa(i))
		}
		for _, x := range m.terms {
			if x.i == x.j {
				linear[x.i] = x.value
			} else {
				heads, tails, biases = append(heads, labels[x.i]), append(tails, labels[x.j]), append(biases, x.value)
			}
		}
		list := func(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
		fmt.Fprintf(&file, `{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false,
			"variable_type": %q, "variable_labels": %s, "offset": %s, "linear_biases": %s,
			"quadratic_head": %s, "quadratic_tail": %s, "quadratic_biases": %s}`,
			map[graphio.Kind]string{graphio.KindQUBO: "BINARY", graphio.KindIsing: "SPIN"}[m.kind],
			list(labels), cmp.Or(m.offset, "0"), list(linear), list(heads), list(tails), list(biases))
	}
	p, _, err := graphio.Read(strings.NewReader(file.String()), "model", o)
	if err != nil {
		t.Fatalf("%v in\n%s", err, &file)
	}
	return p
}

// factor returns what the term's number is multiplied by at the assignment whose bits are x.
func (m written) factor(term writtenTerm, x int) int {
	a, b := x>>term.i&1, x>>term.j&1
	switch {
	case m.kind == graphio.KindCut:
		return a ^ b
	case m.kind == graphio.KindQUBO:
		return a & b
	case term.i == term.j:
		return 2*a - 1
	}
	return 1 - 2*(a^b)
}

func (m written) at(x int) *big.Rat {
	value := rat(m.offset)
	for _, term := range m.terms {
		c := rat(term.value)
		value.Add(value, c.Mul(c, big.NewRat(int64(m.factor(term, x)), 1)))
	}
	return value
}

// optimum tries every assignment in Gray code order, on the numerators over one denominator.
func (m written) optimum() *big.Rat {
	common := big.NewRat(1, 1)
	for _, term := range m.terms {
		c := rat(term.value)
		common.Mul(common, new(big.Rat).SetInt(c.Mul(c, common).Denom()))
	}
	numerators, at := make([]*big.Int, len(m.terms)), make([][]int, m.n)
	for k, term := range m.terms {
		c := rat(term.value)
		numerators[k] = c.Mul(c, common).Num()
		at[term.i] = append(at[term.i], k)
		if term.j != term.i {
			at[term.j] = append(at[term.j], k)
		}
	}
	var value, best big.Int
	x, argbest := 0, 0
	for step := uint(1); step < 1<<m.n; step++ {
		v := bits.TrailingZeros(step)
		for _, k := range at[v] {
			change := m.direction() * (m.factor(m.terms[k], x^1<<v) - m.factor(m.terms[k], x))
			for ; change > 0; change-- {
				value.Add(&value, numerators[k])
			}
			for ; change < 0; change++ {
				value.Sub(&value, numerators[k])
			}
		}
		x ^= 1 << v
		if value.Cmp(&best) > 0 {
			best.Set(&value)
			argbest = x
		}
	}
	return m.at(argbest)
}

func (m written) direction() int {
	if m.sense == graphio.Minimize {
		return -1
	}
	return 1
}

// check solves and verifies the model, and holds both answers to its optimum in rational numbers.
func (m written) check(t *testing.T) bnb.Result {
	t.Helper()
	p, certificate := m.read(t), filepath.Join(t.TempDir(), "proof")
	r, err := bnb.SolveProblem(t.Context(), p, bnb.Options{Workers: 1, Certificate: certificate})
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(certificate)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	v, err := bnb.Verify(t.Context(), p, file)
	if err != nil || v.Exact != r.Exact || v.Value != r.Value || r.Status == bnb.Optimal && !v.Optimal {
		t.Fatalf("the verdict is %+v, %v; the result is %v in [%v, %v], exact %v", v, err, r.Status, r.Value, r.Bound, r.Exact)
	}

	x, size := bitsOf(r.Assignment), 0.0
	for _, term := range append(m.terms, writtenTerm{value: m.offset}) {
		c, _ := rat(term.value).Float64()
		size += math.Abs(c)
	}
	optimum, attained := m.optimum(), m.at(x)
	best, _ := optimum.Float64()
	value, _ := attained.Float64()
	if r.Exact {
		if r.Status != bnb.Optimal || attained.Cmp(optimum) != 0 || r.Value != best || r.Bound != best || v.Bound != best {
			t.Fatalf("exact and %v in [%v, %v] at %v; the optimum is %v", r.Status, r.Value, r.Bound, attained, optimum)
		}
		return r
	}
	for _, bound := range []float64{r.Bound, v.Bound} {
		if m.direction()*new(big.Rat).SetFloat64(bound).Cmp(optimum) < 0 {
			t.Fatalf("the optimum %s is beyond the bound %v", optimum.FloatString(30), bound)
		}
	}
	if math.Abs(r.Value-value) > 1e-15*size || v.Optimal && math.Abs(value-best) > 2e-9*math.Abs(best)+1e-15*size ||
		r.Status != bnb.Optimal && math.Abs(best) > 1e-2*size {
		t.Fatalf("%v in [%v, %v] at %v; the optimum is %v", r.Status, r.Value, r.Bound, value, best)
	}
	return r
}

func shortest(x float64) string { return strconv.FormatFloat(x, 'e', -1, 64) }

// numberStyles draw numbers as programs and people write them.
var numberStyles = []func(*rand.Rand) string{
	func(r *rand.Rand) string { return strconv.Itoa(r.IntN(19) - 9) },
	func(r *rand.Rand) string { return fmt.Sprint(r.IntN(1999)-999, "e-9") },
	func(r *rand.Rand) string { return fmt.Sprint(r.IntN(19)-9, "e", r.IntN(12)) },
	func(r *rand.Rand) string { return fmt.Sprint(r.IntN(19)-9, "e", r.IntN(30)-9) },
	func(r *rand.Rand) string { return shortest(float64(r.IntN(19)-9) / 3) },
	func(r *rand.Rand) string { return shortest(r.NormFloat64()) },
	func(r *rand.Rand) string { return shortest(r.NormFloat64() - 2) },
	func(r *rand.Rand) string { return fmt.Sprintf("%.18e", float64(r.IntN(19)-9)/10) },
	func(r *rand.Rand) string { return fmt.Sprintf("%.18e", r.NormFloat64()-1) },
	func(r *rand.Rand) string { return fmt.Sprint(r.IntN(19)-9, ".0000000000000000000", r.IntN(10)) },
	func(r *rand.Rand) string { return shortest(float64(2*r.IntN(2)-1) * (1e15 + float64(r.IntN(3))/4)) },
	func(r *rand.Rand) string { return fmt.Sprintf("%.0f", math.Ldexp(float64(r.IntN(19)-9), 60+r.IntN(4))) },
	func(r *rand.Rand) string { return fmt.Sprintf("%.60f", math.Ldexp(float64(r.IntN(19)-9), -40)) },
}

func drawWritten(r *rand.Rand, style func(*rand.Rand) string, n int) written {
	m := written{kind: graphio.Kind(r.IntN(3)), sense: graphio.Sense(1 + r.IntN(2)), n: n}
	// A penalty makes it worth choosing just one of each four variables.
	penalty := 0.0
	if m.kind == graphio.KindQUBO && r.IntN(2) == 0 {
		penalty = -float64(m.direction()) * math.Pow10(r.IntN(21))
		m.offset = shortest(penalty * float64((n+3)/4))
	} else if m.kind != graphio.KindCut && r.IntN(2) == 0 {
		m.offset = []string{style(r), fmt.Sprint("1e", r.IntN(21)), shortest(r.NormFloat64())}[r.IntN(3)]
	}
	for i := range n {
		for j := range i {
			if penalty != 0 && i/4 == j/4 {
				m.terms = append(m.terms, writtenTerm{i, j, shortest(2 * penalty)})
			}
			for range r.IntN(12) / 6 * (1 + r.IntN(20)/19) {
				m.terms = append(m.terms, writtenTerm{i, j, style(r)})
			}
		}
		if linear := style(r); penalty != 0 {
			cost, _ := rat(linear).Float64()
			m.terms = append(m.terms, writtenTerm{i, i, shortest(cost - penalty)})
		} else if m.kind != graphio.KindCut {
			m.terms = append(m.terms, writtenTerm{i, i, linear})
		}
	}
	return m
}

func TestResultsHoldForTheNumbersAsWritten(t *testing.T) {
	exact, rounded := 0, 0
	for seed := range 20 * len(numberStyles) {
		r := rand.New(rand.NewPCG(uint64(seed), 10))
		// Small models often have the optimum 0, and large ones are not enumerated by the search.
		n := []int{3 + r.IntN(3), 14 + r.IntN(2)}[r.IntN(2)]
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			switch result := drawWritten(r, numberStyles[seed%len(numberStyles)], n).check(t); {
			case result.Exact:
				exact++
			case result.Status == bnb.Optimal:
				rounded++
			}
		})
	}
	if exact < 40 || rounded < 80 {
		t.Errorf("only %d results are exact, and %d more are optimal", exact, rounded)
	}
}

func triangle(a, b string) written {
	return written{sense: graphio.Maximize, n: 3, terms: []writtenTerm{{0, 1, a}, {0, 2, b}, {1, 2, b}}}
}

func TestNumbersAtTheEdge(t *testing.T) {
	oneHot := written{kind: graphio.KindQUBO, sense: graphio.Minimize, n: 3, offset: "1e9", terms: []writtenTerm{
		{0, 0, "-999999999.9999996"}, {1, 1, "-1000000000.0000004"}, {2, 2, "-999999999.9999999"}, {0, 1, "2e9"}, {0, 2, "2e9"}, {1, 2, "2e9"},
	}}
	for name, c := range map[string]struct {
		written
		value  float64
		status bnb.Status
	}{
		"nearly a multiple":      {triangle("1000000000000000.5", "-1e15"), 0.5, bnb.GapLimit},
		"above 2^53":             {triangle("10000000000000002", "-1e16"), 2, bnb.GapLimit},
		"two numbers, one float": {triangle("1e23", "-99999999999999991611392"), 0, bnb.Optimal},
		"lost digits":            {triangle("1.00000000000000000001", "-1"), 0, bnb.Optimal},
		"costs beside a penalty": {oneHot, -4e-7, bnb.GapLimit},
	} {
		t.Run(name, func(t *testing.T) {
			if r := c.check(t); r.Exact || r.Status != c.status || r.Value != c.value || r.Bound == r.Value {
				t.Errorf("got %v in [%v, %v], exact %v; want the value %v and a gap", r.Status, r.Value, r.Bound, r.Exact, c.value)
			}
		})
	}
}

func TestAnOffsetHidesNoImprovement(t *testing.T) {
	for offset, exponent := range map[string]string{"1e18": "", "1e9": "e-9"} {
		r := rand.New(rand.NewPCG(1, 1))
		m := written{kind: graphio.KindQUBO, sense: graphio.Minimize, n: 16, offset: offset}
		for i := range m.n {
			for j := range i + 1 {
				m.terms = append(m.terms, writtenTerm{i, j, fmt.Sprint(r.IntN(5)-2, exponent)})
			}
		}
		if !m.check(t).Exact {
			t.Errorf("the offset %s makes the result inexact", offset)
		}
	}
}

// assignmentModel chooses one variable in each row and column of a square, at a penalty of 2e6.
func assignmentModel(cost func(*rand.Rand) float64) written {
	r := rand.New(rand.NewPCG(1, 1))
	m := written{kind: graphio.KindQUBO, sense: graphio.Minimize, n: 16}
	for i := range m.n {
		m.terms = append(m.terms, writtenTerm{i, i, shortest(cost(r) - 2e6)})
		for j := range i {
			if i/4 == j/4 || i%4 == j%4 {
				m.terms = append(m.terms, writtenTerm{i, j, "2e6"})
			}
		}
	}
	return m
}

// The costs are under a millionth of the objective, so a gap of 1e-6 would not tell them apart.
func TestAPenaltyLeavesTheCostsOptimal(t *testing.T) {
	if got := assignmentModel((*rand.Rand).Float64).check(t); got.Status != bnb.Optimal {
		t.Errorf("got %v in [%v, %v]", got.Status, got.Value, got.Bound)
	}
}

// The two models have the same float64 values, so one resumes the checkpoint of the other.
func TestARoundedCheckpointResumesAsAnExactSearch(t *testing.T) {
	exact := assignmentModel(func(r *rand.Rand) float64 { return float64(r.IntN(100)) })
	rounded := exact
	rounded.terms = slices.Clone(exact.terms)
	rounded.terms[0].value = rat(exact.terms[0].value).FloatString(20) + "1"
	path := filepath.Join(t.TempDir(), "checkpoint")
	first, err := bnb.SolveProblem(t.Context(), rounded.read(t), bnb.Options{Workers: 1, Tolerance: 0.5, Checkpoint: path})
	if err != nil || first.Exact {
		t.Fatalf("exact %v, error %v", first.Exact, err)
	}
	r, err := bnb.SolveProblem(t.Context(), exact.read(t), bnb.Options{Workers: 1, Resume: path})
	if want, _ := exact.optimum().Float64(); err != nil || !r.Exact || r.Status != bnb.Optimal || r.Value != want || r.Bound != want {
		t.Errorf("got %v in [%v, %v], exact %v, error %v; want %v", r.Status, r.Value, r.Bound, r.Exact, err, want)
	}
}

func TestAnOptimumOfZeroIsProvedForRoundedWeights(t *testing.T) {
	for seed := range 20 {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		m := written{kind: graphio.Kind(seed % 2), sense: graphio.Maximize, n: 8, terms: []writtenTerm{{0, 1, shortest(r.Float64())}}}
		for i := range m.n {
			for j := range i + seed%2 {
				if i != 1 || j != 0 {
					m.terms = append(m.terms, writtenTerm{i, j, shortest(-1 - r.Float64())})
				}
			}
		}
		if got := m.check(t); got.Status != bnb.Optimal || got.Value != 0 || got.Bound > 1e-11 {
			t.Errorf("seed %d: got %v in [%v, %v]", seed, got.Status, got.Value, got.Bound)
		}
	}
}
