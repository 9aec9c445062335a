package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// element addresses the vector under way in the array that a pointer starts.
type element func(reg.Register) operand.Mem

// stream runs body over n elements, a whole number of vectors, four at a time.
// Body number u may add to register u, which starts at zero, and use register 4+u.
func (t target) stream(body func(u int, of element)) {
	left, offset := t.stride("n"), zeroed()
	t.zero(0, 1, 2, 3)
	for _, unroll := range []int{4, 1} {
		while(left, imm(unroll*t.bytes), func() {
			for u := range unroll {
				body(u, func(p reg.Register) operand.Mem { return indexed(p, offset, 1, u*t.bytes) })
			}
			b.ADDQ(imm(unroll*t.bytes), offset)
			b.SUBQ(imm(unroll*t.bytes), left)
		})
	}
}

// streamSum returns the sum of what stream's bodies added up.
func (t target) streamSum() {
	t.add(t.v(1), t.v(0), t.v(0))
	t.add(t.v(3), t.v(2), t.v(2))
	t.add(t.v(2), t.v(0), t.v(0))
	t.result(0, 0)
	leave()
}

func (t target) dot() {
	t.text("dot", "func(n int, x, y *T) T")
	px, py := arg("x"), arg("y")
	t.stream(func(u int, of element) {
		t.mov(of(px), t.v(4+u))
		t.fma(of(py), t.v(4+u), t.v(u))
	})
	t.streamSum()
}

// combine leaves src + register 8 × x in dst and in register r.
func (t target) combine(r int, dst, src, x operand.Mem) {
	t.mov(src, t.v(r))
	t.fma(x, t.v(8), t.v(r))
	t.mov(t.v(r), dst)
}

func (t target) axpy() {
	t.text("axpy", "func(n int, alpha T, x, y *T)")
	px, py := arg("x"), arg("y")
	t.broadcast(argAddr("alpha"), t.v(8))
	t.stream(func(u int, of element) { t.combine(4+u, of(py), of(py), of(px)) })
	leave()
}

func (t target) dotAxpy() {
	if t.size == 4 {
		return
	}
	t.text("dotAxpy", "func(n int, a, x *T, alpha T, y *T) T")
	pa, px, py := arg("a"), arg("x"), arg("y")
	t.broadcast(argAddr("alpha"), t.v(8))
	t.stream(func(u int, of element) {
		t.mov(of(pa), t.v(9))
		t.fma(of(px), t.v(9), t.v(u))
		t.mov(of(py), t.v(4+u))
		t.fma(t.v(9), t.v(8), t.v(4+u))
		t.mov(t.v(4+u), of(py))
	})
	t.streamSum()
}

func (t target) update() {
	t.text("update", "func(n int, dst, src *T, alpha T, x, z *T) T")
	dst, src, px, pz := arg("dst"), arg("src"), arg("x"), arg("z")
	t.broadcast(argAddr("alpha"), t.v(8))
	t.stream(func(u int, of element) {
		t.combine(4+u, of(dst), of(src), of(px))
		t.fma(of(pz), t.v(4+u), t.v(u))
	})
	t.streamSum()
}

// eachRow runs body for each row, and moves the matrices on by a row and the
// scalars by an element. Body calls along for each pass over the row.
func (t target) eachRow(matrices, scalars []reg.Register, body func(along func(func(of element)))) {
	rows, width := arg("rows"), t.stride("cols")
	repeat(rows, func() {
		body(func(step func(of element)) {
			offset, top := zeroed(), label("row")
			b.Label(top)
			step(func(p reg.Register) operand.Mem { return indexed(p, offset, 1, 0) })
			b.ADDQ(imm(t.bytes), offset)
			b.CMPQ(offset, width)
			b.JL(operand.LabelRef(top))
		})
		advance(width, matrices...)
		advance(imm(t.size), scalars...)
	})
}

func (t target) scaleRows() {
	t.text("scaleRows", "func(rows, cols int, dst, src, factor *T, gain T, z *T) T")
	dst, src, factor, pz := arg("dst"), arg("src"), arg("factor"), arg("z")
	t.broadcast(argAddr("gain"), t.v(8))
	t.zero(0)
	t.eachRow([]reg.Register{dst, src, pz}, []reg.Register{factor}, func(along func(func(element))) {
		t.broadcast(at(factor, 0), t.v(2))
		t.mul(t.v(8), t.v(2), t.v(2))
		t.zero(1)
		along(func(of element) {
			t.mul(of(src), t.v(2), t.v(3))
			t.mov(t.v(3), of(dst))
			t.fma(of(pz), t.v(3), t.v(1))
		})
		t.add(t.v(1), t.v(0), t.v(0))
	})
	t.result(0, 0)
	leave()
}

func (t target) retract() {
	t.text("retract", "func(rows, cols int, dst, src *T, alpha T, d *T)")
	dst, src, d := arg("dst"), arg("src"), arg("d")
	t.broadcast(argAddr("alpha"), t.v(8))
	t.one(9)
	t.eachRow([]reg.Register{dst, src, d}, nil, func(along func(func(element))) {
		t.zero(0)
		along(func(of element) {
			t.combine(1, of(dst), of(src), of(d))
			t.fma(t.v(1), t.v(1), t.v(0))
		})
		t.fold(t.add, 0, 1)
		t.sqrtS(x(0), x(0), x(0))
		t.divS(x(0), x(9), x(0))
		t.broadcast(x(0), t.v(0))
		along(func(of element) {
			t.mul(of(dst), t.v(0), t.v(1))
			t.mov(t.v(1), of(dst))
		})
	})
	leave()
}

func (t target) project() {
	t.text("project", "func(rows, cols int, grad, v, radial *T)")
	grad, v, radial := arg("grad"), arg("v"), arg("radial")
	t.eachRow([]reg.Register{grad, v}, []reg.Register{radial}, func(along func(func(element))) {
		t.zero(0)
		along(func(of element) {
			t.mov(of(grad), t.v(1))
			t.fma(of(v), t.v(1), t.v(0))
		})
		t.fold(t.add, 0, 1)
		t.movS(x(0), at(radial, 0))
		t.broadcast(x(0), t.v(0))
		along(func(of element) {
			t.mov(of(grad), t.v(1))
			t.fnma(of(v), t.v(0), t.v(1))
			t.mov(t.v(1), of(grad))
		})
	})
	leave()
}

func (t target) secant() {
	t.text("secant", "func(rows, cols int, s, y, v, grad, factor *T) (sy, yy, sg T)")
	s, py, v, grad, factor := arg("s"), arg("y"), arg("v"), arg("grad"), arg("factor")
	t.zero(0, 1, 2)
	t.eachRow([]reg.Register{s, py, v, grad}, []reg.Register{factor}, func(along func(func(element))) {
		t.zero(3, 4, 5)
		along(func(of element) {
			t.mov(of(v), t.v(6))
			t.sub(of(s), t.v(6), t.v(6))
			t.mov(t.v(6), of(s))
			t.mov(of(grad), t.v(7))
			t.fma(t.v(6), t.v(7), t.v(5))
			t.sub(of(py), t.v(7), t.v(7))
			t.mov(t.v(7), of(py))
			t.fma(t.v(6), t.v(7), t.v(3))
			t.fma(t.v(7), t.v(7), t.v(4))
		})
		t.broadcast(at(factor, 0), t.v(6))
		t.add(t.v(3), t.v(0), t.v(0))
		t.fma(t.v(4), t.v(6), t.v(1))
		t.add(t.v(5), t.v(2), t.v(2))
	})
	for k := range 3 {
		t.result(k, k)
	}
	leave()
}
