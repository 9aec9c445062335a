package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gemmPanel multiplies into a panel of C that is a few vectors wide, in tiles of up to six rows.
func (t target) gemmPanel() {
	t.text("gemmPanel", "func(vectors, m, k int, a *T, rowStep, colStep int, b *T, ldb int, c *T, ldc int, alpha T, add int)")
	vectors, m, a, c := arg("vectors"), arg("m"), arg("a"), arg("c")
	rowStep, colStep, ldb, ldc := t.stride("rowStep"), t.stride("colStep"), t.stride("ldb"), t.stride("ldc")
	tile := func(rows, wide int) {
		acc := func(i, j int) reg.Physical { return t.v(i*wide + j) }
		free := rows * wide
		for i := range free {
			t.zero(i)
		}
		k, pb, pa := arg("k"), arg("b"), []reg.Register{clone(a)}
		if rows > 3 {
			pa = append(pa, b.GP64())
			b.LEAQ(indexed(a, rowStep, 2, 0), pa[1])
			b.ADDQ(rowStep, pa[1])
		}
		repeat(k, func() {
			for j := range wide {
				t.mov(at(pb, j*t.bytes), t.v(free+j))
			}
			for i := range rows {
				from, s := at(pa[i/3], 0), t.v(free+wide+i%2)
				if i%3 > 0 {
					from = indexed(pa[i/3], rowStep, uint8(i%3), 0)
				}
				t.broadcast(from, s)
				for j := range wide {
					t.fma(t.v(free+j), s, acc(i, j))
				}
			}
			advance(colStep, pa...)
			advance(ldb, pb)
		})
		t.broadcast(argAddr("alpha"), t.v(free))
		store := func(combine func(c operand.Mem, acc reg.Physical)) {
			for i := range rows {
				for j := range wide {
					combine(at(c, j*t.bytes), acc(i, j))
					t.mov(acc(i, j), at(c, j*t.bytes))
				}
				advance(ldc, c)
				advance(rowStep, a)
			}
		}
		add := arg("add")
		when(add, 0, func() { store(func(_ operand.Mem, acc reg.Physical) { t.mul(t.v(free), acc, acc) }) })
		when(add, 1, func() {
			fma := map[int]instruction{4: b.VFMADD213PS, 8: b.VFMADD213PD}[t.size]
			store(func(c operand.Mem, acc reg.Physical) { fma(c, t.v(free), acc) })
		})
		b.SUBQ(imm(rows), m)
	}
	for wide := 1; wide <= t.bytes/16; wide++ {
		when(vectors, wide, func() {
			for _, rows := range []int{6, 4, 2, 1} {
				while(m, imm(rows), func() { tile(rows, wide) })
			}
			leave()
		})
	}
	leave()
}

// sparsePanel multiplies a matrix in compressed rows into a panel of up to four vectors.
func (t target) sparsePanel() {
	t.text("sparsePanel", "func(vectors, m int, start, column *int32, value, b, c *T, ld int)")
	vectors, m, start, column, value := arg("vectors"), arg("m"), arg("start"), arg("column"), arg("value")
	pb, c, ld, p, end, row := arg("b"), arg("c"), t.stride("ld"), b.GP64(), b.GP64(), b.GP64()
	b.MOVLQSX(at(start, 0), p)
	for wide := 1; wide <= 4; wide++ {
		when(vectors, wide, func() {
			repeat(m, func() {
				t.zero(0, 1, 2, 3)
				advance(imm(4), start)
				b.MOVLQSX(at(start, 0), end)
				b.DECQ(end)
				while(end, p, func() {
					b.MOVLQSX(indexed(column, p, 4, 0), row)
					b.IMULQ(ld, row)
					t.broadcast(indexed(value, p, uint8(t.size), 0), t.v(4))
					for j := range wide {
						t.fma(indexed(pb, row, 1, j*t.bytes), t.v(4), t.v(j))
					}
					b.INCQ(p)
				})
				for j := range wide {
					t.mov(t.v(j), at(c, j*t.bytes))
				}
				advance(ld, c)
			})
		})
	}
	leave()
}

// sweepPanel sweeps eight pivots within their own eight rows.
func (t target) sweepPanel() {
	t.text("sweepPanel", "func(n int, rows, diagonal, unit, pivots *T)")
	n, diagonal, unit, pivots := t.stride("n"), arg("diagonal"), arg("unit"), arg("pivots")
	n3 := b.GP64()
	b.LEAQ(indexed(n, n, 2, 0), n3)
	rowsOf := func(p reg.Register) (func(int) operand.Mem, reg.Register) {
		p4 := b.GP64()
		b.LEAQ(indexed(p, n, 4, 0), p4)
		return func(q int) operand.Mem {
			base := []reg.Register{p, p4}[q/4]
			return []operand.Mem{at(base, 0), indexed(base, n, 1, 0), indexed(base, n, 2, 0), indexed(base, n3, 1, 0)}[q%4]
		}, p4
	}
	t.one(15)
	for p := range 8 {
		column, _ := rowsOf(diagonal)
		for q := range 8 {
			t.broadcast(column(q).Offset(4*p), t.v(q))
		}
		t.movS(x(p), at(pivots, 4*p))
		t.divS(x(p), x(15), x(8))
		t.broadcast(x(8), t.v(8))
		rows, e, left := arg("rows"), clone(unit), clone(n)
		row, rows4 := rowsOf(rows)
		while(left, imm(1), func() {
			t.mov(row(p), t.v(9))
			t.mov(at(e, -4*p), t.v(10))
			t.sub(t.v(10), t.v(9), t.v(9))
			t.mul(t.v(8), t.v(9), t.v(9))
			for q := range 8 {
				if q == p {
					t.sub(t.v(10), t.v(9), t.v(11))
				} else {
					t.mov(row(q), t.v(11))
					t.fnma(t.v(9), t.v(q), t.v(11))
				}
				t.mov(t.v(11), row(q))
			}
			advance(imm(t.bytes), rows, rows4, e)
			b.SUBQ(imm(t.bytes), left)
		})
	}
	leave()
}

// transposeStrip transposes a strip of 8×8 blocks that lie side by side.
func transposeStrip() {
	t := single(32)
	t.text("transposeStrip", "func(blocks int, src *T, lds int, dst *T, ldd int)")
	blocks, src, lds, dst, ldd := arg("blocks"), arg("src"), t.stride("lds"), arg("dst"), t.stride("ldd")
	repeat(blocks, func() {
		p := clone(src)
		for i := range 4 { // row i in the low halves, row i+4 in the high ones
			for half := range 2 {
				b.VMOVUPS(at(p, 16*half), x(4*half+i))
				b.VINSERTF128(operand.U8(1), indexed(p, lds, 4, 16*half), y(4*half+i), y(4*half+i))
			}
			advance(lds, p)
		}
		for _, r := range []int{0, 4} {
			b.VUNPCKLPS(y(r+1), y(r), y(8))
			b.VUNPCKLPS(y(r+3), y(r+2), y(9))
			b.VUNPCKHPS(y(r+1), y(r), y(10))
			b.VUNPCKHPS(y(r+3), y(r+2), y(11))
			for i := range 4 {
				[]instruction{b.VUNPCKLPD, b.VUNPCKHPD}[i%2](y(9+i/2*2), y(8+i/2*2), y(12))
				b.VMOVUPS(y(12), at(dst, 0))
				advance(ldd, dst)
			}
		}
		advance(imm(32), src)
	})
	leave()
}
