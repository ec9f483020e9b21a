package binaryot

import (
	"fmt"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

type (
	affine   = secp256k1.G1Affine
	jacobian = secp256k1.G1Jac
	scalar   = [fr.Bytes]byte // big-endian
)

const pointSize = secp256k1.SizeOfG1AffineUncompressed

// randomScalar draws uniformly from 1 to the group's order less one.
func randomScalar(random *prg.Stream) scalar {
	for {
		var k scalar
		random.Fill(k[:])
		if e, err := fr.BigEndian.Element(&k); err == nil && !e.IsZero() {
			return k
		}
	}
}

func encodePoints(points ...affine) []byte {
	out := make([]byte, 0, len(points)*pointSize)
	for i := range points {
		raw := points[i].RawBytes()
		out = append(out, raw[:]...)
	}
	return out
}

// decodePoints reads exactly n finite points of the curve. The group has prime
// order, so each of them generates it.
func decodePoints(data []byte, n int) ([]affine, error) {
	if len(data) != n*pointSize {
		return nil, fmt.Errorf("got %d bytes, want %d", len(data), n*pointSize)
	}
	points := make([]affine, n)
	for i := range points {
		// SetBytes checks the curve's equation, but takes all zeros for infinity.
		_, err := points[i].SetBytes(data[i*pointSize:][:pointSize])
		if err != nil || points[i].IsInfinity() {
			return nil, fmt.Errorf("point %d is not a finite point of secp256k1", i)
		}
	}
	return points, nil
}

// A table multiplies one point P by many scalars, with one addition for each
// hexadecimal digit. gnark-crypto's batch multiplication also doubles for each bit.
// Entry 16·place + digit is digit·16^place·P.
type table []affine

const places = 2 * fr.Bytes

var generatorTable = sync.OnceValue(func() table {
	_, g := secp256k1.Generators()
	return newTable(&g)
})

func newTable(p *affine) table {
	units := make([]jacobian, places)
	units[0].FromAffine(p)
	for place := 1; place < places; place++ {
		units[place].Double(&units[place-1]).DoubleAssign().DoubleAssign().DoubleAssign()
	}
	multiples := make([]jacobian, 16*places) // Z = 0 is infinity
	for place, unit := range secp256k1.BatchJacobianToAffineG1(units) {
		row := multiples[16*place:]
		for digit := 1; digit < 16; digit++ {
			row[digit].Set(&row[digit-1]).AddMixed(&unit)
		}
	}
	return secp256k1.BatchJacobianToAffineG1(multiples)
}

func (t table) multiply(k *scalar) jacobian {
	var sum jacobian
	for place := range places {
		digit := k[len(k)-1-place/2] >> (place % 2 * 4) & 15
		sum.AddMixed(&t[16*place+int(digit)])
	}
	return sum
}
