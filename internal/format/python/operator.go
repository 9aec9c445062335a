package python

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/pauli"
)

// pauliTerm returns the operator and the coefficient of ('IZZ', 3), (3, 'IZZ') or ('ZZ', [0, 1], 3), or nil for anything else.
func pauliTerm(v literal.Value) (word []byte, coefficient literal.Value) {
	parts, count := v.Unpack()
	if count == 2 && parts[1].Kind() == literal.String {
		parts[0], parts[1] = parts[1], parts[0]
	}
	letters := parts[0].Text()
	switch _, qubits := parts[1].Unpack(); {
	case !v.IsSequence():
	case count == 2 && pauli.IsString(letters) && parts[1].Kind() != literal.String && !isPair(parts[1]):
		return letters, parts[1]
	case count == 3 && parts[1].IsSequence() && qubits == len(letters) && (qubits == 0 || pauli.IsString(letters)):
		word = []byte("[")
		for k, qubit := range slices.Collect(parts[1].Items()) {
			if !format.IsCount(string(qubit.Text())) {
				return nil, coefficient
			}
			word = append(append(word, letters[k]), qubit.Text()...)
		}
		return append(word, ']'), parts[2]
	}
	return nil, coefficient
}

// isOperator reports whether v is a printed SparsePauliOp or a list of its terms.
func (r *reader) isOperator(v literal.Value) bool {
	spins := false
	return string(v.Text()) == "SparsePauliOp" && v.IsSequence() || r.s.Options.Format != format.EdgeList && every(v.Items(), func(term literal.Value) bool {
		word, _ := pauliTerm(term)
		spins = spins || bytes.ContainsAny(word, "IZ")
		return word != nil
	}) && spins
}

// operator reads what isOperator accepts or a dictionary of Pauli strings, and perhaps an offset.
func (r *reader) operator(v literal.Value, offset ...literal.Value) (*format.Record, error) {
	r.s.Become(format.Pauli)
	sum := pauli.NewSum(r.s)
	add := func(word, coefficient literal.Value) {
		if !pauli.IsString(word.Text()) {
			r.s.Fail(r.expected(word, "a Pauli string"))
		}
		r.at(word)
		sum.Add(word.Text(), coefficient.Label())
	}
	switch parts, count := v.Unpack(); {
	case v.Kind() == literal.Dict:
		for word, coefficient := range v.Members() {
			add(word, coefficient)
		}
	case len(v.Text()) > 0:
		words, coefficients := slices.Collect(parts[0].Items()), slices.Collect(parts[1].Items())
		if len(words) != len(coefficients) || len(words) == 0 || count > 2 {
			return nil, fmt.Errorf("there are %d Pauli strings and %d coefficients in %d arguments", len(words), len(coefficients), count)
		}
		for k, word := range words {
			add(word, coefficients[k])
		}
	default:
		for term := range v.Items() {
			word, coefficient := pauliTerm(term)
			r.at(term)
			sum.Add(word, coefficient.Label())
		}
	}
	for _, x := range offset {
		sum.Add([]byte("[]"), x.Label())
	}
	return sum.Record()
}
