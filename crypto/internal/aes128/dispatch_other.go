//go:build !amd64 || purego

package aes128

const fastest = portable

func newKey(key [BlockSize]byte, _ path) Key { return newPortableKey(key) }

func (k *Key) encrypt(dst, src []byte) { k.encryptPortable(dst, src) }

func (k *Key) counter(dst []byte, lo, hi, keep uint64) { k.counterPortable(dst, lo, hi, keep) }

func (k *Key) xorHash(dst, x, tweaks []byte, lo, hi uint64) {
	k.xorHashPortable(dst, x, tweaks, lo, hi)
}
