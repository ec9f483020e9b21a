//go:build !purego

#include "textflag.h"

// Every kernel takes eight blocks at a time in X0-X7, then one at a time.
// Memory is touched only by MOVOU, so no buffer needs to be aligned.
//
// AX: round keys. DI: dst. CX: bytes left. X8: scratch.

#define ROUND1(op, off) \
	MOVOU off(AX), X8; \
	op    X8, X0

#define ROUND8(op, off) \
	MOVOU off(AX), X8; \
	op X8, X0; op X8, X1; op X8, X2; op X8, X3; \
	op X8, X4; op X8, X5; op X8, X6; op X8, X7

#define ROUNDS(round) \
	round(PXOR, 0); \
	round(AESENC, 16); round(AESENC, 32); round(AESENC, 48); \
	round(AESENC, 64); round(AESENC, 80); round(AESENC, 96); \
	round(AESENC, 112); round(AESENC, 128); round(AESENC, 144); \
	round(AESENCLAST, 160)

// EACH applies step to each register and its offset in the buffers.
#define EACH(step) \
	step(0, X0); step(16, X1); step(32, X2); step(48, X3); \
	step(64, X4); step(80, X5); step(96, X6); step(112, X7)

// PAIR sets r to le64(a) || le64(b).
#define PAIR(a, b, r) \
	MOVQ       a, r;  \
	MOVQ       b, X8; \
	PUNPCKLQDQ X8, r

#define XOR_FROM(mem, r) \
	MOVOU mem, X8; \
	PXOR  X8, r

// NEXT_KEY turns the round key in X0 into the next (FIPS 197, section 5.2): each
// word becomes the XOR of the words up to it and SubWord(RotWord(w3)) XOR rcon.
#define NEXT_KEY(rcon, off) \
	AESKEYGENASSIST $rcon, X0, X1; \
	PSHUFD          $0xff, X1, X1; \
	MOVO            X0, X2;        \
	PSLLO           $4, X2;        \
	PXOR            X2, X0;        \
	MOVO            X0, X2;        \
	PSLLO           $8, X2;        \
	PXOR            X2, X0;        \
	PXOR            X1, X0;        \
	MOVOU           X0, off(AX)

#define ENCRYPT_IN(off, r) MOVOU off(SI), r
#define ENCRYPT_OUT(off, r) MOVOU r, off(DI)

// X9: the next counter block. X10: its increment. X11: keep.
#define COUNTER_IN(off, r) \
	MOVO  X9, r; \
	PADDQ X10, X9

#define COUNTER_OUT(off, r) \
	MOVOU off(DI), X8; \
	PAND  X11, X8;     \
	PXOR  X8, r;       \
	MOVOU r, off(DI)

// SI: x. DX: tweaks. X9: the common tweak.
#define HASH_IN(off, r) \
	MOVOU off(SI), r;     \
	XOR_FROM(off(DX), r); \
	PXOR  X9, r

#define HASH_OUT(off, r) \
	XOR_FROM(off(SI), r); \
	XOR_FROM(off(DI), r); \
	MOVOU r, off(DI)

// func expandAESNI(rounds *[11][16]byte, key *[16]byte)
TEXT ·expandAESNI(SB), NOSPLIT, $0-16
	MOVQ  rounds+0(FP), AX
	MOVQ  key+8(FP), SI
	MOVOU (SI), X0
	MOVOU X0, (AX)
	NEXT_KEY(0x01, 16)
	NEXT_KEY(0x02, 32)
	NEXT_KEY(0x04, 48)
	NEXT_KEY(0x08, 64)
	NEXT_KEY(0x10, 80)
	NEXT_KEY(0x20, 96)
	NEXT_KEY(0x40, 112)
	NEXT_KEY(0x80, 128)
	NEXT_KEY(0x1b, 144)
	NEXT_KEY(0x36, 160)
	RET

// func encryptAESNI(rounds *[11][16]byte, dst, src []byte)
TEXT ·encryptAESNI(SB), NOSPLIT, $0-56
	MOVQ rounds+0(FP), AX
	MOVQ dst_base+8(FP), DI
	MOVQ dst_len+16(FP), CX
	MOVQ src_base+32(FP), SI

eight:
	CMPQ CX, $128
	JB   one
	EACH(ENCRYPT_IN)
	ROUNDS(ROUND8)
	EACH(ENCRYPT_OUT)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $128, CX
	JMP  eight

one:
	CMPQ CX, $16
	JB   done
	ENCRYPT_IN(0, X0)
	ROUNDS(ROUND1)
	ENCRYPT_OUT(0, X0)
	ADDQ $16, SI
	ADDQ $16, DI
	SUBQ $16, CX
	JMP  one

done:
	RET

// func counterAESNI(rounds *[11][16]byte, dst []byte, lo, hi, keep uint64)
TEXT ·counterAESNI(SB), NOSPLIT, $0-56
	MOVQ rounds+0(FP), AX
	MOVQ dst_base+8(FP), DI
	MOVQ dst_len+16(FP), CX
	MOVQ lo+32(FP), R8
	MOVQ hi+40(FP), R9
	MOVQ keep+48(FP), R10
	PAIR(R8, R9, X9)
	PAIR(R10, R10, X11)
	MOVQ $1, BX
	MOVQ BX, X10

eight:
	CMPQ CX, $128
	JB   one
	EACH(COUNTER_IN)
	ROUNDS(ROUND8)
	EACH(COUNTER_OUT)
	ADDQ $128, DI
	SUBQ $128, CX
	JMP  eight

one:
	CMPQ CX, $16
	JB   done
	COUNTER_IN(0, X0)
	ROUNDS(ROUND1)
	COUNTER_OUT(0, X0)
	ADDQ $16, DI
	SUBQ $16, CX
	JMP  one

done:
	RET

// func xorHashAESNI(rounds *[11][16]byte, dst, x, tweaks []byte, lo, hi uint64)
TEXT ·xorHashAESNI(SB), NOSPLIT, $0-96
	MOVQ rounds+0(FP), AX
	MOVQ dst_base+8(FP), DI
	MOVQ dst_len+16(FP), CX
	MOVQ x_base+32(FP), SI
	MOVQ tweaks_base+56(FP), DX
	MOVQ lo+80(FP), R8
	MOVQ hi+88(FP), R9
	PAIR(R8, R9, X9)

eight:
	CMPQ CX, $128
	JB   one
	EACH(HASH_IN)
	ROUNDS(ROUND8)
	EACH(HASH_OUT)
	ADDQ $128, SI
	ADDQ $128, DX
	ADDQ $128, DI
	SUBQ $128, CX
	JMP  eight

one:
	CMPQ CX, $16
	JB   done
	HASH_IN(0, X0)
	ROUNDS(ROUND1)
	HASH_OUT(0, X0)
	ADDQ $16, SI
	ADDQ $16, DX
	ADDQ $16, DI
	SUBQ $16, CX
	JMP  one

done:
	RET
