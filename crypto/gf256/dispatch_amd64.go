//go:build !purego

package gf256

import "golang.org/x/sys/cpu"

var fastest = detect()

func detect() path {
	switch x := &cpu.X86; {
	case !x.HasAVX2:
		return portable
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512GFNI && x.HasBMI2:
		return gfni
	default:
		return avx2
	}
}

func (p path) mulAdd(dst, src []byte, c byte) {
	switch p {
	case gfni:
		mulAddGFNI(dst, src, c)
	case avx2:
		n := len(dst) &^ 31
		mulAddAVX2(dst[:n], src, c)
		if n < len(dst) {
			var product, tail [32]byte
			copy(product[:], dst[n:])
			copy(tail[:], src[n:])
			mulAddAVX2(product[:], tail[:], c)
			copy(dst[n:], product[:])
		}
	case portable:
		mulAddPortable(dst, src, c)
	}
}

func (p path) mulVec(dst, a, b []byte) {
	switch p {
	case gfni:
		mulVecGFNI(dst, a, b)
	case avx2:
		n := len(dst) &^ 31
		mulVecAVX2(dst[:n], a, b)
		if n < len(dst) {
			var x, y [32]byte
			copy(x[:], a[n:])
			copy(y[:], b[n:])
			mulVecAVX2(x[:], x[:], y[:])
			copy(dst[n:], x[:])
		}
	case portable:
		mulVecPortable(dst, a, b)
	}
}

func (p path) mulBlocks(dst, x []byte, block *[16]byte) {
	switch p {
	case gfni:
		mulBlocksGFNI(dst, x, block)
	case avx2:
		n := len(x) &^ 1
		mulBlocksAVX2(dst[:16*n], x, block)
		if n < len(x) {
			mulBlocksPortable(dst[16*n:], x[n:], block)
		}
	case portable:
		mulBlocksPortable(dst, x, block)
	}
}

// Each kernel covers len(dst) bytes, which for AVX2 is a multiple of 32.

//go:noescape
func mulAddGFNI(dst, src []byte, c byte)

//go:noescape
func mulVecGFNI(dst, a, b []byte)

//go:noescape
func mulBlocksGFNI(dst, x []byte, block *[16]byte)

//go:noescape
func mulAddAVX2(dst, src []byte, c byte)

//go:noescape
func mulVecAVX2(dst, a, b []byte)

//go:noescape
func mulBlocksAVX2(dst, x []byte, block *[16]byte)
