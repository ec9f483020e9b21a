//go:build !purego

package aes128

import "golang.org/x/sys/cpu"

var fastest = detect()

func detect() path {
	switch x := &cpu.X86; {
	case !x.HasAES:
		return portable
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VAES && x.HasBMI2:
		return vaes
	default:
		return aesni
	}
}

func newKey(key [BlockSize]byte, p path) Key {
	if p == portable {
		return newPortableKey(key)
	}
	k := Key{path: p}
	expandAESNI(&k.rounds, &key)
	return k
}

func (k *Key) encrypt(dst, src []byte) {
	switch k.path {
	case vaes:
		encryptVAES(&k.rounds, dst, src)
	case aesni:
		encryptAESNI(&k.rounds, dst, src)
	case portable:
		k.encryptPortable(dst, src)
	}
}

func (k *Key) counter(dst []byte, lo, hi, keep uint64) {
	switch k.path {
	case vaes:
		counterVAES(&k.rounds, dst, lo, hi, keep)
	case aesni:
		blocks := len(dst) / BlockSize
		counterAESNI(&k.rounds, dst[:blocks*BlockSize], lo, hi, keep)
		if tail := dst[blocks*BlockSize:]; len(tail) > 0 {
			var last [BlockSize]byte
			copy(last[:], tail)
			counterAESNI(&k.rounds, last[:], lo+uint64(blocks), hi, keep)
			copy(tail, last[:])
		}
	case portable:
		k.counterPortable(dst, lo, hi, keep)
	}
}

func (k *Key) xorHash(dst, x, tweaks []byte, lo, hi uint64) {
	switch k.path {
	case vaes:
		xorHashVAES(&k.rounds, dst, x, tweaks, lo, hi)
	case aesni:
		xorHashAESNI(&k.rounds, dst, x, tweaks, lo, hi)
	case portable:
		k.xorHashPortable(dst, x, tweaks, lo, hi)
	}
}

// Each kernel covers len(dst) bytes. Only counterVAES accepts a partial block.

//go:noescape
func expandAESNI(rounds *[11][BlockSize]byte, key *[BlockSize]byte)

//go:noescape
func encryptAESNI(rounds *[11][BlockSize]byte, dst, src []byte)

//go:noescape
func counterAESNI(rounds *[11][BlockSize]byte, dst []byte, lo, hi, keep uint64)

//go:noescape
func xorHashAESNI(rounds *[11][BlockSize]byte, dst, x, tweaks []byte, lo, hi uint64)

//go:noescape
func encryptVAES(rounds *[11][BlockSize]byte, dst, src []byte)

//go:noescape
func counterVAES(rounds *[11][BlockSize]byte, dst []byte, lo, hi, keep uint64)

//go:noescape
func xorHashVAES(rounds *[11][BlockSize]byte, dst, x, tweaks []byte, lo, hi uint64)
