// Command gen writes the assembly of package kernel. It is a module of its own
// so that the solver does not depend on avo. Run it with "go generate" in the
// parent folder.
package main

import (
	"fmt"
	"log"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	b.ConstraintExpr("!noasm")
	for _, bytes := range []int{64, 32} {
		for _, t := range []target{single(bytes), double(bytes)} {
			t.gemmPanel()
			t.sparsePanel()
			t.dot()
			t.axpy()
			t.dotAxpy()
			t.update()
			t.scaleRows()
			t.retract()
			t.project()
			t.secant()
			t.maxPlus()
		}
		t := single(bytes)
		t.sweepPanel()
		t.triangles()
		t.swaps()
		butterfly(bytes)
	}
	transposeStrip()
	gatherPairs()
	scatterPairs()
	dotRows()
	addRows()
	addPicked()
	sweepReplicas()
	b.Generate()
	if err := writeDispatch(); err != nil {
		log.Fatal(err)
	}
}

var labels int

// label returns a label that no other call returns.
func label(name string) string {
	labels++
	return fmt.Sprintf("%s%d", name, labels)
}

// while emits a loop that runs body as long as a ≥ limit.
func while(a reg.Register, limit operand.Op, body func()) {
	top, end := label("loop"), label("end")
	b.CMPQ(a, limit)
	b.JL(operand.LabelRef(end))
	b.Label(top)
	body()
	b.CMPQ(a, limit)
	b.JGE(operand.LabelRef(top))
	b.Label(end)
}

// repeat emits a loop that counts n, which must be positive, down to zero.
func repeat(n reg.Register, body func()) {
	top := label("loop")
	b.Label(top)
	body()
	b.DECQ(n)
	b.JNZ(operand.LabelRef(top))
}

// when emits code that runs body if a equals value.
func when(a operand.Op, value int, body func()) {
	skip := label("skip")
	b.CMPQ(a, imm(value))
	b.JNE(operand.LabelRef(skip))
	body()
	b.Label(skip)
}

func imm(v int) operand.Op { return operand.I32(int32(v)) }

// arg loads an integer or pointer parameter.
func arg(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

// argAddr is the address of a parameter.
func argAddr(name string) operand.Mem {
	basic, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func clone(r reg.Register) reg.Register {
	c := b.GP64()
	b.MOVQ(r, c)
	return c
}

func zeroed() reg.Register {
	r := b.GP64()
	b.MOVQ(imm(0), r)
	return r
}

func at(base reg.Register, disp int) operand.Mem { return operand.Mem{Base: base, Disp: disp} }

func indexed(base, index reg.Register, scale uint8, disp int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: scale, Disp: disp}
}

func advance(by operand.Op, pointers ...reg.Register) {
	for _, p := range pointers {
		b.ADDQ(by, p)
	}
}

func leave() {
	b.VZEROUPPER()
	b.RET()
}
