//go:build !purego

package vector

import (
	"golang.org/x/sys/cpu"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
)

var avx2 = cpu.X86.HasAVX2

// basis holds, for each bit of a factor, that bit times every low nibble and every high nibble.
var basis = func() (b [8][32]byte) {
	for bit := range b {
		for nibble := range byte(16) {
			b[bit][nibble], b[bit][16+nibble] = gf256.Mul(1<<bit, nibble), gf256.Mul(1<<bit, nibble<<4)
		}
	}
	return b
}()

func combineInAVX2(dst, base, factors, rows []byte) {
	const register, mostFactors = 32, 64
	size := len(dst)
	if len(factors) == 0 || size == 0 {
		clear(dst[copy(dst, base):])
		return
	}
	if size >= register {
		for ; len(factors) > 0; base = dst {
			count := min(len(factors), mostFactors)
			combineAVX2(dst, base, factors[:count], rows, size, &basis)
			factors, rows = factors[count:], rows[count*size:]
		}
		return
	}
	// A register reaches past a short row, so the rows are copied to where that does no harm.
	var sum [register]byte
	var padded [8 * register]byte
	for copy(sum[:], base); len(factors) > 0; {
		count := min(len(factors), mostFactors, 1+(len(padded)-register)/size)
		rows = rows[copy(padded[:], rows[:count*size]):]
		combineAVX2(sum[:], sum[:], factors[:count], padded[:], size, &basis)
		factors = factors[count:]
	}
	copy(dst, sum[:])
}

//go:noescape
func xorAVX2(dst, a, b []byte)

//go:noescape
func combineAVX2(dst, base, factors, rows []byte, stride int, basis *[8][32]byte)

//go:noescape
func shuffleAVX2(dst, src, places []byte, pieces []piece)
