// Package prg stretches a secret seed into numbered streams of pseudorandom bytes,
// with AES-128 in counter mode.
//
// # Security
//
// The streams look uniform and independent to anyone who lacks the seed, assuming
// that AES-128 is a pseudorandom permutation. After q blocks under one seed, the
// lack of repeated blocks gives a distinguisher an advantage of at most q²/2¹²⁹.
// The same seed and stream number always give the same bytes, so the caller must
// use each number for one purpose only. On a processor without AES instructions
// the cipher is not constant time.
package prg

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/crypto/internal/aes128"
)

// SeedSize is the length of a seed in bytes.
const SeedSize = 16

// A Key is an expanded seed. It is immutable and safe for concurrent use.
type Key struct {
	aes aes128.Key
}

// NewKey expands a seed, which must be uniform and secret.
func NewKey(seed [SeedSize]byte) *Key {
	return &Key{aes: aes128.NewKey(seed)}
}

// ReadKey expands a seed read from r, which is normally crypto/rand.Reader.
func ReadKey(r io.Reader) (*Key, error) {
	var seed [SeedSize]byte
	if _, err := io.ReadFull(r, seed[:]); err != nil {
		return nil, fmt.Errorf("prg: reading a seed: %w", err)
	}
	return NewKey(seed), nil
}

// Format prints a placeholder in place of the key.
func (Key) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "prg.Key(redacted)") }

// Stream returns the stream numbered id, at its start.
// Its block i is AES_k(le64(i) || le64(id)).
func (k *Key) Stream(id uint64) *Stream {
	return &Stream{key: k, id: id}
}

// A Stream hands out each of its blocks once. It is not safe for concurrent use.
// Parties that share a stream stay in step by making the same calls on it.
type Stream struct {
	key    *Key
	id     uint64
	next   uint64 // the first unused block
	unread int    // bytes at the end of buffer that Uint64 has yet to return
	buffer [16 * aes128.BlockSize]byte
}

// Format prints a placeholder in place of the stream's state.
func (Stream) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "prg.Stream(redacted)") }

// Xor XORs the next bytes of the stream into dst. It uses up whole 16-byte blocks:
// the rest of the last one is dropped.
func (s *Stream) Xor(dst []byte) {
	s.key.aes.XorCounter(dst, s.take(len(dst)), s.id)
}

// Fill is like Xor, but overwrites dst.
func (s *Stream) Fill(dst []byte) {
	s.key.aes.FillCounter(dst, s.take(len(dst)), s.id)
}

// take uses up the blocks that cover n bytes and returns the number of the first.
func (s *Stream) take(n int) uint64 {
	first := s.next
	s.next += (uint64(n) + aes128.BlockSize - 1) / aes128.BlockSize
	return first
}

// Uint64 returns 64 uniform bits. It reads little-endian words from a buffer that
// takes the stream's next 16 blocks whenever it is empty.
func (s *Stream) Uint64() uint64 {
	if s.unread == 0 {
		s.Fill(s.buffer[:])
		s.unread = len(s.buffer)
	}
	word := binary.LittleEndian.Uint64(s.buffer[len(s.buffer)-s.unread:])
	s.unread -= 8
	return word
}

// Below returns a number that is exactly uniform in 0..n-1. It panics if n < 1.
func (s *Stream) Below(n int) int {
	if n < 1 {
		panic("prg: Below needs a positive bound")
	}
	// Lemire's method: the result is the high word of x·n. Rejecting low words under
	// 2⁶⁴ mod n leaves the same number of x for every result. That remainder is
	// less than n, so the division is almost never reached.
	bound := uint64(n)
	for {
		high, low := bits.Mul64(s.Uint64(), bound)
		if low >= bound || low >= -bound%bound {
			return int(high)
		}
	}
}
