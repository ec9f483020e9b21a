package linktest

import (
	"bytes"
	"crypto/subtle"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// A privacy test runs a protocol in two worlds, 0 and 1, that differ only in randomness that a
// coalition lacks. What is hidden from the coalition must then differ by a uniform amount. A mask
// that is missing, used twice or known to the coalition leaves a zero or a repeat in that difference.

// Coalition lists the parties that pool what they know.
type Coalition []int

// Coalitions returns every set of t among n parties.
func Coalitions(n, t int) (all []Coalition) {
	if t == 0 {
		return []Coalition{nil}
	}
	for last := range n {
		for _, c := range Coalitions(last, t-1) {
			all = append(all, append(c, last))
		}
	}
	return all
}

// Has reports whether a party is a member.
func (c Coalition) Has(party int) bool { return slices.Contains(c, party) }

// Random returns a party's own randomness. A member's is the same in both worlds.
func (c Coalition) Random(world byte, self int) *prg.Stream {
	return c.key(world, self, self).Stream(0)
}

// Keys returns a party's seeds with each of n parties. Those that a member holds are the same in both worlds.
func (c Coalition) Keys(world byte, self, n int) *pairwise.Keys {
	keys := make([]*prg.Key, n)
	for peer := range keys {
		keys[peer] = c.key(world, min(self, peer), max(self, peer))
	}
	return pairwise.New(self, keys)
}

func (c Coalition) key(world byte, i, j int) *prg.Key {
	if c.Has(i) || c.Has(j) {
		world = 0
	}
	return prg.NewKey([prg.SeedSize]byte{world, byte(i), byte(j)})
}

// Tap is a link that keeps what its party sends.
type Tap struct {
	link.Link
	// Sent holds the payloads of each phase, end to end.
	Sent map[link.Phase][]byte
}

// NewTap wraps a link.
func NewTap(l link.Link) *Tap { return &Tap{l, map[link.Phase][]byte{}} }

// Send notes the payload and passes it on.
func (t *Tap) Send(to int, phase link.Phase, payload []byte) {
	t.Sent[phase] = append(t.Sent[phase], payload...)
	t.Link.Send(to, phase, payload)
}

// Difference returns a ⊕ b.
func Difference(a, b []byte) []byte {
	d := make([]byte, len(a))
	subtle.XORBytes(d, a, b)
	return d
}

// Words is a set of 8-byte words.
type Words map[[8]byte]bool

// Fresh adds the whole words of data. It reports whether there are any, and none is zero or came before.
func (w Words) Fresh(data []byte) bool {
	fresh := len(data) >= 8
	for ; len(data) >= 8; data = data[8:] {
		word := [8]byte(data)
		fresh = fresh && !w[word] && word != [8]byte{}
		w[word] = true
	}
	return fresh
}

// Rank returns the dimension that vectors of one length span over GF(2^8). For vectors of bits, it is that over GF(2).
func Rank(vectors [][]byte) int {
	basis := map[int][]byte{} // by the place of the first element that is not zero
	for _, vector := range vectors {
		vector = bytes.Clone(vector)
		for at := range vector {
			if vector[at] == 0 {
				continue
			}
			if basis[at] == nil {
				basis[at] = vector
				break
			}
			gf256.MulAdd(vector, basis[at], gf256.Mul(vector[at], gf256.Inv(basis[at][at])))
		}
	}
	return len(basis)
}
