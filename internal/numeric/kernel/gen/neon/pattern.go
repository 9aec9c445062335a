package neon

// listedRow returns the address of the row of a matrix whose number is next in a list.
func (f *function) listedRow(matrix, ld, list reg) reg {
	row := f.reg()
	f.emit("MOVW.P 4(%s), %s", list, row)
	f.emit("MADD %s, %s, %s, %[3]s", ld, matrix, row)
	return row
}

// dotRows takes the rows four at a time.
func dotRows(f *function) {
	fours, list, v, width, out := f.arg("fours"), f.arg("rows"), f.arg("v"), f.stride("cols"), f.arg("out")
	f.repeat(fours, 1, func() {
		var rows [4]reg
		for r := range rows {
			rows[r] = f.listedRow(v, width, list)
		}
		f.zero(0, 4)
		a := f.arg("a")
		f.repeat(f.copy(width), 64, func() {
			for range 2 {
				f.load(8, next(a))
				for r, row := range rows {
					f.load(10+2*r, next(row))
					f.do(fmla, 2*r, 8, 10+2*r)
				}
			}
		})
		for _, apart := range []int{1, 2, 4} {
			for v := 0; v < 8; v += 2 * apart {
				f.half(faddp, v, v, v+apart)
			}
		}
		f.emit("FMOVQ.P F0, 16(%s)", out)
	})
}

// addRows adds up a panel of the rows, up to six cache lines wide.
func addRows(f *function) {
	lines, count, list, places, weights := f.arg("lines"), f.arg("count"), f.arg("rows"), f.arg("places"), f.arg("weights")
	v, width, out, place := f.arg("v"), f.stride("cols"), f.arg("out"), f.reg()
	for wide := 1; wide <= 6; wide++ {
		f.when(lines, wide, func() {
			for j := range 2 * wide {
				f.load(2*j, at(out, 32*j))
			}
			f.repeat(count, 1, func() {
				f.emit("MOVW.P 4(%s), %s", places, place)
				f.emit("FMOVS (%s)(%s<<2), F%d", weights, place, alpha)
				f.addRow(2*wide, f.listedRow(v, width, list))
			})
			for j := range 2 * wide {
				f.store(2*j, at(out, 32*j))
			}
		})
	}
}
