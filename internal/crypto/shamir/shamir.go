// Package shamir computes on Shamir sharings of degree t over GF(2^8), among 2t+1 parties.
// Party i holds the value at the point i+1. Every call works on a vector of independent secrets.
//
// # Security
//
// Any t semi-honest parties learn nothing (Damgård and Nielsen, Crypto 2007). A dealer
// sends only t shares: those of the next t parties come from its pairwise streams, and with
// the secret they fix the polynomial. Privacy therefore rests on the PRG.
package shamir

import (
	"sync"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
)

// MaxThreshold is the largest t: the field has 255 points besides zero.
const MaxThreshold = 127

// Scheme holds one party's public coefficients. It is safe for concurrent use.
type Scheme struct {
	self, t, n int
	// product is this party's Lagrange coefficient for reading a polynomial of degree 2t at zero.
	product byte
	// dealing[k] gives the share of party self-k from the secret and the shares of parties self+1 to self+t.
	dealing [][]byte
}

// NewScheme returns the coefficients of party self, which is below 2t+1.
func NewScheme(self, t int) *Scheme {
	s := &Scheme{self: self, t: t, n: 2*t + 1}
	points := points(s.n)
	s.product = 1
	for _, p := range points {
		if p != points[self] {
			s.product = gf256.Mul(s.product, gf256.Mul(p, inverses()[p^points[self]]))
		}
	}
	known, wanted := []byte{0}, []byte{points[self]}
	for k := 1; k <= t; k++ {
		known, wanted = append(known, points[s.at(k)]), append(wanted, points[s.at(-k)])
	}
	s.dealing = lagrange(known, wanted...)
	return s
}

// at is the party k places after this one, on a circle.
func (s *Scheme) at(k int) int { return (s.self + k + s.n) % s.n }

// lagrange returns, for each wanted point, the weights that give a polynomial's value there
// from its values at the known points. No point may be in both lists.
func lagrange(known []byte, wanted ...byte) [][]byte {
	distances := func(x byte) byte {
		product := byte(1)
		for _, p := range known {
			if p != x {
				product = gf256.Mul(product, x^p)
			}
		}
		return product
	}
	own := make([]byte, len(known))
	for i, p := range known {
		own[i] = distances(p)
	}
	weights := make([][]byte, len(wanted))
	for w, x := range wanted {
		all := distances(x)
		weights[w] = make([]byte, len(known))
		for i, p := range known {
			weights[w][i] = gf256.Mul(all, inverses()[gf256.Mul(own[i], x^p)])
		}
	}
	return weights
}

// inverses is a table, so it is for public values only.
var inverses = sync.OnceValue(func() *[256]byte {
	var table [256]byte
	for a := range table {
		table[a] = gf256.Inv(byte(a))
	}
	return &table
})

func points(parties int) []byte {
	points := make([]byte, parties)
	for i := range points {
		points[i] = byte(i + 1)
	}
	return points
}

// Weigh scales a share of degree at most 2t so that the XOR of all parties' results is the secret.
// The results are not a fresh sharing: they must be masked before anyone sees them.
func (s *Scheme) Weigh(share []byte) []byte {
	weighed := make([]byte, len(share))
	gf256.MulAdd(weighed, share, s.product)
	return weighed
}

// spares holds payloads that have been read, to be used again for sending.
type spares [][]byte

func (s *spares) keep(buffer []byte) { *s = append(*s, buffer) }

func (s *spares) zeroed(size int) []byte {
	buffer := s.dirty(size)
	clear(buffer)
	return buffer
}

// dirty returns a buffer with old contents, all of which the caller must overwrite.
func (s *spares) dirty(size int) []byte {
	for last := len(*s) - 1; last >= 0; last-- {
		buffer := (*s)[last]
		if *s = (*s)[:last]; cap(buffer) >= size {
			return buffer[:size]
		}
	}
	return make([]byte, size)
}
