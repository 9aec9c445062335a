package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachShape emits body once for each way to sign a list of 3, 5 or 7 terms, and
// runs the one that the parameters pairs and opposed name.
func eachShape(body func(pairs, opposed int)) {
	pairs, opposed := arg("pairs"), arg("opposed")
	for k := 3; k <= 7; k += 2 {
		when(pairs, k*(k-1)/2, func() {
			for minus := 0; 2*minus < k; minus++ {
				when(opposed, minus*(k-minus), func() { body(k*(k-1)/2, minus*(k-minus)) })
			}
		})
	}
}

// entries calls use with the address of each entry of a matrix that a list of indices names.
func entries(matrix, list reg.Register, count int, use func(p int, entry operand.Mem)) {
	for p := range count {
		i := b.GP64()
		b.MOVL(at(list, 4*p), i.As32())
		use(p, indexed(matrix, i, 4, 0))
	}
}

// Scalar loads beat the vector gather instructions on the processors measured.
func gatherPairs() {
	single(32).text("gatherPairs", "func(pairs, opposed, count int, index *uint32, x, lambda, mu *float32, "+
		"active *int32, offset, rho float32) (found int, penalty float32)")
	count, index, px, lambda, mu, active := arg("count"), arg("index"), arg("x"), arg("lambda"), arg("mu"), arg("active")
	c, found := zeroed(), zeroed()
	b.VMOVSS(argAddr("offset"), x(8))
	b.VMOVSS(argAddr("rho"), x(9))
	single(32).zero(10, 11)
	eachShape(func(pairs, opposed int) {
		repeat(count, func() {
			chains := 1 + pairs/8
			entries(px, index, pairs, func(p int, entry operand.Mem) {
				op, sum, from := b.VSUBSS, x(p%chains), x(p%chains)
				if p < opposed {
					op = b.VADDSS
				}
				if p == 0 {
					from = x(8)
				} else if p < chains {
					from = x(10)
				}
				op(entry, from, sum)
			})
			for i := 1; i < chains; i++ {
				b.VADDSS(x(i), x(0), x(0))
			}
			b.VMOVSS(indexed(lambda, c, 4, 0), x(1))
			b.VFMADD213SS(x(1), x(9), x(0))
			b.VMAXSS(x(10), x(0), x(0))
			b.VMOVSS(x(0), indexed(mu, c, 4, 0))
			b.VSUBSS(x(1), x(0), x(2))
			b.VADDSS(x(1), x(0), x(3))
			b.VFMADD231SS(x(2), x(3), x(11))
			b.MOVL(c.(reg.GPVirtual).As32(), indexed(active, found, 4, 0))
			b.VUCOMISS(x(0), x(10))
			b.ADCQ(operand.U8(0), found)
			b.INCQ(c)
			advance(imm(4*pairs), index)
		})
	})
	b.Store(found, b.ReturnIndex(0))
	b.VZEROUPPER()
	b.Store(x(11), b.ReturnIndex(1))
	b.RET()
}

func scatterPairs() {
	single(32).text("scatterPairs", "func(pairs, opposed, count int, index *uint32, m, mu *float32, active *int32)")
	count, index, m, mu, active := arg("count"), arg("index"), arg("m"), arg("mu"), arg("active")
	single(32).zero(10)
	eachShape(func(pairs, opposed int) {
		repeat(count, func() {
			list := b.GP64()
			b.MOVLQSX(at(active, 0), list)
			b.VMOVSS(indexed(mu, list, 4, 0), x(0))
			b.VSUBSS(x(0), x(10), x(1))
			b.IMUL3Q(imm(4*pairs), list, list)
			b.ADDQ(index, list)
			entries(m, list, pairs, func(p int, entry operand.Mem) {
				term := x(1)
				if p < opposed {
					term = x(0)
				}
				b.VADDSS(entry, term, x(2))
				b.VMOVSS(x(2), entry)
			})
			advance(imm(4), active)
		})
	})
	leave()
}

// constant fills register i with the given bits in every lane.
func (t target) constant(bits uint32, i int) {
	r := b.GP32()
	b.MOVL(operand.U32(bits), r)
	b.VMOVD(r, x(i))
	t.broadcast(x(i), t.v(i))
}

func (t target) triangles() {
	t.text("triangles", "func(i int, x *T, ld int, row *T, limit T, hits *uint64) int")
	i, other, ld, row, hits := arg("i"), arg("x"), t.stride("ld"), arg("row"), arg("hits")
	j, found := zeroed(), zeroed()
	t.broadcast(argAddr("limit"), t.v(8))
	t.constant(0x7fffffff, 9)
	repeat(i, func() {
		t.broadcast(indexed(row, j, 4, 0), t.v(0))
		k, tag := zeroed(), clone(j)
		b.SHLQ(operand.U8(32), tag)
		while(j, k, func() {
			t.mov(indexed(row, k, 4, 0), t.v(1))
			t.mov(indexed(other, k, 4, 0), t.v(2))
			t.add(t.v(2), t.v(1), t.v(3))
			t.sub(t.v(2), t.v(1), t.v(4))
			b.VANDPS(t.v(9), t.v(3), t.v(3))
			b.VANDPS(t.v(9), t.v(4), t.v(4))
			t.sub(t.v(0), t.v(3), t.v(3))
			t.add(t.v(0), t.v(4), t.v(4))
			b.VMAXPS(t.v(4), t.v(3), t.v(3))
			const greater = operand.U8(0x1e)
			mask, hit := b.GP64(), b.GP64()
			if t.bytes == 64 {
				b.VCMPPS(greater, t.v(8), t.v(3), reg.K1)
				b.KMOVW(reg.K1, mask.As32())
			} else {
				b.VCMPPS(greater, t.v(8), t.v(3), t.v(3))
				b.VMOVMSKPS(t.v(3), mask.As32())
			}
			b.LEAQ(indexed(tag, mask, 1, 0), hit)
			b.MOVQ(hit, indexed(hits, found, 8, 0))
			b.NEGQ(mask)
			b.ADCQ(operand.U8(0), found)
			b.ADDQ(imm(t.bytes/4), k)
			b.ADDQ(imm(t.bytes/4<<16), tag)
		})
		b.INCQ(j)
		advance(ld, other)
	})
	b.Store(found, b.ReturnIndex(0))
	leave()
}

func (t target) swaps() {
	t.text("swaps", "func(cols int, x *T, rows *[7]int32, columns *uint32, keys *[8]uint32)")
	px, list := arg("x"), arg("rows")
	var rows [7]reg.Register
	for r := range rows {
		rows[r] = b.GP64()
		b.MOVLQSX(at(list, 4*r), rows[r])
		b.LEAQ(indexed(px, rows[r], 4, 0), rows[r])
	}
	left, columns, offset := t.stride("cols"), arg("columns"), zeroed()
	t.zero(0, 1, 2, 3, 4, 5, 6, 7)
	t.constant(0x7ffff000, 8)
	while(left, imm(1), func() {
		var term [7]operand.Op
		for r := range rows {
			term[r] = indexed(rows[r], offset, 1, 0)
			if t.bytes == 64 {
				t.mov(term[r], t.v(16+r))
				term[r] = t.v(16 + r)
			}
		}
		t.mov(term[0], t.v(9))
		t.mov(term[1], t.v(10))
		for r := 2; r < 7; r++ {
			t.add(term[r], t.v(9+r%2), t.v(9+r%2))
		}
		t.add(t.v(10), t.v(9), t.v(9))
		t.mov(indexed(columns, offset, 1, 0), t.v(10))
		for r := range 8 {
			key := t.v(9)
			if r < 7 {
				key = t.v(11)
				t.sub(term[r], t.v(9), key)
			}
			if t.bytes == 64 {
				b.VPTERNLOGD(operand.U8(0xea), t.v(10), t.v(8), key)
			} else {
				b.VANDPS(t.v(8), key, key)
				b.VORPS(t.v(10), key, key)
			}
			b.VMAXPS(t.v(r), key, t.v(r)) // keeps the old value where the key is NaN
		}
		b.ADDQ(imm(t.bytes), offset)
		b.SUBQ(imm(t.bytes), left)
	})
	// Fold the eight registers together, so that lane r ends with the maximum of register r.
	merge := func(low, high instruction, p, q int) {
		low(t.v(q), t.v(p), t.v(8))
		high(t.v(q), t.v(p), t.v(p))
		b.VPMAXSD(t.v(8), t.v(p), t.v(p))
	}
	for p := 0; p < 8; p += 2 {
		merge(b.VUNPCKLPS, b.VUNPCKHPS, p, p+1)
	}
	keys := arg("keys")
	for _, p := range []int{0, 4} {
		merge(b.VUNPCKLPD, b.VUNPCKHPD, p, p+2)
		if t.bytes == 64 {
			b.VEXTRACTF64X4(operand.U8(1), t.v(p), y(8))
			b.VPMAXSD(y(8), y(p), y(p))
		}
		b.VEXTRACTF128(operand.U8(1), y(p), x(8))
		b.VPMAXSD(x(8), x(p), x(p))
		b.VMOVUPS(x(p), at(keys, 4*p))
	}
	leave()
}
