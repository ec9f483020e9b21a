package gf256

import "encoding/binary"

// The portable kernels hold eight field elements in a word.

// lowBits has the lowest bit of each element set.
const lowBits = 0x0101010101010101

var le = binary.LittleEndian

// double multiplies each element by x.
func double(a uint64) uint64 {
	return (a&(0x7f*lowBits))<<1 ^ (a>>7&lowBits)*0x1b
}

// mulWords multiplies element by element.
func mulWords(a, b uint64) uint64 {
	var product uint64
	for range 8 {
		product ^= a & ((b & lowBits) * 0xff)
		a = double(a)
		b >>= 1
	}
	return product
}

func mulAddPortable(dst, src []byte, c byte) {
	spread := uint64(c) * lowBits
	for ; len(dst) >= 8; dst, src = dst[8:], src[8:] {
		le.PutUint64(dst, le.Uint64(dst)^mulWords(spread, le.Uint64(src)))
	}
	for i := range dst {
		dst[i] ^= Mul(c, src[i])
	}
}

func mulVecPortable(dst, a, b []byte) {
	for ; len(dst) >= 8; dst, a, b = dst[8:], a[8:], b[8:] {
		le.PutUint64(dst, mulWords(le.Uint64(a), le.Uint64(b)))
	}
	for i := range dst {
		dst[i] = Mul(a[i], b[i])
	}
}

func mulBlocksPortable(dst, x []byte, block *[16]byte) {
	var powers [8][2]uint64 // the block times 1, 2, 4, ..., 128
	low, high := le.Uint64(block[:]), le.Uint64(block[8:])
	for bit := range powers {
		powers[bit] = [2]uint64{low, high}
		low, high = double(low), double(high)
	}
	for i, c := range x {
		low, high = 0, 0
		for bit := range powers {
			mask := -uint64(c >> bit & 1)
			low ^= powers[bit][0] & mask
			high ^= powers[bit][1] & mask
		}
		le.PutUint64(dst[16*i:], low)
		le.PutUint64(dst[16*i+8:], high)
	}
}
