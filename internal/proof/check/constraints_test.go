package check

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// constrainedProblem returns a graph with a few random constraints in tenths.
func constrainedProblem(t *testing.T, rng *rand.Rand, n int) *graphio.Problem {
	list := make([]graphio.Constraint, 1+rng.IntN(3))
	for k := range list {
		c, quadratic := graphio.Constraint{Relation: graphio.Relation(rng.IntN(3) - 1), Bound: upTo(rng, 3)() / 10}, rng.IntN(3) == 0
		for range 2 + rng.IntN(n) {
			i, j := rng.IntN(n), rng.IntN(n)
			if !quadratic {
				j = i
			}
			c.Terms = append(c.Terms, graphio.Term{I: i, J: j, Value: upTo(rng, 3)() / 10})
		}
		list[k] = c
	}
	p, err := randomGraph(t, rng, n, 0.8, upTo(rng, 9)).Problem().WithConstraints(list...)
	must(t, err)
	return p
}

// bestSolution tries every cut that obeys a path from the last vertex.
func bestSolution(p *graphio.Problem, path []evidence.Fix) float64 {
	best := math.Inf(-1)
	for side, weight := range bruteforce.Cuts(p.Graph(), model.Signs(p.Graph().NumVertices(), path)) {
		if weight > best && p.Feasible(p.Assignment(side)) {
			best = weight
		}
	}
	return best
}

// randomProducts are valid, but for the factors of quadratic rows.
func randomProducts(rng *rand.Rand, rows []row, size int) (list []evidence.Product) {
	for k, r := range rows {
		p := evidence.Product{Row: k, Upper: rng.IntN(2) == 0}
		for i := range int32(size) {
			if x := rng.NormFloat64(); i == 0 && r.Low != r.High {
				p.Index, p.Value = append(p.Index, i), append(p.Value, math.Abs(x))
			} else if i == 0 || !slices.ContainsFunc(r.Terms, func(t problem.RowTerm) bool { return t.U != t.V }) && rng.IntN(2) == 0 {
				p.Index, p.Value = append(p.Index, i), append(p.Value, x)
			}
		}
		list = append(list, p)
	}
	return list
}

// productsAt evaluates products as the specification defines them.
func productsAt(list []evidence.Product, rows []row, x []bool, s []float64) (total float64) {
	for _, p := range list {
		r, factor := rows[p.Row], 0.0
		slack := -r.Low
		for _, t := range r.Terms {
			if x[t.U] && x[t.V] {
				slack += t.Coefficient
			}
		}
		if p.Upper {
			slack = r.High - r.Low - slack
		}
		for k, i := range p.Index {
			factor += p.Value[k] * s[i]
			if i > 0 && r.Low != r.High {
				factor += math.Abs(p.Value[k])
			}
		}
		total += float64(slack) * factor
	}
	return total
}

func TestLeavesWithRowsAgainstEnumeration(t *testing.T) {
	const n = 7
	infeasible := 0
	for seed := range 400 {
		rng := seeded(seed)
		p, path := constrainedProblem(t, rng, n), []evidence.Fix{{Vertex: n, Sign: 1}, {Vertex: int32(seed % n), Sign: int8(1 - seed%2*2)}}
		rows, best := newInstance(p).rows, bestSolution(p, path)
		c, l := newLeaf(p.Graph(), evidence.Record{Kind: evidence.Enumerated, Path: path}, max(best, -1000), 2)
		l.rows = rows
		must(t, c.check(t.Context(), l))
		l.bound--
		if math.IsInf(best, -1) || len(rows) == 0 {
			infeasible++
			continue
		}
		wantError(t, c.check(t.Context(), l), "above the claimed")

		// With y = 0, the objective less sᵀZs is the weight plus the products, at every cut of the node.
		r := evidence.Record{Diagonal: make([]float64, c.node.size), Products: randomProducts(rng, rows, c.node.size)}
		must(t, c.readDual(slices.Concat(certificate.Layouts[evidence.Dual].Write(new(certificate.Encoder), &r)...)))
		must(t, c.matrices.prepare(t.Context(), &c.node, &c.dual))
		for side, weight := range bruteforce.Cuts(p.Graph(), c.propagator.signs) {
			x, s := p.Assignment(side), slices.Repeat([]float64{1}, c.node.size)
			for v, i := range c.node.index[:n] {
				if x[v] && i > 0 {
					s[i] = -1
				}
			}
			got, _ := new(big.Float).SetInt(c.matrices.objective).Float64()
			for j := range s {
				column := make([]int128, len(s))
				c.matrices.matrix.addColumn(column, c.matrices.row, int32(j))
				for i, z := range column {
					got -= z.float() * s[i] * s[j]
				}
			}
			if got, want := math.Ldexp(got, -c.matrices.matrix.scale), weight+productsAt(r.Products, rows, x, s); math.Abs(got-want) > 1e-9 {
				t.Fatalf("seed %d: the matrix gives %v, want %v", seed, got, want)
			}
		}
	}
	if infeasible < 20 || infeasible > 300 {
		t.Errorf("%d nodes had no solution", infeasible)
	}
}

func TestScaledAgainstBigIntegers(t *testing.T) {
	rng := seeded(1)
	for n := range 200 {
		if a := product(rng.Int64()-rng.Int64(), rng.Int64()); a.scaled(-n).big().Cmp(new(big.Int).Rsh(a.big(), uint(n))) != 0 {
			t.Errorf("%v shifted by %d is %v", a.big(), n, a.scaled(-n).big())
		}
	}
}

func TestForgedConstraints(t *testing.T) {
	x := func(i, j int) graphio.Term { return graphio.Term{I: i, J: j, Value: 1} }
	p, err := bowTie(t).Problem().WithConstraints(
		graphio.Constraint{Terms: []graphio.Term{x(0, 0), x(1, 1)}, Relation: graphio.AtMost, Bound: 1},
		graphio.Constraint{Terms: []graphio.Term{x(0, 2), x(1, 3), x(3, 4)}, Relation: graphio.AtMost, Bound: 2})
	must(t, err)
	in, leaf := newInstance(p), []byte{byte(evidence.Enumerated)}
	dual := func(products ...evidence.Product) []byte {
		r := evidence.Record{Diagonal: make([]float64, 6), Products: products}
		return appendPlain([]byte{byte(evidence.Dual)}, slices.Concat(certificate.Layouts[evidence.Dual].Write(new(certificate.Encoder), &r)...))
	}
	factor := func(row int, i int32, value float64) evidence.Product {
		return evidence.Product{Row: row, Upper: true, Index: []int32{i}, Value: []float64{value}}
	}
	best := int64(bestSolution(p, []evidence.Fix{{Vertex: 5, Sign: 1}}))
	for _, c := range []struct {
		cause string
		forge func(*certificate.Statement)
		tree  []byte
	}{
		{"", nil, leaf},
		{"above the claimed", func(s *certificate.Statement) { s.Bounds[0]-- }, leaf},
		{"above the claimed", func(s *certificate.Statement) { s.Unsolved, s.Bounds[0] = true, -100 }, leaf},
		{"breaks constraint 1", func(s *certificate.Statement) { s.Side = []bool{true, true, true, true, true, false} }, leaf},
		{"does not have", func(s *certificate.Statement) { s.Rows[1] = 2 }, leaf},
		{"presolves", func(s *certificate.Statement) { s.Steps = []byte{stepsVersion, stepSeparate} }, leaf},
		{"malformed", func(s *certificate.Statement) { s.Version = 1 }, leaf},
		{"malformed", func(s *certificate.Statement) { s.Constrained, s.Rows = false, nil }, leaf},
		{"no constraint forbids", func(s *certificate.Statement) {
			s.Conflicts = []evidence.Conflict{{U: 0, XU: false, V: 1, XV: true, Weight: 18}}
		}, leaf},
		{"no constraint forbids", func(s *certificate.Statement) {
			s.Conflicts = []evidence.Conflict{{U: 0, XU: true, V: 2, XV: true, Weight: 18}}
		}, leaf},
		{"beyond 2^51", func(s *certificate.Statement) {
			s.Conflicts = []evidence.Conflict{{U: 0, XU: true, V: 1, XV: true, Weight: 1 << 51}}
		}, leaf},
		{"by symmetry", nil, []byte{certificate.TagAnchor, 0, leaf[0]}},
		{"by symmetry", nil, []byte{certificate.TagBranch, 5, leaf[0], leaf[0]}},
		{"under constraints", nil, appendPlain([]byte{byte(evidence.Contracted)}, []byte{0})},
		{"negative factor", nil, dual(factor(0, 0, -1))},
		{"not constant", nil, dual(factor(1, 1, 1))},
		{"out of range", nil, dual(factor(0, 1, math.Inf(1)))},
		{"malformed", nil, dual(factor(0, 1, math.NaN()))},
		{"malformed", nil, dual(factor(2, 0, 1))},
		{"malformed", nil, dual(factor(0, 6, 1))},
		{"malformed", nil, dual(factor(0, 0, 1), factor(0, 1, 1))},
	} {
		s := &certificate.Statement{Version: 2, Rounding: evidence.RoundedNearest, Unit: big.NewRat(1, 1), Side: make([]bool, 6), Bounds: []int64{best}, Constrained: true, Rows: []int{0, 1}}
		if c.forge != nil {
			c.forge(s)
		}
		_, err := Verify(t.Context(), p, bytes.NewReader(seal(slices.Concat(head(in, s), c.tree, []byte{certificate.TagEnd}))))
		if c.cause == "" {
			must(t, err)
		} else {
			wantError(t, err, c.cause)
		}
	}
}
