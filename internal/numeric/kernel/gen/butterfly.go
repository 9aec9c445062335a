package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// maxPlus is the arithmetic of one type of table entry.
type maxPlus struct {
	size                          int
	add, sub, mul, max, broadcast instruction
}

// Where an entry's partner is. Package kernel has the same constants.
const (
	inOtherVector = iota
	inSameSixteen // bytes, which VPSHUFB reaches
	inSameVector
)

// butterfly emits one function with a loop for each type of entry and each place
// of the partner; kind is 4 × the size of an entry + that place.
func butterfly(bytes int) {
	const signature = "func(kind int, table *byte, bytes, p, q int, start, scalars, partner, signs *byte)"
	isa := map[int]string{64: "AVX512", 32: "AVX2"}[bytes]
	declare("butterfly", isa, signature)
	b.TEXT("butterfly"+isa, b.NOSPLIT, signature)
	b.Pragma("noescape")
	kind := arg("kind")
	for _, m := range []maxPlus{
		{2, b.VPADDW, b.VPSUBW, b.VPMULLW, b.VPMAXSW, b.VPBROADCASTW},
		{4, b.VPADDD, b.VPSUBD, b.VPMULLD, b.VPMAXSD, b.VPBROADCASTD},
		{8, b.VADDPD, b.VSUBPD, b.VMULPD, b.VMAXPD, b.VBROADCASTSD},
	} {
		for place := range inSameVector + 1 {
			when(kind, 4*m.size+place, func() { m.loop(target{bytes: bytes}, place) })
		}
	}
	leave()
}

// loop takes four vectors at a time, at offsets 0, p, q and p+q. Registers 0 to 3
// hold what is added to them, and change by the scalar of the bit that a carry reaches.
func (m maxPlus) loop(t target, place int) {
	link, change, signs, partner := t.v(12), t.v(13), t.v(14), t.v(15)
	scalars, p, q := arg("scalars"), arg("p"), arg("q")
	scalar := func(k int) {
		m.broadcast(at(scalars, k*m.size), change)
	}
	// move sets registers to and to+1 to those from and from+1, as they are after the change.
	move := func(to, from int) {
		m.add(change, t.v(from), t.v(to))
		if place == inOtherVector {
			m.sub(change, t.v(from+1), t.v(to+1))
		} else {
			m.add(change, t.v(from+1), t.v(to+1))
		}
	}
	sign := func() {
		if place != inOtherVector {
			m.mul(signs, change, change)
		}
	}
	m.broadcast(at(scalars, 0), link)
	b.VMOVUPS(at(arg("start"), 0), t.v(0))
	scalar(1)
	if place == inOtherVector {
		m.sub(t.v(0), change, t.v(1))
	} else {
		b.VMOVUPS(at(arg("signs"), 0), signs)
		b.VMOVUPS(at(arg("partner"), 0), partner)
		sign()
		m.add(change, t.v(0), t.v(1))
	}
	scalar(2)
	sign()
	move(2, 0)

	table := arg("table")
	rows := []reg.Register{table, clone(table), clone(table), clone(table)}
	advance(p, rows[1], rows[3])
	advance(q, rows[2], rows[3])
	b.ORQ(q, p)
	others, end, i, bit, top := clone(p), arg("bytes"), zeroed(), b.GP64(), label("quad")
	b.NOTQ(others)
	b.ADDQ(imm(t.bytes), p)
	b.Label(top)
	for k, row := range rows {
		m.add(indexed(row, i, 1, 0), t.v(k), t.v(4+k))
	}
	for k, row := range rows {
		own, other := t.v(4+k), t.v(8+k)
		switch place {
		case inOtherVector:
			m.add(link, t.v(4+(k^1)), other)
		case inSameSixteen:
			b.VPSHUFB(partner, own, other)
			m.add(link, other, other)
		case inSameVector:
			b.VPERMD(own, partner, other)
			m.add(link, other, other)
		}
		m.max(own, other, other)
		b.VMOVUPS(other, indexed(row, i, 1, 0))
	}
	b.ADDQ(p, i)
	b.ANDQ(others, i)
	b.TZCNTQ(i, bit)
	m.broadcast(indexed(scalars, bit, uint8(m.size), 0), change)
	sign()
	move(0, 0)
	move(2, 2)
	b.CMPQ(i, end)
	b.JL(operand.LabelRef(top))
}
