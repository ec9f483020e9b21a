//go:build !purego

#include "textflag.h"

// VGF2P8MULB multiplies in the field of package gf256. Bytes that a mask leaves out are neither read nor written.
//
// DI: dst. AX: bytes done. CX: bytes left.

// MASK sets the low count bits of mask, or all 64.
#define MASK(count, mask) \
	MOVQ    $64, BX;      \
	CMPQ    count, BX;    \
	CMOVQLT count, BX;    \
	MOVQ    $-1, R13;     \
	BZHIQ   BX, R13, R13; \
	KMOVQ   R13, mask

// func xorWide(dst, a, b []byte)
TEXT ·xorWide(SB), NOSPLIT, $0-72
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    a_base+24(FP), SI
	MOVQ    b_base+48(FP), DX
	XORL    AX, AX
	JMP     more
	PCALIGN $64

loop:
	VMOVDQU64 (SI)(AX*1), Z0
	VPXORQ    (DX)(AX*1), Z0, Z0
	VMOVDQU64 Z0, (DI)(AX*1)
	ADDQ      $64, AX
	SUBQ      $64, CX

more:
	CMPQ       CX, $64
	JAE        loop
	TESTQ      CX, CX
	JZ         done
	MASK(CX, K1)
	VMOVDQU8.Z (SI)(AX*1), K1, Z0
	VMOVDQU8.Z (DX)(AX*1), K1, Z1
	VPXORQ     Z1, Z0, Z0
	VMOVDQU8   Z0, K1, (DI)(AX*1)

done:
	VZEROUPPER
	RET

// func fillWide(dst []byte, value byte)
TEXT ·fillWide(SB), NOSPLIT, $0-25
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVBLZX      value+24(FP), AX
	VPBROADCASTB AX, Z0
	JMP          more

loop:
	VMOVDQU64 Z0, (DI)
	ADDQ      $64, DI
	SUBQ      $64, CX

more:
	CMPQ     CX, $64
	JA       loop
	MASK(CX, K1)
	VMOVDQU8 Z0, K1, (DI)
	VZEROUPPER
	RET

// EIGHT does something for each of the registers that hold 512 bytes of a sum.
#define EIGHT(do) do(0, Z0); do(64, Z1); do(128, Z2); do(192, Z3); do(256, Z4); do(320, Z5); do(384, Z6); do(448, Z7)
#define ZERO(at, sum) VPXORQ sum, sum, sum
#define LOAD(at, sum) VMOVDQU64 at(DX)(AX*1), sum
#define TERM(at, sum) VGF2P8MULB at(R11), Z8, Z9; VPXORQ Z9, sum, sum
#define STORE(at, sum) VMOVDQU64 sum, at(DI)(AX*1)

// func combineWide(dst, base, factors, rows []byte)
//
// DX: base. R8, R9: the factors and their number. R10: a row's length. R11, R12: the row and its number.
TEXT ·combineWide(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ base_base+24(FP), DX
	MOVQ factors_base+48(FP), R8
	MOVQ factors_len+56(FP), R9
	MOVQ rows_base+72(FP), SI
	MOVQ CX, R10
	XORL AX, AX

block:
	CMPQ  CX, $512
	JLT   tail
	LEAQ  (SI)(AX*1), R11
	XORL  R12, R12
	EIGHT(ZERO)
	TESTQ DX, DX
	JZ    blockMore
	EIGHT(LOAD)
	JMP   blockMore
	PCALIGN $64

blockRow:
	VPBROADCASTB (R8)(R12*1), Z8
	EIGHT(TERM)
	ADDQ         R10, R11
	INCQ         R12

blockMore:
	CMPQ R12, R9
	JLT  blockRow
	EIGHT(STORE)
	ADDQ $512, AX
	SUBQ $512, CX
	JMP  block

tail:
	TESTQ      CX, CX
	JLE        done
	MASK(CX, K1)
	LEAQ       (SI)(AX*1), R11
	XORL       R12, R12
	VPXORQ     Z0, Z0, Z0
	TESTQ      DX, DX
	JZ         tailMore
	VMOVDQU8.Z (DX)(AX*1), K1, Z0
	JMP        tailMore

tailRow:
	VPBROADCASTB (R8)(R12*1), Z8
	VMOVDQU8.Z   (R11), K1, Z9
	VGF2P8MULB   Z9, Z8, Z9
	VPXORQ       Z9, Z0, Z0
	ADDQ         R10, R11
	INCQ         R12

tailMore:
	CMPQ     R12, R9
	JLT      tailRow
	VMOVDQU8 Z0, K1, (DI)(AX*1)
	ADDQ     $64, AX
	SUBQ     $64, CX
	JMP      tail

done:
	VZEROUPPER
	RET

// func dotWide(dst, a, b []byte)
//
// R9: the length of a. R10: a row's length. R11: the place in a and b.
TEXT ·dotWide(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ a_len+32(FP), R9
	MOVQ b_base+48(FP), DX
	MOVQ CX, R10
	XORL AX, AX

block:
	MASK(CX, K1)
	MOVQ   AX, R11
	VPXORQ Z0, Z0, Z0
	JMP    more

row:
	VMOVDQU8.Z (SI)(R11*1), K1, Z1
	VMOVDQU8.Z (DX)(R11*1), K1, Z2
	VGF2P8MULB Z1, Z2, Z1
	VPXORQ     Z1, Z0, Z0
	ADDQ       R10, R11

more:
	CMPQ     R11, R9
	JLT      row
	VMOVDQU8 Z0, K1, (DI)(AX*1)
	ADDQ     $64, AX
	SUBQ     $64, CX
	JGT      block
	VZEROUPPER
	RET

// func shuffleWide(dst, src, places []byte, pieces []piece)
//
// R8: the piece. R9: pieces left, at least one.
TEXT ·shuffleWide(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ places_base+48(FP), DX
	MOVQ pieces_base+72(FP), R8
	MOVQ pieces_len+80(FP), R9
	MOVQ $-1, R13
	XORL AX, AX

loop:
	MOVL       0(R8), CX        // lanes
	MOVL       4(R8), R10       // from
	MOVL       8(R8), R11       // span
	BZHIQ      CX, R13, BX
	KMOVQ      BX, K1
	BZHIQ      R11, R13, BX
	KMOVQ      BX, K2
	VMOVDQU8.Z (DX)(AX*1), K1, Z0
	VMOVDQU8.Z (SI)(R10*1), K2, Z1
	VPERMB     Z1, Z0, Z0
	VMOVDQU8   Z0, K1, (DI)(AX*1)
	ADDQ       CX, AX
	ADDQ       $12, R8
	DECQ       R9
	JNZ        loop
	VZEROUPPER
	RET
