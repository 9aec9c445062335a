//go:build !noasm

#include "textflag.h"

// Each leaves the greater of Y3 and Y4 in Y3.
#define MAX16 VPMAXSW Y4, Y3, Y3
#define MAX32 VPMAXSD Y4, Y3, Y3
#define MAX64 VPCMPGTQ Y3, Y4, Y5; VBLENDVPD Y5, Y4, Y3, Y3

// Y0 and Y1 hold toA and toB, AX is the offset in bytes, and CX its end.
#define ROW(loop, BROADCAST, ADD, SUB, MAX) \
	BROADCAST X0, Y0             \
	BROADCAST X1, Y1             \
loop:                            \
	VMOVDQU (BX)(AX*1), Y2       \
	ADD     (SI)(AX*1), Y0, Y3   \
	ADD     (DX)(AX*1), Y1, Y4   \
	ADD     Y2, Y3, Y3           \
	SUB     Y2, Y4, Y4           \
	MAX                          \
	VMOVDQU Y3, (DI)(AX*1)       \
	ADDQ    $32, AX              \
	CMPQ    AX, CX               \
	JLT     loop                 \
	VZEROUPPER                   \
	RET

// func betterOfTwoAVX2(row, a, b, cut unsafe.Pointer, toA, toB int64, bytes, size int)
TEXT ·betterOfTwoAVX2(SB), NOSPLIT, $0-64
	MOVQ  row+0(FP), DI
	MOVQ  a+8(FP), SI
	MOVQ  b+16(FP), DX
	MOVQ  cut+24(FP), BX
	VMOVQ toA+32(FP), X0
	VMOVQ toB+40(FP), X1
	MOVQ  bytes+48(FP), CX
	MOVQ  size+56(FP), R8
	XORQ  AX, AX
	CMPQ  R8, $4
	JEQ   four
	JGT   eight
	ROW(loop2, VPBROADCASTW, VPADDW, VPSUBW, MAX16)

four:
	ROW(loop4, VPBROADCASTD, VPADDD, VPSUBD, MAX32)

eight:
	ROW(loop8, VPBROADCASTQ, VPADDQ, VPSUBQ, MAX64)
