// Package neon writes the arm64 kernels as text, since avo knows only amd64.
//
// Each has the signature and the contract of its AVX2 twin. A "vector" is a pair
// of neighbouring registers, 32 bytes as there, so one Go wrapper serves both.
package neon

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"
)

var kernels = map[string]func(*function){
	"gemmPanel": gemmPanel, "sparsePanel": sparsePanel, "sweepPanel": sweepPanel, "transposeStrip": transposeStrip,
	"dot": dot, "axpy": axpy, "dotAxpy": dotAxpy, "update": update,
	"scaleRows": scaleRows, "retract": retract, "project": project, "secant": secant,
	"gatherPairs": gatherPairs, "scatterPairs": scatterPairs, "triangles": triangles, "swaps": swaps,
	"dotRows": dotRows, "addRows": addRows, "butterfly": butterfly,
}

// Has reports whether a kernel has a NEON version.
func Has(kernel string) bool { return kernels[kernel] != nil }

// Text returns the assembly of a kernel, as a function of that name and signature,
// for elements of size bytes.
func Text(kernel, name, signature string, size int) (string, error) {
	t, err := types.Eval(token.NewFileSet(), nil, token.NoPos, signature)
	if err != nil {
		return "", err
	}
	f, s := &function{size: size, frame: map[string]string{}}, t.Type.(*types.Signature)
	sizes, end := types.SizesFor("gc", "arm64"), int64(0)
	for _, list := range []*types.Tuple{s.Params(), s.Results()} {
		align := int64(8)
		for v := range list.Variables() {
			align = max(align, sizes.Alignof(v.Type()))
			end = (end + align - 1) & -align
			slot := v.Name()
			if slot == "" {
				slot = "ret"
			}
			f.frame[slot] = fmt.Sprintf("%s+%d(FP)", slot, end)
			end, align = end+sizes.Sizeof(v.Type()), 1
		}
	}
	fmt.Fprintf(&f.out, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", strings.Replace(signature, "func", "func "+name, 1), name, end)
	kernels[kernel](f)
	f.emit("RET")
	return f.out.String(), nil
}

// A function is a kernel being written. Vector registers are numbered by hand.
type function struct {
	out    strings.Builder
	size   int               // of an element
	frame  map[string]string // the address of each parameter and result
	taken  int               // general registers
	labels int
}

// reg is a general register.
type reg string

// general omits R16 and R17 (the linker's), R18 (the platform's), and R26 to R30 (Go's).
var general = strings.Fields("R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R19 R20 R21 R22 R23 R24 R25")

func (f *function) emit(format string, operands ...any) {
	fmt.Fprintf(&f.out, "\t"+format+"\n", operands...)
}

// reg returns a register that is the caller's until the end of the enclosing loop or branch.
func (f *function) reg() reg {
	f.taken++
	return reg(general[f.taken-1])
}

func (f *function) scope(body func()) {
	taken := f.taken
	body()
	f.taken = taken
}

// copy returns a new register with the value of an operand.
func (f *function) copy(from reg) reg {
	r := f.reg()
	f.emit("MOVD %s, %s", from, r)
	return r
}

// sum returns a new register that holds a + b.
func (f *function) sum(a, b reg) reg {
	r := f.reg()
	f.emit("ADD %s, %s, %s", b, a, r)
	return r
}

// arg loads an integer or pointer parameter.
func (f *function) arg(name string) reg { return f.copy(reg(f.frame[name])) }

// stride loads a parameter that counts elements, in bytes.
func (f *function) stride(name string) reg {
	r := f.arg(name)
	f.emit("LSL $%d, %s", f.shift(), r)
	return r
}

func (f *function) shift() int { return f.size/4 + 1 }

func imm(v int) reg { return reg(fmt.Sprint("$", v)) }

func (f *function) advance(by reg, pointers ...reg) {
	for _, p := range pointers {
		f.emit("ADD %s, %s", by, p)
	}
}

func (f *function) label() string {
	f.labels++
	return fmt.Sprint("l", f.labels)
}

func (f *function) place(label string) { fmt.Fprintf(&f.out, "\n%s:\n", label) }

// loop emits body, which must set the flags, and a branch back to its start.
func (f *function) loop(branch string, body func()) {
	top := f.label()
	f.place(top)
	f.scope(body)
	f.emit("%s %s", branch, top)
}

// unless emits body, and before it a branch that skips it on comparing a with b.
func (f *function) unless(a reg, branch string, b reg, body func()) {
	end := f.label()
	f.emit("CMP %s, %s", b, a)
	f.emit("%s %s", branch, end)
	f.scope(body)
	f.place(end)
}

// when emits code that runs body if a equals value.
func (f *function) when(a reg, value int, body func()) { f.unless(a, "BNE", imm(value), body) }

// below emits a loop that runs body as long as a < limit.
func (f *function) below(a, limit reg, body func()) {
	f.unless(a, "BGE", limit, func() {
		f.loop("BLT", func() {
			body()
			f.emit("CMP %s, %s", limit, a)
		})
	})
}

// repeat emits a loop that counts n, a positive multiple of step, down to zero.
func (f *function) repeat(n reg, step int, body func()) {
	f.loop("BGT", func() {
		body()
		f.emit("SUBS $%d, %s", step, n)
	})
}

// take emits a loop that runs body as often as step can be taken from n.
func (f *function) take(n reg, step int, body func()) {
	f.unless(n, "BLT", imm(step), func() {
		f.loop("BGE", func() {
			body()
			f.emit("SUB $%d, %s", step, n)
			f.emit("CMP $%d, %s", step, n)
		})
	})
}
