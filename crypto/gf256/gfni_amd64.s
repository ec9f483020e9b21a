//go:build !purego

#include "textflag.h"

// VGF2P8MULB multiplies in this very field. Each kernel takes 64 bytes at a time.
// Bytes that the mask K1 leaves out are neither read nor written.
//
// DI: dst. CX: bytes left.

// TAIL_MASK sets the low CX bits of K1.
#define TAIL_MASK \
	MOVQ  $-1, BX;    \
	BZHIQ CX, BX, BX; \
	KMOVQ BX, K1

// As a shuffle, spread fills lane i with that lane's byte i.
DATA spread<>+16(SB)/8, $0x0101010101010101
DATA spread<>+24(SB)/8, $0x0101010101010101
DATA spread<>+32(SB)/8, $0x0202020202020202
DATA spread<>+40(SB)/8, $0x0202020202020202
DATA spread<>+48(SB)/8, $0x0303030303030303
DATA spread<>+56(SB)/8, $0x0303030303030303
GLOBL spread<>(SB), RODATA|NOPTR, $64

// func mulAddGFNI(dst, src []byte, c byte)
TEXT ·mulAddGFNI(SB), NOSPLIT, $0-49
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         src_base+24(FP), SI
	MOVBLZX      c+48(FP), AX
	VPBROADCASTB AX, Z2
	JMP          more
	PCALIGN      $64

loop:
	VGF2P8MULB (SI), Z2, Z0
	VPXORQ     (DI), Z0, Z0
	VMOVDQU64  Z0, (DI)
	ADDQ       $64, SI
	ADDQ       $64, DI
	SUBQ       $64, CX

more:
	CMPQ       CX, $64
	JAE        loop
	TESTQ      CX, CX
	JZ         done
	TAIL_MASK
	VMOVDQU8.Z (SI), K1, Z0
	VMOVDQU8.Z (DI), K1, Z1
	VGF2P8MULB Z2, Z0, Z0
	VPXORQ     Z1, Z0, Z0
	VMOVDQU8   Z0, K1, (DI)

done:
	VZEROUPPER
	RET

// func mulVecGFNI(dst, a, b []byte)
TEXT ·mulVecGFNI(SB), NOSPLIT, $0-72
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    a_base+24(FP), SI
	MOVQ    b_base+48(FP), DX
	JMP     more
	PCALIGN $64

loop:
	VMOVDQU64  (SI), Z0
	VGF2P8MULB (DX), Z0, Z0
	VMOVDQU64  Z0, (DI)
	ADDQ       $64, SI
	ADDQ       $64, DX
	ADDQ       $64, DI
	SUBQ       $64, CX

more:
	CMPQ       CX, $64
	JAE        loop
	TESTQ      CX, CX
	JZ         done
	TAIL_MASK
	VMOVDQU8.Z (SI), K1, Z0
	VMOVDQU8.Z (DX), K1, Z1
	VGF2P8MULB Z1, Z0, Z0
	VMOVDQU8   Z0, K1, (DI)

done:
	VZEROUPPER
	RET

// func mulBlocksGFNI(dst, x []byte, block *[16]byte)
TEXT ·mulBlocksGFNI(SB), NOSPLIT, $0-56
	MOVQ            dst_base+0(FP), DI
	MOVQ            dst_len+8(FP), CX
	MOVQ            x_base+24(FP), SI
	MOVQ            block+48(FP), AX
	VBROADCASTI32X4 (AX), Z1
	VMOVDQU64       spread<>(SB), Z2
	JMP             more
	PCALIGN         $64

loop:
	VPBROADCASTD (SI), Z0
	VPSHUFB      Z2, Z0, Z0
	VGF2P8MULB   Z1, Z0, Z0
	VMOVDQU64    Z0, (DI)
	ADDQ         $4, SI
	ADDQ         $64, DI
	SUBQ         $64, CX

more:
	CMPQ CX, $64
	JAE  loop

one:
	TESTQ        CX, CX
	JZ           done
	VPBROADCASTB (SI), X0
	VGF2P8MULB   Z1, Z0, Z0
	VMOVDQU      X0, (DI)
	INCQ         SI
	ADDQ         $16, DI
	SUBQ         $16, CX
	JMP          one

done:
	VZEROUPPER
	RET
