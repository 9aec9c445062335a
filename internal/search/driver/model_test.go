package driver

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/check"
)

// mixedModel has variables of every domain, terms of up to five factors, and up to two constraints.
func mixedModel(r *rand.Rand, weight func() float64) graphio.Model {
	m := graphio.Model{Sense: graphio.Sense(1 + r.IntN(2))}
	for range 4 + r.IntN(3) {
		v := graphio.Variable{Domain: graphio.Domain(r.IntN(4))}
		if v.Domain >= graphio.DomainInteger {
			v.Low = int64(r.IntN(5) - 3)
			v.High = v.Low + int64(r.IntN(5))
		}
		m.Variables = append(m.Variables, v)
	}
	sum := func(terms, order int, weight func() float64) (all []graphio.Monomial) {
		for range terms {
			t := graphio.Monomial{Value: weight()}
			for range r.IntN(order + 1) {
				if v := r.IntN(len(m.Variables)); r.IntN(3) == 0 {
					values := valuesOf(m.Variables[v])
					t.When = append(t.When, graphio.Literal{Variable: v, Value: values[r.IntN(len(values))]})
				} else {
					t.Variables = append(t.Variables, v)
				}
			}
			all = append(all, t)
		}
		return all
	}
	small := func() float64 { return float64(r.IntN(7) - 3) }
	m.Objective = sum(2+r.IntN(8), 5, weight)
	for range r.IntN(3) {
		m.Constraints = append(m.Constraints, graphio.ModelConstraint{Terms: sum(3, 1+r.IntN(3), small), Relation: graphio.Relation(r.IntN(3) - 1), Bound: small()})
	}
	if r.IntN(3) == 0 { // an integer slack
		slack := len(m.Variables)
		row := graphio.ModelConstraint{Bound: small(), Terms: []graphio.Monomial{{Value: float64(1 - 2*r.IntN(2)), Variables: []int{slack}}}}
		for v := range 3 {
			row.Terms = append(row.Terms, graphio.Monomial{Value: small(), Variables: []int{v}})
		}
		m.Variables, m.Constraints = append(m.Variables, graphio.Variable{Domain: graphio.DomainInteger, Low: -1, High: 4}), append(m.Constraints, row)
		m.Objective = append(m.Objective, graphio.Monomial{Value: weight(), Variables: slices.Repeat([]int{slack}, 1+r.IntN(2))})
	}
	return m
}

func valuesOf(v graphio.Variable) (values []int64) {
	if v.Domain <= graphio.DomainSpin {
		return []int64{-int64(v.Domain), 1}
	}
	for x := v.Low; x <= v.High; x++ {
		values = append(values, x)
	}
	return values
}

func sumAt(terms []graphio.Monomial, values []int64) *big.Rat {
	sum := new(big.Rat)
	for _, t := range terms {
		k := int64(1)
		for _, v := range t.Variables {
			k *= values[v]
		}
		if k != 0 && !slices.ContainsFunc(t.When, func(l graphio.Literal) bool { return values[l.Variable] != l.Value }) {
			x := new(big.Rat).SetFloat64(t.Value)
			sum.Add(sum, x.Mul(x, big.NewRat(k, 1)))
		}
	}
	return sum
}

// optimaOf tries every assignment of a model. The value is nil if none is feasible.
func optimaOf(m graphio.Model) (best *big.Rat, optima []string) {
	values := make([]int64, len(m.Variables))
	var visit func(int)
	visit = func(i int) {
		if i < len(values) {
			for _, x := range valuesOf(m.Variables[i]) {
				values[i] = x
				visit(i + 1)
			}
			return
		}
		for _, c := range m.Constraints {
			if sign := sumAt(c.Terms, values).Cmp(new(big.Rat).SetFloat64(c.Bound)); sign != 0 && sign != int(c.Relation) {
				return
			}
		}
		value := sumAt(m.Objective, values)
		if best == nil || value.Cmp(best) == 2*int(m.Sense)-3 {
			best, optima = value, nil
		}
		if value.Cmp(best) == 0 {
			optima = append(optima, fmt.Sprint(values))
		}
	}
	visit(0)
	return best, slices.Sorted(slices.Values(optima))
}

func TestMixedModelsAgreeWithEnumeration(t *testing.T) {
	infeasible, inexact := 0, 0
	for seed := range 120 {
		r := seeded(seed)
		weight := []func() float64{
			func() float64 { return float64(r.IntN(9) - 4) },
			func() float64 { return float64(r.IntN(9)-4) / 8 },
			func() float64 { return []float64{1, -1, math.Sqrt2 / 2, -math.Sqrt2 / 2}[r.IntN(4)] },
			r.NormFloat64,
		}[seed%4]
		m := mixedModel(r, weight)
		p := must(m.Problem())
		best, optima := optimaOf(m)
		path := filepath.Join(t.TempDir(), "proof")
		one := must(Solve(t.Context(), p, Setup{Options: Options{Workers: 1, Certificate: path}, noHeuristics: true}))
		all := must(Solve(t.Context(), p, Setup{Options: Options{Workers: 1, AllOptima: true, Count: true}, noHeuristics: true}))
		proof := must(os.Open(path))
		verdict, err := check.Verify(t.Context(), p, proof)
		proof.Close()
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if best == nil {
			infeasible++
			if one.Status != Infeasible || all.Count.Sign() != 0 || !verdict.Infeasible {
				t.Errorf("seed %d: no solution, but %v, %v optima and %+v", seed, one.Status, all.Count, verdict)
			}
			continue
		}
		want, _ := best.Float64()
		sign := float64(2*int(m.Sense) - 3)
		if !one.Exact {
			inexact++
		}
		if one.Status != Optimal || math.Abs(one.Value-want) > 1e-9 || sign*one.Bound < sign*want || seed%4 < 2 && (!one.Exact || one.Value != want) {
			t.Errorf("seed %d: %v from %v to %v, exact %v; want %v", seed, one.Status, one.Value, one.Bound, one.Exact, want)
		}
		if !verdict.Optimal || verdict.Value != one.Value || sign*verdict.Bound < sign*want {
			t.Errorf("seed %d: the verdict on %v is %+v", seed, want, verdict)
		}
		if p.Kind() != graphio.KindModel {
			continue
		}
		var listed []string
		for _, s := range all.Solutions {
			listed = append(listed, fmt.Sprint(s.Values))
		}
		slices.Sort(listed)
		if !slices.Equal(listed, optima) || all.Count.Int64() != int64(len(optima)) || !all.Complete {
			t.Errorf("seed %d: %v optima, %d listed, complete %v; want %d", seed, all.Count, len(listed), all.Complete, len(optima))
		}
		again := must(Solve(t.Context(), p, Setup{Options: Options{InitialValues: one.Values, TimeLimit: 1}, noHeuristics: true}))
		if value, feasible := p.Evaluate(one.Values); !feasible || value != one.Value || again.Value != value {
			t.Errorf("seed %d: %v is worth %v, feasible %v, and %v as a start", seed, one.Values, value, feasible, again.Value)
		}
	}
	if infeasible < 5 || inexact < 20 {
		t.Errorf("only %d models are infeasible, and %d inexact", infeasible, inexact)
	}
}

func TestAToleranceDoesNotLoosenAFixedInteger(t *testing.T) {
	m := graphio.Model{
		Variables: []graphio.Variable{{Domain: graphio.DomainInteger, High: 1000}, {Domain: graphio.DomainSpin}},
		Objective: []graphio.Monomial{{Value: 1, Variables: []int{0}}, {Value: 1, Variables: []int{1}}},
	}
	p := must(must(must(m.Problem()).WithFeasibilityTolerance(0.1)).WithFixed(map[int]int64{0: 300, 1: 1}))
	if r := must(Solve(t.Context(), p, Setup{})); r.Status != Optimal || r.Value != 301 || !slices.Equal(r.Values, []int64{300, 1}) {
		t.Errorf("%v at %v with %v", r.Status, r.Value, r.Values)
	}
}
