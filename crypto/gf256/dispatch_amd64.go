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
		mulAddPortable(dst[n:], src[n:], c)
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
		mulVecPortable(dst[n:], a[n:], b[n:])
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
