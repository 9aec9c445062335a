package python

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

// bqpjson reads the objective scale·(offset + linear terms + quadratic terms).
func (r *reader) bqpjson(v literal.Value) (*format.Record, error) {
	domain := v.Get("variable_domain")
	m := format.Record{Kind: map[string]format.Kind{"boolean": format.KindQUBO, "spin": format.KindIsing}[string(domain.Text())]}
	if m.Kind == format.KindCut {
		return nil, r.expected(domain, `a variable_domain of "spin" or "boolean"`)
	}
	for _, key := range []string{"variable_ids", "linear_terms", "quadratic_terms"} {
		if !v.Get(key).IsSequence() {
			return nil, r.expected(v.Get(key), "the list "+key)
		}
	}
	r.passOver("key", v, "variable_ids", "linear_terms", "quadratic_terms", "scale", "offset")
	scale := r.rational(v.Get("scale"), "the scale")
	m.Offset = r.scaled(v.Get("offset"), "the offset", scale)
	r.declare(slices.Collect(v.Get("variable_ids").Items()))
	r.Weighted, r.Ordered = true, true
	for _, keys := range [][3]string{{"linear_terms", "id", "id"}, {"quadratic_terms", "id_tail", "id_head"}} {
		for term := range v.Get(keys[0]).Items() {
			r.at(term)
			r.passOver("key", term, keys[1], keys[2], "coeff")
			tail, head := term.Get(keys[1]), term.Get(keys[2])
			r.add(tail, head, r.scaled(term.Get("coeff"), "the coeff of a term", scale))
			if tail != head && slices.Equal(tail.Label(), head.Label()) {
				return nil, r.s.Errorf("a quadratic term has the variable %s twice", text.Quote(tail.Label()))
			}
		}
	}
	r.checkDeclared("variable_ids")
	if scale.Cmp(one) != 0 {
		r.s.Note("scale %.40s", v.Get("scale").Text())
	}
	r.s.NoteOffset(m.Offset)
	r.MergeTerms()
	return r.Model(m, 1)
}

var one = big.NewRat(1, 1)

func (r *reader) rational(v literal.Value, what string) *big.Rat {
	// Within the range of float64, the exponent is too small to make the work long.
	var trial text.Numbers
	if x, err := trial.Parse(v.Text()); err == nil && (x != 0 || trial.Rounded == "") {
		if exact, ok := new(big.Rat).SetString(string(v.Text())); ok {
			return exact
		}
	}
	r.s.Fail(r.expected(v, what+" as a number that a 64-bit float can hold"))
	return new(big.Rat)
}

// scaled multiplies exactly, and reads the digits of the product, so that it is rounded as any number of a file is.
func (r *reader) scaled(v literal.Value, what string, scale *big.Rat) float64 {
	if scale.Cmp(one) == 0 && v.Kind() != literal.Missing {
		return r.number(v)
	}
	x := r.rational(v, what)
	digits, _ := x.Mul(x, scale).FloatPrec()
	return r.at(v).Value([]byte(x.FloatString(digits)))
}

// IntegerNames reports whether all of names are integers from 0 up.
func IntegerNames(names []string) bool {
	return every(slices.Values(names), format.PlainNumber().MatchString)
}

// WriteBQPJSON writes version 1.0.0.
func WriteBQPJSON(w *format.Sink, m *format.Record) error {
	w.Printf(`{"version": "1.0.0", "id": 0, "metadata": {}, "variable_domain": %s, "scale": 1, "offset": %s`,
		strconv.Quote(map[format.Kind]string{format.KindQUBO: "boolean", format.KindIsing: "spin"}[m.Kind]), format.FormatNumber(m.Offset))
	writeList(w, "variable_ids", m.N, m.Name)
	writeList(w, "linear_terms", len(m.Linear), func(k int) string {
		return fmt.Sprintf(`{"id": %s, "coeff": %s}`, m.Name(m.Linear[k].U), format.FormatNumber(m.Linear[k].Weight))
	})
	writeList(w, "quadratic_terms", len(m.Pairs), func(k int) string {
		t := m.Pairs[k]
		return fmt.Sprintf(`{"id_tail": %s, "id_head": %s, "coeff": %s}`, m.Name(t.U), m.Name(t.V), format.FormatNumber(t.Weight))
	})
	w.Printf("}\n")
	return nil
}
