// Package pairwise turns the seeds that pairs of parties share into correlated randomness:
// shares of zero, and shares that a dealer need not send.
//
// # Security
//
// Each seed is known to its two parties alone, and serves one attempt at one run. Every
// stream is named by a purpose and a number; the caller must not use a name twice.
// A share of zero is built along the edges of a graph that stays connected when any t
// parties are removed. The shares of the other parties then look uniform to those t,
// apart from their sum.
package pairwise

import (
	"encoding/binary"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// Purpose keeps apart the streams of one pair.
type Purpose uint64

// The purposes, each with what its number counts.
const (
	ZeroRows    Purpose = iota + 1 // shares of zero for garbled rows; the batch
	ZeroMasked                     // shares of zero for c; the first comparison
	ZeroSum                        // shares of zero for a sum that all parties learn; the sum
	ZeroOffline                    // shares of zero for products; the batch
	ZeroOnline                     // shares of zero for products; the first comparison
	DealOffline                    // Shamir shares; the batch
)

// Keys holds one party's key with each other party.
type Keys struct {
	self int
	keys []*prg.Key
}

// New takes a key for each party. The one at self is not used.
func New(self int, keys []*prg.Key) *Keys { return &Keys{self: self, keys: keys} }

// Self is this party's position.
func (k *Keys) Self() int { return k.self }

// stream packs a stream's name: 7 bits of purpose, 1 of direction and 56 of number.
func (k *Keys) stream(peer int, purpose Purpose, upwards bool, number uint64) *prg.Stream {
	id := uint64(purpose)<<57 | number
	if upwards {
		id |= 1 << 56
	}
	return k.keys[peer].Stream(id)
}

// To returns the stream that peer gets from From.
func (k *Keys) To(peer int, purpose Purpose, number uint64) *prg.Stream {
	return k.stream(peer, purpose, k.self < peer, number)
}

// From returns the stream that peer gets from To.
func (k *Keys) From(peer int, purpose Purpose, number uint64) *prg.Stream {
	return k.stream(peer, purpose, peer < k.self, number)
}

// Zeros is a source of fresh shares of zero. All parties of its group must make the same calls.
type Zeros struct {
	lower, higher []*prg.Stream
}

// Zeros returns this party's source for the group of parties 0 to n-1, against t of them.
func (k *Keys) Zeros(n, t int, purpose Purpose, number uint64) *Zeros {
	z := &Zeros{}
	for _, peer := range neighbours(k.self, n, t) {
		if peer < k.self {
			z.lower = append(z.lower, k.From(peer, purpose, number))
		} else {
			z.higher = append(z.higher, k.To(peer, purpose, number))
		}
	}
	return z
}

// Xor adds to dst a string whose XOR over the group is zero.
func (z *Zeros) Xor(dst []byte) {
	for _, s := range z.lower {
		s.Xor(dst)
	}
	for _, s := range z.higher {
		s.Xor(dst)
	}
}

// Add adds to each element of dst a number whose sum over the group is zero modulo 2^64.
func (z *Zeros) Add(dst []uint64) {
	buf := make([]byte, 8*len(dst))
	add := func(streams []*prg.Stream, sign uint64) {
		for _, s := range streams {
			s.Fill(buf)
			for i := range dst {
				dst[i] += sign * binary.LittleEndian.Uint64(buf[8*i:])
			}
		}
	}
	add(z.lower, 1)
	add(z.higher, ^uint64(0))
}

// neighbours places n parties on a circle and joins each to the t/2+1 nearest on both sides.
// To cut that graph, a coalition must hold two whole stretches of that length: over t parties.
func neighbours(self, n, t int) []int {
	var near []int
	for d := 1; d <= t/2+1; d++ {
		near = append(near, (self+d)%n, (self+n-d)%n)
	}
	slices.Sort(near)
	return slices.Compact(near)
}
