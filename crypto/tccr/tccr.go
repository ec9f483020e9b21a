// Package tccr is a tweakable circular correlation-robust hash on fixed-key AES:
//
//	H(k, i) = π(π(k) ⊕ i) ⊕ π(k)
//
// It comes from Guo, Katz, Wang and Yu, "Efficient and Secure Multiparty Computation
// from Fixed-Key Block Ciphers" (IEEE S&P 2020). [Permute] computes π(k) and
// [XorHash] the rest, so a key that is hashed under many tweaks is permuted once.
//
// # Security
//
// The assumption is that π, AES-128 under a public key, behaves as a random
// permutation. Then, for a secret uniform R, the values H(k ⊕ R, i) ⊕ b·R look
// uniform to someone who picks k, i and the bit b, and never asks for both b at one
// (k, i). The advantage grows as p·q/2¹²⁸, where p counts the adversary's own AES
// calls and q the hashes it sees, over all runs. H is not collision resistant.
// On a processor without AES instructions it is not constant time.
package tccr

import (
	"crypto/sha256"

	"github.com/pcsyncbb/pcsyncbb/crypto/internal/aes128"
)

// Size is the length in bytes of a key, a tweak and a hash: one block.
const Size = 16

// The top byte of a tweak's high word, byte 15, keeps the users of the hash apart.
// Each ORs its domain into hi and keeps its own counters out of that byte.
const (
	DomainGarble    uint64 = 1 << 56 // pads of garbled rows
	DomainExtension uint64 = 2 << 56 // keys of extended 1-of-2 oblivious transfers
	DomainChoice    uint64 = 3 << 56 // keys of 1-of-d oblivious transfers
	DomainPad       uint64 = 4 << 56 // pads drawn from the key of an oblivious transfer
)

// pi is keyed with the start of a phrase's SHA-256, which leaves no room to pick a weak key.
var pi = func() aes128.Key {
	digest := sha256.Sum256([]byte("pcsyncbb fixed-key AES"))
	return aes128.NewKey([Size]byte(digest[:Size]))
}()

// Permute sets dst[b] = π(src[b]) for each block b. The two are the same slice or
// do not overlap. It panics unless they hold the same whole number of blocks.
//
// Anyone can invert π, so the result is as secret as src.
func Permute(dst, src []byte) {
	pi.Encrypt(dst, src)
}

// XorHash XORs H(k[b], i[b]) into dst[b] for each block b, where permuted[b] is
// π(k[b]) and i[b] is tweaks[b] ⊕ (le64(lo) || le64(hi)). An input is the same slice
// as dst or does not overlap it. It panics unless all three hold the same whole
// number of blocks.
func XorHash(dst, permuted, tweaks []byte, lo, hi uint64) {
	pi.XorHash(dst, permuted, tweaks, lo, hi)
}
