package ot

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

// addIf adds q to p if bit is 1. It computes the sum either way.
func addIf(p *jacobian, q *affine, bit byte) {
	sum := *p
	sum.AddMixed(q)
	p.X.Select(int(bit), &p.X, &sum.X)
	p.Y.Select(int(bit), &p.Y, &sum.Y)
	p.Z.Select(int(bit), &p.Z, &sum.Z)
}

// A table multiplies one point by many scalars, with one addition for each digit
// and no doubling. gnark-crypto's own batch multiplication doubles for every bit.
type table struct {
	width     int      // bits in a digit; divides 8
	multiples []affine // entry place·2^width + digit is digit·2^(place·width)·P
}

// generatorTable is shared by all pairs, so it is worth wider digits (512 KiB).
var generatorTable = sync.OnceValue(func() table {
	_, g := secp256k1.Generators()
	return newTable(&g, 8)
})

func newTable(p *affine, width int) table {
	units := make([]jacobian, fr.Bits/width)
	units[0].FromAffine(p)
	for place := 1; place < len(units); place++ {
		units[place] = units[place-1]
		for range width {
			units[place].DoubleAssign()
		}
	}
	multiples := make([]jacobian, len(units)<<width) // Z = 0 is infinity
	for place, unit := range secp256k1.BatchJacobianToAffineG1(units) {
		row := multiples[place<<width:]
		for digit := 1; digit < 1<<width; digit++ {
			row[digit].Set(&row[digit-1]).AddMixed(&unit)
		}
	}
	return table{width, secp256k1.BatchJacobianToAffineG1(multiples)}
}

func (t table) multiply(k *scalar) jacobian {
	var sum jacobian
	for place := range fr.Bits / t.width {
		at := place * t.width
		digit := int(k[len(k)-1-at/8]>>(at%8)) & (1<<t.width - 1)
		sum.AddMixed(&t.multiples[place<<t.width+digit])
	}
	return sum
}
