package program

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// OPBOpening matches the comment with the counts, or a first statement over x1, x2 and so on.
var OPBOpening = text.Pattern(`(?i)^\s*(\*\s*#variable=|(\*.*\n\s*)*((min|max):\s*(([-+]?\s*\d+[\s*]*)+~?x\d+[\s;]|;)|([-+]?\d+(\s+~?x\d+)+\s*)+([<>!]?=|[<>≤≥≠])\s*[-+]?\d+\s*;))`)

var (
	opbCounts = text.Pattern(`^\s*\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)`)
	// A sign apart from its number, or a variable with no number, is not OPB.
	looseTerm = text.Pattern(`(?m)^[^*]*([-+]\s|[-+:]\s*x)|^x`)
)

type opbReader struct{ *scanner }

// A literal is a variable or, if negated, 1 less that variable.
type literal struct {
	v       int
	negated bool
}

// ReadOPB reads the format of the pseudo-Boolean competitions.
func ReadOPB(s *format.Source) (*format.Record, error) {
	r := opbReader{newScanner(s, "+-*:;~[]", '*')}
	if s.Options.Format == "" && s.ByName != format.OPB && !opbCounts().Match(s.Head) && looseTerm().Match(s.Head) {
		r.Warn("the file is taken for OPB, in which every variable is 0 or 1; the LP format of lp_solve looks the same, and is not read")
	}
	if r.peek(1).kind == ':' {
		r.Sense = strings.ToLower(string(r.take().text))
		if r.Sense != format.Minimize && r.Sense != format.Maximize {
			r.Failf("expected min: or max:, found %s; soft constraints are not read", text.Quote(r.last.text))
		}
		r.take()
		r.terms(&sum{})
		r.expect(';', "a coefficient or ;")
	}
	for r.peek(0).kind != endToken {
		row := &sum{row: &Row{}}
		r.terms(row)
		relation := r.relation("a coefficient, >=, <= or =")
		strict := string(r.last.text) == "<" || string(r.last.text) == ">"
		r.limit(row.row, relation, r.number())
		if strict {
			r.makeStrict(row, relation)
		}
		r.expect(';', ";")
		r.keep(row)
	}
	declared := 0
	if m := opbCounts().FindSubmatch(s.Head); m != nil {
		declared = r.Count(m[1], "variables", format.MaxVertices-1)
		if promised := r.Count(m[2], "constraints", format.MaxEdges); promised > len(r.Rows) {
			r.Warn("the header promises %d constraints, but the file has %d; it may be truncated", promised, len(r.Rows))
		}
	}
	order := r.order(declared)
	for v := range r.Variables {
		r.Variables[v].Binary = true
	}
	return r.Record(order)
}

// makeStrict turns ≤ into <, or ≥ into >, for a sum of integers.
func (r opbReader) makeStrict(s *sum, relation problem.Relation) {
	if bound := cmp.Or(s.row.Low, s.row.High, zero); !bound.IsInt() || !s.constant.IsInt() ||
		slices.ContainsFunc(s.row.Terms, func(t problem.Product) bool { return !t.Value.IsInt() }) ||
		slices.ContainsFunc(s.row.higher, func(t problem.Monomial[*big.Rat]) bool { return !t.Value.IsInt() }) {
		r.Failf("a constraint with < or > must have only integers")
	}
	s.row.subtract(big.NewRat(-int64(relation), 1))
}

// order sorts the variables if they are x1, x2 and so on, and adds those that are only declared.
func (r opbReader) order(declared int) []int {
	number := func(name string) int {
		k, err := strconv.Atoi(strings.TrimPrefix(name, "x"))
		if err != nil || name != "x"+strconv.Itoa(k) {
			return -1
		}
		return k
	}
	if slices.ContainsFunc(r.Names, func(name string) bool { return number(name) < 0 }) {
		return nil
	}
	r.Fail(format.CheckUsed(declared, len(r.Names)))
	if r.Err() == nil &&
		!slices.ContainsFunc(r.Names, func(name string) bool { return number(name) == 0 || number(name) > declared }) {
		for k := range declared {
			r.variable([]byte("x" + strconv.Itoa(k+1)))
		}
	}
	order, numbers := make([]int, len(r.Names)), make([]int, len(r.Names))
	for v, name := range r.Names {
		order[v], numbers[v] = v, number(name)
	}
	slices.SortFunc(order, func(u, v int) int { return cmp.Compare(numbers[u], numbers[v]) })
	return order
}

// terms adds coefficients, each with its literals, to s.
func (r opbReader) terms(s *sum) {
	for r.peek(0).isSign() || r.peek(0).kind == numberToken {
		sign, _ := r.sign()
		number := unit
		if r.accept(numberToken) {
			number = r.last.text
		} else if next := r.peek(0).kind; next != nameToken && next != '~' {
			r.unexpected("a coefficient")
		}
		var factors []literal
		for r.accept('*') || r.peek(0).kind == nameToken || r.peek(0).kind == '~' {
			negated := r.accept('~')
			factors = append(factors, literal{r.variable(r.expect(nameToken, "a variable")), negated})
			if last := len(factors) - 1; last <= 2 && slices.Contains(factors[:last], factors[last]) {
				factors = factors[:last]
			}
		}
		if len(factors) > 2 {
			r.addHigher(s, factors, number, sign)
		} else {
			r.expand(s, factors, Absent, Absent, number, sign)
		}
	}
}

// addHigher adds sign·number times the factors to s, as one term.
func (r opbReader) addHigher(s *sum, factors []literal, number []byte, sign float64) {
	var variables []int
	var when []problem.Literal
	for _, l := range factors {
		if l.negated {
			when = append(when, problem.Literal{Variable: l.v})
		} else {
			variables = append(variables, l.v)
		}
	}
	r.counted += len(factors)
	switch x := r.scaled(number, sign); {
	case !r.count() || x.Sign() == 0:
	case s.row == nil:
		r.higher = append(r.higher, problem.Monomial[float64]{Value: sign * r.Value(number), Variables: variables, When: when})
	default:
		s.row.higher = append(s.row.higher, problem.Monomial[*big.Rat]{Value: x, Variables: variables, When: when})
	}
}

// expand adds sign·number·x_u·x_v times the factors to s.
func (r opbReader) expand(s *sum, factors []literal, u, v int, number []byte, sign float64) {
	if len(factors) == 0 {
		r.add(s, u, v, number, sign)
		return
	}
	if factors[0].negated {
		r.expand(s, factors[1:], u, v, number, sign)
		sign = -sign
	}
	r.expand(s, factors[1:], factors[0].v, u, number, sign)
}
