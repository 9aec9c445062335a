package codec

import (
	"errors"
	"math/big"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// exactMark comes before each exact row of a rounded one. No row has it as its Low.
const exactMark = model.MaxActivity + 1

var errImpossibleRow = errors.New("it has an impossible constraint")

// WriteRows encodes rows. The fingerprints of checkpoints depend on these bytes.
func WriteRows(w *wire.Writer, rows []model.Row) {
	w.Count(len(rows))
	for _, row := range rows {
		for _, exact := range row.Exact {
			w.Int(exactMark)
			writeWideRow(w, exact)
		}
		w.Int(row.Low)
		w.Int(row.High)
		w.Count(len(row.Terms))
		for _, t := range row.Terms {
			w.Count(int(t.U))
			w.Count(int(t.V - t.U))
			w.Int(t.Coefficient)
		}
	}
}

// ReadRows decodes the rows of a component with that many vertices.
func ReadRows(r *wire.Reader, vertices int) (rows []model.Row) {
	fits := func(x int64) bool { return -model.MaxActivity <= x && x <= model.MaxActivity }
	for range r.Count(3) {
		row := model.Row{Low: r.Int()}
		for ; row.Low == exactMark; row.Low = r.Int() {
			row.Exact = append(row.Exact, readWideRow(r, vertices))
		}
		row.High, row.Terms = r.Int(), make([]model.Term, r.Count(3))
		mass, ok := int64(0), fits(row.Low) && fits(row.High)
		for k := range row.Terms {
			u := r.Index()
			v, c := u+r.Index(), r.Int()
			row.Terms[k], mass = model.Term{U: int32(u), V: int32(v), Coefficient: c}, mass+max(c, -c)
			ok = ok && v < vertices-1 && fits(c) && fits(mass)
		}
		rows = append(rows, row)
		if !ok {
			r.Fail(errImpossibleRow)
		}
	}
	return rows
}

func writeWideRow(w *wire.Writer, row problem.WideRow) {
	number := func(x *big.Int) {
		w.Flag(x.Sign() < 0)
		w.Bytes(x.Bytes())
	}
	number(row.Low)
	number(row.High)
	w.Count(len(row.Terms))
	for _, t := range row.Terms {
		w.Count(int(t.U))
		w.Count(int(t.V - t.U))
		number(t.Coefficient)
	}
}

func readWideRow(r *wire.Reader, vertices int) problem.WideRow {
	number := func() *big.Int {
		negative := r.Flag()
		x := new(big.Int).SetBytes(r.Bytes())
		if negative {
			x.Neg(x)
		}
		return x
	}
	row := problem.WideRow{Low: number(), High: number(), Terms: make([]problem.WideTerm, r.Count(4))}
	for k := range row.Terms {
		u := r.Index()
		v := u + r.Index()
		if v >= vertices-1 {
			r.Fail(errImpossibleRow)
		}
		row.Terms[k] = problem.WideTerm{U: int32(u), V: int32(v), Coefficient: number()}
	}
	return row
}
