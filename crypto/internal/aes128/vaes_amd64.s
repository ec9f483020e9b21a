//go:build !purego

#include "textflag.h"

// Every kernel has the same shape: 512 bytes at a time in Z0-Z7, which keeps the
// AES units full, then 64 at a time, then the rest under the byte mask K1.
// Masked-off bytes are neither read nor written.
//
// AX: round keys. DI: dst. CX: bytes left. Z16-Z26: the round keys, in each lane.

#define LOAD_KEYS \
	VBROADCASTI32X4 0(AX), Z16;   \
	VBROADCASTI32X4 16(AX), Z17;  \
	VBROADCASTI32X4 32(AX), Z18;  \
	VBROADCASTI32X4 48(AX), Z19;  \
	VBROADCASTI32X4 64(AX), Z20;  \
	VBROADCASTI32X4 80(AX), Z21;  \
	VBROADCASTI32X4 96(AX), Z22;  \
	VBROADCASTI32X4 112(AX), Z23; \
	VBROADCASTI32X4 128(AX), Z24; \
	VBROADCASTI32X4 144(AX), Z25; \
	VBROADCASTI32X4 160(AX), Z26

#define ROUND1(op, key) op key, Z0, Z0

#define ROUND8(op, key) \
	op key, Z0, Z0; op key, Z1, Z1; op key, Z2, Z2; op key, Z3, Z3; \
	op key, Z4, Z4; op key, Z5, Z5; op key, Z6, Z6; op key, Z7, Z7

// ROUNDS runs rounds 1 to 10. Each kernel adds round key 0 as it loads its input.
#define ROUNDS(round) \
	round(VAESENC, Z17); round(VAESENC, Z18); round(VAESENC, Z19); \
	round(VAESENC, Z20); round(VAESENC, Z21); round(VAESENC, Z22); \
	round(VAESENC, Z23); round(VAESENC, Z24); round(VAESENC, Z25); \
	round(VAESENCLAST, Z26)

// EACH applies step to each register and its offset in the buffers.
#define EACH(step) \
	step(0, Z0); step(64, Z1); step(128, Z2); step(192, Z3); \
	step(256, Z4); step(320, Z5); step(384, Z6); step(448, Z7)

// TAIL_MASK sets the low CX bits of K1.
#define TAIL_MASK \
	MOVQ  $-1, BX;    \
	BZHIQ CX, BX, BX; \
	KMOVQ BX, K1

// BLOCK sets each lane of Z8 to le64(R8) || le64(R9).
#define BLOCK \
	VMOVQ      R8, X8;         \
	VPINSRQ    $1, R9, X8, X8; \
	VSHUFI64X2 $0, Z8, Z8, Z8

// Truth tables for VPTERNLOGQ c, b, a.
#define A_XOR_B_XOR_C $0x96
#define A_XOR_B_AND_C $0x78

DATA laneNumbers<>+16(SB)/8, $1
DATA laneNumbers<>+32(SB)/8, $2
DATA laneNumbers<>+48(SB)/8, $3
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $64

DATA laneCount<>+0(SB)/8, $4
GLOBL laneCount<>(SB), RODATA|NOPTR, $16

#define ENCRYPT_IN(off, z) VPXORQ off(SI), Z16, z
#define ENCRYPT_OUT(off, z) VMOVDQU64 z, off(DI)

// Z8: the next four counter blocks. Z9: their increment. Z10: keep.
#define COUNTER_IN(off, z) \
	VPXORQ Z8, Z16, z; \
	VPADDQ Z9, Z8, Z8

#define COUNTER_OUT(off, z) \
	VPTERNLOGQ A_XOR_B_AND_C, off(DI), Z10, z; \
	VMOVDQU64  z, off(DI)

// SI: x. DX: tweaks. Z8: the common tweak XOR round key 0.
#define HASH_IN(off, z) \
	VMOVDQU64  off(SI), z; \
	VPTERNLOGQ A_XOR_B_XOR_C, off(DX), Z8, z

#define HASH_OUT(off, z) \
	VMOVDQU64  off(SI), Z9;                   \
	VPTERNLOGQ A_XOR_B_XOR_C, off(DI), Z9, z; \
	VMOVDQU64  z, off(DI)

// func encryptVAES(rounds *[11][16]byte, dst, src []byte)
TEXT ·encryptVAES(SB), NOSPLIT, $0-56
	MOVQ rounds+0(FP), AX
	MOVQ dst_base+8(FP), DI
	MOVQ dst_len+16(FP), CX
	MOVQ src_base+32(FP), SI
	LOAD_KEYS

eight:
	CMPQ CX, $512
	JB   one
	EACH(ENCRYPT_IN)
	ROUNDS(ROUND8)
	EACH(ENCRYPT_OUT)
	ADDQ $512, SI
	ADDQ $512, DI
	SUBQ $512, CX
	JMP  eight

one:
	CMPQ CX, $64
	JB   tail
	ENCRYPT_IN(0, Z0)
	ROUNDS(ROUND1)
	ENCRYPT_OUT(0, Z0)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $64, CX
	JMP  one

tail:
	TESTQ      CX, CX
	JZ         done
	TAIL_MASK
	VMOVDQU8.Z (SI), K1, Z0
	VPXORQ     Z16, Z0, Z0
	ROUNDS(ROUND1)
	VMOVDQU8   Z0, K1, (DI)

done:
	VZEROUPPER
	RET

// func counterVAES(rounds *[11][16]byte, dst []byte, lo, hi, keep uint64)
TEXT ·counterVAES(SB), NOSPLIT, $0-56
	MOVQ            rounds+0(FP), AX
	MOVQ            dst_base+8(FP), DI
	MOVQ            dst_len+16(FP), CX
	MOVQ            lo+32(FP), R8
	MOVQ            hi+40(FP), R9
	MOVQ            keep+48(FP), R10
	LOAD_KEYS
	BLOCK
	VPADDQ          laneNumbers<>(SB), Z8, Z8
	VBROADCASTI32X4 laneCount<>(SB), Z9
	VPBROADCASTQ    R10, Z10

eight:
	CMPQ CX, $512
	JB   one
	EACH(COUNTER_IN)
	ROUNDS(ROUND8)
	EACH(COUNTER_OUT)
	ADDQ $512, DI
	SUBQ $512, CX
	JMP  eight

one:
	CMPQ CX, $64
	JB   tail
	COUNTER_IN(0, Z0)
	ROUNDS(ROUND1)
	COUNTER_OUT(0, Z0)
	ADDQ $64, DI
	SUBQ $64, CX
	JMP  one

tail:
	TESTQ      CX, CX
	JZ         done
	TAIL_MASK
	COUNTER_IN(0, Z0)
	ROUNDS(ROUND1)
	VMOVDQU8.Z (DI), K1, Z1
	VPTERNLOGQ A_XOR_B_AND_C, Z1, Z10, Z0
	VMOVDQU8   Z0, K1, (DI)

done:
	VZEROUPPER
	RET

// func xorHashVAES(rounds *[11][16]byte, dst, x, tweaks []byte, lo, hi uint64)
TEXT ·xorHashVAES(SB), NOSPLIT, $0-96
	MOVQ   rounds+0(FP), AX
	MOVQ   dst_base+8(FP), DI
	MOVQ   dst_len+16(FP), CX
	MOVQ   x_base+32(FP), SI
	MOVQ   tweaks_base+56(FP), DX
	MOVQ   lo+80(FP), R8
	MOVQ   hi+88(FP), R9
	LOAD_KEYS
	BLOCK
	VPXORQ Z16, Z8, Z8

eight:
	CMPQ CX, $512
	JB   one
	EACH(HASH_IN)
	ROUNDS(ROUND8)
	EACH(HASH_OUT)
	ADDQ $512, SI
	ADDQ $512, DX
	ADDQ $512, DI
	SUBQ $512, CX
	JMP  eight

one:
	CMPQ CX, $64
	JB   tail
	HASH_IN(0, Z0)
	ROUNDS(ROUND1)
	HASH_OUT(0, Z0)
	ADDQ $64, SI
	ADDQ $64, DX
	ADDQ $64, DI
	SUBQ $64, CX
	JMP  one

tail:
	TESTQ      CX, CX
	JZ         done
	TAIL_MASK
	VMOVDQU8.Z (DX), K1, Z0
	VMOVDQU8.Z (SI), K1, Z1
	VMOVDQU8.Z (DI), K1, Z2
	VPTERNLOGQ A_XOR_B_XOR_C, Z1, Z8, Z0
	ROUNDS(ROUND1)
	VPTERNLOGQ A_XOR_B_XOR_C, Z1, Z2, Z0
	VMOVDQU8   Z0, K1, (DI)

done:
	VZEROUPPER
	RET
