// Package equality lets two parties find out which of their inputs are equal, place by place.
// It is the Diffie-Hellman test of Huberman, Franklin and Hogg (EC 1999). Both sides do the same:
//
//	probe  H(x)^a        for an own input x
//	reply  (H(y)^b)^a    to the peer's probe
//
// x equals y if the peer's reply, (H(x)^a)^b, is the same point as this side's.
//
// # Security
//
// A semi-honest peer learns one bit for each place, if decisional Diffie-Hellman is hard on
// secp256k1 and H is a random oracle. Each place has a fresh exponent, so a guess at an input
// cannot be checked afterwards, and equal inputs in two places do not show. The curve arithmetic
// is not constant time.
package equality

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// Size is the bytes for one place, in a probe and in a reply.
const Size = secp256k1.SizeOfG1AffineUncompressed

// ErrMalformed marks a probe or a reply that is not the right number of points of the curve.
var ErrMalformed = errors.New("its equality test is malformed")

// Input is one side of one place.
type Input struct {
	// Value is nil to differ from everything.
	Value []byte
	// Silent keeps the result from the peer, who sees "not equal".
	Silent bool
}

// Test is one party's side. Call Probe, Reply and Equal, once each.
type Test struct {
	inputs []Input
	random io.Reader
	// exponents are the a, and shared the H(y)^ab.
	exponents []*big.Int
	shared    []byte
}

// New returns a test whose secrets come from random.
func New(inputs []Input, random io.Reader) *Test { return &Test{inputs: inputs, random: random} }

// Format prints a placeholder in place of the secrets.
func (Test) Format(f fmt.State, _ rune) { _, _ = fmt.Fprint(f, "equality.Test(redacted)") }

// Probe returns the first message.
func (t *Test) Probe() (probe []byte, err error) {
	for _, input := range t.inputs {
		exponent, err := t.exponent()
		if err != nil {
			return nil, err
		}
		value := input.Value
		if value == nil {
			value = make([]byte, 32)
			if _, err := io.ReadFull(t.random, value); err != nil {
				return nil, err
			}
		}
		point, err := secp256k1.HashToG1(value, []byte("pcsyncbb equality"))
		if err != nil {
			return nil, err
		}
		t.exponents, probe = append(t.exponents, exponent), appendPower(probe, point, exponent)
	}
	return probe, nil
}

// Reply takes the peer's probe, and returns the second message.
func (t *Test) Reply(probe []byte) (reply []byte, err error) {
	if len(probe) != len(t.inputs)*Size {
		return nil, ErrMalformed
	}
	for i, input := range t.inputs {
		var point secp256k1.G1Affine
		// SetBytes checks the curve's equation, but takes all zeros for infinity.
		if _, err := point.SetBytes(probe[i*Size:][:Size]); err != nil || point.IsInfinity() {
			return nil, ErrMalformed
		}
		t.shared = appendPower(t.shared, point, t.exponents[i])
		if !input.Silent {
			reply = append(reply, t.shared[i*Size:]...)
			continue
		}
		unrelated, err := t.exponent()
		if err != nil {
			return nil, err
		}
		reply = appendPower(reply, point, unrelated)
	}
	return reply, nil
}

// Equal takes the peer's reply, and returns the result at each place.
func (t *Test) Equal(reply []byte) ([]bool, error) {
	if len(reply) != len(t.shared) {
		return nil, ErrMalformed
	}
	equal := make([]bool, len(t.inputs))
	for i := range equal {
		equal[i] = bytes.Equal(reply[i*Size:][:Size], t.shared[i*Size:][:Size])
	}
	return equal, nil
}

// exponent draws uniformly from 1 to the group's order less one.
func (t *Test) exponent() (*big.Int, error) {
	one := big.NewInt(1)
	k, err := rand.Int(t.random, new(big.Int).Sub(fr.Modulus(), one))
	if err != nil {
		return nil, err
	}
	return k.Add(k, one), nil
}

func appendPower(b []byte, point secp256k1.G1Affine, exponent *big.Int) []byte {
	raw := point.ScalarMultiplication(&point, exponent).RawBytes()
	return append(b, raw[:]...)
}
