// Package paillier is Paillier's additively homomorphic encryption (Eurocrypt 1999),
// with the generator n+1: E(m) = (1 + m·n)·rⁿ mod n². Nearly all the work is in the
// [Factor] rⁿ, which does not depend on m and can be made ahead of time.
//
// # Security
//
// Ciphertexts hide their plaintexts under the decisional composite residuosity
// assumption, provided that each factor is secret and used once. They are malleable
// by design, and a key is trusted to be well formed (semi-honest parties).
//
// [PublicKey.Add] and [PublicKey.Scale] are deterministic: whoever knows their
// operands can test guesses about what was computed. Add a fresh encryption to
// a result before sending it. The arithmetic is math/big's, which is not constant time.
package paillier

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math/big"
)

// Sizes of a key and of the encodings.
const (
	Bits           = 2048     // of the modulus n
	PublicKeySize  = Bits / 8 // in bytes
	CiphertextSize = Bits / 4 // in bytes
)

var one = big.NewInt(1)

// A PublicKey encrypts numbers modulo n. It is immutable and safe for concurrent use.
type PublicKey struct {
	n, square *big.Int
}

// A Ciphertext is an encrypted number. It is immutable; the zero value is not valid.
type Ciphertext struct {
	c *big.Int
}

// A Factor is a fresh encryption of zero, for one call of [PublicKey.Encrypt]
// under the key that made it.
type Factor struct {
	rn *big.Int
}

// Format prints a placeholder in place of the factor.
func (Factor) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "paillier.Factor(redacted)") }

func newPublicKey(n *big.Int) PublicKey {
	return PublicKey{n: n, square: new(big.Int).Mul(n, n)}
}

// ParsePublicKey is the inverse of [PublicKey.Bytes].
func ParsePublicKey(data []byte) (*PublicKey, error) {
	if len(data) != PublicKeySize {
		return nil, fmt.Errorf("paillier: a public key of %d bytes, not %d", len(data), PublicKeySize)
	}
	n := new(big.Int).SetBytes(data)
	if n.BitLen() != Bits {
		return nil, fmt.Errorf("paillier: a modulus of %d bits, not %d", n.BitLen(), Bits)
	}
	if n.Bit(0) == 0 {
		return nil, errors.New("paillier: an even modulus")
	}
	key := newPublicKey(n)
	return &key, nil
}

// Bytes returns the modulus as [PublicKeySize] big-endian bytes.
func (k *PublicKey) Bytes() []byte { return k.n.FillBytes(make([]byte, PublicKeySize)) }

// Factor returns rⁿ for a uniform r read from random, which is normally crypto/rand.Reader.
func (k *PublicKey) Factor(random io.Reader) (Factor, error) {
	r, err := unit(random, k.n)
	if err != nil {
		return Factor{}, err
	}
	return Factor{r.Exp(r, k.n, k.square)}, nil
}

// unit returns a uniform invertible number modulo n.
func unit(random io.Reader, n *big.Int) (*big.Int, error) {
	for {
		r, err := rand.Int(random, n)
		if err != nil {
			return nil, fmt.Errorf("paillier: reading randomness: %w", err)
		}
		if coprime(r, n) {
			return r, nil
		}
	}
}

func coprime(a, b *big.Int) bool { return new(big.Int).GCD(nil, nil, a, b).Cmp(one) == 0 }

// Encrypt returns an encryption of m mod n. The factor must never be used again.
func (k *PublicKey) Encrypt(m *big.Int, factor Factor) Ciphertext {
	c := new(big.Int).Mod(m, k.n)
	c.Mul(c, k.n).Add(c, one).Mul(c, factor.rn)
	return Ciphertext{c.Mod(c, k.square)}
}

// Add returns an encryption of the sum of the plaintexts of a and b, modulo n.
func (k *PublicKey) Add(a, b Ciphertext) Ciphertext {
	c := new(big.Int).Mul(a.c, b.c)
	return Ciphertext{c.Mod(c, k.square)}
}

// Scale returns an encryption of the plaintext of c multiplied by times, modulo n.
func (k *PublicKey) Scale(c Ciphertext, times uint64) Ciphertext {
	return Ciphertext{new(big.Int).Exp(c.c, new(big.Int).SetUint64(times), k.square)}
}

// Bytes returns the ciphertext as [CiphertextSize] big-endian bytes.
func (c Ciphertext) Bytes() []byte { return c.c.FillBytes(make([]byte, CiphertextSize)) }

// ParseCiphertext is the inverse of [Ciphertext.Bytes]. It accepts exactly the
// encryptions under this key: the invertible numbers below n².
func (k *PublicKey) ParseCiphertext(data []byte) (Ciphertext, error) {
	if len(data) != CiphertextSize {
		return Ciphertext{}, fmt.Errorf("paillier: a ciphertext of %d bytes, not %d", len(data), CiphertextSize)
	}
	c := new(big.Int).SetBytes(data)
	if c.Cmp(k.square) >= 0 || !coprime(c, k.n) {
		return Ciphertext{}, errors.New("paillier: a ciphertext out of range")
	}
	return Ciphertext{c}, nil
}
