package graphio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// describeIntegers lists the feasible values of a model, with the objective at each.
func describeIntegers(p *Problem) string {
	variables, found := p.Model().Variables, []string{}
	var visit func(values []int64)
	visit = func(values []int64) {
		if len(values) == len(variables) {
			if value, ok := p.Evaluate(values); ok {
				found = append(found, fmt.Sprint(values, value))
			}
			return
		}
		x := variables[len(values)]
		if x.Domain == 0 {
			x.High = 1
		}
		for value := x.Low; value <= x.High; value++ {
			visit(append(values, value))
		}
	}
	visit(nil)
	return fmt.Sprint(p.Sense(), " ", strings.Join(found, ", "))
}

func TestReadIntegers(t *testing.T) {
	const squares = "min [-1] 4, [0] 0, [1] 2, [2] 10"
	for text, want := range map[string]string{
		"min\n - x + [ 6 x^2 ] / 2\nbounds\n -1.5 <= x <= 2\ngen\n x\nend\n":                                       squares,
		"min\n - x + [ 6 x * x ] / 2\nst\n [ x^2 ] <= 8\n x >= -1\nbounds\n x free\ngen\n x\nend\n":                squares,
		"ROWS\n N o\nCOLUMNS\n x o -1\nBOUNDS\n LI b x -1\n UI b x 2\nQUADOBJ\n x x 6\nENDATA\n":                   squares,
		"q\nQIB\nminimize\n1\n1\n1 1 6\n-1\n0\n0\n1e30\n-1\n0\n2\n0\n0\n0\n0\n0\n0\n0\n":                           squares,
		"min\n x + 2 k\nst\n x - y = 0\n y + k <= 3.5\nbounds\n k = 2.5\n x <= 9007199254740991\ngen\n x y\nend\n": "min [5 - - 6]",
		"max\n x\nst\n 0.3333333333333333 x <= 0.6666666666666665\ngen\n x\nend\n":                                 "max [0] 0, [1] 1, [2] 2",
		"max\n x + k\nst\n k = 1\nbounds\n x <= 2\ngen\n x k\nend\n":                                               "max [0 1] 1, [1 1] 2, [2 1] 3",
		"max\n x\nbounds\n 2.2 <= x <= 2.8\ngen\n x\nend\n":                                                        "max ",
		"max\n x - 2 t\nbounds\n x <= 2\n 3 <= t <= 4\n unused free\ngen\n x\nend\n":                               "max [0] -6, [1] -5, [2] -4",
		"min\n t\nst\n t - s + [ - x^2 ] = 1\nbounds\n x <= 2\ngen\n x\nend\n":                                     "min [0] 1, [1] 2, [2] 5",
	} {
		p, _, err := Read(strings.NewReader(text), "model", ReadOptions{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := describeProblem(p); got != want || !p.Exact() {
			t.Errorf("%q is read as %s, exact %v; want %s", text, got, p.Exact(), want)
		}
	}
}

// The continuous t is in one row. Whenever it is eliminated, the model must have the best value of any t at each x and y.
func TestEliminationKeepsValues(t *testing.T) {
	rng, eliminated := rand.New(rand.NewPCG(22, 1)), 0
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	for range 3000 {
		sense, cost, a := pick(1, -1), pick(0, 1, -1, 2.5), pick(1, -1, 2, -0.5)
		b, c, d := pick(1, -2, 3), pick(0, 1, -1), pick(0, 1, -1)
		low, high := pick(math.Inf(-1), -2, 0, 1), pick(math.Inf(1), 1, 4)
		from, to := pick(math.Inf(-1), -9, 0, 1), pick(math.Inf(1), 2, 9)
		text := fmt.Sprintf("%s\n x + y %+g t\nst\n %g <= %g t %+g x + [ %+g x * y %+g y^2 ] <= %g\n 2 x <= 5\nbounds\n %g <= t <= %g\n -1 <= y <= 1\ngen\n x y\nend\n",
			map[float64]string{1: "min", -1: "max"}[sense], cost, low, a, b, c, d, high, from, to)
		p, _, err := Read(strings.NewReader(text), "model", ReadOptions{})
		if err != nil {
			if cost == 0 || low == high || !strings.Contains(err.Error(), `"t" is continuous`) {
				t.Fatalf("%s%v", text, err)
			}
			continue
		}
		eliminated++
		var want []string
		for x := range 3 {
			for y := -1; y <= 1; y++ {
				rest := b*float64(x) + c*float64(x*y) + d*float64(y*y)
				least, most := max(from, min((low-rest)/a, (high-rest)/a)), min(to, max((low-rest)/a, (high-rest)/a))
				value := float64(x + y)
				if cost != 0 {
					value += sense * min(sense*cost*least, sense*cost*most)
				}
				if least <= most {
					want = append(want, fmt.Sprint([]int{x, y}, value))
				}
			}
		}
		if got := describeProblem(p); got[4:] != strings.Join(want, ", ") {
			t.Fatalf("%sis read as %s, want %v", text, got, want)
		}
	}
	if eliminated < 1200 {
		t.Errorf("only %d were eliminated", eliminated)
	}
}
