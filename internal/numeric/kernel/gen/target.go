package main

import (
	"fmt"
	"strings"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type instruction func(...operand.Op)

// target is an instruction set and an element type. Vector registers are
// numbered by hand; general ones are left to avo.
type target struct {
	bytes, size int // of a vector and of an element

	mov, add, sub, mul, fma, fnma, broadcast instruction
	movS, divS, sqrtS                        instruction
}

func single(bytes int) target {
	return target{bytes, 4, b.VMOVUPS, b.VADDPS, b.VSUBPS, b.VMULPS, b.VFMADD231PS, b.VFNMADD231PS, b.VBROADCASTSS,
		b.VMOVSS, b.VDIVSS, b.VSQRTSS}
}

func double(bytes int) target {
	return target{bytes, 8, b.VMOVUPD, b.VADDPD, b.VSUBPD, b.VMULPD, b.VFMADD231PD, b.VFNMADD231PD, b.VBROADCASTSD,
		b.VMOVSD, b.VDIVSD, b.VSQRTSD}
}

// text starts a function; T in the signature stands for the element type.
func (t target) text(name, signature string) {
	isa := map[int]string{64: "AVX512", 32: "AVX2"}[t.bytes]
	variant := fmt.Sprintf("%d%s", 8*t.size, isa)
	declare(name, variant, signature)
	b.TEXT(name+variant, b.NOSPLIT, strings.ReplaceAll(signature, "T", fmt.Sprintf("float%d", 8*t.size)))
	b.Pragma("noescape")
}

func vector(i int, s reg.Spec) reg.Physical { return reg.Vector.Lookup(reg.Index(i), s) }

func x(i int) reg.Physical { return vector(i, reg.S128) }
func y(i int) reg.Physical { return vector(i, reg.S256) }

// v is vector register i at full width.
func (t target) v(i int) reg.Physical {
	if t.bytes == 64 {
		return vector(i, reg.S512)
	}
	return y(i)
}

func (t target) zero(registers ...int) {
	for _, i := range registers {
		b.VXORPS(t.v(i), t.v(i), t.v(i))
	}
}

// stride loads a parameter that counts elements, in bytes.
func (t target) stride(name string) reg.Register {
	r := arg(name)
	b.SHLQ(operand.U8(t.size/4+1), r)
	return r
}

// fold combines the lanes of register i into its first lane, spoiling register spare.
func (t target) fold(op instruction, i, spare int) {
	if t.bytes == 64 {
		b.VEXTRACTF64X4(operand.U8(1), t.v(i), y(spare))
		op(y(spare), y(i), y(i))
	}
	b.VEXTRACTF128(operand.U8(1), y(i), x(spare))
	op(x(spare), x(i), x(i))
	b.VUNPCKHPD(x(i), x(i), x(spare))
	op(x(spare), x(i), x(i))
	if t.size == 4 {
		b.VMOVSHDUP(x(i), x(spare))
		op(x(spare), x(i), x(i))
	}
}

// one puts 1 in the first lane of register i.
func (t target) one(i int) {
	r := b.GP64()
	b.MOVQ(operand.U64(map[int]uint64{4: 0x3f800000, 8: 0x3ff0000000000000}[t.size]), r)
	b.VMOVQ(r, x(i))
}

// result stores the sum of register i's lanes as result number k.
func (t target) result(k, i int) {
	t.fold(t.add, i, 15)
	basic, err := b.ReturnIndex(k).Resolve()
	if err != nil {
		panic(err)
	}
	t.movS(x(i), basic.Addr)
}
