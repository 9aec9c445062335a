package counted

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/program"
	"github.com/maxcut/maxcut/internal/format/text"
)

// A qplibProgram reads what a QPLIB file has beyond an objective: constraints, and the bounds and types of variables.
type qplibProgram struct {
	qplibReader
	program *program.Program
	kind    string // the three letters of the type
	n, m    int
	entries int // in the objective
}

// hasRows reports whether the type has constraints other than bounds.
func (r *qplibProgram) hasRows() bool { return r.kind[2] != 'n' && r.kind[2] != 'b' }

// read goes from after the objective to before the starting values.
func (r *qplibProgram) read() {
	p, rows := r.program, map[int]program.Row{}
	terms := func(what, layout string, fields int, factor float64) {
		for left := r.count(what, format.MaxEdges); left > 0 && r.Err() == nil; left-- {
			if f := r.item("one of the "+what+", "+layout, fields); f != nil {
				k, u, v := r.Index(f[0], "constraint", 1, r.m), r.Index(f[1], "variable", 1, r.n), program.Absent
				if fields == 4 {
					v = r.Index(f[2], "variable", 1, r.n)
				}
				row := rows[k]
				p.AddToRow(&row, u, v, f[fields-1], factor)
				rows[k], r.entries = row, r.entries+1
			}
		}
	}
	if r.hasRows() {
		if r.kind[2] != 'l' {
			terms("quadratic terms of constraints", `"constraint i j value"`, 4, 0.5)
		}
		terms("linear terms of constraints", `"constraint i value"`, 3, 1)
	}
	word := r.word("the value for infinity")
	if r.kind[1] == 'b' && !r.hasRows() {
		return
	}
	if size, _ := strconv.ParseFloat(word, 64); !(size > 0) {
		r.Fail(r.Expected("the value for infinity"))
	}
	infinity := p.Limit([]byte(word), 1, nil)
	r.Fail(format.CheckUsed(r.n, r.entries))
	r.Fail(format.CheckUsedOf("constraints", r.m, r.entries))
	if r.Err() != nil {
		return
	}
	p.Rows, p.Variables = make([]program.Row, r.m), make([]program.Variable, r.n)
	for k, row := range rows {
		p.Rows[k] = row
	}
	if r.hasRows() {
		r.limits("lower bounds of constraints", r.m, -1, infinity, func(k int) **big.Rat { return &p.Rows[k].Low })
		r.limits("upper bounds of constraints", r.m, 1, infinity, func(k int) **big.Rat { return &p.Rows[k].High })
	}
	r.variables(infinity)
}

// each reads a default and its exceptions, and gives take the value of each of n items, perhaps after the default.
func (r *qplibProgram) each(what string, n int, take func(i int, value []byte)) {
	if usual := r.item("the default of the "+what, 1); usual != nil {
		for i := range n {
			take(i, usual[0])
		}
	}
	r.exceptions(what, n, take)
}

func (r *qplibProgram) limits(what string, n, side int, infinity *big.Rat, place func(i int) **big.Rat) {
	r.each(what, n, func(i int, value []byte) { *place(i) = r.program.Limit(value, side, infinity) })
}

func (r *qplibProgram) variables(infinity *big.Rat) {
	all := r.program.Variables
	for v := range all {
		all[v].Binary, all[v].Integer = r.kind[1] == 'b', r.kind[1] == 'i'
	}
	if r.kind[1] != 'b' {
		r.limits("lower bounds of variables", r.n, -1, infinity, func(v int) **big.Rat { return &all[v].Low })
		r.limits("upper bounds of variables", r.n, 1, infinity, func(v int) **big.Rat { return &all[v].High })
	}
	if r.kind[1] == 'm' || r.kind[1] == 'g' {
		r.each("types of variables", r.n, func(v int, value []byte) {
			k, ok := text.Int(value)
			if !ok || k < 0 || k > 2 {
				r.Failf("the type of a variable is 0, 1 or 2, not %s", text.Quote(value))
			}
			all[v].Integer, all[v].Binary = k == 1, k == 2
		})
	}
}

// subject returns the objective, which has all variables, subject to what was read.
func (r *qplibProgram) subject(objective *format.Record) (*format.Record, error) {
	p := r.program
	if p.Variables == nil {
		return objective, nil
	}
	if r.hasRows() {
		r.exceptions("constraint names", r.m, func(k int, name []byte) { p.Rows[k].Name = string(name) })
	}
	for k := range objective.Linear {
		objective.Linear[k].V = program.Absent
	}
	p.Objective = slices.DeleteFunc(append(objective.Pairs, objective.Linear...), func(e format.Entry) bool { return e.Weight == 0 })
	p.Names, p.Constants, p.Sense = objective.Names, []float64{objective.Offset}, cmp.Or(objective.Sense, format.Minimize)
	return p.Record(nil)
}
