// Package shamir computes on Shamir sharings of degree t over GF(2^8), among 2t+1 parties.
// Party i holds the value at the point i+1. Every call works on a vector of independent secrets.
//
// # Security
//
// Any t semi-honest parties learn nothing (Ben-Or, Goldwasser and Wigderson, 1988). A dealer
// sends only t shares: those of the next t parties come from its pairwise streams, and with
// the secret they fix the polynomial. Privacy therefore rests on the PRG.
package shamir

import (
	"crypto/subtle"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// MaxThreshold is the largest t: the field has 255 points besides zero.
const MaxThreshold = 127

// Scheme holds one party's public coefficients. It is safe for concurrent use.
type Scheme struct {
	self, t, n int
	// product is this party's Lagrange coefficient for reading a polynomial of degree 2t at zero.
	product byte
	// opening reads a polynomial of degree t at zero from the shares of parties 0 to t.
	opening []byte
	// dealing[k] gives the share of party self-k from the secret and the shares of parties self+1 to self+t.
	dealing [][]byte
}

// NewScheme returns the coefficients of party self, which is below 2t+1.
func NewScheme(self, t int) *Scheme {
	s := &Scheme{self: self, t: t, n: 2*t + 1}
	points := make([]byte, s.n)
	for i := range points {
		points[i] = byte(i + 1)
	}
	s.product = lagrange(points, 0)[0][self]
	s.opening = lagrange(points[:t+1], 0)[0]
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
		for i, p := range known {
			weights[w] = append(weights[w], gf256.Mul(all, gf256.Inv(gf256.Mul(own[i], x^p))))
		}
	}
	return weights
}

// Session is one party's side of one computation. All 2t+1 parties must make the same calls.
type Session struct {
	*Scheme
	link     link.Link
	to, from []*prg.Stream // to[k-1] is shared with party self+k, from[k-1] with party self-k
	spare    [][]byte      // received payloads, reused for sending
}

// Begin starts a computation. Its purpose and number must never be used again with these keys.
func (s *Scheme) Begin(l link.Link, keys *pairwise.Keys, purpose pairwise.Purpose, number uint64) *Session {
	session := &Session{Scheme: s, link: l}
	for k := 1; k <= s.t; k++ {
		session.to = append(session.to, keys.To(s.at(k), purpose, number))
		session.from = append(session.from, keys.From(s.at(-k), purpose, number))
	}
	return session
}

// deal shares secret among all parties, and returns the dealer's own share.
func (s *Session) deal(phase link.Phase, secret []byte) []byte {
	shares := make([][]byte, s.t+1)
	for k := range shares {
		shares[k] = s.buffer(len(secret))
		clear(shares[k])
		gf256.MulAdd(shares[k], secret, s.dealing[k][0])
	}
	seeded := s.buffer(len(secret))
	for i, stream := range s.to {
		stream.Fill(seeded)
		for k := range shares {
			gf256.MulAdd(shares[k], seeded, s.dealing[k][i+1])
		}
	}
	s.spare = append(s.spare, seeded)
	for k := 1; k <= s.t; k++ {
		s.link.Send(s.at(-k), phase, shares[k])
	}
	return shares[0]
}

// collect adds to sum this party's share of what another dealer dealt.
func (s *Session) collect(phase link.Phase, dealer int, sum []byte) error {
	if k := (s.self - dealer + s.n) % s.n; k <= s.t {
		s.from[k-1].Xor(sum)
		return nil
	}
	share, err := s.link.Recv(dealer, phase, len(sum))
	if err != nil {
		return err
	}
	subtle.XORBytes(sum, sum, share)
	s.spare = append(s.spare, share)
	return nil
}

// buffer returns size bytes that the caller must overwrite.
func (s *Session) buffer(size int) []byte {
	for len(s.spare) > 0 {
		last := s.spare[len(s.spare)-1]
		s.spare = s.spare[:len(s.spare)-1]
		if cap(last) >= size {
			return last[:size]
		}
	}
	return make([]byte, size)
}

// DealEach has each of parties 0 to t share a secret of the given size, and returns this
// party's share of each. The other parties pass nil.
func (s *Session) DealEach(secret []byte, size int) ([][]byte, error) {
	shares := make([][]byte, s.t+1)
	if s.self <= s.t {
		shares[s.self] = s.deal(link.Deal, secret)
	}
	for dealer := range shares {
		if dealer != s.self {
			shares[dealer] = make([]byte, size)
			if err := s.collect(link.Deal, dealer, shares[dealer]); err != nil {
				return nil, err
			}
		}
	}
	return shares, nil
}

// dealSum returns a share of the XOR of the secrets of parties 0 to dealers-1.
func (s *Session) dealSum(phase link.Phase, dealers int, secret []byte) ([]byte, error) {
	var sum []byte
	if s.self < dealers {
		sum = s.deal(phase, secret)
	} else {
		sum = make([]byte, len(secret))
	}
	for dealer := range dealers {
		if dealer != s.self {
			if err := s.collect(phase, dealer, sum); err != nil {
				return nil, err
			}
		}
	}
	return sum, nil
}

// RandomBits returns shares of count bits that no t parties know: each is the XOR of bits
// from parties 0 to t.
func (s *Session) RandomBits(random *prg.Stream, count int) ([]byte, error) {
	bits := make([]byte, count)
	if s.self <= s.t {
		random.Fill(bits)
		for i := range bits {
			bits[i] &= 1
		}
	}
	return s.dealSum(link.Deal, s.t+1, bits)
}

// Weigh scales a share of degree at most 2t so that the XOR of all parties' results is the secret.
// The results are not a fresh sharing: they must be reshared or masked before anyone sees them.
func (s *Scheme) Weigh(share []byte) []byte {
	weighed := make([]byte, len(share))
	gf256.MulAdd(weighed, share, s.product)
	return weighed
}

// Reduce turns shares of degree 2t, such as products of two shares, into fresh shares of degree t.
func (s *Session) Reduce(products []byte) ([]byte, error) {
	weighed := s.buffer(len(products))
	clear(weighed)
	gf256.MulAdd(weighed, products, s.product)
	shares, err := s.dealSum(link.Reshare, s.n, weighed)
	s.spare = append(s.spare, weighed)
	return shares, err
}

// Open shows the secrets to party to, one of the 2t+1. The others get nil.
func (s *Session) Open(share []byte, to int) ([]byte, error) {
	if s.self != to {
		if s.self <= s.t {
			s.link.Send(to, link.Open, append([]byte(nil), share...))
		}
		return nil, nil
	}
	secret := make([]byte, len(share))
	for from, weight := range s.opening {
		part := share
		if from != s.self {
			var err error
			if part, err = s.link.Recv(from, link.Open, len(share)); err != nil {
				return nil, err
			}
		}
		gf256.MulAdd(secret, part, weight)
	}
	return secret, nil
}

// Eval evaluates a circuit on shared bits, with one round for each depth of AND gates.
func (s *Session) Eval(c *circuit.Circuit, inputs [][]byte) ([][]byte, error) {
	return c.Run(inputs, sharedGates{s})
}

type sharedGates struct{ *Session }

func (sharedGates) Not(out, a []byte) { circuit.Flip(out, a) }

func (s sharedGates) And(gates []circuit.And) error {
	size := len(gates[0].Out)
	products := s.buffer(len(gates) * size)
	for i, g := range gates {
		gf256.MulVec(products[i*size:][:size], g.A, g.B)
	}
	shares, err := s.Reduce(products)
	if err != nil {
		return err
	}
	for i, g := range gates {
		copy(g.Out, shares[i*size:])
	}
	s.spare = append(s.spare, products, shares)
	return nil
}
