package neon

// rowsFrom returns registers that point to count rows, the first of them given.
func (f *function) rowsFrom(first, ld reg, count int) []reg {
	rows := []reg{first}
	for len(rows) < count {
		rows = append(rows, f.sum(rows[len(rows)-1], ld))
	}
	return rows
}

// gemmPanel multiplies into a panel of C that is one or two vectors wide, in tiles of up to six rows.
func gemmPanel(f *function) {
	const fromB, fromA = 24, 28
	vectors, m, a, c, adds := f.arg("vectors"), f.arg("m"), f.arg("a"), f.arg("c"), f.arg("add")
	rowStep, colStep, ldb, ldc := f.stride("rowStep"), f.stride("colStep"), f.stride("ldb"), f.stride("ldc")
	tile := func(height, wide int) {
		acc := func(i, j int) int { return 2 * (i*wide + j) }
		f.zero(0, height*wide)
		k, b, offset, rows := f.arg("k"), f.arg("b"), f.copy("ZR"), f.rowsFrom(a, rowStep, height)
		f.repeat(k, 1, func() {
			for j := range wide {
				f.load(fromB+2*j, at(b, 32*j))
			}
			for i, row := range rows {
				f.emit("%s (%s)(%s), F%d", f.scalar("FMOV"), row, offset, fromA+i%4)
				for j := range wide {
					f.do(fmlaBy, acc(i, j), fromB+2*j, fromA+i%4)
				}
			}
			f.advance(colStep, offset)
			f.advance(ldb, b)
		})
		f.emit("ADD %s, %s, %s", rowStep, rows[height-1], a)
		f.scalarArg(alpha, "alpha")
		for flag, combine := range []op{fmulBy, fmlaBy} {
			f.when(adds, flag, func() {
				for i := range height {
					for j := range wide {
						if combine == fmlaBy {
							f.load(fromB+2*j, at(c, 32*j))
						}
						f.do(combine, fromB+2*j, acc(i, j), alpha)
						f.store(fromB+2*j, at(c, 32*j))
					}
					f.advance(ldc, c)
				}
			})
		}
	}
	for wide := 1; wide <= 2; wide++ {
		f.when(vectors, wide, func() {
			for _, height := range []int{6, 4, 2, 1} {
				f.take(m, height, func() { tile(height, wide) })
			}
		})
	}
}

// sparsePanel multiplies a matrix in compressed rows into a panel of up to four vectors.
func sparsePanel(f *function) {
	vectors, m, start, column, value := f.arg("vectors"), f.arg("m"), f.arg("start"), f.arg("column"), f.arg("value")
	b, c, ld, p, end, row := f.arg("b"), f.arg("c"), f.stride("ld"), f.reg(), f.reg(), f.reg()
	f.emit("MOVW (%s), %s", start, p)
	for wide := 1; wide <= 4; wide++ {
		f.when(vectors, wide, func() {
			f.repeat(m, 1, func() {
				f.zero(0, wide)
				f.emit("MOVW.W 4(%s), %s", start, end)
				f.below(p, end, func() {
					f.emit("MOVW (%s)(%s<<2), %s", column, p, row)
					f.emit("MADD %s, %s, %s, %[3]s", ld, b, row)
					f.emit("%s (%s)(%s<<%d), F%d", f.scalar("FMOV"), value, p, f.shift(), alpha)
					f.addRow(wide, row)
					f.advance(imm(1), p)
				})
				for j := range wide {
					f.store(2*j, at(c, 32*j))
				}
				f.advance(ld, c)
			})
		})
	}
}

// addRow adds alpha times a row to the first few vectors, at most twelve.
func (f *function) addRow(vectors int, row reg) {
	for j := range vectors {
		f.load(24+j%3*2, at(row, 32*j))
		f.do(fmlaBy, 2*j, 24+j%3*2, alpha)
	}
}

// sweepPanel sweeps eight pivots within their own eight rows.
func sweepPanel(f *function) {
	const inverse, one, scaled, e, other = 8, 9, 10, 12, 14
	n, pivots := f.stride("n"), f.arg("pivots")
	diagonal := f.rowsFrom(f.arg("diagonal"), n, 8)
	f.emit("FMOVS $1.0, F%d", one)
	for p := range 8 {
		for q, row := range diagonal {
			f.emit("FMOVS %d(%s), F%d", 4*p, row, q)
		}
		f.emit("FMOVS F%d, %d(%s)", p, 4*p, pivots)
		f.emit("FDIVS F%d, F%d, F%d", p, one, inverse)
		f.scope(func() {
			rows, unit := f.rowsFrom(f.arg("rows"), n, 8), f.arg("unit")
			f.emit("SUB $%d, %s", 4*p, unit)
			f.repeat(f.copy(n), 32, func() {
				f.load(scaled, at(rows[p], 0))
				f.load(e, next(unit))
				f.do(fsub, scaled, scaled, e)
				f.do(fmulBy, scaled, scaled, inverse)
				for q, row := range rows {
					if q == p {
						f.do(fsub, other+2*q, scaled, e)
					} else {
						f.load(other+2*q, at(row, 0))
						f.do(fmlsBy, other+2*q, scaled, q)
					}
					f.store(other+2*q, next(row))
				}
			})
		})
	}
}

// transposeStrip transposes a strip of 8×8 blocks that lie side by side.
func transposeStrip(f *function) {
	blocks, dst, ldd := f.arg("blocks"), f.arg("dst"), f.stride("ldd")
	rows, trn := f.rowsFrom(f.arg("src"), f.stride("lds"), 8), []string{"VTRN1", "VTRN2"}
	f.repeat(blocks, 1, func() {
		for i, row := range rows {
			f.load(2*i, next(row))
		}
		for half := range 2 {
			for i := range rows { // 16+i gets the even or the odd columns of two rows
				f.native(trn[i%2], "S4", 16+i, i/2*4+half, i/2*4+2+half)
			}
			for j := range 4 {
				f.native(trn[j/2], "D2", 24+2*j, 16+j%2, 18+j%2)
				f.native(trn[j/2], "D2", 25+2*j, 20+j%2, 22+j%2)
				f.store(24+2*j, at(dst, 0))
				f.advance(ldd, dst)
			}
		}
	})
}
