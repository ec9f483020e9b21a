//go:build !purego

#include "textflag.h"

// Each kernel takes 32 bytes at a time. VPSHUFB looks up within a register, so
// its indexes may be secret.
//
// DI: dst. CX: bytes left. Y0: product. Y3: scratch. Y4: zero. Y5: 0x1b in each byte.

#define CONSTANTS \
	VPXOR        Y4, Y4, Y4; \
	VPBROADCASTB reduction<>(SB), Y5

// ADD_IF_TOP adds a to sum in the bytes where b's top bit is set.
#define ADD_IF_TOP(a, b, sum) \
	VPCMPGTB b, Y4, Y3; \
	VPAND    a, Y3, Y3; \
	VPXOR    Y3, sum, sum

// DOUBLE sets twice to a times x.
#define DOUBLE(a, twice) \
	VPCMPGTB a, Y4, Y3;   \
	VPAND    Y5, Y3, Y3;  \
	VPADDB   a, a, twice; \
	VPXOR    Y3, twice, twice

// TAKE_BIT adds a to Y0 where Y2's top bit is set, and shifts that bit out.
#define TAKE_BIT(a) \
	ADD_IF_TOP(a, Y2, Y0); \
	VPADDB Y2, Y2, Y2

#define HORNER \
	DOUBLE(Y0, Y0); \
	TAKE_BIT(Y1)

// MULTIPLY sets Y0 to Y1 times Y2, and destroys Y2.
#define MULTIPLY \
	VPXOR Y0, Y0, Y0; \
	TAKE_BIT(Y1);     \
	HORNER; HORNER; HORNER; HORNER; HORNER; HORNER; HORNER

DATA reduction<>+0(SB)/1, $0x1b
GLOBL reduction<>(SB), RODATA|NOPTR, $1

// The values of a low nibble, then those of a high nibble.
DATA nibbles<>+0(SB)/8, $0x0706050403020100
DATA nibbles<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA nibbles<>+16(SB)/8, $0x7060504030201000
DATA nibbles<>+24(SB)/8, $0xf0e0d0c0b0a09080
GLOBL nibbles<>(SB), RODATA|NOPTR, $32

// As a shuffle, spread fills lane i with that lane's byte i.
DATA spread<>+16(SB)/8, $0x0101010101010101
DATA spread<>+24(SB)/8, $0x0101010101010101
GLOBL spread<>(SB), RODATA|NOPTR, $32

// func mulAddAVX2(dst, src []byte, c byte)
TEXT ·mulAddAVX2(SB), NOSPLIT, $0-49
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         src_base+24(FP), SI
	MOVBLZX      c+48(FP), AX
	CONSTANTS
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	VMOVDQU      nibbles<>(SB), Y2
	MULTIPLY
	VPERM2I128   $0x00, Y0, Y0, Y6    // c times each low nibble
	VPERM2I128   $0x11, Y0, Y0, Y7    // c times each high nibble
	VPBROADCASTB nibbles<>+15(SB), Y8 // 0x0f

loop:
	CMPQ    CX, $32
	JB      done
	VMOVDQU (SI), Y0
	VPSRLW  $4, Y0, Y1
	VPAND   Y8, Y0, Y0
	VPAND   Y8, Y1, Y1
	VPSHUFB Y0, Y6, Y0
	VPSHUFB Y1, Y7, Y1
	VPXOR   Y1, Y0, Y0
	VPXOR   (DI), Y0, Y0
	VMOVDQU Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $32, CX
	JMP     loop

done:
	VZEROUPPER
	RET

// func mulVecAVX2(dst, a, b []byte)
TEXT ·mulVecAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	CONSTANTS

loop:
	CMPQ    CX, $32
	JB      done
	VMOVDQU (SI), Y1
	VMOVDQU (DX), Y2
	MULTIPLY
	VMOVDQU Y0, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DX
	ADDQ    $32, DI
	SUBQ    $32, CX
	JMP     loop

done:
	VZEROUPPER
	RET

// func mulBlocksAVX2(dst, x []byte, block *[16]byte)
TEXT ·mulBlocksAVX2(SB), NOSPLIT, $0-56
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    x_base+24(FP), SI
	MOVQ    block+48(FP), AX
	CONSTANTS
	VMOVDQU spread<>(SB), Y1

	// Y6-Y13: the block times 1, 2, 4, ..., 128.
	VBROADCASTI128 (AX), Y6
	DOUBLE(Y6, Y7)
	DOUBLE(Y7, Y8)
	DOUBLE(Y8, Y9)
	DOUBLE(Y9, Y10)
	DOUBLE(Y10, Y11)
	DOUBLE(Y11, Y12)
	DOUBLE(Y12, Y13)

loop:
	CMPQ         CX, $32
	JB           done
	VPBROADCASTW (SI), Y2
	VPSHUFB      Y1, Y2, Y2
	VPXOR        Y0, Y0, Y0
	TAKE_BIT(Y13); TAKE_BIT(Y12); TAKE_BIT(Y11); TAKE_BIT(Y10)
	TAKE_BIT(Y9); TAKE_BIT(Y8); TAKE_BIT(Y7); TAKE_BIT(Y6)
	VMOVDQU      Y0, (DI)
	ADDQ         $2, SI
	ADDQ         $32, DI
	SUBQ         $32, CX
	JMP          loop

done:
	VZEROUPPER
	RET
