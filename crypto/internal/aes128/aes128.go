// Package aes128 runs AES-128 over many blocks at once, for packages prg and tccr.
//
// # Security
//
// The assembly uses the processor's AES instructions and takes the same time for
// all keys and data. The portable twin calls crypto/aes, which on a processor
// without such instructions looks up tables and may leak through the cache.
package aes128

import (
	"crypto/cipher"
	"fmt"
)

// BlockSize is the length of a block, and of a key, in bytes.
const BlockSize = 16

// A path names one implementation of the kernels. All give the same bytes.
type path uint8

const (
	portable path = iota // crypto/aes
	aesni                // one block to a register
	vaes                 // four blocks to a register
)

// A Key is an expanded key. It is safe for concurrent use.
type Key struct {
	rounds [11][BlockSize]byte // for the assembly
	block  cipher.Block        // for the portable twin
	path   path
}

// NewKey expands key for the fastest kernels that this processor runs.
func NewKey(key [BlockSize]byte) Key {
	return newKey(key, fastest)
}

// Format prints a placeholder in place of the key.
func (Key) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "aes128.Key(redacted)") }

// Encrypt sets each block of dst to the encryption of that block of src.
// The two are the same slice or do not overlap.
func (k *Key) Encrypt(dst, src []byte) {
	if len(dst) != len(src) || len(dst)%BlockSize != 0 {
		panic("aes128: buffers must hold the same whole number of blocks")
	}
	k.encrypt(dst, src)
}

// XorCounter XORs AES(le64(lo+b) || le64(hi)) into block b of dst.
// The last block may be partial. The sum lo+b wraps without a carry into hi.
func (k *Key) XorCounter(dst []byte, lo, hi uint64) {
	k.counter(dst, lo, hi, ^uint64(0))
}

// FillCounter is XorCounter on a dst of zeros.
func (k *Key) FillCounter(dst []byte, lo, hi uint64) {
	k.counter(dst, lo, hi, 0)
}

// XorHash XORs AES(x[b] ⊕ tweaks[b] ⊕ (le64(lo) || le64(hi))) ⊕ x[b] into block b
// of dst. An input is the same slice as dst or does not overlap it.
func (k *Key) XorHash(dst, x, tweaks []byte, lo, hi uint64) {
	if len(dst) != len(x) || len(dst) != len(tweaks) || len(dst)%BlockSize != 0 {
		panic("aes128: buffers must hold the same whole number of blocks")
	}
	k.xorHash(dst, x, tweaks, lo, hi)
}
