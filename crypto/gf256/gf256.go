// Package gf256 multiplies in GF(2⁸), modulo the AES polynomial x⁸ + x⁴ + x³ + x + 1.
// Addition is XOR.
//
// # Security
//
// Every operand may be secret: no branch or memory address depends on one, only on
// lengths. The assumption is that the processor's integer and vector instructions
// take the same time for all values.
package gf256

import "crypto/subtle"

// A path names one implementation of the vector kernels. All give the same bytes.
type path uint8

const (
	portable path = iota // 8 bytes at a time
	avx2                 // 32 bytes at a time
	gfni                 // 64 bytes at a time
)

// Mul returns a·b.
func Mul(a, b byte) byte {
	var product byte
	for range 8 {
		product ^= a & -(b & 1)
		a = a<<1 ^ 0x1b&-(a>>7)
		b >>= 1
	}
	return product
}

// Inv returns 1/a, or 0 if a is 0.
func Inv(a byte) byte {
	// The inverse is a²⁵⁴, and 254 = 2 + 4 + ... + 128.
	inverse := byte(1)
	for range 7 {
		a = Mul(a, a)
		inverse = Mul(inverse, a)
	}
	return inverse
}

// Add sets dst[i] ^= src[i]. The two are the same slice or do not overlap.
// It panics if their lengths differ.
func Add(dst, src []byte) {
	if len(dst) != len(src) {
		panic("gf256: Add needs slices of one length")
	}
	fastest.add(dst, src)
}

// add uses the widest registers that there are. The standard library's are 16 bytes.
func (p path) add(dst, src []byte) {
	if p == gfni {
		p.mulAdd(dst, src, 1)
	} else {
		subtle.XORBytes(dst, dst, src)
	}
}

// MulAdd sets dst[i] ^= c·src[i]. The two are the same slice or do not overlap.
// It panics if their lengths differ.
func MulAdd(dst, src []byte, c byte) {
	if len(dst) != len(src) {
		panic("gf256: MulAdd needs slices of one length")
	}
	fastest.mulAdd(dst, src, c)
}

// MulVec sets dst[i] = a[i]·b[i]. An input is the same slice as dst or does not
// overlap it. It panics if the lengths differ.
func MulVec(dst, a, b []byte) {
	if len(dst) != len(a) || len(dst) != len(b) {
		panic("gf256: MulVec needs slices of one length")
	}
	fastest.mulVec(dst, a, b)
}

// MulBlocks sets dst[16i+j] = x[i]·block[j]. No input may overlap dst.
// It panics unless len(dst) is 16·len(x).
func MulBlocks(dst, x []byte, block *[16]byte) {
	if len(dst) != 16*len(x) {
		panic("gf256: MulBlocks needs 16 bytes of dst for each byte of x")
	}
	fastest.mulBlocks(dst, x, block)
}
