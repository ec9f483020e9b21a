package paillier

import (
	"fmt"
	"io"
	"math/big"
)

// A PrivateKey decrypts. It is immutable and safe for concurrent use.
type PrivateKey struct {
	PublicKey
	p, q *prime
}

// A prime is one factor p of n = p·q, with what the Chinese remainder theorem needs.
type prime struct {
	p, square *big.Int
	order     *big.Int // p-1
	h         *big.Int // 1/((p-1)·q) mod p
	inverse   *big.Int // 1/q mod p
	inverse2  *big.Int // 1/q² mod p²
}

// Format prints a placeholder in place of the key.
func (PrivateKey) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "paillier.PrivateKey(redacted)") }

// GenerateKey makes a key of [Bits] bits from random, which is normally crypto/rand.Reader.
func GenerateKey(random io.Reader) (*PrivateKey, error) { return generateKey(random, Bits) }

// generateKey makes a key whose size is a multiple of 16 bits.
func generateKey(random io.Reader, bits int) (*PrivateKey, error) {
	for {
		p, err := randomPrime(random, bits/16)
		if err != nil {
			return nil, err
		}
		q, err := randomPrime(random, bits/16)
		if err != nil {
			return nil, err
		}
		// Distinct primes of one length make n coprime to (p-1)(q-1), as the scheme needs.
		if p.Cmp(q) != 0 {
			return newPrivateKey(p, q), nil
		}
	}
}

// randomPrime returns a prime of size bytes. Its two top bits are set, so that the
// product of two has full length. (crypto/rand.Prime ignores the reader it is given.)
func randomPrime(random io.Reader, size int) (*big.Int, error) {
	const rounds = 20 // of Miller-Rabin, besides a Baillie-PSW test
	candidate := make([]byte, size)
	for {
		if _, err := io.ReadFull(random, candidate); err != nil {
			return nil, fmt.Errorf("paillier: reading randomness: %w", err)
		}
		candidate[0] |= 0xc0
		candidate[size-1] |= 1
		if p := new(big.Int).SetBytes(candidate); p.ProbablyPrime(rounds) {
			return p, nil
		}
	}
}

func newPrivateKey(p, q *big.Int) *PrivateKey {
	return &PrivateKey{PublicKey: newPublicKey(new(big.Int).Mul(p, q)), p: newPrime(p, q), q: newPrime(q, p)}
}

func newPrime(p, q *big.Int) *prime {
	square, order := new(big.Int).Mul(p, p), new(big.Int).Sub(p, one)
	return &prime{
		p: p, square: square, order: order,
		h:        new(big.Int).ModInverse(new(big.Int).Mul(order, q), p),
		inverse:  new(big.Int).ModInverse(q, p),
		inverse2: new(big.Int).ModInverse(new(big.Int).Mul(q, q), square),
	}
}

// Factor is a faster [PublicKey.Factor], with the same distribution.
//
// Modulo p², rⁿ = (r^q)^p, and a p-th power depends only on its base modulo p. As q is
// coprime to p-1, that base is uniform when r is. So it is drawn directly; likewise for q².
func (k *PrivateKey) Factor(random io.Reader) (Factor, error) {
	a, err := unit(random, k.p.p)
	if err != nil {
		return Factor{}, err
	}
	b, err := unit(random, k.q.p)
	if err != nil {
		return Factor{}, err
	}
	a.Exp(a, k.p.p, k.p.square)
	b.Exp(b, k.q.p, k.q.square)
	return Factor{combine(a, k.p.square, b, k.q.square, k.p.inverse2)}, nil
}

// Decrypt returns the plaintext of c, in 0..n-1.
func (k *PrivateKey) Decrypt(c Ciphertext) *big.Int {
	return combine(k.p.decrypt(c), k.p.p, k.q.decrypt(c), k.q.p, k.p.inverse)
}

// decrypt returns the plaintext m modulo p, from c^(p-1) = 1 + m·(p-1)·q·p mod p².
func (p *prime) decrypt(c Ciphertext) *big.Int {
	m := new(big.Int).Exp(c.c, p.order, p.square)
	return m.Sub(m, one).Div(m, p.p).Mul(m, p.h).Mod(m, p.p)
}

// combine returns the number below u·v that is a modulo u and b modulo v, given 1/v mod u.
func combine(a, u, b, v, inverse *big.Int) *big.Int {
	x := new(big.Int).Sub(a, b)
	return x.Mul(x, inverse).Mod(x, u).Mul(x, v).Add(x, b)
}
