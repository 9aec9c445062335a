package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// listedRow returns the address of the row of a matrix whose number is at an address.
func listedRow(matrix, ld reg.Register, number operand.Mem) reg.Register {
	row := b.GP64()
	b.MOVLQSX(number, row)
	b.IMULQ(ld, row)
	b.ADDQ(matrix, row)
	return row
}

// dotRows takes the rows four at a time.
func dotRows() {
	t := single(32)
	t.text("dotRows", "func(fours int, rows *int32, v *T, cols int, a, out *T)")
	fours, list, v, width, a, out := arg("fours"), arg("rows"), arg("v"), t.stride("cols"), arg("a"), arg("out")
	repeat(fours, func() {
		var rows [4]reg.Register
		for r := range rows {
			rows[r] = listedRow(v, width, at(list, 4*r))
		}
		t.zero(0, 1, 2, 3, 4, 5, 6, 7)
		offset, top := zeroed(), label("row")
		b.Label(top)
		for half := range 2 {
			t.mov(indexed(a, offset, 1, 32*half), y(8+half))
			for r, row := range rows {
				t.fma(indexed(row, offset, 1, 32*half), y(8+half), y(4*half+r))
			}
		}
		b.ADDQ(imm(64), offset)
		b.CMPQ(offset, width)
		b.JL(operand.LabelRef(top))
		for r := range rows {
			t.add(y(4+r), y(r), y(r))
		}
		b.VHADDPS(y(1), y(0), y(0))
		b.VHADDPS(y(3), y(2), y(2))
		b.VHADDPS(y(2), y(0), y(0))
		b.VEXTRACTF128(operand.U8(1), y(0), x(1))
		t.add(x(1), x(0), x(0))
		t.mov(x(0), at(out, 0))
		advance(imm(16), list, out)
	})
	leave()
}

// addRows adds up a panel of the rows, up to six cache lines wide.
func addRows() {
	t := single(32)
	t.text("addRows", "func(lines, count int, rows, places *int32, weights, v *T, cols int, out *T)")
	lines, count, list, places, weights := arg("lines"), arg("count"), arg("rows"), arg("places"), arg("weights")
	v, width, out := arg("v"), t.stride("cols"), arg("out")
	for wide := 1; wide <= 6; wide++ {
		when(lines, wide, func() {
			for j := range 2 * wide {
				t.mov(at(out, 32*j), y(j))
			}
			repeat(count, func() {
				row, place := listedRow(v, width, at(list, 0)), b.GP64()
				b.MOVLQSX(at(places, 0), place)
				t.broadcast(indexed(weights, place, 4, 0), y(15))
				for j := range 2 * wide {
					t.fma(at(row, 32*j), y(15), y(j))
				}
				advance(imm(4), list, places)
			})
			for j := range 2 * wide {
				t.mov(y(j), at(out, 32*j))
			}
		})
	}
	leave()
}
