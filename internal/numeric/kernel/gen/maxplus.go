package main

import (
	b "github.com/mmcloughlin/avo/build"
)

// elementwise emits z = op(x, y).
func (t target) elementwise(name string, op instruction) {
	t.text(name, "func(n int, z, x, y *T)")
	pz, px, py := arg("z"), arg("x"), arg("y")
	t.stream(func(u int, of element) {
		t.mov(of(px), t.v(4+u))
		op(of(py), t.v(4+u), t.v(4+u))
		t.mov(t.v(4+u), of(pz))
	})
	leave()
}

// maxPlus emits the kernels that work on tables of integers and −∞.
func (t target) maxPlus() {
	greater, lesser := instruction(b.VMAXPS), instruction(b.VMINPS)
	if t.size == 8 {
		greater, lesser = b.VMAXPD, b.VMINPD
	}
	t.elementwise("add", t.add)
	t.elementwise("max", greater)

	// The slack of an integer, plus ½, is never 0. Times ∞ it is a ceiling for x, and needs no mask.
	t.text("forbid", "func(n int, z, x, sums *T, low, high, half, infinity T)")
	low, high, half, infinity := t.v(8), t.v(9), t.v(10), t.v(11)
	for k, name := range []string{"low", "high", "half", "infinity"} {
		t.broadcast(argAddr(name), t.v(8+k))
	}
	pz, px, sums := arg("z"), arg("x"), arg("sums")
	t.stream(func(u int, of element) {
		slack, above := t.v(u), t.v(4+u)
		t.mov(of(sums), slack)
		t.sub(slack, high, above)
		t.sub(low, slack, slack)
		lesser(above, slack, slack)
		t.add(half, slack, slack)
		t.mul(infinity, slack, slack)
		lesser(of(px), slack, slack)
		t.mov(slack, of(pz))
	})
	leave()
}

// addPicked reads each vector of 32 bytes from the byte of the table that starts gives, and permutes it by lanes.
func addPicked() {
	const signature = "func(size, bytes int, z, x, table *byte, starts, lanes *int32)"
	declare("addPicked", "AVX2", signature)
	b.TEXT("addPickedAVX2", b.NOSPLIT, signature)
	b.Pragma("noescape")
	size, left, pz, px, table, starts, lanes := arg("size"), arg("bytes"), arg("z"), arg("x"), arg("table"), arg("starts"), arg("lanes")
	offset, start := zeroed(), b.GP64()
	for _, t := range []target{single(32), double(32)} {
		when(size, t.size, func() {
			for _, unroll := range []int{4, 1} {
				while(left, imm(32*unroll), func() {
					for u := range unroll {
						b.MOVL(at(starts, 4*u), start.As32())
						t.mov(indexed(lanes, offset, 1, 32*u), y(u))
						b.VPERMPS(indexed(table, start, 1, 0), y(u), y(u))
						t.add(indexed(px, offset, 1, 32*u), y(u), y(u))
						t.mov(y(u), indexed(pz, offset, 1, 32*u))
					}
					b.ADDQ(imm(4*unroll), starts)
					b.ADDQ(imm(32*unroll), offset)
					b.SUBQ(imm(32*unroll), left)
				})
			}
		})
	}
	leave()
}
