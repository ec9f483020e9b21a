//go:build !purego

#include "textflag.h"

// AVX2 has no masks for single bytes. So the last register of a vector overlaps the one before,
// and is loaded before either is stored.

#define XOR_TWO(MOVE, XOR, size, r0, r1, r2, r3) \
	MOVE (SI), r0;            \
	MOVE (DX), r1;            \
	MOVE -size(SI)(CX*1), r2; \
	MOVE -size(DX)(CX*1), r3; \
	XOR  r1, r0;              \
	XOR  r3, r2;              \
	MOVE r0, (DI);            \
	MOVE r2, -size(DI)(CX*1); \
	RET

// func xorAVX2(dst, a, b []byte)
TEXT ·xorAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	CMPQ CX, $32
	JB   under32
	SUBQ $32, CX
	VMOVDQU (SI)(CX*1), Y1
	VPXOR   (DX)(CX*1), Y1, Y1
	XORL    AX, AX

loop:
	VMOVDQU (SI)(AX*1), Y0
	VPXOR   (DX)(AX*1), Y0, Y0
	VMOVDQU Y0, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JB      loop
	VMOVDQU Y1, (DI)(CX*1)
	VZEROUPPER
	RET

under32:
	CMPQ CX, $16
	JB   under16
	XOR_TWO(MOVOU, PXOR, 16, X0, X1, X2, X3)

under16:
	CMPQ CX, $8
	JB   under8
	XOR_TWO(MOVQ, XORQ, 8, AX, BX, R8, R9)

under8:
	SUBQ $1, CX
	JB   done
	MOVB (SI)(CX*1), AX
	XORB (DX)(CX*1), AX
	MOVB AX, (DI)(CX*1)
	JMP  under8

done:
	RET

// TAKE_BIT adds a row of the basis to Y0 if the top bit of Y1 is set, and moves the next bit up.
#define TAKE_BIT(row) \
	VPCMPGTB Y1, Y2, Y3;  \
	VPAND    row, Y3, Y3; \
	VPXOR    Y3, Y0, Y0;  \
	VPADDB   Y1, Y1, Y1

// PRODUCT adds to sum the bytes at an address times the factor whose tables are Y4 and Y5.
#define PRODUCT(address, sum) \
	VMOVDQU address, Y6; \
	VPSRLW  $4, Y6, Y7;  \
	VPAND   Y8, Y6, Y6;  \
	VPAND   Y8, Y7, Y7;  \
	VPSHUFB Y6, Y4, Y6;  \
	VPSHUFB Y7, Y5, Y7;  \
	VPXOR   Y6, sum, sum; \
	VPXOR   Y7, sum, sum

#define NEXT_TABLES \
	VBROADCASTI128 (AX), Y4;   \
	VBROADCASTI128 16(AX), Y5; \
	ADDQ           $32, AX

// It takes 1 to 64 factors, and at least 32 bytes of dst. Rows begin stride bytes apart.
// func combineAVX2(dst, base, factors, rows []byte, stride int, basis *[8][32]byte)
TEXT ·combineAVX2(SB), 0, $2048-112
	MOVQ    factors_base+48(FP), SI
	MOVQ    factors_len+56(FP), CX
	MOVQ    basis+104(FP), AX
	VPXOR   Y2, Y2, Y2
	MOVQ    SP, R13

	// Each factor gets its products with all low and all high nibbles, on the stack up to R13.
table:
	VPBROADCASTB (SI), Y1
	VPXOR        Y0, Y0, Y0
	TAKE_BIT(224(AX)); TAKE_BIT(192(AX)); TAKE_BIT(160(AX)); TAKE_BIT(128(AX))
	TAKE_BIT(96(AX)); TAKE_BIT(64(AX)); TAKE_BIT(32(AX)); TAKE_BIT((AX))
	VMOVDQU      Y0, (R13)
	ADDQ         $32, R13
	INCQ         SI
	DECQ         CX
	JNZ          table

	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         base_base+24(FP), DX
	MOVQ         rows_base+72(FP), SI
	MOVQ         stride+96(FP), R12
	MOVL         $15, AX
	VMOVD        AX, X8
	VPBROADCASTB X8, Y8

	// A block is R11 bytes, from 32 to 128, and leaves none or at least 32. Its registers are at 0, R8, R9 and R10.
block:
	MOVQ    CX, R11
	CMPQ    CX, $128
	JBE     sized
	MOVL    $128, R11
	CMPQ    CX, $160
	JAE     sized
	MOVL    $96, R11

sized:
	LEAQ    -32(R11), R10
	MOVL    $32, R8
	MOVL    $64, R9
	CMPQ    R8, R10
	CMOVQHI R10, R8
	CMPQ    R9, R10
	CMOVQHI R10, R9
	VPXOR   Y0, Y0, Y0
	VPXOR   Y1, Y1, Y1
	VPXOR   Y2, Y2, Y2
	VPXOR   Y3, Y3, Y3
	TESTQ   DX, DX
	JZ      based
	VMOVDQU (DX), Y0
	VMOVDQU (DX)(R8*1), Y1
	VMOVDQU (DX)(R9*1), Y2
	VMOVDQU (DX)(R10*1), Y3
	ADDQ    R11, DX

based:
	MOVQ SP, AX
	MOVQ SI, BX

row:
	NEXT_TABLES
	PRODUCT((BX), Y0)
	PRODUCT((BX)(R8*1), Y1)
	PRODUCT((BX)(R9*1), Y2)
	PRODUCT((BX)(R10*1), Y3)
	ADDQ    R12, BX
	CMPQ    AX, R13
	JB      row
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, (DI)(R8*1)
	VMOVDQU Y2, (DI)(R9*1)
	VMOVDQU Y3, (DI)(R10*1)
	ADDQ    R11, DI
	ADDQ    R11, SI
	SUBQ    R11, CX
	JNZ     block
	VZEROUPPER
	RET

// Every piece reads and writes 16 bytes. The next one overwrites what is too much.
// func shuffleAVX2(dst, src, places []byte, pieces []piece)
TEXT ·shuffleAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ places_base+48(FP), DX
	MOVQ pieces_base+72(FP), BX
	MOVQ pieces_len+80(FP), CX

piece:
	MOVL    (BX), R8
	MOVL    4(BX), R9
	VMOVDQU (SI)(R9*1), X0
	VPSHUFB (DX), X0, X0
	VMOVDQU X0, (DI)
	ADDQ    R8, DI
	ADDQ    R8, DX
	ADDQ    $12, BX
	DECQ    CX
	JNZ     piece
	RET
