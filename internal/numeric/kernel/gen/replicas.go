package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// sweepReplicas keeps the fields of one site, in its 32 replicas, in registers 0 and 1.
func sweepReplicas() {
	t := single(32)
	t.text("sweepReplicas", "func(count int, spins, own *int16, sites, arcs *int32, noise *uint16)")
	count, spins, own, sites, arcs, noise := arg("count"), arg("spins"), arg("own"), arg("sites"), arg("arcs"), arg("noise")
	const zero, flip, broadcast = 15, 14, 13
	t.zero(zero)
	b.VPCMPEQW(y(flip), y(flip), y(flip))
	b.VPSLLW(operand.U8(1), y(flip), y(flip)) // the bits in which 1 and −1 differ
	repeat(count, func() {
		degree, offset := b.GP64(), b.GP64()
		b.MOVLQSX(at(sites, 0), degree)
		t.zero(0, 1)
		repeat(degree, func() {
			b.MOVL(at(arcs, 0), offset.As32())
			b.VPBROADCASTD(at(arcs, 4), y(broadcast))
			for half := range 2 {
				b.VPSIGNW(indexed(spins, offset, 8, 32*half), y(broadcast), y(2+half))
				b.VPADDSW(y(2+half), y(half), y(half))
			}
			advance(imm(8), arcs)
		})
		b.VPBROADCASTD(at(sites, 4), y(broadcast))
		for half := range 2 {
			field, spin, threshold := y(half), y(2+half), y(4+half)
			b.VMOVDQU(at(own, 32*half), spin)
			b.VPMULHUW(at(noise, 32*half), y(broadcast), threshold)
			b.VPSIGNW(spin, field, field)
			b.VPADDSW(threshold, field, field)
			b.VPCMPGTW(y(zero), field, field)
			b.VPAND(y(flip), field, field)
			b.VPXOR(field, spin, spin)
			b.VMOVDQU(spin, at(own, 32*half))
		}
		advance(imm(64), own)
		advance(imm(8), sites)
		advance(imm(2), noise)
	})
	leave()
}
