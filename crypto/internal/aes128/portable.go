package aes128

import (
	"crypto/aes"
	"encoding/binary"
	"sync"
)

// Whatever is passed to a cipher.Block escapes to the heap. The twin therefore
// encrypts in pooled scratch space, which leaves callers' buffers on their stacks.
var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

type scratch [32 * BlockSize]byte

func (s *scratch) release() {
	clear(s[:])
	scratchPool.Put(s)
}

var le = binary.LittleEndian

func newPortableKey(key [BlockSize]byte) Key {
	block, err := aes.NewCipher(key[:])
	if err != nil {
		panic(err) // 16 bytes is a valid length
	}
	return Key{block: block, path: portable}
}

// encryptScratch encrypts in place the blocks that cover s[:n].
func (k *Key) encryptScratch(s *scratch, n int) {
	for i := 0; i < n; i += BlockSize {
		k.block.Encrypt(s[i:], s[i:])
	}
}

func (k *Key) encryptPortable(dst, src []byte) {
	s := scratchPool.Get().(*scratch)
	defer s.release()
	for len(dst) > 0 {
		n := copy(s[:], src)
		k.encryptScratch(s, n)
		copy(dst, s[:n])
		dst, src = dst[n:], src[n:]
	}
}

// counterPortable sets dst to (dst AND keep) XOR the key stream. As in the
// assembly, keep is all zeros or all ones.
func (k *Key) counterPortable(dst []byte, lo, hi, keep uint64) {
	s := scratchPool.Get().(*scratch)
	defer s.release()
	for len(dst) > 0 {
		n := min(len(dst), len(s))
		for i := 0; i < n; i += BlockSize {
			le.PutUint64(s[i:], lo)
			le.PutUint64(s[i+8:], hi)
			lo++
		}
		k.encryptScratch(s, n)
		i := 0
		for ; i+8 <= n; i += 8 {
			le.PutUint64(dst[i:], le.Uint64(dst[i:])&keep^le.Uint64(s[i:]))
		}
		for ; i < n; i++ {
			dst[i] = dst[i]&byte(keep) ^ s[i]
		}
		dst = dst[n:]
	}
}

func (k *Key) xorHashPortable(dst, x, tweaks []byte, lo, hi uint64) {
	s := scratchPool.Get().(*scratch)
	defer s.release()
	for len(dst) > 0 {
		n := min(len(dst), len(s))
		for i := 0; i < n; i += BlockSize {
			le.PutUint64(s[i:], le.Uint64(x[i:])^le.Uint64(tweaks[i:])^lo)
			le.PutUint64(s[i+8:], le.Uint64(x[i+8:])^le.Uint64(tweaks[i+8:])^hi)
		}
		k.encryptScratch(s, n)
		for i := 0; i < n; i += 8 {
			le.PutUint64(dst[i:], le.Uint64(dst[i:])^le.Uint64(s[i:])^le.Uint64(x[i:]))
		}
		dst, x, tweaks = dst[n:], x[n:], tweaks[n:]
	}
}
