package neon

// eachShape emits body once for each way to sign a list of 3, 5 or 7 terms, and
// runs the one that the parameters pairs and opposed name.
func (f *function) eachShape(body func(pairs, opposed int)) {
	pairs, opposed := f.arg("pairs"), f.arg("opposed")
	for k := 3; k <= 7; k += 2 {
		f.when(pairs, k*(k-1)/2, func() {
			for minus := 0; 2*minus < k; minus++ {
				f.when(opposed, minus*(k-minus), func() { body(k*(k-1)/2, minus*(k-minus)) })
			}
		})
	}
}

// entries loads each entry of a matrix that a list of indices names into F4, and
// calls use with its index and the instruction that gives it its sign.
func (f *function) entries(matrix, list reg, pairs, opposed int, use func(p int, index reg, signed string)) {
	index := [2]reg{f.reg(), f.reg()}
	for p := range pairs {
		switch {
		case p%2 == 1:
		case p == pairs-1:
			f.emit("MOVWU %d(%s), %s", 4*p, list, index[0])
		default:
			f.emit("LDPW %d(%s), (%s, %s)", 4*p, list, index[0], index[1])
		}
		f.emit("FMOVS (%s)(%s<<2), F4", matrix, index[p%2])
		signed := "FSUBS"
		if p < opposed {
			signed = "FADDS"
		}
		use(p, index[p%2], signed)
	}
}

func gatherPairs(f *function) {
	const offset, rho, zero, penalty = 8, 9, 10, 11
	count, index, x, lambda, mu, active := f.arg("count"), f.arg("index"), f.arg("x"), f.arg("lambda"), f.arg("mu"), f.arg("active")
	c, found := f.copy("ZR"), f.copy("ZR")
	f.scalarArg(offset, "offset")
	f.scalarArg(rho, "rho")
	f.zero(zero, 1)
	f.eachShape(func(pairs, opposed int) {
		f.below(c, count, func() {
			chains := 1 + pairs/8
			f.entries(x, index, pairs, opposed, func(p int, _ reg, signed string) {
				from := p % chains
				if p == 0 {
					from = offset
				} else if p < chains {
					from = zero
				}
				f.emit("%s F4, F%d, F%d", signed, from, p%chains)
			})
			for i := 1; i < chains; i++ {
				f.emit("FADDS F%d, F0", i)
			}
			f.nextScalar(1, lambda)
			f.emit("FMADDS F%d, F1, F0, F0", rho)
			f.emit("FMAXNMS F%d, F0", zero)
			f.emit("FMOVS.P F0, 4(%s)", mu)
			f.emit("FSUBS F1, F0, F2")
			f.emit("FADDS F1, F0, F3")
			f.emit("FMADDS F2, F%d, F3, F%[1]d", penalty)
			f.emit("MOVW %s, (%s)(%s<<2)", c, active, found)
			f.emit("FCMPS F%d, F0", zero)
			f.emit("CINC GT, %s, %[1]s", found)
			f.advance(imm(1), c)
			f.advance(imm(4*pairs), index)
		})
	})
	f.emit("MOVD %s, %s", found, f.frame["found"])
	f.emit("FMOVS F%d, %s", penalty, f.frame["penalty"])
}

func scatterPairs(f *function) {
	count, index, m, mu, active := f.arg("count"), f.arg("index"), f.arg("m"), f.arg("mu"), f.arg("active")
	f.eachShape(func(pairs, opposed int) {
		bytes, list := f.copy(imm(4*pairs)), f.reg()
		f.repeat(count, 1, func() {
			f.emit("MOVW.P 4(%s), %s", active, list)
			f.emit("FMOVS (%s)(%s<<2), F0", mu, list)
			f.emit("MADD %s, %s, %s, %[3]s", bytes, index, list)
			f.entries(m, list, pairs, opposed, func(_ int, i reg, signed string) {
				f.emit("%s F0, F4", signed)
				f.emit("FMOVS F4, (%s)(%s<<2)", m, i)
			})
		})
	})
}

// triangles takes 16 columns at a time. NEON has no instruction that collects a
// comparison's bits, so each lane keeps its own power of two and the lanes are added.
func triangles(f *function) {
	const above, below, powers, limit = 16, 17, 18, 20
	i, other, ld, row, hits := f.arg("i"), f.arg("x"), f.stride("ld"), f.arg("row"), f.arg("hits")
	j, found, mask := f.copy("ZR"), f.copy("ZR"), f.reg()
	f.scalarArg(limit, "limit")
	f.emit("VMOVQ $0x0008000400020001, $0x0080004000200010, V%d", powers)
	f.emit("VSHL $8, V%d.H8, V%d.H8", powers, powers+1)
	f.below(j, i, func() {
		f.emit("FMOVS (%s)(%s<<2), F0", row, j)
		for k, name := range []string{"FADDS", "FSUBS"} {
			f.emit("%s F0, F%d, F%d", name, limit, above+k)
			f.emit("VDUP V%d.S[0], V%[1]d.S4", above+k)
		}
		ik, jk, tag, end := f.copy(row), f.copy(other), f.reg(), f.reg()
		f.emit("LSL $32, %s, %s", j, tag)
		f.emit("ADD %s<<16, %s, %s", j, tag, end)
		f.below(tag, end, func() {
			for k, v := range []int{0, 8} {
				f.load(v, next(ik))
				f.load(v+2, next(jk))
				f.do(fadd, v+4, v, v+2)
				f.do(fabs, v+4, v+4, 0)
				f.do(fabd, v, v, v+2)
				for h := v; h < v+2; h++ {
					f.half(fcmgt, h+4, h+4, above)
					f.half(fcmgt, h, h, below)
					f.native("VORR", "B16", h, h, h+4)
				}
				f.native("VUZP1", "H8", v, v, v+1)
				f.native("VAND", "B16", v, v, powers+k)
			}
			f.native("VORR", "B16", 0, 0, 8)
			f.emit("VADDV V0.H8, V0")
			f.emit("FMOVD F0, %s", mask)
			f.emit("MOVD %s, (%s)(%s<<3)", f.sum(tag, mask), hits, found)
			f.emit("CMP $0, %s", mask)
			f.emit("CINC NE, %s, %[1]s", found)
			f.advance(imm(16<<16), tag)
		})
		f.advance(imm(1), j)
		f.advance(ld, other)
	})
	f.emit("MOVD %s, %s", found, f.frame["ret"])
}

// swaps keeps the best keys in registers 0 to 7.
func swaps(f *function) {
	const terms, sum, odd, column, mask = 8, 22, 24, 26, 28
	x, list, columns := f.arg("x"), f.arg("rows"), f.arg("columns")
	var rows [7]reg
	for r := range rows {
		rows[r] = f.reg()
		f.emit("MOVW %d(%s), %s", 4*r, list, rows[r])
		f.emit("ADD %s<<2, %s, %[1]s", rows[r], x)
	}
	f.zero(0, 4)
	f.emit("VDUP %s, V%d.S4", f.copy(imm(0x7ffff000)), mask)
	f.repeat(f.arg("cols"), 8, func() {
		for r, row := range rows {
			f.load(terms+2*r, next(row))
		}
		f.load(column, next(columns))
		f.do(fadd, sum, terms, terms+4)
		f.do(fadd, odd, terms+2, terms+6)
		for r := 4; r < 7; r++ {
			f.do(fadd, sum+r%2*2, sum+r%2*2, terms+2*r)
		}
		f.do(fadd, sum, sum, odd)
		for r := range 8 {
			key := terms + 2*r // the last is the sum itself
			if r < 7 {
				f.do(fsub, key, sum, key)
			}
			for h := range 2 {
				f.native("VBIF", "B16", key+h, column+h, mask)
				f.half(fmaxnm, r, r, key+h) // keeps the old value where the key is NaN
			}
		}
	})
	for _, p := range [][3]int{{0, 0, 1}, {2, 2, 3}, {4, 4, 5}, {6, 6, 7}, {0, 0, 2}, {1, 4, 6}} {
		f.half(umaxp, p[0], p[1], p[2])
	}
	f.store(0, at(f.arg("keys"), 0))
}
