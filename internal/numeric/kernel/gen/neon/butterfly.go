package neon

import "fmt"

// maxPlus is the arithmetic of one type of table entry.
type maxPlus struct {
	size               int
	lanes              string
	add, sub, mul, max op
}

// Where an entry's partner is. Package kernel has the same constants.
const (
	inOtherVector = iota
	inSameSixteen // bytes, that is, in the same register
	inSameVector
)

// butterfly has a loop for each type of entry and each place of the partner;
// kind is 4 × the size of an entry + that place.
func butterfly(f *function) {
	kind := f.arg("kind")
	for _, m := range []maxPlus{{2, "H8", add, sub, mul, smax}, {4, "S4", add, sub, mul, smax}, {8, "D2", fadd, fsub, fmul, fmax}} {
		f.size = m.size
		for place := range inSameVector + 1 {
			f.when(kind, 4*m.size+place, func() { m.loop(f, place) })
		}
	}
}

// loop takes four vectors at a time, at offsets 0, p, q and p+q. The first four vectors of
// registers hold what is added to them, and change by the scalar of the bit that a carry reaches.
func (m maxPlus) loop(f *function, place int) {
	const own, other, link, partner, change, signs = 8, 16, 24, 25, 26, 28
	scalars, p, q, scalar := f.arg("scalars"), f.arg("p"), f.arg("q"), f.reg()
	// setChange loads the scalar at an offset, with the sign that each lane gives it.
	setChange := func(offset reg) {
		f.emit("ADD %s, %s, %s", offset, scalars, scalar)
		f.emit("VLD1R (%s), [V%d.%s]", scalar, change, m.lanes)
		if place == inOtherVector {
			f.emit("VMOV V%d.B16, V%d.B16", change, change+1)
			return
		}
		f.half(m.mul, change+1, change, signs+1)
		f.half(m.mul, change, change, signs)
	}
	// move sets two vectors to two others, as they are after the change.
	move := func(to, from int) {
		f.do(m.add, to, from, change)
		if place == inOtherVector {
			f.do(m.sub, to+2, from+2, change)
		} else {
			f.do(m.add, to+2, from+2, change)
		}
	}
	f.emit("VLD1R (%s), [V%d.%s]", scalars, link, m.lanes)
	f.load(0, at(f.arg("start"), 0))
	f.load(signs, at(f.arg("signs"), 0))
	f.emit("FMOVQ (%s), F%d", f.arg("partner"), partner)
	setChange(imm(m.size))
	if place == inOtherVector {
		f.do(m.sub, 2, change, 0)
	} else {
		f.do(m.add, 2, change, 0)
	}
	setChange(imm(2 * m.size))
	move(4, 0)

	table, end, i, both, bit := f.arg("table"), f.arg("bytes"), f.copy("ZR"), f.sum(p, q), f.reg()
	step := f.sum(both, imm(32))
	f.below(i, end, func() {
		first := f.sum(table, i)
		rows := []reg{first, f.sum(first, p), f.sum(first, q), f.sum(first, both)}
		for k, row := range rows {
			f.load(own+2*k, at(row, 0))
			f.do(m.add, own+2*k, own+2*k, 2*k)
		}
		for k, row := range rows {
			for h := 2 * k; h < 2*k+2; h++ {
				switch place {
				case inOtherVector:
					f.half(m.add, other+h, own+(h^2), link)
				case inSameSixteen:
					f.emit("VTBL V%d.B16, [V%d.B16], V%d.B16", partner, own+h, other+h)
					f.half(m.add, other+h, other+h, link)
				case inSameVector:
					f.half(m.add, other+h, own+(h^1), link)
				}
			}
			f.do(m.max, other+2*k, other+2*k, own+2*k)
			f.store(other+2*k, at(row, 0))
		}
		f.advance(step, i)
		f.emit("BIC %s, %s", both, i)
		f.emit("RBIT %s, %s", i, bit)
		f.emit("CLZ %s, %[1]s", bit)
		setChange(reg(fmt.Sprintf("%s<<%d", bit, f.shift())))
		move(0, 0)
		move(4, 4)
	})
}
