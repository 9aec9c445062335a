package neon

// alpha is the register of a kernel's scalar parameter.
const alpha = 31

// stream runs body over n elements, four vectors at a time. Body may add to the
// vector sum, and use the vectors v and v+2.
func (f *function) stream(returns bool, body func(sum, v int)) {
	left := f.stride("n")
	if returns {
		f.zero(0, 4)
	}
	for _, unroll := range []int{4, 1} {
		f.take(left, 32*unroll, func() {
			for u := range unroll {
				body(2*u, 8+4*u)
			}
		})
	}
	if returns {
		f.do(fadd, 0, 0, 2)
		f.do(fadd, 4, 4, 6)
		f.do(fadd, 0, 0, 4)
		f.result("ret", 0)
	}
}

// combine leaves src + alpha·x in dst and in vector v, and x in vector v+2.
func (f *function) combine(v int, dst, src, x address) {
	f.load(v, src)
	f.load(v+2, x)
	f.do(fmlaBy, v, v+2, alpha)
	f.store(v, dst)
}

func dot(f *function) {
	x, y := f.arg("x"), f.arg("y")
	f.stream(true, func(sum, v int) {
		f.load(v, next(x))
		f.load(v+2, next(y))
		f.do(fmla, sum, v, v+2)
	})
}

func axpy(f *function) {
	x, y := f.arg("x"), f.arg("y")
	f.scalarArg(alpha, "alpha")
	f.stream(false, func(_, v int) { f.combine(v, next(y), at(y, 0), next(x)) })
}

func dotAxpy(f *function) {
	a, x, y := f.arg("a"), f.arg("x"), f.arg("y")
	f.scalarArg(alpha, "alpha")
	f.stream(true, func(sum, v int) {
		f.load(24, next(x))
		f.combine(v, next(y), at(y, 0), next(a))
		f.do(fmla, sum, v+2, 24)
	})
}

func update(f *function) {
	dst, src, x, z := f.arg("dst"), f.arg("src"), f.arg("x"), f.arg("z")
	f.scalarArg(alpha, "alpha")
	f.stream(true, func(sum, v int) {
		f.combine(v, next(dst), next(src), next(x))
		f.load(v+2, next(z))
		f.do(fmla, sum, v, v+2)
	})
}

// eachRow runs body for each row. Body calls along for each pass over the row.
func (f *function) eachRow(body func(along func(step func()))) {
	rows, width := f.arg("rows"), f.stride("cols")
	f.repeat(rows, 1, func() {
		body(func(step func()) { f.repeat(f.copy(width), 32, step) })
	})
}

func scaleRows(f *function) {
	dst, src, factor, z := f.arg("dst"), f.arg("src"), f.arg("factor"), f.arg("z")
	f.scalarArg(alpha, "gain")
	f.zero(0, 1)
	f.eachRow(func(along func(func())) {
		f.nextScalar(30, factor)
		f.emit("%s F%d, F30", f.scalar("FMUL"), alpha)
		f.zero(2, 1)
		along(func() {
			f.load(4, next(src))
			f.do(fmulBy, 4, 4, 30)
			f.store(4, next(dst))
			f.load(6, next(z))
			f.do(fmla, 2, 4, 6)
		})
		f.do(fadd, 0, 0, 2)
	})
	f.result("ret", 0)
}

func retract(f *function) {
	dst, again, src, d := f.arg("dst"), f.arg("dst"), f.arg("src"), f.arg("d")
	f.scalarArg(alpha, "alpha")
	f.emit("%s $1.0, F30", f.scalar("FMOV"))
	f.eachRow(func(along func(func())) {
		f.zero(0, 1)
		along(func() {
			f.combine(2, next(dst), next(src), next(d))
			f.do(fmla, 0, 2, 2)
		})
		f.fold(0)
		f.emit("%s F0, F0", f.scalar("FSQRT"))
		f.emit("%s F0, F30, F0", f.scalar("FDIV"))
		along(func() {
			f.load(2, at(again, 0))
			f.do(fmulBy, 2, 2, 0)
			f.store(2, next(again))
		})
	})
}

func project(f *function) {
	grad, v, gradAgain, vAgain, radial := f.arg("grad"), f.arg("v"), f.arg("grad"), f.arg("v"), f.arg("radial")
	f.eachRow(func(along func(func())) {
		f.zero(0, 1)
		along(func() {
			f.load(2, next(grad))
			f.load(4, next(v))
			f.do(fmla, 0, 2, 4)
		})
		f.fold(0)
		f.emit("%s.P F0, %d(%s)", f.scalar("FMOV"), f.size, radial)
		along(func() {
			f.load(2, at(gradAgain, 0))
			f.load(4, next(vAgain))
			f.do(fmlsBy, 2, 4, 0)
			f.store(2, next(gradAgain))
		})
	})
}

func secant(f *function) {
	const sy, yy, sg, row, step, change, gradient = 0, 2, 4, 6, 12, 14, 16
	s, y, v, grad, factor := f.arg("s"), f.arg("y"), f.arg("v"), f.arg("grad"), f.arg("factor")
	f.zero(sy, 3)
	f.eachRow(func(along func(func())) {
		f.zero(row, 3)
		along(func() {
			for k, p := range [][2]reg{{s, v}, {y, grad}} {
				f.load(step+2*k, at(p[0], 0))
				f.load(gradient, next(p[1]))
				f.do(fsub, step+2*k, gradient, step+2*k)
				f.store(step+2*k, next(p[0]))
			}
			f.do(fmla, row+sy, step, change)
			f.do(fmla, row+yy, change, change)
			f.do(fmla, row+sg, step, gradient)
		})
		f.nextScalar(alpha, factor)
		f.do(fadd, sy, sy, row+sy)
		f.do(fmlaBy, yy, row+yy, alpha)
		f.do(fadd, sg, sg, row+sg)
	})
	f.result("sy", sy)
	f.result("yy", yy)
	f.result("sg", sg)
}
