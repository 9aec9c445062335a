package neon

import "fmt"

// An op is a vector instruction that is written as a WORD, since Go's assembler
// lacks most of them. Its comment shows it in Arm's syntax.
type op struct {
	name string
	code uint32 // with 128-bit operands, and zeros for the size and the registers
	form form
}

type form int

const (
	floats   form = iota
	integers      // the size takes two bits
	byScalar      // the last operand is the first lane of its register
	unary
)

var (
	fadd   = op{"fadd", 0x4e20d400, floats}
	fsub   = op{"fsub", 0x4ea0d400, floats}
	fmul   = op{"fmul", 0x6e20dc00, floats}
	fmla   = op{"fmla", 0x4e20cc00, floats}
	fmax   = op{"fmax", 0x4e20f400, floats}
	fmaxnm = op{"fmaxnm", 0x4e20c400, floats}
	faddp  = op{"faddp", 0x6e20d400, floats}
	fabd   = op{"fabd", 0x6ea0d400, floats}
	fcmgt  = op{"fcmgt", 0x6ea0e400, floats}
	fabs   = op{"fabs", 0x4ea0f800, unary}
	fmulBy = op{"fmul", 0x4f809000, byScalar}
	fmlaBy = op{"fmla", 0x4f801000, byScalar}
	fmlsBy = op{"fmls", 0x4f805000, byScalar}
	add    = op{"add", 0x4e208400, integers}
	sub    = op{"sub", 0x6e208400, integers}
	mul    = op{"mul", 0x4e209c00, integers}
	smax   = op{"smax", 0x4e206400, integers}
	umaxp  = op{"umaxp", 0x6e20a400, integers}
)

// half emits d = n op m on single registers.
func (f *function) half(o op, d, n, m int) {
	size, lanes := f.size/8, map[int]string{2: "8h", 4: "4s", 8: "2d"}[f.size]
	last := fmt.Sprintf(", v%d.%s", m, lanes)
	switch o.form {
	case integers:
		size = f.shift()
	case byScalar:
		last = fmt.Sprintf(", v%d.%s[0]", m, lanes[1:])
	case unary:
		last, m = "", 0
	}
	f.emit("WORD $0x%08x // %s v%d.%s, v%d.%[4]s%[6]s", o.code|uint32(size<<22|m<<16|n<<5|d), o.name, d, lanes, n, last)
}

// do emits d = n op m on vectors.
func (f *function) do(o op, d, n, m int) {
	f.half(o, d, n, m)
	if o.form != byScalar {
		m++
	}
	f.half(o, d+1, n+1, m)
}

// native emits d = n op m on single registers, for an instruction that Go's assembler has.
func (f *function) native(name, lanes string, d, n, m int) {
	f.emit("%s V%d.%[3]s, V%[4]d.%[3]s, V%[5]d.%[3]s", name, m, lanes, n, d)
}

// zero clears that many vectors.
func (f *function) zero(first, vectors int) {
	for v := range 2 * vectors {
		f.emit("VMOVI $0, V%d.B16", first+v)
	}
}

// An address is where a vector is. The mode ".P" moves the base on afterwards.
type address struct {
	mode   string
	offset int
	base   reg
}

func at(base reg, offset int) address { return address{"", offset, base} }
func next(base reg) address           { return address{".P", 32, base} }

func (f *function) load(v int, a address) {
	f.emit("FLDPQ%s %d(%s), (F%d, F%d)", a.mode, a.offset, a.base, v, v+1)
}

func (f *function) store(v int, a address) {
	f.emit("FSTPQ%s (F%d, F%d), %d(%s)", a.mode, v, v+1, a.offset, a.base)
}

// scalar returns the mnemonic of a scalar instruction for the element type.
func (f *function) scalar(name string) string { return name + map[int]string{4: "S", 8: "D"}[f.size] }

// scalarArg loads a parameter into the first lane of register v.
func (f *function) scalarArg(v int, name string) {
	f.emit("%s %s, F%d", f.scalar("FMOV"), f.frame[name], v)
}

// nextScalar loads an element into the first lane of register v, and moves p on.
func (f *function) nextScalar(v int, p reg) {
	f.emit("%s.P %d(%s), F%d", f.scalar("FMOV"), f.size, p, v)
}

// fold leaves the sum of a vector's lanes in its first.
func (f *function) fold(v int) {
	f.half(fadd, v, v, v+1)
	for range 8 / f.size {
		f.half(faddp, v, v, v)
	}
}

// result returns the sum of a vector's lanes.
func (f *function) result(name string, v int) {
	f.fold(v)
	f.emit("%s F%d, %s", f.scalar("FMOV"), v, f.frame[name])
}
