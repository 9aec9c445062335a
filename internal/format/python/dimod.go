package python

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/literal"
	"github.com/maxcut/maxcut/internal/format/text"
)

// dimod reads what BinaryQuadraticModel.to_serializable returns, in schemas 2 and 3.
func (r *reader) dimod(v literal.Value) (*format.Record, error) {
	if kind := v.Get("type"); kind.Kind() != literal.Missing && string(kind.Text()) != "BinaryQuadraticModel" {
		return nil, fmt.Errorf("the JSON holds a %s, not a BinaryQuadraticModel", text.Quote(kind.Label()))
	}
	var lists [5][]float64
	keys := []string{"linear_biases", "quadratic_biases", "quadratic_head", "quadratic_tail", "variable_labels"}
	r.passOver("key", v, append(keys, "offset", "variable_type", "num_variables", "num_interactions")...)
	for k, key := range keys {
		list := v.Get(key)
		if list.Kind() == literal.Missing {
			return nil, fmt.Errorf("the JSON has no %s, so it is not a model of dimod in schema 2 or 3", key)
		} else if !list.IsSequence() {
			return nil, r.at(list).Errorf("%s is not a list; write the model with use_bytes=False", key)
		}
		for item := range list.Items() {
			if key == "variable_labels" {
				r.Names = append(r.Names, string(item.Label()))
			} else {
				lists[k] = append(lists[k], r.number(item))
			}
		}
	}
	linear, biases, heads, tails := lists[0], lists[1], lists[2], lists[3]
	r.N, r.Weighted, r.s.Named = len(r.Names), true, true
	agrees := func(key string, count int) bool {
		k, ok := text.Int(v.Get(key).Text())
		return v.Get(key).Kind() == literal.Missing || ok && k == int64(count)
	}
	if len(linear) != r.N || !agrees("num_variables", r.N) {
		return nil, fmt.Errorf("there are %d labels and %d linear biases, and num_variables is %s", r.N, len(linear), text.Quote(v.Get("num_variables").Text()))
	}
	if len(heads) != len(biases) || len(tails) != len(biases) || !agrees("num_interactions", len(biases)) {
		return nil, fmt.Errorf("there are %d quadratic biases, %d heads and %d tails, and num_interactions is %s", len(biases), len(heads), len(tails), text.Quote(v.Get("num_interactions").Text()))
	}
	vartype := v.Get("variable_type").Text()
	m := format.Record{Kind: map[string]format.Kind{"BINARY": format.KindQUBO, "SPIN": format.KindIsing}[strings.ToUpper(strings.TrimSpace(string(vartype)))]}
	if m.Kind == format.KindCut {
		return nil, fmt.Errorf("variable_type is %s, not BINARY or SPIN", text.Quote(vartype))
	}
	for k, bias := range biases {
		for _, i := range [2]float64{heads[k], tails[k]} {
			if i < 0 || i >= float64(r.N) || i != float64(int(i)) {
				return nil, fmt.Errorf("interaction %d is on variable %v, but there are %d, numbered from 0", k, i, r.N)
			}
		}
		r.Add(int(heads[k]), int(tails[k]), bias)
	}
	for i, x := range linear {
		m.Linear = append(m.Linear, format.Entry{U: i, V: i, Weight: x})
	}
	if offset := v.Get("offset"); offset.Kind() != literal.Missing {
		m.Offset = r.number(offset)
	}
	r.MergeTerms()
	return r.Model(m, 1)
}

// WriteDimod writes schema 3.
func WriteDimod(w *format.Sink, m *format.Record) error {
	w.Printf(`{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false,
 "index_type": "int32", "bias_type": "float64", "num_variables": %d, "num_interactions": %d,
 "variable_type": %q, "offset": %s, "info": {}`, m.N, len(m.Pairs), m.Vartype(), format.FormatNumber(m.Offset))
	writeList(w, "variable_labels", m.N, func(i int) string { return jsonLabel(m.Name(i)) })
	linear := make([]float64, m.N)
	for _, t := range m.Linear {
		linear[t.U] = t.Weight
	}
	writeList(w, "linear_biases", m.N, func(i int) string { return format.FormatNumber(linear[i]) })
	writeList(w, "quadratic_biases", len(m.Pairs), func(k int) string { return format.FormatNumber(m.Pairs[k].Weight) })
	writeList(w, "quadratic_head", len(m.Pairs), func(k int) string { return strconv.Itoa(m.Pairs[k].U) })
	writeList(w, "quadratic_tail", len(m.Pairs), func(k int) string { return strconv.Itoa(m.Pairs[k].V) })
	w.Printf("}\n")
	return nil
}
